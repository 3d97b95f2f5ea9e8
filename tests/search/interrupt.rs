//! A search that may be interrupted has the matches of any other, and ends once it is told to.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::thread;

use varmatch::{
    Engine, ErrorKind, Match, Options, Pattern, PatternSet, Result, Search, SymbolSet, Syntax,
    Unify, Unit,
};

const SOURCES: [&str; 4] = ["{x}{y}{y}{x}", r"\b{w:\w+} {w}\b", "я{x}.{0,40}?{x} ", "{x}{900}"];

thread_local! {
    static CALLS: Cell<u32> = const { Cell::new(0) };
}

fn counts_calls() -> bool {
    CALLS.set(CALLS.get() + 1);
    false
}

fn text(symbols: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let half: String = (0..symbols / 2).map(|_| ['a', 'b', 'я', ' '][rng.usize(..4)]).collect();
    [half.as_str(), &"a".repeat(1000), &half].concat()
}

fn collected(
    scan: impl FnOnce(&mut dyn FnMut(&Match) -> ControlFlow<()>) -> Result<ControlFlow<()>>,
) -> Vec<Match> {
    let mut all = Vec::new();
    let flow = scan(&mut |found| {
        all.push(found.clone());
        ControlFlow::Continue(())
    });
    assert_eq!(flow, Ok(ControlFlow::Continue(())));
    all
}

#[test]
fn asking_changes_no_match() {
    let text = text(100_000);
    for (unit, apart) in [(Unit::U8, false), (Unit::U8, true), (Unit::Utf8, true)] {
        let plain = Options::new().unit(unit).non_overlapping(apart);
        let asking = plain.clone().interrupt(counts_calls);
        for source in SOURCES {
            let [expected, pattern] =
                [&plain, &asking].map(|options| Pattern::compile(source, options).unwrap());
            let expected = collected(|take| expected.scan(&text, take));
            CALLS.set(0);
            assert!(collected(|take| pattern.scan(&text, take)) == expected, "{source}");
            assert!(CALLS.get() > 1 && !expected.is_empty(), "{source}");
            let mut stream = pattern.stream().unwrap();
            let streamed = stream.write_count(&text).unwrap() + stream.finish_count().unwrap();
            assert_eq!(streamed, expected.len() as u64, "{source}");
            let later = &expected[expected.len() / 2..];
            let from = later[0].range().start;
            assert!(collected(|take| pattern.scan_from(&text, from, take)) == later, "{source}");
        }
        let [expected, set] =
            [&plain, &asking].map(|options| PatternSet::compile(SOURCES, options).unwrap());
        let expected = collected(|take| expected.scan(&text, take));
        assert!(collected(|take| set.scan(&text, take)) == expected);
    }
}

#[test]
fn every_kind_of_search_can_be_interrupted() {
    let text = text(1_200_000);
    for threads in [1, 2] {
        let options = Options::new().threads(threads).interrupt(|| true);
        let set = PatternSet::compile(SOURCES, &options).unwrap();
        let mut errors = vec![set.count(&text).unwrap_err()];
        for pattern in set.patterns() {
            errors.push(pattern.count(&text).unwrap_err());
            errors.push(pattern.stream().unwrap().write_count(&text).unwrap_err());
        }
        assert!(errors.iter().all(|error| error.kind() == ErrorKind::Interrupted), "{errors:?}");
    }
}

#[test]
fn one_costly_start_can_be_interrupted() {
    let options = Options::new().syntax(Syntax::Regex).work_limit(u64::MAX).interrupt(|| true);
    let pattern = Pattern::compile(r"(a*)(a*)(a*)(a*)(a*)\5\4\3\2\1[bc]", &options).unwrap();
    let error = pattern.match_at(&("a".repeat(1001) + "b"), 0).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Interrupted);
}

/// Each text has fewer starts than its pattern is long, so the question must come from inside the engine.
#[test]
fn a_search_is_asked_on_its_own_thread_until_it_says_yes() {
    let (long, usual) = ("({x}{y}){20000}", Options::new());
    let unifying =
        usual.clone().parameters(SymbolSet::parse("[A-Z]", &usual).unwrap()).unify(Unify::One);
    let (periodic, unknown) = ("ab".repeat(35_000), "AB".repeat(35_000));
    let searches = [
        (Pattern::compile(long, &usual.clone().engine(Engine::Simd)), &periodic),
        (Pattern::compile(long, &usual.clone().engine(Engine::Fft)), &periodic),
        (Pattern::compile("({x}{y}){500}", &usual.clone().engine(Engine::Kmp)), &periodic),
        (Pattern::from_example(&"AaBb".repeat(10_000), &unifying), &unknown),
        (Pattern::compile(SOURCES[1], &usual.clone().threads(2)), &text(1_200_000)),
        (Pattern::compile(long, &usual.clone().mismatches(2)), &periodic),
        (Pattern::compile("secret", &usual.key("xor".parse().unwrap())), &text(200_000)),
    ];
    for (index, (pattern, text)) in searches.into_iter().enumerate() {
        let (calls, caller) = (AtomicU32::new(0), thread::current().id());
        let search = Search::new().interrupt(|| {
            assert_eq!(thread::current().id(), caller);
            calls.fetch_add(1, Relaxed) == 1
        });
        let count = pattern.unwrap().count_with(text, &search).map_err(|error| error.kind());
        assert_eq!(
            (count, calls.load(Relaxed)),
            (Err(ErrorKind::Interrupted), 2),
            "search {index}"
        );
    }
}
