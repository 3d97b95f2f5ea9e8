//! Searches for one pattern.

use super::member::Member;
use super::under_key;
use crate::analysis::Relaxed;
use crate::analysis::formula::{self, Clause};
use crate::analysis::windows::Window;
use crate::engine::Output;
use crate::engine::counters::{Counters, CountersScratch};
use crate::engine::distance::{DistanceScratch, Measure, Values};
use crate::engine::seeds::Layout;
use crate::pattern::fallible::collected;
use crate::pattern::{Flow, Options, Pool, Result, Rules, Tree};
use crate::strategy::contract::Strategy;
use crate::strategy::fixed::Reporter;
use crate::strategy::input::Input;
use crate::strategy::properties::Properties;
use crate::strategy::sink::Sink;
use crate::strategy::state::State;

/// Fewer starts than this are each decided, without the counters.
const MIN_COUNTED: usize = 8;

pub(in crate::strategy) struct Approximate {
    pub(super) member: Member,
    counters: Counters,
    /// The memory of the last search that was one call.
    spare: Pool<State>,
}

impl Approximate {
    /// `window` is the tree's own. Only under a key may it be missing, which is then an error.
    pub(in crate::strategy) fn new(
        window: Option<Window>,
        (mut tree, rules): (Tree, Rules),
        properties: Properties,
        options: &Options,
    ) -> Result<Self> {
        let (windows, values) = match options.key {
            Some(key) => under_key::windows(window, key, (&mut tree, &rules), options)?,
            None => {
                let classes = collected(rules.classes.iter().copied())?;
                (
                    collected(window)?,
                    Values { classes, symbols: rules.others, injective: rules.injective },
                )
            }
        };
        let (unit, length) = (options.unit, windows[0].length);
        let counters =
            Counters::new(windows.iter(), values.injective, (unit, properties.encoding.isa))?;
        // An assertion at either end looks at one more symbol.
        let reach = Some(
            length as usize + usize::from(windows[0].assertions.iter().any(|it| it.0 == length)),
        );
        let properties = Properties {
            names: tree.names.try_clone()?,
            behind: 1,
            reach,
            stream_limit: None,
            ..properties
        };
        let measures =
            collected(windows.into_iter().map(|it| Measure::new(it, options.keeps_lines(), unit)))?;
        tree.shrink();
        let member = Member { properties, tree: (tree, rules), measures, values, key: options.key };
        Ok(Self { member, counters, spare: Pool::default() })
    }

    /// Where its seeds lie, if it has any.
    pub(in crate::strategy) fn layout(&self) -> Option<Layout> {
        Layout::of(self.member.window())
    }

    /// Roughly the bytes that it holds.
    pub(in crate::strategy) fn memory(&self) -> usize {
        let Member { properties, tree, measures, .. } = &self.member;
        let windows: usize = measures.iter().map(|it| size_of_val(it) + it.window.memory()).sum();
        size_of::<Self>()
            + windows
            + self.counters.memory()
            + tree.0.memory()
            + 2 * properties.names.memory()
    }
}

impl Strategy for Approximate {
    fn properties(&self) -> &Properties {
        &self.member.properties
    }

    fn search(&self, input: &Input<'_>, state: &mut State, sink: &mut Sink<'_>) -> Flow<usize> {
        let (member, properties) = (&self.member, self.properties());
        let (starts, undecided) = input.decided(&properties.encoding, properties.lead_in());
        let (counting, measuring) =
            state.cache.scratch.get(|| Ok(<(CountersScratch, DistanceScratch)>::default()))?;
        let (mut reporter, mut work) =
            (Reporter::new(properties, input, &mut state.resume, sink), 0);
        properties.encoding.for_each_block(
            input.text,
            starts,
            properties.lead_in(),
            &mut |block| {
                let (text, mut offsets) = (block.symbols, block.offsets());
                let starts = block.starts.start
                    ..block
                        .starts
                        .end
                        .min((text.len() + 1).saturating_sub(properties.lengths.least));
                let mut try_start = |start| {
                    member
                        .try_start((text, &mut offsets), (start, 0), measuring, &mut reporter)
                        .map(|cycles| work += cycles)
                };
                if starts.len() < MIN_COUNTED {
                    return starts.into_iter().try_for_each(try_start);
                }
                let output = &mut Output::Starts(&mut |starts| {
                    starts.iter().copied().try_for_each(&mut try_start)
                });
                let scratch = (&mut *counting, &input.settings.interrupt);
                let cycles = self.counters.search(
                    (text, starts),
                    member.tree.0.classes.all(),
                    scratch,
                    output,
                )?;
                work += cycles;
                Ok(())
            },
        )?;
        state.cache.work += work;
        Ok(undecided)
    }

    fn search_once(&self, input: &Input<'_>, sink: &mut Sink<'_>) -> Flow<usize> {
        self.spare.with(|spare| {
            let state = spare.get_or_insert_default();
            state.resume.restore(&[])?;
            self.search(input, state, sink)
        })
    }

    fn clauses(&self) -> Result<Vec<Clause>> {
        let Member { properties, tree: (tree, rules), key: None, .. } = &self.member else {
            return Ok(Vec::new());
        };
        formula::of_relaxed(
            &Relaxed::new(tree, rules, properties.encoding.unit)?,
            properties.spelling(),
        )
    }

    fn variable_at(&self, position: usize) -> Option<usize> {
        let window = Some(self.member.window()).filter(|_| self.member.key.is_none())?;
        let symbols = window.occurrences.iter().map(|it| (it.variable, it.position, 1));
        let covers = |&(_, at, length): &(u32, u32, u32)| {
            (at as usize..(at + length) as usize).contains(&position)
        };
        symbols.chain(window.strings.iter().rev().copied()).find(covers).map(|it| it.0 as usize)
    }

    fn explain(&self) -> String {
        let Member { properties: Properties { encoding, names, .. }, values, key, .. } =
            &self.member;
        let (window, rule) = (
            self.member.window(),
            if values.injective { "different values" } else { "any values" },
        );
        format!(
            "{}length: {}\nvariables: {}, with {rule}\nmismatches: up to {}\nunit: {}\ninstruction set: {}\n\
             filter: {}\nmatcher: the fewest mismatches at each start that is left\n",
            key.map_or(String::new(), |key| format!("key: {key}\n")),
            window.length,
            names.len(),
            window.most(),
            encoding.unit.name(),
            encoding.isa.name().name(),
            self.counters.describe(),
        )
    }
}
