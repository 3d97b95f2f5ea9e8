//! The public face of the iterator over a pattern's matches in one buffer.

use std::fmt;
use std::iter::FusedIterator;

use crate::pattern::Result;
use crate::search::MatchIterator;
use crate::strategy::Match;

/// The matches in a buffer, by rising start; see [`Pattern::find_iter`](crate::Pattern::find_iter).
/// An error is the last item.
#[must_use]
pub struct Matches<'a>(pub(super) MatchIterator<'a>);

impl Iterator for Matches<'_> {
    type Item = Result<Match>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }
}

impl FusedIterator for Matches<'_> {}

impl fmt::Debug for Matches<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").finish_non_exhaustive()
    }
}
