//! The stage that suits a pattern of any shape: a lazy DFA reads the text backwards, and marks every start at which
//! the relaxed pattern matches. It takes a few cycles for each symbol, so it is chosen where the others leave much.

mod mirror;

use std::fmt::{self, Write};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};

use self::mirror::StandIns;
use super::candidates::Candidates;
use super::stage::{Cost, Section, Source, Stage};
use crate::analysis::{Part, Relaxed};
use crate::pattern::fallible::{made_once, make_room};
use crate::pattern::{AnyScratch, Error, Flow, Names, Result, Rules, Tree, Unit};
use crate::text::Width;
use crate::vector::low_bits;

/// The most bytes for the states that one search keeps. When they are used up, the section's other starts pass.
const CACHE_BYTES: usize = 1 << 20;
/// The reading begins up to so many symbols after a section.
const MAX_MARGIN: usize = 512;
/// A bound on the bytes that a new cache takes for each state of the pattern.
const BYTES_PER_STATE: usize = 32;
/// About the cycles for building it, for a section of any size, for a symbol, and for a step from a match.
const BUILD_CYCLES: f32 = 400_000.0;
const SETUP_CYCLES: f32 = 60.0;
const SYMBOL_CYCLES: u64 = 8;
const MATCH_CYCLES: u64 = 30;
/// A transition that has been worked out is taken to serve so many times.
const USES: u64 = 16;

/// It is built when a search first wants it.
struct Automaton {
    built: OnceLock<Built>,
    tree: Arc<(Tree, Rules)>,
    unit: Unit,
}

struct Built {
    dfa: DFA,
    stand_ins: StandIns,
    /// The most symbols that it reads for one start.
    longest: usize,
    /// About the cycles for working out a transition.
    miss_cycles: u64,
}

struct AutomatonScratch {
    cache: Cache,
    /// The cache's allocations cannot fail gracefully. There has been room for it to grow to this size.
    room: usize,
    /// The cycles that have gone into the cache.
    owed: u64,
    /// After a full cache, so many starts pass unread. That holds the loss to about a cycle for each.
    rest: u64,
}

pub(super) fn stage(source: &Source<'_>) -> Result<Option<Box<dyn Stage>>> {
    let (built, tree, unit) = (OnceLock::new(), Arc::clone(source.tree), source.encoding.unit);
    Ok(Some(Box::new(Automaton { built, tree, unit })))
}

impl Automaton {
    fn build(&self) -> Result<Built> {
        let relaxed = &Relaxed::new(&self.tree.0, &self.tree.1, self.unit)?;
        let stand_ins = StandIns::new(relaxed);
        let parts = relaxed.with_last_lookahead()?;
        let longest = Part::lengths_of(&parts).greatest.unwrap_or(usize::MAX);
        let nfa = mirror::build(relaxed, &parts, &stand_ins)?;
        let miss_cycles = 300 + 4 * nfa.states().len() as u64;
        let config = DFA::config().match_kind(MatchKind::All).cache_capacity(CACHE_BYTES);
        let dfa =
            DFA::builder().configure(config.minimum_cache_clear_count(Some(0))).build_from_nfa(nfa);
        Ok(Built { dfa: dfa.map_err(|_| Error::out_of_memory())?, stand_ins, longest, miss_cycles })
    }
}

impl Stage for Automaton {
    fn cost(&self) -> Cost {
        let build = if self.built.get().is_some() { 0.0 } else { BUILD_CYCLES };
        Cost { build, setup: SETUP_CYCLES, per_start: SYMBOL_CYCLES as f32 }
    }

