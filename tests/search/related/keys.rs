//! Random patterns under a key, against a search that works out a key of each length at each start.

use std::ops::RangeInclusive;

use varmatch::{Image, InstructionSet, Key, KeyOperation, Pattern, PatternSet, Syntax, Unit};

use crate::seeds::for_seeds;
use crate::support::compile::{self, Form};
use crate::support::dice::Dice;
use crate::support::entry_points::{Exam, Searcher};
use crate::support::generate::{Recipe, UNITS, place};
use crate::support::model::{Found, Piece, Rules};
use crate::support::naive::covers;
use crate::support::related::{image_of, value_of};
use crate::support::texts;

/// What stands in the text for a constant, as an image of the key's symbol.
fn image(key: Key, constant: u64) -> Image {
    if key.operation() == KeyOperation::Xor { Image::Xor(constant) } else { Image::Add(constant) }
}

/// Each symbol of a key of this length that fits the window, with the position that first shows it.
fn fitting_key(
    rules: &Rules,
    (key, length): (Key, usize),
    pattern: &[Piece],
    window: &[u64],
) -> Option<Vec<Option<(u64, usize)>>> {
    let mut symbols = vec![None; length];
    let anywhere = Rules { lines: false, domain: None, ..*rules };
    for (at, (piece, &symbol)) in pattern.iter().zip(window).enumerate() {
        covers(rules, None, symbol).then_some(())?;
        let Piece::Constant(constant) = *piece else { continue };
        let value = value_of(rules, image(key, constant), symbol)?;
        let is_in = |set| covers(&anywhere, Some(set), value.min(rules.largest_symbol()));
        let is_same = symbols[at % length].get_or_insert((value, at)).0 == value;
        (is_same && rules.domain.iter().all(is_in)).then_some(())?;
    }
    Some(symbols)
}

fn naive(rules: &Rules, key: Key, patterns: &[Vec<Piece>], text: &[u64]) -> Vec<Found> {
    let (offsets, mut all) = (rules.offsets(text), Vec::new());
    for (index, pattern) in patterns.iter().enumerate() {
        for (start, window) in text.windows(pattern.len()).enumerate() {
            let mut keys = key.lengths().map(|it| fitting_key(rules, (key, it), pattern, window));
            let Some(symbols) = keys.find_map(|symbols| symbols) else { continue };
            let offset = |at: usize| offsets[start + at];
            let span = |at: Option<usize>| at.map_or((0, 0), |at| (at, at + 1));
            let spans = symbols.iter().map(|symbol| span(symbol.map(|it| it.1)));
            let mut spans: Vec<_> =
                spans.map(|(from, to)| Some((offset(from), offset(to)))).collect();
            let mut values: Vec<_> = symbols.iter().map(|it| it.map_or(0, |it| it.0)).collect();
            spans.resize(*key.lengths().end(), None);
            values.resize(spans.len(), 0);
            let (start, end) = (offset(0), offset(pattern.len()));
            all.push(Found { start, pattern: index, end, values, spans, excused: Vec::new() });
        }
    }
    all.sort();
    all
}

/// A pattern that leaves something to test under each length of the key.
fn pattern(dice: &mut Dice, key: Key, alphabet: &[u64]) -> Vec<Piece> {
    let (longest, wildcards) = (*key.lengths().end(), dice.pick(&[3, 10, 1000, 1000]));
    loop {
        let length = longest + dice.size(dice.clone().pick(&[1..=24, 1..=24, 12..=30, 1..=300]));
        let piece = |_| match dice.one_in(wildcards) {
            true => Piece::Any,
            false => Piece::Constant(dice.pick(alphabet)),
        };
        let pieces: Vec<Piece> = (0..length).map(piece).collect();
        let is_tested =
            |gap| pieces.iter().zip(&pieces[gap..]).any(|(a, b)| ![a, b].contains(&&Piece::Any));
        if key.lengths().all(is_tested) {
            return pieces;
        }
    }
}

