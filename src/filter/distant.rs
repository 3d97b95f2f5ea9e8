//! Rules out the starts whose original does not come again at a distance at which its copy may stand, as in
//! `{w:.{20}}.{0,500}{w}`. It asks the matcher's index of n-grams, so its cost hardly depends on that distance.

use std::fmt::{self, Write};
use std::ops::Range;

use super::candidates::Candidates;
use super::stage::{Cost, Section, Source, Stage};
use crate::analysis::recurrence::{Copied, Ngrams, Recurrence};
use crate::engine::index::{Index, Indexed, OFFSET_CYCLES, Wanted};
use crate::pattern::{AnyScratch, Flow, Lengths, Names, Result, Unit, dna};
use crate::vector::ones;

/// Other stages serve better for fewer distances than this, but they know no reverse complement.
const MIN_DISTANCES: usize = 16;
/// It adds so many offsets to the index beyond twice its own starts. More are left to the matcher, which adds them
/// once it has spent as much without them.
const FREE_OFFSETS: usize = 32 * 1024;

/// So many occurrences of a piece are compared with the rest of its original, before it is taken to have a copy.
const MAX_COMPARED: usize = 1024;
/// About the cycles for one of those, for each piece.
const COMPARISON_CYCLES: u64 = 25;

struct Distant {
    recurrence: Recurrence,
    ngrams: Ngrams,
    /// The most offsets from a start to its n-gram, and from there to the other occurrence.
    most_offset: usize,
    most_distance: usize,
}

pub(super) fn stage(source: &Source<'_>) -> Result<Option<Box<dyn Stage>>> {
    let ((tree, rules), scale) = (&**source.tree, source.encoding.most_offsets());
    // The index is the matcher's, whose n-grams may not be those of a tree that has been cut short.
    let copied = Copied::new(tree, rules, source.encoding.unit)?.filter(|_| !tree.chaining.skips);
    let Some(copied) = copied else { return Ok(None) };
    let Some(recurrence) = copied.recurrence(rules)? else { return Ok(None) };
    let most = |lengths: Lengths| lengths.greatest.and_then(|most| most.checked_mul(scale));
    let (Recurrence { offset, distance, mismatches, .. }, ngrams) = (recurrence, copied.ngrams);
    let offset = offset.then(Lengths::exactly(mismatches * ngrams.length));
    let is_wanted = ngrams.reverses
        || distance.greatest.is_none_or(|most| most - distance.least >= MIN_DISTANCES);
    let most_distance = most(distance).unwrap_or(usize::MAX);
    let stage = |most_offset| Box::new(Distant { recurrence, ngrams, most_offset, most_distance });
    Ok(most(offset).filter(|_| is_wanted).map(|most| stage(most) as _))
}

/// Finds the offsets whose n-gram comes again, in rising order.
struct Finder<'a> {
    stage: &'a Distant,
    index: &'a mut Index,
    text: Indexed<'a>,
    /// The offsets that are left. The first of them is one that has been found, if `has_found`.
    offsets: Range<usize>,
    has_found: bool,
    /// The line feed after the offset at hand, and after the last of all, if a copy must begin before that.
    line_ends: Option<(usize, usize)>,
}

