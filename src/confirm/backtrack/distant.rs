//! Takes a run that a copy follows straight to the places where the copy's n-grams stand, by the index of the text.
//!
//! An index costs far more for each offset than a scan does. So it is built only once the search has spent as much
//! without it, and it then never more than doubles the cost of a search that had no need of it.

use std::ops::{Range, RangeInclusive};

use super::machine::{Halt, Machine, Outcome};
use super::program::{CopyAhead, Run, Step};
use super::reader::Reader;
use super::scratch::{STEP_CYCLES, STEPS_BETWEEN_QUESTIONS};
use crate::engine::index::{Indexed, OFFSET_CYCLES, Wanted};
use crate::pattern::{ErrorKind, Lengths};

/// A question to the index counts as so many steps, apart from its links.
const QUESTION_STEPS: u64 = 8;
/// So many n-grams of a value are compared, to find a rare one.
const PROBES: usize = 8;
/// If an occurrence allows no more ends than this, each is tried, and otherwise a scan chooses among them.
const FEW_ENDS: usize = 64;
/// So many symbols at most are counted back from an occurrence, which in UTF-8 takes a step for each.
const MAX_COUNTED: usize = 256;

/// A text has at most so many offsets after its last n-gram.
const SLACK: usize = 512;

/// What the index says of some ends of a run.
pub(super) enum Ends {
    None,
    /// No end before this one is worth trying, in the order of the run.
    From(usize),
    /// The same, and a scan from there would do more harm than good.
    Try(usize),
}

