//! Rules out the starts at which a pattern of varying length cannot match, and gives the matcher the rest.
//!
//! The filter is a row of *stages*. Each is a condition that every match meets:
//!
//! | stage | the condition | it suits |
//! | --- | --- | --- |
//! | prefix | the pattern's one rough outline, or a rarer piece near its start | `([a-z])\1{2,}` |
//! | sieve | the pattern with its copies relaxed to sets | `\d+([-/.])\d+\1` |
//! | outlines | one of up to 32 outlines | `(.{2,6})\1{3,}` |
//! | copies | the first copy begins as its original does | `\b(\w+)\s+\1\b` |
//!
//! Which of them pay depends on the text. So each keeps count of the share of starts that it rules out,
//! and runs on a section only if that is expected to save more than it costs.

use std::fmt::{self, Write};
use std::ops::{Range, RangeInclusive};
use std::sync::OnceLock;

use crate::engine::backtrack::Search;
use crate::engine::sieve::{self, Sieve};
use crate::engine::{Output, Problem};
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::{Cell, Engine, Flow, Options, Result, Rules, Stop, Tree};
use crate::strategy::fixed::{self, Matcher};
use crate::strategy::outline::Outliner;
use crate::strategy::piece::{self, Piece};
use crate::text::{Block, Encoding, Symbols};
use crate::vector::low_bits;

/// The most symbols from a start on that a stage must see. It leaves an outline one for an assertion.
pub(super) const REACH: usize = 64;
const MAX_OUTLINES: usize = 32;
/// The sieve follows a prefix of up to this length exactly. Such a one is then run on one section in so many.
const MAX_IMPLIED: usize = 12;
const PREFIX_PERIOD: u32 = 16;
/// A prefix that is worth this much, as six constants are, is not given up for a piece further on.
const ENOUGH_WORTH: usize = 12;
/// The starts in a section. The first is short, for a caller who stops early. They double up to a few
/// tiles of the sieve, whose text stays in the first-level cache, or further while candidates are rare.
const FIRST_SECTION: usize = 256;
const SECTION: usize = 4 * sieve::TILE;
const SPARSE_SECTION: usize = 16 * sieve::TILE;
/// Candidates are handed to the matcher this many at a time.
const BATCH: usize = 192;
/// About the cycles that a failed attempt takes apart from its steps, with a mispredicted branch, and
/// those of a step.
const ATTEMPT_CYCLES: f32 = 30.0;
const STEP_CYCLES: f32 = 6.0;
/// About the cycles that an outline takes for each byte, until it has been measured.
const OUTLINE_CYCLES: f32 = 0.1;
/// A stage that is left out gets this much nearer to being expected to rule out everything, so that it
/// is tried again now and then.
const RECOVERY: f32 = 0.002;

pub(super) struct Filter {
    encoding: Encoding,
    /// The prefix, or else a piece further on that is rarer, with its distances from a start.
    prefix: Option<Matcher>,
    distances: RangeInclusive<usize>,
    /// Whether the prefix is so short and plain that the sieve rules out all that it does.
    is_prefix_implied: bool,
    sieve: Sieve,
    /// They are built when a search first wants them, from the tree and with the options.
    outlines: OnceLock<Vec<Matcher>>,
    tree: Tree,
    rules: Rules,
    options: Options,
}

/// What a stage has done lately.
#[derive(Clone, Copy)]
struct Record {
    /// The share of its candidates that it ruled out.
    rejects: f32,
    /// Its cycles for each start of a section.
    cycles: f32,
}

impl Record {
    fn note(&mut self, before: u64, after: u64) {
        self.rejects =
            0.25 * self.rejects + 0.75 * before.saturating_sub(after) as f32 / before.max(1) as f32;
    }

    /// Whether the stage would save more than `cost`, if each of the `candidates` costs `each` later.
    fn pays(&mut self, candidates: u64, each: f32, cost: f32) -> bool {
        let pays = self.rejects * candidates as f32 * each > cost;
        self.rejects += if pays { 0.0 } else { RECOVERY * (1.0 - self.rejects) };
        pays
    }
}

