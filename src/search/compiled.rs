//! One compiled pattern: its matcher, and the way between the caller's buffer and plain symbols.

use std::collections::HashMap;
use std::fmt::Write;
use std::ops::Range;

use foldhash::fast::RandomState;

use super::found::Match;
use super::source::{Piece, Settings, Source};
use super::utf8_shortcuts::Utf8Shortcuts;
use crate::engine::{Flow, Matcher, Output, Problem, Scratch};
use crate::pattern::fallible::Grow;
use crate::pattern::{Cell, Draft, Names, Options, Result, Unit};
use crate::text::{Reading, Symbols, utf8};
use crate::vector::Isa;

pub(super) struct Compiled {
    pub(super) matcher: Matcher,
    pub(super) names: Names,
    pub(super) settings: Settings,
    /// Whether a search of a few starts can do without any setup.
    pub(super) has_shortcut: bool,
    utf8_shortcuts: Option<Utf8Shortcuts>,
}

/// For each long pattern of UTF-8, the offsets in its last match of the start, of each first
/// occurrence and of the end. Where it matches often, moving these on is cheaper than decoding each match.
#[derive(Default)]
pub(super) struct Marks(Option<HashMap<usize, Vec<usize>, RandomState>>);

/// Each match of a pattern up to this long is decoded on its own.
const MAX_UNMARKED: usize = 64;
/// For a pattern up to this long, reading its length of UTF-8 once more does not matter.
const MAX_SHORT: usize = 256;

impl Compiled {
    /// The patterns of a set share their blocks of symbols, so only one that stands `alone` has its
    /// own ways of reading a text.
    pub(super) fn new(draft: Draft, options: &Options, isa: Isa, alone: bool) -> Result<Self> {
        let (mut problem, names) = Problem::new(draft, options)?;
        let mut reading = Reading::new(options, isa);
        if alone
            && reading.only_swaps()
            && problem.classes.is_empty()
            && problem.assertions.is_empty()
        {
            reading.pattern_is_swapped = true;
            for cell in &mut problem.cells {
                if let Cell::Constant(constant) = cell {
                    *constant = reading.width.swap(*constant);
                }
            }
        }
        let length = problem.cells.len();
        let looks_ahead =
            problem.assertions.last().is_some_and(|(position, _)| *position as usize == length);
        let settings = Settings::new(options, reading, length + usize::from(looks_ahead));
        let may_skip_decoding = alone && reading.is_direct_for_ascii() && length <= MAX_SHORT;
        let utf8_shortcuts =
            may_skip_decoding.then(|| Utf8Shortcuts::new(&problem, options, isa)).transpose()?;
        let matcher = Matcher::new(problem, options, isa)?;
        let has_shortcut =
            reading.is_direct() && !options.non_overlapping && matcher.is_stateless();
        Ok(Self { matcher, names, settings, has_shortcut, utf8_shortcuts })
    }

    pub(super) fn memory(&self) -> usize {
        size_of::<Self>()
            + self.utf8_shortcuts.as_ref().map_or(0, Utf8Shortcuts::memory)
            + self.matcher.memory()
            + self.names.memory()
    }

    /// The end of the match at `start`.
    #[inline]
    pub(super) fn end(&self, text: &[u8], start: usize) -> usize {
        self.settings.reading.forward(text, start, self.matcher.length())
    }

    /// Fills in the match of `found`'s pattern at `start`, which is not before the last one that had these marks.
    #[inline]
    pub(super) fn read_match(
        &self,
        piece: &Piece<'_>,
        start: usize,
        marks: &mut Marks,
        found: &mut Match,
    ) -> Result<()> {
        let (reading, text, length) = (&self.settings.reading, piece.text, self.matcher.length());
        let variables = &self.matcher.problem.variables;
        let index = found.pattern_index;
        let values = found.values_mut(variables.len())?;
        let end = if reading.unit == Unit::Utf8 && length > MAX_UNMARKED {
            let marks = marks.0.get_or_insert_default();
            marks.try_reserve(1)?;
            let marks = marks.entry(index).or_default();
            self.move_marks(text, start, marks)?;
            values
                .iter_mut()
                .zip(&marks[1..])
                .for_each(|(value, &mark)| *value = reading.symbol(text, mark));
            marks[1 + variables.len()]
        } else {
            let (mut position, mut offset) = (0, start);
            for (value, variable) in values.iter_mut().zip(variables) {
                offset =
                    reading.forward(text, offset, variable.first_occurrence as usize - position);
                (*value, position) =
                    (reading.symbol(text, offset), variable.first_occurrence as usize);
            }
            reading.forward(text, offset, length - position)
        };
        (found.start, found.end) = (piece.base + start as u64, piece.base + end as u64);
        Ok(())
    }

