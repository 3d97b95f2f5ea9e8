//! Rules out the starts at which a pattern of varying length cannot match, and gives the matcher the rest.
//!
//! The text is taken in *sections*, and each goes through the filter's stages. Which of those pay depends
//! on the text. So each keeps count of the share of starts that it rules out, and runs on a section only
//! if that is expected to save more than it costs.

use std::ops::Range;

use super::record::Record;
use super::stages::Stages;
use crate::engine::Output;
use crate::engine::backtrack::Search;
use crate::engine::periods::Periods;
use crate::engine::sieve;
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::{Flow, Stop};
use crate::strategy::fixed::{self, Matcher};
use crate::text::{Block, Offsets, Symbols, Width};
use crate::vector::{self, low_bits};

/// A prefix that other stages imply is run on one section in so many, to count its matches.
const PREFIX_PERIOD: u32 = 16;
/// It is always run if it passes less than this share of the starts, since it then spares the sieve whole
/// tiles. If it passes more than the other share, nothing need take its place.
const SPARSE: f32 = 0.003;
const USELESS: f32 = 0.9;
/// The starts in a section. The first is short, for a caller who stops early. They double up to a few
/// tiles of the sieve, whose text stays in the first-level cache, or further while candidates are rare.
const FIRST_SECTION: usize = 256;
const SECTION: usize = 4 * sieve::TILE;
const SPARSE_SECTION: usize = 16 * sieve::TILE;
/// Whether to decode UTF-8 is decided for a *stretch* of so many bytes at a time. The first is a sample,
/// and after one that was all ASCII the next is long, since each has a cost of its own.
const FIRST_STRETCH: usize = 8 * 1024;
const STRETCH: usize = 64 * 1024;
const ASCII_STRETCH: usize = 1024 * 1024;
/// About the cycles that decoding and sieving take for each byte.
const DECODING_CYCLES: f32 = 0.8;
/// Candidates are handed to the matcher this many at a time.
const BATCH: usize = 192;
/// About the cycles that a failed attempt takes apart from its steps, with a mispredicted branch, and
/// those of a step.
const ATTEMPT_CYCLES: f32 = 30.0;
const STEP_CYCLES: f32 = 6.0;
/// About the cycles that an outline takes for each byte, until it has been measured.
const OUTLINE_CYCLES: f32 = 0.1;
/// The same for the periods and each start.
const PERIODS_CYCLES: f32 = 2.0;
/// About the cycles that an outline takes on a section of any size.
const OUTLINE_SETUP_CYCLES: f32 = 500.0;

/// The filter's state in one search.
pub(super) struct Filter {
    prefix: Option<fixed::Scratch>,
    ascii_prefix: Option<fixed::Scratch>,
    /// Whether the last stretch that went through blocks had to be decoded, and how many are still to go
    /// that way because the ASCII prefix was too common.
    has_decoded: bool,
    stretches_to_decode: u32,
    sieve: sieve::Scratch,
    outlines: Vec<fixed::Scratch>,
    /// A bit for each start of the section that is still a candidate, and room for a stage's answers.
    live: Vec<u64>,
    any: Vec<u64>,
    of_sieve: Record,
    of_outlines: Record,
    of_copies: Record,
    of_periods: Record,
    /// The cycles that a failed attempt has taken lately.
    attempt_cycles: f32,
    /// The sections that are still to go without the prefix, and the share of starts that it last passed.
    sections_without_prefix: u32,
    prefix_share: f32,
    /// The starts in the next section.
    size: usize,
    work: u64,
}

impl Filter {
    pub(super) fn new(stages: &Stages) -> Self {
        let width = stages.encoding.width.bytes() as f32;
        Self {
            prefix: stages.prefix.as_ref().map(Matcher::scratch),
            ascii_prefix: None,
            has_decoded: false,
            stretches_to_decode: 0,
            sieve: sieve::Scratch::default(),
            outlines: Vec::new(),
            live: Vec::new(),
            any: Vec::new(),
            of_sieve: Record::new(stages.sieve.cycles() * width),
            of_outlines: Record::new(OUTLINE_CYCLES * 4.0 * width),
            of_copies: Record::new(0.0),
            of_periods: Record::new(PERIODS_CYCLES),
            attempt_cycles: 2.0 * ATTEMPT_CYCLES,
            sections_without_prefix: 0,
            prefix_share: 1.0,
            size: FIRST_SECTION,
            work: 0,
        }
    }

