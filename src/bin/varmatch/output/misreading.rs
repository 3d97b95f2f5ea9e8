//! The warnings for a file that does not seem to be what it is read as.

use crate::code::{Fault, Tokens};
use crate::input::{Encoding, Findings, Malformed, TextOptions};
use crate::settings::{Reading, Settings};

pub const STRAY_CR: &str = "warning: a lone CR ends a line here too, so the line numbers after it \
    are higher than grep's; add --as-is to end lines only at LF";
pub const BINARY_AS_TEXT: &str =
    "warning: binary data was read as UTF-8 text; add --unit u8 to search its bytes";
pub const NOT_BASES: &str =
    "warning: the sequences do not look like DNA or RNA, which --dna and --both-strands are for";
pub const TOO_LONG: &str = "a file of more than 1 GiB cannot be read as code; leave out --code";
const UNREAD_RECORDS: &str = "warning: this looks like FASTA or FASTQ; add --fasta to search its \
    sequences alone, and across their line breaks";

/// What is known of a file so far.
#[derive(Clone, Copy)]
pub struct Suspect<'a> {
    pub findings: Findings,
    /// Its first bytes, if they are at hand.
    pub head: &'a [u8],
    /// Whether the user named it, and so expects it to be searchable.
    pub is_named: bool,
}

impl Suspect<'_> {
    /// `heeds_encoding` tells whether the result could depend on the encoding.
    pub fn warning(self, settings: &Settings, heeds_encoding: bool) -> Option<String> {
        let (Self { findings, head, is_named }, Settings { args, reading, .. }) = (self, settings);
        let is_text = reading.has_lines() && (!findings.binary || args.text);
        let wants_content = *reading != Reading::Raw || args.search_zip;
        let has_header = matches!(head.trim_ascii_start(), [b'>' | b'@', ..]);
        if let Some(format) = findings.compressed.filter(|_| is_named && wants_content) {
            Some(format!("warning: {}", format.describe(args.search_zip)))
        } else if args.dna && *reading != Reading::Fasta && has_header {
            Some(UNREAD_RECORDS.into())
        } else {
            let malformed = describe_malformed(findings, settings.text_options());
            let misread =
                || Some(describe_misread(findings.misread_as?, *reading == Reading::Text));
            malformed.filter(|_| is_text && heeds_encoding).or_else(misread)
        }
    }
}

/// The warning for a file that only starts like UTF-16 or UTF-32.
pub fn describe_misread(encoding: Encoding, has_lines: bool) -> String {
    let advice = match has_lines {
        true => "add --unit u8 to search its bytes, or --as-is to search its lines as stored",
        false => "save all of it in one encoding",
    };
    format!(
        "warning: it starts like {encoding} but is not all such text, which may hide matches; {advice}"
    )
}

/// The warning for a file that is not in the encoding it was read in. There is none if the user
/// said that it is UTF-8, since stray bytes are then searched as they are.
pub fn describe_malformed(findings: Findings, options: TextOptions) -> Option<String> {
    let Malformed { offset, encoding } = findings.malformed?;
    let advice = match (encoding, options.encoding) {
        (Encoding::Utf8, Some(Encoding::Utf8)) => return None,
        (Encoding::Utf8, None) => "name its encoding, as in --encoding cp1252",
        _ if options.encoding == Some(encoding) => "check the name after --encoding",
        _ => "the file may be damaged, or binary and in need of --unit u8",
    };
    Some(format!(
        "warning: not valid {encoding} at byte {offset}, which may change the result; {advice}"
    ))
}

/// The warning for a quote or a comment in code that is not closed. One that concerns a single line, or binary data,
/// is only worth that in a file which the user named.
pub fn describe_fault(
    tokens: &Tokens<'_>,
    text: &[u8],
    (is_named, findings): (bool, Findings),
) -> Option<String> {
    let Fault { offset, what, .. } =
        tokens.fault.filter(|fault| is_named || !(fault.is_local || findings.binary))?;
    let (line, language) =
        (memchr::memchr_iter(b'\n', &text[..offset]).count() + 1, tokens.words.language.name());
    Some(format!(
        "warning: the {what} in line {line} is not closed, so some of this {language} may be misread"
    ))
}
