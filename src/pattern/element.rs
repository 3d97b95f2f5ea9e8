//! The parts of a pattern, as a program gives them and as the engines see them.

use std::ops::{BitOr, BitOrAssign};

use super::{Class, Image, SymbolSet};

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
    /// An image of the variable with this id. It may be the variable's first occurrence.
    Image(u64, Image),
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

impl Cell {
    pub(crate) fn constant(self) -> Option<u64> {
        if let Self::Constant(symbol) = self { Some(symbol) } else { None }
    }
}

/// The assertions that must all hold at one place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Assertions(u16);

impl Assertions {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const LINE_START: Self = Self(1);
    pub(crate) const LINE_END: Self = Self(1 << 1);
    pub(crate) const WORD_BOUNDARY: Self = Self(1 << 2);
    pub(crate) const NOT_WORD_BOUNDARY: Self = Self(1 << 3);
    pub(crate) const NO_WORD_BEFORE: Self = Self(1 << 4);
    pub(crate) const NO_WORD_AFTER: Self = Self(1 << 5);
    /// The SIMD engine tests the assertions above, and none of those below.
    const PLAIN: Self = Self((1 << 6) - 1);
    pub(crate) const TEXT_START: Self = Self(1 << 6);
    pub(crate) const TEXT_END: Self = Self(1 << 7);
    /// `\Z`: at the text's end, or before a `\n` that ends it.
    pub(crate) const BEFORE_LAST_LF: Self = Self(1 << 8);
    /// A regex's lines end at `\n` alone.
    pub(crate) const START_OR_AFTER_LF: Self = Self(1 << 9);
    pub(crate) const END_OR_BEFORE_LF: Self = Self(1 << 10);
    /// Anywhere but at the end of a text that is not empty. To a regex, no line begins there.
    pub(crate) const NOT_AT_END: Self = Self(1 << 11);
    /// These come with `TEXT_START` and with `BEFORE_LAST_LF` where those are written as `^` and `$`, which a search
    /// can keep from holding at the text's ends.
    pub(crate) const FIRST_LINE: Self = Self(1 << 12);
    pub(crate) const LAST_LINE: Self = Self(1 << 13);
    /// `\G`: where the search has begun, or has gone on after its last match.
    pub(crate) const SEARCH_START: Self = Self(1 << 14);
    /// The same where each line is a text of its own, so that a search also begins at each later line's start.
    pub(crate) const SEARCH_START_IN_LINE: Self = Self(1 << 15);

    /// Those of them that the SIMD engine tests.
    pub(crate) fn plain(self) -> Self {
        Self(self.0 & Self::PLAIN.0)
    }

    /// Assertions that the SIMD engine tests, and that hold wherever these do.
    pub(crate) fn loosened(self) -> Self {
        let starts = self.intersects(Self::TEXT_START | Self::START_OR_AFTER_LF);
        let ends = self.intersects(Self::TEXT_END | Self::BEFORE_LAST_LF | Self::END_OR_BEFORE_LF);
        let implied = [(starts, Self::LINE_START), (ends, Self::LINE_END)].into_iter();
        implied.filter(|pair| pair.0).fold(self.plain(), |all, pair| all | pair.1)
    }

    /// Whether those that the SIMD engine tests hold between two symbols. At an end of the text there is none.
    pub(crate) fn hold_between(self, symbols: [Option<u64>; 2], word_symbols: &Class) -> bool {
        let in_line = symbols.map(|symbol| !matches!(symbol, None | Some(0x0A | 0x0D)));
        let in_word = symbols.map(|symbol| symbol.is_some_and(|it| word_symbols.contains(it)));
        let failures = [
            (Self::LINE_START, in_line[0]),
            (Self::LINE_END, in_line[1]),
            (Self::WORD_BOUNDARY, in_word[0] == in_word[1]),
            (Self::NOT_WORD_BOUNDARY, in_word[0] != in_word[1]),
            (Self::NO_WORD_BEFORE, in_word[0]),
            (Self::NO_WORD_AFTER, in_word[1]),
        ];
        !failures.iter().any(|&(flag, fails)| fails && self.contains(flag))
    }

    pub(crate) fn without(self, flags: Self) -> Self {
        Self(self.0 & !flags.0)
    }

    #[inline]
    pub(crate) fn intersects(self, flags: Self) -> bool {
        self.0 & flags.0 != 0
    }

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

/// As the signs of a regex.
impl std::fmt::Display for Assertions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let signs = [
            (Self::LINE_START | Self::START_OR_AFTER_LF, "^"),
            (Self::LINE_END | Self::END_OR_BEFORE_LF, "$"),
            (Self::WORD_BOUNDARY, r"\b"),
            (Self::NOT_WORD_BOUNDARY, r"\B"),
            (Self::NO_WORD_BEFORE, r"(?<!\w)"),
            (Self::NO_WORD_AFTER, r"(?!\w)"),
            (Self::TEXT_START, r"\A"),
            (Self::TEXT_END, r"\z"),
            (Self::BEFORE_LAST_LF, r"\Z"),
            (Self::SEARCH_START | Self::SEARCH_START_IN_LINE, r"\G"),
        ];
        signs.iter().filter(|sign| self.intersects(sign.0)).try_for_each(|sign| f.write_str(sign.1))
    }
}

/// A constant as an explanation shows it.
pub(crate) fn shown_symbol(value: u64) -> String {
    match u8::try_from(value) {
        Ok(byte @ b' '..=b'~') => format!("{:?}", char::from(byte)),
        _ => format!("{value:#04x}"),
    }
}
