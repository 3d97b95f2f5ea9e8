//! The strategy for one pattern of varying length: filter on bit streams, then confirm exactly.
//!
//! No interpreter is as quick as a compiled regex step for step, so this one wins by not being run at
//! most starts. The `filter` rules those out with vector instructions, and the backtracking engine
//! decides the rest.

mod filter;

use std::fmt::Write;
use std::ops::Range;

use self::filter::Filter;
use super::contract::{Properties, Strategy};
use super::found::{Match, Span};
use super::input::Input;
use super::piece::Piece;
use super::sink::Sink;
use super::state::State;
use crate::engine::backtrack::{self, Found, Program, Search, Subject, UNSET};
use crate::pattern::{
    Assertions, Flow, MAX_ELEMENTS, Node, Options, Result, Rules, Stop, Tree, Unit,
};
use crate::text::{Encoding, utf8};

/// Fewer starts than this go to the matcher as they are, since the filter's setup would cost more.
const MIN_FILTERED: usize = 48;
/// About the cycles of one step of the matcher.
const STEP_CYCLES: u64 = 8;
/// A longer reach counts as unbounded, since the drivers plan their buffers by it.
const MAX_REACH: usize = 2 * MAX_ELEMENTS;

pub(super) struct Varying {
    properties: Properties,
    program: Program,
    filter: Filter,
    /// Whether a match can begin only at the text's start.
    is_anchored: bool,
    work_limit: u64,
    stack_limit: usize,
}

struct Scratch {
    matcher: backtrack::Scratch,
    /// It is made when a search first has enough starts to filter.
    filter: Option<Box<filter::Scratch>>,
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
        let filter = Filter::new(tree, rules, properties.encoding, options)?;
        let (work_limit, stack_limit) = (options.work_limit, options.table_limit);
        Ok(Self { properties, program, filter, is_anchored, work_limit, stack_limit })
    }

    /// Roughly the bytes that it holds.
    pub(super) fn memory(&self) -> usize {
        size_of::<Self>()
            + self.program.memory()
            + self.filter.memory()
            + self.properties.names.memory()
    }

    /// A piece that can stand for the pattern in a search of many, unless that reads the text in another way.
    pub(super) fn piece(&self, shared: &Encoding) -> Result<Option<Piece>> {
        let is_shared =
            self.properties.encoding.folds() == shared.folds() && shared.unit != Unit::Utf8;
        if is_shared && !self.is_anchored { self.filter.piece() } else { Ok(None) }
    }

    /// Reports the matches to `found`, and returns the first start that is undecided.
    fn find(&self, input: &Input<'_>, state: &mut State, found: Found<'_>) -> Flow<usize> {
        let (encoding, &Input { text, base, is_complete, .. }) = (&self.properties.encoding, input);
        let new = || Ok(Scratch { matcher: backtrack::Scratch::new(&self.program)?, filter: None });
        let (Scratch { matcher, filter }, resume) =
            (state.cache.scratch(new)?, state.resume.of(0)?);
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
        };
        let flow = self.try_all(input, &mut search, filter);
        if non_overlapping {
            *resume = (*resume).max(base + search.resume as u64);
        }
        let work = STEP_CYCLES * (matcher.steps - steps)
            + filter.as_mut().map_or(0, |filter| filter.take_work());
        state.cache.work += work;
        Ok(flow?.unwrap_or(input.starts.end))
    }

    fn try_all(
        &self,
        input: &Input<'_>,
        search: &mut Search<'_, '_>,
        scratch: &mut Option<Box<filter::Scratch>>,
    ) -> Flow<Option<usize>> {
        let Range { start, mut end } = input.starts;
        if self.is_anchored {
            end = end.min(usize::from(input.base == 0));
        }
        let mut next = start.max(search.resume).min(end);
        if end - next >= MIN_FILTERED {
            let filtered = input.at(next..end).decided(&self.properties.encoding, filter::REACH).0;
            next = filtered.end;
            let scratch = scratch.get_or_insert_with(|| Box::new(self.filter.scratch()));
            if let Some(undecided) = self.filter.search(input.text, filtered, scratch, search)? {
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
        let (mut batch, length) = ([0; 16], encoding.length(text));
        let mut starts = starts.filter(|&start| is_symbol(start));
        loop {
            let mut count = 0;
            while let Some(start) = (count < batch.len()).then(|| starts.next()).flatten() {
                batch[count] = start;
                count += usize::from(start == length || search.may_begin_at(start));
            }
            match search.try_starts(&batch[..count])? {
                None if count == batch.len() => {}
                undecided => return Ok(undecided),
            }
        }
    }

    fn fill_in(
        &self,
        found: &mut Match,
        input: &Input<'_>,
        registers: &[[usize; 2]],
    ) -> Result<()> {
        let (values, spans) = found.variables_mut(registers.len())?;
        for ((value, span), &[start, end]) in values.iter_mut().zip(spans).zip(registers) {
            let offsets =
                || Span { start: input.base + start as u64, end: input.base + end as u64 };
            *span = if start == UNSET { Span::UNBOUND } else { offsets() };
            *value =
                if start < end { self.properties.encoding.symbol(input.text, start) } else { 0 };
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
        match sink {
            Sink::Count(count) => self.find(input, state, Found::Count(count)),
            Sink::Starts(take) => {
                self.find(input, state, Found::Ends(&mut |start, _, _| take(&[start])))
            }
            Sink::Matches(on_match) => {
                let mut found = Match::new();
                let mut report = |start: usize, end: usize, registers: &[[usize; 2]]| {
                    self.fill_in(&mut found, input, registers)?;
                    found.place(input.base + start as u64, input.base + end as u64, 0);
                    if on_match(&found).is_break() { Err(Stop::Enough) } else { Ok(()) }
                };
                self.find(input, state, Found::Spans(&mut report))
            }
        }
    }

    fn explain(&self) -> String {
        let Properties { lengths, names, encoding, .. } = &self.properties;
        let most = lengths.greatest.map_or("or more".into(), |most| format!("to {most}"));
        let mut out = format!("length: {} {most}\nvariables: {}\n", lengths.least, names.len());
        let written = writeln!(out, "unit: {}", encoding.unit.name())
            .and_then(|()| writeln!(out, "instruction set: {}", encoding.isa.name().name()))
            .and_then(|()| match self.is_anchored {
                true => writeln!(out, "filter: only the text's start is tried"),
                false => self.filter.explain(&mut out),
            })
            .and_then(|()| self.program.explain(names, &mut out));
        written.expect("a string takes any text");
        out
    }
}
