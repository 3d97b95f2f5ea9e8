//! Looks for the periods in a text. A start is *in doubt* until a period has been found for it.

use std::ops::Range;

use super::Periods;
use crate::engine::lanes::{Gap, Lanes, MAX_STREAM_WORDS};
use crate::filter::stage::Stage;
use crate::pattern::{Interrupt, Result};
use crate::text::{Symbols, Width};
use crate::vector::{Isa, Kernel, Prefetch, Vector, low_bits, ones};

/// A probe compares so many symbols, which leaves one length in 256 even in DNA.
const PROBED: usize = 4;
/// The probes of a shorter length would be so close that it is cheaper to test every position.
const FIRST_BAND: usize = 8;
/// A hit is followed so many positions at a time.
const STEP: usize = 32;
/// About the cycles that a probe takes apart from its vectors, those for each vector, and those for a hit.
const PROBE_CYCLES: u64 = 15;
const VECTOR_CYCLES: u64 = 3;
const HIT_CYCLES: u64 = 25;

impl Periods {
    /// Clears the bit in `doubts` of each of `starts` at which a match may begin, and returns about the
    /// cycles that this took. If the text `is_open`, anything may follow it.
    pub(super) fn clear_possible(
        &self,
        isa: Isa,
        (text, is_open): (Symbols<'_>, bool),
        starts: Range<usize>,
        doubts: &mut [u64],
        interrupt: &Interrupt<'_>,
    ) -> Result<u64> {
        isa.run_scans(Job {
            periods: self,
            text,
            is_open,
            doubts: Doubts { starts, bits: doubts },
            interrupt,
        })
    }
}

/// A bit for each start.
struct Doubts<'a> {
    starts: Range<usize>,
    bits: &'a mut [u64],
}

impl Doubts<'_> {
    /// The first start in doubt from `start` on.
    #[cfg_attr(optimised, inline(always))]
    fn next(&self, start: usize) -> Option<usize> {
        let (mut word, bit) = ((start - self.starts.start) / 64, (start - self.starts.start) % 64);
        let mut bits = self.bits.get(word)? & !low_bits(bit);
        while bits == 0 {
            word += 1;
            bits = *self.bits.get(word)?;
        }
        Some(self.starts.start + 64 * word + bits.trailing_zeros() as usize)
    }

    #[inline(never)]
    fn clear(&mut self, starts: Range<usize>) {
        let [from, to] = [starts.start, starts.end]
            .map(|start| start.clamp(self.starts.start, self.starts.end) - self.starts.start);
        for word in from / 64..to.div_ceil(64) {
            let below = |end: usize| low_bits(end.saturating_sub(64 * word));
            self.bits[word] &= !below(to) | below(from);
        }
    }
}

struct Job<'a> {
    periods: &'a Periods,
    text: Symbols<'a>,
    is_open: bool,
    doubts: Doubts<'a>,
    interrupt: &'a Interrupt<'a>,
}

impl Kernel for Job<'_> {
    type Output = Result<u64>;

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) -> Result<u64> {
        match self.text.width() {
            Width::One => Scan::<V, 1>::run(vector, self),
            Width::Two => Scan::<V, 2>::run(vector, self),
            Width::Four => Scan::<V, 4>::run(vector, self),
            Width::Eight => Scan::<V, 8>::run(vector, self),
        }
    }
}

struct Scan<'a, V, const W: usize> {
    lanes: Lanes<'a, V, W>,
    /// The number of symbols in the text.
    length: usize,
    copies: usize,
    doubts: Doubts<'a>,
    interrupt: &'a Interrupt<'a>,
    work: u64,
}

