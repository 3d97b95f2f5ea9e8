//! What the API promises apart from the matches themselves: its errors, its states and its types.

use std::ops::ControlFlow::{self, Break, Continue};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::thread;

use varmatch::{
    Element, ErrorKind, InstructionSet, Match, Options, Pattern, PatternSet, Result, SymbolSet,
    Unit,
};

const SHAPE: &str = "{x}{y}{y}{x}";

fn with_unit(unit: Unit) -> Pattern {
    Pattern::compile(SHAPE, &Options::new().unit(unit)).unwrap()
}

fn kind<T>(result: Result<T>) -> Option<ErrorKind> {
    result.err().map(|error| error.kind())
}

fn unreachable(found: &Match) -> ControlFlow<()> {
    panic!("{found:?} is reported")
}

#[test]
fn a_text_of_integers_must_be_of_the_patterns_unit() {
    assert_eq!(with_unit(Unit::U16).count(&[0_u16, 300, 7, 7, 300]), Ok(1));
    assert_eq!(with_unit(Unit::U32).count(&vec![1_u32 << 31, 7, 7, 1 << 31]), Ok(1));
    assert_eq!(with_unit(Unit::U64).count(&[u64::MAX, 7, 7, u64::MAX][..]), Ok(1));
    for unit in [Unit::U8, Unit::Utf8, Unit::U16, Unit::U64] {
        let (pattern, text) = (with_unit(unit), [0_u32; 8]);
        let set = PatternSet::compile([SHAPE], &Options::new().unit(unit)).unwrap();
        let kinds = [
            kind(pattern.count(&text)),
            kind(pattern.find_all(&text, 0, &mut [0])),
            kind(pattern.find(&text)),
            kind(pattern.find_iter(&text).next().unwrap()),
            kind(pattern.match_at(&text, 0)),
            kind(pattern.scan(&text, unreachable)),
            kind(pattern.stream().unwrap().write(&text, unreachable)),
            kind(set.count(&text)),
            kind(set.scan(&text, unreachable)),
        ];
        assert_eq!(kinds, [Some(ErrorKind::Argument); 9], "{unit:?}");
    }
}

#[test]
fn bytes_must_be_whole_integers() {
    let pattern = with_unit(Unit::U32);
    assert_eq!(kind(pattern.count(&[0_u8; 17])), Some(ErrorKind::Argument));
    assert_eq!(pattern.find_iter(&[0_u8; 17]).take(3).count(), 1, "an error ends the iteration");
}

#[test]
fn a_search_may_begin_at_the_end_of_the_text_but_not_past_it() {
    let (pattern, text) = (with_unit(Unit::U16), [1_u16, 2, 2, 1]);
    assert_eq!(pattern.find_all(&text, 4, &mut [0]), Ok(0));
    for from in [5, usize::MAX / 2 + 1, usize::MAX] {
        assert_eq!(kind(pattern.find_all(&text, from, &mut [0])), Some(ErrorKind::Argument));
        assert!(!matches!(pattern.match_at(&text, from), Ok(Some(_))));
    }
}

#[test]
fn a_finished_stream_takes_nothing_until_it_is_reset() {
    let mut stream = with_unit(Unit::U8).stream().unwrap();
    assert_eq!((stream.write_count("xabb"), stream.finish_count()), (Ok(0), Ok(0)));
    assert_eq!(kind(stream.write("a", unreachable)), Some(ErrorKind::Argument));
    assert_eq!(kind(stream.finish(unreachable)), Some(ErrorKind::Argument));
    stream.reset();
    let flow = stream.write("abba", |found| {
        assert_eq!(found.range(), 0..4);
        Break(())
    });
    assert_eq!(flow, Ok(Break(())));
}

#[test]
fn a_stream_that_ends_inside_an_integer_reports_its_matches_and_then_fails() {
    let pattern = Pattern::compile("{x}{x}$", &Options::new().unit(Unit::U16)).unwrap();
    let mut stream = pattern.stream().unwrap();
    assert_eq!(stream.write(&[7_u8; 5], unreachable), Ok(Continue(())));
    let mut ranges = Vec::new();
    let finished = stream.finish(|found| {
        ranges.push((found.start(), found.end()));
        Continue(())
    });
    assert_eq!((ranges, kind(finished)), (vec![(0, 2)], Some(ErrorKind::Argument)));
}

#[test]
fn an_error_in_a_set_says_which_pattern_and_where() {
    let error = PatternSet::compile(["ab", "{x}", "ab)"], &Options::new()).err().unwrap();
    let place = (error.pattern_index(), error.offset());
    assert_eq!((error.kind(), place), (ErrorKind::Syntax, (Some(2), Some(2))));
}

#[test]
fn an_error_in_an_escaped_character_points_at_the_character() {
    let error = Pattern::compile(b"ab\\\xff", &Options::new().unit(Unit::U16)).err().unwrap();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Syntax, Some(3)));
}

#[test]
fn elements_must_cover_a_symbol_and_fit_the_unit() {
    let assertion = Element::Assert(varmatch::Assertion::LineStart);
    for elements in [vec![], vec![assertion], vec![Element::Any, Element::Constant(256)]] {
        let compiled = Pattern::from_elements(&elements, &Options::new());
        assert_eq!(kind(compiled), Some(ErrorKind::Argument), "{elements:?}");
    }
    let (first, last) = (2, 1);
    assert_eq!(kind(SymbolSet::new([first..=last])), Some(ErrorKind::Argument));
}

/// Without this, the property tests could be running one instruction set under each name.
#[test]
fn a_pattern_uses_the_instruction_set_that_it_is_capped_at() {
    let best = Pattern::new(SHAPE).unwrap().instruction_set();
    let available = InstructionSet::available();
    for &cap in available.split_inclusive(|&set| set == best).next().unwrap() {
        let pattern = Pattern::compile(SHAPE, &Options::new().instruction_set(cap)).unwrap();
        assert_eq!(pattern.instruction_set(), cap);
    }
}

#[test]
fn a_callback_may_search_again_and_may_panic() {
    let text = "abba noon ".repeat(20_000);
    for threads in [0, 2] {
        let pattern = Pattern::compile(SHAPE, &Options::new().threads(threads)).unwrap();
        let text = text.repeat(1 + 5 * threads);
        let count = pattern.count(&text);
        let search = || {
            pattern.scan(&text, |_| {
                assert_eq!(pattern.count(&text), count);
                std::panic::resume_unwind(Box::new(7))
            })
        };
        let payload = std::panic::catch_unwind(std::panic::AssertUnwindSafe(search)).unwrap_err();
        assert_eq!((payload.downcast_ref(), pattern.count(&text)), (Some(&7), count));
    }
}

/// A type that lost one of these traits would break its callers' builds, as it would this one.
#[test]
fn threads_share_patterns_and_take_streams_and_iterators_along() {
    fn shared<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(value: T) -> T {
        value
    }
    fn sent<T: Send + Sync + Unpin>(value: T) -> T {
        value
    }
    let pattern = shared(with_unit(Unit::U8));
    let set = shared(PatternSet::compile([SHAPE], &Options::new()).unwrap());
    let (mut stream, mut matches) = (sent(set.stream().unwrap()), sent(pattern.find_iter("noon")));
    let search = move || (stream.write_count(b"noon"), shared(matches.next().unwrap().unwrap()));
    let (count, found) = thread::scope(|scope| scope.spawn(search).join().unwrap());
    assert_eq!((count, found.range()), (Ok(1), 0..4));
}
