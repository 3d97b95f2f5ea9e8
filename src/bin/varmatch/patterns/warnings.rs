//! Gives the library's warnings about patterns: each kind once, in the command's terms, and only where
//! the result can differ. Those that depend on the input become [`Doubts`].

use std::collections::HashSet;

use varmatch::{Pattern, Syntax, Warning, WarningKind};

use super::byte_escapes::{self, Spelling};
use super::iupac::{self, Codes};
use super::source::Source;
use crate::doubts::{Doubt, Doubts};
use crate::output::{shown, warn};
use crate::settings::{Reading, Settings};

pub fn give(sources: &[Source], patterns: &[Pattern], settings: &Settings) -> Doubts {
    let (mut doubts, mut given) = (Doubts::default(), HashSet::new());
    for (index, (source, pattern)) in sources.iter().zip(patterns).enumerate() {
        for warning in pattern.warnings().iter().filter(|it| can_matter(it.kind(), settings)) {
            let message = || {
                let is_unplaced = source.origin.is_empty() && sources.len() > 1;
                let origin =
                    if is_unplaced { &format!("pattern {index}: ") } else { &source.origin };
                let text = format!("{}; {}", warning.cause(), way_out(warning, settings));
                format!("{origin}warning: {}", shown(text.as_bytes()))
            };
            let is_escape = warning.kind() == WarningKind::ByteEscape;
            match is_escape.then(|| byte_escapes::spelling(&source.text)) {
                None | Some(Spelling::Utf8) => {
                    if given.insert(warning.kind()) {
                        warn(settings, &message());
                    }
                }
                Some(Spelling::Control) if !doubts.escape_is_no_letter => {
                    (doubts.byte_escape, doubts.escape_is_no_letter) =
                        (Some(Doubt::new(message())), true);
                }
                Some(_) => _ = doubts.byte_escape.get_or_insert_with(|| Doubt::new(message())),
            }
        }
    }
    doubts.byte_escape.take_if(|_| given.contains(&WarningKind::ByteEscape));
    doubt_codes(sources, settings, &mut doubts);
    doubts
}

fn doubt_codes(sources: &[Source], settings: &Settings, doubts: &mut Doubts) {
    let has_letters = matches!(settings.syntax(), Syntax::Text | Syntax::Regex);
    if has_letters
        && settings.reading == Reading::Fasta
        && !settings.args.dna
        && let Some(codes) = sources.iter().filter_map(|source| iupac::codes(&source.text)).max()
    {
        let warning = "warning: letters such as R and Y stood for themselves; add --dna to read \
                       them as IUPAC codes";
        doubts.iupac_codes = Some(Doubt::new(warning.into()));
        doubts.codes_may_be_literal = codes == Codes::MaybeLiteral;
    }
}

fn can_matter(kind: WarningKind, settings: &Settings) -> bool {
    let args = &settings.args;
    match kind {
        WarningKind::SequenceLetters => settings.reading == Reading::Fasta || args.dna,
        WarningKind::ByteEscape => args.unit.is_none() && args.encoding.is_none(),
        _ => true,
    }
}

/// The warning's hint, with the options that it speaks of by their names.
fn way_out(warning: &Warning, settings: &Settings) -> String {
    let (args, hint) = (&settings.args, warning.hint());
    match warning.kind() {
        WarningKind::DistinctVariables => {
            "add --mode function if they only read values, or --mode injective if they must differ"
                .into()
        }
        WarningKind::ByteEscape => hint.replace("choose the unit u8", "add --unit u8 or use --hex"),
        WarningKind::VariableInRegex => hint.replace("choose the text syntax", "leave out -P"),
        WarningKind::LooksLikeHex if args.perl_regexp => {
            "use --hex in place of -P to search for bytes".into()
        }
        WarningKind::LooksLikeHex => "add --hex to search for bytes".into(),
        WarningKind::SequenceLetters if args.shape && args.dna => {
            "for a motif, use --dna without --shape".into()
        }
        WarningKind::SequenceLetters if args.shape => {
            "for a motif, use --dna in place of --shape".into()
        }
        WarningKind::ImageNumber => {
            let folding = if args.dna { "leave out --dna" } else { "leave out -i" };
            hint.replace("a wider unit", "a wider --unit").replace("do not ignore case", folding)
        }
        _ => hint.into(),
    }
}
