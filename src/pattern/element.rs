//! The parts of a pattern, as a program gives them and as the engines see them.

use std::ops::{BitOr, BitOrAssign};

use super::SymbolSet;

/// One part of a pattern that is built without a source. All but an assertion cover one symbol.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Element {
    /// That symbol.
    Constant(u64),
    /// Any symbol.
    Any,
    /// Any symbol of the set.
    Set(SymbolSet),
    /// The same symbol wherever this id occurs. The id, in decimal, is the variable's name.
    Variable(u64),
    /// A variable whose value, at all its occurrences, is in the set.
    Restricted(u64, SymbolSet),
    /// A condition on the place between two symbols.
    Assert(Assertion),
}

/// A condition on the place between two symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Assertion {
    /// `^`: at the text's start, or after `\n` or `\r`.
    LineStart,
    /// `$`: at the text's end, or before `\n` or `\r`.
    LineEnd,
    /// `\b`: a word symbol on exactly one side.
    WordBoundary,
    /// `\B`: a word symbol on both sides or on neither.
    NotWordBoundary,
}

/// What covers one symbol of a compiled pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cell {
    Constant(u64),
    /// The set of all the unit's symbols.
    Any,
    /// The index of a class.
    Set(u32),
    /// The index of a variable.
    Variable(u32),
}

/// The assertions that must all hold at one place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Assertions(u8);

impl Assertions {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const LINE_START: Self = Self(1);
    pub(crate) const LINE_END: Self = Self(1 << 1);
    pub(crate) const WORD_BOUNDARY: Self = Self(1 << 2);
    pub(crate) const NOT_WORD_BOUNDARY: Self = Self(1 << 3);
    pub(crate) const NO_WORD_BEFORE: Self = Self(1 << 4);
    pub(crate) const NO_WORD_AFTER: Self = Self(1 << 5);

    #[inline]
    pub(crate) fn contains(self, flags: Self) -> bool {
        self.0 & flags.0 == flags.0
    }
}

impl BitOr for Assertions {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Assertions {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl From<Assertion> for Assertions {
    fn from(assertion: Assertion) -> Self {
        match assertion {
            Assertion::LineStart => Self::LINE_START,
            Assertion::LineEnd => Self::LINE_END,
            Assertion::WordBoundary => Self::WORD_BOUNDARY,
            Assertion::NotWordBoundary => Self::NOT_WORD_BOUNDARY,
        }
    }
}
