//! A pattern's source, which is compiled once more when a search of many rows joins them into lines.

use std::sync::{Arc, OnceLock};

use crate::pattern::fallible::collected;
use crate::pattern::{Options, Result, Tree};
use crate::search::Searcher;
use crate::strategy;

/// A longer source is not worth its memory.
const LONGEST: usize = 64 << 10;

pub(super) type Parse = fn(&[u8], &Options) -> Result<Tree>;

pub(super) struct Source {
    bytes: Vec<u8>,
    parse: Parse,
    options: Options,
    of_lines: OnceLock<Option<Searcher>>,
}

impl Source {
    /// In unifying, a variable of the text may stand for a line end of the example, which in a line it may not.
    pub(super) fn keep(bytes: &[u8], parse: Parse, options: &Options) -> Result<Option<Arc<Self>>> {
        if bytes.len() > LONGEST || options.unify.is_some() {
            return Ok(None);
        }
        let (bytes, options) =
            (collected(bytes.iter().copied())?, options.clone().line_by_line(true));
        Ok(Some(Arc::new(Self { bytes, parse, options, of_lines: OnceLock::new() })))
    }

    pub(super) fn of_lines(&self) -> Option<&Searcher> {
        let Self { bytes, parse, options, .. } = self;
        let strategy =
            || parse(bytes, options).and_then(|tree| strategy::for_pattern(tree, options));
        self.of_lines.get_or_init(|| strategy().ok().map(|it| Searcher::new(it, options))).as_ref()
    }
}
