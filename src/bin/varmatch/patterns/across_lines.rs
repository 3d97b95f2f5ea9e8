//! Speaks up about patterns that are written to match across lines, where text is searched line by line.

use varmatch::Syntax;

use super::caret;
use super::line_ends::{Spellings, needed};
use super::source::Source;
use crate::output::warn;
use crate::settings::{Reading, Settings};

const HINT: &str = "write $ for the end of a line, or search across lines with --unit u8";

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
    }
    Ok(())
}
