//! Searches a text for snippets of code: their `elements` are written out as a `source` for the library.

mod anchors;
mod elements;
mod grammar;
mod holes;
mod source;

use std::ops::ControlFlow;
use std::sync::OnceLock;

use memchr::memmem::Finder;
use varmatch::{Error, Match, Options, Pattern};

use self::elements::{Element, Elements};
pub use self::elements::{Kind, Refusal};
use self::grammar::Grammar;
use self::source::Writer;
use super::language::Language;
use super::lexer::lex_with;
use super::symbol::{Symbol, flat};
use super::tokens::Tokens;
use super::words::Words;

/// A pattern with holes spells out each height of brackets, so it is compiled for the first of these that a text keeps to.
const HEIGHTS: [u32; 4] = [16, 128, 1024, 8192];
/// A text is lexed only if it has so many of a snippet's longest words.
const MAX_REQUIRED: usize = 3;

/// The snippets of one search, as one language reads them.
pub struct Query {
    language: &'static Language,
    /// The words that the patterns know, by id.
    spellings: Vec<Vec<u8>>,
    grammar: Grammar,
    snippets: Vec<Snippet>,
    options: Options,
    has_mismatches: bool,
    pub warning: Option<Refusal>,
}

struct Snippet {
    elements: Elements,
    has_holes: bool,
    anchor: Vec<Symbol>,
    required: Vec<Finder<'static>>,
    patterns: [OnceLock<Result<Pattern, Error>>; HEIGHTS.len()],
}

/// A match, whose offsets count tokens.
pub struct Hit<'q> {
    pub index: usize,
    pub found: Match,
    pub pattern: &'q Pattern,
    /// By variable.
    pub names: &'q [String],
}

impl Query {
    /// The `options` must be for the text syntax in 32-bit units.
    pub fn new(
        sources: &[Vec<u8>],
        language: &'static Language,
        kind: &Kind,
        (options, has_mismatches): (&Options, bool),
    ) -> Result<Self, Refusal> {
        let (mut words, mut snippets, mut warning) = (Words::new(language), Vec::new(), None);
        let grammar = Grammar::new(&mut words);
        for (pattern, source) in sources.iter().enumerate() {
            let (tokens, numbered) =
                (lex_with(source, words), |refusal| Refusal { pattern, ..refusal });
            let mut elements = Elements::new(source, &tokens, kind).map_err(numbered)?;
            warning = warning.or(elements.warning.take().map(numbered));
            snippets.push(Snippet::new(elements, &tokens, has_mismatches));
            words = tokens.words;
        }
        let (spellings, options) =
            (words.spellings.iter().map(|it| it.to_vec()).collect(), options.clone());
        Ok(Self { language, spellings, grammar, snippets, options, has_mismatches, warning })
    }

    /// The library's pattern for a snippet, in a text whose brackets are up to so high.
    fn pattern(&self, index: usize, height: u32) -> Result<&Pattern, &Error> {
        let Snippet { elements, has_holes, patterns, .. } = &self.snippets[index];
        let tier =
            HEIGHTS.partition_point(|&most| *has_holes && most < height).min(HEIGHTS.len() - 1);
        let (grammar, has_mismatches) = (&self.grammar, self.has_mismatches);
        let writer =
            Writer { grammar, elements: &elements.all, height: HEIGHTS[tier], has_mismatches };
        patterns[tier].get_or_init(|| Pattern::compile(writer.source(), &self.options)).as_ref()
    }

    pub fn explain(&self) -> String {
        let one = |index| self.pattern(index, 0).map_or_else(Error::to_string, Pattern::explain);
        format!(
            "language: {}\n{}",
            self.language.name(),
            String::from_iter((0..self.snippets.len()).map(one))
        )
    }

    /// The tokens of a text, unless it surely has no match and they are not `needed` anyway.
    pub fn read<'t>(&'t self, text: &'t [u8], needed: bool) -> Option<Tokens<'t>> {
        let may_match =
            |snippet: &Snippet| snippet.required.iter().all(|word| word.find(text).is_some());
        (needed || self.snippets.iter().any(may_match)).then(|| {
            let mut words = Words::new(self.language);
            self.spellings.iter().for_each(|spelling| _ = words.symbol(spelling));
            lex_with(text, words)
        })
    }

    /// Whether a hole can cover each pair of brackets in a text.
    pub fn can_cover(&self, tokens: &Tokens<'_>) -> bool {
        tokens.height <= HEIGHTS[HEIGHTS.len() - 1] || !self.snippets.iter().any(|it| it.has_holes)
    }

    /// Gives the matches in order, or up to `most` for each snippet. An error comes with those before it.
    pub fn search(&self, tokens: &Tokens<'_>, most: usize) -> (Vec<Hit<'_>>, Option<Error>) {
        let (mut hits, mut failure, mut flattened) = (Vec::new(), None, None);
        for (index, snippet) in self.snippets.iter().enumerate() {
            let symbols: &Vec<_> = match snippet.has_holes {
                true => &tokens.symbols,
                false => flattened
                    .get_or_insert_with(|| tokens.symbols.iter().copied().map(flat).collect()),
            };
            let (names, first) = (&snippet.elements.names[..], hits.len());
            let scanned =
                self.pattern(index, tokens.height).map_err(Error::clone).and_then(|pattern| {
                    let mut take = |found: Match| {
                        hits.push(Hit { index, found, pattern, names });
                        if hits.len() - first < most {
                            ControlFlow::Continue(())
                        } else {
                            ControlFlow::Break(())
                        }
                    };
                    if snippet.anchor.is_empty() {
                        return pattern.scan(symbols, |found| take(found.clone())).map(drop);
                    }
                    for start in anchors::starts(symbols, &snippet.anchor, &self.grammar) {
                        if pattern
                            .match_at(symbols, start)?
                            .is_some_and(|found| take(found).is_break())
                        {
                            break;
                        }
                    }
                    Ok(())
                });
            failure = failure.or(scanned.err());
        }
        hits.sort_by_key(|hit| hit.found.start());
        (hits, failure)
    }
}

impl Snippet {
    fn new(elements: Elements, tokens: &Tokens<'_>, has_mismatches: bool) -> Self {
        let word = |element: &Element| {
            if let Element::Token(it) = *element { tokens.word(it) } else { b"" }
        };
        let mut words = Vec::from_iter(
            elements.all.iter().map(word).filter(|it| !it.is_empty() && !has_mismatches),
        );
        words.sort_unstable_by_key(|&word| (usize::MAX - word.len(), word));
        words.dedup();
        Self {
            has_holes: elements.all.iter().any(|it| matches!(it, Element::Hole(_) | Element::Gap)),
            anchor: if has_mismatches {
                Vec::new()
            } else {
                anchors::after_first_hole(&elements.all)
            },
            required: words
                .iter()
                .take(MAX_REQUIRED)
                .map(|word| Finder::new(word).into_owned())
                .collect(),
            elements,
            patterns: Default::default(),
        }
    }
}
