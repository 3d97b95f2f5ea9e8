//! The part of a search that changes as it moves through one text.

use super::distinct::Window;
use super::plan::Plan;
use super::test::Test;
use super::tuning::Tuning;
use crate::pattern::fallible::filled;
use crate::pattern::{Interrupt, Result};

/// A plan with up to this many runs is searched without an allocation. Few have more.
const INLINE_MEMOS: usize = 4;

/// A stretch of positions at which a run's probe is known to give the right answer.
#[derive(Clone, Copy, Default)]
pub(super) struct Memo {
    pub(super) from: usize,
    pub(super) to: usize,
}

pub(super) struct State<'a> {
    pub(super) tuning: &'a mut Tuning,
    /// The estimated cycles so far.
    pub(super) work: u64,
    /// What may end the search, and the cycles that it has been told of.
    interrupt: &'a Interrupt<'a>,
    told: u64,
    memos: [Memo; INLINE_MEMOS],
    more_memos: Vec<Memo>,
    pub(super) window: Window,
    /// The text is known to be ASCII up to here. It is `usize::MAX` if the text need not be.
    pub(super) ascii_to: usize,
}

impl<'a> State<'a> {
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn new(
        plan: &Plan,
        tuning: &'a mut Tuning,
        interrupt: &'a Interrupt<'a>,
    ) -> Result<Self> {
        let more_memos = match plan.runs {
            ..=INLINE_MEMOS => Vec::new(),
            runs => filled(Memo::default(), runs - INLINE_MEMOS)?,
        };
        let (memos, window) = Default::default();
        Ok(Self {
            tuning,
            work: 0,
            interrupt,
            told: 0,
            memos,
            more_memos,
            window,
            ascii_to: usize::MAX,
        })
    }

    /// Lets the caller end the search, after so many more starts.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn poll(&mut self, starts: usize) -> Result<()> {
        let work = self.work - std::mem::replace(&mut self.told, self.work);
        self.interrupt.spend(work + starts as u64 / 8)
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn memo(&mut self, run: &Test) -> &mut Memo {
        debug_assert!(run.is_run());
        match (run.memo as usize).checked_sub(INLINE_MEMOS) {
            None => &mut self.memos[run.memo as usize],
            Some(index) => &mut self.more_memos[index],
        }
    }
}
