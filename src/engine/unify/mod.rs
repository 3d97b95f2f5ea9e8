//! Finds the windows of a text that unify with an example, where both have variables.
//!
//! The [`filter`] rules out most starts with vector instructions, and the [`verifier`] decides the rest by
//! joining each position's two symbols in a [`graph`]. That takes up to the example's length for each start.
//! So where many starts get far, a [`fallback`] decides a whole block of them together.

mod example;
mod fallback;
mod filter;
mod graph;
mod parameters;
mod sliding;
mod sums;
mod symbols;
#[cfg(test)]
mod tests;
mod values;
mod verifier;

use std::fmt;
use std::ops::Range;

use self::example::Example;
use self::fallback::{Choice, Fallbacks};
use self::filter::{Codes, Filter, TILE_WORDS};
use self::graph::{Graph, JOIN_CYCLES};
pub(crate) use self::values::Values;
use self::verifier::Verifier;
use super::Output;
use crate::pattern::{Flow, Interrupt, Names, Options, Result, Tree, Unify};
use crate::text::Symbols;
use crate::vector::{Isa, ones};

/// The first tile of a search is short, for a caller who stops early. The others double.
const FIRST_TILE_WORDS: usize = 4;
/// About the cycles that the filter takes for a word of starts.
const FILTER_CYCLES: u64 = 50;

pub(crate) struct Unifier {
    example: Example,
    filter: Filter,
    verifier: Verifier,
    fallbacks: Fallbacks,
}

/// The working memory of one search. Its tables stay empty until a start passes the filter.
pub(crate) struct UnifyScratch {
    codes: Codes,
    tile_words: usize,
    graph: Graph,
    verifier: verifier::VerifierScratch,
    fallback: fallback::FallbackScratch,
    /// The estimated cycles since the strategy last took them.
    pub(crate) work: u64,
}

impl Default for UnifyScratch {
    fn default() -> Self {
        let (codes, graph, verifier, fallback) = Default::default();
        Self { codes, tile_words: FIRST_TILE_WORDS, graph, verifier, fallback, work: 0 }
    }
}

impl Unifier {
    /// Takes the tree of an example with parameters. The variables' names are given back.
    pub(crate) fn new(
        tree: Tree,
        unify: Unify,
        options: &Options,
        isa: Isa,
    ) -> Result<(Self, Names)> {
        let (example, names) = Example::new(tree, unify, options)?;
        let (filter, fallbacks) = (Filter::new(&example, isa)?, Fallbacks::new(&example, options)?);
        Ok((Self { verifier: Verifier::new(&example)?, example, filter, fallbacks }, names))
    }

    pub(crate) fn length(&self) -> usize {
        self.example.length()
    }

    /// The most symbols from a start on that decide whether there is a match.
    pub(crate) fn reach(&self) -> usize {
        self.length() + usize::from(self.example.has_ends())
    }

    /// Whether a match must be a whole line.
    pub(crate) fn is_line(&self) -> bool {
        self.example.is_line
    }

    /// The substitutions, and whether they are injective.
    pub(crate) fn rule(&self) -> (Unify, bool) {
        (self.example.unify, self.example.injective)
    }

    /// Where each variable first occurs.
    pub(crate) fn first_occurrences(&self) -> &[u32] {
        &self.example.first_occurrences
    }

    pub(crate) fn variable_at(&self, position: usize) -> Option<usize> {
        let node = *self.example.nodes.get(position)?;
        self.example.is_variable(node).then_some(node as usize)
    }

    /// Roughly the bytes that it holds on the heap.
    pub(crate) fn memory(&self) -> usize {
        self.example.memory()
            + self.filter.memory()
            + self.verifier.memory()
            + self.fallbacks.memory()
    }

