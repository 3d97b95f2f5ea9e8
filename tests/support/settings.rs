//! The settings of one search as plain data.

use varmatch::Search;

use super::dice::Dice;

#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub from: usize,
    pub anchored: bool,
    pub end_anchored: bool,
    pub not_empty: bool,
    pub not_empty_at_start: bool,
    pub not_bol: bool,
    pub not_eol: bool,
}

impl Settings {
    /// Random flags, for a search from one of these offsets.
    pub fn new(dice: &mut Dice, offsets: &[usize]) -> Self {
        let from = if dice.one_in(3) { 0 } else { dice.pick(offsets) };
        let [anchored, end_anchored, not_empty, not_empty_at_start, not_bol, not_eol] =
            [4, 3, 4, 3, 3, 3].map(|count| dice.one_in(count));
        Self { from, anchored, end_anchored, not_empty, not_empty_at_start, not_bol, not_eol }
    }

    pub fn search(&self) -> Search<'static> {
        Search::new()
            .from(self.from)
            .anchored(self.anchored)
            .end_anchored(self.end_anchored)
            .not_empty(self.not_empty)
            .not_empty_at_start(self.not_empty_at_start)
            .not_bol(self.not_bol)
            .not_eol(self.not_eol)
    }

    pub fn takes_start(&self, start: usize) -> bool {
        start == self.from || (start > self.from && !self.anchored)
    }

    /// Whether a match may lie between these offsets of a text that ends at `last`.
    pub fn takes_end(&self, start: usize, end: usize, last: usize) -> bool {
        let must_cover = self.not_empty || (self.not_empty_at_start && start == self.from);
        (end == last || !self.end_anchored) && (end > start || !must_cover)
    }
}
