//! The searches of one buffer that a pattern and a set both offer.

use std::ops::ControlFlow;

use super::text::{Text, input};
use crate::pattern::{Result, outcome};
use crate::search::Searcher;
use crate::strategy::{Match, Sink};

#[inline(always)]
pub(super) fn count(searcher: &Searcher, text: &(impl Text + ?Sized)) -> Result<usize> {
    let (input, mut count) = (input(text, 0, &searcher.encoding)?, 0);
    if let Some(count) = searcher.strategy.count_quickly(input.text) {
        return Ok(count as usize);
    }
    outcome(searcher.search_once(&input, &mut Sink::Count(&mut count)))
        .map(|_| usize::try_from(count).unwrap_or(usize::MAX))
}

#[inline(always)]
pub(super) fn scan(
    searcher: &Searcher,
    text: &(impl Text + ?Sized),
    on_match: &mut dyn FnMut(&Match) -> ControlFlow<()>,
) -> Result<ControlFlow<()>> {
    let input = input(text, 0, &searcher.encoding)?;
    outcome(searcher.search_once(&input, &mut Sink::Matches(on_match)).map(drop))
}