    /// The estimated cycles since the last call.
    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    /// Has the matcher try those of `starts` that pass. Returns the first that it could not decide.
    pub(super) fn search(
        &mut self,
        stages: &Stages,
        text: &[u8],
        starts: Range<usize>,
        matcher: &mut Search<'_, '_>,
    ) -> Flow<Option<usize>> {
        let Some(prefix) = &stages.ascii_prefix else {
            return self.search_blocks(stages, text, starts, matcher);
        };
        let (mut next, mut size) = (starts.start, FIRST_STRETCH);
        while next < starts.end {
            let (first, stretch) = (next, next..starts.end.min(next + size));
            next = stretch.end;
            let undecided = match self.sift_undecoded(stages, prefix, text, stretch.clone())? {
                Some(candidates) => self.try_live(stages, first, None, candidates, matcher)?,
                None => self.search_blocks(stages, text, stretch, matcher)?,
            };
            if undecided.is_some() {
                return Ok(undecided);
            }
            size = if self.has_decoded { STRETCH } else { ASCII_STRETCH };
        }
        Ok(None)
    }

    /// Leaves the starts of the ASCII `prefix` in `live`, and returns their number, if trying them all is
    /// cheaper than decoding the text.
    fn sift_undecoded(
        &mut self,
        stages: &Stages,
        prefix: &Matcher,
        text: &[u8],
        starts: Range<usize>,
    ) -> Flow<Option<u64>> {
        if self.stretches_to_decode > 0 || !self.has_decoded {
            self.stretches_to_decode = self.stretches_to_decode.saturating_sub(1);
            self.has_decoded = false;
            return Ok(None);
        }
        self.live.clear();
        self.live.try_resize(starts.len().div_ceil(64), 0)?;
        let (size, own) = (starts.len(), self.ascii_prefix.get_or_insert_with(|| prefix.scratch()));
        let mut output = Output::Marks { first: starts.start, bits: &mut self.live };
        prefix.search(Symbols::new(text, Width::One), starts, own, &mut output)?;
        self.work += std::mem::take(&mut own.work);
        let count = vector::count(stages.encoding.isa, &self.live);
        let pays = count as f32 * self.attempt_cycles < size as f32 * DECODING_CYCLES;
        self.stretches_to_decode = if pays { 0 } else { PREFIX_PERIOD };
        Ok(pays.then_some(count))
    }

    fn search_blocks(
        &mut self,
        stages: &Stages,
        text: &[u8],
        starts: Range<usize>,
        matcher: &mut Search<'_, '_>,
    ) -> Flow<Option<usize>> {
        let mut undecided = None;
        let flow =
            stages.encoding.for_each_block(text, starts, stages.block_reach(), &mut |block| {
                self.has_decoded |= block.symbols.width() > Width::One;
                undecided = self.search_block(stages, block, matcher)?;
                if undecided.is_some() { Err(Stop::Enough) } else { Ok(()) }
            });
        if undecided.is_some() { Ok(undecided) } else { flow.map(|()| None) }
    }

    fn search_block(
        &mut self,
        stages: &Stages,
        block: &Block<'_>,
        matcher: &mut Search<'_, '_>,
    ) -> Flow<Option<usize>> {
        let (mut next, mut offsets) = (block.starts.start, block.offsets());
        while next < block.starts.end {
            let starts = next..block.starts.end.min(next + self.size);
            let mut candidates = self.sift(stages, block.symbols, starts.clone())?;
            let cost = self.of_periods.cycles * starts.len() as f32;
            if let Some(periods) = stages.periods.as_ref().filter(|_| candidates > 0)
                && self.of_periods.pays(candidates, self.attempt_cycles, cost)
            {
                let text = (block.symbols, !matcher.subject.is_complete);
                candidates =
                    self.apply_periods(stages, periods, text, starts.clone(), candidates)?;
            }
            let largest =
                if candidates < starts.len() as u64 / 512 { SPARSE_SECTION } else { SECTION };
            (self.size, next) = (largest.min(2 * self.size), starts.end);
            if candidates > 0
                && let Some(undecided) =
                    self.try_live(stages, starts.start, Some(&mut offsets), candidates, matcher)?
            {
                return Ok(Some(undecided));
            }
        }
        Ok(None)
    }

