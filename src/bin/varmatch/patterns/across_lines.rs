//! Speaks up about patterns that are written to match across lines, where text is searched line by line.

use bstr::ByteSlice;
use varmatch::Syntax;

use super::caret;
use super::line_ends::{Spellings, needed};
use super::source::Source;
use crate::doubts::Doubt;
use crate::output::warn;
use crate::settings::{Reading, Settings};

const HINT: &str = "write $ for the end of a line, or search across lines with --unit u8";
const DOT_ALL: &str = "warning: (?s) changes nothing, since text is searched line by line; search \
    across lines with --unit u8";
const GREPS_Z: &str = "warning: no file was compressed, and -z does not join lines as it does in \
    grep; search across lines with --unit u8";

/// Refuses a pattern that would silently match nothing in grep, and warns of one that seldom matches.
pub fn check(sources: &[Source], settings: &Settings) -> Result<(), String> {
    let syntax = settings.syntax();
    if settings.reading != Reading::Text || !matches!(syntax, Syntax::Text | Syntax::Regex) {
        return Ok(());
    }
    let ends: &[u8] = if settings.keeps_cr() { b"\n" } else { b"\r\n" };
    let first_that_needs = |spellings| {
        sources.iter().find_map(|source| {
            let offset = needed(&source.text, syntax, spellings, ends)?;
            let needs_lf = needed(&source.text, syntax, spellings, b"\n").is_some();
            let other = if needs_lf { "" } else { "; with --as-is, a CR is part of its line" };
            Some((source, offset, format!("{HINT}{other}")))
        })
    };
    if let Some((Source { text, origin, .. }, offset, hint)) = first_that_needs(Spellings::Plain) {
        let cause = "text is searched line by line, so a pattern cannot hold a line end";
        return Err(format!("{origin}{cause}\n{}", caret::point_at(text, offset, &hint)));
    }
    if let Some((Source { origin, .. }, _, hint)) = first_that_needs(Spellings::All) {
        let cause = "this pattern needs a line end, and text is searched line by line without its CR and LF";
        warn(settings, &format!("{origin}warning: {cause}; {hint}"));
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
    let is_like_grep = args.search_zip && args.perl_regexp && settings.reading == Reading::Text;
    let may_cross = |source: &Source| unescaped(&source.text).any(covers_lf);
    (is_like_grep && sources.iter().any(may_cross)).then(|| Doubt::new(GREPS_Z.into()))
}

/// Whether a pattern sets the flag `s`, and has a `.` after that.
fn lets_dot_cross(source: &[u8]) -> bool {
    let sets_flag = |rest: &[u8]| {
        let flags = rest.strip_prefix(b"(?").unwrap_or_default().iter();
        flags.take_while(|&&flag| flag.is_ascii_lowercase() || flag == b'^').any(|&it| it == b's')
    };
    unescaped(source).skip_while(|rest| !sets_flag(rest)).any(|rest| rest[0] == b'.')
}

/// What is left of a pattern from each byte on that no backslash escapes.
fn unescaped(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let length = if *rest.first()? == b'\\' { 2 } else { 1 };
        let after = rest.get(length..).unwrap_or_default();
        Some(std::mem::replace(&mut rest, after))
    })
}
