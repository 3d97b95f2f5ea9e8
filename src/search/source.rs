//! What a pattern and a set have in common, and the steps from overlapping starts to matches.

use std::ops::Range;

use super::compiled::{Compiled, Marks};
use super::found::Match;
use super::threads;
use crate::engine::{Flow, Output};
use crate::pattern::{Options, Result};
use crate::text::Reading;

/// The options that apply to a search as a whole.
#[derive(Clone, Copy)]
pub(super) struct Settings {
    pub(super) reading: Reading,
    pub(super) threads: usize,
    pub(super) non_overlapping: bool,
    /// The most symbols from a start on that decide whether there is a match.
    pub(super) reach: usize,
}

impl Settings {
    pub(super) fn new(options: &Options, reading: Reading, reach: usize) -> Self {
        Self { reading, threads: options.threads, non_overlapping: options.non_overlapping, reach }
    }
}

/// A pattern or a set.
pub(super) trait Source: Sync {
    /// A start, and whatever tells the pattern.
    type Hit: Copy + Default + Send;
    /// What a search on one thread keeps from one piece of its text to the next.
    type Scratch: Send;
    /// For each pattern, the end of its last match.
    type Ends: Default;

    fn settings(&self) -> &Settings;
    fn scratch(&self) -> Self::Scratch;
    /// The estimated cycles of the searches with this scratch.
    fn work(scratch: &Self::Scratch) -> u64;
    /// The start and the pattern's index.
    fn unpack(hit: Self::Hit) -> (usize, usize);
    fn pattern(&self, index: usize) -> &Compiled;
    fn last_end<'e>(&self, ends: &'e mut Self::Ends, index: usize) -> Result<&'e mut u64>;

    /// Reports all matches that begin at the offsets `starts`, in order, on this thread. The hits
    /// of one start come in one batch.
    fn overlapping(
        &self,
        text: &[u8],
        starts: Range<usize>,
        scratch: &mut Self::Scratch,
        output: &mut Output<'_, Self::Hit>,
    ) -> Result<Flow>;
}

/// A buffer, or a piece of a stream.
#[derive(Clone)]
pub(super) struct Piece<'t> {
    pub(super) text: &'t [u8],
    /// The offsets at which matches are wanted. The text around them is context.
    pub(super) starts: Range<usize>,
    /// The offset of `text` in the stream.
    pub(super) base: u64,
}

/// What a caller wants of the matches.
pub(super) enum Report<'a> {
    Count(&'a mut u64),
    Matches(&'a mut dyn FnMut(&Match) -> Flow),
}

/// One search, which may go on over many pieces.
pub(super) struct Search<S: Source> {
    pub(super) scratch: S::Scratch,
    ends: S::Ends,
    pub(super) threads: usize,
}

impl<S: Source> Search<S> {
    #[inline(always)]
    pub(super) fn new(source: &S) -> Self {
        Self {
            scratch: source.scratch(),
            ends: S::Ends::default(),
            threads: source.settings().threads,
        }
    }

    /// Reports the hits that the options ask for.
    #[inline(always)]
    pub(super) fn hits(
        &mut self,
        source: &S,
        piece: &Piece<'_>,
        output: &mut Output<'_, S::Hit>,
    ) -> Result<Flow> {
        if source.settings().non_overlapping {
            return self.non_overlapping(source, piece, output);
        }
        threads::search(source, self.threads, piece, &mut self.scratch, output)
    }

    #[inline(never)]
    fn non_overlapping(
        &mut self,
        source: &S,
        piece: &Piece<'_>,
        output: &mut Output<'_, S::Hit>,
    ) -> Result<Flow> {
        let Self { scratch, ends, threads } = self;
        with_fallible_output(
            |hits: &[S::Hit]| {
                for &hit in hits {
                    let (start, index) = S::unpack(hit);
                    let last_end = source.last_end(ends, index)?;
                    if piece.base + (start as u64) < *last_end {
                        continue;
                    }
                    *last_end = piece.base + source.pattern(index).end(piece.text, start) as u64;
                    match output {
                        Output::Count(count) => **count += 1,
                        Output::Starts(take) => {
                            if take(&[hit]).is_break() {
                                return Ok(Flow::Break(()));
                            }
                        }
                    }
                }
                Ok(Flow::Continue(()))
            },
            |output| threads::search(source, *threads, piece, scratch, output),
        )
    }

    #[inline(always)]
    pub(super) fn report(
        &mut self,
        source: &S,
        piece: &Piece<'_>,
        report: &mut Report<'_>,
    ) -> Result<Flow> {
        let on_match = match report {
            Report::Count(count) => return self.hits(source, piece, &mut Output::Count(count)),
            Report::Matches(on_match) => on_match,
        };
        let (mut found, mut marks) = (Match::new(), Marks::default());
        with_fallible_output(
            |hits: &[S::Hit]| {
                for &hit in hits {
                    let (start, index) = S::unpack(hit);
                    found.pattern_index = index;
                    source.pattern(index).read_match(piece, start, &mut marks, &mut found)?;
                    if on_match(&found).is_break() {
                        return Ok(Flow::Break(()));
                    }
                }
                Ok(Flow::Continue(()))
            },
            |output| self.hits(source, piece, output),
        )
    }
}

/// Runs `search` with an output that hands its hits to `take`, whose error ends the search.
#[inline(always)]
pub(super) fn with_fallible_output<T>(
    mut take: impl FnMut(&[T]) -> Result<Flow>,
    search: impl FnOnce(&mut Output<'_, T>) -> Result<Flow>,
) -> Result<Flow> {
    let mut failure = None;
    let flow = search(&mut Output::Starts(&mut |hits| {
        take(hits).unwrap_or_else(|error| {
            failure = Some(error);
            Flow::Break(())
        })
    }))?;
    failure.map_or(Ok(flow), Err)
}

/// Searches one whole buffer.
#[inline(always)]
pub(super) fn search_buffer<S: Source>(
    source: &S,
    text: &[u8],
    report: &mut Report<'_>,
) -> Result<Flow> {
    let piece = Piece { text, starts: 0..source.settings().reading.length(text), base: 0 };
    Search::new(source).report(source, &piece, report)
}

#[inline(never)]
pub(super) fn count_in_buffer<S: Source>(source: &S, text: &[u8]) -> Result<usize> {
    let mut count = 0;
    search_buffer(source, text, &mut Report::Count(&mut count))
        .map(|_| usize::try_from(count).unwrap_or(usize::MAX))
}
