//! What the fuzz targets share.

#[path = "../../tests/support/mod.rs"]
pub mod support;

use std::collections::HashMap;

use varmatch::{ErrorKind, MAX_ELEMENTS, Options, Pattern, Syntax, Unit};

use support::dice::Dice;
use support::entry_points::plain;
use support::generate::Recipe;
use support::model::{Piece, Rules, length};
use support::{compile, naive};

/// Longer patterns are only compiled, which keeps the fuzzer quick.
const SEARCHED_UP_TO: usize = 500;

/// The input of a parser's target: eight bytes that choose the options, and then a source.
pub struct Source<'a> {
    pub bytes: &'a [u8],
    pub rules: Rules,
    pub options: Options,
}

impl<'a> Source<'a> {
    pub fn new(input: &'a [u8], syntax: Syntax) -> Self {
        let (choices, bytes) = input.split_at(input.len().min(8));
        let rules = Recipe::default().rules(&mut Dice::new(0, choices));
        Self { bytes, options: compile::options(&rules).unwrap().syntax(syntax), rules }
    }

    /// Checks what every error and every pattern promises. Returns a pattern worth searching with.
    pub fn compile(&self) -> Option<Pattern> {
        match Pattern::compile(self.bytes, &self.options) {
            Ok(pattern) => {
                assert!((1..=MAX_ELEMENTS).contains(&pattern.length()));
                (pattern.length() <= SEARCHED_UP_TO).then(|| self.check(pattern))
            }
            Err(error) => {
                assert!(error.kind() != ErrorKind::Memory && !error.cause().is_empty());
                assert!(error.kind() != ErrorKind::Syntax || error.offset().is_some());
                assert!(error.offset().unwrap_or(0) <= self.bytes.len(), "{error:?}");
                let message = error.to_string();
                assert!(message.len() < 1000 && !message.contains(char::is_control), "{error:?}");
                None
            }
        }
    }

    fn check(&self, pattern: Pattern) -> Pattern {
        let mut seen = 0;
        for variable in (0..pattern.length()).filter_map(|position| pattern.variable_at(position)) {
            assert!(variable <= seen, "variables are numbered by first occurrence");
            seen = seen.max(variable + 1);
            assert!(pattern.variable_name(variable).is_some());
        }
        assert_eq!(pattern.variable_count(), seen);
        assert!(!pattern.explain().is_empty());
        let text = self.text();
        for found in pattern.find_iter(&text).take(3).map(Result::unwrap) {
            assert_eq!(pattern.match_at(&text, found.range().start), Ok(Some(found)));
        }
        pattern
    }

    /// A text with a fair chance of a match: the source itself, also without its backslashes.
    pub fn text(&self) -> Vec<u8> {
        let once = match self.rules.width() {
            1 => self.bytes.iter().map(|&byte| u64::from(byte)).collect(),
            _ => self.characters(),
        };
        let bare = once.iter().filter(|&&symbol| symbol != u64::from(b'\\'));
        let symbols: Vec<u64> = once.iter().chain(bare).copied().collect();
        match self.rules.unit {
            Unit::Utf8 => symbols.iter().map(|&byte| byte as u8).collect(),
            _ => self.rules.encode(&symbols),
        }
    }

    pub fn characters(&self) -> Vec<u64> {
        Rules { unit: Unit::Utf8, ..Rules::default() }.decode(self.bytes)
    }

    /// Checks that the parser read the source as these pieces.
    pub fn assert_means(&self, pattern: &Pattern, pieces: Vec<Piece>) {
        assert_eq!(pattern.length(), length(&pieces));
        let text = self.text();
        let right = naive::overlapping(&self.rules, &[pieces], &text);
        let found: Vec<_> = pattern.find_iter(&text).map(|found| plain(&found.unwrap())).collect();
        assert!(found.iter().eq(naive::reported(&self.rules, &right, 0)), "{found:?}, {right:?}");
    }

    /// Checks that another source has the same length, variables and matches.
    pub fn assert_same_as(&self, pattern: &Pattern, other: &[u8]) {
        let (other, text) = (Pattern::compile(other, &self.options).unwrap(), self.text());
        assert_eq!(pattern.length(), other.length());
        assert!((0..pattern.length()).all(|at| pattern.variable_at(at) == other.variable_at(at)));
        assert!(pattern.find_iter(&text).eq(other.find_iter(&text)));
    }
}

/// Makes each distinct symbol a variable.
pub fn variables(symbols: impl IntoIterator<Item = u64>) -> Vec<Piece> {
    let mut ids = HashMap::new();
    let variable = |symbol| {
        let next = ids.len();
        Piece::Variable(*ids.entry(symbol).or_insert(next), None)
    };
    symbols.into_iter().map(variable).collect()
}
