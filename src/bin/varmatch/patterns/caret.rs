//! A pattern with a caret under the place of its fault.

use unicode_width::UnicodeWidthStr;

use crate::output::shown;
use crate::symbols::character_start;

/// The bytes of a long pattern that are shown on either side of the caret.
const REACH: usize = 60;

/// A pattern, or the start of a long one.
pub fn start_of(pattern: &[u8]) -> String {
    let end = character_start(pattern, REACH);
    shown(&pattern[..end]) + dots(end < pattern.len())
}

/// Two lines: `pattern`, and a caret under the byte at `offset`, followed by `hint`.
pub fn point_at(pattern: &[u8], offset: usize, hint: &str) -> String {
    let caret = character_start(pattern, offset);
    let first = character_start(pattern, caret.saturating_sub(REACH));
    let end = character_start(pattern, caret + REACH);
    let before = dots(first > 0).to_owned() + &shown(&pattern[first..caret]);
    let after = shown(&pattern[caret..end]) + dots(end < pattern.len());
    format!("  {before}{after}\n  {}^ {hint}", " ".repeat(before.width())).trim_end().into()
}

fn dots(is_cut: bool) -> &'static str {
    if is_cut { "..." } else { "" }
}
