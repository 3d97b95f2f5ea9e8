//! The searches of one buffer that a pattern and a set both offer.

use std::ops::ControlFlow;

use super::text::{Text, input};
use crate::pattern::{Result, outcome};
use crate::search::Searcher;
use crate::strategy::{Match, Quick, Sink};

/// A scan of up to so many starts first takes a quick look for a match.
const SHORT: usize = 64;

#[cfg_attr(optimised, inline(always))]
pub(super) fn count(searcher: &Searcher, text: &(impl Text + ?Sized)) -> Result<usize> {
    let (input, mut count) = (input(text, 0, &searcher.encoding)?, 0);
    if let Some(count) = searcher.strategy.count_quickly(input.text) {
        return Ok(count as usize);
    }
    outcome(searcher.search_once(&input, &mut Sink::Count(&mut count)))
        .map(|_| usize::try_from(count).unwrap_or(usize::MAX))
}

#[cfg_attr(optimised, inline(always))]
pub(super) fn scan(
    searcher: &Searcher,
    text: &(impl Text + ?Sized),
    from: usize,
    on_match: &mut dyn FnMut(&Match) -> ControlFlow<()>,
) -> Result<ControlFlow<()>> {
    let mut input = input(text, from, &searcher.encoding)?;
    // A text as short as a word often has no match, and that is found out before one is made room for.
    if input.starts.len() <= SHORT {
        let (Quick::Found(first) | Quick::NoneBefore(first)) =
            searcher.strategy.first_quickly(input.text, from);
        if first >= input.starts.end {
            return Ok(ControlFlow::Continue(()));
        }
        input.starts.start = first;
    }
    outcome(searcher.search_once(&input, &mut Sink::Matches(on_match)).map(drop))
}
