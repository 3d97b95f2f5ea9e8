//! Passing quickly over text that needs no composing.
//!
//! Nearly all characters are *settled*: NFC keeps them, and they join nothing before them. The letters
//! of the commonest scripts are recognised by tests on their bytes, which the compiler vectorises. All
//! other characters are looked up in a table.

use std::iter::once;
use std::sync::OnceLock;

use bstr::decode_utf8;
use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, is_nfc_quick};

use super::vectors::with_wide_vectors;

/// The bytes that are passed over at a time, and the most in one turn of a test that reads whole characters.
const STRIDE: usize = 64;
const DEAR_BYTES: usize = 2048;

/// The first byte of U+0300, the lowest unsettled character.
const FIRST_UNSETTLED_LEAD: u8 = 0xcc;

/// A stride, and the two bytes that its last character may need.
type Stride = [u8; STRIDE + 2];

/// The position of the first unsettled character in `text` from `at` on, and that character.
pub fn next_unsettled(text: &[u8], mut at: usize) -> Option<(usize, char)> {
    while at < text.len() {
        at += plainly_settled_length(&text[at..]);
        let stride_end = text.len().min(at + STRIDE);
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

pub fn is_settled(character: char) -> bool {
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

/// The length of the first strides, in which the bytes alone show that every character is settled. A test serves for as
/// long as it holds, and the cheapest comes first. None has a branch, so that they are vectorised.
fn plainly_settled_length(text: &[u8]) -> usize {
    let within = |byte: u8, first: u8, last: u8| byte.wrapping_sub(first) <= last - first;
    let latin = |lead: u8| lead < FIRST_UNSETTLED_LEAD;
    let cyrillic = |lead| within(lead, 0xd0, 0xd1);
    let han_or_hangul = |lead| within(lead, 0xe4, 0xed) & (lead != 0xea);
    let punctuation = |lead, second, third| (lead == 0xe2) & (second == 0x80) & (third >= 0x82);

    let by_leads = |lead, _, _| latin(lead) | cyrillic(lead) | han_or_hangul(lead);
    let east_asian = |lead, second, third| {
        let tone_mark = (second == 0x80) & (third >= 0xaa);
        let voicing_mark = (second == 0x82) & within(third, 0x99, 0x9a);
        let kana = (lead == 0xe3) & !(tone_mark | voicing_mark);
        let full_width = (lead == 0xef) & (second >= 0xbc);
        latin(lead) | han_or_hangul(lead) | kana | full_width
    };
    let alphabets = |lead, second, third| {
        let greek = within(lead, 0xce, 0xcf) & (second != 0x87);
        let hebrew = (lead == 0xd7) & (second >= 0x90);
        let arabic = (lead == 0xd8) & (second >= 0x9b) | (lead == 0xd9) & (second <= 0x8a);
        latin(lead) | cyrillic(lead) | greek | hebrew | arabic | punctuation(lead, second, third)
    };
    with_wide_vectors(
        #[inline(always)]
        || {
            let mut at = 0;
            loop {
                let before = at;
                at += strides_of(&text[at..], by_leads);
                // A dear test gives the cheapest another turn now and then.
                at += strides_of(&text[at..text.len().min(at + DEAR_BYTES)], east_asian);
                at += strides_of(&text[at..text.len().min(at + DEAR_BYTES)], alphabets);
                if at == before {
                    return at;
                }
            }
        },
    )
}

/// The length of the first strides in which each byte passes a test, with the two after it.
#[inline(always)]
fn strides_of(text: &[u8], test: impl Fn(u8, u8, u8) -> bool) -> usize {
    let mut length = 0;
    while let Some::<&Stride>(bytes) = text[length..].first_chunk() {
        let mut fails = false;
        for at in 0..STRIDE {
            fails |= !test(bytes[at], bytes[at + 1], bytes[at + 2]);
        }
        if fails {
            break;
        }
        length += STRIDE;
    }
    length
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_byte_test_passes_no_unsettled_character() {
        for character in ('\0'..=char::MAX).filter(|&character| !is_settled(character)) {
            let mut bytes = [b' '; STRIDE + 2];
            character.encode_utf8(&mut bytes[STRIDE - 2..]);
            assert_eq!(plainly_settled_length(&bytes), 0, "{character:?}");
        }
    }
}
