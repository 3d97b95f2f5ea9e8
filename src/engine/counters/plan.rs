//! The counts of some windows, with the streams that they share.

use std::ops::Range;

use super::terms::{self, Question};
use crate::analysis::windows::Window;
use crate::pattern::fallible::Grow;
use crate::pattern::numbering::Numbering;
use crate::pattern::{Result, Unit};
use crate::vector::Isa;

pub(crate) struct Counters {
    pub(super) streams: Vec<Stream>,
    pub(super) terms: Vec<Term>,
    pub(super) counts: Vec<Count>,
    /// The counts of each window. A start is left if it passes all those of some window.
    pub(super) windows: Vec<Range<usize>>,
    pub(super) isa: Isa,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Stream {
    pub(super) question: Question,
    /// It begins so many words after the first start.
    pub(super) word: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) stream: u32,
    pub(super) shift: u32,
}

pub(super) struct Count {
    pub(super) terms: Range<usize>,
    pub(super) most: u32,
}

impl Counters {
    /// Different variables must have different values if it is `injective`.
    pub(crate) fn new<'w>(
        windows: impl Iterator<Item = &'w Window>,
        injective: bool,
        (unit, isa): (Unit, Isa),
    ) -> Result<Self> {
        let (mut streams, mut known) = (Numbering::default(), Numbering::default());
        let mut all = Self {
            streams: Vec::new(),
            terms: Vec::new(),
            counts: Vec::new(),
            windows: Vec::new(),
            isa,
        };
        for window in windows {
            let (first, number) = (all.counts.len(), known.keys().len());
            let counts = terms::counts(window, injective, unit)?;
            if known.number(counts.clone())? as usize != number {
                continue;
            }
            for (most, terms) in counts {
                let start = all.terms.len();
                for (position, question) in terms {
                    let stream = streams.number(Stream { question, word: position / 64 })?;
                    all.terms.try_push(Term { stream, shift: position % 64 })?;
                }
                all.counts.try_push(Count { terms: start..all.terms.len(), most })?;
            }
            all.windows.try_push(first..all.counts.len())?;
        }
        Ok(Self { streams: streams.into_keys(), ..all })
    }

    /// Whether it can rule out any start.
    pub(crate) fn tests_anything(&self) -> bool {
        self.windows.iter().all(|counts| !counts.is_empty())
    }

    /// The number of windows that it tells apart.
    pub(crate) fn windows(&self) -> usize {
        self.windows.len()
    }

    /// Roughly the bytes that it holds on the heap.
    pub(crate) fn memory(&self) -> usize {
        size_of_val(&self.streams[..])
            + size_of_val(&self.terms[..])
            + size_of_val(&self.counts[..])
    }

    /// What it does, for people.
    pub(crate) fn describe(&self) -> String {
        let (terms, counts, streams) = (self.terms.len(), self.counts.len(), self.streams.len());
        format!("{counts} counts of mismatches, with {terms} terms from {streams} comparisons")
    }
}
