//! Runs: repeats that the machine takes in one step, however long they are.
//!
//! A run scans for its farthest end, and then tries only those ends at which what follows can begin.
//! Two things keep a long run from costing its length at every start. The last long stretch that each
//! scan passed is kept. And the memo knows from where on a run's ends have all failed.
//!
//! A run's shortest end is never remembered, since only there can a loop around it have covered nothing.

use std::ops::Range;

use super::machine::{BYTES_PER_STEP, Machine, Outcome};
use super::program::{Greed, Op, Repeated, Run, Step, UNSET};
use super::reader::{Reader, Stops};
use super::scan::{NEAR, Trail, common_length};
use super::scratch::{Extent, Frame};
use super::symbols::Rough;
use crate::pattern::unicode;

impl<'a, 't, R: Reader<'t>> Machine<'a, R> {
    /// The first end of the run at `pc` that is worth trying. A frame for the others is pushed.
    #[inline(always)]
    pub(super) fn begin_run(&mut self, pc: u32, run: &Run, at: usize) -> Outcome<Option<usize>> {
        let (least, end) = match run.what {
            Repeated::Copy(variable) => match self.copies(run, variable, at)? {
                Some(ends) => (ends.start, ends.end),
                None => return Ok(None),
            },
            Repeated::Step(_) if run.greed == Greed::Lazy && run.least == 0 => {
                let limit = self.limit(at, run.most);
                return self.lazy_end(pc, run, at, at, limit);
            }
            Repeated::Step(step) => {
                let most = if run.greed == Greed::Lazy { Some(run.least) } else { run.most };
                let limit = self.limit(at, most);
                let end = match self.near_stop(&run.outside, self.excepted(step), at..limit) {
                    Some(end) => end,
                    None => self.run_end(step, &run.outside, run.cache, at, limit),
                };
                if end == self.text.end() && end < limit {
                    self.at_end()?;
                }
                let Some(least) = self.text.forward(at, run.least, end) else { return Ok(None) };
                if run.greed == Greed::Lazy {
                    let limit = self.limit(at, run.most);
                    return self.lazy_end(pc, run, least, least, limit);
                }
                (least, end)
            }
        };
        if run.greed == Greed::Possessive || least == end {
            return Ok(Some(end));
        }
        self.greedy_end(pc, run, least, end + 1, end)
    }

    /// The symbol at a position, if that is in the text and the symbol is one byte.
    #[inline(always)]
    fn small(&self, at: usize) -> Option<u8> {
        let lead = (at < self.text.end()).then(|| self.text.lead(at) as u8);
        lead.filter(|lead| R::IS_BYTES || R::IS_UTF8 && lead.is_ascii())
    }

    /// Where a scan for `any` and for `trail` stops among `positions`. It is `None` unless the stop is
    /// near and at a small symbol, which is the usual case.
    #[inline(always)]
    fn near_stop(
        &self,
        any: &Rough,
        trail: Option<Trail>,
        positions: Range<usize>,
    ) -> Option<usize> {
        let stop = self.text.find_near(positions.start, positions.end, &any.table, trail?)?;
        (R::IS_BYTES || stop == positions.end || self.small(stop).is_some()).then_some(stop)
    }

    /// The symbol that a step excepts, as a trail. It is `None` unless that is one small symbol.
    #[inline(always)]
    fn excepted(&self, step: Step) -> Option<Trail> {
        let Some(except) = step.except else { return Some(Trail::NONE) };
        let symbol = self.small(self.scratch.registers[2 * except.variable as usize]);
        symbol.filter(|_| !except.folds).map(|symbol| Trail::NONE.followed_by(symbol))
    }

    /// The run's trail, and after it the first `count` symbols of the copy that follows.
    #[inline(always)]
    fn trail_with(&self, run: &Run, register: u32, count: u8) -> Option<Trail> {
        let original = self.scratch.registers[register as usize];
        (0..usize::from(count)).try_fold(run.trail, |trail, index| {
            Some(trail.followed_by(self.small(original.wrapping_add(index))?))
        })
    }

