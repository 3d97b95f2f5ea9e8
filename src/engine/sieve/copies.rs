//! Rules out the starts whose first copy does not begin as its original does.
//!
//! From a start, the sieve's streams tell where each run on the way may end. While each has one such end,
//! the original's place is known. One vector comparison with its first symbol then tests all ends of the
//! last run at once. A start for which any of this is unclear is kept.
//!
//! Each step is a short loop over all starts of a tile, with no branch on the text. So a start costs a
//! fraction of what an attempt does.

use super::markers::{Bits, Scratch, WORDS};
use super::plan::{CopyCheck, MAX_RUNS, Run};
use crate::engine::lanes::{Equals, Lanes};
use crate::pattern::Result;
use crate::pattern::fallible::filled;
use crate::text::{Symbols, Width};
use crate::vector::{Vector, low_bits, write_ones};

/// How many of the first symbols are compared. In DNA, four leave one end in 256.
const COMPARED: usize = 4;
/// One load of eight bytes has at least this many bits from any position on.
const WINDOW: usize = 56;
/// Where the last run is seldom this long, only so many of its ends are compared.
const NEAR: usize = 32;
const POSITIONS: usize = 64 * WORDS;
/// It is set in a position that could not be followed.
const UNCLEAR: u16 = 1 << 15;

/// An entry for each start of a tile, and room to write past the last.
type Column<T> = [T; POSITIONS + 64];

/// They take 80 KiB, which is too much to pass through a small stack.
pub(super) struct Columns {
    /// The starts, and then where each run but the last ends for each of them.
    places: [Box<Column<u16>>; MAX_RUNS],
    /// The starts that are still in question, by index, with the lengths that their last run may have.
    open: Box<Column<u16>>,
    lengths: Box<Column<u64>>,
}

impl Columns {
    pub(super) fn new() -> Result<Self> {
        fn column<T: Clone + Default>() -> Result<Box<Column<T>>> {
            let entries = filled(T::default(), POSITIONS + 64)?;
            Ok(entries.try_into().ok().expect("it has a column's length"))
        }
        let places = [column()?, column()?, column()?, column()?];
        Ok(Self { places, open: column()?, lengths: column()? })
    }
}

/// At least `WINDOW` bits from `position` on.
#[inline(always)]
fn window(bits: &Bits, position: usize) -> u64 {
    let position = position % POSITIONS;
    if cfg!(target_endian = "big") {
        let (word, shift) = (position / 64, position % 64);
        return ((u128::from(bits.0[word + 1]) << 64 | u128::from(bits.0[word])) >> shift) as u64;
    }
    let bytes: &[u8] = bytemuck::cast_slice(&bits.0);
    bytemuck::pod_read_unaligned::<u64>(&bytes[position / 8..][..8]) >> (position % 8)
}

#[derive(Clone, Copy)]
struct Prepared<'a> {
    before: usize,
    class: &'a Bits,
    ends: &'a Bits,
    /// The lengths below `width` that its count allows, and bit `width` if it allows any other.
    short: u64,
    long: u64,
}

impl<'a> Prepared<'a> {
    /// `width` is at most `WINDOW`.
    fn new(copy: &CopyCheck, number: usize, scratch: &'a Scratch, width: usize) -> Self {
        let Run { before, class, least, most } = copy.runs[number];
        let short = low_bits(most.saturating_add(1).min(width)) & !low_bits(least);
        let long = u64::from(most >= width) << width;
        Self { before, class: scratch.stream(class), ends: &scratch.saved[number], short, long }
    }

    /// The lengths that the run may have from `position` on. Bit `width` stands for all greater ones.
    #[inline(always)]
    fn lengths_at(self, position: usize) -> u64 {
        let members = window(self.class, position);
        let reached = members ^ members.wrapping_add(1);
        reached & (window(self.ends, position) & self.short | self.long)
    }
}

