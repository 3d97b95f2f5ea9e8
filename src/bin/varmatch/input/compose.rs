//! The third stage of text reading: accents are joined to their letters (Unicode's form NFC).
//!
//! Only a *cluster*, an [unsettled](super::settled) character with the letter before it and the
//! marks after it, goes through the real algorithm. All else stays where it is. So does a cluster
//! with a character that NFC would replace or split, such as the ohm sign: a pattern that names
//! one, or has it at the end of a range, must keep its meaning.

use std::io;
use std::ops::Range;

use bstr::{ByteSlice, decode_last_utf8, decode_utf8};
use unicode_normalization::char::decompose_canonical;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::offsets::OffsetMap;
use super::settled::{is_settled, next_unsettled};
use super::window::Window;

/// A cluster ends after this many marks, as in Unicode's stream-safe format, to bound what is held.
const MAX_MARKS: usize = 30;

/// `text` with its accents composed as those of a file are.
pub fn composed(text: &[u8]) -> io::Result<Vec<u8>> {
    let mut window = Window::default();
    window.extend(text)?;
    Composer::default().compose(&mut window, 0..text.len() as u64, true)?;
    Ok(window.held().bytes.to_vec())
}

#[derive(Default)]
pub struct Composer {
    rewritten: Vec<u8>,
    cluster: String,
    pub offsets: OffsetMap,
}

impl Composer {
    /// Composes the whole characters at `positions`, and moves what follows them along. Returns
    /// the position up to which the text is final: marks may yet follow the last cluster.
    pub fn compose(
        &mut self,
        window: &mut Window,
        positions: Range<u64>,
        at_end: bool,
    ) -> io::Result<u64> {
        let text = window.held().slice(positions.clone());
        let (mut copied, mut checked) = (0, 0);
        self.rewritten.clear();
        let done = loop {
            match next_cluster(text, checked) {
                Some(cluster) if at_end || cluster.end < text.len() => {
                    checked = cluster.end;
                    if self.changes(&text[cluster.clone()]) {
                        self.rewritten.extend_from_slice(&text[copied..cluster.start]);
                        self.rewritten.extend_from_slice(self.cluster.as_bytes());
                        self.offsets.copied(cluster.start - copied)?;
                        self.offsets.record(1, cluster.len(), self.cluster.len())?;
                        copied = cluster.end;
                    }
                }
                Some(unfinished) => break unfinished.start,
                None if at_end => break text.len(),
                None => break text.len() - last_letter(&text[checked..]),
            }
        };
        self.offsets.copied(done - copied)?;
        let done = positions.start + (self.rewritten.len() + done - copied) as u64;
        if copied > 0 {
            self.rewritten.extend_from_slice(window.held().since(positions.start + copied as u64));
            window.truncate(positions.start);
            window.extend(&self.rewritten)?;
        }
        Ok(done)
    }

    /// Whether NFC changes `cluster`. If so, the result is in `self.cluster`.
    fn changes(&mut self, cluster: &[u8]) -> bool {
        if is_nfc_quick(cluster.chars()) == IsNormalized::Yes
            || cluster.chars().any(is_never_in_nfc)
        {
            return false;
        }
        self.cluster.clear();
        self.cluster.extend(cluster.chars().nfc());
        self.cluster.as_bytes() != cluster
    }
}

fn is_never_in_nfc(character: char) -> bool {
    is_nfc_quick(std::iter::once(character)) == IsNormalized::No
}

/// The length of the last character of `text`, if a mark could join it.
pub fn last_letter(text: &[u8]) -> usize {
    match decode_last_utf8(text) {
        (Some(character), length) if !character.is_control() => length,
        _ => 0,
    }
}

fn next_cluster(text: &[u8], from: usize) -> Option<Range<usize>> {
    let (at, first) = next_unsettled(text, from)?;
    let start = if joins_previous(first) { at - last_letter(&text[from..at]) } else { at };
    let mut end = at + first.len_utf8();
    for _ in 1..MAX_MARKS {
        match decode_utf8(&text[end..]) {
            (Some(mark), length) if joins_previous(mark) => end += length,
            _ => break,
        }
    }
    Some(start..end)
}

/// False for the unsettled characters that NFC merely replaces, such as the ohm sign.
fn joins_previous(character: char) -> bool {
    if is_settled(character) {
        return false;
    }
    let mut first = None;
    decompose_canonical(character, |part| first = first.or(Some(part)));
    first.is_some_and(|first| !is_settled(first))
}

#[cfg(test)]
mod tests {
    use std::iter::once;

    use super::*;

    #[test]
    fn every_character_composes_as_in_the_reference() {
        let padding = " ".repeat(70);
        let changing = ('\0'..=char::MAX).filter(|&c| !is_settled(c) || once(c).nfd().ne(once(c)));
        for character in changing.filter(|&c| !is_never_in_nfc(c)) {
            let parts: String = once(character).nfd().collect();
            let text = format!("e{character}{padding}{parts}{padding}{character}\u{323}{padding}");
            let expected: String = text.nfc().collect();
            assert_eq!(composed(text.as_bytes()).unwrap(), expected.as_bytes(), "{character:?}");
        }
    }

    #[test]
    fn no_character_is_replaced_or_split() {
        for character in ('\0'..=char::MAX).filter(|&c| is_never_in_nfc(c)) {
            let text = format!("[{character}-{character}] ");
            assert_eq!(composed(text.as_bytes()).unwrap(), text.as_bytes(), "{character:?}");
        }
        assert!(is_never_in_nfc('\u{2126}') && is_never_in_nfc('\u{958}'));
    }
}
