//! What a matcher promises to the filter and to the strategy.

use crate::engine::index::{Index, Indexed};
use crate::pattern::{Flow, Settings};
use crate::text::Encoding;

/// One search of one text by an exact matcher.
pub(crate) trait Confirm {
    /// Reports the matches at `starts`, which rise. It stops at one that is undecided, and returns it.
    fn try_starts(&mut self, starts: &[usize]) -> Flow<Option<usize>>;

    /// What the starts without a match have cost since the last call.
    fn take_waste(&mut self) -> Waste;

    /// Its index of the text, if it has a use for one. The filter shares it.
    fn index(&mut self) -> Option<&mut Index>;
}

/// The text of a search.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'t> {
    pub(crate) text: &'t [u8],
    pub(crate) encoding: &'t Encoding,
    /// The offset of `text` in its stream, and whether the stream ends where `text` does.
    pub(crate) base: u64,
    pub(crate) is_complete: bool,
    pub(crate) settings: &'t Settings<'t>,
}

impl<'t> Subject<'t> {
    pub(crate) fn indexed(&self) -> Indexed<'t> {
        Indexed { text: self.text, encoding: self.encoding, is_complete: self.is_complete }
    }
}

/// Takes a match's start and its end, and the registers, which begin with two for each variable's span.
pub(crate) type OnMatch<'a> = dyn FnMut(usize, usize, &[usize]) -> Flow + 'a;

/// Where the matches go.
pub(crate) enum Found<'a> {
    Count(&'a mut u64),
    /// The spans that it is given mean nothing.
    Ends(&'a mut OnMatch<'a>),
    Spans(&'a mut OnMatch<'a>),
}

/// The work that a better filter would have saved.
#[derive(Clone, Copy, Default)]
pub(crate) struct Waste {
    /// The starts that were tried and had no match, and about the cycles that they took.
    pub(crate) failures: u64,
    pub(crate) cycles: u64,
    /// The starts that were not tried, since they lay inside a match.
    pub(crate) passed_over: u64,
}
