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

/// The least starts in a share. Starting a thread takes about as long as searching two.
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
        // A caller who wants only the next match is often served before a thread is needed.
        if matches!(output, Output::Starts(_)) {
            let first = self.take_share();
            if self.source.overlapping(self.text, first, scratch, output)?.is_break() {
                return Ok(Flow::Break(()));
            }
        }
        let helpers =
            threads.min(MAX_THREADS).min(self.starts.len().div_ceil(self.share)).saturating_sub(1);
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
        while !self.starts.is_empty() {
            shares.iter_mut().for_each(|share| share.starts = self.take_share());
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
        self.source.overlapping(self.text, share.starts.clone(), scratch, output)
    }
}
