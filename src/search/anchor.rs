//! A search of UTF-8 by the bytes of a pattern's constants.
//!
//! A match must contain the bytes of the pattern's longest run of constants, its anchor. The byte
//! kernel finds those without decoding, and only the symbols around each are read.

use std::ops::{ControlFlow, Range};

use super::compiled::Compiled;
use super::source::with_fallible_output;
use crate::engine::{Flow, Matcher, Output, Problem, Scratch};
use crate::pattern::fallible::Grow;
use crate::pattern::{Cell, Engine, Options, Result, Unit};
use crate::text::{Symbols, Width, utf8};
use crate::vector::Isa;

/// Costs, in bytes that decoding and searching gets through in the same time: of meeting an anchor,
/// of reading a symbol beside it, and of a full search at one start.
const ANCHOR_COST: usize = 48;
const SYMBOL_COST: usize = 8;
const SEARCH_COST: usize = 512;
/// How far the anchors may fall behind decoding before they give up.
const MAX_DEBT: usize = 8 * 1024;

pub(super) struct Anchor {
    bytes: Matcher,
    /// The anchor's cells in the pattern.
    cells: Range<usize>,
}

/// A constant that a valid sequence stands for. An invalid byte could be part of a sequence elsewhere.
fn character(cell: &Cell) -> Option<char> {
    if let Cell::Constant(constant) = cell { char::from_u32(*constant as u32) } else { None }
}

impl Anchor {
    pub(super) fn new(problem: &Problem, isa: Isa) -> Result<Option<Box<Self>>> {
        let mut offset = 0;
        let runs = problem.cells.split(|cell| character(cell).is_none()).map(|run| {
            offset += run.len() + 1;
            offset - run.len() - 1..offset - 1
        });
        let characters =
            |run: &Range<usize>| problem.cells[run.clone()].iter().filter_map(character);
        let rarity = |run: &Range<usize>| {
            characters(run).map(|c| if c.is_alphanumeric() { 2 } else { 1 }).sum::<usize>()
        };
        let Some(run) = runs.filter(|run| !run.is_empty()).max_by_key(rarity) else {
            return Ok(None);
        };
        let mut cells = Vec::new();
        for character in characters(&run) {
            for byte in character.encode_utf8(&mut [0; 4]).bytes() {
                cells.try_push(Cell::Constant(byte.into()))?;
            }
        }
        let (variables, classes, assertions) = Default::default();
        let bytes =
            Problem { cells, variables, classes, assertions, injective: false, unit: Unit::Utf8 };
        let bytes = Matcher::new(bytes, &Options::new().engine(Engine::Simd), isa)?;
        Ok(Some(Box::new(Self { bytes, cells: run })))
    }

    pub(super) fn memory(&self) -> usize {
        size_of::<Self>() + self.bytes.memory()
    }

    /// Reports the matches at `starts` until anchors prove too common. `Continue` holds the first
    /// start that was not searched.
    pub(super) fn search(
        &self,
        pattern: &Compiled,
        text: &[u8],
        starts: Range<usize>,
        scratch: &mut Scratch,
        output: &mut Output<'_>,
    ) -> Result<ControlFlow<(), usize>> {
        let (problem, bytes) = (&pattern.matcher.problem, Symbols::new(text, Width::One));
        let places = starts.start + self.cells.start..starts.end + 4 * self.cells.start;
        let search = |output: &mut Output<'_>| {
            self.bytes.search(bytes, places, &mut self.bytes.scratch(), output)
        };
        let needs_search = !problem.variables.is_empty() || !problem.assertions.is_empty();
        if !needs_search && self.cells.len() == problem.cells.len() {
            return Ok(search(output)?.map_continue(|()| starts.end));
        }
        let (mut debt, mut last, mut progress) =
            (0usize, starts.start, ControlFlow::Continue(starts.end));
        let take = |places: &[usize]| {
            for &place in places {
                debt =
                    debt.saturating_sub(place - std::mem::replace(&mut last, place)) + ANCHOR_COST;
                if debt > MAX_DEBT {
                    let start = utf8::back(text, place, self.cells.start);
                    progress = ControlFlow::Continue(start.clamp(starts.start, starts.end));
                    return Ok(Flow::Break(()));
                }
                let start = self.start_around(problem, text, place, &mut debt);
                let flow = match start.filter(|start| starts.contains(start)) {
                    None => continue,
                    Some(start) if needs_search => {
                        debt += SEARCH_COST;
                        pattern.search_blocks(text, start..start + 1, scratch, output)?
                    }
                    Some(start) => output.word(start, 1),
                };
                if flow.is_break() {
                    progress = ControlFlow::Break(());
                    return Ok(flow);
                }
            }
            Ok(Flow::Continue(()))
        };
        with_fallible_output(take, search).map(|_| progress)
    }

    /// The start that goes with an anchor at `place`, if all constants and classes agree with the text.
    fn start_around(
        &self,
        problem: &Problem,
        text: &[u8],
        place: usize,
        cost: &mut usize,
    ) -> Option<usize> {
        let mut read = |cell: &Cell, offset: usize| {
            *cost += SYMBOL_COST;
            let (symbol, length) =
                utf8::decode(text.get(offset..).filter(|rest| !rest.is_empty())?);
            let class = match *cell {
                Cell::Constant(constant) => {
                    return (constant == u64::from(symbol)).then_some(length);
                }
                Cell::Any => None,
                Cell::Set(class) => Some(class),
                Cell::Variable(index) => problem.variables[index as usize].class,
            };
            class
                .is_none_or(|class| problem.classes[class as usize].contains(symbol.into()))
                .then_some(length)
        };
        let mut after = problem.cells[self.cells.end..].iter();
        after.try_fold(place + self.bytes.length(), |offset, cell| {
            Some(offset + read(cell, offset)?)
        })?;
        problem.cells[..self.cells.start].iter().try_rfold(place, |offset, cell| {
            let before = utf8::floor(text, offset.checked_sub(1)?);
            read(cell, before).map(|_| before)
        })
    }
}
