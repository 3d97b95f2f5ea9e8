//! A test: one question about symbols, and the answers that a match needs at each offset.

use crate::vector::low_bits;

/// A question about the text at a position. Outside the text the answer is no.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Probe {
    /// Is the symbol equal to the one this many positions on?
    Gap(u32),
    /// Is it this constant?
    Equals(u64),
    /// Is it in this class of the problem?
    In(u32),
    /// Is it anything but a line end?
    InLine,
    /// Is it a word symbol?
    Word,
    /// Is either it or the next a word symbol, but not both? This one can hold just before the text.
    WordEdge,
}

/// What a test decides. In this order, what another engine leaves open is one range of kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Inequality,
    Assertion,
    Class,
    Equality,
}

/// A run of this many positions or more is followed through the text, not tested bit by bit.
pub(super) const MIN_RUN: usize = 128;

/// A stretch of this many bits or more is tested by doubling.
pub(super) const MIN_DOUBLING: u32 = 6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Test {
    pub(super) probe: Probe,
    /// From a start to the position that bit 0 stands for. -1 for an assertion before the pattern.
    pub(super) offset: i32,
    /// The positions at which the answer must be yes, and no.
    pub(super) yes: u64,
    pub(super) no: u64,
    /// If not zero: the masks, of which one is full, stretch over this many positions.
    pub(super) run: u32,
    /// Which memo a run has.
    pub(super) memo: u32,
    /// The shifts it takes to apply the masks to a stream of answers.
    pub(super) shifts: u8,
    pub(super) kind: Kind,
}

impl Test {
    /// Bit `j` of the masks, of which one is not empty, stands for position `base + j`.
    pub(super) fn new(kind: Kind, probe: Probe, base: i32, yes: u64, no: u64) -> Self {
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
        Self { run: length as u32, ..Self::new(kind, probe, offset as i32, u64::MAX, 0) }
    }

    /// How many positions the masks reach over.
    #[inline(always)]
    pub(super) fn span(&self) -> usize {
        64 - (self.yes | self.no).leading_zeros() as usize
    }
}

/// Takes the lowest bit off a mask, or its whole stretch of ones if that is worth doubling.
/// Returns the position and the length of what it took.
#[inline(always)]
pub(super) fn take_stretch(mask: &mut u64) -> (u32, u32) {
    let position = mask.trailing_zeros();
    let length = (*mask >> position).trailing_ones();
    let length = if length < MIN_DOUBLING { 1 } else { length };
    *mask &= !low_bits((position + length) as usize);
    (position, length)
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
