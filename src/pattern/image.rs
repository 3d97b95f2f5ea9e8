//! Images: symbols that are worked out from a variable's value, such as the next one or the complement.

use std::fmt;

use super::fallible::Grow;
use super::{Result, SymbolRange, Unit, dna, ranges};

/// What an occurrence of a variable covers in place of the variable's value.
///
/// Numbers wrap at the unit's width, which is 32 bits for [`Unit::Utf8`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Image {
    /// The value plus this number, as in `{x+1}`.
    Add(u64),
    /// The value minus this number, as in `{x-3}`.
    Subtract(u64),
    /// The value with these bits flipped, as in `{x^0x20}`.
    Xor(u64),
    /// The complement of a base, in the same case, as in `{~x}`. No other symbol has one.
    Complement,
}

impl Image {
    /// The value itself.
    pub(crate) const SAME: Self = Self::Xor(0);

    /// The one spelling that the engines know: it never subtracts, and its number fits the unit.
    pub(crate) fn normalized(self, unit: Unit) -> Self {
        match self {
            Self::Subtract(number) => Self::Add(number.wrapping_neg()).normalized(unit),
            Self::Add(number) if unit.wrap(number) == 0 => Self::SAME,
            Self::Add(number) => Self::Add(unit.wrap(number)),
            Self::Xor(number) => Self::Xor(unit.wrap(number)),
            Self::Complement => self,
        }
    }

    /// The value whose image is `symbol`, if there is one.
    #[inline]
    pub(crate) fn value_of(self, symbol: u64, unit: Unit) -> Option<u64> {
        match self {
            Self::Add(number) => Some(unit.wrap(symbol.wrapping_sub(number))),
            Self::Subtract(number) => Some(unit.wrap(symbol.wrapping_add(number))),
            Self::Xor(number) => Some(symbol ^ number),
            Self::Complement => dna::complement(symbol),
        }
    }

    /// The symbols of `unit` that are images of `values`. The image must be normalized.
    pub(super) fn of_all(self, values: &[SymbolRange], unit: Unit) -> Result<Vec<SymbolRange>> {
        let mut images = Vec::new();
        for &(first, last) in values {
            match self {
                Self::Add(number) => {
                    let [first, last] =
                        [first, last].map(|end| unit.wrap(end.wrapping_add(number)));
                    match first <= last {
                        true => images.try_push((first, last))?,
                        false => images.try_extend(&[(0, last), (first, u64::MAX)])?,
                    }
                }
                Self::Xor(number) => aligned_blocks(first, last).try_for_each(|(block, low)| {
                    images.try_push(((block ^ number) & !low, (block ^ number) | low))
                })?,
                Self::Complement => (first..=last.min(0x7F))
                    .filter_map(dna::complement)
                    .try_for_each(|base| images.try_push((base, base)))?,
                Self::Subtract(_) => unreachable!("the image is normalized"),
            }
        }
        ranges::normalize(&mut images);
        ranges::intersection(&images, unit.all_symbols())
    }

    /// The image of what `value` stands for, as an explanation shows it.
    pub(crate) fn shown(self, value: impl fmt::Display) -> String {
        match self {
            Self::SAME => value.to_string(),
            Self::Add(number) => format!("{value} + {number:#x}"),
            Self::Subtract(number) => format!("{value} - {number:#x}"),
            Self::Xor(number) => format!("{value} ^ {number:#x}"),
            Self::Complement => format!("the complement of {value}"),
        }
    }
}

/// Cuts a range into blocks whose members differ only in their lowest bits, since flipping bits moves
/// such a block as a whole. Each is given as its first member and the mask of those bits.
fn aligned_blocks(first: u64, last: u64) -> impl Iterator<Item = (u64, u64)> {
    let block_at = move |start: u64| {
        let fitting = (last - start).checked_add(1).map_or(64, u64::ilog2);
        (start, u64::MAX.checked_shr(64 - start.trailing_zeros().min(fitting)).unwrap_or(0))
    };
    std::iter::successors(Some(block_at(first)), move |&(start, low)| {
        (start + low < last).then(|| block_at(start + low + 1))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_image_of_a_set_holds_the_images_of_its_members() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let mut values = Vec::from_iter((0..3).map(|_| {
                let first = rng.u64(..256);
                (first, rng.u64(first..256))
            }));
            ranges::normalize(&mut values);
            let number = rng.u64(..);
            for image in [Image::Subtract(number), Image::Xor(number), Image::Complement] {
                let image = image.normalized(Unit::U8);
                let images = image.of_all(&values, Unit::U8).unwrap();
                for symbol in 0..256 {
                    let value = image.value_of(symbol, Unit::U8);
                    let expected = value.is_some_and(|value| ranges::contains(&values, value));
                    assert_eq!(ranges::contains(&images, symbol), expected, "{image:?} {values:?}");
                }
            }
        }
    }

    #[test]
    fn all_symbols_of_64_bits_stay_all() {
        for image in [Image::Add(5), Image::Xor(5)] {
            assert_eq!(image.of_all(&[(0, u64::MAX)], Unit::U64).unwrap(), [(0, u64::MAX)]);
        }
    }
}
