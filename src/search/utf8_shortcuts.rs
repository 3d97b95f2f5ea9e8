//! Two ways to search UTF-8 without decoding it.
//!
//! ASCII is searched as bytes. And a match must contain the bytes of the pattern's longest run of
//! constants, its anchor, so only the text around those needs decoding. The search alternates
//! between the shortcuts and decoded blocks: the less a shortcut covers, the more blocks follow it.

use std::ops::{ControlFlow, Range};

use super::compiled::Compiled;
use crate::engine::{Flow, Matcher, Output, Problem, Scratch};
use crate::pattern::fallible::Grow;
use crate::pattern::{Cell, Engine, Options, Result, Unit};
use crate::text::{Symbols, Width, utf8};
use crate::vector::Isa;

/// In characters.
const MAX_ANCHOR: usize = 16;
/// The bytes that blocks cover after a stretch of ASCII: a tile, which could not be used.
const AFTER_ASCII: usize = 4096;
const MAX_STRETCH: usize = 1 << 20;
/// Decoding this many bytes takes as long as a search around one anchor, or a tile that was not ASCII.
const ANCHOR_COST: usize = 1024;
const ASCII_COST: usize = 4 * AFTER_ASCII;

pub(super) struct Utf8Shortcuts {
    /// Whether the pattern's constants are all ASCII.
    may_match_ascii: bool,
    anchor: Option<Box<Anchor>>,
}

struct Anchor {
    bytes: Matcher,
    /// The symbols of a match before it.
    offset: usize,
}

/// A constant that a valid sequence stands for. An invalid byte could be part of a sequence elsewhere.
fn character(cell: &Cell) -> Option<char> {
    if let Cell::Constant(constant) = cell { char::from_u32(*constant as u32) } else { None }
}

impl Anchor {
    fn new(cells: &[Cell], isa: Isa) -> Result<Option<Box<Self>>> {
        let run = |offset: usize| cells[offset..].iter().take(MAX_ANCHOR).map_while(character);
        let size = |offset: usize| {
            run(offset).map(|character| if character == ' ' { 1 } else { 2 }).sum::<usize>()
        };
        let Some(offset) = (0..cells.len())
            .rev()
            .max_by_key(|&offset| size(offset))
            .filter(|&offset| size(offset) > 0)
        else {
            return Ok(None);
        };
        let mut cells = Vec::new();
        for character in run(offset) {
            for byte in character.encode_utf8(&mut [0; 4]).bytes() {
                cells.try_push(Cell::Constant(byte.into()))?;
            }
        }
        let (variables, classes, assertions) = Default::default();
        let problem =
            Problem { cells, variables, classes, assertions, injective: false, unit: Unit::Utf8 };
        Ok(Some(Box::new(Self {
            bytes: Matcher::new(problem, &Options::new().engine(Engine::Simd), isa)?,
            offset,
        })))
    }

    /// The first place among `places` where the anchor's bytes are.
    fn find(
        &self,
        text: &[u8],
        places: Range<usize>,
        scratch: &mut Scratch,
    ) -> Result<Option<usize>> {
        let mut first = None;
        let mut take = |found: &[usize]| {
            first = found.first().copied();
            Flow::Break(())
        };
        self.bytes
            .search(Symbols::new(text, Width::One), places, scratch, &mut Output::Starts(&mut take))
            .map(|_| first)
    }
}

impl Utf8Shortcuts {
    pub(super) fn new(problem: &Problem, options: &Options, isa: Isa) -> Result<Self> {
        let may_match_ascii =
            !problem.cells.iter().any(|cell| matches!(cell, Cell::Constant(0x80..)));
        let uses_simd = matches!(options.engine, Engine::Auto | Engine::Simd);
        Ok(Self {
            may_match_ascii,
            anchor: if uses_simd { Anchor::new(&problem.cells, isa)? } else { None },
        })
    }

    pub(super) fn memory(&self) -> usize {
        self.anchor.as_ref().map_or(0, |anchor| size_of::<Anchor>() + anchor.bytes.memory())
    }

    /// As `Source::overlapping`.
    pub(super) fn search(
        &self,
        pattern: &Compiled,
        text: &[u8],
        mut starts: Range<usize>,
        scratch: &mut Scratch,
        output: &mut Output<'_>,
    ) -> Result<Flow> {
        let (mut stretch, mut anchor_scratch, mut past_anchor) = (0, None, 0);
        while !starts.is_empty() {
            let before = starts.start;
            let (mut least, mut cost) = (AFTER_ASCII, ASCII_COST);
            if self.may_match_ascii || self.anchor.is_none() {
                match pattern.matcher.search_ascii(text, starts.clone(), scratch, output)? {
                    ControlFlow::Continue(reached) if reached < starts.end => {
                        starts.start = reached
                    }
                    done => return Ok(done.map_continue(drop)),
                }
            }
            if let Some(anchor) = &self.anchor {
                let places = starts.start.max(past_anchor)..starts.end + 4 * anchor.offset;
                let own = anchor_scratch.get_or_insert_with(|| anchor.bytes.scratch());
                let Some(place) = anchor.find(text, places, own)? else { break };
                (starts.start, past_anchor) =
                    (starts.start.max(utf8::back(text, place, anchor.offset)), place + 1);
                (least, cost) = (1, ANCHOR_COST);
            }
            stretch =
                if starts.start - before > cost { stretch / 4 } else { 2 * stretch + cost / 4 }
                    .min(MAX_STRETCH);
            let end = starts.end.min(starts.start + stretch.max(least));
            if starts.start < end
                && pattern.search_blocks(text, starts.start..end, scratch, output)?.is_break()
            {
                return Ok(Flow::Break(()));
            }
            starts.start = end;
        }
        Ok(Flow::Continue(()))
    }
}
