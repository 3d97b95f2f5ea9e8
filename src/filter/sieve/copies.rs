//! Rules out the starts whose first copy does not begin as its original does.
//!
//! From a start, the sieve's streams tell where each run on the way may end. While each has one such end,
//! the original's place is known. One vector comparison with its first symbol then tests all ends of the
//! last run at once. A start for which any of this is unclear is kept.
//!
//! Each step is a short loop over all starts of a tile, with no branch on the text. So a start costs a
//! fraction of what an attempt does.

use super::markers::{Bits, Markers, WORDS};
use super::plan::{CopyCheck, MAX_RUNS, Run};
use crate::engine::lanes::{Equals, Lanes};
use crate::pattern::Result;
use crate::pattern::fallible::filled;
use crate::text::{Symbols, Width};
use crate::vector::{Vector, low_bits, write_ones};

/// How many symbols are compared. In DNA, four leave one end in 256.
const COMPARED: usize = 4;
const FAR_APART: usize = 5;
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
#[cfg_attr(optimised, inline(always))]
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
    fn new(copy: &CopyCheck, number: usize, scratch: &'a Markers, width: usize) -> Self {
        let Run { before, class, least, most } = copy.runs[number];
        let short = low_bits(most.saturating_add(1).min(width)) & !low_bits(least);
        let long = u64::from(most >= width) << width;
        Self { before, class: scratch.stream(class), ends: &scratch.saved[number], short, long }
    }

    /// The lengths that the run may have from `position` on. Bit `width` stands for all greater ones.
    #[cfg_attr(optimised, inline(always))]
    fn lengths_at(self, position: usize) -> u64 {
        let members = window(self.class, position);
        let reached = members ^ members.wrapping_add(1);
        reached & (window(self.ends, position) & self.short | self.long)
    }
}

/// Compares one symbol of an original with that of each place where its copy may stand.
#[derive(Clone, Copy)]
struct Comparer<'a, V, const W: usize> {
    vector: V,
    /// The text, shifted so that both are indexed by a place. A place past the last counts as the last.
    originals: &'a [[u8; W]],
    copies: &'a [u8],
}

impl<'a, V: Vector, const W: usize> Comparer<'a, V, W> {
    /// For the symbol with this index in the original, and places up to `last`.
    #[cfg_attr(optimised, inline(always))]
    fn new(copy: &CopyCheck, lanes: Lanes<'a, V, W>, index: usize, last: usize) -> Self {
        let originals = &lanes.text.as_chunks().0[index..][..=last];
        let copies = &lanes.text[(copy.gap + index) * W..][..(last + 64) * W];
        Self { vector: lanes.vector, originals, copies }
    }

    /// The lengths of the last run, of at least the first `COUNT`, after which the symbol is the same.
    #[cfg_attr(optimised, inline(always))]
    fn same<const COUNT: usize>(self, origin: usize, position: usize) -> u64 {
        let last = self.originals.len() - 1;
        let original = Symbols::new(&self.originals[origin.min(last)], Width::of(W)).get(0);
        let there = &self.copies[..(last + 64) * W][position.min(last) * W..][..64 * W];
        let lanes = Lanes::<V, W> { vector: self.vector, text: there };
        lanes.compare_first::<COUNT, _>(Equals(original), there, there)
    }
}

/// `lanes` begins with the tile, and the streams know `known` of its symbols. Returns how many starts it checked.
#[cfg_attr(optimised, inline(always))]
pub(super) fn check<V: Vector, const W: usize>(
    copy: &CopyCheck,
    lanes: Lanes<'_, V, W>,
    known: usize,
    (scratch, columns): (&Markers, &mut Columns),
    live: &mut [u64],
) -> usize {
    // The last position from which a window, and the comparisons after it, lie within what is known.
    let Some(last) = known.checked_sub(64 + copy.gap + COMPARED * FAR_APART) else { return 0 };
    let (mut count, starts) = (0, &mut *columns.places[0]);
    for (word, live) in live.iter_mut().enumerate() {
        count +=
            write_ones(std::mem::take(live), &mut starts[count..], |bit| (64 * word + bit) as u16);
    }
    let runs = copy.runs.len();
    for number in 0..runs - 1 {
        let [from, to] = &mut columns.places[number..number + 2] else {
            unreachable!("the range has two columns")
        };
        follow(
            lanes.vector,
            Prepared::new(copy, number, scratch, WINDOW),
            &from[..count],
            &mut to[..],
        );
    }
    let width = if copy.is_near { NEAR } else { WINDOW };
    let run = Prepared::new(copy, runs - 1, scratch, width);
    let first = Comparer::new(copy, lanes, 0, last);
    let mut left = match copy.is_near {
        true => compare_first::<V, W, NEAR>(copy, run, first, count, columns),
        false => compare_first::<V, W, WINDOW>(copy, run, first, count, columns),
    };
    // Lines often begin alike, so the symbols of a long original are taken further apart.
    let is_long = !copy.is_near && copy.close.runs == runs;
    let symbols = (0..COMPARED).map(|round| round * if is_long { FAR_APART } else { 1 });
    let symbols =
        symbols.take_while(|&symbol| copy.lengths.greatest.is_none_or(|most| symbol < most));
    for symbol in symbols.skip(copy.lengths.least.min(1)) {
        let comparer = Comparer::new(copy, lanes, symbol, last);
        left = compare_further(copy, comparer, (symbol, 1 << width), left, columns);
    }
    if is_long {
        let comparers =
            [1, COMPARED - 1].map(|round| Comparer::new(copy, lanes, round * FAR_APART, last));
        left = compare_beyond(copy, run, comparers, left, columns);
    }
    for &index in &columns.open[..left] {
        let start = usize::from(columns.places[0][usize::from(index)]);
        live[start / 64] |= 1 << (start % 64);
    }
    count
}

