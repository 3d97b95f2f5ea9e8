//! Where the scans of a run stop, and the cache of the last long stretch that each has passed.

use std::ops::Range;

use super::machine::{BYTES_PER_STEP, Machine};
use super::program::{Run, Step};
use super::reader::{Reader, Stops};
use super::scan::{NEAR, Trail};
use super::scratch::Extent;
use super::symbols::Rough;

impl<'t, R: Reader<'t>> Machine<'_, R> {
    /// The symbol at a position, if that is in the text and the symbol is one byte.
    #[cfg_attr(optimised, inline(always))]
    fn small(&self, at: usize) -> Option<u8> {
        let lead = (at < self.text.end()).then(|| self.text.lead(at) as u8);
        lead.filter(|lead| R::IS_BYTES || R::IS_UTF8 && lead.is_ascii())
    }

    /// Where a scan for `any` and for `trail` stops among `positions`. It is `None` unless the stop is
    /// near and at a small symbol, which is the usual case.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn near_stop(
        &self,
        any: &Rough,
        trail: Option<Trail>,
        positions: Range<usize>,
    ) -> Option<usize> {
        let stop = self.text.find_near(positions.start, positions.end, &any.table, trail?)?;
        (R::IS_BYTES || stop == positions.end || self.small(stop).is_some()).then_some(stop)
    }

    /// The symbol that a step excepts, as a trail. It is `None` unless that is one small symbol.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn excepted(&self, step: Step) -> Option<Trail> {
        let Some(except) = step.except else { return Some(Trail::NONE) };
        let symbol = self.small(self.scratch.registers[2 * except.variable as usize]);
        symbol.filter(|_| !except.folds).map(|symbol| Trail::NONE.followed_by(symbol))
    }

    /// The run's trail, and after it the first `count` symbols of the copy that follows.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn trail_with(&self, run: &Run, register: u32, count: u8) -> Option<Trail> {
        let original = self.scratch.registers[register as usize];
        (0..usize::from(count)).try_fold(run.trail, |trail, index| {
            Some(trail.followed_by(self.small(original.wrapping_add(index))?))
        })
    }

    /// Where the scan for the ends of a run stops, if it stops at `any` too.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn end_stops<'s>(&self, run: &Run, any: &'s Rough) -> Option<Stops<'s>> {
        let longer = run.end_register.filter(|_| run.further > 0).and_then(|register| {
            let trail = self.trail_with(run, register, run.further)?;
            let last =
                self.small(self.scratch.registers[register as usize] + usize::from(run.further))?;
            Some(Stops { any, trail, symbol: Some(last.into()) })
        });
        if longer.is_some() { longer } else { self.stops(any, run.trail, run.end_register, false) }
    }

    /// `any`, and `trail` with the symbol at the position in `register`. It is `None` if that symbol is
    /// unknown, or stands for several.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn stops<'s>(
        &self,
        any: &'s Rough,
        trail: Trail,
        register: Option<u32>,
        folds: bool,
    ) -> Option<Stops<'s>> {
        let Some(register) = register else { return Some(Stops { any, trail, symbol: None }) };
        let at = self.scratch.registers[register as usize];
        let symbol = (at < self.text.end()).then(|| self.text.read(at).0)?;
        (!folds || !self.program.cases.has_others(symbol)).then_some(Stops {
            any,
            trail,
            symbol: Some(symbol),
        })
    }

    /// Goes from `at` up to `limit` with `advance`, which takes a stretch and returns where in it to stop.
    /// A long way is kept in a cache, under a `key` for all that `advance` depends on.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn cached(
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
            #[cfg_attr(optimised, inline(always))]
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
}
