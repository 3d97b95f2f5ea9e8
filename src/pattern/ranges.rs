//! Set algebra on lists of inclusive ranges. Unless a function says otherwise, a list is sorted
//! and its ranges neither overlap nor touch.

use std::ops::Deref;
use std::sync::Arc;

use super::fallible::Grow;
use super::{Result, Unit, unicode};

/// The first and the last symbol of a range.
pub(crate) type Span = (u64, u64);

/// A list of ranges, which is not copied if it is a built-in table or a caller's set.
#[derive(Clone, Debug)]
pub(crate) enum Spans {
    Static(&'static [Span]),
    Owned(Vec<Span>),
    Shared(Arc<Vec<Span>>),
}

impl Deref for Spans {
    type Target = [Span];

    #[inline]
    fn deref(&self) -> &[Span] {
        match self {
            Self::Static(spans) => spans,
            Self::Owned(spans) => spans,
            Self::Shared(spans) => spans,
        }
    }
}

#[inline]
pub(crate) fn contains(spans: &[Span], symbol: u64) -> bool {
    let next = spans.partition_point(|span| span.1 < symbol);
    spans.get(next).is_some_and(|span| span.0 <= symbol)
}

/// Sorts and merges any list.
pub(crate) fn normalize(spans: &mut Vec<Span>) {
    spans.sort_unstable();
    spans.dedup_by(|next, kept| {
        let joins = next.0 <= kept.1.saturating_add(1);
        if joins {
            kept.1 = kept.1.max(next.1);
        }
        joins
    });
}

/// The symbols of `unit` that are not in `spans`.
pub(crate) fn complement(spans: &[Span], unit: Unit) -> Result<Vec<Span>> {
    let mut gaps = Vec::new();
    gaps.try_reserve_exact(spans.len() + 1)?;
    let mut gap_start = Some(0);
    for &(first, last) in spans {
        gaps.extend(gap_start.filter(|&start| start < first).map(|start| (start, first - 1)));
        gap_start = last.checked_add(1);
    }
    let max = unit.max_symbol();
    gaps.extend(gap_start.filter(|&start| start <= max).map(|start| (start, max)));
    Ok(gaps)
}

/// Takes time for the shorter list and the result, but hardly any for the longer list.
pub(crate) fn intersection(left: &[Span], right: &[Span]) -> Result<Vec<Span>> {
    let (short, mut long) = if left.len() <= right.len() { (left, right) } else { (right, left) };
    let mut common = Vec::new();
    for &(first, last) in short {
        long = &long[long.partition_point(|span| span.1 < first)..];
        for span in long.iter().take_while(|span| span.0 <= last) {
            common.try_push((span.0.max(first), span.1.min(last)))?;
        }
    }
    Ok(common)
}

/// Adds the other cases of the letters in `spans`, and returns how many pairs of cases it tried.
pub(crate) fn add_other_cases(spans: &mut Vec<Span>, unit: Unit) -> Result<usize> {
    let last_letter = if unit == Unit::Utf8 { unit.max_symbol() } else { 0x7F };
    let mut tried = 0;
    for index in 0..spans.partition_point(|span| span.0 <= last_letter) {
        let (first, last) = spans[index];
        let pairs = unicode::case_pairs((first, last.min(last_letter)));
        tried += pairs.len();
        for other in pairs.iter().map(|pair| u64::from(pair.1)) {
            if other <= last_letter && !(first..=last).contains(&other) {
                spans.try_push((other, other))?;
            }
        }
    }
    normalize(spans);
    Ok(tried)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_spans(rng: &mut fastrand::Rng) -> (Vec<Span>, Vec<bool>) {
        let mut members = vec![false; 256];
        let mut spans = Vec::new();
        for _ in 0..rng.usize(0..12) {
            let first = rng.u8(..);
            let last = first.saturating_add(rng.u8(0..40));
            members[first.into()..=last.into()].fill(true);
            spans.push((first.into(), last.into()));
        }
        normalize(&mut spans);
        (spans, members)
    }

    fn assert_holds(spans: &[Span], expected: impl Fn(usize) -> bool) {
        assert!(spans.windows(2).all(|pair| pair[0].1 + 1 < pair[1].0), "{spans:?}");
        assert!(spans.iter().all(|span| span.0 <= span.1 && span.1 < 256), "{spans:?}");
        for symbol in 0..256 {
            assert_eq!(contains(spans, symbol as u64), expected(symbol), "{symbol} in {spans:?}");
        }
    }

    #[test]
    fn agrees_with_a_table_of_members() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let (mut left, in_left) = random_spans(&mut rng);
            let (right, in_right) = random_spans(&mut rng);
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
        let mut spans = vec![(u64::MAX, u64::MAX), (5, u64::MAX), (0, 0)];
        normalize(&mut spans);
        assert_eq!(spans, [(0, 0), (5, u64::MAX)]);
        assert_eq!(complement(&spans, Unit::U64).unwrap(), [(1, 4)]);
        assert_eq!(complement(&[], Unit::U64).unwrap(), [(0, u64::MAX)]);
    }

    #[test]
    fn other_cases_are_unicode_in_utf8_alone() {
        for (unit, count) in [(Unit::U32, 2), (Unit::Utf8, 3)] {
            let mut spans = vec![(0x6B, 0x6B)];
            add_other_cases(&mut spans, unit).unwrap();
            assert_eq!(spans, [(0x4B, 0x4B), (0x6B, 0x6B), (0x212A, 0x212A)][..count]);
        }
    }
}
