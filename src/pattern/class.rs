//! A set of symbols, ready to be tested.
//!
//! A class is a list of ranges, with bitmaps in front of it for speed. A wide nibble set such as
//! `???????F` would need 2²⁸ ranges, so a class may also hold tests on a symbol's bits. They apply
//! above 255 only: below, the ranges are exact, and case folding can be worked into them.

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::fallible::{collected, filled};
use super::limits::MAX_MASK_TESTS;
use super::ranges::{self, Ranges};
use super::{Error, Result, SymbolRange, Unit, unicode};

/// The 64-bit words in a bitmap of the first 65,536 symbols.
const PLANE_WORDS: usize = 1024;
/// From this many ranges on, such a bitmap is no larger than they are.
const PLANE_FROM_RANGES: usize = 512;
/// How many ranges a class displays.
const RANGES_SHOWN: usize = 8;

/// Whether the bits of a symbol under `mask` are `value`, or are not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct MaskTest {
    pub(crate) mask: u64,
    pub(crate) value: u64,
    pub(crate) negated: bool,
}

impl MaskTest {
    #[inline]
    pub(crate) fn passes(self, symbol: u64) -> bool {
        (symbol & self.mask == self.value) != self.negated
    }
}

/// A set of symbols, which may be empty.
#[derive(Clone)]
pub(crate) struct Class {
    /// A bit for each symbol below 256.
    bytes: [u64; 4],
    /// A bit for each of the first 65,536 symbols. It is empty where a binary search is quick enough.
    plane: Cow<'static, [u64]>,
    ranges: Ranges,
    masks: Vec<MaskTest>,
}

impl Class {
    pub(crate) fn new(ranges: Ranges) -> Result<Self> {
        let mut class = Self::without_own_plane(ranges);
        if class.plane.is_empty() && class.ranges.len() >= PLANE_FROM_RANGES {
            let mut plane = filled(0, PLANE_WORDS)?;
            set_bits(&mut plane, &class.ranges);
            class.plane = Cow::Owned(plane);
        }
        Ok(class)
    }

    /// The symbols of `ranges` that are below 256 or pass all of `masks`.
    pub(crate) fn masked(ranges: Ranges, masks: Vec<MaskTest>) -> Result<Self> {
        Ok(Self { masks, ..Self::new(ranges)? })
    }

    /// As `clone`, but it can fail.
    pub(crate) fn try_clone(&self) -> Result<Self> {
        let ranges = match &self.ranges {
            Ranges::Owned(ranges) => Ranges::Owned(collected(ranges.iter().copied())?),
            shared => shared.clone(),
        };
        Self::masked(ranges, self.masks.clone())
    }

    fn without_own_plane(ranges: Ranges) -> Self {
        debug_assert!(ranges::is_normal(&ranges), "{ranges:?}");
        let mut bytes = [0; 4];
        set_bits(&mut bytes, &ranges);
        let plane = Cow::Borrowed(unicode::ready_plane(&ranges).unwrap_or_default());
        Self { bytes, plane, ranges, masks: Vec::new() }
    }

    /// The class of `\w`. It allocates nothing.
    pub(crate) fn word_symbols(unit: Unit) -> Self {
        Self::without_own_plane(Ranges::Static(unicode::word_symbols(unit)))
    }

    /// All of the unit's symbols but `\n` and `\r`. It allocates nothing.
    pub(crate) fn in_line(unit: Unit) -> Self {
        const fn up_to(unit: Unit) -> [SymbolRange; 3] {
            [(0, 0x09), (0x0B, 0x0C), (0x0E, unit.max_symbol())]
        }
        Self::without_own_plane(Ranges::Static(match unit {
            Unit::U8 => &const { up_to(Unit::U8) },
            Unit::U16 => &const { up_to(Unit::U16) },
            Unit::U32 => &const { up_to(Unit::U32) },
            Unit::U64 => &const { up_to(Unit::U64) },
            Unit::Utf8 => &const { up_to(Unit::Utf8) },
        }))
    }

    #[inline]
    pub(crate) fn contains(&self, symbol: u64) -> bool {
        if symbol < 256 {
            return self.bytes[symbol as usize / 64] >> (symbol % 64) & 1 != 0;
        }
        let in_ranges = if symbol / 64 < self.plane.len() as u64 {
            self.plane[symbol as usize / 64] >> (symbol % 64) & 1 != 0
        } else {
            ranges::contains(&self.ranges, symbol)
        };
        in_ranges && self.masks.iter().all(|test| test.passes(symbol))
    }

    /// Bit `s % 64` of word `s / 64` tells whether the symbol `s` is a member.
    pub(crate) fn byte_table(&self) -> [u64; 4] {
        self.bytes
    }

    /// As `byte_table`, for the first 65,536 symbols, if the class has such a table.
    #[inline]
    pub(crate) fn plane(&self) -> Option<&[u64; PLANE_WORDS]> {
        self.plane.first_chunk().filter(|_| self.masks.is_empty())
    }

    /// The members as sorted, merged, inclusive ranges, unless the class has tests on bits.
    pub(crate) fn as_ranges(&self) -> Option<&[SymbolRange]> {
        self.masks.is_empty().then_some(&self.ranges)
    }

