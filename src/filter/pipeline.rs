//! Takes a text through the stages one section at a time, and has the candidates of each confirmed.

use std::cell::RefCell;
use std::fmt::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use super::candidates::Candidates;
use super::schedule::{MAX_SAMPLE, Member, Schedule};
use super::stage::{Build, REACH, Section, Source};
use super::undecoded::{Undecoded, UndecodedScratch};
use super::{automaton, counters, distant, fixed, literals, periods, sieve};
use crate::analysis::{Relaxed, required};
use crate::confirm::{Confirm, Subject};
use crate::pattern::fallible::Grow;
use crate::pattern::{Flow, Names, Result, Rules, Stop, Switches, Tree};
use crate::text::{Block, Encoding, Offsets, Width};

/// The stages by their names, in the order in which they run.
pub(super) const STAGES: [(&str, Build); 10] = [
    ("prefix", fixed::prefix),
    ("counters", counters::beginning),
    ("literals", literals::stage),
    ("sieve", sieve::alone),
    ("copies", sieve::with_copies),
    ("prefixes", fixed::prefixes),
    ("periods", periods::stage),
    ("ways", counters::ways),
    ("distant", distant::stage),
    ("automaton", automaton::stage),
];

/// The starts in a section. The first is short, for a caller who stops early. They double up to a few
/// tiles of the sieve, whose text stays in the first-level cache, or further while candidates are rare.
const FIRST_SECTION: usize = 256;
const SECTION: usize = 4 * sieve::TILE;
const SPARSE_SECTION: usize = 16 * sieve::TILE;
/// Whether to decode UTF-8 is decided for a stretch of so many bytes at a time. The first is a sample,
/// and after one that was all ASCII the next is long, since each has a cost of its own.
const FIRST_STRETCH: usize = 8 * 1024;
const STRETCH: usize = 64 * 1024;
const ASCII_STRETCH: usize = 1024 * 1024;

/// The stages of one pattern.
pub(crate) struct Filter {
    members: Vec<Member>,
    undecoded: Option<Box<Undecoded>>,
    /// The symbols from a start on that a block must hold, unless the text ends sooner.
    reach: usize,
}

/// What a filter has learnt of the text, and its working memory. Both hold for any other text too.
pub(crate) struct FilterScratch {
    schedule: Schedule,
    candidates: Candidates,
    undecoded: UndecodedScratch,
    /// The starts in the next section.
    size: usize,
    /// The estimated cycles, for the caller to take.
    pub(crate) work: u64,
}

impl FilterScratch {
    /// Makes the next section short, for a caller who may stop early.
    pub(crate) fn begin_slowly(&mut self) {
        self.size = FIRST_SECTION;
    }
}

impl Filter {
    /// Whether the switches ask for the filter on a text of any length.
    pub(crate) fn is_forced(switches: &Switches) -> bool {
        STAGES.iter().any(|(name, _)| switches.is_on(name)) || switches.is_on("undecoded")
    }

    pub(crate) fn new(
        tree: &Arc<(Tree, Rules)>,
        encoding: Encoding,
        switches: &Switches,
    ) -> Result<Self> {
        let relaxed = &Relaxed::new(&tree.0, &tree.1, encoding.unit)?;
        let (required, prefix) =
            (&required::all(relaxed)?, fixed::prefixes_of(tree, &encoding, 1)?.pop());
        let source = &Source { tree, relaxed, required, prefix: prefix.as_ref(), encoding };
        let mut members = Vec::new();
        for (name, build) in STAGES.into_iter().filter(|(name, _)| !switches.is_off(name)) {
            if let Some(stage) = build(source)? {
                members.try_push(Member { name, stage, is_forced: switches.is_on(name) })?;
            }
        }
        let undecoded = match switches.is_off("undecoded") {
            true => None,
            false => Undecoded::new(source, switches.is_on("undecoded"))?.map(Box::new),
        };
        let reach = members.iter().map(|member| member.stage.reach()).fold(REACH, usize::max);
        Ok(Self { members, undecoded, reach })
    }

    pub(crate) fn scratch(&self) -> Result<Box<FilterScratch>> {
        Ok(Box::new(FilterScratch {
            schedule: Schedule::new(&self.members)?,
            candidates: Candidates::default(),
            undecoded: UndecodedScratch::NEW,
            size: FIRST_SECTION,
            work: 0,
        }))
    }

