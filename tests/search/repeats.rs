//! The search without a pattern, against its definition.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fastrand::Rng;
use varmatch::{
    ByteOrder, ErrorKind, Mode, Options, Remedy, Result, Search, SymbolSet, Text, Unit,
    find_repeats,
};

/// A repeat's length and its starts.
type Found = (u64, Vec<u64>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Symbol {
    Constant(u64),
    Parameter(u64),
    /// It is like nothing.
    Unknown,
}

/// The stretch with its parameters numbered by first occurrence, unless it is like nothing.
fn renamed(text: &[Symbol], breaks: &[usize], start: usize, length: usize) -> Option<Vec<Symbol>> {
    let stretch = text.get(start..start + length)?;
    if breaks.iter().any(|&it| start < it && it < start + length) {
        return None;
    }
    let rename = |symbol: &Symbol| match symbol {
        Symbol::Constant(_) => Some(*symbol),
        Symbol::Parameter(_) => {
            Some(Symbol::Parameter(stretch.iter().position(|it| it == symbol)? as u64))
        }
        Symbol::Unknown => None,
    };
    stretch.iter().map(rename).collect()
}

fn by_definition(text: &[Symbol], breaks: &[usize], min_length: usize) -> BTreeSet<Found> {
    let mut all = BTreeSet::new();
    for length in min_length..text.len() {
        let mut classes = BTreeMap::<_, Vec<usize>>::new();
        for start in 0..text.len() {
            renamed(text, breaks, start, length)
                .inspect(|it| classes.entry(it.clone()).or_default().push(start));
        }
        classes.retain(|_, starts| starts.len() > 1);
        if classes.is_empty() {
            break;
        }
        for starts in classes.into_values() {
            let extends = |back: usize| {
                let longer =
                    |start: &usize| renamed(text, breaks, start.checked_sub(back)?, length + 1);
                longer(&starts[0]).is_some()
                    && starts.iter().all(|it| longer(it) == longer(&starts[0]))
            };
            let overlaps =
                starts.windows(2).any(|it| 2 * (it[0] + length).saturating_sub(it[1]) >= length);
            if !extends(0) && !extends(1) && !overlaps {
                all.insert((length as u64, starts.iter().map(|&it| it as u64).collect()));
            }
        }
    }
    all
}

fn try_find(
    text: &(impl Text + ?Sized),
    breaks: &[usize],
    min_length: usize,
    options: &Options,
    search: &Search<'_>,
) -> Result<Vec<(Found, Vec<u64>)>> {
    let mut all = Vec::new();
    let flow = find_repeats(text, breaks, min_length, options, search, |repeat| {
        all.push(((repeat.length(), repeat.starts().to_vec()), repeat.ends().to_vec()));
        ControlFlow::Continue(())
    })?;
    assert!(flow.is_continue());
    Ok(all)
}

fn find(
    text: &(impl Text + ?Sized),
    breaks: &[usize],
    min_length: usize,
    options: &Options,
) -> Vec<Found> {
    let all = try_find(text, breaks, min_length, options, &Search::new()).unwrap();
    all.into_iter().map(|it| it.0).collect()
}

fn sorted(mut all: Vec<Found>) -> Vec<Found> {
    all.sort();
    all
}

fn with_parameters(first: u64, last: u64) -> Options {
    Options::new().parameters(SymbolSet::new([first..=last]).unwrap())
}

#[test]
fn every_short_text_has_the_repeats_of_the_definition() {
    // The symbols from `first` on are parameters.
    for (symbols, first, longest) in [(2u32, 9, 12), (3, 9, 7), (3, 0, 7), (4, 2, 6), (4, 1, 6)] {
        let options = with_parameters(first, 9);
        for (length, number) in
            (0..=longest).flat_map(|it| (0..symbols.pow(it)).map(move |n| (it, n)))
        {
            let text =
                Vec::from_iter((0..length).map(|it| (number / symbols.pow(it) % symbols) as u8));
            let kind = |&it: &u8| match u64::from(it) {
                symbol if symbol >= first => Symbol::Parameter(symbol),
                symbol => Symbol::Constant(symbol),
            };
            let (model, cut) =
                (Vec::from_iter(text.iter().map(kind)), [number as usize % (text.len() + 1)]);
            for (breaks, min_length) in [(&[][..], 1), (&cut, 2)] {
                let expected = Vec::from_iter(by_definition(&model, breaks, min_length));
                assert_eq!(
                    sorted(find(&text, breaks, min_length, &options)),
                    expected,
                    "{text:?} {breaks:?}"
                );
            }
        }
    }
}

/// Indices into an alphabet, with runs and with copies that are renamed or have a slip.
fn repetitive(rng: &mut Rng, symbols: usize, length: usize) -> Vec<usize> {
    let mut text = vec![0];
    while text.len() < length {
        let (from, shift) = (rng.usize(..text.len()), rng.usize(..symbols) * rng.usize(..2));
        for index in from..from + rng.usize(..length / 2 + 1) * rng.usize(..2) {
            let old: usize = text[index];
            text.push(if old % 2 == 1 { (old + 2 * shift) % (symbols & !1) } else { old });
        }
        text.extend((0..rng.usize(..6)).map(|_| rng.usize(..symbols)));
    }
    text.truncate(length);
    text
}

fn encoded(symbol: u64, unit: Unit, order: ByteOrder) -> Vec<u8> {
    match (unit, order) {
        (Unit::Utf8, _) => char::from_u32(symbol as u32).unwrap().to_string().into(),
        (_, ByteOrder::Big) => symbol.to_be_bytes()[8 - unit.bytes()..].into(),
        _ => symbol.to_le_bytes()[..unit.bytes()].into(),
    }
}

mod properties {
    use super::*;
    use crate::seeds::for_seeds;

    /// Returns the number of repeats.
    fn check(rng: &mut Rng, longest: usize) -> usize {
        let unit = rng.choice([Unit::U8, Unit::Utf8, Unit::U16, Unit::U32, Unit::U64]).unwrap();
        let order = rng.choice([ByteOrder::Big, ByteOrder::Little]).unwrap();
        let [folds, dna, lines, renames] = [4, 5, 8, 2].map(|odds| rng.usize(..odds) == 0);
        let mut alphabet = if dna { *b"ACGTacguN-UG" } else { *b"Xa;b\nkYBxKyd" }.map(u64::from);
        if !dna && rng.bool() {
            let top =
                if unit == Unit::Utf8 { 0x1F600 } else { u64::MAX >> (64 - 8 * unit.bytes()) };
            (alphabet[2], alphabet[3], alphabet[4]) =
                (top, top - 1, if unit == Unit::Utf8 { 0x2014 } else { 0 });
        }
        if !dna && unit == Unit::Utf8 {
            alphabet[7] = 0x212A;
        }
        let fold = |symbol: u64| match symbol {
            0x55 | 0x75 if dna => 0x74,
            0x41..=0x5A if folds || dna => symbol | 0x20,
            0x212A if folds => 0x6B,
            _ => symbol,
        };
        let parameters = match (renames, dna) {
            (false, _) => Vec::new(),
            (true, true) => vec![alphabet[1], alphabet[2]],
            (true, false) => Vec::from_iter(alphabet.into_iter().skip(1).step_by(2)),
        };
        let kind = |&symbol: &u64| match fold(symbol) {
            0x0A if lines => Symbol::Unknown,
            0x6E | 0x2D if dna => Symbol::Unknown,
            symbol if parameters.iter().any(|&it| fold(it) == symbol) => Symbol::Parameter(symbol),
            symbol => Symbol::Constant(symbol),
        };
        let (symbols, length) = (rng.usize(2..=12), rng.usize(longest / 8..=longest));
        let text =
            Vec::from_iter(repetitive(rng, symbols, length).into_iter().map(|it| alphabet[it]));
        let mut breaks = Vec::from_iter((0..rng.usize(..4)).map(|_| rng.usize(..=length)));
        breaks.sort_unstable();
        let from = if rng.usize(..5) == 0 { rng.usize(..=length) } else { 0 };
        let (mut model, min_length) =
            (Vec::from_iter(text.iter().map(kind)), rng.usize(1..=longest / 12));
        model[..from].fill(Symbol::Unknown);

        let (mut bytes, mut offsets) = (Vec::new(), vec![0]);
        for &symbol in &text {
            bytes.extend(encoded(symbol, unit, order));
            offsets.push(bytes.len() / unit.bytes());
        }
        let place = |(length, starts): Found| {
            let moved =
                |by| Vec::from_iter(starts.iter().map(|it| offsets[(it + by) as usize] as u64));
            ((length, moved(0)), moved(length))
        };
        let expected =
            Vec::from_iter(by_definition(&model, &breaks, min_length).into_iter().map(place));
        let mut options =
            Options::new().unit(unit).byte_order(order).ignore_case(folds).dna(dna).lines(lines);
        if renames {
            options =
                options.parameters(SymbolSet::new(parameters.iter().map(|&it| it..=it)).unwrap());
        }
        let (breaks, search) = (
            Vec::from_iter(breaks.iter().map(|&it| offsets[it])),
            Search::new().from(offsets[from]),
        );
        let mut found = try_find(&bytes, &breaks, min_length, &options, &search).unwrap();
        found.sort();
        assert_eq!(found, expected, "{text:x?} {breaks:?} {search:?} {min_length} {options:?}");
        found.len()
    }

    #[test]
    fn texts_with_runs_and_renamed_copies() {
        for_seeds(800, |dice| check(&mut Rng::with_seed(dice.up_to(u64::MAX)), 70));
        for_seeds(12, |dice| check(&mut Rng::with_seed(dice.up_to(u64::MAX)), 420));
    }
}

/// The repeats, if the search asks its interrupt seldom. It does that by the work that it has done, and not by the clock.
fn with_little_work(text: &[u32], min_length: usize, options: Options) -> Vec<Found> {
    let asked = AtomicU64::new(0);
    let search = Search::new().interrupt(|| asked.fetch_add(1, Relaxed) > 1000);
    let all = try_find(text, &[], min_length, &options.unit(Unit::U32), &search).unwrap();
    sorted(all.into_iter().map(|it| it.0).collect())
}

#[test]
fn runs_tables_and_many_copies_take_little_work() {
    let mut rng = Rng::with_seed(1);
    let passage = Vec::from_iter((0..100).map(|_| rng.u32(..50)));
    let (mut fibonacci, mut shorter) = (vec![1, 2], 1);
    while fibonacci.len() < 300_000 {
        let length = fibonacci.len();
        fibonacci.extend_from_within(..std::mem::replace(&mut shorter, length));
    }
    for options in [Options::new(), with_parameters(25, 1 << 30)] {
        let repeats = |text: &[u32]| with_little_work(text, 60, options.clone());
        assert_eq!(repeats(&vec![7; 300_000]), []);
        assert_eq!(
            repeats(&passage.repeat(3000)),
            [(100, Vec::from_iter((0..300_000).step_by(100)))]
        );
        assert_eq!(repeats(&Vec::from_iter((100..100_000).flat_map(|name| [name, 1, 2]))), []);
        // Its repeats are prefixes of it.
        assert!(repeats(&fibonacci).iter().all(|(_, starts)| starts[0] == 0));
    }
}

#[test]
fn a_long_renamed_copy_is_not_compared_again_for_each_name() {
    let mut rng = Rng::with_seed(2);
    let mut names = Vec::from_iter(100..50_100);
    let mut text = Vec::from_iter(names.iter().flat_map(|&name| [name, rng.u32(..100)]));
    let original = text.clone();
    rng.shuffle(&mut names);
    text.push(98);
    text.extend(names.iter().zip(original.chunks(2)).flat_map(|(&name, pair)| [name, pair[1]]));
    let options = with_parameters(100, 1 << 30);
    assert_eq!(with_little_work(&text, 600, options), [(100_000, vec![0, 100_001])]);
}

#[test]
fn threads_change_neither_the_repeats_nor_their_order() {
    let mut rng = Rng::with_seed(3);
    let parts = (0..150).flat_map(|_| repetitive(&mut rng, 12, 1200));
    let (text, options) = (Vec::from_iter(parts.map(|it| it as u8)), with_parameters(5, 11));
    let alone = find(&text, &[70_000], 12, &options);
    assert!(alone.len() > 2000);
    for threads in [2, 5] {
        let options = options.clone().threads(threads);
        assert!(find(&text, &[70_000], 12, &options) == alone);
        let first =
            find_repeats(&text, &[], 12, &options, &Search::new(), |_| ControlFlow::Break(()));
        assert_eq!(first, Ok(ControlFlow::Break(())));
    }
    for (threads, questions) in [(1, 0), (1, 12), (3, 0), (3, 12)] {
        let (caller, asked) = (std::thread::current().id(), AtomicU64::new(0));
        let search = Search::new().interrupt(|| {
            assert_eq!(std::thread::current().id(), caller);
            asked.fetch_add(1, Relaxed) >= questions
        });
        let error =
            try_find(&text, &[], 12, &options.clone().threads(threads), &search).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Interrupted);
    }
}

