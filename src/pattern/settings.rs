//! The settings of one search, as callers give them and as the strategies read them.

use std::fmt;
use std::sync::Arc;

use super::interrupt::{Ask, Interrupt};

/// The settings of one search: where it begins, which matches count, and what may end it.
///
/// The conditions on a match mean what PCRE2's options do. Where one rules a match out, the search tries the other
/// ways in which the pattern can match at that start.
///
/// ```
/// use varmatch::{Pattern, Search};
///
/// let pattern = Pattern::new("{x}{x}")?;
/// let found = pattern.find_with("good food", &Search::new().from(2))?.unwrap();
/// assert_eq!(found.range(), 6..8);
/// assert!(pattern.find_with("good food", &Search::new().from(2).anchored(true))?.is_none());
/// # Ok::<(), varmatch::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Search<'a> {
    pub(crate) from: usize,
    pub(crate) flags: Flags,
    pub(crate) work_limit: Option<u64>,
    pub(crate) interrupt: Option<Asker<'a>>,
}

#[derive(Clone)]
pub(crate) enum Asker<'a> {
    /// C lends its function, which spares each call an allocation.
    #[cfg_attr(not(c_api), allow(dead_code))]
    Lent(&'a Ask<'a>),
    Shared(Arc<dyn Fn() -> bool + Send + Sync + 'a>),
}

impl<'a> Search<'a> {
    /// A search of the whole text for any match, with the pattern's limits.
    pub const fn new() -> Self {
        Self { from: 0, flags: Flags::NONE, work_limit: None, interrupt: None }
    }

    /// Takes only matches that start at this offset or later. Assertions still see the text before it.
    pub fn from(self, from: usize) -> Self {
        Self { from, ..self }
    }

    /// Takes only a match that starts where the search begins.
    pub fn anchored(self, anchored: bool) -> Self {
        self.with(Flags::ANCHORED, anchored)
    }

    /// Takes only matches that end where the text does.
    pub fn end_anchored(self, end_anchored: bool) -> Self {
        self.with(Flags::END_ANCHORED, end_anchored)
    }

    /// Takes only matches that cover at least one symbol.
    pub fn not_empty(self, not_empty: bool) -> Self {
        self.with(Flags::NOT_EMPTY, not_empty)
    }

    /// Takes no empty match where the search begins.
    pub fn not_empty_at_start(self, not_empty_at_start: bool) -> Self {
        self.with(Flags::NOT_EMPTY_AT_START, not_empty_at_start)
    }

    /// Says that no line begins at the text's start, so `^` does not hold there. `\A` still does.
    pub fn not_bol(self, not_bol: bool) -> Self {
        self.with(Flags::NOT_BOL, not_bol)
    }

    /// Says that no line ends at the text's end, so `$` does not hold there. `\z` and `\Z` still do.
    pub fn not_eol(self, not_eol: bool) -> Self {
        self.with(Flags::NOT_EOL, not_eol)
    }

    /// Replaces the pattern's [work limit](crate::Options::work_limit).
    pub fn work_limit(self, work_limit: u64) -> Self {
        Self { work_limit: Some(work_limit), ..self }
    }

    /// Makes a long search call `is_interrupted` about every millisecond or more often, on the calling thread, and
    /// end with [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted) once that returns true.
    pub fn interrupt(self, is_interrupted: impl Fn() -> bool + Send + Sync + 'a) -> Self {
        Self { interrupt: Some(Asker::Shared(Arc::new(is_interrupted))), ..self }
    }

    fn with(self, flag: Flags, is_set: bool) -> Self {
        Self {
            flags: if is_set { self.flags.with(flag) } else { self.flags.without(flag) },
            ..self
        }
    }

    pub(crate) fn ask(&self) -> Option<&Ask<'_>> {
        self.interrupt.as_ref().map(|asker| match asker {
            Asker::Lent(ask) => *ask,
            Asker::Shared(ask) => &**ask,
        })
    }
}

impl fmt::Debug for Search<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { from, flags, work_limit, .. } = self;
        let mut fields = f.debug_struct("Search");
        fields.field("from", from).field("flags", flags).field("work_limit", work_limit);
        fields.finish_non_exhaustive()
    }
}

/// The conditions of a search. The bits are those of the C API.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Flags(pub(crate) u32);

impl Flags {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const ANCHORED: Self = Self(1);
    pub(crate) const END_ANCHORED: Self = Self(1 << 1);
    pub(crate) const NOT_EMPTY: Self = Self(1 << 2);
    pub(crate) const NOT_EMPTY_AT_START: Self = Self(1 << 3);
    pub(crate) const NOT_BOL: Self = Self(1 << 4);
    pub(crate) const NOT_EOL: Self = Self(1 << 5);
    /// Those that concern the ends of the text.
    pub(crate) const OF_EDGES: Self = Self::END_ANCHORED.with(Self::NOT_BOL).with(Self::NOT_EOL);

    /// Whether it has any of `flags`.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) const fn has(self, flags: Self) -> bool {
        self.0 & flags.0 != 0
    }

    pub(crate) const fn with(self, flags: Self) -> Self {
        Self(self.0 | flags.0)
    }

    pub(crate) const fn without(self, flags: Self) -> Self {
        Self(self.0 & !flags.0)
    }
}

/// Which later matches of the same pattern a match rules out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Excludes {
    #[default]
    None,
    Overlapping,
    /// The caller only asks which patterns match, so a match may come without its variables.
    All,
}

impl Excludes {
    /// The first start that is left after a match, where `end` works out its end.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn resume(self, start: u64, end: impl FnOnce() -> u64) -> u64 {
        match self {
            Self::None => 0,
            Self::Overlapping => end().max(start + 1),
            Self::All => u64::MAX,
        }
    }
}

/// A search's settings, with the pattern's options in place of those that it lacks.
#[derive(Clone)]
pub(crate) struct Settings<'a> {
    /// The offset in the stream at which the search begins.
    pub(crate) from: u64,
    pub(crate) flags: Flags,
    pub(crate) excludes: Excludes,
    pub(crate) work_limit: u64,
    pub(crate) interrupt: Interrupt<'a>,
}

impl Settings<'_> {
    /// Those of a search for every match, which nothing ends.
    pub(crate) fn plain() -> &'static Settings<'static> {
        static PLAIN: Settings<'static> = Settings {
            from: 0,
            flags: Flags::NONE,
            excludes: Excludes::None,
            work_limit: u64::MAX,
            interrupt: Interrupt::new(None, None),
        };
        &PLAIN
    }

    /// Whether the engines' starts are the whole answer for a pattern of fixed length.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn takes_every_start(&self) -> bool {
        self.excludes == Excludes::None && !self.flags.has(Flags::OF_EDGES)
    }
}
