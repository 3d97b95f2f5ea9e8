//! The order in which a search runs the tests, as it has learnt it from the text.
//!
//! A search goes through *steps*. First come the leading tests, in the order that the last sample
//! found best. Next comes the *decisive* test, which is the one of the others that last rejected a
//! start, since it may well do so again. Then come all the others.

use super::opening::Opening;
use super::plan::MAX_LEADING;

/// About the cycles that a sample takes for each leading test.
const SAMPLE_CYCLES_PER_TEST: u64 = 600;
/// The first sample is due when twice its price has been lost. Each of the next few waits four times
/// as long as the last, so a text that no order suits spends under a hundredth of its time on samples.
const MAX_BACKOFFS: u32 = 3;
/// A row is worth keeping while it leaves fewer than so many words of a tile alive. It is given up for the
/// next once it has left so many more than that. After the last, so many tiles go without one.
const WORDS_FOR_A_ROW: u16 = 3;
const MAX_ROW_DEBT: u16 = 100;
const TILES_WITHOUT_ROW: u16 = 500;

/// What a search has learnt. It holds for any text, so streams keep it from chunk to chunk.
#[derive(Clone, Debug)]
pub(crate) struct Tuning {
    /// The indices of the leading tests, the best first.
    order: [u8; MAX_LEADING],
    /// The index of the decisive test, or 0 before there is one.
    decisive: u32,
    /// The cycles since the last sample that a better order might have saved.
    pub(super) regret: u64,
    samples: u32,
    /// The index of the row in use, and what it has left alive beyond its share. Past the last row, the
    /// index counts tiles.
    row: u16,
    row_debt: u16,
    /// The starts searched so far, up to a full tile. Tiles grow with it, so that a caller who stops
    /// at an early match does not wait for a full one.
    pub(super) warmth: usize,
    pub(super) opening: Opening,
}

impl Tuning {
    pub(crate) const NEW: Self = {
        let (mut order, mut index) = ([0; MAX_LEADING], 0);
        while index < MAX_LEADING {
            order[index] = index as u8;
            index += 1;
        }
        Self {
            order,
            decisive: 0,
            regret: 0,
            samples: 0,
            row: 0,
            row_debt: 0,
            warmth: 0,
            opening: Opening::NEW,
        }
    };

    /// The same for another search, which begins with small tiles.
    pub(crate) fn for_new_text(&self) -> Self {
        Self { warmth: 0, ..self.clone() }
    }

    /// The index of the test that runs at `step`.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn test_at(&self, step: usize, leading: usize) -> usize {
        match step.cmp(&leading) {
            std::cmp::Ordering::Less => usize::from(self.order[step % MAX_LEADING]),
            std::cmp::Ordering::Equal => (self.decisive as usize).max(leading),
            std::cmp::Ordering::Greater => step - 1,
        }
    }

    /// Notes that `test` has rejected the last live starts.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn note_decisive(&mut self, test: usize, leading: usize) {
        if test >= leading {
            self.decisive = test as u32;
        }
    }

    /// The index of the row for the next tile. It is `rows` or more if that is to go without one.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn row(&mut self, rows: usize) -> usize {
        if usize::from(self.row) >= rows {
            self.row = (self.row + 1) % TILES_WITHOUT_ROW;
        }
        self.row.into()
    }

    /// Notes how many words of a tile the row has left alive.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn note_row(&mut self, words: u32) {
        self.row_debt = (self.row_debt + words as u16).saturating_sub(WORDS_FOR_A_ROW);
        if self.row_debt > MAX_ROW_DEBT {
            (self.row, self.row_debt) = (self.row + 1, 0);
        }
    }

    /// Whether so much has been spent on survivors that a sample would repay itself.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn is_sample_due(&self, leading: usize) -> bool {
        let price = SAMPLE_CYCLES_PER_TEST * leading as u64;
        leading > 1 && self.regret > price << (1 + 2 * self.samples.min(MAX_BACKOFFS))
    }

    /// Books a sample, and returns the order of the leading tests for it to change.
    pub(super) fn reorder(&mut self, leading: usize) -> &mut [u8] {
        (self.regret, self.samples) = (0, self.samples.saturating_add(1));
        &mut self.order[..leading]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_decisive_test_runs_right_after_the_leading_ones() {
        let mut tuning = Tuning::NEW;
        tuning.reorder(3).reverse();
        tuning.note_decisive(5, 3);
        tuning.note_decisive(1, 3);
        let tests: Vec<usize> = (0..7).map(|step| tuning.test_at(step, 3)).collect();
        assert_eq!(tests, [2, 1, 0, 5, 3, 4, 5]);
    }

    #[test]
    fn samples_grow_rarer_up_to_a_point() {
        let (mut tuning, price) = (Tuning::NEW, 2 * SAMPLE_CYCLES_PER_TEST);
        for prices in [2, 8, 32, 128, 128] {
            tuning.regret = prices * price;
            assert!(!tuning.is_sample_due(2));
            tuning.regret += 1;
            assert!(tuning.is_sample_due(2) && !tuning.is_sample_due(1));
            tuning.reorder(2);
        }
    }
}