pub(super) struct Scratch {
    prefix: Option<fixed::Scratch>,
    sieve: Option<Box<sieve::Scratch>>,
    outlines: Vec<fixed::Scratch>,
    /// A bit for each start of the section that is still a candidate, and room for the outlines' matches.
    live: Vec<u64>,
    any: Vec<u64>,
    of_sieve: Record,
    of_outlines: Record,
    of_copies: Record,
    /// The cycles that a failed attempt has taken lately.
    attempt_cycles: f32,
    /// The sections that are still to go without the prefix, and the share of starts that it last passed.
    sections_without_prefix: u32,
    prefix_share: f32,
    size: usize,
    work: u64,
}

impl Scratch {
    /// The estimated cycles since the last call.
    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }
}

impl Filter {
    pub(super) fn new(
        tree: Tree,
        rules: Rules,
        encoding: Encoding,
        options: &Options,
    ) -> Result<Self> {
        let (sieve, options) =
            (Sieve::new(&tree, &rules, options.unit)?, options.clone().engine(Engine::Simd));
        let mut filter = Self {
            encoding,
            prefix: None,
            distances: 0..=0,
            is_prefix_implied: false,
            sieve,
            outlines: OnceLock::new(),
            tree,
            rules,
            options,
        };
        filter.prefix = filter.matchers(1)?.pop();
        // The prefix's worth is counted as a piece's is, and each copy in it as a constant.
        let worth = filter.prefix.as_ref().map_or(0, |Matcher { problem, .. }| {
            let counts = |cell: &&Cell| matches!(cell, Cell::Constant(_) | Cell::Variable(_));
            2 * (problem.cells.iter().filter(counts).count() - problem.variables.len())
        });
        if let Some(piece) =
            filter.piece()?.filter(|piece| piece.worth > worth + 1 && worth < ENOUGH_WORTH)
        {
            filter.prefix = Some(Matcher::new(piece.problem, &filter.options, encoding.isa)?);
            filter.distances = piece.distances;
        }
        filter.is_prefix_implied =
            filter.prefix.as_ref().is_some_and(|Matcher { problem, .. }| {
                problem.cells.len() <= MAX_IMPLIED
                    && problem.variables.is_empty()
                    && filter.distances == (0..=0)
            });
        Ok(filter)
    }

    pub(super) fn piece(&self) -> Result<Option<Piece>> {
        piece::best(&self.tree, &self.rules, self.encoding.unit)
    }

    fn matchers(&self, room: usize) -> Result<Vec<Matcher>> {
        // Each outline knows of every variable, so there is no room for many of both.
        let room = if self.tree.names.len() > 64 { 1 } else { room };
        let mut matchers = Vec::new();
        for problem in
            Outliner::new(&self.tree, &self.rules, self.encoding.unit, REACH - 1)?.rough(room)?
        {
            matchers.try_push(Matcher::new(problem, &self.options, self.encoding.isa)?)?;
        }
        Ok(matchers)
    }

    /// There are none if they would say no more than the prefix, or if memory is short.
    fn outlines(&self) -> &[Matcher] {
        self.outlines.get_or_init(|| {
            self.matchers(MAX_OUTLINES).ok().filter(|all| all.len() > 1).unwrap_or_default()
        })
    }

    pub(super) fn memory(&self) -> usize {
        let nodes = size_of_val(&self.tree.root[..]) + size_of_val(&self.tree.inner[..]);
        nodes + self.prefix.as_ref().map_or(0, Matcher::memory)
    }

    pub(super) fn scratch(&self) -> Scratch {
        let record = |cycles| Record { rejects: 1.0, cycles };
        let width = self.encoding.width.bytes() as f32;
        Scratch {
            prefix: self.prefix.as_ref().map(Matcher::scratch),
            sieve: None,
            outlines: Vec::new(),
            live: Vec::new(),
            any: Vec::new(),
            of_sieve: record(self.sieve.cycles() * width),
            of_outlines: record(OUTLINE_CYCLES * 4.0 * width),
            of_copies: record(0.0),
            attempt_cycles: 2.0 * ATTEMPT_CYCLES,
            sections_without_prefix: 0,
            prefix_share: 1.0,
            size: FIRST_SECTION,
            work: 0,
        }
    }