/// Writes the pattern into the text under a random key, now and then with one bit wrong.
fn plant(dice: &mut Dice, rules: &Rules, key: Key, pattern: &[Piece], text: &mut [u64]) {
    let Some(last) = text.len().checked_sub(pattern.len()) else { return };
    let largest = dice.pick(&[0, 1, 0x7f, 0xff, rules.largest_symbol()]);
    let symbols: Vec<u64> = (0..dice.within(key.lengths())).map(|_| dice.up_to(largest)).collect();
    let window = &mut text[place(dice, last)..][..pattern.len()];
    for ((symbol, piece), &value) in window.iter_mut().zip(pattern).zip(symbols.iter().cycle()) {
        if let Piece::Constant(constant) = *piece {
            *symbol = image_of(rules, image(key, constant), value).unwrap();
        }
    }
    if dice.one_in(3) {
        let bits = if rules.unit == Unit::Utf8 { 17 } else { 8 * rules.width() };
        window[place(dice, pattern.len() - 1)] ^= 1 << dice.below(bits);
    }
}

fn check(dice: &mut Dice, size: RangeInclusive<usize>, threads: usize) -> usize {
    let recipe = Recipe { units: dice.pick(&[UNITS, &[Unit::U8]]), ..Recipe::default() };
    let (ignore_case, whole_word, whole_line) = (false, false, false);
    let mut rules = Rules { ignore_case, whole_word, whole_line, ..recipe.rules(dice) };
    let letters = dice.size(2..=40);
    let alphabet = texts::alphabet(dice, &rules, letters);
    rules.domain = dice.one_in(6).then(|| recipe.set(dice, &rules, &alphabet, 0));
    let shortest = dice.pick(&[1, 1, 1, 2, 3, 4, 9]);
    let lengths = shortest..=shortest + dice.pick(&[0, 0, 1, 3, 4, 7]);
    let key = Key::new(dice.pick(&[KeyOperation::Xor, KeyOperation::Add]), lengths).unwrap();
    let count = dice.pick(&[1, 1, 1, 1, 3]);
    let patterns: Vec<_> = (0..count).map(|_| pattern(dice, key, &alphabet)).collect();
    let length = dice.size(size);
    let mut text = texts::text(dice, &alphabet, length, false);
    for pattern in patterns.iter().cycle().take(dice.size(3..=40)) {
        plant(dice, &rules, key, pattern, &mut text);
    }
    let text = rules.encode(&text);
    let right = naive(&rules, key, &patterns, &rules.decode(&text));

    let mut exam = Exam::of(&rules, &text, &right);
    let sources: Vec<_> = patterns.iter().map(|pattern| compile::text_source(pattern)).collect();
    for instruction_set in InstructionSet::available() {
        let options = compile::options(&rules).unwrap().key(key).threads(threads);
        let options = options.instruction_set(instruction_set);
        let form =
            dice.pick(&[Form::Elements, Form::Source(Syntax::Text), Form::Source(Syntax::Hex)]);
        let searcher = match &patterns[..] {
            [only] => compile::pattern(only, &rules, &options, form).map(Searcher::One),
            _ => PatternSet::compile(&sources, &options).map(Searcher::Set),
        };
        let about = format!("{sources:?} under {key}, {instruction_set:?}, {rules:?}");
        let searcher = searcher.expect(&about);
        for &entry in searcher.entry_points() {
            if dice.one_in(3) {
                exam.ask(&searcher, entry, dice)
                    .unwrap_or_else(|it| panic!("{entry:?}: {it}\n{about}"));
            }
        }
    }
    right.len()
}

#[test]
fn short_texts() {
    for_seeds(400, |dice| check(dice, 20..=400, 0));
}

#[test]
fn texts_of_a_few_tiles() {
    for_seeds(120, |dice| check(dice, 1000..=12_000, 0));
}

#[test]
fn texts_of_many_sections_on_threads() {
    for_seeds(2, |dice| check(dice, 1_100_000..=1_200_000, 3));
}

#[test]
fn an_example_is_found_with_the_shortest_key_that_fits() {
    let plain = b"This program cannot be run";
    for key in [&[0][..], &[0x5a], &[0xde, 0xad, 0xbe, 0xef], &[1, 2, 3, 4, 5, 6, 7]] {
        let hidden = plain.iter().zip(key.iter().cycle()).map(|(byte, key)| byte ^ key);
        let text: Vec<u8> = b"???".iter().copied().chain(hidden).collect();
        let options = varmatch::Options::new().key("xor:1-8".parse().unwrap());
        let found = Pattern::from_example(plain, &options).unwrap().find(&text).unwrap().unwrap();
        assert_eq!(found.range(), 3..text.len());
        assert!(found.key().iter().copied().eq(key.iter().map(|&byte| u64::from(byte))));
    }
}