/// Writes to `to` where a run ends that comes after each place of `from`.
#[cfg_attr(optimised, inline(always))]
fn follow(vector: impl Vector, run: Prepared<'_>, from: &[u16], to: &mut [u16]) {
    vector.enter(
        #[cfg_attr(optimised, inline(always))]
        move || {
            for (&from, to) in from.iter().zip(to) {
                let position = usize::from(from) + run.before;
                let lengths = run.lengths_at(position);
                let is_unclear = lengths & (lengths.wrapping_sub(1) | 1 << WINDOW) != 0;
                *to = (position + lengths.trailing_zeros() as usize) as u16
                    | if is_unclear { UNCLEAR } else { 0 };
            }
        },
    );
}

/// Lists those of `count` starts whose copy may begin with the right symbol, and returns their number.
#[cfg_attr(optimised, inline(always))]
fn compare_first<V: Vector, const W: usize, const WIDTH: usize>(
    copy: &CopyCheck,
    run: Prepared<'_>,
    comparer: Comparer<'_, V, W>,
    count: usize,
    Columns { places, open, lengths }: &mut Columns,
) -> usize {
    let (origins, offset) = (&places[copy.open.runs][..count], copy.open.offset);
    let (before_run, open, lengths) =
        (&places[copy.runs.len() - 1][..count], &mut **open, &mut **lengths);
    let unchecked = if copy.lengths.least == 0 { u64::MAX } else { 1 << WIDTH };
    comparer.vector.enter(
        #[cfg_attr(optimised, inline(always))]
        move || {
            let mut left = 0;
            for (index, (&place, &origin)) in before_run.iter().zip(origins).enumerate() {
                let position = usize::from(place) + run.before;
                // A place that is unclear is far past the last, so all its ends are kept.
                let ends = match position < comparer.originals.len() {
                    true => {
                        run.lengths_at(position)
                            & (comparer.same::<WIDTH>(usize::from(origin) + offset, position)
                                | unchecked)
                    }
                    false => 1 << WIDTH,
                };
                (open[left % POSITIONS], lengths[left % POSITIONS]) = (index as u16, ends);
                left += usize::from(ends != 0);
            }
            left
        },
    )
}

/// Keeps those of the `count` listed starts whose copy may have the right `symbol` at this index too, and
/// returns their number. The bit `long` stands for the ends that are not compared.
#[cfg_attr(optimised, inline(always))]
fn compare_further<V: Vector, const W: usize>(
    copy: &CopyCheck,
    comparer: Comparer<'_, V, W>,
    (symbol, long): (usize, u64),
    count: usize,
    Columns { places, open, lengths }: &mut Columns,
) -> usize {
    let (last_run, open, lengths) = (copy.runs.len() - 1, &mut **open, &mut **lengths);
    let (before, ends_with_run) = (copy.runs[last_run].before, copy.close.runs > last_run);
    let (origins, offset, before_run) =
        (&*places[copy.open.runs], copy.open.offset, &*places[last_run]);
    let closes = &*places[copy.close.runs.min(last_run)];
    let close_offset = copy.close.offset + if ends_with_run { before } else { 0 };
    let mut left = 0;
    for entry in 0..count.min(POSITIONS) {
        let index = usize::from(open[entry]) % POSITIONS;
        let origin = usize::from(origins[index]) + offset;
        // If the original ends with the last run or after it, this is its length for a run of none.
        let length = (usize::from(closes[index]) + close_offset).saturating_sub(origin);
        let missing = (symbol + 1).saturating_sub(length);
        let too_short =
            if ends_with_run { (1 << missing) - 1 } else { u64::from(missing > 0).wrapping_neg() };
        let same = comparer.same::<WINDOW>(origin, usize::from(before_run[index]) + before);
        let ends = lengths[entry] & (same | too_short | long);
        (open[left % POSITIONS], lengths[left % POSITIONS]) = (index as u16, ends);
        left += usize::from(ends != 0);
    }
    left
}

/// Keeps those of the `count` listed starts whose copy may be right after a short last run, or after one that ends in the
/// second window, and returns their number. The original must hold that run, which is longer than the symbols' indices.
#[cfg_attr(optimised, inline(always))]
fn compare_beyond<V: Vector, const W: usize>(
    copy: &CopyCheck,
    run: Prepared<'_>,
    comparers: [Comparer<'_, V, W>; 2],
    count: usize,
    Columns { places, open, lengths }: &mut Columns,
) -> usize {
    let (origins, before_run) = (&*places[copy.open.runs], &*places[copy.runs.len() - 1]);
    let (further, mut left) = (Prepared { short: low_bits(WINDOW), long: 1 << WINDOW, ..run }, 0);
    for entry in 0..count.min(POSITIONS) {
        let index = usize::from(open[entry]) % POSITIONS;
        let origin = usize::from(origins[index]) + copy.open.offset;
        let position = usize::from(before_run[index]) + run.before + WINDOW;
        let mut same = u64::MAX;
        for comparer in comparers {
            same &= comparer.same::<WINDOW>(origin, position);
        }
        let is_known = position < comparers[0].originals.len();
        let is_open = !is_known | (further.lengths_at(position) & (same | 1 << WINDOW) != 0);
        open[left % POSITIONS] = index as u16;
        left += usize::from(is_open | (lengths[entry] != 1 << WINDOW));
    }
    left
}
