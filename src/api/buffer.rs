//! The searches of one buffer that a pattern and a set both offer.

use std::ops::ControlFlow;

use super::text::{Text, input};
use crate::pattern::{Excludes, Result, Search, Settings, outcome};
use crate::search::Searcher;
use crate::strategy::{Input, Match, Sink};

#[cfg_attr(optimised, inline(always))]
pub(super) fn count(searcher: &Searcher, text: &(impl Text + ?Sized)) -> Result<usize> {
    let input = input(text, 0, searcher)?;
    if searcher.settings.excludes == Excludes::None
        && let Some(count) = searcher.strategy.count_quickly(input.text)
    {
        return Ok(count as usize);
    }
    count_in(searcher, &input)
}

pub(super) fn count_with(
    searcher: &Searcher,
    text: &(impl Text + ?Sized),
    search: &Search<'_>,
) -> Result<usize> {
    count_in(searcher, &input_with(text, &searcher.settings_for(search), searcher)?)
}

#[cfg_attr(optimised, inline(always))]
fn count_in(searcher: &Searcher, input: &Input<'_>) -> Result<usize> {
    if input.starts.len() > 1 && searcher.screens_out(input.text, input.starts.start) {
        return Ok(0);
    }
    let mut count = 0;
    outcome(searcher.search_once(input, &mut Sink::Count(&mut count)))
        .map(|_| usize::try_from(count).unwrap_or(usize::MAX))
}

pub(super) fn scan_with(
    searcher: &Searcher,
    text: &(impl Text + ?Sized),
    search: &Search<'_>,
    on_match: &mut dyn FnMut(&Match) -> ControlFlow<()>,
) -> Result<ControlFlow<()>> {
    searcher.scan(input_with(text, &searcher.settings_for(search), searcher)?, on_match)
}

/// A whole text with the starts that the settings leave.
#[cfg_attr(optimised, inline(always))]
pub(super) fn input_with<'t>(
    text: &'t (impl Text + ?Sized),
    settings: &'t Settings<'t>,
    searcher: &'t Searcher,
) -> Result<Input<'t>> {
    let input = Input { settings, ..input(text, settings.from as usize, searcher)? };
    Ok(input.narrowed(|| searcher.strategy.properties()))
}
