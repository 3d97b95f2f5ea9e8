//! The stages that count mismatches: `counters` for how every match begins, and `ways` for each way in which it can.

use std::fmt::{self, Write};
use std::sync::{Arc, OnceLock};

use super::candidates::Candidates;
use super::stage::{Cost, Section, Source, Stage};
use crate::analysis::windows::Writer;
use crate::engine::counters::{Counters, CountersScratch};
use crate::pattern::{AnyScratch, Flow, Names, Result, Rules, Tree};
use crate::text::Encoding;

/// The most ways, and the most symbols in one.
const MAX_WAYS: usize = 1024;
const LONGEST: u32 = 256;
/// Each way knows of every string variable, so there is no room for many of both.
const MAX_STRINGS: usize = 64;
/// About the cycles for building, on a section of any size, and for each start, each for one way.
const BUILD_CYCLES: f32 = 3000.0;
const SETUP_CYCLES: f32 = 200.0;
const START_CYCLES: f32 = 0.1;

struct Counting {
    /// They are built when a search first wants them, and there are none if they would rule out nothing new.
    counters: OnceLock<Option<(Counters, usize)>>,
    room: usize,
    tree: Arc<(Tree, Rules)>,
    encoding: Encoding,
}

fn stage(source: &Source<'_>, room: usize) -> Result<Option<Box<dyn Stage>>> {
    let (counters, tree, encoding) = (OnceLock::new(), Arc::clone(source.tree), source.encoding);
    let is_wanted = tree.0.has_budget && (room == 1 || tree.0.definitions.len() <= MAX_STRINGS);
    Ok(is_wanted.then(|| Box::new(Counting { counters, room, tree, encoding }) as _))
}

pub(super) fn beginning(source: &Source<'_>) -> Result<Option<Box<dyn Stage>>> {
    stage(source, 1)
}

pub(super) fn ways(source: &Source<'_>) -> Result<Option<Box<dyn Stage>>> {
    stage(source, MAX_WAYS)
}

impl Counting {
    /// They come with the length of the longest way.
    fn counters(&self) -> Option<&(Counters, usize)> {
        let ((tree, rules), Encoding { unit, isa, .. }) = (&*self.tree, self.encoding);
        let build = || {
            let windows = Writer::rough(tree, rules, self.room, LONGEST).ok()?;
            let counters = Counters::new(windows.iter(), rules.injective, (unit, isa)).ok()?;
            let is_useful = counters.tests_anything() && (self.room == 1 || windows.len() > 1);
            Some((counters, windows.iter().map(|it| it.length as usize).max()?))
                .filter(|_| is_useful)
        };
        self.counters.get_or_init(build).as_ref()
    }
}

impl Stage for Counting {
    fn cost(&self) -> Cost {
        let (build, ways) = match self.counters.get() {
            None if self.room > 1 => {
                (BUILD_CYCLES * self.room as f32 / 8.0, self.room as f32 / 8.0)
            }
            _ => (0.0, self.counters().map_or(0.0, |it| it.0.windows() as f32)),
        };
        Cost { build, setup: SETUP_CYCLES * ways, per_start: START_CYCLES * ways }
    }

    fn apply(
        &self,
        section: &Section<'_>,
        candidates: &mut Candidates,
        scratch: &mut AnyScratch,
    ) -> Flow<u64> {
        let Some((counters, length)) = self.counters() else { return Ok(0) };
        let (text, starts) = (section.text, section.starts.clone());
        // Where the text goes on, a way near its end may yet fit.
        let end = match section.is_complete {
            true => starts.end,
            false => (text.len() + 1).saturating_sub(*length).clamp(starts.start, starts.end),
        };
        let scratch = (scratch.get(|| Ok(CountersScratch::default()))?, section.interrupt);
        candidates.keep_marked(|output| {
            (end..starts.end).try_for_each(|start| output.word(start, 1))?;
            counters.search((text, starts.start..end), self.tree.0.classes.all(), scratch, output)
        })
    }

    fn reach(&self) -> usize {
        LONGEST as usize
    }

    fn explain(&self, _: &Names, out: &mut String) -> fmt::Result {
        self.counters().map_or(Ok(()), |(counters, _)| writeln!(out, "{}", counters.describe()))
    }
}
