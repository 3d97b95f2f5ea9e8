//! The unit of the SIMD engine's work. A *probe* is one question about the text at a position, and a
//! *test* is a probe with the answers that a match needs at up to 64 offsets from its start.

use crate::pattern::Result;
use crate::pattern::fallible::Grow;
use crate::vector::low_bits;

/// A question about the text at a position. Outside the text the answer is no.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Probe {
    /// Is the symbol equal to the one this many positions on?
    Gap(u32),
    /// Does the plan's relation with this index hold between it and a later symbol?
    Related(u32),
    /// Is it this constant?
    Equals(u64),
    /// Is it in this class of the problem?
    In(u32),
    /// Is it anything but a line end?
    InLine,
    /// Is it a word symbol?
    WordSymbol,
    /// Is either it or the next a word symbol, but not both? This one can hold just before the text.
    WordBoundary,
}

/// What a test decides. The kinds are so ordered that those which another engine leaves to the
/// verifier always stand side by side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Inequality,
    Assertion,
    Class,
    Equality,
}

/// A *run* is a stretch of the pattern that needs one answer throughout. From this length on it is
/// followed through the text. `apply_run` needs it to be longer than a word.
pub(super) const MIN_RUN: usize = 128;

/// No run of assertions or links begins before this position. A run is never a leading test, so the first
/// of those keep a test of their own that can be one.
const FIRST_RUN: i32 = 32;

/// A stretch of this many bits or more in a mask is tested by doubling. That takes a shift and a
/// half for each doubling, so on a shorter stretch it saves nothing.
pub(super) const MIN_DOUBLING: u32 = 6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Test {
    pub(super) probe: Probe,
    /// The distance from a start to the position that bit 0 of the masks stands for. It is -1 for
    /// an assertion that looks at the symbol before the match.
    pub(super) offset: i32,
    /// The positions at which the answer must be yes, and those at which it must be no.
    pub(super) yes: u64,
    pub(super) no: u64,
    /// The length of a run, or 0 if the test is none. In a run, one of the two masks is full.
    pub(super) run: u32,
    /// For a run, its number among the plan's runs, which is the index of its memo in a search.
    pub(super) memo: u32,
    /// The shifts that it takes to apply the masks to a tile.
    pub(super) shifts: u8,
    pub(super) kind: Kind,
}

impl Test {
    /// Bit `j` of the masks, of which one is not empty, stands for position `base + j`.
    pub(super) fn new(kind: Kind, probe: Probe, base: i32, yes: u64, no: u64) -> Self {
        debug_assert!(yes | no != 0 && yes & no == 0);
        let skipped = (yes | no).trailing_zeros();
        let (offset, yes, no) = (base + skipped as i32, yes >> skipped, no >> skipped);
        Self {
            probe,
            offset,
            yes,
            no,
            run: 0,
            memo: 0,
            shifts: (shifts(yes) + shifts(no)) as u8,
            kind,
        }
    }

    pub(super) fn run(kind: Kind, probe: Probe, offset: usize, length: usize) -> Self {
        debug_assert!(length >= MIN_RUN);
        Self { run: length as u32, ..Self::new(kind, probe, offset as i32, u64::MAX, 0) }
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn is_run(&self) -> bool {
        self.run > 0
    }

    /// How many positions the masks reach over.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn extent(&self) -> usize {
        64 - (self.yes | self.no).leading_zeros() as usize
    }
}

/// Adds tests that ask a probe for one answer at rising `positions`, and that no other engine proves.
/// Positions within 64 of each other share a test, and a long row of them is a run.
pub(super) fn ask_at(
    positions: &[i32],
    probe: Probe,
    answer: bool,
    tests: &mut Vec<Test>,
) -> Result<()> {
    let mut rest = positions;
    while let Some(&base) = rest.first() {
        let in_a_row = rest.iter().zip(base..).take_while(|(position, next)| *position == next);
        let run = if base < FIRST_RUN { 0 } else { in_a_row.count() };
        let taken = if run >= MIN_RUN {
            run
        } else {
            rest.iter().take_while(|position| *position - base < 64).count()
        };
        let mask =
            rest[..taken].iter().take(64).fold(0, |mask, position| mask | 1 << (position - base));
        let (yes, no) = if answer { (mask, 0) } else { (0, mask) };
        let run = if run >= MIN_RUN { run as u32 } else { 0 };
        tests.try_push(Test { run, ..Test::new(Kind::Assertion, probe, base, yes, no) })?;
        rest = &rest[taken..];
    }
    Ok(())
}

/// Takes the lowest bit off a mask, or its whole stretch of ones if that is worth doubling.
/// Returns the position and the length of what it took.
#[cfg_attr(optimised, inline(always))]
pub(super) fn take_stretch(mask: &mut u64) -> (u32, u32) {
    let position = mask.trailing_zeros();
    let length = (*mask >> position).trailing_ones();
    let length = if length < MIN_DOUBLING { 1 } else { length };
    *mask &= !low_bits((position + length) as usize);
    (position, length)
}

/// The bits of a mask that are in stretches worth doubling.
#[cfg_attr(optimised, inline(always))]
pub(super) fn long_stretches(mask: u64) -> u64 {
    let firsts = (1..MIN_DOUBLING).fold(mask, |firsts, shift| firsts & mask >> shift);
    if firsts == 0 { 0 } else { (0..MIN_DOUBLING).fold(0, |all, shift| all | firsts << shift) }
}

/// The shifts it takes to test a mask's bits.
pub(super) fn shifts(mut mask: u64) -> u32 {
    let mut count = 0;
    while mask != 0 {
        let (_, length) = take_stretch(&mut mask);
        count += 1 + length.next_power_of_two().ilog2() * 3 / 2;
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_long_stretch_of_ones_is_taken_whole() {
        let mut mask = 0b0111_1110_0110 | u64::MAX << 20;
        assert_eq!(long_stretches(mask), mask & !0b110);
        let taken = std::iter::from_fn(|| (mask != 0).then(|| take_stretch(&mut mask)));
        assert_eq!(taken.collect::<Vec<_>>(), [(1, 1), (2, 1), (5, 6), (20, 44)]);
    }

    #[test]
    fn a_test_begins_at_its_first_bit() {
        let test = Test::new(Kind::Equality, Probe::Gap(1), -1, 0b1000, 0b10_0000);
        assert_eq!((test.offset, test.yes, test.no, test.extent()), (2, 1, 0b100, 3));
    }
}
