//! Finds where strings, comments and regexes end.

use std::borrow::Cow;

use memchr::{memchr, memmem};

use super::raw::{is_in_name, run_end, starts_name};
use crate::code::language::{Embedding, Escape, Fence, Language, Quote, items};

/// C++ allows a raw string's tag no more characters.
const MAX_TAG: usize = 16;

/// The beginning of a string.
pub struct Opening<'t> {
    pub quote: &'static Quote,
    /// The offset after it.
    pub end: usize,
    pub closer: Cow<'t, [u8]>,
}

/// What ends a piece of a string, and the offset after that piece.
pub enum Piece {
    Closed(usize),
    Code(usize),
    Variable(usize),
    Unclosed(usize),
}

/// The string that begins at `start` with any prefix, if one does.
pub fn opening<'t>(text: &'t [u8], start: usize, language: &Language) -> Option<Opening<'t>> {
    let is_in_prefix = |byte: &&u8| byte.is_ascii_alphanumeric() || b"$@".contains(byte);
    let (prefix, rest) =
        text[start..].split_at(text[start..].iter().take(3).take_while(is_in_prefix).count());
    let prefix = if prefix.is_empty() { b"-" } else { prefix };
    language.quotes.iter().find_map(|quote| {
        let mark = quote.mark.as_bytes();
        if !rest.starts_with(mark) || !items(quote.prefixes).any(|own| own == prefix) {
            return None;
        }
        let (length, closer) = fence(quote.fence, mark, rest)?;
        Some(Opening { quote, end: text.len() - rest.len() + length, closer })
    })
}

/// The length of the opening bytes with which `rest` begins, and the closing ones.
fn fence<'t>(fence: Fence, mark: &'static [u8], rest: &'t [u8]) -> Option<(usize, Cow<'t, [u8]>)> {
    match fence {
        Fence::Mark => Some((mark.len(), mark.into())),
        Fence::Character => {
            let first = *rest.get(1)?;
            let is_one = first == b'\\'
                || rest.get(1 + first.leading_ones().max(1) as usize) == Some(&mark[0]);
            is_one.then_some((1, mark.into()))
        }
        Fence::Hashes => {
            let hashes = run_end(rest, 0, |byte| byte == b'#');
            (rest.get(hashes) == Some(&b'"'))
                .then(|| (hashes + 1, [b"\"", &rest[..hashes]].concat().into()))
        }
        Fence::Parentheses => {
            let end = rest.iter().take(MAX_TAG + 2).position(|&byte| byte == b'(')?;
            Some((end + 1, [b")", &rest[1..end], mark].concat().into()))
        }
        Fence::Quotes => {
            let quotes = run_end(rest, 0, |byte| byte == b'"');
            Some((quotes, rest[..quotes].into()))
        }
        Fence::Heredoc => {
            let start = run_end(rest, mark.len(), |byte| b" \"".contains(&byte));
            let end = run_end(rest, start, is_in_name);
            let line_end = run_end(rest, end, |byte| b"'\"".contains(&byte));
            (start < end && rest.get(line_end) == Some(&b'\n'))
                .then(|| (line_end, rest[start..end].into()))
        }
    }
}

/// Reads on from `at` in a string.
pub fn piece(text: &[u8], mut at: usize, quote: &Quote, closer: &[u8]) -> Piece {
    let is_heredoc = quote.fence == Fence::Heredoc;
    let first = if is_heredoc { b'\n' } else { closer[0] };
    loop {
        at = run_end(text, at.min(text.len()), |byte| byte != first && !b"\n\\{$".contains(&byte));
        at += match (&text[at..], quote.embedding) {
            ([], _) => return Piece::Unclosed(at),
            ([b'\n', ..], _) if !quote.spans_lines => return Piece::Unclosed(at),
            ([b'\n', ..], _) if is_heredoc => {
                let tag = run_end(text, at + 1, |byte| b" \t".contains(&byte));
                let end = run_end(text, tag, is_in_name);
                if text[tag..end] == *closer {
                    return Piece::Closed(end);
                }
                1
            }
            ([b'\\', b'N', b'{', ..], Embedding::Braces) => 3,
            ([b'\\', b'{', ..], Embedding::Braces) => 1,
            ([b'\\', b'\n', ..], _) if is_heredoc => 1,
            ([b'\\', ..], _) if quote.escape == Escape::Backslash => 2,
            ([b'{', b'{', ..], Embedding::Braces) => 2,
            ([b'{', ..], Embedding::Braces) | ([b'{', b'$', ..], Embedding::Variables) => {
                return Piece::Code(at + 1);
            }
            ([b'$', b'{', ..], Embedding::DollarBraces) => return Piece::Code(at + 2),
            (&[b'$', next, ..], Embedding::Variables) if next != b'$' && starts_name(next) => {
                return Piece::Variable(at);
            }
            ([b'"', b'"', ..], _) if quote.escape == Escape::DoubledMark => 2,
            (rest, _) if !is_heredoc && rest.starts_with(closer) => {
                return Piece::Closed(at + closer.len());
            }
            _ => 1,
        };
    }
}

/// The end of a comment whose `/*` stands before `at`.
pub fn block_comment_end(text: &[u8], mut at: usize, nests: bool) -> Option<usize> {
    let mut depth = 1;
    while depth > 0 {
        let star = at + memchr(b'*', &text[at..])?;
        let opens = nests && star > at && text[star - 1] == b'/';
        let closes = !opens && text.get(star + 1) == Some(&b'/');
        (depth, at) =
            (depth + usize::from(opens) - usize::from(closes), star + 1 + usize::from(closes));
    }
    Some(at)
}

/// The end of the line at `at`, or the first `stop` in it.
pub fn line_end(text: &[u8], at: usize, stop: Option<&[u8]>) -> usize {
    let end = memchr(b'\n', &text[at..]).map_or(text.len(), |end| at + end);
    stop.and_then(|stop| memmem::find(&text[at..end], stop)).map_or(end, |found| at + found)
}

/// The end of a regex whose `/` stands before `at`, or else that of its line.
pub fn regex_end(text: &[u8], mut at: usize) -> Result<usize, usize> {
    let mut is_in_set = false;
    loop {
        match text.get(at) {
            None | Some(b'\n') => return Err(at.min(text.len())),
            Some(b'/') if !is_in_set => return Ok(run_end(text, at + 1, is_in_name)),
            Some(b'\\') => at += 1,
            Some(&bracket @ (b'[' | b']')) => is_in_set = bracket == b'[',
            Some(_) => {}
        }
        at += 1;
    }
}
