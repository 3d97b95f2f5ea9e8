//! The tokens of a corpus as ids, of which those for names are parameters.

use std::collections::HashMap;

use crate::corpus::{Corpus, tokens};

/// Those of Python and C. In source code, the other words that begin with no digit are the variables.
const KEYWORDS: &str = "False None True and as assert break case char class const continue def define del do elif \
    else endif enum except finally for from global if ifdef ifndef import in include int is lambda long not or \
    pass raise return short signed sizeof static struct switch try typedef union unsigned void while with yield";
/// In English, so many of the most common words are constants, as are the punctuation marks.
const COMMON_WORDS: usize = 200;

/// So many of the first tokens of `source` or `english`, with the ranges of the parameters. If it `is_sorted`, there is
/// one such range.
pub fn numbered(corpus: &Corpus, count: usize, is_sorted: bool) -> (Vec<u32>, Vec<[u64; 2]>) {
    let all: Vec<&[u8]> = tokens(&corpus.bytes).take(count).collect();
    let constants = if corpus.name == "source" { keywords() } else { most_common(&all) };
    let is_parameter = |token: &[u8]| {
        (token[0].is_ascii_alphabetic() || token[0] == b'_') && !constants.contains(&token)
    };
    number(&all, is_parameter, is_sorted)
}

fn keywords() -> Vec<&'static [u8]> {
    KEYWORDS.split_whitespace().map(str::as_bytes).collect()
}

fn most_common<'a>(tokens: &[&'a [u8]]) -> Vec<&'a [u8]> {
    let mut counts = HashMap::new();
    for &word in tokens.iter().filter(|token| token[0].is_ascii_alphabetic()) {
        *counts.entry(word).or_insert(0) += 1;
    }
    let mut words: Vec<&[u8]> = counts.keys().copied().collect();
    words.sort_by_key(|word| (std::cmp::Reverse(counts[word]), *word));
    words.into_iter().take(COMMON_WORDS).collect()
}

/// The tokens as ids in order of first appearance, with the ranges of the parameters. If it `is_sorted`, all
/// constants come before the parameters.
fn number(
    tokens: &[&[u8]],
    is_parameter: impl Fn(&[u8]) -> bool,
    is_sorted: bool,
) -> (Vec<u32>, Vec<[u64; 2]>) {
    let mut ids = HashMap::new();
    let mut distinct: Vec<&[u8]> =
        tokens.iter().copied().filter(|&token| ids.insert(token, 0).is_none()).collect();
    distinct.sort_by_cached_key(|token| is_sorted && is_parameter(token));
    let mut ranges: Vec<[u64; 2]> = Vec::new();
    for (id, &token) in (0..).zip(&distinct) {
        ids.insert(token, id as u32);
        match ranges.last_mut() {
            _ if !is_parameter(token) => {}
            Some([_, last]) if *last + 1 == id => *last = id,
            _ => ranges.push([id, id]),
        }
    }
    (tokens.iter().map(|token| ids[token]).collect(), ranges)
}