/// `lanes` begins with the tile, and the streams know `known` of its symbols.
#[inline(always)]
pub(super) fn check<V: Vector, const W: usize>(
    copy: &CopyCheck,
    lanes: Lanes<'_, V, W>,
    known: usize,
    (scratch, columns): (&Scratch, &mut Columns),
    live: &mut [u64],
) {
    // The last position from which a window, and the comparisons after it, lie within what is known.
    let Some(last) = known.checked_sub(64 + copy.gap + COMPARED) else { return };
    let mut count = 0;
    for (word, live) in live.iter_mut().enumerate() {
        count += write_ones(std::mem::take(live), &mut columns.places[0][count..], |bit| {
            (64 * word + bit) as u16
        });
    }
    let runs = copy.runs.len();
    for number in 0..runs - 1 {
        let (run, [from, to]) =
            (Prepared::new(copy, number, scratch, WINDOW), &mut columns.places[number..number + 2])
        else {
            unreachable!("the range has two columns")
        };
        lanes.vector.enter(
            #[inline(always)]
            move || {
                for (&from, to) in from[..count].iter().zip(to.iter_mut()) {
                    let position = usize::from(from) + run.before;
                    let lengths = run.lengths_at(position);
                    let is_unclear = lengths & (lengths.wrapping_sub(1) | 1 << WINDOW) != 0;
                    *to = (position + lengths.trailing_zeros() as usize) as u16
                        | if is_unclear { UNCLEAR } else { 0 };
                }
            },
        );
    }
    let width = if copy.is_near { NEAR } else { WINDOW };
    let (run, Columns { places, open, lengths }) =
        (Prepared::new(copy, runs - 1, scratch, width), columns);
    let (open, lengths) = (&mut **open, &mut **lengths);
    let (symbols, gap) = (Symbols::new(lanes.text, Width::of(W)), copy.gap);
    let (origins, origin_offset) = (&places[copy.open.runs][..count], copy.open.offset);
    let (before_run, ends_with_run) = (&places[runs - 1][..count], copy.close.runs == runs);
    // A place that is unclear is far past `last`, so all its ends are kept.
    let same = inlined(
        #[inline(always)]
        |place: u16, origin: u16, index: usize| {
            let position = usize::from(place) + run.before;
            let original = symbols.get((usize::from(origin) + origin_offset).min(last) + index);
            let there = &lanes.text[(position.min(last) + gap + index) * W..][..64 * W];
            let equal = match copy.is_near {
                true => lanes.compare_first::<NEAR, _>(Equals(original), there, there),
                false => lanes.compare_whole_word(Equals(original), there, there),
            };
            equal | 1 << width
        },
    );
    let mut left = lanes.vector.enter(
        #[inline(always)]
        || {
            let (mut left, may_be_empty) = (0, if copy.lengths.least == 0 { u64::MAX } else { 0 });
            for (index, (&place, &origin)) in before_run.iter().zip(origins).enumerate() {
                let position = usize::from(place) + run.before;
                let beyond = u64::from(position > last) << width;
                let ends =
                    run.lengths_at(position) & (same(place, origin, 0) | may_be_empty) | beyond;
                (open[left % POSITIONS], lengths[left % POSITIONS]) = (index as u16, ends);
                left += usize::from(ends != 0);
            }
            left
        },
    );
    for symbol in
        copy.lengths.least.min(1)..copy.lengths.greatest.map_or(COMPARED, |most| most.min(COMPARED))
    {
        for entry in 0..std::mem::take(&mut left) {
            let index = usize::from(open[entry]);
            let (place, origin) = (before_run[index], origins[index]);
            let close = if ends_with_run {
                usize::from(place) + run.before
            } else {
                places[copy.close.runs][index].into()
            };
            // If the original ends with the last run or after it, this is its length for a run of none.
            let length =
                (close + copy.close.offset).saturating_sub(usize::from(origin) + origin_offset);
            let missing = (symbol + 1).saturating_sub(length);
            let too_short = if ends_with_run {
                (1 << missing) - 1
            } else {
                u64::from(missing > 0).wrapping_neg()
            };
            (open[left], lengths[left]) =
                (index as u16, lengths[entry] & (same(place, origin, symbol) | too_short));
            left += usize::from(lengths[left] != 0);
        }
    }
    for start in open[..left].iter().map(|&index| usize::from(places[0][usize::from(index)])) {
        live[start / 64] |= 1 << (start % 64);
    }
}

/// An attribute may stand on a closure only where that is an argument.
#[inline(always)]
fn inlined<F>(closure: F) -> F {
    closure
}
