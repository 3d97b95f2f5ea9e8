//! The machine's working memory, which a search keeps from one start to the next.

use super::memo::{Memo, Place};
use super::program::{Program, UNSET};
use crate::engine::index::Index;
use crate::pattern::fallible::filled;
use crate::pattern::{Interrupt, Result};

/// A stack of up to 8 KiB is kept from one search to the next.
const MAX_KEPT_FRAMES: usize = 256;
/// One of more than 2 MiB is freed before a match is reported, since whoever takes that may search again.
const MAX_IDLE_FRAMES: usize = 1 << 16;
/// About the cycles of one step.
pub(super) const STEP_CYCLES: u64 = 6;
/// While the index does not pay, the matcher asks it again after so many steps.
pub(super) const STEPS_BETWEEN_QUESTIONS: u64 = 256;

/// An entry of the stack: a way that is still to be tried, or something to undo on the way back.
#[derive(Clone, Copy)]
pub(super) enum Frame {
    Branch {
        pc: u32,
        at: usize,
    },
    /// The run at `pc` has ended at `at`, and may end earlier, down to `least`. It reaches to `end`.
    Greedy {
        pc: u32,
        least: usize,
        at: usize,
        end: usize,
    },
    /// The run at `pc` began to look for ends at `least`, has ended at `at`, and may go on up to `limit`.
    Lazy {
        pc: u32,
        least: usize,
        at: usize,
        limit: usize,
    },
    /// A lookbehind has begun at `at`, and may begin at so many later symbols.
    Back {
        pc: u32,
        at: usize,
        left: u32,
    },
    Register {
        register: u32,
        old: usize,
    },
    Variable {
        variable: u32,
        old: [usize; 2],
    },
    /// All that lies above this frame began at a split. If it is reached, the split has failed.
    Tried {
        pc: u32,
        context: u64,
        at: usize,
    },
    /// The call with this index has been made, or has returned.
    Called(usize),
    Returned(usize),
    /// `(*SKIP)` has been passed at this position.
    Skip(usize),
}

/// A call of a subroutine. It is kept after it has returned, for as long as a way back leads into it.
#[derive(Clone, Copy)]
pub(super) struct Call {
    /// The `Call` operation, and the position there.
    pub(super) pc: u32,
    pub(super) at: usize,
    /// The index of the call inside which it was made.
    pub(super) outer: Option<usize>,
    /// The stack's height before it, and where its registers begin among the saved ones.
    pub(super) height: usize,
    pub(super) saved: usize,
    /// No other call has this number.
    pub(super) number: u64,
    /// Where the memo is to note that it fails, unless it has returned.
    pub(super) place: Option<Place>,
}

#[derive(Default)]
pub(super) struct Calls {
    pub(super) all: Vec<Call>,
    /// The registers that each may change: their values outside it while it runs, and inside it once it has returned.
    pub(super) saved: Vec<usize>,
    /// The index of the innermost one that is running.
    pub(super) running: Option<usize>,
    pub(super) count: u64,
}

impl Calls {
    /// Forgets those from this index on.
    pub(super) fn truncate(&mut self, index: usize) {
        if let Some(call) = self.all.get(index) {
            self.saved.truncate(call.saved);
            self.all.truncate(index);
        }
    }

    fn free_if_over(&mut self, most: usize) {
        if self.all.capacity() > most || self.saved.capacity() > 4 * most {
            *self = Self { count: self.count, ..Self::default() };
        }
    }
}

impl Frame {
    pub(super) fn tried(Place { pc, context }: Place, at: usize) -> Self {
        Self::Tried { pc, context, at }
    }
}

/// A stretch of text in which a scan is known not to stop. `key` says what the scan looked for.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) key: Option<u64>,
}

/// An attempt that needed more text. Its stack and its registers are as it left them.
#[derive(Clone, Copy)]
pub(super) struct Suspended {
    pub(super) start: usize,
    /// The operation that could not be decided, and its position.
    pub(super) way: (u32, usize),
}

