//! Tries the ends of a greedy or a lazy run in turn, but only those at which what follows can begin.
//!
//! The memo knows from where on a run's ends have all failed. A run's shortest end is never remembered,
//! since only there can a loop around it have covered nothing.

use super::distant::Ends;
use super::machine::{BYTES_PER_STEP, Machine, Outcome};
use super::program::{Op, Repeated, Run, Step};
use super::reader::{Reader, Stops};
use super::scan::Trail;
use super::scratch::Frame;

impl<'a, 't, R: Reader<'t>> Machine<'a, R> {
    pub(super) fn run_at(&self, pc: u32) -> &'a Run {
        let Op::Run(index) = self.program.ops[pc as usize] else {
            unreachable!("the frame is a run's")
        };
        &self.program.runs[index as usize]
    }

    /// The last end before `below` that is worth trying, for a run that may end from `least` to `end`.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn greedy_end(
        &mut self,
        pc: u32,
        run: &Run,
        least: usize,
        mut below: usize,
        end: usize,
    ) -> Outcome<Option<usize>> {
        let place =
            if self.scratch.remembers_to.is_some() { self.place(pc, None, end)? } else { None };
        if let Some(place) = place {
            let failed = self.scratch.memo.failed_from(place, end).max(least + 1);
            if failed < below {
                self.scratch.memo.note_help();
                below = failed;
            }
        }
        let mut stops = self.end_stops(run, &run.ends).unwrap_or(Stops::EVERYWHERE);
        if self.may_ask_index(run) && below > least {
            (below, stops) = match self.ask_index(run, least..=below - 1, false)? {
                Ends::None => (least, stops),
                Ends::From(last) => (last + 1, stops),
                Ends::Try(last) => (last + 1, Stops::EVERYWHERE),
            };
        }
        let found = match run.what {
            _ if below <= least => None,
            Repeated::Copy(variable) => {
                let size = self.span(variable).map_or(1, |value| value.len());
                Some(if below > end { end } else { least + (below - 1 - least) / size * size })
            }
            _ if below > self.text.end() => Some(end),
            _ => {
                let last = self.text.floor(below - 1);
                let is_stop = stops.any.may_hold(self.text.lead(last));
                let found =
                    if is_stop { last } else { self.text.find::<false>(least..below, stops) };
                self.steps +=
                    ((below - if found < below { found } else { least }) / BYTES_PER_STEP) as u64;
                (found < below).then_some(found)
            }
        };
        if let Some(place) = place {
            self.scratch.memo.note_failed_from(place, end, found.unwrap_or(least) + 1)?;
        }
        if let Some(at) = found.filter(|&at| at > least) {
            self.push(Frame::Greedy { pc, least, at, end })?;
        }
        Ok(found)
    }

    /// The first end from `at` on that is worth trying, for a run that may end from `least` to `limit`.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn lazy_end(
        &mut self,
        pc: u32,
        run: &Run,
        least: usize,
        at: usize,
        limit: usize,
    ) -> Outcome<Option<usize>> {
        let Repeated::Step(step) = run.what else { unreachable!("a run of copies is never lazy") };
        let trail = match run.end_register {
            _ if step.except.is_some() => self.excepted(step),
            Some(register) => self.trail_with(run, register, 1 + run.further),
            None => Some(run.trail),
        };
        if self.scratch.remembers_to.is_none()
            && !self.may_ask_index(run)
            && let Some(stop) = self.near_stop(&run.stops, trail, at..limit)
            && stop < self.text.end()
        {
            // The run may go on only past a symbol at which it can also end.
            let (lead, register) = (self.text.lead(stop), run.end_register);
            let may_end = match register.map(|register| self.scratch.registers[register as usize]) {
                _ if run.trail != Trail::NONE => lead == run.trail.get(0).into(),
                Some(original) if self.text.lead(original) == lead => true,
                _ => run.ends.may_hold(lead),
            };
            if may_end {
                self.push(Frame::Lazy { pc, least, at: stop, limit })?;
            }
            return Ok(may_end.then_some(stop));
        }
        self.text.enter(
            #[cfg_attr(optimised, inline(always))]
            || self.far_lazy_end((pc, run, step), least, at, limit),
        )
    }

    /// As `lazy_end`, for any text and with the memo.
    #[cfg_attr(optimised, inline(always))]
    fn far_lazy_end(
        &mut self,
        (pc, run, step): (u32, &Run, Step),
        least: usize,
        mut at: usize,
        limit: usize,
    ) -> Outcome<Option<usize>> {
        let (mut last, mut remembered) = (limit.min(self.text.end()), None);
        let mut known_failed = usize::MAX;
        if self.scratch.remembers_to.is_some() {
            let end = self.run_end(step, &run.outside, run.cache, at, limit);
            remembered = self.place(pc, None, end)?.map(|place| (place, end));
            if let Some((place, end)) = remembered {
                known_failed = self.scratch.memo.failed_from(place, end).max(least + 1);
                if known_failed < usize::MAX {
                    self.scratch.memo.note_help();
                }
                last = last.min(self.text.floor(known_failed.min(end)).max(at));
            }
        }
        let mut stops = match step.except {
            Some(except) => {
                self.stops(&run.stops, run.trail, Some(2 * except.variable), except.folds)
            }
            None => self.end_stops(run, &run.stops),
        };
        if self.may_ask_index(run) && at < known_failed {
            (at, stops) = match self.ask_index_lazily(run, step, at, limit)? {
                Ends::None => (usize::MAX, stops),
                Ends::From(first) => (first, stops),
                Ends::Try(first) => (first, None),
            };
            last = last.max(at);
        }
        while at < known_failed {
            if let Some(stops) = stops {
                at = self.cached(
                    (
                        run.cache + 1,
                        stops.symbol.map(|symbol| symbol ^ u64::from(stops.trail.0) << 32),
                    ),
                    at,
                    last,
                    #[cfg_attr(optimised, inline(always))]
                    |this, positions| this.text.find::<true>(positions, stops),
                );
            }
            if at >= known_failed {
                break;
            }
            let next = (at < self.text.end()).then(|| self.text.read(at));
            let may_end = match (stops, next) {
                (Some(stops), Some((symbol, _))) if stops.trail == Trail::NONE => {
                    Some(symbol) == stops.symbol || run.ends.may_hold(self.text.lead(at))
                }
                (Some(stops), Some((symbol, _))) => symbol == stops.trail.get(0).into(),
                _ => true,
            };
            if may_end {
                self.push(Frame::Lazy { pc, least, at, limit })?;
                return Ok(Some(at));
            }
            match next.filter(|&(symbol, _)| at < limit && self.passes(step, symbol)) {
                Some((_, next)) => (at, self.steps) = (next, self.steps + 1),
                None => break,
            }
            last = last.max(at);
        }
        if let Some((place, end)) = remembered {
            self.scratch.memo.note_failed_from(place, end, least + 1)?;
        }
        Ok(None)
    }

    /// Takes up a lazy run whose end at `at` has failed.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn resume_lazy(
        &mut self,
        pc: u32,
        least: usize,
        at: usize,
        limit: usize,
    ) -> Outcome<Option<usize>> {
        let run = self.run_at(pc);
        let Repeated::Step(step) = run.what else { unreachable!("a run of copies is never lazy") };
        let next = if at < limit { self.read(at)? } else { None };
        match next.filter(|&(symbol, _)| self.passes(step, symbol)) {
            Some((_, next)) => self.lazy_end(pc, run, least, next, limit),
            None if self.scratch.remembers_to.is_none() => Ok(None),
            None => {
                if let Some(place) = self.place(pc, None, at)? {
                    self.scratch.memo.note_failed_from(place, at, least + 1)?;
                }
                Ok(None)
            }
        }
    }
}
