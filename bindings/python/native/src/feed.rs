//! A stream of the library, with as much of its text as later matches may need.
//!
//! `_stream.py` owns the rules on which call may follow which, and gives each chunk the same layout.

use std::ops::ControlFlow;

use pyo3::prelude::*;
use pyo3::types::PyList;
use varmatch::{Stream, Unit};

use crate::characters::{Cursor, LONGEST_CHARACTER, is_continuation};
use crate::errors::{of_searching, out_of_memory};
use crate::ffi::Memory;
use crate::found::{Found, Spacing};
use crate::layout::{Kind, Layout};
use crate::match_object::{Match, Source};
use crate::program::Program;
use crate::settings::{Search, from_offset};
use crate::signals;

#[pyclass(module = "varmatch._native")]
pub struct Feed {
    owner: Py<PyAny>,
    program: Py<Program>,
    layout: Layout,
    stream: Stream,
    settings: varmatch::Search<'static>,
    /// Whether each match takes its text along.
    keeps_text: bool,
    /// The text from the offset `base` on, if it is kept or its characters are counted. It must reach
    /// `behind` offsets further back than the first undecided start.
    held: Vec<u8>,
    /// The same as tokens, if that is what the numbers stand for. Python adds those of each chunk.
    items: Option<Py<PyList>>,
    base: u64,
    behind: u64,
    cursor: Cursor,
    /// The offset at which `stream` has begun, and the first start that may still be reported. A stream
    /// that takes over from another reads the held text again.
    origin: u64,
    floor: u64,
    /// It cannot know which matches were skipped before, so it reports all, and this chooses among them.
    spacing: Option<Spacing>,
}

#[pymethods]
impl Feed {
    #[new]
    fn new(
        owner: Py<PyAny>,
        program: Py<Program>,
        layout: Layout,
        keeps_text: bool,
        settings: Option<&Search>,
        items: Option<Py<PyList>>,
    ) -> PyResult<Self> {
        let (compiled, settings) = (program.get(), from_offset(settings, 0));
        let longest_symbol = if compiled.unit == Unit::Utf8 { LONGEST_CHARACTER } else { 1 };
        Ok(Self {
            stream: compiled.stream(settings.clone())?,
            settings,
            behind: (longest_symbol * compiled.context().0) as u64,
            spacing: (layout.kind == Kind::Str && !compiled.overlaps).then(Spacing::default),
            owner,
            program,
            layout,
            keeps_text,
            held: Vec::new(),
            items,
            base: 0,
            cursor: Cursor::default(),
            origin: 0,
            floor: 0,
        })
    }

    /// Adds a chunk, or with None ends the text, and returns the matches that this decides.
    fn write<'py>(
        &mut self,
        py: Python<'py>,
        chunk: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyList>> {
        let memory = chunk.map(|chunk| self.hold(chunk)).transpose()?;
        let (chunk, stream, mut all) =
            (memory.as_ref().map(Memory::bytes), &mut self.stream, Vec::new());
        let keep = |found: &varmatch::Match| {
            if all.try_reserve(1).is_err() {
                return ControlFlow::Break(());
            }
            all.push(Found::new(found));
            ControlFlow::Continue(())
        };
        let flow = signals::run(py, chunk.map_or(0, <[u8]>::len), || match chunk {
            Some(chunk) => stream.write(chunk, keep),
            None => stream.finish(keep),
        })?;
        if flow.map_err(|error| self.exception(error))?.is_break() {
            return Err(out_of_memory(()));
        }
        let matches = PyList::empty(py);
        for found in all {
            let found = found.shifted(self.origin);
            if found.start >= self.floor && self.spacing.as_mut().is_none_or(|it| it.admits(&found))
            {
                matches.append(self.match_of(py, found))?;
                py.check_signals()?;
            }
        }
        self.drop_spent_text(py)?;
        Ok(matches)
    }

    /// As `write`, but only counts.
    fn write_count(&mut self, py: Python<'_>, chunk: &Bound<'_, PyAny>) -> PyResult<u64> {
        if self.spacing.is_some() || !self.program.get().stand_ins.is_empty() {
            return Ok(self.write(py, Some(chunk))?.len() as u64);
        }
        let (memory, stream) = (self.hold(chunk)?, &mut self.stream);
        let count = signals::run(py, memory.bytes().len(), || stream.write_count(memory.bytes()))?;
        let count = count.map_err(|error| self.exception(error))?;
        self.drop_spent_text(py)?;
        Ok(count)
    }

    /// Goes on with another program that reports overlapping matches, and forgets the held text. That
    /// must be written again, in as many bytes, at the start of the next chunk.
    fn change_program(&mut self, program: Py<Program>) -> PyResult<()> {
        (self.stream, self.origin) = (program.get().stream(self.settings.clone())?, self.base);
        self.program = program;
        self.held.clear();
        Ok(())
    }

    fn held(&self) -> &[u8] {
        &self.held
    }
}

impl Feed {
    fn is_str(&self) -> bool {
        self.layout.kind == Kind::Str
    }

    fn hold(&mut self, chunk: &Bound<'_, PyAny>) -> PyResult<Memory> {
        let memory = Memory::of(chunk)?;
        if self.keeps_text || self.is_str() {
            self.held.try_reserve(memory.bytes().len()).map_err(out_of_memory)?;
            self.held.extend_from_slice(memory.bytes());
        }
        Ok(memory)
    }

    /// Where an offset of the text lies in `held`.
    fn index(&self, offset: u64) -> usize {
        (offset - self.base) as usize * self.program.get().unit.bytes()
    }

    fn match_of(&mut self, py: Python<'_>, mut found: Found) -> Match {
        let source = match (found.extent(), &self.items) {
            (all, Some(items)) => {
                let [start, end] = [all.start, all.end].map(|offset| (offset - self.base) as usize);
                Source::Items(items.bind(py).get_slice(start, end).into_any().unbind())
            }
            (all, None) if self.keeps_text => {
                Source::Excerpt(self.held[self.index(all.start)..self.index(all.end)].into())
            }
            _ => Source::Nowhere,
        };
        if self.is_str() {
            found.count_characters(&mut self.cursor, &self.held, self.base);
        }
        let (owner, program) = (self.owner.clone_ref(py), self.program.clone_ref(py));
        Match { owner, program, layout: self.layout, source, found }
    }

    fn drop_spent_text(&mut self, py: Python<'_>) -> PyResult<()> {
        self.floor = self.floor.max(self.origin + self.stream.decided());
        let mut kept = self.floor.saturating_sub(self.behind).max(self.base);
        // Moving the text only once half of it is spent keeps the copying linear.
        if self.held.is_empty() || self.index(kept) <= self.held.len() / 2 {
            return Ok(());
        }
        if self.is_str() {
            while self.held.get(self.index(kept)).copied().is_some_and(is_continuation) {
                kept -= 1;
            }
            self.cursor.move_to(kept, &self.held, self.base);
        }
        self.held.drain(..self.index(kept));
        let spent = (kept - std::mem::replace(&mut self.base, kept)) as usize;
        self.items.as_ref().map_or(Ok(()), |items| items.bind(py).del_slice(0, spent))
    }

    fn exception(&mut self, error: varmatch::Error) -> PyErr {
        of_searching(error, |offset| match self.is_str() {
            true => self.cursor.move_to(self.origin + offset, &self.held, self.base),
            false => offset,
        })
    }
}
