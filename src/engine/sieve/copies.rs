//! Rules out the starts whose first copy does not begin as its original does.
//!
//! From a start, the sieve's streams tell where each run on the way may end. While each has one such end,
//! the original's place is known. One vector comparison with its first symbol then tests all ends of the
//! last run at once. A start for which any of this is unclear is kept. There is no branch on the text, so
//! a start costs a fraction of an attempt.

use super::markers::{Bits, Scratch, WORDS};
use super::plan::{CopyCheck, MAX_RUNS, Run};
use crate::engine::lanes::{Equals, Lanes};
use crate::text::{Symbols, Width};
use crate::vector::{Vector, low_bits, ones};

/// How many of the first symbols are compared. In DNA, three leave one end in 64.
const COMPARED: usize = 3;

/// The 64 bits from `position` on.
#[inline(always)]
fn window(bits: &Bits, position: usize) -> u64 {
    let (word, shift) = (position / 64 % WORDS, position % 64);
    bits.0[word] >> shift | (bits.0[word + 1] << 1) << (63 - shift)
}

struct Prepared<'a> {
    before: usize,
    class: &'a Bits,
    ends: &'a Bits,
    /// The lengths that its count allows, and whether it allows any beyond those 64.
    lengths: u64,
    is_long: bool,
}

impl Prepared<'_> {
    /// The lengths that the run may have from `position` on, and whether it may also have a greater one.
    #[inline(always)]
    fn lengths_at(&self, position: usize) -> (u64, bool) {
        let members = window(self.class, position);
        let reached = members ^ members.wrapping_add(1);
        (window(self.ends, position) & reached & self.lengths, self.is_long & (members == u64::MAX))
    }
}

/// `text` begins with the tile, and the streams know `known` of its symbols.
#[inline(always)]
pub(super) fn check<V: Vector, const W: usize>(
    copy: &CopyCheck,
    lanes: Lanes<'_, V, W>,
    known: usize,
    scratch: &Scratch,
    live: &mut [u64],
) {
    // The last position from which a window, and the comparisons after it, lie within what is known.
    let Some(last) = known.checked_sub(64 + copy.gap + COMPARED) else { return };
    let prepare = |number: usize| {
        let Run { before, class, least, most } = copy.runs[number.min(copy.runs.len() - 1)];
        let lengths = low_bits(most.saturating_add(1)) & !low_bits(least);
        Prepared {
            before,
            class: scratch.stream(class),
            ends: &scratch.saved[number],
            lengths,
            is_long: most >= 64,
        }
    };
    let runs: [Prepared<'_>; MAX_RUNS] = std::array::from_fn(prepare);
    let (final_run, earlier) = runs[..copy.runs.len()].split_last().expect("there is a run");
    let symbols = Symbols::new(lanes.text, Width::of(W));
    let ends_with_run = copy.close.runs == copy.runs.len();
    for (word, live) in live.iter_mut().enumerate() {
        let mut rejected = 0;
        for bit in ones(*live) {
            let mut position = 64 * word + bit;
            let (mut open, mut close, mut is_unclear) = (position, position, false);
            for (number, run) in (1..).zip(earlier) {
                position += run.before;
                let (lengths, is_long) = run.lengths_at(position);
                is_unclear |= is_long | (lengths & lengths.wrapping_sub(1) != 0);
                position += lengths.trailing_zeros() as usize;
                open = if number == copy.open.runs { position } else { open };
                close = if number == copy.close.runs { position } else { close };
            }
            position += final_run.before;
            is_unclear |= position > last;
            let (position, open) = (position.min(last), (open + copy.open.offset).min(last));
            let (mut lengths, is_long) = final_run.lengths_at(position);
            // If the original ends with the last run or after it, this is its length for a run of none.
            let length = (if ends_with_run { position } else { close } + copy.close.offset)
                .saturating_sub(open);
            for index in 0..if W <= 2 { COMPARED } else { 2 } {
                let same = lanes.compare(
                    Equals(symbols.get(open + index)),
                    position + copy.gap + index,
                    64,
                );
                let missing = (index + 1).saturating_sub(length);
                let too_short = if ends_with_run {
                    (1 << missing) - 1
                } else {
                    u64::from(missing > 0).wrapping_neg()
                };
                lengths &= same | too_short;
            }
            rejected |= u64::from((lengths == 0) & !is_long & !is_unclear) << bit;
        }
        *live &= !rejected;
    }
}