    fn apply(
        &self,
        section: &Section<'_>,
        candidates: &mut Candidates,
        scratch: &mut AnyScratch,
    ) -> Flow<u64> {
        let built = made_once(&self.built, || self.build())?;
        let scratch = scratch.get(|| {
            make_room(built.dfa.get_nfa().states().len() * BYTES_PER_STATE)?;
            Ok(AutomatonScratch { cache: built.dfa.create_cache(), room: 0, owed: 0, rest: 0 })
        })?;
        if scratch.rest > 0 {
            scratch.rest = scratch.rest.saturating_sub(section.starts.len() as u64);
            return Ok(0);
        }
        let (text, longest) = (section.text, built.longest);
        let mut from = section.starts.end + longest.min(MAX_MARGIN);
        let mut config = start::Config::new();
        if from < text.len() || !section.has_text_end() {
            from = from.min(text.len() - 1);
            let is_cut = from - section.starts.end.min(from) < longest;
            config = config.look_behind(Some(built.stand_ins.of(text.get(from))));
            config = config.anchored(if is_cut { Anchored::Yes } else { Anchored::No });
        }
        let mut reading = Reading { built, section, scratch, work: 0 };
        let (from, bytes, stand_ins) = (from.min(text.len()), text.bytes(), &built.stand_ins);
        candidates.keep_cleared(|doubts| {
            let unread = match text.width() {
                Width::One => reading
                    .read(&config, from, doubts, |at| stand_ins.of_bytes[usize::from(bytes[at])]),
                _ => reading.read(&config, from, doubts, |at| stand_ins.of(text.get(at))),
            }?;
            if unread > 0 {
                reading.scratch.cache = built.dfa.create_cache();
                reading.scratch.rest = std::mem::take(&mut reading.scratch.owed);
            }
            for (word, first) in doubts.iter_mut().zip((0..unread).step_by(64)) {
                *word &= !low_bits(unread - first);
            }
            Ok(reading.work + SYMBOL_CYCLES * (from - section.starts.start) as u64)
        })?
    }

    fn explain(&self, _: &Names, out: &mut String) -> fmt::Result {
        writeln!(out, "the pattern with its copies relaxed, as a lazy DFA that reads backwards")
    }
}

struct Reading<'a, 't> {
    built: &'a Built,
    section: &'a Section<'t>,
    scratch: &'a mut AutomatonScratch,
    /// The cycles beyond those of the usual step.
    work: u64,
}

impl Reading<'_, '_> {
    /// Reads back from the position `from`, and clears the bit of each start that it finds. If the cache becomes
    /// full, it returns the number of starts that it has not come to.
    fn read(
        &mut self,
        config: &start::Config,
        from: usize,
        doubts: &mut [u64],
        byte_at: impl Fn(usize) -> u8,
    ) -> Flow<usize> {
        let (dfa, Range { start: first, end }) = (&self.built.dfa, self.section.starts.clone());
        let Ok(mut state) = dfa.start_state(&mut self.scratch.cache, config) else {
            return Ok(end - first);
        };
        // The automaton tells of a match when it has read one symbol more.
        let mut at = from;
        loop {
            while !state.is_tagged() && at > first {
                let next = dfa.next_state_untagged(&self.scratch.cache, state, byte_at(at - 1));
                if next.is_tagged() {
                    let cycles = if next.is_unknown() { self.built.miss_cycles } else { 0 };
                    self.section.interrupt.spend(cycles)?;
                    (self.work, self.scratch.owed) =
                        (self.work + cycles / USES, self.scratch.owed + cycles);
                    break;
                }
                (state, at) = (next, at - 1);
            }
            self.make_room()?;
            let next = match at {
                0 => dfa.next_eoi_state(&mut self.scratch.cache, state),
                _ => dfa.next_state(&mut self.scratch.cache, state, byte_at(at - 1)),
            };
            let Ok(next) = next else { return Ok(end.min(at + 1) - first) };
            if next.is_match() && at < end {
                doubts[(at - first) / 64] &= !(1 << ((at - first) % 64));
            }
            if at == first {
                return Ok(0);
            }
            (state, at, self.work) = (next, at - 1, self.work + MATCH_CYCLES);
        }
    }

    #[inline]
    fn make_room(&mut self) -> Result<()> {
        let used = self.scratch.cache.memory_usage();
        if used > self.scratch.room {
            make_room(4 * used)?;
            self.scratch.room = used + used / 2;
        }
        Ok(())
    }
}