    /// Has `confirm` try those of `starts` that pass. Returns the first that it could not decide. The text must have
    /// [`REACH`] symbols from each start on, unless it is complete.
    pub(crate) fn search(
        &self,
        subject: &Subject<'_>,
        starts: Range<usize>,
        scratch: &mut FilterScratch,
        confirm: &mut dyn Confirm,
    ) -> Flow<Option<usize>> {
        let mut run = Run { filter: self, subject, scratch, confirm };
        let Some(undecoded) = &self.undecoded else { return run.blocks(starts) };
        let (mut next, mut size) = (starts.start, FIRST_STRETCH);
        while next < starts.end {
            let stretch = next..starts.end.min(next + size);
            next = stretch.end;
            let FilterScratch { schedule, candidates, undecoded: own, .. } = &mut *run.scratch;
            let part = (subject.text, stretch.clone());
            let undecided = match undecoded.apply(part, schedule.attempt_cycles, candidates, own)? {
                Some(left) => run.confirm(left, None)?,
                None => run.blocks(stretch)?,
            };
            if undecided.is_some() {
                return Ok(undecided);
            }
            size = if run.scratch.undecoded.has_decoded { STRETCH } else { ASCII_STRETCH };
        }
        Ok(None)
    }

    pub(crate) fn explain(&self, names: &Names, out: &mut String) -> fmt::Result {
        writeln!(out, "filter: each of these runs where it saves more than it costs")?;
        for Member { name, stage, is_forced } in &self.members {
            let (mut lines, forced) = (String::new(), if *is_forced { " (forced)" } else { "" });
            stage.explain(names, &mut lines)?;
            if !lines.is_empty() {
                write!(out, "  {name}{forced}: {lines}")?;
            }
        }
        Ok(())
    }
}

/// One call of [`Filter::search`].
struct Run<'a, 't> {
    filter: &'a Filter,
    subject: &'a Subject<'t>,
    scratch: &'a mut FilterScratch,
    confirm: &'a mut dyn Confirm,
}

impl Run<'_, '_> {
    fn blocks(&mut self, starts: Range<usize>) -> Flow<Option<usize>> {
        let (Subject { text, encoding, .. }, mut undecided) = (self.subject, None);
        let flow = encoding.for_each_block(text, starts, self.filter.reach, &mut |block| {
            self.scratch.undecoded.has_decoded |= block.symbols.width() > Width::One;
            undecided = self.block(block)?;
            if undecided.is_some() { Err(Stop::Enough) } else { Ok(()) }
        });
        if undecided.is_some() { Ok(undecided) } else { flow.map(|()| None) }
    }

    fn block(&mut self, block: &Block<'_>) -> Flow<Option<usize>> {
        let (members, Subject { is_complete, encoding, settings, .. }) =
            (&self.filter.members, *self.subject);
        let (mut next, mut offsets) = (block.starts.start, block.offsets());
        while next < block.starts.end {
            let FilterScratch { schedule, candidates, size, .. } = &mut *self.scratch;
            let usual = block.starts.len().min(*size);
            let mut starts = next..block.starts.end.min(next + *size);
            let is_sample = schedule.wants_sample(members, starts.len().min(MAX_SAMPLE));
            if is_sample {
                starts.end = starts.end.min(next + MAX_SAMPLE);
            }
            let section = Section {
                text: block.symbols,
                starts,
                is_complete,
                has_rest: block.ends_at(encoding.length(self.subject.text)),
                isa: encoding.isa,
                interrupt: &settings.interrupt,
                subject: self.subject,
                offsets,
                index: &RefCell::new(self.confirm.index()),
            };
            let left = match is_sample {
                true => schedule.sample(members, &section, candidates, usual)?,
                false => schedule.run(members, &section, candidates)?,
            };
            let is_sparse = left.0 < section.starts.len() as u64 / 512;
            *size = (2 * *size).min(if is_sparse { SPARSE_SECTION } else { SECTION });
            next = section.starts.end;
            if let undecided @ Some(_) = self.confirm(left, Some(&mut offsets))? {
                return Ok(undecided);
            }
        }
        Ok(None)
    }

    /// Has so many candidates confirmed, which took so many cycles to find. They are symbols of a block if there
    /// are `offsets` for them, and else offsets themselves.
    fn confirm(
        &mut self,
        (count, work): (u64, u64),
        mut offsets: Option<&mut Offsets<'_>>,
    ) -> Flow<Option<usize>> {
        let (isa, scratch) = (self.subject.encoding.isa, &mut *self.scratch);
        scratch.work += work;
        self.subject.settings.interrupt.spend(work + scratch.candidates.starts() as u64 / 8)?;
        if count == 0 {
            return Ok(None);
        }
        let undecided = scratch.candidates.find_map(isa, |batch| {
            if let Some(offsets) = &mut offsets {
                offsets.of_all(isa, batch);
            }
            self.confirm.try_starts(batch)
        })?;
        scratch.schedule.note_attempts(self.confirm.take_waste(), count);
        Ok(undecided)
    }
}
