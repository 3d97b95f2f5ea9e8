//! A compiled set of patterns, and the searches of one buffer for all of them at once.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::buffer;
use super::pattern::{Pattern, example_tree};
use super::stream::Stream;
use super::text::{Text, input};
use crate::pattern::fallible::{Grow, filled};
use crate::pattern::{Excludes, Options, Result, Search, Settings, Tree};
use crate::search::Searcher;
use crate::strategy::{Match, SetBuilder};
use crate::syntax;

/// Patterns with the same options, searched in one pass. Threads share it, and a clone is cheap.
///
/// Matches come by rising start, and those of one start by rising pattern index. Each pattern has
/// the matches it would have alone, also with the non-overlapping option.
///
/// ```
/// use varmatch::{Options, PatternSet};
///
/// let set = PatternSet::compile(["{x}{x}", "{x}{y}{y}{x}"], &Options::new())?;
/// assert_eq!(set.count("noon")?, 2);
/// # Ok::<(), varmatch::Error>(())
/// ```
#[derive(Clone)]
pub struct PatternSet {
    searcher: Searcher,
    patterns: Arc<Vec<Pattern>>,
}

impl PatternSet {
    /// Compiles the sources, of which there may be none. An error tells which is at fault.
    ///
    /// Together the patterns may take twice the table limit, and at least twice its default.
    pub fn compile(
        sources: impl IntoIterator<Item = impl AsRef<[u8]>>,
        options: &Options,
    ) -> Result<Self> {
        let trees = sources.into_iter().map(|source| syntax::parse(source.as_ref(), options));
        Self::from_trees(trees, options)
    }

    /// Compiles each example as [`Pattern::from_example`] does, within the limit of [`compile`](Self::compile).
    ///
    /// ```
    /// use varmatch::{Options, PatternSet, Unit};
    ///
    /// let set = PatternSet::from_examples([[7u32, 7], [7, 90000]], &Options::new().unit(Unit::U32))?;
    /// assert_eq!(set.count(&[1u32, 1, 2])?, 2);
    /// # Ok::<(), varmatch::Error>(())
    /// ```
    pub fn from_examples(
        examples: impl IntoIterator<Item = impl Text>,
        options: &Options,
    ) -> Result<Self> {
        let trees = examples.into_iter().map(|example| example_tree(&example, options));
        Self::from_trees(trees, options)
    }

    fn from_trees(trees: impl Iterator<Item = Result<Tree>>, options: &Options) -> Result<Self> {
        let (mut builder, mut patterns) = (SetBuilder::new(options)?, Vec::new());
        for (index, tree) in trees.enumerate() {
            tree.and_then(|tree| Pattern::with_strategy(tree, options, |tree| builder.add(tree)))
                .and_then(|alone| patterns.try_push(alone))
                .map_err(|error| error.in_pattern(index))?;
        }
        let searcher = Searcher::new(builder.finish()?, options);
        Ok(Self { searcher, patterns: Arc::new(patterns) })
    }

    /// The patterns, by index. Each has its own [warnings](Pattern::warnings).
    pub fn patterns(&self) -> &[Pattern] {
        &self.patterns
    }

    /// How the set is searched and the plans of its first patterns, as lines for people.
    pub fn explain(&self) -> String {
        self.searcher.strategy.explain()
    }

    /// The number of matches of all patterns together.
    pub fn count(&self, text: &(impl Text + ?Sized)) -> Result<usize> {
        buffer::count(&self.searcher, text)
    }

    /// As [`count`](Self::count), with the settings of one search.
    pub fn count_with(&self, text: &(impl Text + ?Sized), search: &Search<'_>) -> Result<usize> {
        buffer::count_with(&self.searcher, text, search)
    }

    /// Calls `on_match` for each match, on this thread, until it breaks. Returns whether it did.
    pub fn scan(
        &self,
        text: &(impl Text + ?Sized),
        mut on_match: impl FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        self.searcher.scan(input(text, 0, &self.searcher)?, &mut on_match)
    }

    /// As [`scan`](Self::scan), with the settings of one search.
    pub fn scan_with(
        &self,
        text: &(impl Text + ?Sized),
        search: &Search<'_>,
        mut on_match: impl FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        buffer::scan_with(&self.searcher, text, search, &mut on_match)
    }

    /// By index, whether each pattern has a match. It stops looking for a pattern that has matched.
    ///
    /// ```
    /// use varmatch::{Options, PatternSet, Search};
    ///
    /// let set = PatternSet::compile(["{x}{x}", "{x}{x}{x}"], &Options::new())?;
    /// assert_eq!(set.which("noon", &Search::new())?, [true, false]);
    /// # Ok::<(), varmatch::Error>(())
    /// ```
    pub fn which(&self, text: &(impl Text + ?Sized), search: &Search<'_>) -> Result<Vec<bool>> {
        let mut matched = filled(false, self.patterns.len())?;
        self.mark_matching(text, search, |index| matched[index] = true).map(|()| matched)
    }

    /// Calls `mark` once with the index of each pattern that has a match.
    pub(crate) fn mark_matching(
        &self,
        text: &(impl Text + ?Sized),
        search: &Search<'_>,
        mut mark: impl FnMut(usize),
    ) -> Result<()> {
        let settings = Settings { excludes: Excludes::All, ..self.searcher.settings_for(search) };
        let mut left = self.patterns.len();
        let flow = self.searcher.scan(
            buffer::input_with(text, &settings, &self.searcher)?,
            &mut |found| {
                mark(found.pattern_index());
                left -= 1;
                if left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            },
        );
        flow.map(drop)
    }

    /// Opens a search of a text that comes in chunks.
    pub fn stream(&self) -> Result<Stream> {
        Ok(Stream::new(self.searcher.clone()))
    }
}

impl fmt::Debug for PatternSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PatternSet")
            .field("patterns", &self.patterns().len())
            .finish_non_exhaustive()
    }
}
