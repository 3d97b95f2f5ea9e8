//! One pattern or a set of them, behind the few calls that the searches need.

use std::ops::ControlFlow;

use varmatch::{Error, Match, Pattern, PatternSet, Result, Search, Stream, SymbolSet};

use crate::doubts::Doubts;
use crate::snippets::Dialect;
use crate::template::Template;

/// An error of a search in a text that begins at `origin`, from which its offset counts.
pub struct Failure {
    pub error: Error,
    pub origin: u64,
}

impl Failure {
    /// The position of the start that could not be decided, if a limit was reached.
    pub fn position(&self) -> Option<u64> {
        self.error.text_offset().map(|offset| self.origin + offset)
    }
}

pub enum Compiled {
    One(Pattern),
    Many(PatternSet),
}

impl Compiled {
    fn patterns(&self) -> &[Pattern] {
        match self {
            Self::One(pattern) => std::slice::from_ref(pattern),
            Self::Many(set) => set.patterns(),
        }
    }

    /// Whether any pattern is more than a fixed sequence of symbols, which the symbol after it decides.
    pub fn varies(&self) -> bool {
        self.patterns().iter().any(|pattern| {
            let (length, (_, reach)) = (pattern.min_length(), pattern.context());
            length == 0
                || pattern.max_length() != Some(length)
                || reach.is_none_or(|reach| reach > length + 1)
        })
    }
}

pub struct Matcher {
    pub compiled: Compiled,
    /// See [`Compiled::varies`]. Only then can a match be empty, or a search reach a limit.
    pub varies: bool,
    /// The most symbols before a match that its variables may cover.
    pub behind: usize,
    /// Whether a wrong guess at a file's encoding could change what matches.
    pub heeds_encoding: bool,
    pub doubts: Doubts,
    /// Each pattern's name, if its file gave it one.
    pub names: Vec<Option<String>>,
    /// With `--bed=names` and `--which`, each pattern's name, or else its source.
    pub labels: Vec<String>,
    pub has_variables: bool,
    /// The symbols that an example lets vary, if not all may.
    pub parameters: Option<SymbolSet>,
    /// With `--as-is`, the same patterns for one line without its LF. Those that search many lines at once take a CR
    /// for a line end, and these do not.
    pub one_line: Option<Box<Matcher>>,
    /// Whether a match must cover all of the text, and not only lie between CRs.
    pub is_whole: bool,
    /// Whether any pattern [is chained](Pattern::is_chained), so that a match cannot be found again from its start.
    pub is_chained: bool,
    /// With `--replace`, the template for each pattern.
    pub templates: Vec<Template>,
    /// With `--code`, these take the place of the compiled patterns.
    pub dialects: Vec<Dialect>,
}

impl Matcher {
    pub fn new(compiled: Compiled) -> Self {
        let behind = compiled.patterns().iter().map(|pattern| pattern.context().0).max();
        Self {
            varies: compiled.varies(),
            behind: behind.unwrap_or(0),
            has_variables: compiled.patterns().iter().any(|pattern| pattern.variable_count() > 0),
            is_chained: compiled.patterns().iter().any(Pattern::is_chained),
            compiled,
            is_whole: false,
            templates: Vec::new(),
            heeds_encoding: false,
            doubts: Doubts::default(),
            names: Vec::new(),
            labels: Vec::new(),
            parameters: None,
            one_line: None,
            dialects: Vec::new(),
        }
    }

    pub fn patterns(&self) -> &[Pattern] {
        self.compiled.patterns()
    }

    /// The patterns for a search of one line without its LF.
    pub fn for_one_line(&self) -> &Self {
        self.one_line.as_deref().unwrap_or(self)
    }

    pub fn is_empty(&self) -> bool {
        self.patterns().is_empty() && self.names.is_empty()
    }

    pub fn explain(&self) -> String {
        if let Some(query) = self.dialects.iter().find_map(|it| it.query.as_ref().ok()) {
            return query.explain();
        }
        match &self.compiled {
            Compiled::One(pattern) => pattern.explain(),
            Compiled::Many(set) => set.explain(),
        }
    }

    pub fn stream(&self) -> Result<Stream> {
        match &self.compiled {
            Compiled::One(pattern) => pattern.stream(),
            Compiled::Many(set) => set.stream(),
        }
    }

    pub fn scan(
        &self,
        text: &[u8],
        on_match: impl FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        let whole = || Search::new().anchored(true).end_anchored(true);
        match &self.compiled {
            Compiled::One(pattern) if self.is_whole => pattern.scan_with(text, &whole(), on_match),
            Compiled::Many(set) if self.is_whole => set.scan_with(text, &whole(), on_match),
            Compiled::One(pattern) => pattern.scan(text, on_match),
            Compiled::Many(set) => set.scan(text, on_match),
        }
    }
}
