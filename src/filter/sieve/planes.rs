//! Compares the first copy with its original for all starts at once, one distance after another.
//!
//! A *plane* is a stream with one bit of each symbol. Two symbols differ if they do in some plane, so a shift and an
//! XOR for each plane test one distance for hundreds of starts. The streams of the runs are shifted along, and tell
//! for which starts the copy may stand there. This pays where the starts are many and the distances few, as among words.
//!
//! Each 64-bit lane serves 32 starts. Its upper half holds what the shifts bring down.

use std::ops::Range;

use super::markers::{Bits, Markers, WORDS};
use super::plan::{CopyCheck, Run};
use crate::engine::lanes::{Comparison, Lanes};
use crate::vector::{Prefetch, Vector, low_bits, ones_in};

/// The lowest four bits tell all bases apart, and most letters.
const PLANES: usize = 4;
/// The most symbols of the original that are compared.
const MAX_SYMBOLS: usize = 8;
/// About the cycles of one step on one register, and the steps that setting out is worth.
const STEP_CYCLES: usize = 4;
const SETUP_STEPS: usize = 2;
/// With fewer starts than this in the average word, it is not tried.
const MIN_STARTS: usize = 2;
/// After a tile on which it did not pay, so many go without it.
const REST: u32 = 32;

#[derive(Default)]
pub(super) struct Planes {
    planes: [Bits; PLANES],
    /// How many of the greatest lengths are left to the check of single starts, since few starts reach them.
    spared_steps: usize,
    tiles_to_skip: u32,
}

/// Whether a symbol has this bit.
#[derive(Clone, Copy)]
struct HasBit(u64);

impl<V: Vector> Comparison<V> for HasBit {
    #[cfg_attr(optimised, inline(always))]
    fn lanes<const W: usize>(self, vector: V, here: V::Register, _: V::Register) -> u64 {
        let bit = vector.splat::<W>(self.0);
        vector.equal::<W>(vector.and(here, bit), bit)
    }
}

impl Planes {
    /// Removes starts from `live` if that costs less than the `cycles` that each would take otherwise. Returns about
    /// the cycles that it took. `lanes` begins with the tile, and the streams know `known` of its symbols.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn thin<V: Vector, const W: usize>(
        &mut self,
        (copy, markers): (&CopyCheck, &Markers),
        (lanes, known): (Lanes<'_, V, W>, usize),
        live: &mut [u64],
        cycles: usize,
    ) -> usize {
        if V::BYTES < 16 || !suits(copy) {
            return 0;
        }
        let reach = (copy.runs[0].before + copy.gap).max(copy.open.offset) + 32;
        let words = live.len().min((known / 64 * 64).saturating_sub(reach) / 64);
        let live = &mut live[..words];
        let before = ones_in(live) as usize;
        if before <= MIN_STARTS * words {
            return 0;
        }
        if self.tiles_to_skip > 0 {
            self.tiles_to_skip -= 1;
            return 0;
        }
        let mut prefetch = Prefetch::NONE;
        for (bit, plane) in self.planes.iter_mut().enumerate() {
            lanes.compare_whole_words(
                HasBit(1 << bit),
                0,
                &mut plane.0[..known / 64],
                &mut prefetch,
            );
        }
        let (steps, unfinished) = match copy.runs.len() {
            1 => self.sweep::<V, 1>(lanes.vector, (copy, markers), live),
            _ => self.sweep::<V, 2>(lanes.vector, (copy, markers), live),
        };
        // One more step finishes about a third of the starts that are still in their runs.
        let step_cycles = STEP_CYCLES * 2 * words * 8 / V::BYTES;
        let has_steps_enough = unfinished * cycles / 3 < step_cycles;
        self.spared_steps = match has_steps_enough {
            true => self.spared_steps + usize::from(steps > 1),
            false => self.spared_steps.saturating_sub(1),
        };
        let reading = PLANES * words * Lanes::<V, W>::COMPARISON_CYCLES as usize;
        let work = reading + (SETUP_STEPS + steps) * step_cycles;
        if !has_steps_enough && work > (before - ones_in(live) as usize) * cycles {
            self.tiles_to_skip = REST;
        }
        work
    }

    /// Returns the number of steps, and that of the starts which are kept because their runs go on.
    #[inline(never)]
    fn sweep<V: Vector, const RUNS: usize>(
        &self,
        vector: V,
        (copy, markers): (&CopyCheck, &Markers),
        live: &mut [u64],
    ) -> (usize, usize) {
        let (runs, symbols) = (&copy.runs[..RUNS], copy.lengths.least.min(MAX_SYMBOLS));
        let sum = |of: fn(&Run) -> usize| runs.iter().map(of).fold(0, usize::saturating_add);
        let (here, there) = (runs[0].before, runs[0].before + copy.gap);
        let room = 34 - symbols - (here % 8).max(there % 8);
        let lengths = sum(|run| run.most).saturating_add(1);
        let steps = lengths.min(room).saturating_sub(self.spared_steps).max(1);
        let way = Way::<V, RUNS> {
            vector,
            originals: Windows::new(self.planes.each_ref(), copy.open.offset),
            copies: Windows::new(self.planes.each_ref(), there),
            classes: Windows::new(std::array::from_fn(|run| markers.stream(runs[run].class)), here),
            ends: Windows::new(std::array::from_fn(|run| &markers.saved[run]), here),
            compared: sum(|run| run.least).min(steps)..steps,
            symbols,
        };
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || {
                let (mut starts, mut unfinished) = (Bits::default(), Bits::default());
                starts.0[..live.len()].copy_from_slice(live);
                let (low_half, size) = (vector.splat::<8>(low_bits(32)), V::BYTES / 8);
                for word in
                    (0..live.len().min(WORDS).div_ceil(size)).map(|register| register * size)
                {
                    let all = vector.load_words(&starts.0[word..]);
                    let (mut same, mut inside) = (vector.zero(), vector.zero());
                    for (byte, half) in [
                        (8 * word + 4, vector.shift_down(all, 32)),
                        (8 * word, vector.and(all, low_half)),
                    ] {
                        let more = way.follow(half, byte);
                        same = vector.or(vector.funnel(vector.zero(), same, 32), more.0);
                        inside = vector.or(vector.funnel(vector.zero(), inside, 32), more.1);
                    }
                    inside = vector
                        .and(inside, vector.splat::<8>(u64::from(steps < lengths).wrapping_neg()));
                    vector.store_words(vector.or(same, inside), &mut starts.0[word..]);
                    vector.store_words(inside, &mut unfinished.0[word..]);
                }
                live.copy_from_slice(&starts.0[..live.len()]);
                (steps, ones_in(&unfinished.0) as usize)
            },
        )
    }
}

