//! The matches in a line that grep would show: the leftmost, of those the longest, and on from its end.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::ops::ControlFlow;

use varmatch::{Match, Pattern, Result, Span};

use super::found::Found;
use crate::matcher::Matcher;

/// Trying one start takes about as long as finding so many bytes of a long match.
const BYTES_PER_TRY: u64 = 1024;
/// The most matches that are asked for at a time, to get past empty ones.
const MAX_BATCH: usize = 64;
/// Stands for the end of a match that has not been looked for.
const UNTRIED: u64 = u64::MAX;

/// With so many matches for each byte, a scan costs more than to try the patterns start by start.
const CROWDED: usize = 4;
/// The tries in a line may run ahead of what a scan would have cost by the matches of so many bytes.
const ADVANCE: usize = 64;

/// What the last scan of a line has shown about a set of fixed patterns.
#[derive(Default)]
pub struct Crowding {
    matches_per_byte: usize,
    /// The patterns' indices. It is empty until a line has been crowded.
    longest_first: Vec<usize>,
}

/// A pattern's next match, or the next start at which it may have one. The greatest comes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Next {
    start: Reverse<u64>,
    end: u64,
    pattern: Reverse<usize>,
    /// How many starts are still to be tried one by one before the pattern searches ahead again.
    tries: u64,
}

impl Next {
    fn new(start: u64, end: u64, pattern: usize, tries: u64) -> Self {
        Self { start: Reverse(start), end, pattern: Reverse(pattern), tries }
    }
}

/// Calls `show` for those of the `line` at the position `origin`. None of them is empty.
pub fn each_shown_match(
    matcher: &Matcher,
    crowding: &mut Crowding,
    line: &[u8],
    origin: u64,
    mut show: impl FnMut(&Found<'_>),
) -> Result<()> {
    let mut show =
        |found: &Match, pattern: usize| show(&Found { pattern, ..Found::new(found, origin, 1) });
    match matcher.patterns().len() {
        _ if line.is_empty() => Ok(()),
        2.. if matcher.is_chained || matcher.is_whole => {
            in_one_scan(matcher, line, 0, show).map(drop)
        }
        2.. if matcher.varies => pattern_by_pattern(matcher, line, show),
        2.. => {
            let done = start_by_start(matcher, crowding, line, &mut show)?;
            if done < line.len() {
                crowding.matches_per_byte =
                    in_one_scan(matcher, line, done as u64, show)? / line.len();
            }
            Ok(())
        }
        _ => in_one_scan(matcher, line, 0, show).map(drop),
    }
}

/// Where matches are crowded, the longest at a start is soon found, and those under it need no visit.
/// Returns the place at which that has stopped paying, or the line's end.
fn start_by_start(
    matcher: &Matcher,
    Crowding { matches_per_byte, longest_first }: &mut Crowding,
    line: &[u8],
    mut show: impl FnMut(&Match, usize),
) -> Result<usize> {
    if *matches_per_byte < CROWDED {
        return Ok(0);
    }
    let patterns = matcher.patterns();
    if longest_first.is_empty() {
        longest_first.extend(0..patterns.len());
        longest_first.sort_by_key(|&index| Reverse(patterns[index].min_length()));
    }
    let (mut start, mut tries) = (0, 0);
    while start < line.len() && tries < *matches_per_byte * (start + ADVANCE) {
        let too_long = longest_first
            .partition_point(|&index| patterns[index].min_length() > line.len() - start);
        let mut next = start + 1;
        for &index in &longest_first[too_long..] {
            tries += 1;
            if let Some(found) = patterns[index].match_at(line, start)? {
                show(&found, index);
                next = found.range().end;
                break;
            }
        }
        start = next;
    }
    Ok(start)
}

/// Chooses among the matches of one scan, which must leave out none that could be shown. It shows none
/// before `free_from`, and returns the number of all.
fn in_one_scan(
    matcher: &Matcher,
    line: &[u8],
    mut free_from: u64,
    mut show: impl FnMut(&Match, usize),
) -> Result<usize> {
    let mut show = |found: &Match| show(found, found.pattern_index());
    let has_rivals = matcher.patterns().len() > 1;
    let (mut best, mut count) = (None::<Match>, 0);
    let _ = matcher.scan(line, |found| {
        count += 1;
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
    Ok(count)
}

/// In a scan for patterns of varying length each goes on at the end of its own match, and so may pass the
/// end of another's. The scan therefore only finds each pattern's first match, and they go on apart.
///
/// A pattern whose long match was passed over may find it again from each later start. To keep the time
/// linear, it is tried only where a match could be shown, until that has cost as much as the match did.
fn pattern_by_pattern(
    matcher: &Matcher,
    line: &[u8],
    mut show: impl FnMut(&Match, usize),
) -> Result<()> {
    let (mut next_matches, mut seen) = (BinaryHeap::new(), HashSet::new());
    let scanned = matcher.scan(line, |found| {
        if seen.insert(found.pattern_index()) {
            next_matches.push(Next::new(found.start(), found.end(), found.pattern_index(), 0));
        }
        let has_all = seen.len() == matcher.patterns().len();
        if has_all { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let undecided = scanned.as_ref().err().map(|error| error.text_offset().unwrap_or(0));
    let mut free_from = 0;
    while let Some(Next { start: Reverse(start), end, pattern: Reverse(index), tries }) =
        next_matches.pop()
        && start < undecided.unwrap_or(line.len() as u64)
    {
        let pattern = &matcher.patterns()[index];
        let untried = |start: u64, tries: u64| Some(Next::new(start, UNTRIED, index, tries));
        next_matches.extend(match end {
            UNTRIED if start < free_from => untried(free_from, tries),
            UNTRIED if tries == 0 => first_not_empty(pattern, line, start)?
                .map(|span| Next::new(span.start, span.end, index, 0)),
            UNTRIED => match pattern.match_at(line, start as usize)? {
                Some(found) if found.end() > start => Some(Next::new(start, found.end(), index, 0)),
                _ => untried(start + 1, tries - 1),
            },
            _ if start < free_from => untried(free_from, (end - start) / BYTES_PER_TRY),
            _ if start == end => untried(start + 1, 0),
            _ => {
                pattern.match_at(line, start as usize)?.inspect(|found| show(found, index));
                free_from = end;
                untried(end, 0)
            }
        });
    }
    scanned.map(drop)
}

/// The first match at or after `from` that covers anything.
fn first_not_empty(pattern: &Pattern, line: &[u8], mut from: u64) -> Result<Option<Span>> {
    let (mut spans, mut batch) = ([Span::default(); MAX_BATCH], 1);
    while from < line.len() as u64 {
        let count = pattern.find_spans(line, from as usize, &mut spans[..batch])?;
        let first = spans[..count].iter().copied().find(|span| span.end > span.start);
        if first.is_some() || count < batch {
            return Ok(first);
        }
        (from, batch) = (spans[count - 1].start + 1, MAX_BATCH.min(2 * batch));
    }
    Ok(None)
}
