//! What the engines search: a run of symbols of one width, in native byte order, at any alignment.

use std::ops::Range;

/// The size of a stored symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Width {
    One = 0,
    Two = 1,
    Four = 2,
    Eight = 3,
}

impl Width {
    /// The width of 1, 2, 4 or 8 bytes.
    pub(crate) const fn of(bytes: usize) -> Self {
        match bytes {
            1 => Self::One,
            2 => Self::Two,
            4 => Self::Four,
            _ => Self::Eight,
        }
    }

    /// A symbol with its bytes in the other order.
    pub(crate) const fn swap(self, symbol: u64) -> u64 {
        symbol.swap_bytes() >> (64 - 8 * self.bytes())
    }

    pub(crate) const fn bytes(self) -> usize {
        1 << self as usize
    }

    /// How many whole symbols `bytes` bytes hold.
    pub(crate) const fn count(self, bytes: usize) -> usize {
        bytes >> self as usize
    }
}

/// A run of symbols. Its two ends count as the ends of the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Symbols<'a> {
    bytes: &'a [u8],
    width: Width,
}

impl<'a> Symbols<'a> {
    #[inline]
    pub(crate) fn new(bytes: &'a [u8], width: Width) -> Self {
        debug_assert_eq!(bytes.len() % width.bytes(), 0);
        Self { bytes, width }
    }

    #[inline]
    pub(crate) fn len(self) -> usize {
        self.width.count(self.bytes.len())
    }

    #[inline]
    pub(crate) fn width(self) -> Width {
        self.width
    }

    #[inline]
    pub(crate) fn bytes(self) -> &'a [u8] {
        self.bytes
    }

    #[inline]
    pub(crate) fn slice(self, range: Range<usize>) -> Self {
        let size = self.width.bytes();
        Self::new(&self.bytes[range.start * size..range.end * size], self.width)
    }

    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn get(self, index: usize) -> u64 {
        match self.width {
            Width::One => self.bytes[index].into(),
            Width::Two => u16::from_ne_bytes(self.bytes.as_chunks().0[index]).into(),
            Width::Four => u32::from_ne_bytes(self.bytes.as_chunks().0[index]).into(),
            Width::Eight => u64::from_ne_bytes(self.bytes.as_chunks().0[index]),
        }
    }
}
