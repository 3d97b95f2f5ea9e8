//! The letters of DNA: the four bases, their complements, and IUPAC's codes for several bases.

use super::fallible::Grow;
use super::{Error, Result, SymbolRange, Unit, ranges};

/// `A`, `C`, `G` and `T` in both cases: the symbols that have a complement.
pub(crate) const PAIRED: &[SymbolRange] = &[
    (0x41, 0x41),
    (0x43, 0x43),
    (0x47, 0x47),
    (0x54, 0x54),
    (0x61, 0x61),
    (0x63, 0x63),
    (0x67, 0x67),
    (0x74, 0x74),
];
/// Those and `U`: what a variable may cover in DNA.
pub(crate) const BASES: &[SymbolRange] = &[
    (0x41, 0x41),
    (0x43, 0x43),
    (0x47, 0x47),
    (0x54, 0x55),
    (0x61, 0x61),
    (0x63, 0x63),
    (0x67, 0x67),
    (0x74, 0x75),
];
const LETTERS: &[SymbolRange] = &[(0x41, 0x5A), (0x61, 0x7A)];

/// A base and its complement differ in these bits. Which pair a base belongs to is told by one bit
/// that `C` and `G` have, and `A` and `T` lack.
pub(crate) const A_TO_T: u64 = 0x15;
pub(crate) const C_TO_G: u64 = 0x04;
pub(crate) const BIT_OF_C_AND_G: u64 = 0x02;

/// The complement of a base, in the same case.
#[inline]
pub(crate) fn complement(symbol: u64) -> Option<u64> {
    match symbol | 0x20 {
        0x61 | 0x74 => Some(symbol ^ A_TO_T),
        0x63 | 0x67 => Some(symbol ^ C_TO_G),
        _ => None,
    }
}

/// A letter in lower case, with `t` for `u`.
#[inline]
pub(super) fn fold(symbol: u64) -> u64 {
    match symbol {
        0x55 | 0x75 => 0x74,
        0x41..=0x5A => symbol | 0x20,
        _ => symbol,
    }
}

/// The letters of the text that an IUPAC code covers, in lower case.
fn covered_by(code: u64) -> Option<&'static [u8]> {
    Some(match u8::try_from(fold(code)).ok()? {
        b'a' => b"a",
        b'c' => b"c",
        b'g' => b"g",
        b't' => b"tu",
        b'r' => b"ag",
        b'y' => b"ctu",
        b's' => b"cg",
        b'w' => b"atu",
        b'k' => b"gtu",
        b'm' => b"ac",
        b'b' => b"cgtu",
        b'd' => b"agtu",
        b'h' => b"actu",
        b'v' => b"acg",
        b'n' => b"abcdefghijklmnopqrstuvwxyz",
        _ => return None,
    })
}

/// Whether a pattern's constant is a code for several bases. A letter that is no code is an error.
pub(crate) fn is_ambiguous(constant: u64) -> Result<bool> {
    if covered_by(constant).is_some() || !ranges::contains(LETTERS, constant) {
        return Ok(ranges::contains(LETTERS, constant) && !ranges::contains(BASES, constant));
    }
    let cause = format!("`{}` is no IUPAC code for bases", char::from(constant as u8));
    Err(Error::unplaced_syntax(cause)
        .with_hint("the codes are A, C, G, T, U, R, Y, S, W, K, M, B, D, H, V and N"))
}

/// Replaces the letters of a set by those that they cover as codes, in both cases.
pub(super) fn expand(members: &mut Vec<SymbolRange>) -> Result<()> {
    let codes = ranges::intersection(members, LETTERS)?;
    *members = ranges::intersection(members, &ranges::complement(LETTERS, Unit::U64)?)?;
    let covered = codes.iter().flat_map(|&(first, last)| first..=last).filter_map(covered_by);
    for letter in covered.flatten().map(|&letter| u64::from(letter)) {
        members.try_extend(&[(letter, letter), (letter ^ 0x20, letter ^ 0x20)])?;
    }
    ranges::normalize(members);
    Ok(())
}

/// A set without those of its letters that are no bases.
pub(crate) fn without_other_letters(members: &[SymbolRange]) -> Result<Vec<SymbolRange>> {
    let others = ranges::intersection(LETTERS, &ranges::complement(BASES, Unit::U64)?)?;
    ranges::intersection(members, &ranges::complement(&others, Unit::U64)?)
}