    /// Has the matcher try those of `starts` that pass. Returns the first that it could not decide.
    pub(super) fn search(
        &self,
        text: &[u8],
        starts: Range<usize>,
        scratch: &mut Scratch,
        matcher: &mut Search<'_, '_>,
    ) -> Flow<Option<usize>> {
        let mut undecided = None;
        let flow = self.encoding.for_each_block(text, starts, REACH, &mut |block| {
            undecided = self.search_block(block, scratch, matcher)?;
            if undecided.is_some() { Err(Stop::Enough) } else { Ok(()) }
        });
        if undecided.is_some() { Ok(undecided) } else { flow.map(|()| None) }
    }

    fn search_block(
        &self,
        block: &Block<'_>,
        scratch: &mut Scratch,
        matcher: &mut Search<'_, '_>,
    ) -> Flow<Option<usize>> {
        let (mut next, mut offsets) = (block.starts.start, block.offsets());
        let mut batch = [0; BATCH + 64];
        while next < block.starts.end {
            let starts = next..block.starts.end.min(next + scratch.size);
            let candidates = self.sift(block.symbols, starts.clone(), scratch)?;
            let largest =
                if candidates < starts.len() as u64 / 512 { SPARSE_SECTION } else { SECTION };
            (scratch.size, next) = (largest.min(2 * scratch.size), starts.end);
            if candidates == 0 {
                continue;
            }
            let mut word = 0;
            while word < scratch.live.len() {
                let first = starts.start + 64 * word;
                let (read, count) =
                    sieve::positions(self.encoding.isa, &scratch.live[word..], first, &mut batch);
                word += read;
                offsets.of_all(&mut batch[..count]);
                if let Some(undecided) = matcher.try_starts(&batch[..count])? {
                    return Ok(Some(undecided));
                }
            }
            if matcher.failures > 0 {
                let steps = std::mem::take(&mut matcher.wasted) as f32
                    / std::mem::take(&mut matcher.failures) as f32;
                scratch.attempt_cycles =
                    0.5 * (scratch.attempt_cycles + ATTEMPT_CYCLES + STEP_CYCLES * steps);
            }
        }
        Ok(None)
    }

    /// Leaves the candidates among `starts` in `scratch.live`, and returns their number.
    fn sift(&self, text: Symbols<'_>, starts: Range<usize>, scratch: &mut Scratch) -> Flow<u64> {
        let (size, each, isa) = (starts.len() as f32, scratch.attempt_cycles, self.encoding.isa);
        // While the sieve runs anyway, a prefix that it implies is run only now and then, to count its matches.
        let skips_prefix = scratch.sections_without_prefix > 0;
        scratch.sections_without_prefix -= u32::from(skips_prefix);
        let prefix = self.prefix.as_ref().filter(|_| !skips_prefix);
        scratch.live.clear();
        scratch
            .live
            .try_resize(starts.len().div_ceil(64), if prefix.is_some() { 0 } else { u64::MAX })?;
        match prefix.zip(scratch.prefix.as_mut()) {
            Some((prefix, own)) if self.distances == (0..=0) => {
                scratch.work += mark(prefix, text, starts.clone(), own, &mut scratch.live)?;
            }
            Some((piece, own)) => {
                let (near, far) = self.distances.clone().into_inner();
                let mut output = Output::Marks { first: starts.start, bits: &mut scratch.live };
                let mut take = |places: &[usize]| {
                    places.iter().try_for_each(|&place| {
                        let first = place.saturating_sub(far).max(starts.start);
                        output.word(first, low_bits((place - near + 1).min(starts.end) - first))
                    })
                };
                piece.search(
                    text,
                    starts.start + near..starts.end + far,
                    own,
                    &mut Output::Starts(&mut take),
                )?;
                scratch.work += std::mem::take(&mut own.work);
            }
            None => {
                *scratch.live.last_mut().expect("there are starts") =
                    low_bits((starts.len() - 1) % 64 + 1)
            }
        }
        let mut count = if skips_prefix {
            (scratch.prefix_share * size) as u64 + 1
        } else {
            sieve::count(isa, &scratch.live)
        };
        if count == 0 {
            return Ok(0);
        }
        // The check of copies reads the sieve's streams, so it needs the sieve to run.
        let (sieve_cost, copy_cycles) = (
            scratch.of_sieve.cycles * size + sieve::SETUP_CYCLES,
            self.sieve.copy_cycles(text.width()),
        );
        let left = (count as f32 * (1.0 - scratch.of_sieve.rejects)).ceil() as u64;
        let wants_sieve =
            self.sieve.asks_anything() && scratch.of_sieve.pays(count, each, sieve_cost);
        if wants_sieve && !skips_prefix && self.is_prefix_implied && starts.len() >= sieve::TILE {
            (scratch.sections_without_prefix, scratch.prefix_share) =
                (PREFIX_PERIOD, count as f32 / size);
        }
        let wants_sieve = wants_sieve || skips_prefix;
        let copies_cost = copy_cycles
            .map(|cycles| cycles * left as f32 + if wants_sieve { 0.0 } else { sieve_cost });
        let mut wants_copies =
            copies_cost.is_some_and(|cost| scratch.of_copies.pays(left, each, cost));

        // The outlines are weighed against whichever would otherwise deal with the candidates.
        let by_copies = copy_cycles.map(|cycles| cycles + (1.0 - scratch.of_copies.rejects) * each);
        let later = by_copies.filter(|_| wants_copies).unwrap_or(each);
        let may_have_outlines =
            starts.len() >= sieve::TILE && self.outlines.get().is_none_or(|all| !all.is_empty());
        let unsieved = if wants_sieve { left } else { count };
        if may_have_outlines
            && scratch.of_outlines.pays(unsieved, later, scratch.of_outlines.cycles * size)
        {
            let after = self.apply_outlines(text, starts.clone(), scratch)?;
            scratch.of_outlines.note(count, after);
            scratch.sections_without_prefix = 0;
            (count, wants_copies) = (after, wants_copies && after as f32 * each > sieve_cost);
            if (count as f32) * each < sieve_cost {
                return Ok(count);
            }
        }
        if wants_sieve || wants_copies {
            let own = scratch.sieve.get_or_insert_default();
            let [sieved, checked] =
                self.sieve.apply(isa, text, starts, &mut scratch.live, wants_copies, own)?;
            scratch.of_sieve.note(count, sieved);
            if wants_copies && sieved > 0 {
                scratch.of_copies.note(sieved, checked);
            }
            (count, scratch.work) = (checked, scratch.work + sieve_cost as u64);
        }
        Ok(count)
    }