impl<'t, R: Reader<'t>> Machine<'_, R> {
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn may_ask_index(&self, run: &Run) -> bool {
        run.copy_ahead.is_some() && self.scratch.steps + self.steps >= self.scratch.next_question
    }

    /// Narrows the `ends` of a run that [`may_ask_index`](Self::may_ask_index).
    #[inline(never)]
    pub(super) fn ask_index(
        &mut self,
        run: &Run,
        ends: RangeInclusive<usize>,
        is_lazy: bool,
    ) -> Outcome<Ends> {
        let (first, last) = ends.into_inner();
        let copy = self.program.copies_ahead[run.copy_ahead.expect("it has a copy") as usize];
        let (unchanged, scale) =
            (Ends::From(if is_lazy { first } else { last }), self.encoding.most_offsets());
        let Some(original) = self.with_margins(&copy).filter(|it| it.start <= first) else {
            if self.scratch.index.as_ref().is_none_or(|index| index.len() == 0 && !index.is_forced)
            {
                self.scratch.next_question =
                    self.scratch.steps + self.steps + STEPS_BETWEEN_QUESTIONS;
            }
            return Ok(unchanged);
        };
        let end_of = |offset: Lengths| {
            let most = offset.greatest.and_then(|most| most.checked_mul(scale));
            most.map_or(usize::MAX, |most| most.saturating_add(last + 1))
        };
        let end = end_of(copy.between.then(Lengths::exactly(original.len())));
        let offsets = original.start.min(self.start)..end;
        if !self.has_indexed(&Wanted { distance: offsets.len(), offsets })? {
            return Ok(unchanged);
        }
        // One of so many pieces of the original stands in the copy unchanged.
        let mut nearest = None;
        for piece in 0..=copy.mismatches {
            let ngram = self.rare_ngram(&copy, original.clone(), piece);
            let own = self.end_by(ngram, (first, last, end_of(ngram.1)), is_lazy);
            let is_nearer =
                |own: usize, known: usize| if is_lazy { own < known } else { own > known };
            if own.is_some_and(|own| {
                nearest.is_none_or(|known: (usize, bool)| is_nearer(own.0, known.0))
            }) {
                nearest = own;
            }
        }
        Ok(nearest.map_or(
            Ends::None,
            |(end, is_sharp)| if is_sharp { Ends::Try(end) } else { Ends::From(end) },
        ))
    }

    /// The first end in a run's order, from `first` to `last`, that an occurrence of an n-gram before `limit` allows.
    /// It comes with whether that occurrence allows only a few.
    fn end_by(
        &mut self,
        (ngram, offset): (usize, Lengths),
        (first, last, limit): (usize, usize, usize),
        is_lazy: bool,
    ) -> Option<(usize, bool)> {
        let scale = self.encoding.most_offsets();
        let among = first.saturating_add(offset.least)..limit;
        let index = self.scratch.index.as_mut().expect("it has indexed");
        let found = match is_lazy {
            _ if among.start <= ngram => return Some((if is_lazy { first } else { last }, false)),
            true => index.first(ngram, among),
            false => index.last(ngram, among),
        };
        self.steps += QUESTION_STEPS + std::mem::take(&mut index.work) / STEP_CYCLES;
        let found = found?;
        let end = match (offset.greatest, found.min(self.text.end())) {
            _ if !is_lazy => self.text.floor(last.min(found - offset.least)),
            (Some(most @ ..=MAX_COUNTED), found) => {
                self.encoding.back(self.all_text(), self.text.floor(found), most).max(first)
            }
            (most, found) => {
                let most = most.unwrap_or(usize::MAX).saturating_mul(scale);
                self.text.floor(found.saturating_sub(most)).max(first)
            }
        };
        (end <= last)
            .then(|| (end, offset.greatest.is_some_and(|most| most - offset.least < FEW_ENDS)))
    }

    /// The same for a lazy run, whose end is not known. That is looked for no further than the index could be paid for.
    #[inline(never)]
    pub(super) fn ask_index_lazily(
        &mut self,
        run: &Run,
        step: Step,
        at: usize,
        limit: usize,
    ) -> Outcome<Ends> {
        let (scratch, limit) = (&*self.scratch, limit.min(self.text.end()));
        let since = |(steps, _)| (scratch.steps + self.steps).saturating_sub(steps);
        let paid = scratch.wasted_since.map_or(0, since) * STEP_CYCLES / OFFSET_CYCLES;
        let reach = match &scratch.index {
            Some(index) if index.is_forced => usize::MAX,
            index => {
                index.as_ref().map_or(0, |index| index.len()).saturating_add(paid as usize + SLACK)
            }
        };
        let cut = if reach < limit - at { self.text.floor(at + reach) } else { limit };
        let end = self.run_end(step, &run.outside, run.cache, at, cut);
        // The question is put all the same, since it keeps the account of what has been wasted.
        let ends = self.ask_index(run, at..=end, true)?;
        Ok(if end == cut && cut < limit { Ends::From(at) } else { ends })
    }

    fn all_text(&self) -> &'t [u8] {
        self.text.bytes(0..self.text.end())
    }

    /// The text that comes again with a copy, if it has an n-gram for each of its pieces.
    fn with_margins(&self, copy: &CopyAhead) -> Option<Range<usize>> {
        let (value, length) = (self.span(copy.variable)?, self.program.ngrams?.length);
        let start = self.encoding.back(self.all_text(), value.start, copy.margins.before);
        let end = self.text.forward(value.end, copy.margins.after, self.text.end())?;
        self.text.forward(start, length * (copy.mismatches + 1), end).map(|_| start..end)
    }

    /// Whether the index has these offsets. They are added if the search has wasted what that costs.
    fn has_indexed(&mut self, wanted: &Wanted) -> Outcome<bool> {
        let text = Indexed {
            text: self.all_text(),
            encoding: self.encoding,
            is_complete: self.is_complete,
        };
        let (now, scratch) = ((self.scratch.steps + self.steps, self.start), &mut *self.scratch);
        let Some(index) = &mut scratch.index else {
            scratch.next_question = u64::MAX;
            return Ok(false);
        };
        let missing = index.missing(text, wanted);
        if missing != Some(0) {
            let (steps, start) = *scratch.wasted_since.get_or_insert(now);
            let passed = OFFSET_CYCLES * now.1.abs_diff(start) as u64;
            let wasted = (STEP_CYCLES * now.0.saturating_sub(steps)).checked_sub(passed);
            let pays = |missing| index.is_forced || wasted >= Some(OFFSET_CYCLES * missing as u64);
            if wasted.is_none() || missing.is_some_and(pays) {
                scratch.wasted_since = Some(now);
            }
            if !missing.is_some_and(pays) {
                scratch.next_question = now.0 + STEPS_BETWEEN_QUESTIONS;
                return Ok(false);
            }
        }
        index.cover(text, wanted, &self.settings.interrupt).map(|()| true).map_err(|error| {
            if error.kind() == ErrorKind::Interrupted { Halt::Interrupted } else { error.into() }
        })
    }

    /// An n-gram in one piece of the original, and the symbols from the run's end to its occurrence in the copy.
    fn rare_ngram(
        &self,
        copy: &CopyAhead,
        original: Range<usize>,
        piece: usize,
    ) -> (usize, Lengths) {
        let index = self.scratch.index.as_ref().expect("it has indexed");
        let (text, length) = (self.all_text(), index.ngrams.length);
        // In UTF-8, all that is known of the number of symbols is that it is enough.
        let size = if R::IS_UTF8 { length } else { original.len() / (copy.mismatches + 1) };
        let start = self.encoding.forward(text, original.start, piece * size);
        let end = if piece == copy.mismatches {
            original.end
        } else {
            self.encoding.forward(text, start, size)
        };
        let room = self.encoding.back(text, end, length) - start;
        let probes = (0..=room.min(PROBES - 1)).map(|probe| match room < PROBES {
            true => probe,
            false => probe * room / (PROBES - 1),
        });
        let ngram = probes.map(|probe| self.text.floor(start + probe));
        let ngram = ngram.max_by_key(|&ngram| index.gap(ngram)).expect("there is a probe");
        let before = ngram - original.start;
        let is_one_each =
            !R::IS_UTF8 || before <= MAX_COUNTED && text[original.start..ngram].is_ascii();
        let least = if is_one_each { before } else { before / self.encoding.most_offsets() };
        let forward = Lengths { least, greatest: Some(before) };
        // Only bases have a complement, and each takes one offset. A symbol that is excused may take more.
        let spare = copy.mismatches * (self.encoding.most_offsets() - 1);
        let after = original.len() - length - before;
        let backward = Lengths { least: after.saturating_sub(spare), greatest: Some(after) };
        let inside = match copy.directions {
            [true, true] => forward.or(backward),
            [true, false] => forward,
            _ => backward,
        };
        (ngram, copy.between.then(inside).minus(copy.margins.before))
    }
}