    /// Has the matcher try the `candidates` in `live`, whose lowest bit stands for `first`. They are
    /// symbols of a block if there are `offsets` for them, and else offsets themselves.
    fn try_live(
        &mut self,
        stages: &Stages,
        first: usize,
        mut offsets: Option<&mut Offsets<'_>>,
        candidates: u64,
        matcher: &mut Search<'_, '_>,
    ) -> Flow<Option<usize>> {
        let (mut word, mut batch, isa) = (0, [0; BATCH + 64], stages.encoding.isa);
        while word < self.live.len() {
            let (read, count) =
                sieve::positions(isa, &self.live[word..], first + 64 * word, &mut batch);
            word += read;
            if let Some(offsets) = &mut offsets {
                offsets.of_all(isa, &mut batch[..count]);
            }
            if let Some(undecided) = matcher.try_starts(&batch[..count])? {
                return Ok(Some(undecided));
            }
        }
        self.note_attempts(matcher, candidates);
        Ok(None)
    }

    /// Learns from the matcher what a candidate costs that the filter should have ruled out.
    fn note_attempts(&mut self, matcher: &mut Search<'_, '_>, candidates: u64) {
        let [failures, steps, passed_over] =
            [&mut matcher.failures, &mut matcher.wasted, &mut matcher.passed_over]
                .map(std::mem::take);
        if failures > 0 {
            // A candidate inside a match costs nothing if matches must not overlap.
            let tried = 1.0 - (passed_over as f32 / candidates as f32).min(1.0);
            let cycles = tried * (ATTEMPT_CYCLES + STEP_CYCLES * steps as f32 / failures as f32);
            self.attempt_cycles = 0.5 * (self.attempt_cycles + cycles);
        }
    }

    /// Leaves the candidates among `starts` in `live`, and returns about how many they are.
    fn sift(&mut self, stages: &Stages, text: Symbols<'_>, starts: Range<usize>) -> Flow<u64> {
        let (size, each) = (starts.len() as f32, self.attempt_cycles);
        let skips_prefix = self.sections_without_prefix > 0;
        self.sections_without_prefix -= u32::from(skips_prefix);
        let mut count = self.apply_prefix(stages, text, starts.clone(), skips_prefix)?;
        if count == 0 {
            return Ok(0);
        }
        let sieve_cost = self.of_sieve.cycles * size + sieve::SETUP_CYCLES;
        let left = (count as f32 * (1.0 - self.of_sieve.rejects)).ceil() as u64;
        let built = stages.built_outlines();
        let outlines_cost =
            self.of_outlines.cycles * size + OUTLINE_SETUP_CYCLES * built.unwrap_or(0) as f32;
        // What the sieve saves is at most what the outlines would take in its place.
        let outlined = outlines_cost / count as f32 + (1.0 - self.of_outlines.rejects) * each;
        let saved = if self.outlines.is_empty() { each } else { each.min(outlined) };
        let mut wants_sieve =
            stages.sieve.asks_anything() && self.of_sieve.pays(count, saved, sieve_cost);
        if skips_prefix {
            wants_sieve |= self.prefix_share <= USELESS;
        } else if stages.is_prefix_implied && starts.len() >= sieve::TILE {
            self.prefix_share = count as f32 / size;
            if self.prefix_share > if wants_sieve { SPARSE } else { USELESS } {
                self.sections_without_prefix = PREFIX_PERIOD;
            }
        }
        // The check of copies reads the sieve's streams, so it needs the sieve to run.
        let copy_cycles = stages.sieve.copy_cycles(text.width()).filter(|cycles| {
            let cost = cycles * left as f32 + if wants_sieve { 0.0 } else { sieve_cost };
            self.of_copies.pays(left, each, cost)
        });
        // The outlines are weighed against whichever would otherwise deal with the candidates.
        let later =
            copy_cycles.map_or(each, |cycles| cycles + (1.0 - self.of_copies.rejects) * each);
        // Only a whole tile is reason enough to build them.
        let wants_outlines = built.map_or(starts.len() >= sieve::TILE, |count| count > 0)
            && self.of_outlines.pays(if wants_sieve { left } else { count }, later, outlines_cost)
            && !stages.outlines().is_empty();
        let wants_copies = copy_cycles.is_some() && !wants_outlines;
        if wants_sieve || wants_copies {
            count = self.apply_sieve(stages, text, starts.clone(), count, wants_copies)?;
        }
        if wants_outlines && count as f32 * each > outlines_cost {
            count = self.apply_outlines(stages, text, starts, count)?;
        }
        Ok(count)
    }

