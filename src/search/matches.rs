//! An iterator over a pattern's matches in one buffer.

use std::fmt;
use std::iter::FusedIterator;

use super::compiled::{Compiled, Marks};
use super::found::Match;
use super::source::{Piece, Search, with_fallible_output};
use crate::engine::Flow;
use crate::pattern::fallible::Grow;
use crate::pattern::{Error, Result};

/// The matches in a buffer, by rising start; see [`Pattern::find_iter`](crate::Pattern::find_iter).
/// An error is the last item.
#[must_use]
pub struct Matches<'a> {
    pattern: &'a Compiled,
    /// Its starts are those that have not been searched.
    piece: Piece<'a>,
    failure: Option<Error>,
    search: Search<Compiled>,
    marks: Marks,
    /// Starts that have been found, of which `taken` have been handed out.
    found: Vec<usize>,
    taken: usize,
}

impl<'a> Matches<'a> {
    pub(super) fn new(pattern: &'a Compiled, piece: Result<Piece<'a>>) -> Self {
        let (piece, failure) = match piece {
            Ok(piece) => (piece, None),
            Err(error) => (Piece { text: &[], starts: 0..0, base: 0 }, Some(error)),
        };
        let mut search = Search::new(pattern);
        search.threads = 1;
        Self {
            pattern,
            piece,
            failure,
            search,
            marks: Marks::default(),
            found: Vec::new(),
            taken: 0,
        }
    }

    fn try_next(&mut self) -> Result<Option<Match>> {
        self.failure.take().map_or(Ok(()), Err)?;
        if self.taken == self.found.len() && !self.piece.starts.is_empty() {
            self.find_more()?;
        }
        let Some(&start) = self.found.get(self.taken) else { return Ok(None) };
        self.taken += 1;
        let mut found = Match::new();
        self.pattern
            .read_match(&self.piece, start, &mut self.marks, &mut found)
            .map(|()| Some(found))
    }

    fn find_more(&mut self) -> Result<()> {
        let Self { pattern, piece, search, found, taken, .. } = self;
        // Taking up a search again costs about the pattern's length, which these matches share.
        let enough = (2 * std::mem::take(taken)).min(pattern.matcher.length() / 4);
        found.clear();
        let keep = |starts: &[usize]| {
            found.try_extend(starts)?;
            Ok(if found.len() < enough { Flow::Continue(()) } else { Flow::Break(()) })
        };
        let flow = with_fallible_output(keep, |output| search.hits(pattern, piece, output))?;
        piece.starts.start =
            found.last().filter(|_| flow.is_break()).map_or(piece.starts.end, |last| last + 1);
        Ok(())
    }
}

impl Iterator for Matches<'_> {
    type Item = Result<Match>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.try_next();
        if next.is_err() {
            (self.piece.starts, self.taken) = (0..0, self.found.len());
        }
        next.transpose()
    }
}

impl FusedIterator for Matches<'_> {}

impl fmt::Debug for Matches<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").finish_non_exhaustive()
    }
}
