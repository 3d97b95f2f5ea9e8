//! The values that the occurrences of each variable suggest at one start, and the account of what has been excused.

use std::ops::Range;

use crate::analysis::windows::{Occurrence, Window};
use crate::pattern::Result;
use crate::pattern::fallible::Grow;

/// What the mode and the domain ask of the one-symbol variables.
#[derive(Default)]
pub(crate) struct Values {
    /// By variable, the class of its value. Those past the end have none.
    pub(crate) classes: Vec<Option<u32>>,
    /// The class of the symbols that an occurrence may cover.
    pub(crate) symbols: Option<u32>,
    pub(crate) injective: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub(super) value: u64,
    /// The occurrences that it keeps. One that no budget can excuse counts for more than all budgets.
    pub(super) weight: u64,
    /// The index of the first of them, and its position.
    pub(super) first: u32,
    pub(super) position: u32,
}

/// A variable of the window.
#[derive(Clone)]
pub(super) struct Bidder {
    /// Its occurrences and its offers, by their indices.
    pub(super) occurrences: Range<usize>,
    pub(super) offers: Range<usize>,
    pub(super) taken: Option<usize>,
}

#[derive(Default)]
pub(crate) struct DistanceScratch {
    /// By budget, the symbols that it has excused.
    pub(super) used: Vec<u32>,
    /// Their positions. They rise once a start has been found to match.
    pub(crate) excused: Vec<u32>,
    pub(super) bidders: Vec<Bidder>,
    pub(super) offers: Vec<Offer>,
    /// By occurrence, the offer that keeps it, if any does.
    pub(super) kept_by: Vec<Option<u32>>,
    pub(super) values: Vec<u64>,
    /// The steps so far, each of which takes a few cycles.
    pub(crate) steps: u64,
}

impl DistanceScratch {
    /// Excuses a position. Returns false if that overdraws a budget.
    #[inline]
    pub(super) fn excuse(&mut self, window: &Window, position: u32, budget: u32) -> Result<bool> {
        self.excused.try_push(position)?;
        let mut fits = true;
        for budget in window.around(budget).map(|it| it as usize) {
            self.used[budget] += 1;
            fits &= self.used[budget] <= window.budgets[budget].most;
        }
        Ok(fits)
    }

    /// The occurrences of a variable that the offer which it has taken does not keep.
    fn lost(&self, bidder: usize) -> impl Fn(&Self, usize) -> bool + use<> {
        let taken = self.bidders[bidder].taken.map(|offer| offer as u32);
        move |this, occurrence| taken.is_none() || this.kept_by[occurrence] != taken
    }

    /// Excuses what the offer that a variable has taken does not keep. Returns false if that overdraws a budget.
    pub(super) fn charge(&mut self, window: &Window, bidder: usize) -> Result<bool> {
        let (is_lost, mut fits) = (self.lost(bidder), true);
        for index in self.bidders[bidder].occurrences.clone() {
            if is_lost(self, index) {
                let Occurrence { position, budget, .. } = window.occurrences[index];
                fits &= self.excuse(window, position, budget)?;
            }
        }
        self.steps += self.bidders[bidder].occurrences.len() as u64;
        Ok(fits)
    }

    /// Undoes the last `charge`, which was for this variable.
    pub(super) fn refund(&mut self, window: &Window, bidder: usize) {
        let is_lost = self.lost(bidder);
        for index in self.bidders[bidder].occurrences.clone() {
            if is_lost(self, index) {
                self.excused.pop();
                window
                    .around(window.occurrences[index].budget)
                    .for_each(|it| self.used[it as usize] -= 1);
            }
        }
    }

    /// After a match, the first occurrence that is kept of each variable that has one.
    pub(crate) fn bindings<'a>(&'a self, window: &'a Window) -> impl Iterator<Item = Occurrence> {
        self.bidders
            .iter()
            .filter_map(|it| Some(window.occurrences[self.offers[it.taken?].first as usize]))
    }
}
