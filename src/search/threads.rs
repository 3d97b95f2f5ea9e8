//! One buffer on several threads, with the results of one.
//!
//! The starts are cut into shares. In each round the threads search a fixed number of them, and
//! then the calling thread reports their hits in order, so memory does not grow with the text. The
//! threads live for one call: the library keeps none, and a forked child inherits nothing stale.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::source::{Piece, Source, with_fallible_output};
use crate::engine::{Flow, Output};
use crate::pattern::Result;
use crate::pattern::fallible::{Grow, collected};

/// About the cycles that starting and ending a thread takes, and the bytes that memory gives in one.
const THREAD_COST: u64 = 600_000;
const BYTES_PER_CYCLE: usize = 6;
/// The least starts in a share.
const MIN_SHARE: usize = 256 * 1024;
/// A share stops at this many hits, and leaves the rest of its starts to the calling thread.
const MAX_HITS: usize = 32 * 1024;
/// Shares for each thread in a round, when hits are kept and when they are only counted.
const ROUND: usize = 16;
const COUNTING_ROUND: usize = 256;
const MAX_THREADS: usize = 256;

struct Share<T> {
    /// The starts that have not been searched.
    starts: Range<usize>,
    hits: Vec<T>,
    count: u64,
    result: Result<()>,
}

/// As `Source::overlapping`, on up to `threads` threads.
#[inline(always)]
pub(super) fn search<S: Source>(
    source: &S,
    threads: usize,
    piece: &Piece<'_>,
    scratch: &mut S::Scratch,
    output: &mut Output<'_, S::Hit>,
) -> Result<Flow> {
    if threads <= 1 || piece.starts.len() < 4 * MIN_SHARE {
        return source.overlapping(piece.text, piece.starts.clone(), scratch, output);
    }
    let share = MIN_SHARE.max(8 * source.settings().reach);
    Team { source, text: piece.text, starts: piece.starts.clone(), share }
        .search(threads, scratch, output)
}

struct Team<'a, S> {
    source: &'a S,
    text: &'a [u8],
    /// The starts that are in no share yet.
    starts: Range<usize>,
    share: usize,
}

impl<S: Source> Team<'_, S> {
    #[inline(never)]
    fn search(
        mut self,
        threads: usize,
        scratch: &mut S::Scratch,
        output: &mut Output<'_, S::Hit>,
    ) -> Result<Flow> {
        // It begins alone, to learn whether the text is worth a thread, and because a caller who
        // wants only the next match is often served before one would have started.
        let (first, work) = (self.starts.start, S::work(scratch));
        let alone = if matches!(output, Output::Count(_)) { 1 } else { THREAD_COST / 2 };
        let mut spent = 0;
        while spent < alone && !self.starts.is_empty() {
            let share = self.take_share();
            if self.source.overlapping(self.text, share, scratch, output)?.is_break() {
                return Ok(Flow::Break(()));
            }
            let bytes = (self.starts.start - first) * self.source.settings().reading.width.bytes();
            spent = (S::work(scratch) - work).max((bytes / BYTES_PER_CYCLE) as u64);
        }
        let expected =
            u128::from(spent) * self.starts.len() as u128 / (self.starts.start - first) as u128;
        let threads =
            threads.min(1 + (expected / u128::from(THREAD_COST)).min(MAX_THREADS as u128) as usize);
        let helpers = threads.min(self.starts.len().div_ceil(self.share)).saturating_sub(1);
        if helpers > 0 {
            let pool = ThreadPoolBuilder::new()
                .num_threads(helpers)
                .thread_name(|index| format!("varmatch-{index}"));
            if let Ok(flow) =
                pool.build_scoped(|thread| thread.run(), |pool| self.rounds(pool, scratch, output))
            {
                return flow;
            }
        }
        // Where the system refuses a thread, this one does the work.
        self.source.overlapping(self.text, self.starts, scratch, output)
    }

    fn take_share(&mut self) -> Range<usize> {
        let end = self.starts.end.min(self.starts.start + self.share);
        std::mem::replace(&mut self.starts.start, end)..end
    }

    fn rounds(
        &mut self,
        pool: &ThreadPool,
        scratch: &mut S::Scratch,
        output: &mut Output<'_, S::Hit>,
    ) -> Result<Flow> {
        let counting = matches!(output, Output::Count(_));
        let mut scratches =
            collected((0..pool.current_num_threads()).map(|_| self.source.scratch()))?;
        let most = (scratches.len() + 1) * if counting { COUNTING_ROUND } else { ROUND };
        let empty = |_| Share { starts: 0..0, hits: Vec::new(), count: 0, result: Ok(()) };
        let mut shares =
            collected((0..most.min(self.starts.len().div_ceil(self.share))).map(empty))?;
        // Rounds grow, so that a caller who stops early does not wait for much more than it needs.
        let mut round = if counting { most } else { 2 * (scratches.len() + 1) };
        while !self.starts.is_empty() {
            shares.iter_mut().take(round).for_each(|share| share.starts = self.take_share());
            round = most.min(2 * round);
            let queue = Mutex::new(shares.iter_mut().filter(|share| !share.starts.is_empty()));
            let work = |scratch: &mut S::Scratch| {
                let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
                while let Some(share) = next() {
                    share.result = self.search_share(share, counting, scratch);
                }
            };
            pool.in_place_scope(|scope| {
                scratches.iter_mut().for_each(|scratch| scope.spawn(|_| work(scratch)));
                work(scratch);
            });
            for share in &mut shares {
                if self.report_share(share, scratch, output)?.is_break() {
                    return Ok(Flow::Break(()));
                }
            }
        }
        Ok(Flow::Continue(()))
    }

    fn search_share(
        &self,
        share: &mut Share<S::Hit>,
        counting: bool,
        scratch: &mut S::Scratch,
    ) -> Result<()> {
        let Share { starts, hits, count, .. } = share;
        let mut search = |output: &mut Output<'_, S::Hit>| {
            self.source.overlapping(self.text, starts.clone(), scratch, output)
        };
        let keep = |batch: &[S::Hit]| {
            hits.try_extend(batch)?;
            Ok(if hits.len() < MAX_HITS { Flow::Continue(()) } else { Flow::Break(()) })
        };
        let flow = if counting {
            search(&mut Output::Count(count))
        } else {
            with_fallible_output(keep, search)
        }?;
        starts.start = hits
            .last()
            .filter(|_| flow.is_break())
            .map_or(starts.end, |&last| S::unpack(last).0 + 1);
        Ok(())
    }

    fn report_share(
        &self,
        share: &mut Share<S::Hit>,
        scratch: &mut S::Scratch,
        output: &mut Output<'_, S::Hit>,
    ) -> Result<Flow> {
        std::mem::replace(&mut share.result, Ok(()))?;
        match output {
            Output::Count(count) => **count += std::mem::take(&mut share.count),
            Output::Starts(take) => {
                if !share.hits.is_empty() && take(&share.hits).is_break() {
                    return Ok(Flow::Break(()));
                }
            }
        }
        share.hits.clear();
        if share.starts.is_empty() {
            return Ok(Flow::Continue(()));
        }
        self.source.overlapping(self.text, std::mem::take(&mut share.starts), scratch, output)
    }
}
