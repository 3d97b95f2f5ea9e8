//! The strategy for one pattern of varying length: filter on bit streams, then confirm exactly.
//!
//! No interpreter is as quick as a compiled regex step for step, so this one wins by not being run at
//! most starts. The filter rules those out with vector instructions, and the backtracker decides the rest.

use std::fmt::Write;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::contract::{Quick, Strategy};
use super::found::{Match, Span};
use super::input::Input;
use super::properties::Properties;
use super::scalar;
use super::screen::MAX_SCREENED;
use super::sink::Sink;
use super::state::State;
use crate::analysis::formula::{self, Clause};
use crate::analysis::{Problem, Relaxed, cut_at_skips};
use crate::confirm::backtrack::{BacktrackScratch, Backtracker, Program, UNSET};
use crate::confirm::{Confirm, Found, Subject, Waste};
use crate::engine::index::Index;
use crate::filter::{self, Filter, FilterScratch, Suffix};
use crate::pattern::fallible::made_once;
use crate::pattern::{
    Excludes, Flags, Flow, MAX_ELEMENTS, Options, Pool, Result, Rules, Stop, Switches, Tree, Unit,
};
use crate::text::utf8;
use crate::vector::ones;

/// So many symbols at most are counted back from the text's end, which in UTF-8 takes a step for each.
const MAX_ROOM_CHECKED: usize = 8;
/// A longer reach counts as unbounded, since the drivers plan their buffers by it.
const MAX_REACH: usize = 2 * MAX_ELEMENTS;
/// Fewer starts than this are never filtered, and more than `MAX_SCREENED` always.
const MIN_FILTERED: usize = 48;
/// Those between are if trying them is thought to waste more cycles than this.
const FILTER_CYCLES: f32 = 700.0;
/// The weight of one search in that estimate, and what the estimate keeps when a search has not tested it.
const WEIGHT: f32 = 0.125;
const KEPT: f32 = 0.995;

pub(super) struct Varying {
    properties: Properties,
    program: Program,
    /// The filter and the prefix are made from the tree when a search first wants them.
    tree: Arc<(Tree, Rules)>,
    switches: Switches,
    is_filter_forced: bool,
    filter: OnceLock<Filter>,
    suffix: Option<Suffix>,
    /// What every match begins with, if reading that one symbol at a time may spare a short text the matcher.
    prefix: OnceLock<Option<Box<Problem>>>,
    /// Whether a match can begin only at the text's start, and whether it can end only at its end.
    is_anchored: bool,
    is_anchored_at_end: bool,
    /// Whether one can begin only where `\G` holds.
    is_continuous: bool,
    table_limit: usize,
    /// The memory of the last search that was one call, which spares the next its allocations and its learning.
    spare: Pool<VaryingScratch>,
}

struct VaryingScratch {
    matcher: BacktrackScratch,
    filtering: Filtering,
}

#[derive(Default)]
struct Filtering {
    /// It is made when a search is first filtered.
    scratch: Option<Box<FilterScratch>>,
    /// The cycles that short searches without the filter have wasted lately, for each start whose first symbol fits.
    waste: f32,
}

/// What one call works with.
struct Memory<'a> {
    scratch: &'a mut VaryingScratch,
    /// The offset in the stream before which no match may begin.
    resume: &'a mut u64,
    /// The one at which `\G` holds.
    began: &'a mut u64,
    /// The estimated cycles of the call are added to this.
    work: &'a mut u64,
}

impl Varying {
    /// `properties` lack the names and the context, which are filled in here.
    pub(super) fn new(
        mut tree: Tree,
        rules: Rules,
        properties: Properties,
        options: &Options,
    ) -> Result<Self> {
        let program = Program::new(&tree, &rules, options.unit)?;
        // An assertion looks at one symbol before its place, and `\Z` at two after it.
        let (before, after) = tree.looks(&tree.root);
        let reach =
            tree.lengths.greatest.zip(after).map(|(most, after)| most.saturating_add(after));
        let (behind, reach) = (
            before.saturating_add(1),
            reach.filter(|&reach| reach < MAX_REACH).map(|reach| reach + 2),
        );
        let properties = Properties { names: tree.names.try_clone()?, behind, reach, ..properties };
        if tree.chaining.skips {
            cut_at_skips(&mut tree)?;
        }
        tree.shrink();
        let (relaxed, encoding) =
            (Relaxed::new(&tree, &rules, options.unit)?, &properties.encoding);
        let switches = options.switches.or_environment();
        Ok(Self {
            program,
            filter: OnceLock::new(),
            suffix: Suffix::new(&relaxed, encoding)
                .filter(|_| !switches.is_off("suffix") && !tree.chaining.skips),
            prefix: OnceLock::new(),
            is_anchored: relaxed.is_anchored_at_start(),
            is_anchored_at_end: relaxed.is_anchored_at_end(),
            is_continuous: relaxed.is_anchored_at_search_start(),
            tree: Arc::new((tree, rules)),
            is_filter_forced: Filter::is_forced(&switches),
            switches,
            table_limit: options.table_limit,
            spare: Pool::default(),
            properties,
        })
    }