#[test]
fn a_break_inside_a_character_leaves_stray_bytes() {
    let (text, options) = (b"ab\xC3\xA9ab\xC3-\xA9ab", Options::new().unit(Unit::Utf8));
    let mut found = try_find(text, &[3], 3, &options, &Search::new()).unwrap();
    found.sort();
    assert_eq!(found, [((3, vec![0, 4]), vec![3, 7]), ((3, vec![3, 8]), vec![6, 11])]);
}

#[test]
fn what_has_no_meaning_or_does_not_fit_is_refused() {
    let refusal = |breaks: &[usize], min_length, options: Options, search: Search<'_>| {
        try_find("abcabc", breaks, min_length, &options, &search).unwrap_err()
    };
    let (options, search) = (Options::new, Search::new);
    for (error, cause) in [
        (refusal(&[7], 1, options(), search()), "offset 7 is past"),
        (refusal(&[4, 2], 1, options(), search()), "break at 2"),
        (refusal(&[], 0, options(), search()), "is 0"),
        (refusal(&[], 1, options().mode(Mode::Function), search()), "mode"),
        (refusal(&[], 1, options().whole_word(true), search()), "whole words"),
        (refusal(&[], 1, options(), search().anchored(true)), "condition"),
        (refusal(&[], 1, options().unit(Unit::U32), search()), "ends inside a u32"),
        (refusal(&[], 1, with_parameters(0, 256), search()), "parameter"),
    ] {
        assert_eq!(error.kind(), ErrorKind::Argument);
        assert!(error.cause().contains(cause), "{error}");
    }
    let error = refusal(&[], 1, options().table_limit(71), search());
    assert_eq!((error.kind(), error.remedy()), (ErrorKind::Limit, Some(Remedy::TableLimit)));
    assert_eq!(find("abcabc", &[], 1, &options().table_limit(72)), [(3, vec![0, 3])]);
}
