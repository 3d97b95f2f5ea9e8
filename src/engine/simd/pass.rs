//! One pass over one text: words at first, then tiles, and words again for what survives a tile.

use std::ops::{ControlFlow, Range};

use super::answers::Prober;
use super::distinct::Window;
use super::job::Job;
use super::plan::Plan;
use super::test::{Kind, Test};
use super::tile::{Batch, TILE_WORDS, Tile};
use super::tuning::Tuning;
use super::word::Memo;
use crate::engine::budget::Budget;
use crate::engine::candidates::Proved;
use crate::engine::output::Output;
use crate::engine::problem::Problem;
use crate::pattern::Result;
use crate::pattern::fallible::filled;
use crate::text::{Symbols, Width, is_ascii};
use crate::vector::{Prefetch, Vector, low_bits, ones};

/// Fewer starts than this are not worth a tile.
const MIN_TILE: usize = 256;
/// About the cycles that a word with survivors costs, its mispredicted branches included.
const SURVIVOR_COST: u64 = 30;
const INLINE_MEMOS: usize = 4;

/// `Continue` holds the first start that was not searched.
pub(crate) type Progress = ControlFlow<(), usize>;

/// A search of one text. Its calls come by rising start.
pub(crate) struct Pass<'a> {
    plan: &'a Plan,
    problem: &'a Problem,
    text: Symbols<'a>,
    state: State<'a>,
}

/// The part of a pass that changes.
pub(super) struct State<'a> {
    pub(super) tuning: &'a mut Tuning,
    /// Estimated cycles so far.
    pub(super) work: u64,
    memos: [Memo; INLINE_MEMOS],
    more_memos: Vec<Memo>,
    window: Window,
    /// The text is known to be ASCII, or need not be, up to here.
    ascii_to: usize,
}

impl State<'_> {
    #[inline(always)]
    pub(super) fn memo(&mut self, run: &Test) -> &mut Memo {
        match (run.memo as usize).checked_sub(INLINE_MEMOS) {
            None => &mut self.memos[run.memo as usize],
            Some(index) => &mut self.more_memos[index],
        }
    }
}

impl<'a> Pass<'a> {
    #[inline(always)]
    pub(crate) fn new(
        plan: &'a Plan,
        problem: &'a Problem,
        text: Symbols<'a>,
        tuning: &'a mut Tuning,
    ) -> Result<Self> {
        let more_memos = match plan.runs {
            ..=INLINE_MEMOS => Vec::new(),
            runs => filled(Memo::default(), runs - INLINE_MEMOS)?,
        };
        let state = State {
            tuning,
            work: 0,
            memos: Default::default(),
            more_memos,
            window: Window::default(),
            ascii_to: usize::MAX,
        };
        Ok(Self { plan, problem, text, state })
    }

    /// Makes a search from `start` end where a match would touch a byte that is not ASCII. Checking a
    /// tile after its tests have read it costs far less than checking the text beforehand.
    pub(crate) fn stay_in_ascii(&mut self, start: usize) {
        self.state.ascii_to = start.saturating_sub(1);
    }

    /// Makes the next search begin with a word and small tiles, so that a budget stops it sooner.
    pub(crate) fn cool_down(&mut self) {
        self.state.tuning.warmth = 0;
    }

    /// The estimated cycles of all calls so far.
    pub(crate) fn work(&self) -> u64 {
        self.state.work
    }

    /// Reports the matches at `starts`, at each of which the pattern fits, while the budget lasts.
    #[inline(always)]
    pub(crate) fn search(
        &mut self,
        starts: Range<usize>,
        budget: &mut Budget,
        output: &mut Output<'_>,
    ) -> Result<Progress> {
        let job = Search { state: &mut self.state, starts, budget, output };
        self.plan.run(self.problem, self.text, job)
    }

    /// The matches among another engine's candidates.
    pub(crate) fn verify(&mut self, first: usize, candidates: u64, proved: Proved) -> Result<u64> {
        self.plan.run(
            self.problem,
            self.text,
            Verify { state: &mut self.state, first, candidates, proved },
        )
    }
}

