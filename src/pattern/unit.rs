//! What a symbol is: a byte, a wider integer or a code point. Every symbol is held as a `u64`.

/// The first and the last symbol of a range.
pub(crate) type SymbolRange = (u64, u64);

/// What one symbol of the text is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// A byte.
    #[default]
    U8,
    /// A 16-bit integer.
    U16,
    /// A 32-bit integer.
    U32,
    /// A 64-bit integer.
    U64,
    /// A code point in UTF-8. A byte outside any valid sequence is the symbol `0xDC00 + byte`.
    Utf8,
}

impl Unit {
    /// The bytes in one step of an offset: 1 for [`Unit::Utf8`], whose offsets count bytes.
    pub const fn bytes(self) -> usize {
        match self {
            Self::U8 | Self::Utf8 => 1,
            Self::U16 => 2,
            Self::U32 => 4,
            Self::U64 => 8,
        }
    }

    pub(crate) const fn max_symbol(self) -> u64 {
        match self {
            Self::Utf8 => char::MAX as u64,
            _ => u64::MAX >> (64 - 8 * self.bytes()),
        }
    }

    /// The low bits of `number` that arithmetic on symbols keeps.
    #[inline]
    pub(crate) const fn wrap(self, number: u64) -> u64 {
        number & if matches!(self, Self::Utf8) { Self::U32 } else { self }.max_symbol()
    }

    pub(crate) fn all_symbols(self) -> &'static [SymbolRange] {
        match self {
            Self::U8 => &const { [(0, Self::U8.max_symbol())] },
            Self::U16 => &const { [(0, Self::U16.max_symbol())] },
            Self::U32 => &const { [(0, Self::U32.max_symbol())] },
            Self::U64 => &const { [(0, Self::U64.max_symbol())] },
            Self::Utf8 => &const { [(0, Self::Utf8.max_symbol())] },
        }
    }

    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::U8 => "u8",
            Self::U16 => "u16",
            Self::U32 => "u32",
            Self::U64 => "u64",
            Self::Utf8 => "utf8",
        }
    }
}