    /// Roughly the bytes that it holds before any search.
    pub(super) fn memory(&self) -> usize {
        size_of::<Self>()
            + self.program.memory()
            + self.tree.0.memory()
            + self.properties.names.memory()
    }

    fn filter(&self) -> Result<&Filter> {
        made_once(&self.filter, || {
            Filter::new(&self.tree, self.properties.encoding, &self.switches)
        })
    }

    fn prefix(&self) -> Option<&Problem> {
        let encoding = &self.properties.encoding;
        let is_worth_reading = |Problem { cells, variables, .. }: &Problem| {
            !variables.is_empty() || cells.iter().any(|it| it.constant().is_some())
        };
        let new =
            || filter::prefixes_of(&self.tree, encoding, 1).ok()?.pop().filter(is_worth_reading);
        self.prefix
            .get_or_init(|| (encoding.width.bytes() == 1).then(new)?.map(Box::new))
            .as_deref()
    }

    fn scratch(&self) -> Result<VaryingScratch> {
        let ngrams = self.program.ngrams.filter(|_| !self.switches.is_off("distant"));
        let index = |ngrams| Index::new(ngrams, self.table_limit, self.switches.is_on("distant"));
        Ok(VaryingScratch {
            matcher: BacktrackScratch::new(&self.program, ngrams.map(index))?,
            filtering: Filtering::default(),
        })
    }

    /// Whether one look at one symbol shows that `input` has no match, as it often does for one start.
    #[cfg_attr(optimised, inline(always))]
    fn is_ruled_out(&self, input: &Input<'_>) -> bool {
        let (Range { start, end }, encoding) = (input.starts.clone(), &self.properties.encoding);
        if self.is_anchored && (start > 0 || input.base > 0) {
            return true;
        }
        start < end
            && (self.is_anchored || start + 1 == end)
            && !self.program.may_begin_at(input.text, encoding, start)
    }

    fn report(&self, input: &Input<'_>, memory: Memory<'_>, sink: &mut Sink<'_>) -> Flow<usize> {
        match sink {
            Sink::Count(count) => self.find(input, memory, Found::Count(count)),
            Sink::Starts(take) => {
                self.find(input, memory, Found::Ends(&mut |start, _, _| take(&[start])))
            }
            Sink::Matches(on_match) => {
                let (mut room, wants_spans) = (None, input.settings.excludes != Excludes::All);
                let mut report = |start: usize, end: usize, registers: &[usize]| {
                    let found = room.get_or_insert_with(Match::new);
                    if wants_spans {
                        self.fill_in(found, input, registers)?;
                    }
                    found.place(input.base + start as u64, input.base + end as u64, 0);
                    if on_match(found).is_break() { Err(Stop::Enough) } else { Ok(()) }
                };
                let found = if wants_spans { Found::Spans } else { Found::Ends };
                self.find(input, memory, found(&mut report))
            }
        }
    }

    /// Reports the matches to `found`, and returns the first start that is undecided.
    fn find(&self, input: &Input<'_>, memory: Memory<'_>, found: Found<'_>) -> Flow<usize> {
        let (encoding, &Input { text, base, is_complete, settings, .. }) =
            (&self.properties.encoding, input);
        let Memory { scratch: VaryingScratch { matcher, filtering }, resume, began, work } = memory;
        let work_before = matcher.work();
        let mut search = Backtracker {
            program: &self.program,
            subject: Subject { text, encoding, base, is_complete, settings },
            scratch: matcher,
            stack_limit: self.table_limit,
            resume: usize::try_from(resume.saturating_sub(base)).unwrap_or(usize::MAX),
            began: *began,
            failed_to: 0,
            found,
            waste: Waste::default(),
        };
        let flow = self.try_all(input, &mut search, filtering);
        if settings.excludes != Excludes::None || self.properties.chaining.any() {
            *resume = (*resume).max(base.saturating_add(search.resume as u64));
            *began = search.began;
        }
        *work += matcher.work() - work_before
            + filtering.scratch.as_mut().map_or(0, |own| std::mem::take(&mut own.work));
        Ok(flow?.unwrap_or(input.starts.end))
    }