    /// Fills `live` with the starts that pass the prefix, or with all if that `is_skipped`. Returns how
    /// many pass, or would.
    fn apply_prefix(
        &mut self,
        stages: &Stages,
        text: Symbols<'_>,
        starts: Range<usize>,
        is_skipped: bool,
    ) -> Flow<u64> {
        let prefix = stages.prefix.as_ref().zip(self.prefix.as_mut()).filter(|_| !is_skipped);
        self.live.clear();
        self.live
            .try_resize(starts.len().div_ceil(64), if prefix.is_some() { 0 } else { u64::MAX })?;
        let Some((prefix, own)) = prefix else {
            *self.live.last_mut().expect("there are starts") =
                low_bits((starts.len() - 1) % 64 + 1);
            return Ok((self.prefix_share * starts.len() as f32) as u64 + 1);
        };
        let (near, far) = stages.distances.clone().into_inner();
        let mut output = Output::Marks { first: starts.start, bits: &mut self.live };
        if far == 0 {
            prefix.search(text, starts, own, &mut output)?;
        } else {
            let mut take = |places: &[usize]| {
                places.iter().try_for_each(|&place| {
                    let first = place.saturating_sub(far).max(starts.start);
                    output.word(first, low_bits((place - near + 1).min(starts.end) - first))
                })
            };
            let places = starts.start + near..starts.end + far;
            prefix.search(text, places, own, &mut Output::Starts(&mut take))?;
        }
        self.work += std::mem::take(&mut own.work);
        Ok(vector::count(stages.encoding.isa, &self.live))
    }

    /// Takes the number of candidates, and returns that of those which are left.
    fn apply_sieve(
        &mut self,
        stages: &Stages,
        text: Symbols<'_>,
        starts: Range<usize>,
        count: u64,
        checks_copy: bool,
    ) -> Flow<u64> {
        let (size, own) = (starts.len() as f32, &mut self.sieve);
        let [sieved, checked] = stages.sieve.apply(
            stages.encoding.isa,
            text,
            starts,
            &mut self.live,
            checks_copy,
            own,
        )?;
        let work = own.take_work();
        self.work += work as u64;
        self.of_sieve.note(count, sieved);
        self.of_sieve
            .note_cycles(work as f32 / size, (size / SECTION as f32).min(1.0).powi(2) / 2.0);
        if checks_copy && sieved > 0 {
            self.of_copies.note(sieved, checked);
        }
        Ok(checked)
    }

    /// As `apply_sieve`.
    fn apply_outlines(
        &mut self,
        stages: &Stages,
        text: Symbols<'_>,
        starts: Range<usize>,
        count: u64,
    ) -> Flow<u64> {
        if self.outlines.is_empty() {
            self.outlines = collected(stages.outlines().iter().map(Matcher::scratch))?;
        }
        self.any.clear();
        self.any.try_resize(self.live.len(), 0)?;
        let mut work = 0;
        for (outline, own) in stages.outlines().iter().zip(&mut self.outlines) {
            let mut output = Output::Marks { first: starts.start, bits: &mut self.any };
            outline.search(text, starts.clone(), own, &mut output)?;
            work += std::mem::take(&mut own.work);
        }
        self.live.iter_mut().zip(&self.any).for_each(|(live, any)| *live &= any);
        let left = vector::count(stages.encoding.isa, &self.live);
        self.work += work;
        self.of_outlines.note(count, left);
        let size = starts.len() as f32;
        self.of_outlines.note_cycles(work as f32 / size, (size / sieve::TILE as f32).min(1.0));
        Ok(left)
    }

    /// As `apply_sieve`. The text comes with whether more may follow it.
    fn apply_periods(
        &mut self,
        stages: &Stages,
        periods: &Periods,
        text: (Symbols<'_>, bool),
        starts: Range<usize>,
        count: u64,
    ) -> Flow<u64> {
        self.any.clear();
        self.any.try_extend(&self.live)?;
        let (size, isa) = (starts.len() as f32, stages.encoding.isa);
        let work = periods.clear_possible(isa, text, starts, &mut self.any);
        self.live.iter_mut().zip(&self.any).for_each(|(live, doubts)| *live &= !doubts);
        let left = vector::count(isa, &self.live);
        self.work += work;
        self.of_periods.note(count, left);
        self.of_periods.note_cycles(work as f32 / size, (size / SECTION as f32).min(1.0));
        Ok(left)
    }
}
