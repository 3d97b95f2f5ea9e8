//! One pattern with budgets: decides a start, and reads the match there.

use crate::analysis::windows::Window;
use crate::engine::distance::{DistanceScratch, Measure, Values};
use crate::pattern::{Assertions, ErrorKind, Flow, Image, Key, Result, Rules, Tree};
use crate::strategy::fixed::Reporter;
use crate::strategy::found::{Match, Span};
use crate::strategy::input::Input;
use crate::strategy::properties::Properties;
use crate::text::{Offsets, Symbols};

/// About the cycles for one start apart from its steps, and for each of those.
const START_CYCLES: u64 = 40;
const STEP_CYCLES: u64 = 3;

pub(super) struct Member {
    pub(super) properties: Properties,
    pub(super) tree: (Tree, Rules),
    /// There is one, or one for each length of the key.
    pub(super) measures: Vec<Measure>,
    pub(super) values: Values,
    pub(super) key: Option<Key>,
}

impl Member {
    /// Under a key it is the first of several, which differ only in their variables.
    pub(super) fn window(&self) -> &Window {
        &self.measures[0].window
    }

    /// Reports the match at a start of a block as that of the pattern with this index, if there is one. Returns about
    /// the cycles that it took.
    pub(super) fn try_start(
        &self,
        (text, offsets): (Symbols<'_>, &mut Offsets<'_>),
        (start, index): (usize, usize),
        scratch: &mut DistanceScratch,
        reporter: &mut Reporter<'_, '_>,
    ) -> Flow<u64> {
        let input = reporter.input();
        let best =
            self.best((text, start), input, scratch).map_err(|error| match error.kind() {
                ErrorKind::Limit => error.in_text(input.base + offsets.of(start) as u64),
                _ => error,
            })?;
        if let Some(best) = best {
            let (window, offset) = (self.window(), offsets.of(start));
            let asks =
                |at, flag| window.assertions.iter().any(|it| it.0 == at && it.1.contains(flag));
            let edges =
                (asks(0, Assertions::LINE_START), asks(window.length, Assertions::LINE_END));
            let read = |found: &mut Match| self.read(best, (input, offset, index), scratch, found);
            reporter.report_as(read, (window.length as usize, edges), index, offset)?;
        }
        let cycles = START_CYCLES + STEP_CYCLES * std::mem::take(&mut scratch.steps);
        Ok(input.settings.interrupt.spend(cycles).map(|()| cycles)?)
    }

    /// The first of the measures with the fewest mismatches, if any fits. The scratch is left as that leaves it.
    fn best(
        &self,
        place: (Symbols<'_>, usize),
        input: &Input<'_>,
        scratch: &mut DistanceScratch,
    ) -> Result<Option<usize>> {
        let mut distance = |index: usize| -> Result<_> {
            let rules = (self.tree.0.classes.all(), &self.values);
            Ok(self.measures[index]
                .fits(place, rules, (scratch, input.settings))?
                .then_some(scratch.excused.len()))
        };
        let mut best = None;
        for index in 0..self.measures.len() {
            best = best.into_iter().chain(distance(index)?.map(|own| (own, index))).min();
        }
        if let Some((_, index)) = best.filter(|best| best.1 + 1 < self.measures.len()) {
            distance(index)?;
        }
        Ok(best.map(|best| best.1))
    }

    fn read(
        &self,
        measure: usize,
        (&Input { text, base, .. }, start, index): (&Input<'_>, usize, usize),
        scratch: &DistanceScratch,
        found: &mut Match,
    ) -> Result<()> {
        let (encoding, window) = (&self.properties.encoding, &self.measures[measure].window);
        // Positions mostly rise, so in UTF-8 each is counted on from the last.
        let mut last = (0, start);
        let mut offset = |position: u32| {
            let (known, at) = if position < last.0 { (0, start) } else { last };
            last = (position, encoding.forward(text, at, (position - known) as usize));
            base + last.1 as u64
        };
        let (values, spans) = found.variables_mut(self.properties.names.len())?;
        let key_length = self.key.map_or(0, |key| key.lengths().start() + measure);
        values.fill(0);
        spans.fill(Span::UNBOUND);
        spans[..key_length].fill(Span { start: offset(0), end: offset(0) });
        let symbols = scratch.bindings(window).map(|it| ((it.variable, it.position, 1), it.image));
        for ((variable, position, length), image) in
            symbols.chain(window.strings.iter().map(|&it| (it, Image::SAME)))
        {
            let span = Span { start: offset(position), end: offset(position + length) };
            spans[variable as usize] = span;
            if length > 0 {
                values[variable as usize] =
                    encoding.value(text, (span.start - base) as usize, image);
            }
        }
        found.set_key_length(key_length);
        found.set_excused(scratch.excused.iter().map(|&position| offset(position)))?;
        found.place(base + start as u64, offset(window.length), index);
        Ok(())
    }
}
