//! The strategy for an example that is unified with a text which has variables too.
//!
//! The engine finds the starts. A value need not be any symbol of its match, so the values of a match that
//! is reported take another pass over it.

use std::fmt::{self, Write};

use super::blocks::search_blocks;
use super::contract::Strategy;
use super::fixed::Reporter;
use super::found::{Match, Span};
use super::input::Input;
use super::properties::Properties;
use super::sink::Sink;
use super::state::State;
use crate::engine::Output;
use crate::engine::unify::{self, Unifier, Values};
use crate::pattern::{Flow, Options, Result, Tree, Unify};

pub(super) struct Unifying {
    properties: Properties,
    unifier: Unifier,
}

#[derive(Default)]
struct UnifyingScratch {
    search: unify::UnifyScratch,
    values: Values,
}

impl Unifying {
    pub(super) fn new(
        tree: Tree,
        unify: Unify,
        properties: Properties,
        options: &Options,
    ) -> Result<Self> {
        let (unifier, names) = Unifier::new(tree, unify, options, properties.encoding.isa)?;
        let reach = Some(unifier.reach());
        let properties = Properties { names, behind: 1, reach, stream_limit: None, ..properties };
        Ok(Self { properties, unifier })
    }

    /// Roughly the bytes that it holds.
    pub(super) fn memory(&self) -> usize {
        size_of::<Self>() + self.unifier.memory() + self.properties.names.memory()
    }

    /// Reports the start of every match of an input, overlapping ones too.
    fn find(
        &self,
        Input { text, starts, settings, .. }: Input<'_>,
        scratch: &mut unify::UnifyScratch,
        output: &mut Output<'_>,
    ) -> Flow {
        let (encoding, length) = (&self.properties.encoding, self.unifier.length());
        search_blocks(encoding, text, starts, length, output, &mut |symbols, starts, output| {
            self.unifier.search(symbols, starts, (scratch, &settings.interrupt), output)
        })
    }

    /// Makes `found` the match at `start`.
    fn read(
        &self,
        &Input { text, base, .. }: &Input<'_>,
        start: usize,
        scratch: &mut Values,
        found: &mut Match,
    ) -> Result<()> {
        let (encoding, firsts) = (&self.properties.encoding, self.unifier.first_occurrences());
        let (values, spans) = found.variables_mut(firsts.len())?;
        let symbols = encoding.symbols(&text[start * encoding.width.bytes()..]);
        let mut symbols = symbols.map(|symbol| (encoding.folded(symbol), symbol));
        self.unifier.read_values(&mut symbols, scratch, values)?;
        let (mut position, mut offset) = (0, start);
        for (span, &first) in spans.iter_mut().zip(firsts) {
            offset = encoding.forward(text, offset, first as usize - position);
            position = first as usize;
            let end = encoding.forward(text, offset, 1);
            *span = Span { start: base + offset as u64, end: base + end as u64 };
        }
        let end = encoding.forward(text, offset, self.unifier.length() - position);
        found.place(base + start as u64, base + end as u64, 0);
        Ok(())
    }

    fn write_explanation(&self, out: &mut String) -> fmt::Result {
        let (encoding, (unify, injective)) = (&self.properties.encoding, self.unifier.rule());
        let count = if unify == Unify::One { "one substitution" } else { "two substitutions" };
        let rule = if injective { "different values" } else { "any values" };
        writeln!(out, "unify: with {count}")?;
        writeln!(out, "length: {}", self.unifier.length())?;
        writeln!(out, "variables: {}, with {rule}", self.properties.names.len())?;
        writeln!(out, "unit: {}", encoding.unit.name())?;
        writeln!(out, "instruction set: {}", encoding.isa.name().name())?;
        self.unifier.explain(out)
    }
}

impl Strategy for Unifying {
    fn properties(&self) -> &Properties {
        &self.properties
    }

    fn search(&self, input: &Input<'_>, state: &mut State, sink: &mut Sink<'_>) -> Flow<usize> {
        let (starts, undecided) = input.decided(&self.properties.encoding, self.unifier.reach());
        let UnifyingScratch { search, values } =
            state.cache.scratch.get(|| Ok(UnifyingScratch::default()))?;
        Reporter::new(&self.properties, input, &mut state.resume, sink).report_own(
            (self.unifier.length(), self.unifier.is_line()),
            |output| self.find(input.at(starts), search, output),
            |start, found| self.read(input, start, values, found),
        )?;
        let work = std::mem::take(&mut search.work);
        state.cache.work += work;
        Ok(undecided)
    }

    fn variable_at(&self, position: usize) -> Option<usize> {
        self.unifier.variable_at(position)
    }

    fn explain(&self) -> String {
        let mut out = String::new();
        self.write_explanation(&mut out).expect("a string takes any text");
        out
    }
}