    /// Reports the matches at `starts`.
    pub(crate) fn search(
        &self,
        text: Symbols<'_>,
        starts: Range<usize>,
        (scratch, interrupt): (&mut UnifyScratch, &Interrupt<'_>),
        output: &mut Output<'_>,
    ) -> Flow {
        if self.example.never_matches {
            return Ok(());
        }
        let end = starts.end.min((text.len() + 1).saturating_sub(self.length()));
        let size = self.fallbacks.block_starts();
        scratch.verifier.begin();
        for first in (starts.start..end).step_by(size) {
            let block = first..end.min(first.saturating_add(size));
            if let Some((choice, rest)) = self.verify(text, block, (scratch, interrupt), output)? {
                self.fall_back(choice, text, rest, (scratch, interrupt), output)?;
            }
        }
        Ok(())
    }

    /// Filters and verifies the starts of a block, until a fallback is cheaper for the rest of them.
    fn verify(
        &self,
        text: Symbols<'_>,
        block: Range<usize>,
        (scratch, interrupt): (&mut UnifyScratch, &Interrupt<'_>),
        output: &mut Output<'_>,
    ) -> Flow<Option<(Choice, Range<usize>)>> {
        let UnifyScratch { codes, tile_words, graph, verifier, fallback, work } = scratch;
        let (example, mut first, mut alive) = (&self.example, block.start, [0; TILE_WORDS]);
        let mut pace = self.fallbacks.pace(block.clone());
        verifier.joins = 0;
        while first < block.end {
            let tile = first..block.end.min(first + 64 * *tile_words);
            let alive = &mut alive[..tile.len().div_ceil(64)];
            self.filter.apply(example, text, tile.clone(), codes, alive);
            *work += FILTER_CYCLES * alive.len() as u64;
            interrupt.spend(FILTER_CYCLES * alive.len() as u64)?;
            for (word, &bits) in tile.clone().step_by(64).zip(&*alive).filter(|it| *it.1 != 0) {
                for start in ones(example.with_ends(text, word, bits)).map(|bit| word + bit) {
                    let joins = verifier.joins;
                    if self.verifier.unifies(example, (graph, verifier), text, start)? {
                        output.word(start, 1)?;
                    }
                    *work += JOIN_CYCLES * (verifier.joins - joins);
                    interrupt.spend(JOIN_CYCLES * (verifier.joins - joins))?;
                    let (rest, spent) = (start + 1..block.end, JOIN_CYCLES * verifier.joins);
                    if pace.is_worth_reviewing(spent)
                        && !rest.is_empty()
                        && let Some(choice) = pace.review(
                            example,
                            graph,
                            (fallback, interrupt),
                            text,
                            rest.start,
                            spent,
                        )?
                    {
                        return Ok(Some((choice, rest)));
                    }
                }
            }
            (first, *tile_words) = (tile.end, TILE_WORDS.min(2 * *tile_words));
        }
        Ok(None)
    }

    #[inline(never)]
    fn fall_back(
        &self,
        choice: Choice,
        text: Symbols<'_>,
        starts: Range<usize>,
        (UnifyScratch { graph, fallback, work, .. }, interrupt): (
            &mut UnifyScratch,
            &Interrupt<'_>,
        ),
        output: &mut Output<'_>,
    ) -> Flow {
        let window = text.slice(starts.start..starts.end + self.length() - 1);
        let matches = self.fallbacks.run(
            choice.method,
            &self.example,
            graph,
            (fallback, interrupt),
            window,
        )?;
        *work += choice.cycles;
        starts.step_by(64).zip(matches).try_for_each(|(word, &bits)| {
            output.word(word, self.example.with_ends(text, word, bits))
        })
    }

    /// Writes the values of a match. Each of its symbols comes folded, and as it stands in the text.
    pub(crate) fn read_values(
        &self,
        symbols: &mut dyn Iterator<Item = (u64, u64)>,
        scratch: &mut Values,
        values: &mut [u64],
    ) -> Result<()> {
        scratch.read(&self.example, symbols, values)
    }

    /// Describes the search, as `--explain` shows it.
    pub(crate) fn explain(&self, out: &mut String) -> fmt::Result {
        self.fallbacks.explain(out)?;
        self.filter.explain(&self.example, out)
    }
}
