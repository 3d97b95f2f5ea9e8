//! Runs: repeats that the machine takes in one step, however long they are.
//!
//! This file finds how far a run can reach. Its scans keep the last long stretch that they passed, so a
//! long run does not cost its length at every start.

use std::ops::Range;

use super::machine::{BYTES_PER_STEP, Machine, Outcome};
use super::program::{Greed, Repeated, Run, Step, UNSET};
use super::reader::{Reader, Stops};
use super::scan::{Trail, common_length};
use super::scratch::Extent;
use super::symbols::Rough;
use crate::pattern::Flags;
use crate::text::utf8;

impl<'t, R: Reader<'t>> Machine<'_, R> {
    /// The first end of the run at `pc` that is worth trying. A frame for the others is pushed.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn begin_run(&mut self, pc: u32, run: &Run, at: usize) -> Outcome<Option<usize>> {
        let (least, end) = match run.what {
            Repeated::Copy(variable) => match self.copies(run, variable, at)? {
                Some(ends) => (ends.start, ends.end),
                None => return Ok(None),
            },
            Repeated::Step(_) if run.greed == Greed::Lazy && run.least == 0 => {
                let limit = self.lazy_limit(run, at);
                return self.lazy_end(pc, run, at, at, limit);
            }
            Repeated::Step(step) => {
                let most = if run.greed == Greed::Lazy { Some(run.least) } else { run.most };
                let limit = self.limit(run, at, most);
                let end = match self.near_stop(&run.outside, self.excepted(step), at..limit) {
                    Some(end) => end,
                    None => self.run_end(step, &run.outside, run.cache, at, limit),
                };
                if end == self.text.end() && end < limit {
                    self.at_end()?;
                }
                let least = match R::IS_UTF8 && run.least > Run::LONG {
                    true => Some(self.far_limit(run, at, run.least)).filter(|&least| least <= end),
                    false => self.text.forward(at, run.least, end),
                };
                let Some(least) = least else { return Ok(None) };
                if run.greed == Greed::Lazy {
                    let limit = self.lazy_limit(run, at);
                    return self.lazy_end(pc, run, least, least, limit);
                }
                (least, end)
            }
        };
        let is_final =
            || run.greed == Greed::Final && !self.settings.flags.has(Flags::END_ANCHORED);
        if run.greed == Greed::Possessive || least == end || is_final() {
            return Ok(Some(end));
        }
        self.greedy_end(pc, run, least, end + 1, end)
    }

    /// The end of the leading run from `start` on. If no match begins at `start`, none does before that.
    #[inline(never)]
    pub(super) fn leading_run_end(&mut self, index: u32, start: usize) -> usize {
        let run = &self.program.runs[index as usize];
        let Repeated::Step(step) = run.what else { unreachable!("it repeats a step") };
        self.run_end(step, &run.outside, run.cache, start, usize::MAX)
    }

    /// The position `most` symbols on. In UTF-8 it is `usize::MAX` if the text ends before.
    #[cfg_attr(optimised, inline(always))]
    fn limit(&mut self, run: &Run, at: usize, most: Option<usize>) -> usize {
        if !R::IS_UTF8 {
            return most.map_or(usize::MAX, |most| at.saturating_add(most));
        } else if let Some(most) = most.filter(|&most| most > Run::LONG) {
            return self.far_limit(run, at, most);
        }
        let limit = most.and_then(|most| self.text.forward(at, most, self.text.end()));
        self.steps += limit.map_or(0, |limit| (limit - at) / BYTES_PER_STEP) as u64;
        limit.unwrap_or(usize::MAX)
    }

    /// The same for one of a run's two counts, if that is long. It moves the stretch that it last counted, whose key is
    /// its number of symbols.
    #[inline(never)]
    fn far_limit(&mut self, run: &Run, at: usize, count: usize) -> usize {
        let (text, end) = (self.text.bytes(0..self.text.end()), self.text.end());
        let symbols = |bytes: &[u8]| {
            if bytes.is_ascii() { bytes.len() } else { utf8::symbols(bytes).count() }
        };
        let slot = run.cache as usize + 2 + usize::from(count == run.least);
        let Extent { from, to, key } = self.scratch.extents[slot];
        let (to, known, moved) = match key
            .filter(|_| at <= to && to <= end && from < at.saturating_add(count))
        {
            Some(known) if from <= at => (to, known as usize - symbols(&text[from..at]), at - from),
            Some(known) => (to, known as usize + symbols(&text[at..from]), from - at),
            None => (at, 0, 0),
        };
        let limit = match count.checked_sub(known) {
            Some(more) => self.text.forward(to, more, end),
            None => Some(utf8::back(text, to, known - count)),
        };
        let known = if limit.is_some() { count } else { known + symbols(&text[to..]) };
        let extent = Extent { from: at, to: limit.unwrap_or(end), key: Some(known as u64) };
        self.steps += ((moved + extent.to.abs_diff(to)) / BYTES_PER_STEP) as u64;
        self.scratch.extents[slot] = extent;
        limit.unwrap_or(usize::MAX)
    }

    /// As `limit`, for a lazy run, whose frame keeps it.
    #[cfg_attr(optimised, inline(always))]
    fn lazy_limit(&mut self, run: &Run, at: usize) -> usize {
        let limit = self.limit(run, at, run.most);
        if R::IS_UTF8 && limit == usize::MAX && run.most.is_some() {
            self.can_suspend = false;
        }
        limit
    }

    /// Where the symbols that pass `step` end, from `at` on and up to `limit`.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn run_end(
        &mut self,
        step: Step,
        outside: &Rough,
        cache: u32,
        at: usize,
        limit: usize,
    ) -> usize {
        let limit = limit.min(self.text.end());
        if at == limit || step.class.is_none() && step.except.is_none() {
            return limit;
        }
        self.text.enter(
            #[cfg_attr(optimised, inline(always))]
            || self.scan_run(step, outside, cache, at, limit),
        )
    }

    #[cfg_attr(optimised, inline(always))]
    fn scan_run(
        &mut self,
        step: Step,
        outside: &Rough,
        cache: u32,
        at: usize,
        limit: usize,
    ) -> usize {
        let register = step.except.map(|except| 2 * except.variable);
        let stops = self.stops(
            outside,
            Trail::NONE,
            register,
            step.except.is_some_and(|except| except.folds),
        );
        if let Some(stops) = stops.filter(|_| R::IS_BYTES) {
            return self.cached(
                (cache, stops.symbol),
                at,
                limit,
                #[cfg_attr(optimised, inline(always))]
                |this, positions| this.text.find::<true>(positions, stops),
            );
        }
        self.run_end_checking(step, stops.unwrap_or(Stops::EVERYWHERE), cache, at..limit)
    }

    /// As `run_end`, with a scan that may stop too early, so that each symbol it stops at is checked.
    #[cfg_attr(optimised, inline(always))]
    fn run_end_checking(
        &mut self,
        step: Step,
        stops: Stops<'_>,
        cache: u32,
        Range { start: at, end: limit }: Range<usize>,
    ) -> usize {
        let register = step.except.map(|except| 2 * except.variable);
        let value = register.map(|register| self.scratch.registers[register as usize]);
        let key = value.filter(|&at| at != UNSET).map(|at| self.text.read(at).0);
        self.cached(
            (cache, key),
            at,
            limit,
            #[cfg_attr(optimised, inline(always))]
            |this, Range { start: mut at, end }| loop {
                // In another script than Latin, a scan would stop where it begins.
                if at < end && !stops.any.may_hold(this.text.lead(at)) {
                    at = this.text.find::<true>(at..end, stops);
                }
                loop {
                    if at == end {
                        return at;
                    }
                    let (symbol, next) = this.text.read(at);
                    if !this.passes(step, symbol) {
                        return at;
                    }
                    (at, this.steps) = (next, this.steps + 1);
                    if at < end && !stops.any.may_hold(this.text.lead(at)) {
                        break;
                    }
                }
            },
        )
    }

    /// The least and the farthest end of a run of copies.
    #[cfg_attr(optimised, inline(always))]
    fn copies(&mut self, run: &Run, variable: u32, at: usize) -> Outcome<Option<Range<usize>>> {
        let none = (run.least == 0).then_some(at..at);
        let Some(value) = self.span(variable).filter(|_| run.most != Some(0)) else {
            return Ok(none);
        };
        if value.is_empty() {
            return Ok(Some(at..at));
        }
        let text = self.text;
        let Some(first_end) = self.copy_end(value, at, false)? else { return Ok(none) };
        text.enter(
            #[cfg_attr(optimised, inline(always))]
            || self.further_copies(run, at..first_end),
        )
    }

    /// As `copies`, once the `first` has been found.
    #[cfg_attr(optimised, inline(always))]
    fn further_copies(&mut self, run: &Run, first: Range<usize>) -> Outcome<Option<Range<usize>>> {
        let (at, first_end, size, text) = (first.start, first.end, first.len(), self.text);
        let limit =
            run.most.map_or(usize::MAX, |most| at.saturating_add(most.saturating_mul(size)));
        // Further copies go on for as long as each symbol equals the one a copy earlier.
        let periodic_end = self.cached(
            (run.cache, Some(size as u64)),
            first_end,
            text.floor(limit.min(text.end())),
            #[cfg_attr(optimised, inline(always))]
            |_, Range { start, end }| {
                let common = common_length(text.bytes(start..end), text.bytes(start - size..end));
                text.floor(start + text.positions(common))
            },
        );
        if periodic_end == text.end() && periodic_end < limit {
            self.at_end()?;
        }
        let mut count = if size == 1 { periodic_end - at } else { (periodic_end - at) / size };
        count -= usize::from(text.floor(at + count * size) != at + count * size);
        Ok((count >= run.least).then(|| at + run.least * size..at + count * size))
    }
}