struct Verify<'s, 'a> {
    state: &'s mut State<'a>,
    first: usize,
    candidates: u64,
    proved: Proved,
}

impl Job for Verify<'_, '_> {
    type Output = Result<u64>;

    #[inline(always)]
    fn run<V: Vector, const W: usize>(self, prober: &Prober<'_, V, W>) -> Result<u64> {
        let state = self.state;
        let (plan, mut live) = (prober.plan, self.candidates);
        let open = plan.left_open(self.proved);
        // Where the rule for distinct values follows, inequalities are only a filter, and on starts
        // that another engine has let pass they cost more than they save.
        let is_needed = |kind: Kind| match kind {
            Kind::Assertion => true,
            Kind::Class => self.proved != Proved::Classes,
            Kind::Equality => self.proved == Proved::Nothing,
            Kind::Inequality => {
                self.proved == Proved::Nothing
                    || self.proved != Proved::Mode && plan.distinct.is_none()
            }
        };
        for step in 0..plan.leading {
            if live != 0 && is_needed(plan.tests[state.tuning.test_at(step, plan.leading)].kind) {
                live = prober.sift(state, self.first, live, step..step + 1);
            }
        }
        if live != 0 && !open.is_empty() {
            live = prober.sift(state, self.first, live, open.start + 1..open.end + 1);
        }
        if self.proved == Proved::Mode {
            Ok(live)
        } else {
            prober.keep_distinct(state, self.first, live)
        }
    }
}

struct Search<'s, 'a, 'o> {
    state: &'s mut State<'a>,
    starts: Range<usize>,
    budget: &'s mut Budget,
    output: &'s mut Output<'o>,
}

impl Job for Search<'_, '_, '_> {
    type Output = Result<Progress>;

    #[inline(always)]
    fn run<V: Vector, const W: usize>(mut self, prober: &Prober<'_, V, W>) -> Result<Progress> {
        // Words serve until a tile can begin on a cache line, past the start that an assertion
        // looks back from. They also find a near match sooner than a tile would.
        let (state, start, end) = (&mut *self.state, self.starts.start, self.starts.end);
        let soon = start + if state.tuning.warmth == 0 { 64 } else { usize::from(start == 0) };
        let aligned = soon + (prober.text.as_ptr().addr() + soon * W).wrapping_neg() % 64 / W;
        let words_end = if aligned + MIN_TILE > end { end } else { aligned };
        while self.starts.start < words_end {
            let (first, count) = (self.starts.start, (words_end - self.starts.start).min(64));
            if !prober.is_usable(state, first + count) {
                return Ok(Progress::Continue(first));
            }
            let work = state.work;
            let live = prober.sift(state, first, low_bits(count), 0..prober.steps());
            if live != 0
                && self.output.word(first, prober.keep_distinct(state, first, live)?).is_break()
            {
                return Ok(Progress::Break(()));
            }
            self.starts.start += count;
            if !self.budget.spend(count, state.work - work) {
                return Ok(Progress::Continue(self.starts.start));
            }
        }
        if words_end == end {
            return Ok(Progress::Continue(end));
        }
        prober.vector.enter(
            #[inline(always)]
            move || self.tiles(prober),
        )
    }
}

