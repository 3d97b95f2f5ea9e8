//! The strategy for one pattern of varying length: filter on bit streams, then confirm exactly.
//!
//! No interpreter is as quick as a compiled regex step for step, so this one wins by not being run at
//! most starts. The `filter` rules those out with vector instructions, and the backtracking engine
//! decides the rest.

mod filter;
mod record;
mod stages;

use std::fmt::Write;
use std::ops::Range;
use std::sync::Mutex;

use self::filter::Filter;
use self::stages::Stages;
use super::contract::{Properties, Quick, Strategy};
use super::found::{Match, Span};
use super::glance;
use super::input::Input;
use super::piece::Piece;
use super::sink::Sink;
use super::state::State;
use crate::engine::backtrack::{self, Found, Program, Search, Subject, UNSET};
use crate::pattern::{
    Assertions, Flow, Interrupt, MAX_ELEMENTS, Node, Options, Result, Rules, Stop, Tree, Unit,
};
use crate::text::{Encoding, utf8};

/// Fewer starts than this go to the matcher as they are, since the filter's setup would cost more.
const MIN_FILTERED: usize = 48;
/// So many symbols at most are counted back from the text's end, which in UTF-8 takes a step for each.
const MAX_ROOM_CHECKED: usize = 8;
/// About the cycles of one step of the matcher.
const STEP_CYCLES: u64 = 8;
/// A longer reach counts as unbounded, since the drivers plan their buffers by it.
const MAX_REACH: usize = 2 * MAX_ELEMENTS;

pub(super) struct Varying {
    properties: Properties,
    program: Program,
    stages: Stages,
    /// Whether a match can begin only at the text's start.
    is_anchored: bool,
    work_limit: u64,
    stack_limit: usize,
    interrupt: Option<Interrupt>,
    /// The matcher's memory from the last search that was one call, which spares the next its allocations.
    spare: Mutex<Option<Box<Scratch>>>,
}

struct Scratch {
    matcher: backtrack::Scratch,
    /// It is made when a search first has enough starts to filter.
    filter: Option<Box<Filter>>,
}

/// What one call works with.
struct Memory<'a> {
    scratch: &'a mut Scratch,
    /// The offset in the stream before which no match may begin.
    resume: &'a mut u64,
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
        let is_anchored = is_anchored(&tree, &tree.root);
        let properties = Properties { names: tree.names.try_clone()?, behind, reach, ..properties };
        tree.restrictions = Vec::new();
        let stages = Stages::new(tree, rules, properties.encoding, options)?;
        let (work_limit, stack_limit) = (options.work_limit, options.table_limit);
        Ok(Self {
            properties,
            program,
            stages,
            is_anchored,
            work_limit,
            stack_limit,
            interrupt: options.interrupt,
            spare: Mutex::new(None),
        })
    }

    /// Roughly the bytes that it holds.
    pub(super) fn memory(&self) -> usize {
        size_of::<Self>()
            + self.program.memory()
            + self.stages.memory()
            + self.properties.names.memory()
    }

    /// A piece that can stand for the pattern in a search of many, unless that reads the text in another way.
    pub(super) fn piece(&self, shared: &Encoding) -> Result<Option<Piece>> {
        let is_shared =
            self.properties.encoding.folds() == shared.folds() && shared.unit != Unit::Utf8;
        if is_shared && !self.is_anchored { self.stages.piece() } else { Ok(None) }
    }

    fn scratch(&self) -> Result<Scratch> {
        Ok(Scratch {
            matcher: backtrack::Scratch::new(&self.program, self.interrupt)?,
            filter: None,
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
                let mut room = None;
                let mut report = |start: usize, end: usize, registers: &[usize]| {
                    let found = room.get_or_insert_with(Match::new);
                    self.fill_in(found, input, registers)?;
                    found.place(input.base + start as u64, input.base + end as u64, 0);
                    if on_match(found).is_break() { Err(Stop::Enough) } else { Ok(()) }
                };
                self.find(input, memory, Found::Spans(&mut report))
            }
        }
    }

    /// Reports the matches to `found`, and returns the first start that is undecided.
    fn find(&self, input: &Input<'_>, memory: Memory<'_>, found: Found<'_>) -> Flow<usize> {
        let (encoding, &Input { text, base, is_complete, .. }) = (&self.properties.encoding, input);
        let Memory { scratch: Scratch { matcher, filter }, resume, work } = memory;
        let (steps, non_overlapping) = (matcher.steps, self.properties.non_overlapping);
        let mut search = Search {
            program: &self.program,
            subject: Subject { text, encoding, base, is_complete },
            scratch: matcher,
            work_limit: self.work_limit,
            stack_limit: self.stack_limit,
            resume: usize::try_from(resume.saturating_sub(base)).unwrap_or(usize::MAX),
            non_overlapping,
            found,
            failures: 0,
            wasted: 0,
            passed_over: 0,
        };
        let flow = self.try_all(input, &mut search, filter);
        if non_overlapping {
            *resume = (*resume).max(base + search.resume as u64);
        }
        *work += STEP_CYCLES * (matcher.steps - steps)
            + filter.as_mut().map_or(0, |filter| filter.take_work());
        Ok(flow?.unwrap_or(input.starts.end))
    }

    fn try_all(
        &self,
        input: &Input<'_>,
        search: &mut Search<'_, '_>,
        filter: &mut Option<Box<Filter>>,
    ) -> Flow<Option<usize>> {
        let Range { start, mut end } = input.starts;
        if self.is_anchored {
            end = end.min(usize::from(input.base == 0));
        }
        if input.is_complete && end - start.min(end) > 1 {
            // In a word, the starts that leave no room for a match are a good part of all.
            let Properties { encoding, lengths, .. } = &self.properties;
            let room = lengths.least.min(MAX_ROOM_CHECKED);
            end = end.min(encoding.back(input.text, encoding.length(input.text), room) + 1);
        }
        let mut next = start.max(search.resume).min(end);
        // The starts after one that is still undecided need not be filtered yet.
        if next < end && search.scratch.is_suspended_at(next) {
            if let Some(undecided) = self.try_each(input.text, next..next + 1, search)? {
                return Ok(Some(undecided));
            }
            next += 1;
        }
        if end - next >= MIN_FILTERED {
            let filtered = input.at(next..end).decided(&self.properties.encoding, stages::REACH).0;
            next = filtered.end;
            let filter = filter.get_or_insert_with(|| Box::new(Filter::new(&self.stages)));
            if let Some(undecided) = filter.search(&self.stages, input.text, filtered, search)? {
                return Ok(Some(undecided));
            }
        }
        self.try_each(input.text, next..end, search)
    }

    /// Tries all of a few starts whose first symbol fits.
    fn try_each(
        &self,
        text: &[u8],
        starts: Range<usize>,
        search: &mut Search<'_, '_>,
    ) -> Flow<Option<usize>> {
        let encoding = &self.properties.encoding;
        let is_symbol =
            |start: usize| encoding.unit != Unit::Utf8 || utf8::floor(text, start) == start;
        let mut batch = [0; 16];
        let mut starts = starts.filter(|&start| is_symbol(start));
        loop {
            let mut count = 0;
            while let Some(start) = (count < batch.len()).then(|| starts.next()).flatten() {
                batch[count] = start;
                count += usize::from(self.program.may_begin_at(text, encoding, start));
            }
            match search.try_starts(&batch[..count])? {
                None if count == batch.len() => {}
                undecided => return Ok(undecided),
            }
        }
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
        Ok(())
    }
}

