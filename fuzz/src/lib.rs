//! What the fuzz targets share.

#[path = "../../tests/support/mod.rs"]
pub mod support;

use std::collections::HashMap;
use std::ops::ControlFlow::Continue;

use bstr::ByteSlice;
use varmatch::{
    ErrorKind, MAX_ELEMENTS, MAX_GROUP_DEPTH, Match, Options, Pattern, Result, Syntax, Unit,
};

use support::dice::Dice;
use support::entry_points::plain;
use support::generate::Recipe;
use support::model::{Piece, Rules, length};
use support::{compile, naive};

/// Longer patterns are only compiled, which keeps the fuzzer quick.
const SEARCHED_UP_TO: usize = 500;

/// A search of a hard pattern ends after so many steps, for the same reason.
const WORK_LIMIT: u64 = 200_000;

/// The input of a parser's target: eight bytes that choose the options, and then a source.
pub struct Source<'a> {
    pub bytes: &'a [u8],
    pub rules: Rules,
    pub options: Options,
    syntax: Syntax,
}

impl<'a> Source<'a> {
    pub fn new(input: &'a [u8], syntax: Syntax) -> Self {
        let (choices, bytes) = input.split_at(input.len().min(8));
        let rules = Recipe::default().rules(&mut Dice::new(0, choices));
        let options = compile::options(&rules).unwrap().syntax(syntax).work_limit(WORK_LIMIT);
        Self { bytes, options, rules, syntax }
    }

    /// Checks what every error and every pattern promises. Returns a pattern worth searching with.
    pub fn compile(&self) -> Option<Pattern> {
        match Pattern::compile(self.bytes, &self.options) {
            Ok(pattern) => {
                let least = usize::from(self.syntax != Syntax::Regex);
                // Only a jump, a copy or a call covers more symbols than it has elements.
                let may_be_longer = self.syntax == Syntax::Hex && self.has_any(&["["])
                    || self.calls_itself()
                    || (0..pattern.variable_count()).any(|it| pattern.is_string_variable(it));
                let most = if may_be_longer { usize::MAX } else { MAX_ELEMENTS };
                assert!((least..=most).contains(&pattern.min_length()));
                assert!(pattern.max_length().is_none_or(|most| most >= pattern.min_length()));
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
        let variables = 0..pattern.variable_count();
        assert!(variables.clone().all(|variable| pattern.variable_name(variable).is_some()));
        let mut placed = (0..pattern.length()).filter_map(|position| pattern.variable_at(position));
        assert!(placed.all(|variable| variables.contains(&variable)));
        assert!(!pattern.explain().is_empty());
        let text = self.text();
        let Some(all) = within_limit(pattern.find_iter(&text).collect::<Result<Vec<_>>>()) else {
            return pattern;
        };
        assert!(within_limit(pattern.count(&text)).is_none_or(|count| count == all.len()));
        for found in all.iter().take(3) {
            let is_found_at = |start| {
                let again = within_limit(pattern.match_at(&text, start));
                again.is_none_or(|again| again.as_ref() == Some(found))
            };
            // `\K` reports a later start than the one tried, and `\G` holds wherever a search begins.
            let start = found.range().start;
            let earliest = if self.has_any(&[r"\K"]) { 0 } else { start };
            assert!(self.has_any(&[r"\G"]) || (earliest..=start).rev().any(is_found_at));
            assert_eq!(found.spans().len(), variables.len());
        }
        assert!(within_limit(streamed(&pattern, &text)).is_none_or(|streamed| streamed == all));
        pattern
    }

    /// Whether one of these spellings stands anywhere in the source.
    pub fn has_any(&self, spellings: &[&str]) -> bool {
        spellings.iter().any(|spelling| self.bytes.contains_str(spelling))
    }

    /// Whether the source may hold a call of the whole pattern.
    pub fn calls_itself(&self) -> bool {
        self.has_any(&["(?R", "(?0", r"\g<0", r"\g'0"])
    }

    /// Whether a group can stand around the source. A comment or a quotation could swallow its end, and a
    /// last `\N{` would begin the name of a character.
    pub fn can_be_grouped(&self) -> bool {
        let openers = self.bytes.iter().filter(|byte| b"({".contains(byte)).count();
        openers < MAX_GROUP_DEPTH && !self.bytes.ends_with(br"\N{") && !self.has_any(&["#", "Q"])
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
        let mut seen = 0;
        for variable in (0..pattern.length()).filter_map(|position| pattern.variable_at(position)) {
            assert!(variable <= seen, "variables are numbered by first occurrence");
            seen = seen.max(variable + 1);
        }
        assert_eq!(pattern.variable_count(), seen);
        let text = self.text();
        let right = naive::overlapping(&self.rules, &[pieces], &text);
        let found: Vec<_> = pattern.find_iter(&text).map(|found| plain(&found.unwrap())).collect();
        assert!(found.iter().eq(naive::reported(&self.rules, &right, 0)), "{found:?}, {right:?}");
    }

    /// Checks that another source has the same variables and matches, unless it is past a limit.
    pub fn assert_same_as(&self, pattern: &Pattern, other: &[u8]) {
        let Some(other) = within_limit(Pattern::compile(other, &self.options)) else { return };
        assert_eq!(pattern.variable_count(), other.variable_count());
        let text = self.text();
        let all = |it: &Pattern| within_limit(it.find_iter(&text).collect::<Result<Vec<_>>>());
        if let (Some(ours), Some(others)) = (all(pattern), all(&other)) {
            assert_eq!(ours, others);
        }
    }
}

/// `None` for a limit error. Any other error is a failure.
fn within_limit<T>(result: Result<T>) -> Option<T> {
    result.inspect_err(|error| assert_eq!(error.kind(), ErrorKind::Limit, "{error}")).ok()
}

/// The matches of a stream that gets the text in small chunks.
fn streamed(pattern: &Pattern, text: &[u8]) -> Result<Vec<Match>> {
    let (mut stream, mut all) = (pattern.stream()?, Vec::new());
    let mut keep = |found: &Match| {
        all.push(found.clone());
        Continue(())
    };
    for chunk in text.chunks(7) {
        assert!(stream.write(chunk, &mut keep)?.is_continue());
    }
    assert!(stream.finish(&mut keep)?.is_continue());
    Ok(all)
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
