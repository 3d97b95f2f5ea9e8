//! The third stage of text reading: accents are joined to their letters (Unicode's form NFC).
//!
//! Nearly all characters are *settled*: NFC keeps them, and they join nothing before them. A test
//! on bytes, which the compiler vectorises, passes over the commonest scripts, and a table over
//! the settled characters of the others. Only a *cluster*, an unsettled character with the letter
//! before it and the marks after it, goes through the real algorithm.

use std::io;
use std::iter::once;
use std::ops::Range;
use std::sync::OnceLock;

use bstr::{ByteSlice, decode_last_utf8, decode_utf8};
use unicode_normalization::char::{canonical_combining_class, decompose_canonical};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::offsets::OffsetMap;
use super::window::Window;

/// A cluster ends after this many marks, as in Unicode's stream-safe format, to bound what is held.
const MAX_MARKS: usize = 30;

/// The bytes that are passed over at a time.
const STRIDE: usize = 64;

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
                        self.offsets.copied(cluster.start - copied);
                        self.offsets.record(1, cluster.len(), self.cluster.len());
                        copied = cluster.end;
                    }
                }
                Some(unfinished) => break unfinished.start,
                None if at_end => break text.len(),
                None => break text.len() - last_letter(&text[checked..]),
            }
        };
        self.offsets.copied(done - copied);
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
        if is_nfc_quick(cluster.chars()) == IsNormalized::Yes {
            return false;
        }
        self.cluster.clear();
        self.cluster.extend(cluster.chars().nfc());
        self.cluster.as_bytes() != cluster
    }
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

fn next_unsettled(text: &[u8], mut at: usize) -> Option<(usize, char)> {
    while at < text.len() {
        let stride_end = text.len().min(at + STRIDE);
        if text[at..].first_chunk().is_some_and(is_plainly_settled) {
            at = stride_end;
        }
        while at < stride_end {
            if text[at] < FIRST_UNSETTLED_LEAD {
                at += 1;
                continue;
            }
            match decode_utf8(&text[at..]) {
                (Some(character), _) if !is_settled(character) => return Some((at, character)),
                (_, length) => at += length,
            }
        }
    }
    None
}

/// The first byte of U+0300, the lowest unsettled character.
const FIRST_UNSETTLED_LEAD: u8 = 0xcc;

/// Whether all characters that start in a stride are Latin, Cyrillic, kana, Han or Hangul
/// syllables. It has no branches, so that it is vectorised.
fn is_plainly_settled(bytes: &[u8; STRIDE + 2]) -> bool {
    let mut doubtful = false;
    for at in 0..STRIDE {
        let (lead, second, third) = (bytes[at], bytes[at + 1], bytes[at + 2]);
        let tone_mark = (second == 0x80) & (third >= 0xaa);
        let voicing_mark = (second == 0x82) & (third.wrapping_sub(0x99) < 2);
        let settled = (lead < FIRST_UNSETTLED_LEAD)
            | (lead.wrapping_sub(0xd0) < 2)
            | (lead.wrapping_sub(0xe4) < 10) & (lead != 0xea)
            | (lead == 0xe3) & !(tone_mark | voicing_mark);
        doubtful |= !settled;
    }
    !doubtful
}

fn is_settled(character: char) -> bool {
    /// A bit for each character of the first two planes, filled 64 at a time as they are met.
    static PAGES: [OnceLock<u64>; 2048] = [const { OnceLock::new() }; 2048];
    let look_up = |character: char| {
        canonical_combining_class(character) == 0
            && is_nfc_quick(once(character)) == IsNormalized::Yes
    };
    let (page, bit) = (character as u32 / 64, character as u32 % 64);
    let Some(bits) = PAGES.get(page as usize) else { return look_up(character) };
    let bits = bits.get_or_init(|| {
        let settled = (0..64).filter(|bit| char::from_u32(page * 64 + bit).is_some_and(look_up));
        settled.fold(0, |bits, bit| bits | 1 << bit)
    });
    bits >> bit & 1 == 1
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
    use super::*;

    #[test]
    fn every_character_composes_as_in_the_reference() {
        let padding = " ".repeat(STRIDE + 2);
        let changing = ('\0'..=char::MAX).filter(|&c| !is_settled(c) || once(c).nfd().ne(once(c)));
        for character in changing {
            let parts: String = once(character).nfd().collect();
            let text = format!("e{character}{padding}{parts}{padding}{character}\u{323}{padding}");
            let expected: String = text.nfc().collect();
            assert_eq!(composed(text.as_bytes()).unwrap(), expected.as_bytes(), "{character:?}");
        }
    }

    #[test]
    fn the_byte_test_passes_no_unsettled_character() {
        for character in ('\0'..=char::MAX).filter(|&character| !is_settled(character)) {
            let mut bytes = [b' '; STRIDE + 2];
            character.encode_utf8(&mut bytes[STRIDE - 2..]);
            assert!(!is_plainly_settled(&bytes), "{character:?}");
        }
    }
}
