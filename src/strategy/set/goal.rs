//! Takes the matches of a set's patterns in one section of text.

use crate::engine::Output;
use crate::pattern::{Flow, Stop};
use crate::strategy::state::Resume;

/// What becomes of a section's matches.
pub(super) enum Goal<'a> {
    Count(&'a mut u64),
    /// Each start is kept with its pattern's index. The search stops at more than this many, and passes over the
    /// patterns that are finished.
    Keep(&'a mut Vec<(usize, u32)>, usize, &'a Resume),
}

impl Goal<'_> {
    /// Takes the starts that `search` reports for the pattern with this index.
    #[inline]
    pub(super) fn take(
        &mut self,
        index: u32,
        search: impl FnOnce(&mut Output<'_>) -> Flow,
    ) -> Flow {
        let (hits, most) = match self {
            Self::Count(count) => return search(&mut Output::Count(count)),
            Self::Keep(.., resume) if resume.is_finished(index as usize) => return Ok(()),
            Self::Keep(hits, most, _) => (hits, *most),
        };
        search(&mut Output::Starts(&mut |starts| {
            hits.try_reserve(starts.len())?;
            hits.extend(starts.iter().map(|&start| (start, index)));
            if hits.len() > most { Err(Stop::Enough) } else { Ok(()) }
        }))
    }
}
