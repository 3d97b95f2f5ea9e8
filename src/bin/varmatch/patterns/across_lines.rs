//! Speaks up about patterns that are written to match across lines, where text is searched line by line.

use bstr::ByteSlice;
use varmatch::{Pattern, Syntax, WarningKind};

use super::caret;
use super::source::Source;
use crate::doubts::Doubt;
use crate::output::warn;
use crate::settings::{Reading, Settings};

const HINT: &str =
    "write $ for the end of a line, or search across lines with -U, or in bytes with --unit u8";
const DOT_ALL: &str = "warning: (?s) changes nothing, since text is searched line by line; search \
    across lines with -U, or in bytes with --unit u8";
const CR_LF: &str =
    "warning: CRLF is read as one line end, which \\n matches; write that, or add --as-is";
const GREPS_Z: &str = "warning: no file was compressed, and -z does not join lines as it does in \
    grep; search across lines with -U, or in bytes with --unit u8";

/// Refuses a pattern that would silently match nothing in grep, and warns of one that seldom matches.
pub fn check(sources: &[Source], patterns: &[Pattern], settings: &Settings) -> Result<(), String> {
    let syntax = settings.syntax();
    if settings.reading != Reading::Text || !matches!(syntax, Syntax::Text | Syntax::Regex) {
        return Ok(());
    } else if settings.args.multiline {
        let needy = sources.iter().find(|source| !settings.keeps_cr() && needs_cr_lf(&source.text));
        needy.inspect(|source| warn(settings, &format!("{}{CR_LF}", source.origin)));
        return Ok(());
    }
    let mut needy = sources.iter().zip(patterns).flat_map(|(source, pattern)| {
        pattern.warnings().iter().filter_map(move |warning| match warning.kind() {
            WarningKind::NeedsLineFeed => Some((source, warning, HINT.into())),
            WarningKind::NeedsLineEnd if !settings.keeps_cr() => {
                Some((source, warning, format!("{HINT}; with --as-is, a CR is part of its line")))
            }
            _ => None,
        })
    });
    let plain = needy.clone().find(|(source, warning, _)| is_plain(&source.text, warning.offset()));
    if let Some((Source { text, origin, .. }, warning, hint)) = plain {
        let cause = "text is searched line by line, so a pattern cannot hold a line end";
        return Err(format!("{origin}{cause}\n{}", caret::point_at(text, warning.offset(), &hint)));
    }
    if let Some((Source { origin, .. }, warning, hint)) = needy.next() {
        warn(settings, &format!("{origin}warning: {}; {hint}", warning.cause()));
    } else if let Some(source) = sources.iter().find(|source| lets_dot_cross(&source.text)) {
        warn(settings, &format!("{}{DOT_ALL}", source.origin));
    }
    Ok(())
}

/// The warning for a search that is written as `grep -Pz`, in which a match may cross lines.
pub fn doubt_z(sources: &[Source], settings: &Settings) -> Option<Doubt> {
    let covers_lf = |rest: &[u8]| match rest {
        [b'\\', b'n' | b's' | b'v' | b'R' | b'D' | b'H' | b'W', ..] => true,
        _ => ["[^", "[:space:]", r"\x0a", r"\x0A"].iter().any(|set| rest.starts_with_str(set)),
    };
    let args = &settings.args;
    let is_like_grep =
        args.search_zip && args.perl_regexp && !args.multiline && settings.reading == Reading::Text;
    let may_cross = |source: &Source| unescaped(&source.text).any(covers_lf);
    (is_like_grep && sources.iter().any(may_cross)).then(|| Doubt::new(GREPS_Z.into()))
}

/// Whether the line end at this offset is an escape such as `\n`, in a pattern without comments and quotes. Scripts
/// may rely on the others being searched for.
fn is_plain(source: &[u8], offset: usize) -> bool {
    let hides = |rest| {
        sets_flag(rest, b'x') || [r"(?#", r"\Q", r"\E"].iter().any(|it| rest.starts_with_str(it))
    };
    matches!(source[offset..], [b'\\', b'n' | b'r' | b'x' | b'u' | b'c' | b'o', ..])
        && !unescaped(source).any(hides)
}

/// Whether a pattern has a CR before an LF, and no alternatives or sets in which that may stand.
fn needs_cr_lf(source: &[u8]) -> bool {
    let is_in_set = |rest: &[u8]| rest.iter().find(|byte| b"[]".contains(byte)) == Some(&b']');
    unescaped(source).any(|rest| rest.starts_with(br"\r\n") && !is_in_set(rest))
        && unescaped(source).all(|rest| rest[0] != b'|')
}

/// Whether a pattern sets the flag `s`, and has a `.` after that.
fn lets_dot_cross(source: &[u8]) -> bool {
    unescaped(source).skip_while(|rest| !sets_flag(rest, b's')).any(|rest| rest[0] == b'.')
}

fn sets_flag(rest: &[u8], wanted: u8) -> bool {
    let flags = rest.strip_prefix(b"(?").unwrap_or_default().iter();
    flags
        .take_while(|&&flag| flag.is_ascii_alphabetic() || flag == b'^')
        .any(|&flag| flag == wanted)
}

/// What is left of a pattern from each byte on that no backslash escapes.
fn unescaped(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let length = if *rest.first()? == b'\\' { 2 } else { 1 };
        let after = rest.get(length..).unwrap_or_default();
        Some(std::mem::replace(&mut rest, after))
    })
}
