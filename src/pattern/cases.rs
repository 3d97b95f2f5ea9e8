//! Which symbols count as the same where case is ignored.

use super::{Result, SymbolRange, Unit, dna, ranges, unicode};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cases {
    /// The cases of the letters that a unit has: Unicode's for UTF-8, and ASCII's otherwise.
    Of(Unit),
    /// The cases of ASCII's letters, where U is also T.
    Dna,
}

impl Cases {
    /// The one symbol that stands for all cases of `symbol`.
    #[inline]
    pub(crate) fn fold(self, symbol: u64) -> u64 {
        match self {
            Self::Of(unit) => unicode::fold_in(unit, symbol),
            Self::Dna => dna::fold(symbol),
        }
    }

    /// Whether `symbol` is a letter with more than one case.
    pub(crate) fn has_others(self, symbol: u64) -> bool {
        unicode::has_cases(if let Self::Of(unit) = self { unit } else { Unit::U8 }, symbol)
    }

    /// Makes a sorted set hold all that its letters stand for, and returns about how many steps that
    /// took. In DNA, a letter stands for its bases.
    pub(crate) fn add_others(self, members: &mut Vec<SymbolRange>) -> Result<usize> {
        match self {
            Self::Of(unit) => ranges::add_other_cases(members, unit),
            Self::Dna => dna::expand(members).map(|()| members.len()),
        }
    }
}
