//! The strategy for one pattern of fixed length.
//!
//! Its `matcher` finds starts in plain symbols, and `planner` tells it which engine to use for that.
//! A text that is not plain symbols reaches it in blocks, or through `utf8`. Since every match has the
//! same length, `report` can work out the rest of a match from its start.

mod explain;
mod fallback;
mod matcher;
mod planner;
mod report;
mod required_literal;
mod utf8;
mod values;

use std::ops::Range;

pub(super) use self::matcher::{Matcher, MatcherScratch};
pub(super) use self::report::Reporter;
use self::utf8::Utf8Shortcuts;
use super::contract::{Quick, Strategy};
use super::input::Input;
use super::properties::Properties;
use super::scalar;
use super::sink::Sink;
use super::state::{Cache, Resume, State};
use crate::analysis::formula::{self, Clause};
use crate::analysis::{Link, Problem};
use crate::engine::Output;
use crate::pattern::{Cell, Engine, Flow, Interrupt, Options, Result};
use crate::text::{Encoding, Symbols};

/// So many starts are searched before anything is set up. That serves short texts and near matches,
/// which the benchmark's `calls` section measures.
const STATELESS_STARTS: usize = 512;

pub(super) struct Fixed {
    properties: Properties,
    pub(super) matcher: Matcher,
    /// Whether the first few starts of a text can be searched without any setup.
    starts_statelessly: bool,
    /// Whether `scalar` can read the text, and no engine is forced.
    reads_scalar: bool,
    utf8_shortcuts: Option<Utf8Shortcuts>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Alone,
    /// The patterns of a set share their blocks of symbols, so none has its own way of reading a text.
    InSet,
}

impl Fixed {
    /// `properties` are those of the pattern's tree, and are made exact here.
    pub(super) fn new(
        mut problem: Problem,
        properties: Properties,
        options: &Options,
        role: Role,
    ) -> Result<Self> {
        debug_assert_eq!(properties.lengths.fixed(), Some(problem.cells.len()));
        let mut encoding = properties.encoding;
        if role == Role::Alone {
            swap_pattern_instead_of_text(&mut problem, &mut encoding);
        }
        let reach = Some(problem.reach());
        let matcher = Matcher::new(problem, options, encoding.isa)?;
        let (utf8_shortcuts, matcher) = match role {
            Role::Alone => (
                Utf8Shortcuts::new(&matcher.problem, &encoding, options.engine)?,
                matcher.learning(),
            ),
            Role::InSet => (None, matcher),
        };
        Ok(Self {
            // An assertion at the pattern's start looks at one symbol before it.
            properties: Properties { encoding, behind: 1, reach, stream_limit: None, ..properties },
            starts_statelessly: encoding.is_direct() && matcher.is_stateless(),
            reads_scalar: encoding.width.bytes() == 1 && options.engine == Engine::Auto,
            matcher,
            utf8_shortcuts,
        })
    }

    /// Roughly the bytes that it holds.
    pub(super) fn memory(&self) -> usize {
        size_of::<Self>()
            + self.utf8_shortcuts.as_ref().map_or(0, Utf8Shortcuts::memory)
            + self.matcher.memory()
            + self.properties.names.memory()
    }

    /// Both kinds of search. One without a cache keeps its scratch on the stack.
    #[cfg_attr(optimised, inline(always))]
    fn search_with(
        &self,
        input: &Input<'_>,
        resume: &mut Resume,
        cache: Option<&mut Cache>,
        sink: &mut Sink<'_>,
    ) -> Flow<usize> {
        let properties = &self.properties;
        let (starts, undecided) = input.decided(&properties.encoding, properties.lead_in());
        // The engines' starts are the whole answer, unless values or ends are needed.
        match sink {
            Sink::Count(count) if input.settings.takes_every_start() => {
                self.find(&input.at(starts), cache, &mut Output::Count(count))?;
            }
            Sink::Starts(take) if input.settings.takes_every_start() => {
                self.find(&input.at(starts), cache, &mut Output::Starts(take))?;
            }
            _ => self.report(Reporter::new(properties, input, resume, sink), starts, cache)?,
        }
        Ok(undecided)
    }

    #[inline(never)]
    fn report(
        &self,
        mut reporter: Reporter<'_, '_>,
        starts: Range<usize>,
        cache: Option<&mut Cache>,
    ) -> Flow {
        let (input, problem) = (reporter.input().at(starts), &self.matcher.problem);
        let mut take = |starts: &[usize]| {
            starts.iter().try_for_each(|&start| reporter.report(problem, 0, start))
        };
        self.find(&input, cache, &mut Output::Starts(&mut take))
    }

