//! Gives the library's warnings about patterns: each kind once, in the command's terms, and only where
//! the result can differ. Those that depend on the input become [`Doubts`].

use std::collections::HashSet;

use varmatch::{Mode, Pattern, Remedy, Syntax, Unit, Warning, WarningKind};

use super::byte_escapes::{self, Spelling};
use super::iupac::{self, Codes};
use super::source::Source;
use crate::doubts::{Doubt, Doubts};
use crate::output::{shown, warn};
use crate::remedies;
use crate::settings::{Reading, Settings};

const IUPAC_CODES: &str =
    "warning: letters such as R and Y stood for themselves; add --dna to read them as IUPAC codes";
const SPELLING: &str = "warning: the sequences spell a base of the pattern in another way; add --dna \
    to ignore case, and to read U as T";
const PROSITE: &str = "warning: PROSITE's dashes and its x stand for themselves here; leave out the \
    dashes, and write . for x and {2,4} for (2,4)";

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
    if settings.reading == Reading::Fasta
        && matches!(settings.syntax(), Syntax::Text | Syntax::Regex)
    {
        match sources.iter().find(|source| has_prosite_joints(&source.text)) {
            Some(Source { origin, .. }) => warn(settings, &format!("{origin}{PROSITE}")),
            None if settings.args.dna => {}
            None => doubt_letters(sources, &mut doubts),
        }
    }
    doubts
}

/// Whether a pattern joins PROSITE's wildcard or its excluded letters with dashes. Other dashes may be the
/// gaps of an alignment.
fn has_prosite_joints(source: &[u8]) -> bool {
    let is_element = |part: &[u8]| match part {
        [b'x'] | [b'x', b'(', b'0'..=b'9', ..] => true,
        [b'{', letters @ .., b'}'] => letters.iter().all(u8::is_ascii_uppercase),
        _ => false,
    };
    source.contains(&b'-') && source.split(|&byte| byte == b'-').any(is_element)
}

fn doubt_letters(sources: &[Source], doubts: &mut Doubts) {
    let motifs: Vec<_> = sources.iter().filter_map(|source| iupac::letters(&source.text)).collect();
    let codes = motifs.iter().filter_map(|motif| motif.codes).max();
    doubts.iupac_codes = codes.map(|_| Doubt::new(IUPAC_CODES.into()));
    doubts.codes_may_be_literal = codes == Some(Codes::MaybeLiteral);
    doubts.bases = motifs.into_iter().flat_map(|motif| motif.bases).collect();
    doubts.spelling = Some(Doubt::new(SPELLING.into()));
}

fn can_matter(kind: WarningKind, settings: &Settings) -> bool {
    let args = &settings.args;
    match kind {
        _ if args.fixed_strings && kind != WarningKind::LargeBudget => false,
        WarningKind::SequenceLetters => settings.reading == Reading::Fasta || args.dna,
        WarningKind::ByteEscape => args.unit.is_none() && args.encoding.is_none(),
        // `across_lines` has given these.
        WarningKind::NeedsLineFeed | WarningKind::NeedsLineEnd => false,
        _ => true,
    }
}

/// The warning's hint, with the options that it speaks of by their names.
fn way_out(warning: &Warning, settings: &Settings) -> String {
    let args = &settings.args;
    let words = match warning.remedy() {
        Some(Remedy::Mode(Mode::Function)) => {
            return warning.hint_with("add --mode function")
                + ", or --mode injective if they must differ";
        }
        Some(Remedy::Syntax(Syntax::Text)) if args.shape => {
            let place = if args.dna { "without" } else { "in place of" };
            return format!("for a motif, use --dna {place} --shape");
        }
        Some(Remedy::Syntax(Syntax::Text)) if args.extended_regexp => "leave out -E",
        Some(Remedy::Syntax(Syntax::Text)) => "leave out -P",
        Some(Remedy::Syntax(Syntax::Hex)) if args.perl_regexp => "use --hex in place of -P",
        Some(Remedy::Unit(Unit::U8)) => "add --unit u8 or use --hex",
        Some(Remedy::HeedCase) if args.dna => "leave out --dna",
        Some(Remedy::HeedCase) => "leave out -i",
        other => &other.map(remedies::words).unwrap_or_default(),
    };
    warning.hint_with(words)
}
