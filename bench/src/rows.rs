//! A row is one pattern and the text to search for it.

use std::borrow::Cow;
use std::hash::Hash;

use anyhow::{Context, Result, bail, ensure};

use crate::corpus::{Corpora, Corpus};
use crate::pattern::{Element, Mode, Query, Syntax, Unit, parse};

#[derive(Clone)]
pub struct Row<'t> {
    pub label: String,
    pub query: Query,
    /// The pattern as PCRE2 needs it: in the symbols of `peer_text`.
    pub elements: Vec<Element>,
    pub corpus: &'static Corpus,
    /// The part of the corpus to search.
    pub text: &'t [u8],
    /// The count that is listed for the whole corpus, if this is the corpus it was taken from.
    pub listed_matches: Option<u64>,
    /// Whether it is one of the rows in cases.tsv, for which the targets were set.
    pub is_core: bool,
}

impl<'t> Row<'t> {
    pub fn is_variable_led(&self) -> bool {
        matches!(self.elements[0], Element::Variable(..))
    }

    /// The bytes of a pattern that has nothing but constants.
    pub fn literal(&self) -> Option<Vec<u8>> {
        let byte = |element: &Element| match element {
            Element::Constant(symbol) if self.query.unit == Unit::U8 => Some(*symbol as u8),
            _ => None,
        };
        self.elements.iter().map(byte).collect()
    }

    /// The text's length as varmatch counts it.
    pub fn length(&self) -> usize {
        self.text.len() / self.query.unit.bytes()
    }

    /// This row on no more than the first `length` units of its text.
    pub fn first(mut self, length: usize) -> Self {
        self.text = self.query.unit.slice(self.text, 0, length);
        self
    }

    /// PCRE2 has no 64-bit library, so it searches the 32-bit ids that the 64-bit corpus was made from.
    pub fn peer_text(&self) -> Cow<'t, [u8]> {
        match self.query.unit {
            Unit::U64 => Unit::U64
                .symbols(self.text)
                .iter()
                .flat_map(|&id| (id as u32).to_ne_bytes())
                .collect(),
            _ => self.text.into(),
        }
    }

    /// Where the text begins in the corpus, of which it must be a part.
    pub fn offset(&self) -> usize {
        self.text.as_ptr().addr() - self.corpus.bytes.as_ptr().addr()
    }

    /// All that a peer's time depends on, as a key for the cache.
    pub fn identity(&self) -> impl Hash {
        (&self.elements, self.query.mode, self.corpus.checksum, self.offset(), self.text.len())
    }
}

/// The rows of cases.tsv and more-cases.tsv whose labels `selects` accepts.
pub fn listed(corpora: &Corpora, selects: impl Fn(&str) -> bool) -> Result<Vec<Row<'static>>> {
    let mut rows = Vec::new();
    for (file, is_core) in
        [(include_str!("../cases.tsv"), true), (include_str!("../more-cases.tsv"), false)]
    {
        for line in file.lines().skip(1) {
            rows.extend(
                read_row(line, is_core, corpora, &selects)
                    .with_context(|| format!("in the row {line}"))?,
            );
        }
    }
    Ok(rows)
}

fn read_row(
    line: &str,
    is_core: bool,
    corpora: &Corpora,
    selects: impl Fn(&str) -> bool,
) -> Result<Option<Row<'static>>> {
    let [corpus, unit, led_by, syntax, mode, matches, source] =
        line.split('\t').collect::<Vec<_>>()[..]
    else {
        bail!("a row has seven columns");
    };
    let query = Query::new(source, Syntax::named(syntax)?, Mode::named(mode)?, Unit::named(unit)?);
    let label = format!("{corpus} {}", query.label());
    if !selects(&label) {
        return Ok(None);
    }
    let corpus = corpora.get(corpus)?;
    ensure!(corpus.unit == query.unit, "the corpus has another unit");
    let listed_matches = corpus.is_reference.then_some(matches.parse()?);
    let row = Row {
        label,
        elements: parse::elements(&query)?,
        query,
        corpus,
        text: &corpus.bytes,
        listed_matches,
        is_core,
    };
    ensure!(row.is_variable_led() == (led_by == "variable"), "led_by does not fit the pattern");
    Ok(Some(row))
}
