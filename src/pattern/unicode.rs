//! Case folding, `\w` and `\s`, from the tables that build.rs generates.

use super::{SymbolRange, Unit};

mod tables {
    include!(concat!(env!("OUT_DIR"), "/unicode_tables.rs"));
}

/// Unicode's simple case folding, to one lower-case member of each class: the ASCII one if there
/// is any. The result is in the same plane, and any other number folds to itself.
#[inline]
pub(crate) fn fold(symbol: u32) -> u32 {
    let (block, place) =
        (symbol as usize / tables::FOLD_BLOCK, symbol as usize % tables::FOLD_BLOCK);
    match tables::FOLD_INDEX.get(block) {
        Some(&row) => symbol ^ u32::from(tables::FOLD_FLIPS[usize::from(row)][place]),
        None => symbol,
    }
}

/// The one symbol that stands for all cases of `symbol`. Only UTF-8 has letters beyond ASCII.
#[inline]
pub(crate) fn fold_in(unit: Unit, symbol: u64) -> u64 {
    match u32::try_from(symbol) {
        Ok(narrow) if narrow < 0x80 || unit == Unit::Utf8 => fold(narrow).into(),
        _ => symbol,
    }
}

/// Each letter in `range`, paired with each of its other cases.
pub(super) fn case_pairs((first, last): SymbolRange) -> &'static [(u32, u32)] {
    let pairs = &tables::CASE_PAIRS;
    let start = pairs.partition_point(|pair| u64::from(pair.0) < first);
    let end = pairs.partition_point(|pair| u64::from(pair.0) <= last);
    &pairs[start..end.max(start)]
}

/// Whether `symbol` is a letter with more than one case.
pub(crate) fn has_cases(unit: Unit, symbol: u64) -> bool {
    match u8::try_from(symbol) {
        Ok(byte) if byte.is_ascii() => byte.is_ascii_alphabetic(),
        _ => unit == Unit::Utf8 && !case_pairs((symbol, symbol)).is_empty(),
    }
}

/// The members of `\d`.
pub(crate) const DIGIT: &[SymbolRange] = &[(0x30, 0x39)];

/// The members of `\w`.
pub(crate) fn word_symbols(unit: Unit) -> &'static [SymbolRange] {
    match unit {
        Unit::Utf8 => &tables::WORD,
        _ => &[(0x30, 0x39), (0x41, 0x5A), (0x5F, 0x5F), (0x61, 0x7A)],
    }
}

/// The members of `\s`.
pub(crate) fn space(unit: Unit) -> &'static [SymbolRange] {
    match unit {
        Unit::Utf8 => &tables::SPACE,
        _ => &[(0x09, 0x0D), (0x20, 0x20)],
    }
}

/// A bitmap of the first 65,536 symbols, if `ranges` is the one table that build.rs makes it for.
pub(super) fn ready_plane(ranges: &[SymbolRange]) -> Option<&'static [u64]> {
    std::ptr::eq(ranges, &tables::WORD).then_some(&tables::WORD_PLANE)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::ranges::contains;

    #[test]
    fn folds_each_class_to_one_member() {
        let cases = ["kKK", "sSſ", "σΣς", "яЯ", "ßẞ", "ǆǄǅ", "𐐨𐐀", "ı", "İ", "7", "\u{10FFFF}"];
        for class in cases {
            let lower = fold(class.chars().next().unwrap().into());
            assert!(class.contains(char::from_u32(lower).unwrap()), "{class}");
            assert!(class.chars().all(|case| fold(case.into()) == lower), "{class}");
        }
        assert_eq!([fold(0x212A), fold(0x17F), fold(0x42F)], [0x6B, 0x73, 0x44F]);
        assert_eq!(fold(u32::MAX), u32::MAX);
    }

    #[test]
    fn word_and_space_hold_all_cases_of_their_members() {
        for &(letter, other) in case_pairs((0, u64::MAX)) {
            assert_eq!(fold(letter), fold(other));
            for ranges in [word_symbols(Unit::Utf8), space(Unit::Utf8)] {
                assert_eq!(contains(ranges, letter.into()), contains(ranges, other.into()));
            }
        }
    }
}