    /// The starts that leave a match room, and let it reach the text's end if it must.
    fn possible_starts(&self, input: &Input<'_>) -> Flow<Range<usize>> {
        let (Range { mut start, mut end }, text) = (input.starts.clone(), input.text);
        let Properties { encoding, lengths, .. } = &self.properties;
        if self.is_anchored {
            end = end.min(usize::from(input.base == 0));
        }
        if input.is_complete && start + 1 < end {
            // In a word, the starts that leave no room for a match are a good part of all.
            let room = lengths.least.min(MAX_ROOM_CHECKED);
            end = end.min(encoding.back(text, encoding.length(text), room) + 1);
            if self.is_anchored_at_end || input.settings.flags.has(Flags::END_ANCHORED) {
                start = start.max(self.properties.starts_that_reach(text).start);
                if let Some(suffix) = &self.suffix {
                    start = start.max(suffix.first_start(
                        encoding,
                        (text, start),
                        &input.settings.interrupt,
                    )?);
                }
            }
        }
        Ok(start..end)
    }

    fn try_all(
        &self,
        input: &Input<'_>,
        search: &mut Backtracker<'_, '_>,
        filtering: &mut Filtering,
    ) -> Flow<Option<usize>> {
        let Range { start, end } = self.possible_starts(input)?;
        let mut next = start.max(search.resume).min(end);
        if self.is_continuous {
            return self.try_continuing(&input.at(next..end), search);
        }
        // The starts after one that is still undecided need not be filtered yet.
        if next < end && search.scratch.is_suspended_at(next) {
            if let Some(undecided) = search.try_starts(&[next])? {
                return Ok(Some(undecided));
            }
            next += 1;
        }
        let (encoding, mut words) = (&self.properties.encoding, [0; MAX_SCREENED / 64]);
        if end - next <= MAX_SCREENED && !self.is_filter_forced {
            let words = &mut words[..(end - next).div_ceil(64)];
            let count = self.program.mark_beginnings(input.text, encoding, next..end, words) as f32;
            if count == 0.0 || end - next < MIN_FILTERED {
                return self.try_each(input.text, next, words, search);
            }
            if count * filtering.waste < FILTER_CYCLES {
                let flow = self.try_each(input.text, next, words, search);
                filtering.waste +=
                    WEIGHT * (search.take_waste().cycles as f32 / count - filtering.waste);
                return flow;
            }
            filtering.waste *= KEPT;
        }
        self.try_filtered(&input.at(next..end), search, &mut filtering.scratch)
    }

    /// Tries only the starts at which `\G` holds, until one has no match.
    #[inline(never)]
    fn try_continuing(
        &self,
        input: &Input<'_>,
        search: &mut Backtracker<'_, '_>,
    ) -> Flow<Option<usize>> {
        let mut tried = None;
        while tried.replace(search.began) != Some(search.began)
            && let Some(offset) = search.began.checked_sub(input.base)
            && offset < input.starts.end as u64
        {
            let is_whole = |&start: &usize| {
                self.properties.encoding.unit != Unit::Utf8
                    || utf8::floor(input.text, start) == start
            };
            let start = (offset as usize..input.starts.end).find(is_whole);
            let start = start.filter(|start| input.starts.contains(start));
            if let undecided @ Some(_) = search.try_starts(start.as_slice())? {
                return Ok(undecided);
            }
        }
        Ok(None)
    }

    #[inline(never)]
    fn try_filtered(
        &self,
        input: &Input<'_>,
        search: &mut Backtracker<'_, '_>,
        scratch: &mut Option<Box<FilterScratch>>,
    ) -> Flow<Option<usize>> {
        let (filter, encoding) = (self.filter()?, &self.properties.encoding);
        let filtered = input.decided(encoding, filter::REACH).0;
        let (rest, mut words) =
            (input.starts.start.max(filtered.end)..input.starts.end, [0; MAX_SCREENED / 64]);
        let scratch = match scratch {
            Some(scratch) => scratch,
            missing => missing.insert(filter.scratch()?),
        };
        if let undecided @ Some(_) =
            filter.search(&{ search.subject }, filtered, scratch, search)?
        {
            return Ok(undecided);
        }
        self.program.mark_beginnings(input.text, encoding, rest.clone(), &mut words);
        self.try_each(input.text, rest.start, &words[..rest.len().div_ceil(64)], search)
    }

    /// Tries the starts that have a bit in `words`, whose first stands for the offset `first`.
    #[cfg_attr(optimised, inline(always))]
    fn try_each(
        &self,
        text: &[u8],
        first: usize,
        words: &[u64],
        search: &mut Backtracker<'_, '_>,
    ) -> Flow<Option<usize>> {
        let is_utf8 = self.properties.encoding.unit == Unit::Utf8;
        // The first batch is small, since the search may end at its first match.
        let (mut batch, mut count, mut size) = ([0; 16], 0, 3);
        for (index, &word) in words.iter().enumerate() {
            for start in ones(word).map(|bit| first + 64 * index + bit) {
                batch[count] = start;
                count += usize::from(!is_utf8 || utf8::floor(text, start) == start);
                if count == size {
                    if let undecided @ Some(_) = search.try_starts(&batch[..count])? {
                        return Ok(undecided);
                    }
                    (count, size) = (0, batch.len());
                }
            }
        }
        if count == 0 { Ok(None) } else { search.try_starts(&batch[..count]) }
    }