impl Search<'_, '_, '_> {
    #[inline(always)]
    fn tiles<V: Vector, const W: usize>(self, prober: &Prober<'_, V, W>) -> Result<Progress> {
        let Self { state, mut starts, budget, output } = self;
        let (mut tile, mut batch) = (Tile::new(), Batch::new());
        // A tile of wide symbols is shorter, to stay in the first-level cache.
        let largest = 64 * TILE_WORDS.min(2 * TILE_WORDS / W);
        // Counting never stops early, but a budget may, and with many tests one tile can cost all of it.
        if matches!(output, Output::Count(_)) && prober.plan.tests.len() <= 256 {
            state.tuning.warmth = largest;
        }
        let mut streams = 1;
        while !starts.is_empty() {
            if state.tuning.is_due(prober.plan.leading, starts.len()) {
                prober.tune(state, &mut tile, starts.clone());
            }
            let count = starts.len().min(state.tuning.warmth.clamp(512, largest));
            state.tuning.warmth = (state.tuning.warmth + count.next_multiple_of(64)).min(largest);
            let mut prefetch =
                Prefetch::ahead_of(&prober.text[starts.start * W..][..count * W], streams);
            let work = state.work;
            tile.reset(starts.start, count);
            streams =
                prober.search_tile(state, &mut tile, &mut prefetch)?.clamp(1, streams + 1).min(8);
            if !prober.is_usable(state, starts.start + count) {
                break;
            }
            if tile.live_words != 0 && tile.report(prober.vector, output, &mut batch).is_break() {
                return Ok(Progress::Break(()));
            }
            starts.start += count;
            if !budget.spend(count, state.work - work) {
                break;
            }
        }
        Ok(Progress::Continue(starts.start))
    }
}

impl<V: Vector, const W: usize> Prober<'_, V, W> {
    /// One for each test, and one for the decisive test if there are others than the leading ones.
    #[inline(always)]
    fn steps(&self) -> usize {
        self.plan.tests.len() + usize::from(self.plan.tests.len() > self.plan.leading)
    }

    /// Whether the starts before `end` see only ASCII, if that is asked for.
    #[inline(always)]
    fn is_usable(&self, state: &mut State<'_>, end: usize) -> bool {
        let seen = self.text.len().min(end + self.problem.cells.len());
        if W > 1 || state.ascii_to >= seen {
            return true;
        }
        // Going on to the end of a cache line keeps the next check aligned, but may give up early.
        let to = self.text.len().min(seen + (self.text.as_ptr().addr() + seen).wrapping_neg() % 64);
        is_ascii(self.vector, &self.text[std::mem::replace(&mut state.ascii_to, to)..to])
    }

    /// Leaves the matches in `tile`. Returns how many tests ran on the whole of it.
    #[inline(always)]
    fn search_tile(
        &self,
        state: &mut State<'_>,
        tile: &mut Tile,
        prefetch: &mut Prefetch,
    ) -> Result<usize> {
        let (leading, steps) = (self.plan.leading, self.steps());
        let (mut step, mut last, mut unavoidable) = (0, 0, state.work);
        while step < steps && tile.live_words != 0 {
            let index = state.tuning.test_at(step, leading);
            let test = &self.plan.tests[index];
            let word_by_word = u64::from(tile.live_words.count_ones()) * SURVIVOR_COST;
            if word_by_word < self.tile_cost(test, tile.words) && step > 0 {
                break;
            }
            self.apply_to_tile(state, test, tile, prefetch);
            if step == 0 {
                unavoidable = state.work;
            }
            (step, last) = (step + 1, index);
        }
        if step < steps || tile.live_words == 0 {
            state.tuning.note_decisive(last, leading);
        }
        if step < steps {
            for word in ones(tile.live_words) {
                state.work += SURVIVOR_COST / 2;
                tile.keep(
                    word,
                    self.sift(state, tile.first + 64 * word, tile.live.0[word], step..steps),
                );
            }
        }
        if self.plan.distinct.is_some() {
            for word in ones(tile.live_words) {
                tile.keep(
                    word,
                    self.keep_distinct(state, tile.first + 64 * word, tile.live.0[word])?,
                );
            }
        }
        state.tuning.regret += state.work - unavoidable;
        Ok(step)
    }

    #[inline]
    fn keep_distinct(&self, state: &mut State<'_>, first: usize, live: u64) -> Result<u64> {
        let Some(distinct) = &self.plan.distinct else { return Ok(live) };
        let text = Symbols::new(self.text, Width::of(W));
        distinct.keep(self.problem, text, (first, live), &mut state.window, &mut state.work)
    }
}
