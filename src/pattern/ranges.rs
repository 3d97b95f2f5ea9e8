//! Set algebra on lists of inclusive ranges. Unless a function says otherwise, a list is sorted
//! and its ranges neither overlap nor touch.

use std::ops::Deref;
use std::sync::Arc;

use super::fallible::Grow;
use super::{Result, SymbolRange, Unit, unicode};

/// A list of ranges, which is not copied if it is a built-in table or a caller's set.
#[derive(Clone, Debug)]
pub(crate) enum Ranges {
    Static(&'static [SymbolRange]),
    Owned(Vec<SymbolRange>),
    Shared(Arc<Vec<SymbolRange>>),
}

impl Deref for Ranges {
    type Target = [SymbolRange];

    #[inline]
    fn deref(&self) -> &[SymbolRange] {
        match self {
            Self::Static(ranges) => ranges,
            Self::Owned(ranges) => ranges,
            Self::Shared(ranges) => ranges,
        }
    }
}

#[inline]
pub(crate) fn contains(ranges: &[SymbolRange], symbol: u64) -> bool {
    let next = ranges.partition_point(|range| range.1 < symbol);
    ranges.get(next).is_some_and(|range| range.0 <= symbol)
}

/// Whether a list is sorted, and its ranges neither overlap nor touch.
pub(super) fn is_normal(ranges: &[SymbolRange]) -> bool {
    ranges.iter().all(|range| range.0 <= range.1)
        && ranges.windows(2).all(|pair| pair[0].1.saturating_add(1) < pair[1].0)
}

/// Sorts and merges any list.
pub(crate) fn normalize(ranges: &mut Vec<SymbolRange>) {
    ranges.sort_unstable();
    ranges.dedup_by(|next, kept| {
        let joins = next.0 <= kept.1.saturating_add(1);
        if joins {
            kept.1 = kept.1.max(next.1);
        }
        joins
    });
}

/// The symbols of `unit` that are not in `ranges`.
pub(crate) fn complement(ranges: &[SymbolRange], unit: Unit) -> Result<Vec<SymbolRange>> {
    let mut gaps = Vec::new();
    gaps.try_reserve_exact(ranges.len() + 1)?;
    let mut gap_start = Some(0);
    for &(first, last) in ranges {
        gaps.extend(gap_start.filter(|&start| start < first).map(|start| (start, first - 1)));
        gap_start = last.checked_add(1);
    }
    let max = unit.max_symbol();
    gaps.extend(gap_start.filter(|&start| start <= max).map(|start| (start, max)));
    Ok(gaps)
}

/// The symbols that are in both lists. The longer list is only searched, so its length hardly
/// adds to the time.
pub(crate) fn intersection(
    left: &[SymbolRange],
    right: &[SymbolRange],
) -> Result<Vec<SymbolRange>> {
    let (short, mut long) = if left.len() <= right.len() { (left, right) } else { (right, left) };
    let mut common = Vec::new();
    for &(first, last) in short {
        long = &long[long.partition_point(|range| range.1 < first)..];
        for range in long.iter().take_while(|range| range.0 <= last) {
            common.try_push((range.0.max(first), range.1.min(last)))?;
        }
    }
    Ok(common)
}

/// Adds the other cases of the letters in `ranges`, and returns how many pairs of cases it tried.
pub(crate) fn add_other_cases(ranges: &mut Vec<SymbolRange>, unit: Unit) -> Result<usize> {
    let last_letter = if unit == Unit::Utf8 { unit.max_symbol() } else { 0x7F };
    let mut tried = 0;
    for index in 0..ranges.partition_point(|range| range.0 <= last_letter) {
        let (first, last) = ranges[index];
        let pairs = unicode::case_pairs((first, last.min(last_letter)));
        tried += pairs.len();
        for other in pairs.iter().map(|pair| u64::from(pair.1)) {
            if other <= last_letter && !(first..=last).contains(&other) {
                ranges.try_push((other, other))?;
            }
        }
    }
    normalize(ranges);
    Ok(tried)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_ranges(rng: &mut fastrand::Rng) -> (Vec<SymbolRange>, Vec<bool>) {
        let mut members = vec![false; 256];
        let mut ranges = Vec::new();
        for _ in 0..rng.usize(0..12) {
            let first = rng.u8(..);
            let last = first.saturating_add(rng.u8(0..40));
            members[first.into()..=last.into()].fill(true);
            ranges.push((first.into(), last.into()));
        }
        normalize(&mut ranges);
        (ranges, members)
    }

    fn assert_holds(ranges: &[SymbolRange], expected: impl Fn(usize) -> bool) {
        assert!(ranges.windows(2).all(|pair| pair[0].1 + 1 < pair[1].0), "{ranges:?}");
        assert!(ranges.iter().all(|range| range.0 <= range.1 && range.1 < 256), "{ranges:?}");
        for symbol in 0..256 {
            assert_eq!(contains(ranges, symbol as u64), expected(symbol), "{symbol} in {ranges:?}");
        }
    }

    #[test]
    fn agrees_with_a_table_of_members() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let (mut left, in_left) = random_ranges(&mut rng);
            let (right, in_right) = random_ranges(&mut rng);
            assert_holds(&left, |symbol| in_left[symbol]);
            assert_holds(&complement(&left, Unit::U8).unwrap(), |symbol| !in_left[symbol]);
            let common = intersection(&left, &right).unwrap();
            assert_holds(&common, |symbol| in_left[symbol] && in_right[symbol]);
            add_other_cases(&mut left, Unit::U8).unwrap();
            assert_holds(&left, |symbol| {
                in_left[symbol] || (symbol as u8).is_ascii_alphabetic() && in_left[symbol ^ 0x20]
            });
        }
    }

    #[test]
    fn reaches_the_largest_symbol() {
        let mut ranges = vec![(u64::MAX, u64::MAX), (5, u64::MAX), (0, 0)];
        normalize(&mut ranges);
        assert_eq!(ranges, [(0, 0), (5, u64::MAX)]);
        assert_eq!(complement(&ranges, Unit::U64).unwrap(), [(1, 4)]);
        assert_eq!(complement(&[], Unit::U64).unwrap(), [(0, u64::MAX)]);
    }

    #[test]
    fn other_cases_are_unicode_in_utf8_alone() {
        for (unit, count) in [(Unit::U32, 2), (Unit::Utf8, 3)] {
            let mut ranges = vec![(0x6B, 0x6B)];
            add_other_cases(&mut ranges, unit).unwrap();
            assert_eq!(ranges, [(0x4B, 0x4B), (0x6B, 0x6B), (0x212A, 0x212A)][..count]);
        }
    }
}
