//! A search that may be interrupted has the matches of any other, and ends once it is told to.

use std::cell::Cell;
use std::ops::ControlFlow;

use varmatch::{ErrorKind, Match, Options, Pattern, PatternSet, Result, Syntax, Unit};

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
