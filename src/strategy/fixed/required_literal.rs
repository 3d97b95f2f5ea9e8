//! Searches UTF-8 by the bytes of a literal that every match contains.
//!
//! The literal is the pattern's best run of constants. The SIMD engine finds its bytes without any
//! decoding, and only the symbols around each place are read. Where the literal is so common that
//! decoding everything would be faster, this search gives up.

use std::ops::Range;

use super::matcher::{Matcher, MatcherScratch};
use crate::analysis::{Problem, rarity, required};
use crate::engine::Output;
use crate::pattern::{Cell, Engine, Flow, Interrupt, Options, Result, Stop, Unit};
use crate::text::{Encoding, Symbols, Width, utf8};
use crate::vector::Isa;

/// Rough costs, as the bytes that decoding and searching get through in the same time: of meeting the
/// literal, of reading one symbol beside it, and of a full search at one start. The benchmark's `utf8`
/// section shows their effect.
const LITERAL_COST: usize = 48;
const SYMBOL_COST: usize = 8;
const SEARCH_COST: usize = 512;
/// How many bytes this search may fall behind decoding before it gives up. That is the shortest stretch
/// that is decoded then.
const MAX_DEBT: usize = 8 * 1024;

pub(super) struct RequiredLiteral {
    bytes: Matcher,
    /// The literal's cells in the pattern.
    cells: Range<usize>,
}

/// The character that a constant stands for. One that stands for an invalid byte has none, because that byte could
/// be part of a valid sequence elsewhere in the text.
fn character(constant: u64) -> Option<char> {
    char::from_u32(constant as u32)
}

/// Whether a problem asks for more than its constants and classes.
fn needs_search(problem: &Problem) -> bool {
    !problem.variables.is_empty()
        || !problem.assertions.is_empty()
        || !problem.unequal.is_empty()
        || !problem.links.is_empty()
}

impl RequiredLiteral {
    /// `None` if the pattern has no constant that serves.
    pub(super) fn new(problem: &Problem, isa: Isa) -> Result<Option<Box<Self>>> {
        let runs = required::literals(&problem.cells, |constant| character(constant).is_some());
        let Some(run) = runs.max_by_key(|run| rarity::of_constants(&problem.cells[run.clone()]))
        else {
            return Ok(None);
        };
        let literal: String = problem.cells[run.clone()]
            .iter()
            .filter_map(|cell| character(cell.constant()?))
            .collect();
        let bytes = Problem::literal(literal.bytes().map(u64::from), Unit::Utf8)?;
        let bytes = Matcher::new(bytes, &Options::new().engine(Engine::Simd), isa)?.learning();
        Ok(Some(Box::new(Self { bytes, cells: run })))
    }

    pub(super) fn memory(&self) -> usize {
        size_of::<Self>() + self.bytes.memory()
    }

    /// Whether the pattern is this literal and nothing else.
    pub(super) fn is_all_of(&self, problem: &Problem) -> bool {
        self.cells.len() == problem.cells.len() && !needs_search(problem)
    }

    /// Reports the matches of `matcher` at `starts` until the literal proves too common. Returns the
    /// first start that it has not searched.
    pub(super) fn search(
        &self,
        matcher: &Matcher,
        encoding: &Encoding,
        text: &[u8],
        starts: Range<usize>,
        (scratch, interrupt): (&mut MatcherScratch, &Interrupt<'_>),
        output: &mut Output<'_>,
    ) -> Flow<usize> {
        let (problem, before) = (&matcher.problem, self.cells.start);
        let places = starts.start + before..starts.end + utf8::MAX_BYTES * before;
        let find = |output: &mut Output<'_>| {
            let bytes = Symbols::new(text, Width::One);
            self.bytes.with_scratch(places.len(), |own| {
                self.bytes.search(bytes, places, (own, interrupt), output)
            })
        };
        if self.is_all_of(problem) {
            return find(output).map(|()| starts.end);
        }
        let needs_search = needs_search(problem);
        let (mut debt, mut last, mut gave_up_at) = (0usize, starts.start, None);
        let mut take = |places: &[usize]| {
            for &place in places {
                let passed = place - std::mem::replace(&mut last, place);
                debt = debt.saturating_sub(passed) + LITERAL_COST;
                if debt > MAX_DEBT {
                    gave_up_at = Some(utf8::back(text, place, before));
                    return Err(Stop::Enough);
                }
                let start = self.start_around(problem, text, place, &mut debt);
                match start.filter(|start| starts.contains(start)) {
                    None => {}
                    Some(start) if needs_search => {
                        debt += SEARCH_COST;
                        matcher.search_blocks(
                            encoding,
                            text,
                            start..start + 1,
                            (scratch, interrupt),
                            output,
                        )?;
                    }
                    Some(start) => output.word(start, 1)?,
                }
            }
            Ok(())
        };
        let flow = find(&mut Output::Starts(&mut take));
        match gave_up_at {
            Some(start) => Ok(start.clamp(starts.start, starts.end)),
            None => flow.map(|()| starts.end),
        }
    }

    /// The start that goes with the literal at `place`, if all constants and classes agree with the text.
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
            let agrees = match *cell {
                Cell::Constant(constant) => constant == u64::from(symbol),
                _ => problem
                    .class_of(*cell)
                    .is_none_or(|class| problem.classes[class as usize].contains(symbol.into())),
            };
            agrees.then_some(length)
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
