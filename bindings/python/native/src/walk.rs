//! Goes through the matches of a text in order, for `finditer`, `findall`, `sub` and `split`.
//!
//! The library finds them in batches, without the GIL. The batches grow, so that a caller who stops early
//! has not waited for many more matches than it took.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use pyo3::prelude::*;
use varmatch::Stream;

use crate::found::Found;
use crate::program::{Program, Searcher, Variant};
use crate::signals::{self, SHORT};
use crate::text::Text;

/// The size of a batch, in which each match and each of its variables counts as one.
const FIRST_BATCH: usize = 1;
const SHORT_TEXT_BATCH: usize = 64;
const LARGEST_BATCH: usize = 1 << 13;
/// An offset does not tell where each pattern of a set is to go on, so its text goes through a stream, in chunks of bytes.
const LARGEST_CHUNK: usize = 1 << 18;

pub struct Walk {
    pub text: Text,
    next: Next,
    /// The size of the next batch.
    batch: usize,
    /// Matches that have not been handed out, and the error that is due after them.
    pending: VecDeque<Found>,
    failure: Option<varmatch::Error>,
}

enum Next {
    From(usize),
    /// An empty match lies here, and `re` would now look for a longer one.
    Longer(usize),
    /// The stream has taken so many bytes.
    Chunk(Box<Stream>, usize),
    Nothing,
}

impl Walk {
    pub fn new(text: Text) -> Self {
        let batch = if text.size_from(text.from) < SHORT { SHORT_TEXT_BATCH } else { FIRST_BATCH };
        let (next, pending) = (Next::From(text.from), VecDeque::new());
        Self { text, next, batch, pending, failure: None }
    }

    /// A walk whose matches do not overlap, whatever the flags say.
    pub fn apart(py: Python<'_>, mut text: Text) -> PyResult<Self> {
        if text.program.get().overlaps {
            let program = Program::variant(text.program.bind(py), Variant::NonOverlapping)?;
            text.program = program.clone_ref(py);
        }
        Ok(Self::new(text))
    }

    /// The next match, in the caller's offsets. After an error there is none.
    #[inline]
    pub fn next(&mut self, py: Python<'_>) -> PyResult<Option<Found>> {
        loop {
            if let Some(mut found) = self.pending.pop_front() {
                self.text.place_match(&mut found);
                return Ok(Some(found));
            }
            if let Next::Nothing = self.next {
                return self
                    .failure
                    .take()
                    .map_or(Ok(None), |error| Err(self.text.exception(error)));
            }
            self.search(py).inspect_err(|_| self.pending.clear())?;
        }
    }

    fn search(&mut self, py: Python<'_>) -> PyResult<()> {
        let is_set = matches!(self.text.program.get().searcher, Searcher::Set(_));
        let searched = match std::mem::replace(&mut self.next, Next::Nothing) {
            Next::From(_) if is_set => self.open_stream(py)?,
            Next::From(from) if from <= self.text.end => self.scan(py, from, false)?,
            Next::Longer(start) => self.scan(py, start, true)?,
            Next::Chunk(stream, done) => self.write(py, stream, done)?,
            Next::From(_) | Next::Nothing => Ok(Next::Nothing),
        };
        match searched {
            Ok(Next::Nothing) => {}
            Ok(next) => {
                py.check_signals()?;
                self.next = next;
            }
            Err(error) => self.failure = Some(error),
        }
        Ok(())
    }

    fn scan(
        &mut self,
        py: Python<'_>,
        from: usize,
        follows_empty: bool,
    ) -> PyResult<varmatch::Result<Next>> {
        let mut search = self.text.search_from(from);
        if from > self.text.from || follows_empty {
            if from > self.text.from
                && self.text.settings.as_ref().is_some_and(|it| it.get().is_anchored)
            {
                return Ok(Ok(Next::Nothing));
            }
            search = search.not_empty_at_start(follows_empty);
        }
        let (program, bytes, pending) =
            (self.text.program.get(), self.text.bytes(), &mut self.pending);
        let (mut room, mut next) = (self.batch, Next::Nothing);
        self.batch = LARGEST_BATCH.min(4 * room);
        let keep = |found: &varmatch::Match| {
            pending.push_back(Found::new(found));
            room = room.saturating_sub(1 + found.values().len());
            let (start, end) = (found.range().start, found.range().end);
            next = match room {
                _ if start == end && program.manners.advances => Next::Longer(start),
                0 => Next::From(if program.overlaps { start + 1 } else { end.max(start + 1) }),
                _ => return ControlFlow::Continue(()),
            };
            ControlFlow::Break(())
        };
        // Where empty matches are many, a batch is too short to give the GIL away for.
        let size = if follows_empty { 0 } else { self.text.size_from(from) };
        let flow = signals::run(py, size, || program.scan(bytes, &search, keep))?;
        Ok(flow.map(|_| next))
    }

    /// The stream limit is not for a text that is all there.
    fn open_stream(&mut self, py: Python<'_>) -> PyResult<varmatch::Result<Next>> {
        let mut program = &self.text.program;
        if self.text.bytes().len() > program.get().stream_limit {
            program = Program::variant(program.bind(py), Variant::WithoutStreamLimit)?;
        }
        self.batch = SHORT;
        Ok(Ok(Next::Chunk(Box::new(program.get().stream(self.text.search_from(0))?), 0)))
    }

    fn write(
        &mut self,
        py: Python<'_>,
        mut stream: Box<Stream>,
        done: usize,
    ) -> PyResult<varmatch::Result<Next>> {
        let (rest, pending) = (&self.text.bytes()[done..], &mut self.pending);
        let chunk = &rest[..rest.len().min(self.batch)];
        self.batch = LARGEST_CHUNK.min(4 * self.batch);
        let keep = |found: &varmatch::Match| {
            pending.push_back(Found::new(found));
            ControlFlow::Continue(())
        };
        signals::run(py, chunk.len(), || match chunk {
            [] => stream.finish(keep).map(|_| Next::Nothing),
            _ => stream.write(chunk, keep).map(|_| Next::Chunk(stream, done + chunk.len())),
        })
    }
}
