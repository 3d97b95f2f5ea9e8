//! The libraries that varmatch is compared with.

pub mod cache;
pub mod hyperscan;
pub mod naive_mismatches;
pub mod naive_unifier;
pub mod palindrome;
pub mod pcre2;
pub mod python;
pub mod yara;

use std::hint::black_box;

use anyhow::Result;

use crate::corpus::Corpus;
use crate::measure::{Timer, Timing};

/// Times `memchr` looking for a byte that is not there: the speed at which one core reads a corpus's first bytes.
pub fn memchr(corpus: &Corpus, length: usize, timer: Timer) -> Result<Timing> {
    let (byte, text) = corpus.absent_byte();
    memchr_in(byte, &text[..length], timer)
}

/// As `memchr`, for any text that lacks `byte`.
pub fn memchr_in(byte: u8, text: &[u8], timer: Timer) -> Result<Timing> {
    timer.cpu(|| Ok(memchr::memchr(byte, black_box(text)).is_some().into()))
}

/// Times `memmem` counting every occurrence, overlapping ones too.
pub fn memmem(needle: &[u8], text: &[u8], timer: Timer) -> Result<Timing> {
    let finder = memchr::memmem::Finder::new(needle);
    timer.cpu(|| {
        count_one_by_one(|from| Ok(finder.find(black_box(&text[from..])).map(|at| from + at)))
    })
}

/// Counts matches by asking `find` for the next start at or after an offset, resuming one past each.
pub fn count_one_by_one(mut find: impl FnMut(usize) -> Result<Option<usize>>) -> Result<u64> {
    let (mut from, mut count) = (0, 0);
    while let Some(start) = find(from)? {
        (from, count) = (start + 1, count + 1);
    }
    Ok(count)
}
