//! Turns the starts that the engines find into what the caller wants.
//!
//! The engines find every match. If matches must not overlap, those that begin inside the last one
//! of their pattern are dropped here. A set reports through the same code as a single pattern.

use super::values::Values;
use crate::engine::{Output, Problem};
use crate::pattern::{Flow, Result, Stop};
use crate::strategy::contract::Properties;
use crate::strategy::found::Match;
use crate::strategy::input::Input;
use crate::strategy::sink::Sink;
use crate::strategy::state::Resume;
use crate::text::Encoding;

pub(in crate::strategy) struct Reporter<'a, 's> {
    encoding: &'a Encoding,
    input: &'a Input<'a>,
    /// `None` if matches may overlap.
    resume: Option<&'a mut Resume>,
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
        let resume = properties.non_overlapping.then_some(resume);
        let (encoding, values, found) = (&properties.encoding, Values::default(), Match::new());
        Self { encoding, input, resume, sink, values, found }
    }

    pub(super) fn text(&self) -> &'a [u8] {
        self.input.text
    }

    /// The count, if the number of starts is all that the caller wants.
    pub(in crate::strategy) fn plain_count(&mut self) -> Option<&mut u64> {
        match self.sink {
            Sink::Count(count) if self.resume.is_none() => Some(count),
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
        self.report_by(read, problem.cells.len(), index, start)
    }

    /// Reports the matches of the only pattern, which have this `length`. `find` gives all their starts, and
    /// `read` fills in the match at one.
    pub(in crate::strategy) fn report_own(
        mut self,
        length: usize,
        find: impl FnOnce(&mut Output<'_>) -> Flow,
        mut read: impl FnMut(usize, &mut Match) -> Result<()>,
    ) -> Flow {
        if let Some(count) = self.plain_count() {
            return find(&mut Output::Count(count));
        }
        let mut report =
            |&start: &usize| self.report_by(|_, found| read(start, found), length, 0, start);
        find(&mut Output::Starts(&mut |starts| starts.iter().try_for_each(&mut report)))
    }

    #[cfg_attr(optimised, inline(always))]
    fn report_by(
        &mut self,
        read: impl FnOnce(&mut Values, &mut Match) -> Result<()>,
        length: usize,
        index: usize,
        start: usize,
    ) -> Flow {
        let Input { text, base, .. } = *self.input;
        let resume = self.resume.as_mut().map(|resume| resume.of(index)).transpose()?;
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
            *resume = base + self.encoding.forward(text, start, length) as u64;
        }
        Ok(())
    }
}
