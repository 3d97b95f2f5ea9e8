//! What a window asks of each symbol.

use crate::pattern::fallible::{Grow, collected};
use crate::pattern::{Assertions, Image, Result};

/// The budget of the symbols that are never excused. Every window has it.
pub(crate) const EXACT: u32 = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ask {
    Constant(u64),
    Class(u32),
    /// The symbol at this earlier position, or its complement.
    Copy {
        of: u32,
        complements: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Test {
    pub(crate) position: u32,
    pub(crate) ask: Ask,
    /// The innermost budget around it.
    pub(crate) budget: u32,
}

/// An occurrence of a one-symbol variable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Occurrence {
    pub(crate) variable: u32,
    pub(crate) position: u32,
    pub(crate) image: Image,
    /// The innermost budget around it.
    pub(crate) budget: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    pub(crate) most: u32,
    /// The budget around it, which has a lower index.
    pub(crate) outer: Option<u32>,
}

#[derive(Debug, Default)]
pub(crate) struct Window {
    pub(crate) length: u32,
    /// A position may have several, but no more than one test or occurrence that can be excused.
    pub(crate) tests: Vec<Test>,
    /// By rising position.
    pub(crate) occurrences: Vec<Occurrence>,
    pub(crate) budgets: Vec<Budget>,
    pub(crate) assertions: Vec<(u32, Assertions)>,
    /// Each string variable or group, with its position and its length.
    pub(crate) strings: Vec<(u32, u32, u32)>,
}

impl Window {
    /// One that covers nothing yet.
    pub(crate) fn new() -> Result<Self> {
        Ok(Self { budgets: collected([Budget { most: 0, outer: None }])?, ..Self::default() })
    }

    pub(crate) fn try_clone(&self) -> Result<Self> {
        let mut copy = Self { length: self.length, ..Self::default() };
        copy.tests.try_extend(&self.tests)?;
        copy.occurrences.try_extend(&self.occurrences)?;
        copy.budgets.try_extend(&self.budgets)?;
        copy.assertions.try_extend(&self.assertions)?;
        copy.strings.try_extend(&self.strings).map(|()| copy)
    }

    /// A budget, and then those around it.
    #[inline]
    pub(crate) fn around(&self, budget: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(budget), |&inner| self.budgets[inner as usize].outer)
    }

    /// No match has more mismatches than this.
    pub(crate) fn most(&self) -> u32 {
        let outermost = self.budgets.iter().filter(|budget| budget.outer.is_none());
        outermost.fold(0, |all, budget| budget.most.saturating_add(all)).min(self.length)
    }

    /// Roughly the bytes that it holds on the heap.
    pub(crate) fn memory(&self) -> usize {
        size_of_val(&self.tests[..])
            + size_of_val(&self.occurrences[..])
            + size_of_val(&self.budgets[..])
            + size_of_val(&self.assertions[..])
    }
}