    fn apply_outlines(
        &self,
        text: Symbols<'_>,
        starts: Range<usize>,
        scratch: &mut Scratch,
    ) -> Flow<u64> {
        let outlines = self.outlines();
        if !outlines.is_empty() {
            if scratch.outlines.is_empty() {
                scratch.outlines = collected(outlines.iter().map(Matcher::scratch))?;
            }
            scratch.any.clear();
            scratch.any.try_resize(scratch.live.len(), 0)?;
            let mut work = 0;
            for (outline, own) in outlines.iter().zip(&mut scratch.outlines) {
                work += mark(outline, text, starts.clone(), own, &mut scratch.any)?;
            }
            scratch.live.iter_mut().zip(&scratch.any).for_each(|(live, any)| *live &= any);
            (scratch.of_outlines.cycles, scratch.work) =
                (work as f32 / starts.len() as f32, scratch.work + work);
        }
        Ok(sieve::count(self.encoding.isa, &scratch.live))
    }

    pub(super) fn explain(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "filter: each of these runs where it saves more than it costs")?;
        if let Some(Matcher { plan, problem, .. }) = &self.prefix {
            let (mut tests, Problem { cells, .. }) = (String::new(), problem);
            plan.explain(problem, |constant| constant, &mut tests)?;
            let (near, far) = self.distances.clone().into_inner();
            writeln!(
                out,
                "  a piece of length {}, {near} to {far} symbols from the start, by simd",
                cells.len()
            )?;
            tests.lines().try_for_each(|line| writeln!(out, "    {line}"))?;
        }
        if !self.outlines().is_empty() {
            writeln!(out, "  {} alternatives of fixed length, by simd", self.outlines().len())?;
        }
        self.sieve.explain(&self.tree.names, out)
    }
}

/// Sets the bit of each of `starts` at which `matcher` matches, and returns the cycles that took.
fn mark(
    matcher: &Matcher,
    text: Symbols<'_>,
    starts: Range<usize>,
    scratch: &mut fixed::Scratch,
    bits: &mut [u64],
) -> Flow<u64> {
    let first = starts.start;
    matcher.search(text, starts, scratch, &mut Output::Marks { first, bits })?;
    Ok(std::mem::take(&mut scratch.work))
}