    pub(super) fn range_count(&self) -> usize {
        self.ranges.len()
    }

    pub(crate) fn is_everything(&self, unit: Unit) -> bool {
        self.as_ranges() == Some(&[(0, unit.max_symbol())])
    }

    /// Whether it is quick to see that all members are in `other`, as it is where `other` lacks
    /// only a few bytes: the line ends, or the constants of a pattern.
    pub(super) fn is_plainly_inside(&self, other: &Self) -> bool {
        let max = self.ranges.last().map_or(0, |range| range.1);
        let has_the_rest = |range: &SymbolRange| range.0 <= 256 && range.1 >= max;
        self.bytes.iter().zip(other.bytes).all(|(ours, theirs)| ours & !theirs == 0)
            && (max < 256
                || other.as_ranges().and_then(<[SymbolRange]>::last).is_some_and(has_the_rest))
    }

    pub(super) fn intersection(&self, other: &Self) -> Result<Self> {
        let mut masks = collected(self.masks.iter().chain(&other.masks).copied())?;
        masks.sort_unstable();
        masks.dedup();
        if masks.len() > MAX_MASK_TESTS {
            let cause = format!("a variable has more than {MAX_MASK_TESTS} different nibble sets");
            return Err(Error::limit(cause).with_hint("restrict it fewer times"));
        }
        Self::masked(Ranges::Owned(ranges::intersection(&self.ranges, &other.ranges)?), masks)
    }

    /// Roughly the heap bytes that are this class's alone.
    pub(crate) fn memory(&self) -> usize {
        let ranges = if let Ranges::Owned(ranges) = &self.ranges { ranges.capacity() } else { 0 };
        let plane = if let Cow::Owned(plane) = &self.plane { plane.len() } else { 0 };
        ranges * size_of::<SymbolRange>() + plane * size_of::<u64>() + size_of_val(&self.masks[..])
    }
}

/// Sets the bits of those members of `ranges` that the bitmap has room for.
fn set_bits(bitmap: &mut [u64], ranges: &[SymbolRange]) {
    let max = bitmap.len() as u64 * 64 - 1;
    for &(first, last) in ranges.iter().take_while(|range| range.0 <= max) {
        let last = last.min(max);
        for word in first / 64..=last / 64 {
            let (low, high) = (first.max(word * 64) % 64, last.min(word * 64 + 63) % 64);
            bitmap[word as usize] |= (u64::MAX << low) & (u64::MAX >> (63 - high));
        }
    }
}

impl PartialEq for Class {
    fn eq(&self, other: &Self) -> bool {
        *self.ranges == *other.ranges && self.masks == other.masks
    }
}

impl Eq for Class {}

impl Hash for Class {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&*self.ranges, &self.masks).hash(state);
    }
}

fn write_symbol(f: &mut fmt::Formatter<'_>, symbol: u64) -> fmt::Result {
    match u8::try_from(symbol) {
        Ok(byte) if br"\]^-[".contains(&byte) => write!(f, "\\{}", char::from(byte)),
        Ok(byte) if byte.is_ascii_graphic() => write!(f, "{}", char::from(byte)),
        Ok(byte) => write!(f, "\\x{byte:02x}"),
        Err(_) => write!(f, "\\x{{{symbol:x}}}"),
    }
}

/// As a set of the text syntax, cut short if it is long.
impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        for &(first, last) in self.ranges.iter().take(RANGES_SHOWN) {
            write_symbol(f, first)?;
            if last > first {
                f.write_str("-")?;
                write_symbol(f, last)?;
            }
        }
        if self.ranges.len() > RANGES_SHOWN {
            write!(f, " and {} more ranges", self.ranges.len() - RANGES_SHOWN)?;
        }
        f.write_str("]")?;
        self.masks.iter().try_for_each(|test| {
            let relation = if test.negated { "!=" } else { "==" };
            write!(f, " with bits {:#x} {relation} {:#x}", test.mask, test.value)
        })
    }
}

impl fmt::Debug for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn many_ranges() -> Class {
        Class::new(Ranges::Owned((0..700).map(|i| (i * 100, i * 100 + i % 90)).collect())).unwrap()
    }

    #[test]
    fn bitmaps_agree_with_the_ranges() {
        for class in [many_ranges(), Class::word_symbols(Unit::Utf8), Class::word_symbols(Unit::U8)]
        {
            let ranges = class.as_ranges().unwrap();
            assert_eq!(class.plane.is_empty(), ranges.len() < PLANE_FROM_RANGES);
            for symbol in (0..0x1_2000).chain([u64::MAX]) {
                assert_eq!(class.contains(symbol), ranges::contains(ranges, symbol), "{symbol}");
            }
        }
    }

    #[test]
    fn displays_briefly() {
        assert_eq!(Class::word_symbols(Unit::U8).to_string(), "[0-9A-Z_a-z]");
        assert_eq!(Class::in_line(Unit::U8).to_string(), r"[\x00-\x09\x0b-\x0c\x0e-\xff]");
        assert!(many_ranges().to_string().ends_with(r"\x{2bc}-\x{2c3} and 692 more ranges]"));
    }
}