    fn move_marks(&self, text: &[u8], start: usize, marks: &mut Vec<usize>) -> Result<()> {
        let length = self.matcher.length();
        if marks.first().is_some_and(|&last| (start - last).saturating_mul(marks.len()) < length) {
            while marks[0] < start {
                marks.iter_mut().for_each(|mark| *mark = utf8::forward(text, *mark, 1));
            }
            return Ok(());
        }
        marks.clear();
        let firsts = self
            .matcher
            .problem
            .variables
            .iter()
            .map(|variable| variable.first_occurrence as usize);
        let (mut last, mut offset) = (0, start);
        for position in [0].into_iter().chain(firsts).chain([length]) {
            (last, offset) = (position, utf8::forward(text, offset, position - last));
            marks.try_push(offset)?;
        }
        Ok(())
    }

    pub(super) fn explain(&self) -> String {
        let (problem, reading) = (&self.matcher.problem, &self.settings.reading);
        let rule = if problem.injective { "different values" } else { "any values" };
        let (length, variables) = (problem.cells.len(), problem.variables.len());
        let mut out = String::new();
        let show = |constant| {
            if reading.pattern_is_swapped { reading.width.swap(constant) } else { constant }
        };
        writeln!(
            out,
            "length: {length}\nvariables: {variables}, with {rule}\nunit: {}",
            reading.unit.name()
        )
        .and_then(|()| self.matcher.explain(show, &mut out))
        .expect("a string takes any text");
        out
    }

    #[inline(never)]
    pub(super) fn search_blocks(
        &self,
        text: &[u8],
        starts: Range<usize>,
        scratch: &mut Scratch,
        output: &mut Output<'_>,
    ) -> Result<Flow> {
        self.settings.reading.for_each_block(text, starts, self.matcher.length(), &mut |block| {
            scratch.work += block.symbols.len() as u64;
            let Output::Starts(take) = output else {
                return self.matcher.search(block.symbols, block.starts.clone(), scratch, output);
            };
            let (mut offsets, mut batch) = (block.offsets(), [0; 64]);
            let mut as_offsets = |indexes: &[usize]| {
                indexes.chunks(batch.len()).try_for_each(|indexes| {
                    batch
                        .iter_mut()
                        .zip(indexes)
                        .for_each(|(offset, &index)| *offset = offsets.of(index));
                    take(&batch[..indexes.len()])
                })
            };
            self.matcher.search(
                block.symbols,
                block.starts.clone(),
                scratch,
                &mut Output::Starts(&mut as_offsets),
            )
        })
    }
}

impl Source for Compiled {
    type Hit = usize;
    type Scratch = Scratch;
    type Ends = u64;

    #[inline(always)]
    fn settings(&self) -> &Settings {
        &self.settings
    }

    #[inline(always)]
    fn scratch(&self) -> Scratch {
        self.matcher.scratch()
    }

    fn work(scratch: &Scratch) -> u64 {
        scratch.work
    }

    #[inline(always)]
    fn unpack(start: usize) -> (usize, usize) {
        (start, 0)
    }

    #[inline(always)]
    fn pattern(&self, _: usize) -> &Self {
        self
    }

    #[inline(always)]
    fn last_end<'e>(&self, end: &'e mut u64, _: usize) -> Result<&'e mut u64> {
        Ok(end)
    }

    #[inline(always)]
    fn overlapping(
        &self,
        text: &[u8],
        starts: Range<usize>,
        scratch: &mut Scratch,
        output: &mut Output<'_>,
    ) -> Result<Flow> {
        let reading = &self.settings.reading;
        if reading.is_direct() {
            return self.matcher.search(Symbols::new(text, reading.width), starts, scratch, output);
        }
        if let Some(shortcuts) = &self.utf8_shortcuts {
            return shortcuts.search(self, text, starts, scratch, output);
        }
        self.search_blocks(text, starts, scratch, output)
    }
}