impl Finder<'_> {
    /// The first from `from` on, or else `usize::MAX`.
    #[inline]
    fn first_from(&mut self, from: usize) -> usize {
        if from > self.offsets.start || !self.has_found {
            self.offsets.start = self.search(from.max(self.offsets.start));
            self.has_found = true;
        }
        self.offsets.start
    }

    fn search(&mut self, mut at: usize) -> usize {
        let Distant { recurrence, most_distance, .. } = *self.stage;
        while at < self.offsets.end {
            let (mut end, mut distance) = (self.offsets.end, most_distance);
            if let Some((own, last)) = &mut self.line_ends {
                if *own <= at {
                    let found = self.text.encoding.line_end(self.text.text, at..end);
                    *own = if found < end { found } else { *last };
                }
                (end, distance) = (end.min(own.saturating_add(1)), distance.min(*own - at));
            }
            let last = at.saturating_add(distance);
            at = self.index.first_recurring(at..end, distance);
            if at == end {
                continue;
            }
            let last = if distance < most_distance { last } else { at.saturating_add(distance) };
            let (mut first, mut compared) =
                (at.saturating_add(recurrence.distance.least.max(1)), 0);
            while let Some(found) = self.index.first(at, first..last.saturating_add(1)) {
                if recurrence.mismatches == 0
                    || compared == MAX_COMPARED
                    || self.is_near_copy(at, found)
                {
                    return at;
                }
                (first, compared) = (found + 1, compared + 1);
            }
            at += 1;
        }
        usize::MAX
    }

    /// Whether the n-grams at two offsets can be the same piece of an original and of its copy, going by the other
    /// pieces. A piece alone is too short to rule out much.
    fn is_near_copy(&mut self, own: usize, other: usize) -> bool {
        let (Ngrams { length, folds, reverses }, most) =
            (self.stage.ngrams, self.stage.recurrence.mismatches);
        let (text, encoding) = (self.text.text, self.text.encoding.folding(folds));
        self.index.work += COMPARISON_CYCLES * (most as u64 + 1);
        let around =
            |at: usize| at.checked_sub(most * length).map(|from| from..at + (most + 1) * length);
        let is_plain = |offsets: &Range<usize>| {
            offsets.end <= encoding.length(text)
                && (encoding.unit != Unit::Utf8 || text[offsets.clone()].is_ascii())
        };
        let Some((own, other)) = around(own).filter(is_plain).zip(around(other).filter(is_plain))
        else {
            return true;
        };
        let symbol = |at: usize| encoding.folded(encoding.symbol(text, at));
        // The copy has `most` further pieces, on one side or on both.
        let has_few = |differs: &dyn Fn(usize) -> bool| {
            let before = (0..most * length).rev().filter(|&step| differs(step)).nth(most);
            let missing = before.map_or(0, |step| step / length + 1);
            ((most + 1) * length..(most + 1 + missing) * length)
                .filter(|&step| differs(step))
                .nth(most)
                .is_none()
        };
        has_few(&|step| symbol(own.start + step) != symbol(other.start + step))
            || reverses
                && has_few(&|step| {
                    dna::complement(symbol(own.start + step)) != Some(symbol(other.end - 1 - step))
                })
    }
}

impl Stage for Distant {
    fn cost(&self) -> Cost {
        Cost { build: 0.0, setup: 1000.0, per_start: OFFSET_CYCLES as f32 }
    }

    fn apply(
        &self,
        section: &Section<'_>,
        candidates: &mut Candidates,
        _: &mut AnyScratch,
    ) -> Flow<u64> {
        let Some(index) = &mut *section.index.borrow_mut() else { return Ok(0) };
        let (text, mut offsets, starts) =
            (section.subject.indexed(), section.offsets, section.starts.clone());
        let (first, length) = (offsets.of(starts.start), text.encoding.length(text.text));
        let last = { offsets }.of(starts.end - 1).saturating_add(self.most_offset);
        let end = last.saturating_add(1).min(length);
        let free = if index.is_forced { length } else { FREE_OFFSETS + index.len() };
        let (mut reach, mut line_ends) = (end.saturating_add(self.most_distance).min(length), None);
        if !self.recurrence.crosses_lines {
            let limit = reach.min(end + 2 * free);
            let line_end = index.line_end(text, end..limit);
            reach = if line_end < limit { line_end + 1 } else { reach };
            line_ends = Some((0, if line_end < limit { line_end } else { usize::MAX }));
        }
        let distance = self.most_distance.min(reach - end + 1024);
        let wanted = Wanted { offsets: first..reach, distance };
        if index.missing(text, &wanted).is_none_or(|missing| missing > 2 * (end - first) + free) {
            return Ok(0);
        }
        index.cover(text, &wanted, section.interrupt)?;
        let mut finder =
            Finder { stage: self, index, text, offsets: first..end, has_found: false, line_ends };
        // Where the text goes on, the n-gram of a start near its end may be yet to come.
        let unseen = if text.is_complete { usize::MAX } else { length };
        let mut passes = |from: usize, to: usize| {
            let found = finder.first_from(from.saturating_add(self.recurrence.offset.least));
            found.min(unseen) <= to.saturating_add(self.most_offset)
        };
        for (word, bits) in candidates.bits()?.iter_mut().enumerate().filter(|it| *it.1 != 0) {
            let start = starts.start + 64 * word;
            let last = start + bits.ilog2() as usize;
            if !passes(offsets.of(start), { offsets }.of(last)) {
                *bits = 0;
            }
            for bit in ones(*bits) {
                let offset = offsets.of(start + bit);
                *bits &= !(u64::from(!passes(offset, offset)) << bit);
            }
        }
        Ok(OFFSET_CYCLES * (end - first) as u64 + std::mem::take(&mut index.work))
    }

    fn explain(&self, _: &Names, out: &mut String) -> fmt::Result {
        let Lengths { least, greatest } = self.recurrence.distance;
        let most = greatest.map_or("or more".into(), |most| format!("to {most}"));
        let pieces = self.recurrence.mismatches + 1;
        let which = if pieces > 1 { format!("one of {pieces} pieces of ") } else { String::new() };
        writeln!(
            out,
            "{which}{} symbols that come again {least} {most} symbols later",
            self.ngrams.length
        )
    }
}
