//! Random sets, alternatives and cases under a key, against a search that tries every key at each start.

use varmatch::{InstructionSet, Key, KeyOperation, Pattern, Search, Unit};

use crate::seeds::for_seeds;
use crate::support::compile::{self, symbol_source};
use crate::support::dice::Dice;
use crate::support::entry_points::{Exam, Searcher};
use crate::support::generate::{Recipe, place};
use crate::support::model::{Found, Rules};

const ALPHABET: &[u8] = b"abcdABCxyz019 ./";
/// No key is larger, and nothing in the text is: so these are all the keys that can fit.
const LARGEST: u64 = 0xff;

/// The members of each symbol. A wildcard has none.
type Way = Vec<Vec<u64>>;

fn hidden(rules: &Rules, key: Key, plain: u64, value: u64) -> u64 {
    let modulus = if rules.unit == Unit::Utf8 { u32::MAX.into() } else { rules.largest_symbol() };
    if key.operation() == KeyOperation::Xor {
        plain ^ value
    } else {
        plain.wrapping_add(value) & modulus
    }
}

fn naive(rules: &Rules, key: Key, ways: &[Way], text: &[u64]) -> Vec<Found> {
    let (offsets, modulus) =
        (rules.offsets(text), hidden(rules, "add".parse().unwrap(), u64::MAX, 0));
    let values = (0..=LARGEST).chain((modulus - LARGEST..=modulus).filter(|&it| it > LARGEST));
    let at_start = |start: usize, way: &Way, length: usize| {
        let window = text.get(start..start + way.len())?;
        let (mut found, mut spans) =
            (vec![0; *key.lengths().end()], vec![None; *key.lengths().end()]);
        for index in 0..length {
            let asked = || (index..way.len()).step_by(length).filter(|&at| !way[at].is_empty());
            let fits = |&value: &u64| {
                asked()
                    .all(|at| way[at].iter().any(|&it| hidden(rules, key, it, value) == window[at]))
            };
            found[index] = values.clone().find(fits)?;
            let (from, to) = asked().next().map_or((0, 0), |at| (at, at + 1));
            spans[index] = Some((offsets[start + from], offsets[start + to]));
        }
        let (start, end) = (offsets[start], offsets[start + way.len()]);
        Some(Found { start, pattern: 0, end, values: found, spans, excused: Vec::new() })
    };
    let first = |start| {
        ways.iter().find_map(|way| key.lengths().find_map(|length| at_start(start, way, length)))
    };
    (0..text.len()).filter_map(first).collect()
}

/// A row of constants, sets and wildcards, and its source.
fn row(dice: &mut Dice, ignores_case: bool, length: usize, has_wildcards: bool) -> (Way, String) {
    let symbol = |_| {
        let count = dice.pick(&[1, 1, 1, 2, 4, usize::from(!has_wildcards)]);
        let mut members = Vec::from_iter((0..count).map(|_| u64::from(dice.pick(ALPHABET))));
        let spelled: String = members.iter().map(|&it| symbol_source(it)).collect();
        let letters = members
            .clone()
            .into_iter()
            .filter(|&it| ignores_case && (it as u8).is_ascii_alphabetic());
        members.extend(letters.map(|it| it ^ 0x20));
        (members, [".".into(), spelled.clone(), format!("[{spelled}]")][count.min(2)].clone())
    };
    (0..length).map(symbol).unzip()
}

fn check(dice: &mut Dice, most: usize) -> usize {
    let Rules { unit, byte_order, ignore_case, non_overlapping, .. } =
        Recipe::default().rules(dice);
    let rules = Rules { unit, byte_order, ignore_case, non_overlapping, ..Rules::default() };
    let shortest = dice.pick(&[1, 1, 1, 2, 3]);
    let operation = dice.pick(&[KeyOperation::Xor, KeyOperation::Add]);
    let key = Key::new(operation, shortest..=shortest + dice.pick(&[0, 0, 1, 3])).unwrap();
    let length = key.lengths().end() + dice.size(1..=40);
    let (head, mut source) = row(dice, ignore_case, length, false);
    let mut ways = vec![head];
    for _ in 0..dice.below(4) {
        let branch = |_| {
            let length = dice.within(1..=3);
            row(dice, ignore_case, length, true)
        };
        let (mut branches, sources): (Vec<_>, Vec<_>) = (0..2).map(branch).unzip();
        let repeat = dice.pick(&["", "?", "??"]);
        source += &format!("({}){repeat}", sources.join("|"));
        if !repeat.is_empty() {
            branches.insert(if repeat == "?" { 2 } else { 0 }, Way::new());
        }
        ways =
            ways.iter().flat_map(|way| branches.iter().map(|it| [&way[..], it].concat())).collect();
    }
    let mut text =
        Vec::from_iter((0..dice.size(60..=most)).map(|_| u64::from(dice.pick(ALPHABET))));
    for _ in 0..dice.size(2..=9) {
        let (way, values) = (
            dice.pick(&ways),
            Vec::from_iter((0..dice.within(key.lengths())).map(|_| dice.up_to(0x7f))),
        );
        let start = place(dice, text.len() - way.len());
        for (at, members) in way.iter().enumerate().filter(|it| !it.1.is_empty()) {
            text[start + at] = hidden(&rules, key, dice.pick(members), values[at % values.len()]);
        }
        text[start + dice.below(way.len())] ^= dice.pick(&[0, 0, 1, 0x20]);
    }
    let (right, bytes) = (naive(&rules, key, &ways, &text), rules.encode(&text));
    let mut exam = Exam::of(&rules, &bytes, &right);
    for instruction_set in InstructionSet::available() {
        let options = compile::options(&rules).unwrap().key(key).instruction_set(instruction_set);
        let searcher = Searcher::One(Pattern::compile(&source, &options).expect(&source));
        for &entry in searcher.entry_points() {
            let fail = |fault| {
                panic!("{entry:?}: {fault}\n{source} under {key}, {instruction_set:?}, {rules:?}")
            };
            if dice.one_in(3) {
                exam.ask(&searcher, entry, dice).unwrap_or_else(fail);
            }
        }
    }
    right.len()
}

#[test]
fn short_texts() {
    for_seeds(150, |dice| check(dice, 200));
}

#[test]
fn texts_of_several_sections() {
    for_seeds(6, |dice| check(dice, 4000));
}

#[test]
fn a_later_way_is_taken_if_the_match_must_end_with_the_text() {
    let pattern =
        Pattern::compile("cmd(|.exe)", &varmatch::Options::new().key("xor".parse().unwrap()))
            .unwrap();
    let end = |search| pattern.find_with("CMD EXE", &search).unwrap().map(|found| found.end());
    assert_eq!((end(Search::new()), end(Search::new().end_anchored(true))), (Some(3), Some(7)));
}