    /// Reports the start of every match of `input`, overlapping ones too.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn find(
        &self,
        input: &Input<'_>,
        cache: Option<&mut Cache>,
        output: &mut Output<'_>,
    ) -> Flow {
        let (text, mut starts) = (input.text, input.starts.clone());
        // Setting up is put off for as long as the search may end without it.
        let may_end_soon = starts.len() <= STATELESS_STARTS || matches!(output, Output::Starts(_));
        if self.starts_statelessly
            && may_end_soon
            && cache.as_deref().is_none_or(|cache| cache.scratch.is_empty())
        {
            let symbols = Symbols::new(text, self.properties.encoding.width);
            let first = starts.start..starts.end.min(starts.start + STATELESS_STARTS);
            starts.start = first.end;
            self.matcher.search_statelessly(symbols, first, output)?;
        }
        if starts.is_empty() {
            Ok(())
        } else {
            self.find_with_scratch(text, starts, (cache, &input.settings.interrupt), output)
        }
    }

    #[inline(never)]
    fn find_with_scratch(
        &self,
        text: &[u8],
        starts: Range<usize>,
        (cache, interrupt): (Option<&mut Cache>, &Interrupt<'_>),
        output: &mut Output<'_>,
    ) -> Flow {
        let (matcher, encoding, count) = (&self.matcher, &self.properties.encoding, starts.len());
        let search = |scratch: &mut MatcherScratch| match &self.utf8_shortcuts {
            _ if encoding.is_direct() => matcher.search(
                Symbols::new(text, encoding.width),
                starts,
                (scratch, interrupt),
                output,
            ),
            Some(shortcuts) => {
                shortcuts.search(matcher, encoding, text, starts, (scratch, interrupt), output)
            }
            None => matcher.search_blocks(encoding, text, starts, (scratch, interrupt), output),
        };
        let Some(cache) = cache else { return matcher.with_scratch(count, search) };
        let scratch = cache.scratch.get(|| Ok(matcher.scratch()))?;
        search(scratch)?;
        let work = std::mem::take(&mut scratch.work);
        cache.work += work;
        Ok(())
    }
}

impl Strategy for Fixed {
    fn properties(&self) -> &Properties {
        &self.properties
    }

    fn search(&self, input: &Input<'_>, state: &mut State, sink: &mut Sink<'_>) -> Flow<usize> {
        self.search_with(input, &mut state.resume, Some(&mut state.cache), sink)
    }

    fn search_once(&self, input: &Input<'_>, sink: &mut Sink<'_>) -> Flow<usize> {
        self.search_with(input, &mut Resume::default(), None, sink)
    }

    fn count_quickly(&self, text: &[u8]) -> Option<u64> {
        let symbols = Symbols::new(text, self.properties.encoding.width);
        let is_short = self.starts_statelessly && symbols.len() <= STATELESS_STARTS;
        is_short.then(|| self.matcher.count_statelessly(symbols))
    }

    fn first_quickly(&self, text: &[u8], from: usize) -> Quick {
        let (problem, encoding) = (&self.matcher.problem, &self.properties.encoding);
        if !self.starts_statelessly {
            let is_short = self.reads_scalar && text.len() - from <= scalar::MAX_BYTES;
            return Quick::NoneBefore(if is_short {
                scalar::first(problem, encoding, text, from)
            } else {
                from
            });
        }
        let (symbols, end) =
            (Symbols::new(text, self.properties.encoding.width), from + STATELESS_STARTS);
        match self.matcher.first_statelessly(symbols, from..end) {
            Some(start) => Quick::Found(start),
            None => Quick::NoneBefore(end),
        }
    }

    fn rules_out(&self, text: &[u8], start: usize) -> bool {
        self.reads_scalar
            && scalar::rules_out(&self.matcher.problem, &self.properties.encoding, text, start)
    }

    fn clauses(&self) -> Result<Vec<Clause>> {
        let Problem { cells, classes, .. } = &self.matcher.problem;
        formula::of_cells(cells, classes, self.properties.spelling())
    }

    fn variable_at(&self, position: usize) -> Option<usize> {
        if let Some(spans) = &self.matcher.problem.spans {
            // The innermost of the variables that cover it, or that cover the symbol which it repeats.
            let problem = &self.matcher.problem;
            let is_own = |link: &&Link| link.holds && link.later() as usize == position;
            let first = match problem.cells.get(position)? {
                Cell::Variable(index) => problem.variables[*index as usize].first_occurrence,
                _ => problem.links.iter().find(is_own).map_or(position as u32, |link| link.earlier),
            };
            let covering =
                |at| spans.iter().rposition(|span| (span.0..span.0 + span.1).contains(&at));
            return covering(position as u32).or_else(|| covering(first));
        }
        match self.matcher.problem.cells.get(position)? {
            Cell::Variable(index) => Some(*index as usize),
            _ => None,
        }
    }

    fn explain(&self) -> String {
        explain::explain(&self.matcher, &self.properties.encoding)
    }
}

/// Equality does not depend on byte order. So if the text is in the other order and the pattern tests
/// nothing but equality, its constants are swapped once, and the text is searched as it is.
fn swap_pattern_instead_of_text(problem: &mut Problem, encoding: &mut Encoding) {
    let is_of_equalities =
        problem.classes.is_empty() && problem.assertions.is_empty() && problem.links.is_empty();
    if encoding.only_swaps() && is_of_equalities {
        encoding.pattern_is_swapped = true;
        for cell in &mut problem.cells {
            if let Cell::Constant(constant) = cell {
                *constant = encoding.width.swap(*constant);
            }
        }
    }
}
