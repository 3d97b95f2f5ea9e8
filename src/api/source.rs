//! A pattern's source, which is compiled once more when a search of many rows joins them into lines.

use std::sync::{Arc, OnceLock};

use crate::pattern::fallible::collected;
use crate::pattern::{Options, Result, Tree};
use crate::search::{OfLines, Searcher};
use crate::strategy::{self, Regular};

/// A longer source is not worth its memory.
const LONGEST: usize = 64 << 10;

pub(super) type Parse = fn(&[u8], &Options) -> Result<Tree>;

pub(super) struct Source {
    bytes: Vec<u8>,
    parse: Parse,
    options: Options,
    searcher: OnceLock<Option<Box<Searcher>>>,
    regular: OnceLock<Option<Box<Regular>>>,
}

impl Source {
    /// In unifying, a variable of the text may stand for a line end of the example, which in a line it may not.
    pub(super) fn keep(bytes: &[u8], parse: Parse, options: &Options) -> Result<Option<Arc<Self>>> {
        if bytes.len() > LONGEST || options.unify.is_some() {
            return Ok(None);
        }
        let (bytes, options) =
            (collected(bytes.iter().copied())?, options.clone().line_by_line(true));
        let (searcher, regular) = Default::default();
        Ok(Some(Arc::new(Self { bytes, parse, options, searcher, regular })))
    }

    fn tree(&self) -> Option<Tree> {
        (self.parse)(&self.bytes, &self.options).ok()
    }
}

impl OfLines for Source {
    fn searcher(&self) -> Option<&Searcher> {
        let new = || {
            let strategy = strategy::for_pattern(self.tree()?, &self.options).ok()?;
            Some(Box::new(Searcher::new(strategy, &self.options)))
        };
        self.searcher.get_or_init(new).as_deref()
    }

    fn regular(&self) -> Option<&Regular> {
        self.regular
            .get_or_init(|| Regular::new(self.tree()?, &self.options).map(Box::new))
            .as_deref()
    }
}