pub(crate) struct BacktrackScratch {
    pub(super) registers: Vec<usize>,
    pub(super) stack: Vec<Frame>,
    pub(super) calls: Calls,
    pub(super) suspended: Option<Suspended>,
    /// The occurrences that were passed while their variable was unbound, each with its position.
    pub(super) deferred: Vec<(u32, usize)>,
    /// For each scan of the program, the last long stretch that it passed.
    pub(super) extents: Vec<Extent>,
    pub(super) memo: Memo,
    /// Whether the memo is in use, and if so the farthest position that has been remembered.
    pub(super) remembers_to: Option<usize>,
    /// The farthest position of the last costly attempt.
    pub(super) costly_to: usize,
    /// The offset of the text and whether spans were wanted, when the extents and the memo were made.
    pub(super) made_for: (u64, bool),
    /// The steps so far, and how many of them count against the work limit.
    pub(super) steps: u64,
    pub(super) debt: u64,
    /// The offset in the stream of the start at which the debt was last reduced.
    pub(super) paid_at: u64,
    /// The steps that the search's interrupt has been told of.
    polled: u64,
    pub(super) index: Option<Box<Index>>,
    /// The steps after which it is next asked.
    pub(super) next_question: u64,
    /// The steps and the start since which the search has spent more than adding the same text to it would have.
    pub(super) wasted_since: Option<(u64, usize)>,
}

impl BacktrackScratch {
    pub(crate) fn new(program: &Program, index: Option<Index>) -> Result<Self> {
        Ok(Self {
            registers: filled(UNSET, program.registers)?,
            stack: Vec::new(),
            calls: Calls::default(),
            suspended: None,
            deferred: Vec::new(),
            extents: filled(Extent::default(), program.caches)?,
            memo: Memo::default(),
            remembers_to: None,
            costly_to: 0,
            made_for: (0, false),
            steps: 0,
            debt: 0,
            paid_at: 0,
            polled: 0,
            index: index.map(Box::new),
            next_question: 0,
            wasted_since: None,
        })
    }

    /// About the cycles of all its searches.
    pub(crate) fn work(&self) -> u64 {
        STEP_CYCLES * self.steps
    }

    /// Lets the caller end the search, in an attempt that has taken so many steps.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn poll(&mut self, attempt_steps: u64, interrupt: &Interrupt<'_>) -> Result<()> {
        let steps = self.steps + attempt_steps;
        interrupt
            .spend(STEP_CYCLES * steps.saturating_sub(std::mem::replace(&mut self.polled, steps)))
    }

    /// Makes it ready for another search, and gives back any large part of its memory.
    pub(crate) fn reset(&mut self) {
        self.forget_text();
        (self.debt, self.paid_at, self.memo.unpaid) = (0, 0, 0);
        if self.stack.capacity() > MAX_KEPT_FRAMES {
            self.stack = Vec::new();
        }
        self.calls.free_if_over(MAX_KEPT_FRAMES);
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn free_large_stack(&mut self) {
        if self.stack.capacity() > MAX_IDLE_FRAMES {
            self.stack = Vec::new();
            self.calls.free_if_over(MAX_KEPT_FRAMES);
        }
    }

    /// Whether an attempt at this start is waiting for more text.
    pub(crate) fn is_suspended_at(&self, start: usize) -> bool {
        self.suspended.is_some_and(|suspended| suspended.start == start)
    }

    pub(super) fn forget_text(&mut self) {
        self.extents.fill(Extent::default());
        (self.costly_to, self.suspended) = (0, None);
        if let Some(index) = &mut self.index {
            index.forget();
            let pause = if index.is_forced { 0 } else { STEPS_BETWEEN_QUESTIONS };
            (self.next_question, self.wasted_since) = (self.steps + pause, None);
        }
        if self.remembers_to.is_some() {
            self.stop_remembering();
        }
    }

    pub(super) fn stop_remembering(&mut self) {
        self.memo.clear();
        self.remembers_to = None;
    }
}
