//! How rare a symbol is taken to be, before any text has been seen.
//!
//! Rarity is information: what stands at one position in `2^n` is worth `n` bits. The numbers here are sixteenths
//! of a bit, and are rough frequencies in English, in source code and in machine code.

use super::spelling::Masked;
use crate::pattern::{Cell, Class};

pub(crate) const BIT: u32 = 16;
/// About one symbol in 11 equals a given neighbour.
pub(crate) const EQUAL: u32 = 56;
/// About one symbol in 6 is a space, or in a binary 0 or 0xff.
pub(crate) const PADDING: u32 = 40;
/// About one symbol in 17 is a given common letter, one in 50 a given other small letter, and one in
/// 120 any other given constant.
const COMMON_LETTERS: [u8; 9] = *b"etaoinsrh";
const COMMON_LETTER: u32 = 66;
const SMALL_LETTER: u32 = 90;
const OTHER_CONSTANT: u32 = 110;
/// A given symbol that is no byte is taken to be one in 400.
const WIDE_CONSTANT: u32 = 138;
/// These are about one symbol in 40 of prose or markup, or of machine code for x86.
const COMMON_SIGNS: [u8; 14] = *b"\n.,\"/<>\x01\x0f\x48\x83\x89\x8b\xe8";
const COMMON_SIGN: u32 = 85;

pub(crate) fn of_symbol(symbol: u64) -> u32 {
    match symbol {
        0 | 0x20 | 0xff => PADDING,
        _ if COMMON_LETTERS.map(u64::from).contains(&symbol) => COMMON_LETTER,
        0x61..=0x7a => SMALL_LETTER,
        _ if COMMON_SIGNS.map(u64::from).contains(&symbol) => COMMON_SIGN,
        0x100.. => WIDE_CONSTANT,
        _ => OTHER_CONSTANT,
    }
}

/// People write sets of what their texts hold, so a set is half as rare as it would be among random bytes.
pub(crate) fn of_class(class: &Class) -> u32 {
    let bytes: u32 = class.byte_table().iter().map(|word| word.count_ones()).sum();
    if bytes > 128 { 1 } else { BIT / 2 * (8 - bytes.max(1).ilog2()) }
}

/// Texts have runs, so what has come among so many symbols before counts half.
const RECENT: usize = 8;

fn of_row<T: PartialEq>(row: &[T], of: impl Fn(&T) -> u32) -> u32 {
    let each = row.iter().enumerate().map(|(index, one)| {
        of(one) >> u32::from(row[index.saturating_sub(RECENT)..index].contains(one))
    });
    each.fold(0, u32::saturating_add)
}

/// The rarity of the constants among `cells`.
pub(crate) fn of_constants(cells: &[Cell]) -> u32 {
    of_row(cells, |cell| cell.constant().map_or(0, of_symbol))
}

pub(crate) fn of_masked(bytes: &[Masked]) -> u32 {
    of_row(bytes, |&(bits, mask)| match mask {
        0xff => of_symbol(bits.into()),
        0xdf if bits.is_ascii_alphabetic() => of_symbol((bits | 0x20).into()) - BIT / 4,
        // So few bits tell little more than that a byte is ASCII, or a letter.
        _ if mask.count_ones() < 4 => 0,
        _ => mask.count_ones() * BIT / 2,
    })
}

/// The rarity of meeting any of some things that are each so rare.
pub(crate) fn of_any(each: impl Iterator<Item = u32>) -> u32 {
    let share: f32 = each.map(|rarity| (-(rarity as f32) / BIT as f32).exp2()).sum();
    (-share.log2() * BIT as f32).round() as u32
}
