//! Searches a text that must first be decoded, folded or swapped, one block at a time.

use std::ops::Range;

use crate::engine::Output;
use crate::pattern::Flow;
use crate::text::{Encoding, Symbols};

/// Starts are turned into offsets so many at a time, on the stack.
const BATCH: usize = 64;

/// Reports the matches at some starts of plain symbols.
type Search<'s> = dyn FnMut(Symbols<'_>, Range<usize>, &mut Output<'_>) -> Flow + 's;

/// Reports the matches of this `length` at the offsets `starts`, by their offsets in `text`.
#[inline(never)]
pub(super) fn search_blocks(
    encoding: &Encoding,
    text: &[u8],
    starts: Range<usize>,
    length: usize,
    output: &mut Output<'_>,
    search: &mut Search<'_>,
) -> Flow {
    encoding.for_each_block(text, starts, length, &mut |block| {
        let starts = block.starts.clone();
        let Output::Starts(take) = output else {
            return search(block.symbols, starts, output);
        };
        let (mut offsets, mut batch) = (block.offsets(), [0; BATCH]);
        let mut take_as_offsets = |starts: &[usize]| {
            starts.chunks(BATCH).try_for_each(|starts| {
                let batch = &mut batch[..starts.len()];
                batch.copy_from_slice(starts);
                offsets.of_all(encoding.isa, batch);
                take(batch)
            })
        };
        search(block.symbols, starts, &mut Output::Starts(&mut take_as_offsets))
    })
}
