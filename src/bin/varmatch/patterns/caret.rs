//! A pattern with a caret under the place of its fault.

use unicode_width::UnicodeWidthStr;

use crate::output::shown;

/// The bytes of a long pattern that are shown on either side of the caret.
const REACH: usize = 60;

/// Two lines: `pattern`, and a caret under the byte at `offset`, followed by `hint`.
pub fn point_at(pattern: &[u8], offset: usize, hint: &str) -> String {
    let character_start = |near: usize| {
        let starts = |&at: &usize| pattern.get(at).is_none_or(|byte| byte & 0xc0 != 0x80);
        let near = near.min(pattern.len());
        (near.saturating_sub(3)..=near).rfind(starts).unwrap_or(near)
    };
    let caret = character_start(offset);
    let first = character_start(caret.saturating_sub(REACH));
    let end = character_start(caret + REACH);
    let dots = |is_cut: bool| if is_cut { "..." } else { "" };
    let before = dots(first > 0).to_owned() + &shown(&pattern[first..caret]);
    let after = shown(&pattern[caret..end]) + dots(end < pattern.len());
    format!("  {before}{after}\n  {}^ {hint}", " ".repeat(before.width())).trim_end().into()
}
