//! How symbols appear to a search that looks at bytes alone.
//!
//! In UTF-8 a symbol is its bytes. In any other text it is one byte, which is the exclusive or of all its own.

use crate::pattern::fallible::{Grow, collected};
use crate::pattern::{Cases, Cell, Class, Lengths, Result, SymbolRange};
use crate::vector::ones;

/// A class with more members than this that are no bytes is taken to hold them all.
const MAX_LARGE: usize = 4;

/// The bits of a byte, and a mask of those that count.
pub(crate) type Masked = (u8, u8);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ByteSet([u64; 4]);

impl ByteSet {
    pub(super) const ALL: Self = Self([u64::MAX; 4]);
    const NO_ASCII: Self = Self([0, 0, u64::MAX, u64::MAX]);

    #[inline]
    pub(crate) fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 != 0
    }

    fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte / 64)] |= 1 << (byte % 64);
    }

    pub(super) fn add(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(own, other)| *own |= other);
    }
}

/// How a text is written.
#[derive(Clone, Copy)]
pub(crate) struct Spelling {
    pub(crate) is_utf8: bool,
    /// The cases that a constant stands for, if it stands for several.
    pub(crate) cases: Option<Cases>,
}

/// What one symbol of a pattern may look like.
pub(super) struct Spelled {
    pub(super) bytes: ByteSet,
    /// The forms of one to four bytes that it may have. It has none if they are not known.
    forms: [Option<[Masked; 4]>; 4],
}

impl Spelled {
    pub(super) fn forms(&self) -> impl Iterator<Item = &[Masked]> + Clone {
        (1..).zip(&self.forms).filter_map(|(length, form)| Some(&form.as_ref()?[..length]))
    }

    fn allow(&mut self, bytes: &[u8]) {
        let exact = std::array::from_fn(|index| (bytes.get(index).copied().unwrap_or(0), 0xff));
        let form = self.forms[bytes.len() - 1].get_or_insert(exact);
        for ((bits, mask), &byte) in form.iter_mut().zip(bytes) {
            *mask &= !(*bits ^ byte);
            *bits &= *mask;
            self.bytes.insert(byte);
        }
    }
}

impl Spelling {
    /// That of the blocks which the stages are given: they are decoded, and folded like the pattern.
    pub(crate) const DECODED: Self = Self { is_utf8: false, cases: None };

    fn first_large(self) -> u64 {
        if self.is_utf8 { 128 } else { 256 }
    }

    pub(super) fn spell(self, cell: Cell, classes: &[Class]) -> Result<Spelled> {
        match cell {
            Cell::Constant(symbol) => {
                let Some(cases) = self.cases.filter(|cases| cases.has_others(symbol)) else {
                    return Ok(self.of_members(ByteSet::default(), &[(symbol, symbol)], 0));
                };
                let mut members = collected([(symbol, symbol)])?;
                cases.add_others(&mut members)?;
                if symbol < 128 {
                    members.try_extend(&[(symbol, symbol), (symbol ^ 0x20, symbol ^ 0x20)])?;
                }
                Ok(self.of_members(ByteSet::default(), &members, 0))
            }
            Cell::Set(class) => Ok(self.of_class(Some(&classes[class as usize]))),
            Cell::Any | Cell::Variable(_) => Ok(self.of_class(None)),
        }
    }

    fn of_class(self, class: Option<&Class>) -> Spelled {
        let mut small = class.map_or(ByteSet::ALL, |class| ByteSet(class.byte_table()));
        if self.is_utf8 {
            small.0[2..].fill(0);
        }
        let members = class.and_then(Class::as_ranges).unwrap_or(&[(0, u64::MAX)]);
        self.of_members(small, members, self.first_large())
    }

    /// The symbols of `small`, and those of `members` from `first` on.
    fn of_members(self, small: ByteSet, members: &[SymbolRange], first: u64) -> Spelled {
        let mut spelled = Spelled { bytes: small, forms: [None; 4] };
        if small != ByteSet::default() {
            spelled.forms[0] = Some([common_bits(small.0); 4]);
        }
        let mut large = 0;
        for symbol in members.iter().flat_map(|&(least, most)| least.max(first)..=most) {
            large += usize::from(symbol >= self.first_large());
            match u32::try_from(symbol).ok().and_then(char::from_u32) {
                _ if !self.is_utf8 && large > MAX_LARGE => {
                    let forms = [Some([(0, 0); 4]), None, None, None];
                    return Spelled { bytes: ByteSet::ALL, forms };
                }
                _ if !self.is_utf8 => spelled.allow(&[narrow(&symbol.to_ne_bytes())]),
                Some(found) if large <= MAX_LARGE => {
                    spelled.allow(found.encode_utf8(&mut [0; 4]).as_bytes());
                }
                _ => {
                    spelled.bytes.add(ByteSet::NO_ASCII);
                    return Spelled { forms: [None; 4], ..spelled };
                }
            }
        }
        spelled
    }

    /// The bytes in a string of the members of a class, in any case that a constant may have.
    pub(super) fn bytes_of(self, class: Option<&Class>) -> Result<ByteSet> {
        let mut bytes = self.of_class(class).bytes;
        // The second word has the letters.
        for letter in ones(if self.cases.is_some() { bytes.0[1] } else { 0 }) {
            bytes.add(self.spell(Cell::Constant(64 + letter as u64), &[])?.bytes);
        }
        if self.cases.is_some() && bytes.0[2..] != [0, 0] {
            bytes.add(ByteSet::NO_ASCII);
        }
        Ok(bytes)
    }

    /// The bytes that so many symbols take, if those are made of `bytes`.
    pub(super) fn size(self, symbols: Lengths, bytes: ByteSet) -> Lengths {
        let widest = if self.is_utf8 && bytes.0[2..] != [0, 0] { 4 } else { 1 };
        Lengths { greatest: symbols.greatest.and_then(|most| most.checked_mul(widest)), ..symbols }
    }
}

/// The byte that stands for an integer, in either byte order.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn narrow(integer: &[u8]) -> u8 {
    integer.iter().fold(0, |all, byte| all ^ byte)
}

/// The bits in which all bytes of a table agree: their values, and a mask of them.
pub(crate) fn common_bits(table: [u64; 4]) -> Masked {
    let [a, b, c, d] = table;
    let (mut bits, mut mask) = (0, 0);
    for bit in 0..8 {
        let (with, without) = match bit {
            7 => (c | d, a | b),
            6 => (b | d, a | c),
            _ => {
                // The low six bits of a byte are its place in a word, and these places lack this one.
                let places = u64::MAX / ((1_u64 << (1 << bit)) + 1);
                ((a | b | c | d) & !places, (a | b | c | d) & places)
            }
        };
        bits |= u8::from(without == 0) << bit;
        mask |= u8::from(with == 0 || without == 0) << bit;
    }
    (bits, mask)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_common_bits_of_two_bytes_are_those_in_which_they_agree() {
        for (one, other) in
            (0..=u8::MAX).flat_map(|one| (one..=u8::MAX).map(move |other| (one, other)))
        {
            let mut table = [0; 4];
            [one, other].iter().for_each(|&byte| table[usize::from(byte / 64)] |= 1 << (byte % 64));
            assert_eq!(common_bits(table), (one & other, !(one ^ other)));
        }
    }
}
