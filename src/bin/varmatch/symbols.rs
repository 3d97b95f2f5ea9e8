//! The symbols of the searched bytes, for printing them.

use std::iter;

use bstr::decode_utf8;
use varmatch::{ByteOrder, Unit};

/// How bytes divide into symbols.
#[derive(Clone, Copy, Debug)]
pub struct Symbols {
    pub unit: Unit,
    pub byte_order: ByteOrder,
    /// Whether they are printed as characters, and not in hex.
    pub are_characters: bool,
}

/// A symbol and the bytes that it is made of.
#[derive(Clone, Copy)]
pub struct Symbol<'a> {
    pub value: u64,
    pub bytes: &'a [u8],
}

/// The library's value for a byte outside any UTF-8 sequence is this plus the byte.
pub const STRAY_BYTES: u64 = 0xdc00;

impl Symbols {
    /// The most bytes that a symbol takes.
    pub fn widest(self) -> usize {
        if self.unit == Unit::Utf8 { 4 } else { self.unit.bytes() }
    }

    /// The whole symbols in `bytes`.
    pub fn split(self, mut bytes: &[u8]) -> impl Iterator<Item = Symbol<'_>> {
        iter::from_fn(move || {
            let (value, length) = self.first(bytes)?;
            Some(Symbol { value, bytes: bytes.split_off(..length)? })
        })
    }

    fn first(self, bytes: &[u8]) -> Option<(u64, usize)> {
        let integer = bytes.get(..self.unit.bytes())?;
        if self.unit == Unit::Utf8 {
            return Some(match decode_utf8(bytes) {
                (Some(character), length) => (character.into(), length),
                (None, _) => (STRAY_BYTES + u64::from(bytes[0]), 1),
            });
        }
        let big_endian = match self.byte_order {
            ByteOrder::Native => cfg!(target_endian = "big"),
            order => order == ByteOrder::Big,
        };
        let append = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
        let value = match big_endian {
            true => integer.iter().fold(0, append),
            false => integer.iter().rfold(0, append),
        };
        Some((value, integer.len()))
    }
}

/// The start of the UTF-8 character at `near`, or the end of a shorter `text`.
pub fn character_start(text: &[u8], near: usize) -> usize {
    let starts = |&at: &usize| text.get(at).is_none_or(|byte| byte & 0xc0 != 0x80);
    let near = near.min(text.len());
    (near.saturating_sub(3)..=near).rfind(starts).unwrap_or(near)
}
