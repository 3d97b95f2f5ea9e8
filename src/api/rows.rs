//! The searches of many rows in one call.

use super::pattern::Pattern;
use super::text::{Text, check_integers};
use crate::pattern::{Result, Search};
use crate::search::{Answer, OfLines, Rows};

impl Pattern {
    /// Tells for each of many rows whether it has a match. There are as many rows as `answers`, and `row` gives the one
    /// with an index.
    ///
    /// Each row is a text of its own, so no match crosses from one to the next, and anchors hold at each row's ends.
    /// The settings and the limits apply to each row. On short rows this is many times as fast as a call for each, and
    /// it shares the rows among [threads](crate::Options::threads).
    ///
    /// An error tells [the first row](crate::Error::row) that could not be decided. The answers before it are right.
    ///
    /// ```
    /// use varmatch::{Pattern, Search};
    ///
    /// let (text, offsets, mut answers) = ("noonnotoot", [0, 4, 6, 10], [false; 3]);
    /// let row = |index: usize| &text[offsets[index]..offsets[index + 1]];
    /// Pattern::new("{x}{y}{y}{x}")?.contains_rows(row, &Search::new(), &mut answers)?;
    /// assert_eq!(answers, [true, false, true]);
    /// # Ok::<(), varmatch::Error>(())
    /// ```
    pub fn contains_rows<'t, T: Text + ?Sized + 't>(
        &self,
        row: impl Fn(usize) -> &'t T + Sync,
        search: &Search<'_>,
        answers: &mut [bool],
    ) -> Result<()> {
        self.answer_rows(row, search, answers)
    }

    /// As [`contains_rows`](Self::contains_rows), but it tells the number of matches in each row.
    pub fn count_rows<'t, T: Text + ?Sized + 't>(
        &self,
        row: impl Fn(usize) -> &'t T + Sync,
        search: &Search<'_>,
        answers: &mut [usize],
    ) -> Result<()> {
        self.answer_rows(row, search, answers)
    }

    fn answer_rows<'t, T: Text + ?Sized + 't>(
        &self,
        row: impl Fn(usize) -> &'t T + Sync,
        search: &Search<'_>,
        answers: &mut [impl Answer],
    ) -> Result<()> {
        check_integers::<T>(&self.0.encoding)?;
        let of_lines = self.source().map(|source| source as &dyn OfLines);
        let rows = Rows { searcher: &self.0, of_lines, row: |index| row(index).bytes() };
        rows.search(&self.0.settings_for(search), answers)
    }
}