    /// Where the scan for the ends of a run stops, if it stops at `any` too.
    #[inline(always)]
    fn end_stops<'s>(&self, run: &Run, any: &'s Rough) -> Option<Stops<'s>> {
        let longer = run.end_register.filter(|_| run.further > 0).and_then(|register| {
            let trail = self.trail_with(run, register, run.further)?;
            let last =
                self.small(self.scratch.registers[register as usize] + usize::from(run.further))?;
            Some(Stops { any, trail, symbol: Some(last.into()) })
        });
        if longer.is_some() { longer } else { self.stops(any, run.trail, run.end_register, false) }
    }

    /// The position `most` symbols on. It is `usize::MAX` if the text ends before.
    #[inline(always)]
    fn limit(&mut self, at: usize, most: Option<usize>) -> usize {
        let limit = most.and_then(|most| self.text.forward(at, most, self.text.end()));
        if R::IS_UTF8 {
            self.steps += limit.map_or(0, |limit| (limit - at) / BYTES_PER_STEP) as u64;
        }
        limit.unwrap_or(usize::MAX)
    }

    /// `any`, and `trail` with the symbol at the position in `register`. It is `None` if that symbol is
    /// unknown, or stands for several.
    #[inline(always)]
    fn stops<'s>(
        &self,
        any: &'s Rough,
        trail: Trail,
        register: Option<u32>,
        folds: bool,
    ) -> Option<Stops<'s>> {
        let Some(register) = register else { return Some(Stops { any, trail, symbol: None }) };
        let at = self.scratch.registers[register as usize];
        let symbol = (at < self.text.end()).then(|| self.text.read(at).0)?;
        (!folds || !unicode::has_cases(self.program.unit, symbol)).then_some(Stops {
            any,
            trail,
            symbol: Some(symbol),
        })
    }

    /// Goes from `at` up to `limit` with `advance`, which takes a stretch and returns where in it to stop.
    /// A long way is kept in a cache, under a `key` for all that `advance` depends on.
    #[inline(always)]
    fn cached(
        &mut self,
        (cache, key): (u32, Option<u64>),
        at: usize,
        limit: usize,
        advance: impl Fn(&mut Self, Range<usize>) -> usize,
    ) -> usize {
        let near = if limit - at > NEAR { self.text.floor(at + NEAR) } else { limit };
        let end = advance(self, at..near);
        if end < near || near == limit {
            return end;
        }
        self.text.enter(
            #[inline(always)]
            || {
                let mut extent = Extent { from: at, to: near, key };
                let known = self.scratch.extents[cache as usize];
                let is_ahead = known.key == key && known.to > near && known.from < limit;
                for to in [if is_ahead { known.from.max(near) } else { near }, limit] {
                    let from = extent.to.min(to);
                    let end = advance(self, from..to);
                    self.steps += 1 + ((end - from) / BYTES_PER_STEP) as u64;
                    extent.to = extent.to.max(end);
                    if end < to {
                        break;
                    } else if is_ahead {
                        (extent.from, extent.to) =
                            (extent.from.min(known.from), extent.to.max(known.to));
                    }
                }
                self.scratch.extents[cache as usize] = extent;
                self.farthest = self.farthest.max(extent.to.min(limit));
                extent.to.min(limit)
            },
        )
    }

    /// Where the symbols that pass `step` end, from `at` on and up to `limit`.
    #[inline(always)]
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
            #[inline(always)]
            || self.scan_run(step, outside, cache, at, limit),
        )
    }

    #[inline(always)]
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
                #[inline(always)]
                |this, positions| this.text.find::<true>(positions, stops),
            );
        }
        self.run_end_checking(step, stops.unwrap_or(Stops::EVERYWHERE), cache, at..limit)
    }

    /// As `run_end`, with a scan that may stop too early, so that each symbol it stops at is checked.
    #[inline(always)]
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
            #[inline(always)]
            |this, Range { start: mut at, end }| loop {
                at = this.text.find::<true>(at..end, stops);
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
    #[inline(always)]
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
            #[inline(always)]
            || self.further_copies(run, at..first_end),
        )
    }

    /// As `copies`, once the `first` has been found.
    #[inline(always)]
    fn further_copies(&mut self, run: &Run, first: Range<usize>) -> Outcome<Option<Range<usize>>> {
        let (at, first_end, size, text) = (first.start, first.end, first.len(), self.text);
        let limit =
            run.most.map_or(usize::MAX, |most| at.saturating_add(most.saturating_mul(size)));
        // Further copies go on for as long as each symbol equals the one a copy earlier.
        let periodic_end = self.cached(
            (run.cache, Some(size as u64)),
            first_end,
            text.floor(limit.min(text.end())),
            #[inline(always)]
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

    pub(super) fn run_at(&self, pc: u32) -> &'a Run {
        let Op::Run(index) = self.program.ops[pc as usize] else {
            unreachable!("the frame is a run's")
        };
        &self.program.runs[index as usize]
    }

    /// The last end before `below` that is worth trying, for a run that may end from `least` to `end`.
    #[inline(always)]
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
            below = below.min(self.scratch.memo.failed_from(place, end).max(least + 1));
        }
        let stops = self.end_stops(run, &run.ends).unwrap_or(Stops::EVERYWHERE);
        let found = match run.what {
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
    #[inline(always)]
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
            #[inline(always)]
            || self.far_lazy_end((pc, run, step), least, at, limit),
        )
    }

    /// As `lazy_end`, for any text and with the memo.
    #[inline(always)]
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
                last = last.min(self.text.floor(known_failed.min(end)).max(at));
            }
        }
        let stops = match step.except {
            Some(except) => {
                self.stops(&run.stops, run.trail, Some(2 * except.variable), except.folds)
            }
            None => self.end_stops(run, &run.stops),
        };
        while at < known_failed {
            if let Some(stops) = stops {
                at = self.cached(
                    (
                        run.cache + 1,
                        stops.symbol.map(|symbol| symbol ^ u64::from(stops.trail.0) << 32),
                    ),
                    at,
                    last,
                    #[inline(always)]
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
    #[inline(always)]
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