    fn fill_in(&self, found: &mut Match, input: &Input<'_>, registers: &[usize]) -> Result<()> {
        let Properties { encoding, names, .. } = &self.properties;
        let (values, spans) = found.variables_mut(names.len())?;
        let variables = (0..).zip(registers.as_chunks().0);
        for ((value, span), (variable, &[start, end])) in
            values.iter_mut().zip(spans).zip(variables)
        {
            let offsets =
                || Span { start: input.base + start as u64, end: input.base + end as u64 };
            *span = if start == UNSET { Span::UNBOUND } else { offsets() };
            let image = || self.program.binding_image(registers, variable);
            *value = if start < end { encoding.value(input.text, start, image()) } else { 0 };
        }
        found.set_excused(self.program.excused(registers).iter().map(|&at| input.base + at as u64))
    }
}

impl Strategy for Varying {
    fn properties(&self) -> &Properties {
        &self.properties
    }

    fn search(&self, input: &Input<'_>, state: &mut State, sink: &mut Sink<'_>) -> Flow<usize> {
        let mut began = *state.resume.began.get_or_insert(input.beginning());
        if self.is_ruled_out(input) {
            return Ok(input.starts.end);
        }
        let (mut work, scratch) = (0, state.cache.scratch.get(|| self.scratch())?);
        let memory =
            Memory { scratch, resume: state.resume.of(0)?, began: &mut began, work: &mut work };
        let flow = self.report(input, memory, sink);
        state.resume.began = Some(began);
        state.cache.work += work;
        flow
    }

    fn search_once(&self, input: &Input<'_>, sink: &mut Sink<'_>) -> Flow<usize> {
        if self.is_ruled_out(input) {
            return Ok(input.starts.end);
        }
        self.spare.with(|spare| {
            let scratch = match spare {
                Some(scratch) => scratch,
                missing => missing.insert(Box::new(self.scratch()?)),
            };
            if let Some(filter) =
                scratch.filtering.scratch.as_mut().filter(|_| !matches!(sink, Sink::Count(_)))
            {
                filter.begin_slowly();
            }
            let began = &mut input.beginning();
            let flow =
                self.report(input, Memory { scratch, resume: &mut 0, began, work: &mut 0 }, sink);
            scratch.matcher.reset();
            flow
        })
    }

    fn forget_text(&self, state: &mut State) {
        if let Some(VaryingScratch { matcher, .. }) = state.cache.scratch.made() {
            matcher.reset();
        }
    }

    fn rules_out(&self, text: &[u8], start: usize) -> bool {
        let misfits = |problem| scalar::rules_out(problem, &self.properties.encoding, text, start);
        self.is_ruled_out(&Input::buffer(text, start..start + 1))
            || self.prefix().is_some_and(misfits)
    }

    fn first_quickly(&self, text: &[u8], from: usize) -> Quick {
        let Properties { encoding, lengths, .. } = &self.properties;
        if text.len() - from < lengths.least || self.is_anchored && self.rules_out(text, from) {
            return Quick::NoneBefore(text.len() + 1);
        }
        // `\G` must hold where the caller has begun.
        let is_word = !self.is_anchored
            && !self.properties.chaining.continues
            && text.len() - from <= scalar::MAX_BYTES;
        let prefix = is_word.then(|| self.prefix()).flatten();
        Quick::NoneBefore(
            prefix.map_or(from, |problem| scalar::first(problem, encoding, text, from)),
        )
    }

    fn clauses(&self) -> Result<Vec<Clause>> {
        let relaxed = Relaxed::new(&self.tree.0, &self.tree.1, self.properties.encoding.unit)?;
        formula::of_relaxed(&relaxed, self.properties.spelling())
    }

    fn explain(&self) -> String {
        let Properties { lengths, names, encoding, .. } = &self.properties;
        let most = lengths.greatest.map_or("or more".into(), |most| format!("to {most}"));
        let mut out = format!("length: {} {most}\nvariables: {}\n", lengths.least, names.len());
        let written = writeln!(out, "unit: {}", encoding.unit.name())
            .and_then(|()| writeln!(out, "instruction set: {}", encoding.isa.name().name()))
            .and_then(|()| match self.is_anchored {
                true => writeln!(out, "filter: only the text's start is tried"),
                _ if self.is_continuous => writeln!(out, r"filter: only the start at \G is tried"),
                false => self.filter().map_or(Ok(()), |filter| filter.explain(names, &mut out)),
            })
            .and_then(|()| self.program.explain(names, &mut out));
        written.expect("a string takes any text");
        out
    }
}
