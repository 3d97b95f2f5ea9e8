//! Takes KMP's or FFT's candidates, and applies with SIMD's tests what they have left open.

use std::ops::Range;

use super::budget::Budget;
use super::candidates::{Candidates, Flow, Proved};
use super::output::Output;
use super::simd::Pass;
use crate::pattern::Result;

/// Words with this many candidates, of which nothing is proved, are cheaper to search as tiles.
const DENSE: u32 = 16;
const MAX_PENDING: usize = 16 * 1024;

/// Runs `search`, and reports those of its candidates that are matches.
pub(super) fn verified(
    pass: &mut Pass<'_>,
    output: &mut Output<'_>,
    search: impl FnOnce(&mut Candidates<'_>) -> Result<Flow>,
) -> Result<Flow> {
    let (mut verifier, mut failure) = (Verifier { pass, output, pending: 0..0 }, None);
    let flow = search(&mut |first, candidates, proved| {
        verifier.take(first, candidates, proved).unwrap_or_else(|error| {
            failure = Some(error);
            Flow::Break(())
        })
    })?;
    match failure {
        Some(error) => Err(error),
        None if flow.is_break() => Ok(flow),
        None => verifier.search_pending(),
    }
}

struct Verifier<'v, 'p, 'o> {
    pass: &'v mut Pass<'p>,
    output: &'v mut Output<'o>,
    /// Starts that are dense with candidates, and wait to be searched together.
    pending: Range<usize>,
}

impl Verifier<'_, '_, '_> {
    fn take(&mut self, first: usize, candidates: u64, proved: Proved) -> Result<Flow> {
        let is_dense = proved == Proved::Nothing && candidates.count_ones() >= DENSE;
        let joins = is_dense && first < self.pending.end + 64 && self.pending.len() < MAX_PENDING;
        if !joins && self.search_pending()?.is_break() {
            return Ok(Flow::Break(()));
        }
        if !is_dense {
            return Ok(self.output.word(first, self.pass.verify(first, candidates, proved)?));
        }
        if self.pending.is_empty() {
            self.pending.start = first + candidates.trailing_zeros() as usize;
        }
        self.pending.end = first + candidates.ilog2() as usize + 1;
        Ok(Flow::Continue(()))
    }

    fn search_pending(&mut self) -> Result<Flow> {
        let (starts, mut budget) = (std::mem::take(&mut self.pending), Budget::UNLIMITED);
        if starts.is_empty() {
            return Ok(Flow::Continue(()));
        }
        Ok(self.pass.search(starts, &mut budget, self.output)?.map_continue(drop))
    }
}
