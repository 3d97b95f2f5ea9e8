//! Searches a text that must first be decoded, folded or swapped, one block at a time.

use std::ops::Range;

use super::matcher::{Matcher, Scratch};
use crate::engine::Output;
use crate::pattern::Flow;
use crate::text::Encoding;

/// Starts are turned into offsets so many at a time, on the stack.
const BATCH: usize = 64;

/// Reports the matches at the offsets `starts`, by their offsets in `text`.
#[inline(never)]
pub(super) fn search_blocks(
    matcher: &Matcher,
    encoding: &Encoding,
    text: &[u8],
    starts: Range<usize>,
    scratch: &mut Scratch,
    output: &mut Output<'_>,
) -> Flow {
    encoding.for_each_block(text, starts, matcher.length(), &mut |block| {
        // Making a block takes about a cycle for each symbol.
        scratch.work += block.symbols.len() as u64;
        let starts = block.starts.clone();
        let Output::Starts(take) = output else {
            return matcher.search(block.symbols, starts, scratch, output);
        };
        let (mut offsets, mut batch) = (block.offsets(), [0; BATCH]);
        let mut take_as_offsets = |starts: &[usize]| {
            starts.chunks(BATCH).try_for_each(|starts| {
                batch.iter_mut().zip(starts).for_each(|(at, &start)| *at = offsets.of(start));
                take(&batch[..starts.len()])
            })
        };
        matcher.search(block.symbols, starts, scratch, &mut Output::Starts(&mut take_as_offsets))
    })
}