/// The original must have a symbol and begin at a fixed place, and one or two runs in a row must lead to its copy.
fn suits(copy: &CopyCheck) -> bool {
    let is_one_row = copy.runs.len() <= 2 && copy.runs[1..].iter().all(|run| run.before == 0);
    is_one_row && copy.open.runs == 0 && copy.lengths.least > 0
}

/// Some streams, read at a fixed distance from the starts.
#[derive(Clone, Copy)]
struct Windows<'a, const N: usize> {
    streams: [&'a [u8; 8 * WORDS + 32]; N],
    shift: u32,
}

impl<'a, const N: usize> Windows<'a, N> {
    fn new(streams: [&'a Bits; N], distance: usize) -> Self {
        let bytes =
            |bits: &'a Bits| bytemuck::cast_slice::<_, u8>(&bits.0)[distance / 8..].first_chunk();
        let streams =
            streams.map(|bits| bytes(bits).expect("the way to a copy has a bounded length"));
        Self { streams, shift: (distance % 8) as u32 }
    }

    /// For the starts from the one at this byte of a stream on. Each lane has at least 57 bits.
    #[cfg_attr(optimised, inline(always))]
    fn load<V: Vector>(&self, vector: V, byte: usize) -> [V::Register; N] {
        let mut windows = [vector.zero(); N];
        for (window, stream) in windows.iter_mut().zip(self.streams) {
            *window = vector.shift_down(vector.load(&stream[byte..]), self.shift);
        }
        windows
    }
}

struct Way<'a, V, const RUNS: usize> {
    vector: V,
    originals: Windows<'a, PLANES>,
    copies: Windows<'a, PLANES>,
    /// For each run, the symbols that it may cover, and the places where it may end.
    classes: Windows<'a, RUNS>,
    ends: Windows<'a, RUNS>,
    /// The lengths of all runs together after which the copy is compared, and in how many symbols.
    compared: Range<usize>,
    symbols: usize,
}

impl<V: Vector, const RUNS: usize> Way<'_, V, RUNS> {
    /// Of 32 `starts` in each lane, those whose copy may be right, and those that are still in their runs.
    #[cfg_attr(optimised, inline(always))]
    fn follow(&self, starts: V::Register, byte: usize) -> (V::Register, V::Register) {
        let vector = self.vector;
        let (originals, mut copies) =
            (self.originals.load(vector, byte), self.copies.load(vector, byte));
        let (mut classes, mut ends) =
            (self.classes.load(vector, byte), self.ends.load(vector, byte));
        // For each run, the starts that may be in it after so many steps.
        let (mut inside, mut same) = ([vector.zero(); RUNS], vector.zero());
        inside[0] = starts;
        for step in 0..self.compared.end {
            for run in 1..RUNS {
                inside[run] = vector.or(inside[run], vector.and(inside[run - 1], ends[run - 1]));
            }
            if step >= self.compared.start {
                let may_end = vector.and(inside[RUNS - 1], ends[RUNS - 1]);
                let agree = vector.xor(self.differ(originals, copies), vector.splat::<8>(u64::MAX));
                same = vector.or(same, vector.and(may_end, agree));
            }
            for run in 0..RUNS {
                inside[run] = vector.and(inside[run], classes[run]);
                classes[run] = vector.shift_down(classes[run], 1);
                ends[run] = vector.shift_down(ends[run], 1);
            }
            for plane in &mut copies {
                *plane = vector.shift_down(*plane, 1);
            }
        }
        (same, vector.or(inside[0], inside[RUNS - 1]))
    }

    /// The starts at which one of the original's first symbols differs in some plane from that of the copy.
    #[cfg_attr(optimised, inline(always))]
    fn differ(
        &self,
        originals: [V::Register; PLANES],
        copies: [V::Register; PLANES],
    ) -> V::Register {
        let vector = self.vector;
        let mut differ = vector.zero();
        for plane in 0..PLANES {
            differ = vector.or(differ, vector.xor(originals[plane], copies[plane]));
        }
        // Each round doubles the symbols that a bit stands for, and the last makes up the rest.
        for covered in [1, 2, 4] {
            if self.symbols > covered {
                let more = covered.min(self.symbols - covered);
                differ = vector.or(differ, vector.shift_down(differ, more as u32));
            }
        }
        differ
    }
}
