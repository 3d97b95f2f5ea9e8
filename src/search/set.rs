//! Many patterns, searched in one pass.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::compiled::Compiled;
use super::found::Match;
use super::input::{Text, text_bytes};
use super::pattern::Pattern;
use super::set_search::Members;
use super::source::{Report, count_in_buffer, search_buffer};
use super::stream::Stream;
use crate::pattern::fallible::{Grow, make_room};
use crate::pattern::{DEFAULT_TABLE_LIMIT, Error, Options, Result};
use crate::syntax;
use crate::vector::Isa;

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
pub struct PatternSet(Arc<Members>);

impl PatternSet {
    /// Compiles the sources, of which there may be none. An error tells which is at fault.
    ///
    /// Together the patterns may take twice the table limit, and at least twice its default.
    pub fn compile(
        sources: impl IntoIterator<Item = impl AsRef<[u8]>>,
        options: &Options,
    ) -> Result<Self> {
        let mut builder = Builder {
            options,
            isa: Isa::best(options.instruction_set)?,
            patterns: Vec::new(),
            memory: 0,
        };
        for (index, source) in sources.into_iter().enumerate() {
            builder.add(source.as_ref()).map_err(|error| error.in_pattern(index))?;
        }
        Ok(Self(Arc::new(Members::new(builder.patterns, options, builder.isa)?)))
    }

    /// The patterns, by index.
    pub fn patterns(&self) -> &[Pattern] {
        &self.0.patterns
    }

    /// How the set is searched and the plans of its first patterns, as lines for people.
    pub fn explain(&self) -> String {
        const SHOWN: usize = 10;
        let (all, filtered) = (self.patterns().len(), self.0.filtered());
        let mut out =
            format!("patterns: {all}, of which {filtered} share a prefilter on their constants\n");
        for (index, pattern) in self.patterns().iter().enumerate().take(SHOWN) {
            out += &format!("pattern {index}:\n");
            out.extend(pattern.explain().lines().map(|line| format!("  {line}\n")));
        }
        if all > SHOWN {
            out += &format!("and {} more\n", all - SHOWN);
        }
        out
    }

    /// The number of matches of all patterns together.
    pub fn count(&self, text: &(impl Text + ?Sized)) -> Result<usize> {
        count_in_buffer(&*self.0, text_bytes(text, &self.0.settings.reading)?)
    }

    /// Calls `on_match` for each match, on this thread, until it breaks. Returns whether it did.
    pub fn scan(
        &self,
        text: &(impl Text + ?Sized),
        mut on_match: impl FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        search_buffer(
            &*self.0,
            text_bytes(text, &self.0.settings.reading)?,
            &mut Report::Matches(&mut on_match),
        )
    }

    /// Opens a search of a text that comes in chunks.
    pub fn stream(&self) -> Result<Stream> {
        Ok(Stream::new(Arc::clone(&self.0)))
    }
}

impl fmt::Debug for PatternSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PatternSet")
            .field("patterns", &self.patterns().len())
            .finish_non_exhaustive()
    }
}

struct Builder<'a> {
    options: &'a Options,
    isa: Isa,
    patterns: Vec<Pattern>,
    memory: usize,
}

impl Builder<'_> {
    fn add(&mut self, source: &[u8]) -> Result<()> {
        // A pattern has a few small parts whose allocation cannot fail gracefully. Asking for room
        // now and then makes sure that it is not one of those that finds memory exhausted.
        if self.patterns.len() % 256 == 255 {
            make_room(1 << 20)?;
        }
        let compiled =
            Compiled::new(syntax::parse(source, self.options)?, self.options, self.isa, false)?;
        self.memory = self.memory.saturating_add(compiled.memory());
        let limit = self.options.table_limit.max(DEFAULT_TABLE_LIMIT).saturating_mul(2);
        if self.memory > limit || self.patterns.len() == u32::MAX as usize {
            return Err(Error::limit(format!(
                "the patterns up to this one take more than {} MiB",
                limit >> 20
            ))
            .with_hint("split the set, use the auto engine, or raise the table limit"));
        }
        self.patterns.try_push(Pattern(Arc::new(compiled)))
    }
}
