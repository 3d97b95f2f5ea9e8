//! Finds the matches of all patterns of a set in one section of text, in no order.
//!
//! A prefilter proposes starts for the patterns that it covers, and the others run their own engine. So do,
//! for a while, the patterns of a group whose literal has proved so common that its starts cost more.

use std::ops::Range;
use std::sync::Arc;

use super::candidates::{CALL_COST, Candidates, Verify};
use super::goal::Goal;
use super::prefilter::Prefilter;
use crate::pattern::fallible::{Grow, collected, filled};
use crate::pattern::{Engine, Flow, Interrupt, Options, Result, Unit};
use crate::strategy::fixed::{self, Fixed};
use crate::text::{Symbols, Width};
use crate::vector::Isa;

/// A group that has become busy stays so for this many sections. Trying it again costs about as much as one.
const BUSY_SECTIONS: u32 = 8;

/// The patterns of a set, and how they are searched.
pub(super) struct Members {
    pub(super) patterns: Vec<Arc<Fixed>>,
    /// The first serves bytes, and the last wider symbols. They are one unless the unit is UTF-8.
    routes: Vec<Route>,
    isa: Isa,
}

struct Route {
    prefilter: Option<Prefilter>,
    /// The indices of the patterns that the prefilter does not cover.
    unfiltered: Vec<u32>,
}

#[derive(Default)]
pub(super) struct SectionScratch {
    /// One for each route that has been taken.
    routes: [Option<RouteScratch>; 2],
    /// The estimated cycles so far.
    pub(super) work: u64,
}

struct RouteScratch {
    unfiltered: Vec<OwnSearch>,
    busy: Vec<Busy>,
    candidates: Candidates,
}

/// The index of a pattern that runs its own engine, with the scratch for that.
type OwnSearch = (u32, fixed::MatcherScratch);

struct Busy {
    group: u32,
    searches: Vec<OwnSearch>,
    sections_left: u32,
}

impl Route {
    fn new(prefilter: Option<Prefilter>, patterns: usize) -> Result<Self> {
        let mut is_filtered = filled(false, patterns)?;
        for owner in prefilter.iter().flat_map(|prefilter| &prefilter.dictionary.owners) {
            is_filtered[owner.pattern as usize] = true;
        }
        let unfiltered =
            collected((0..patterns as u32).filter(|&index| !is_filtered[index as usize]))?;
        Ok(Self { prefilter, unfiltered })
    }
}

impl Members {
    pub(super) fn new(patterns: Vec<Arc<Fixed>>, options: &Options, isa: Isa) -> Result<Self> {
        let (matchers, mut routes) =
            (collected(patterns.iter().map(|it| &it.matcher))?, Vec::new());
        let is_auto = options.engine == Engine::Auto;
        if is_auto
            && matches!(options.unit, Unit::U8 | Unit::Utf8)
            && let quads @ Some(_) = Prefilter::of_quads(&matchers, isa)?
        {
            routes.try_push(Route::new(quads, patterns.len())?)?;
        }
        if routes.is_empty() || options.unit == Unit::Utf8 {
            let literals = if is_auto { Prefilter::of_literals(&matchers, isa)? } else { None };
            routes.try_push(Route::new(literals, patterns.len())?)?;
        }
        Ok(Self { patterns, routes, isa })
    }

    /// How many patterns the first prefilter covers.
    pub(super) fn filtered(&self) -> usize {
        self.patterns.len() - self.routes[0].unfiltered.len()
    }

    fn own_searches(&self, indices: impl Iterator<Item = u32>) -> Result<Vec<OwnSearch>> {
        collected(indices.map(|index| (index, self.patterns[index as usize].matcher.scratch())))
    }

    /// Hands the matches at `starts` to `goal`.
    pub(super) fn search(
        &self,
        text: Symbols<'_>,
        starts: Range<usize>,
        (SectionScratch { routes, work }, interrupt): (&mut SectionScratch, &Interrupt<'_>),
        goal: &mut Goal<'_>,
    ) -> Flow {
        let number = if text.width() == Width::One { 0 } else { self.routes.len() - 1 };
        let route = &self.routes[number];
        let RouteScratch { unfiltered, busy, candidates } = match &mut routes[number] {
            Some(scratch) => scratch,
            missing => missing.insert(RouteScratch {
                unfiltered: self.own_searches(route.unfiltered.iter().copied())?,
                busy: Vec::new(),
                candidates: Candidates::default(),
            }),
        };
        if let Some(prefilter) = &route.prefilter {
            self.collect(prefilter, (text, starts.clone()), busy, candidates)?;
            let (patterns, starts) = (&self.patterns[..], starts.clone());
            let (count, cycles) = (
                starts.len() as u64,
                self.isa.run_scans(Verify {
                    candidates,
                    prefilter,
                    patterns,
                    text,
                    starts,
                    goal,
                })?,
            );
            *work += cycles;
            interrupt.spend(count + cycles)?;
        }
        for (index, own) in
            unfiltered.iter_mut().chain(busy.iter_mut().flat_map(|it| &mut it.searches))
        {
            let matcher = &self.patterns[*index as usize].matcher;
            goal.take(*index, |output| {
                matcher.search(text, starts.clone(), (own, interrupt), output)
            })?;
            *work += std::mem::take(&mut own.work) + CALL_COST;
        }
        Ok(())
    }

    /// Finds the candidates of a section, and brings the list of busy groups up to date.
    fn collect(
        &self,
        prefilter: &Prefilter,
        section: (Symbols<'_>, Range<usize>),
        busy: &mut Vec<Busy>,
        candidates: &mut Candidates,
    ) -> Result<()> {
        busy.retain_mut(|busy| {
            busy.sections_left -= 1;
            if busy.sections_left == 0 {
                candidates.readmit(busy.group);
            }
            busy.sections_left > 0
        });
        let mut groups = Vec::new();
        candidates.collect(prefilter, section, busy.iter().map(|it| it.group), |group| {
            groups.try_push(group)
        })?;
        for group in groups {
            let owners = prefilter.dictionary.owners[prefilter.dictionary.group(group)].iter();
            let searches = self.own_searches(owners.map(|owner| owner.pattern))?;
            busy.try_push(Busy { group, searches, sections_left: BUSY_SECTIONS })?;
        }
        Ok(())
    }
}
