//! Searches for the patterns of a set whose seeds have the same layout, such as guides of one length.
//!
//! The counters test the exact constants that all of them have, and the seeds are looked up at the starts that are left.

use std::sync::Arc;

use super::single::Approximate;
use crate::analysis::windows::{Ask, EXACT, Test, Window};
use crate::engine::Output;
use crate::engine::counters::{Counters, CountersScratch};
use crate::engine::distance::DistanceScratch;
use crate::engine::seeds::{Layout, Seeds};
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::{Flow, Options, Result, Stop};
use crate::strategy::contract::Strategy;
use crate::strategy::fixed::Reporter;
use crate::strategy::input::Input;
use crate::strategy::properties::Properties;
use crate::strategy::sink::Sink;
use crate::strategy::state::State;
use crate::vector::Isa;

/// The starts that go through the counters together.
const SECTION: usize = 2048;
/// A batch of starts has at most so many pairs of a start and a pattern, or is one start.
const MAX_PAIRS: usize = 1 << 16;
/// The exact constants of a pattern that are compared with those of the others.
const MAX_SHARED: usize = 16;

pub(in crate::strategy) struct Group {
    properties: Properties,
    patterns: Vec<Arc<Approximate>>,
    counters: Counters,
    seeds: Seeds,
}

#[derive(Default)]
struct GroupScratch {
    counting: CountersScratch,
    measuring: DistanceScratch,
    starts: Vec<usize>,
    proposed: Vec<(usize, u32)>,
}

fn exact(window: &Window) -> impl Iterator<Item = Test> {
    let is_exact = |test: &Test| test.budget == EXACT && matches!(test.ask, Ask::Constant(_));
    window.tests.iter().copied().filter(is_exact).take(MAX_SHARED)
}

impl Group {
    /// All `patterns` must have this layout, and read the text as the options say.
    pub(in crate::strategy) fn new(
        patterns: Vec<Arc<Approximate>>,
        layout: Layout,
        options: &Options,
        isa: Isa,
    ) -> Result<Self> {
        let windows = || patterns.iter().map(|it| it.member.window());
        let mut shared =
            Window { tests: collected(windows().take(1).flat_map(exact))?, ..Window::new()? };
        shared.tests.retain(|test| windows().all(|window| exact(window).any(|own| own == *test)));
        Ok(Self {
            properties: Properties::of_set(patterns.iter().map(|it| it.properties()), options, isa),
            counters: Counters::new([&shared].into_iter(), false, (options.unit, isa))?,
            seeds: Seeds::new(windows(), layout, isa)?,
            patterns,
        })
    }
}

impl Strategy for Group {
    fn properties(&self) -> &Properties {
        &self.properties
    }

    fn search(&self, input: &Input<'_>, state: &mut State, sink: &mut Sink<'_>) -> Flow<usize> {
        let (encoding, reach) = (&self.properties.encoding, self.properties.lead_in());
        let ((wanted, undecided), interrupt) =
            (input.decided(encoding, reach), &input.settings.interrupt);
        let GroupScratch { counting, measuring, starts, proposed } =
            state.cache.scratch.get(|| Ok(GroupScratch::default()))?;
        let (mut reporter, mut work) =
            (Reporter::new(&self.properties, input, &mut state.resume, sink), 0);
        encoding.for_each_block(input.text, wanted, reach, &mut |block| {
            let (text, mut offsets) = (block.symbols, block.offsets());
            for first in block.starts.clone().step_by(SECTION) {
                starts.clear();
                let output = &mut Output::Starts(&mut |found| {
                    Ok(found.iter().try_for_each(|&it| starts.try_push(it))?)
                });
                let section = first..block.starts.end.min(first + SECTION);
                work +=
                    self.counters.search((text, section), &[], (counting, interrupt), output)?;
                for batch in starts.chunks(MAX_PAIRS.div_ceil(self.patterns.len())) {
                    let cycles = self.seeds.propose(text, batch, proposed)?;
                    interrupt.spend(cycles)?;
                    work += cycles;
                    for &(start, index) in proposed.iter() {
                        let (member, place) =
                            (&self.patterns[index as usize].member, (start, index as usize));
                        let tried =
                            member.try_start((text, &mut offsets), place, measuring, &mut reporter);
                        work += tried.map_err(|stop| match stop {
                            Stop::Failed(error) if error.text_offset().is_some() => {
                                error.in_pattern(index as usize).into()
                            }
                            other => other,
                        })?;
                    }
                }
            }
            Ok(())
        })?;
        state.cache.work += work;
        Ok(undecided)
    }

    fn explain(&self) -> String {
        format!(
            "{} patterns with mismatches share {}\n",
            self.patterns.len(),
            self.seeds.describe()
        )
    }
}