impl<'a, V: Vector, const W: usize> Scan<'a, V, W> {
    #[cfg_attr(optimised, inline(always))]
    fn run(vector: V, Job { periods, text, is_open, doubts, interrupt }: Job<'a>) -> Result<u64> {
        let (lanes, copies) = (Lanes { vector, text: text.bytes() }, periods.copies);
        let mut scan = Self { lanes, length: text.len(), copies, doubts, interrupt, work: 0 };
        let (mut least, end) = (*periods.lengths.start(), periods.lengths.end() + 1);
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || {
                if is_open && scan.doubts.starts.end + periods.reach() > scan.length + 1 {
                    scan.at_open_end(least..end);
                }
                while least < end {
                    if least < FIRST_BAND {
                        scan.everywhere(least);
                        least += 1;
                    } else {
                        scan.band(least..end.min(2 * least))?;
                        least *= 2;
                    }
                }
                Ok(scan.work)
            },
        )
    }

    /// For at least `count` positions from `at`, whether the symbol equals the one `period` further on.
    #[cfg_attr(optimised, inline(always))]
    fn repeats(&mut self, period: usize, at: usize, count: usize) -> u64 {
        self.work += 2 + (count * W / V::BYTES) as u64;
        let lanes = self.lanes;
        lanes.vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || lanes.compare(Gap(period), at, count),
        )
    }

    /// The end of the row of positions from `at` on that repeat with this period, or at least `limit`.
    #[cfg_attr(optimised, inline(always))]
    fn row_end(&mut self, period: usize, mut at: usize, limit: usize) -> usize {
        loop {
            let count = (self.repeats(period, at, STEP).trailing_ones() as usize).min(STEP);
            at += count;
            if count < STEP || at >= limit {
                return at;
            }
        }
    }

    /// The start of the row that reaches up to `at`, as far back as `limit`.
    #[cfg_attr(optimised, inline(always))]
    fn row_start(&mut self, period: usize, mut at: usize, limit: usize) -> usize {
        while at > limit {
            let step = STEP.min(at - limit);
            let count = (self.repeats(period, at - step, step) << (64 - step)).leading_ones();
            at -= count as usize;
            if (count as usize) < step {
                break;
            }
        }
        at
    }

    /// Clears the starts from which the rest of the text has one of the periods, since more may follow.
    #[cfg_attr(optimised, inline(always))]
    fn at_open_end(&mut self, periods: Range<usize>) {
        let (mut first, text) = (self.length, Symbols::new(self.lanes.text, Width::of(W)));
        for period in periods.rev() {
            let earliest = self.length.saturating_sub((self.copies + 1) * period);
            let limit = earliest.max(self.doubts.starts.start);
            if limit >= first {
                break;
            }
            let at = self.length.saturating_sub(period);
            let has_row = at > limit && text.get(at - 1) == text.get(self.length - 1);
            first = first.min(if has_row { self.row_start(period, at, limit) } else { at });
            self.work += 1;
        }
        self.doubts.clear(first..self.length);
    }

    /// Tries one period at every start. It looks at no more than the first 64 positions of a row.
    #[cfg_attr(optimised, inline(always))]
    fn everywhere(&mut self, period: usize) {
        let (wanted, mut stream) = ((self.copies * period).min(64), [0; MAX_STREAM_WORDS + 1]);
        for word in (0..self.doubts.bits.len()).step_by(MAX_STREAM_WORDS - 1) {
            let at = self.doubts.starts.start + 64 * word;
            let count = (self.doubts.bits.len() - word + 1).min(MAX_STREAM_WORDS);
            let (rows, mut prefetch) = (&mut stream[..=count], Prefetch::NONE);
            let done =
                self.lanes.compare_whole_words(Gap(period), at, &mut rows[..count], &mut prefetch);
            for (index, row) in rows.iter_mut().enumerate().take(count).skip(done) {
                *row = self.repeats(period, at + 64 * index, 64);
            }
            // After each round, a bit says that `covered` bits in a row are set from there on.
            let mut covered = 1;
            while covered < wanted {
                let step = covered.min(wanted - covered);
                for index in 0..count {
                    rows[index] &= rows[index] >> step | rows[index + 1] << (64 - step);
                }
                covered += step;
            }
            let doubts = self.doubts.bits[word..].iter_mut();
            doubts.zip(&rows[..count - 1]).for_each(|(doubts, rows)| *doubts &= !rows);
            self.work += count as u64 * (Lanes::<V, W>::COMPARISON_CYCLES + 3);
        }
    }

    /// Tries a band of periods. Each probe decides the starts from the first in doubt up to its own place.
    #[cfg_attr(optimised, inline(always))]
    fn band(&mut self, periods: Range<usize>) -> Result<()> {
        let (vector, text) = (self.lanes.vector, self.lanes.text);
        let (shortest_row, lanes) = (self.copies * periods.start, V::BYTES / W);
        let mut next = self.doubts.starts.start;
        'probes: while let Some(first) = self.doubts.next(next) {
            // No copy of a longer string would fit in the text.
            let end = periods.end.min((self.length - first) / (self.copies + 1) + 1);
            if end <= periods.start {
                break;
            }
            let probe = (first + shortest_row - PROBED).min(self.doubts.starts.end - 1);
            next = probe + 1;
            let symbols = Symbols::new(&text[probe * W..][..PROBED * W], Width::of(W));
            let mut wanted = [vector.zero(); PROBED];
            for (index, wanted) in wanted.iter_mut().enumerate() {
                *wanted = vector.splat::<W>(symbols.get(index));
            }
            self.work += PROBE_CYCLES + VECTOR_CYCLES * ((end - periods.start) / lanes) as u64;
            for least in (periods.start..end).step_by(lanes) {
                let window = text.get((probe + least) * W..).unwrap_or_default();
                // Near the text's end every period is followed up, which decides it exactly.
                let mut hits = low_bits(lanes.min(end - least));
                if let Some(window) = window.get(..V::BYTES + (PROBED - 1) * W) {
                    let mut differences = vector.zero();
                    for (index, &wanted) in wanted.iter().enumerate() {
                        let difference = vector.xor(vector.load(&window[index * W..]), wanted);
                        differences = vector.or(differences, difference);
                    }
                    hits &= vector.equal::<W>(differences, vector.zero());
                }
                for lane in ones(hits) {
                    let (before, is_done) = (self.work, self.follow(least + lane, first, probe));
                    self.interrupt.spend(self.work - before)?;
                    if is_done {
                        continue 'probes;
                    }
                }
            }
        }
        Ok(())
    }

    /// Clears the starts from `first` to `probe` that have this period. Returns whether none is left.
    #[cfg_attr(optimised, inline(always))]
    fn follow(&mut self, period: usize, first: usize, probe: usize) -> bool {
        self.work += HIT_CYCLES;
        let row = self.copies * period;
        let end = self.row_end(period, probe, probe + row);
        if end < first + row {
            return false;
        }
        let start = self.row_start(period, probe, first);
        self.doubts.clear(start..(end + 1 - row).max(start));
        self.doubts.next(first).is_none_or(|start| start > probe)
    }
}
