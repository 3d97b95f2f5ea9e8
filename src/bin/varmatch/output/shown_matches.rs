//! The matches in a line that grep would show: the leftmost, of those the longest, and on from its end.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::ops::ControlFlow;

use varmatch::{Match, Result, Span};

use super::found::Found;
use crate::matcher::Matcher;

/// Calls `show` for those of the `line` at the position `origin`. None of them is empty.
pub fn each_shown_match(
    matcher: &Matcher,
    line: &[u8],
    origin: u64,
    mut show: impl FnMut(&Found<'_>),
) -> Result<()> {
    let show =
        |found: &Match, pattern: usize| show(&Found { pattern, ..Found::new(found, origin, 1) });
    match matcher.patterns().len() {
        _ if line.is_empty() => Ok(()),
        2.. if matcher.varies => pattern_by_pattern(matcher, line, show),
        _ => in_one_scan(matcher, line, show),
    }
}

/// Chooses among the matches of one scan, which must leave out none that could be shown.
fn in_one_scan(matcher: &Matcher, line: &[u8], mut show: impl FnMut(&Match, usize)) -> Result<()> {
    let mut show = |found: &Match| show(found, found.pattern_index());
    let has_rivals = matcher.patterns().len() > 1;
    let (mut best, mut free_from) = (None::<Match>, 0);
    let _ = matcher.scan(line, |found| {
        let is_rival = best.as_ref().is_some_and(|best| best.start() == found.start());
        let is_free = found.start() >= free_from && found.end() > found.start();
        if is_free || (is_rival && found.end() > free_from) {
            best.take().filter(|_| !is_rival).inspect(|earlier| show(earlier));
            if has_rivals {
                best = Some(found.clone())
            } else {
                show(found)
            }
            free_from = found.end();
        }
        ControlFlow::Continue(())
    })?;
    best.inspect(|last| show(last));
    Ok(())
}

/// In a scan for patterns of varying length each goes on at the end of its own match, and so may pass the
/// end of another's. The scan therefore only finds each pattern's first match, and they go on apart.
fn pattern_by_pattern(
    matcher: &Matcher,
    line: &[u8],
    mut show: impl FnMut(&Match, usize),
) -> Result<()> {
    let rank = |start: u64, end: u64, index: usize| (Reverse(start), end, Reverse(index));
    let (mut next_matches, mut seen) = (BinaryHeap::new(), HashSet::new());
    let scanned = matcher.scan(line, |found| {
        if seen.insert(found.pattern_index()) {
            next_matches.push(rank(found.start(), found.end(), found.pattern_index()));
        }
        let has_all = seen.len() == matcher.patterns().len();
        if has_all { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let undecided = scanned.as_ref().err().map(|error| error.text_offset().unwrap_or(0));
    let mut free_from = 0;
    while let Some((Reverse(start), end, Reverse(index))) = next_matches.pop()
        && start < undecided.unwrap_or(line.len() as u64)
    {
        let pattern = &matcher.patterns()[index];
        if start >= free_from && end > start {
            pattern.match_at(line, start as usize)?.inspect(|found| show(found, index));
            free_from = end;
        }
        let mut next = [Span::default()];
        if pattern.find_spans(line, free_from.max(start + 1) as usize, &mut next)? > 0 {
            next_matches.push(rank(next[0].start, next[0].end, index));
        }
    }
    scanned.map(drop)
}
