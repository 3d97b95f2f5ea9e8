//! A rough set of symbols that a vector scan can look for.

use std::ops::{BitAnd, BitOr, Not};

use crate::pattern::{Class, Unit};

/// It is exact for the *small* symbols, which are those of one byte in the text. Of the others it knows
/// only whether it may hold any.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Rough {
    /// A bit for each byte. In UTF-8, the bits from 128 on all equal `large`.
    pub(super) table: [u64; 4],
    pub(super) large: bool,
}

impl Rough {
    pub(super) const NONE: Self = Self { table: [0; 4], large: false };
    pub(super) const ALL: Self = Self { table: [u64::MAX; 4], large: true };

    /// The first symbol that is not small.
    pub(super) fn first_large(unit: Unit) -> u64 {
        if unit == Unit::Utf8 { 128 } else { 256 }
    }

    fn new(mut table: [u64; 4], large: bool, unit: Unit) -> Self {
        if unit == Unit::Utf8 {
            table[2..].fill(if large { u64::MAX } else { 0 });
        }
        Self { table, large }
    }

    pub(super) fn of_symbol(symbol: u64, unit: Unit) -> Self {
        let mut table = [0; 4];
        let large = symbol >= Self::first_large(unit);
        if !large {
            table[symbol as usize / 64] = 1 << (symbol % 64);
        }
        Self::new(table, large, unit)
    }

    /// At least the members of a class, where `None` is the class of all symbols.
    pub(super) fn members(class: Option<&Class>, unit: Unit) -> Self {
        let Some(class) = class else { return Self::ALL };
        let last = class.as_ranges().map(|ranges| ranges.last().map_or(0, |range| range.1));
        Self::new(class.byte_table(), last.is_none_or(|last| last >= Self::first_large(unit)), unit)
    }

    /// At least the symbols that a class lacks.
    pub(super) fn outside(class: Option<&Class>, unit: Unit) -> Self {
        let Some(class) = class else { return Self::NONE };
        let has_all_large = |&(first, last): &(u64, u64)| {
            first <= Self::first_large(unit) && last == unit.max_symbol()
        };
        let has_all_large = class.as_ranges().and_then(<[_]>::last).is_some_and(has_all_large);
        Self::new(class.byte_table().map(Not::not), unit != Unit::U8 && !has_all_large, unit)
    }

    /// Whether it may hold a symbol that begins with this byte, or in a wide unit has this value.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn may_hold(&self, value: u64) -> bool {
        match u8::try_from(value) {
            Ok(byte) => self.table[usize::from(byte / 64)] >> (byte % 64) & 1 != 0,
            Err(_) => self.large,
        }
    }
}

impl BitOr for Rough {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        let table = std::array::from_fn(|word| self.table[word] | other.table[word]);
        Self { table, large: self.large || other.large }
    }
}

impl BitAnd for Rough {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        let table = std::array::from_fn(|word| self.table[word] & other.table[word]);
        Self { table, large: self.large && other.large }
    }
}