/// Whether every way through `nodes` begins with `\A`.
fn is_anchored(tree: &Tree, nodes: &[Node]) -> bool {
    let assertions = nodes.iter().take_while(|node| matches!(node, Node::Assert(_))).count();
    let is_start =
        |node: &Node| matches!(node, Node::Assert(flags) if flags.contains(Assertions::TEXT_START));
    nodes[..assertions].iter().any(is_start)
        || nodes.get(assertions).is_some_and(|&node| match node {
            Node::Choice(_) => tree.inside(node).chunks(1).all(|branch| is_anchored(tree, branch)),
            Node::Branch(_) | Node::Capture { .. } | Node::Atomic(_) => {
                is_anchored(tree, tree.inside(node))
            }
            _ => false,
        })
}

impl Strategy for Varying {
    fn properties(&self) -> &Properties {
        &self.properties
    }

    fn search(&self, input: &Input<'_>, state: &mut State, sink: &mut Sink<'_>) -> Flow<usize> {
        if self.is_ruled_out(input) {
            return Ok(input.starts.end);
        }
        let (mut work, scratch) = (0, state.cache.scratch(|| self.scratch())?);
        let flow = self.report(
            input,
            Memory { scratch, resume: state.resume.of(0)?, work: &mut work },
            sink,
        );
        state.cache.work += work;
        flow
    }

    fn search_once(&self, input: &Input<'_>, sink: &mut Sink<'_>) -> Flow<usize> {
        if self.is_ruled_out(input) {
            return Ok(input.starts.end);
        }
        // Nobody waits for the lock: a search that finds it taken makes its own memory.
        let (mut spare, mut own) = (self.spare.try_lock(), None);
        let scratch = match spare.as_deref_mut().unwrap_or(&mut own) {
            Some(scratch) => scratch,
            missing => missing.insert(Box::new(self.scratch()?)),
        };
        let flow = self.report(input, Memory { scratch, resume: &mut 0, work: &mut 0 }, sink);
        scratch.matcher.reset();
        scratch.filter = None;
        flow
    }

    fn rules_out(&self, text: &[u8], start: usize) -> bool {
        let misfits = |problem| glance::rules_out(problem, &self.properties.encoding, text, start);
        self.is_ruled_out(&Input::buffer(text, start..start + 1))
            || self.stages.beginning().is_some_and(misfits)
    }

    fn first_quickly(&self, text: &[u8], from: usize) -> Quick {
        Quick::NoneBefore(match self.stages.beginning() {
            _ if self.is_anchored && self.rules_out(text, from) => text.len() + 1,
            Some(problem) if !self.is_anchored && text.len() - from <= glance::MAX_BYTES => {
                glance::first(problem, &self.properties.encoding, text, from)
            }
            _ => from,
        })
    }

    fn explain(&self) -> String {
        let Properties { lengths, names, encoding, .. } = &self.properties;
        let most = lengths.greatest.map_or("or more".into(), |most| format!("to {most}"));
        let mut out = format!("length: {} {most}\nvariables: {}\n", lengths.least, names.len());
        let written = writeln!(out, "unit: {}", encoding.unit.name())
            .and_then(|()| writeln!(out, "instruction set: {}", encoding.isa.name().name()))
            .and_then(|()| match self.is_anchored {
                true => writeln!(out, "filter: only the text's start is tried"),
                false => self.stages.explain(&mut out),
            })
            .and_then(|()| self.program.explain(names, &mut out));
        written.expect("a string takes any text");
        out
    }
}
