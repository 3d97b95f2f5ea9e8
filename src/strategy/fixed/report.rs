//! Turns the starts that the engines find into what the caller wants.
//!
//! The engines find every match. If matches must not overlap, those that begin inside the last one
//! of their pattern are dropped here. A set reports through the same code as a single pattern.

use super::values::Values;
use crate::analysis::Problem;
use crate::engine::Output;
use crate::pattern::{Excludes, Flags, Flow, Result, Stop};
use crate::strategy::found::Match;
use crate::strategy::input::Input;
use crate::strategy::properties::Properties;
use crate::strategy::sink::Sink;
use crate::strategy::state::Resume;
use crate::text::Encoding;

pub(in crate::strategy) struct Reporter<'a, 's> {
    encoding: &'a Encoding,
    input: &'a Input<'a>,
    resume: &'a mut Resume,
    sink: &'a mut Sink<'s>,
    values: Values,
    found: Match,
}

impl<'a, 's> Reporter<'a, 's> {
    #[cfg_attr(optimised, inline(always))]
    pub(in crate::strategy) fn new(
        properties: &'a Properties,
        input: &'a Input<'a>,
        resume: &'a mut Resume,
        sink: &'a mut Sink<'s>,
    ) -> Self {
        let (encoding, values, found) = (&properties.encoding, Values::default(), Match::new());
        Self { encoding, input, resume, sink, values, found }
    }

    pub(in crate::strategy) fn input(&self) -> &'a Input<'a> {
        self.input
    }

    pub(in crate::strategy) fn resume(&self) -> &Resume {
        self.resume
    }

    /// The count, if the number of starts is all that the caller wants.
    pub(in crate::strategy) fn plain_count(&mut self) -> Option<&mut u64> {
        match self.sink {
            Sink::Count(count) if self.input.settings.takes_every_start() => Some(count),
            _ => None,
        }
    }

    /// Reports that the pattern with this problem and index matches at `start`. Starts must not fall.
    #[cfg_attr(optimised, inline(always))]
    pub(in crate::strategy) fn report(
        &mut self,
        problem: &Problem,
        index: usize,
        start: usize,
    ) -> Flow {
        let (encoding, input) = (self.encoding, self.input);
        let read = |values: &mut Values, found: &mut Match| {
            values.read((problem, index), encoding, input, start, found)
        };
        self.report_by(read, (problem.cells.len(), || problem.line_edges()), index, start)
    }

    /// Reports the matches of the only pattern, which have this `length` and may be a whole line. `find` gives all their starts, and
    /// `read` fills in the match at one.
    pub(in crate::strategy) fn report_own(
        mut self,
        (length, is_line): (usize, bool),
        find: impl FnOnce(&mut Output<'_>) -> Flow,
        mut read: impl FnMut(usize, &mut Match) -> Result<()>,
    ) -> Flow {
        if let Some(count) = self.plain_count() {
            return find(&mut Output::Count(count));
        }
        let mut report = |&start: &usize| {
            self.report_as(|found| read(start, found), (length, (is_line, is_line)), 0, start)
        };
        find(&mut Output::Starts(&mut |starts| starts.iter().try_for_each(&mut report)))
    }

    /// As `report`, for a match that `read` fills in. It has this length, and may begin and end a line.
    #[cfg_attr(optimised, inline(always))]
    pub(in crate::strategy) fn report_as(
        &mut self,
        read: impl FnOnce(&mut Match) -> Result<()>,
        (length, line_edges): (usize, (bool, bool)),
        index: usize,
        start: usize,
    ) -> Flow {
        self.report_by(|_, found| read(found), (length, || line_edges), index, start)
    }

    #[cfg_attr(optimised, inline(always))]
    fn report_by(
        &mut self,
        read: impl FnOnce(&mut Values, &mut Match) -> Result<()>,
        (length, line_edges): (usize, impl FnOnce() -> (bool, bool)),
        index: usize,
        start: usize,
    ) -> Flow {
        let Input { text, base, settings, .. } = *self.input;
        if settings.flags.has(Flags::OF_EDGES) && !self.suits_edges(start, length, line_edges()) {
            return Ok(());
        }
        let resume =
            (settings.excludes != Excludes::None).then(|| self.resume.of(index)).transpose()?;
        if resume.as_ref().is_some_and(|resume| base + (start as u64) < **resume) {
            return Ok(());
        }
        match self.sink {
            Sink::Count(count) => **count += 1,
            Sink::Starts(take) => take(&[start])?,
            Sink::Matches(on_match) => {
                read(&mut self.values, &mut self.found)?;
                if on_match(&self.found).is_break() {
                    return Err(Stop::Enough);
                }
            }
        }
        if let Some(resume) = resume {
            let end = || base + self.encoding.forward(text, start, length) as u64;
            *resume = settings.excludes.resume(base + start as u64, end);
        }
        Ok(())
    }

    /// Whether the settings take a match at the text's edges, for a pattern that may begin and end a line.
    #[inline(never)]
    fn suits_edges(
        &self,
        start: usize,
        length: usize,
        (begins_line, ends_line): (bool, bool),
    ) -> bool {
        let (Input { text, base, settings, .. }, encoding) = (self.input.clone(), self.encoding);
        let is_last = encoding.forward(text, start, length) == encoding.length(text);
        let refusals = [
            (Flags::NOT_BOL, begins_line && base == 0 && start == 0),
            (Flags::NOT_EOL, ends_line && is_last),
            (Flags::END_ANCHORED, !is_last),
        ];
        !refusals.iter().any(|&(flag, refuses)| refuses && settings.flags.has(flag))
    }
}
