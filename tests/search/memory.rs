//! What compiling and searching allocate, and what they do when the system refuses it.

use std::ops::ControlFlow::Continue;

use varmatch::{ByteOrder, Engine, ErrorKind, Mode, Options, Pattern, PatternSet, Syntax, Unit};

use crate::allocator::{LARGE, measure, with_budget};
use crate::cases::ENGINES;
use crate::large::KINDS;
use crate::support::dice::Dice;

const SOURCES: [&str; 5] =
    ["{x}{y}{y}{x}", "abba", r"\b{x:\w}[a-f].{x}", "{a}{b}{c}{d}{e}{f}{g}{h}{i}{j}{a}", "{x}{200}"];

/// 32 bytes, and so whole integers of any width.
const LINE: &str = "abba, анна and 🙂éé🙂\n";

fn ways_to_read() -> [Options; 6] {
    let unit = |unit| Options::new().unit(unit);
    [
        unit(Unit::U8),
        unit(Unit::U8).ignore_case(true).non_overlapping(true),
        unit(Unit::U16).byte_order(ByteOrder::Big),
        unit(Unit::U64),
        unit(Unit::Utf8).lines(true),
        unit(Unit::Utf8).ignore_case(true),
    ]
}

#[test]
fn counting_and_finding_in_a_short_text_allocate_nothing() {
    let text = LINE.repeat(2);
    for options in ways_to_read() {
        for source in SOURCES {
            let pattern = Pattern::compile(source, &options).unwrap();
            let usage = measure(|| {
                pattern.count(&text).unwrap();
                pattern.find_all(&text, 1, &mut [0; 8]).unwrap();
            });
            assert_eq!(usage.calls, 0, "{source} with {options:?}");
        }
    }
}

#[test]
fn finding_matches_one_call_at_a_time_allocates_nothing() {
    let text = LINE.repeat(1000);
    let pattern = Pattern::new(SOURCES[0]).unwrap();
    let (mut next, mut from, mut found) = ([0], 0, 0);
    let usage = measure(|| {
        while pattern.find_all(&text, from, &mut next).unwrap() == 1 {
            (from, found) = (next[0] + 1, found + 1);
        }
    });
    assert_eq!((found, usage.calls), (pattern.count(&text).unwrap(), 0));
}

/// All engines give the same matches, so only their memory shows from outside which one has run.
#[test]
fn forced_engines_run_and_auto_hands_a_hard_stretch_over() {
    let mut dice = Dice::new(0, &[]);
    let shape: Vec<u8> = (0..30_000).map(|_| dice.pick(b"ABC")).collect();
    let easy: Vec<u8> = (0..100_000).map(|_| dice.pick(b"abc")).collect();
    let text = [&easy[..], &[b'-'; 300_000], &easy, &shape, &easy].concat();
    let peak = |engine, shape: &[u8], matches: usize| {
        let options = Options::new().syntax(Syntax::Shape).mode(Mode::Function).engine(engine);
        let pattern = Pattern::compile(shape, &options).unwrap();
        measure(|| assert_eq!(pattern.count(&text), Ok(matches), "{engine:?}")).peak
    };
    // A shape matches at each place within the dashes, and at its own copy.
    let [simd, auto] = [Engine::Simd, Engine::Auto].map(|it| peak(it, &shape, 270_001 + 1));
    assert!(auto > simd + LARGE, "{auto} bytes on auto, and {simd} on SIMD");
    let [simd, kmp, fft] =
        [Engine::Simd, Engine::Kmp, Engine::Fft].map(|it| peak(it, &shape[..100], 299_901 + 1));
    assert!(kmp > simd && fft > kmp, "{simd} bytes on SIMD, {kmp} on KMP and {fft} on FFT");
}

/// Asserts that a search of a long text holds no more memory than that of a shorter one.
fn assert_bounded(about: &str, search: impl Fn(&[u8])) {
    let text = (LINE.repeat(8) + &"\0".repeat(256)).repeat(1 << 10).into_bytes();
    let short = measure(|| search(&text[..text.len() / 4])).peak;
    let long = measure(|| search(&text)).peak;
    // The longer search may find it worth building tables. A bit for each symbol would be more.
    assert!(long <= short + LARGE, "{about}: {short} bytes, then {long} for four times the text");
}

#[test]
fn a_search_allocates_nothing_in_proportion_to_the_text() {
    for (index, options) in ways_to_read().into_iter().enumerate() {
        for (turn, engine) in ENGINES.into_iter().enumerate() {
            let source = SOURCES[(index + turn) % SOURCES.len()];
            let options = options.clone().engine(engine);
            let pattern = Pattern::compile(source, &options).unwrap();
            assert_bounded(&format!("{source} with {options:?}"), |text| {
                let count = pattern.count(text).unwrap();
                assert_eq!(pattern.find_iter(text).count(), count);
                assert_eq!(pattern.stream().unwrap().write_count(text).map(drop), Ok(()));
            });
        }
    }
}

#[test]
fn nor_does_a_set_in_which_every_position_matches() {
    for options in ways_to_read() {
        let set = PatternSet::compile(SOURCES.iter().chain(&[r"\0\0\0\0", "."]), &options).unwrap();
        assert_bounded(&format!("{options:?}"), |text| {
            assert_eq!(set.scan(text, |_| Continue(())), Ok(Continue(())));
            let mut stream = set.stream().unwrap();
            assert!(text.chunks(1000).all(|chunk| stream.write_count(chunk).is_ok()));
        });
    }
}

#[test]
fn ten_times_the_pattern_takes_about_ten_times_the_memory() {
    for (name, kind) in KINDS {
        let [small, large] = [kind(4000), kind(40_000)];
        let [small, large] = [small, large].map(|it| measure(|| it.compile().unwrap()).peak);
        // A vector that doubles as it grows may be just full in one, and half empty in the other.
        assert!(large <= 20 * small, "{name}: {small} bytes, then {large}");
    }
}

/// Raises the budget to each request that was refused in turn, so that every large allocation which
/// sets a new peak fails once. An infallible one aborts the tests, with its size.
fn survives_refusals(engine: Engine, size: u64) {
    let mut refusals = 0;
    for (name, kind) in KINDS {
        let mut large = kind(size);
        large.options = large.options.engine(engine).table_limit(32 << 20);
        let mut budget = 0;
        while let (result, Some(wanted)) = {
            let (result, usage) = with_budget(budget, || large.search());
            (result.map_err(|error| error.kind()), usage.wanted)
        } {
            let is_clear = matches!(result, Ok(()) | Err(ErrorKind::Memory | ErrorKind::Limit));
            assert!(is_clear, "{name}: {result:?} with a budget of {budget}");
            refusals += usize::from(result == Err(ErrorKind::Memory));
            budget = wanted.max(budget + budget / 16);
        }
    }
    assert!(refusals > KINDS.len() / 2, "only {refusals} searches ran out of memory");
}

#[test]
fn refused_memory_is_an_error_on_auto() {
    survives_refusals(Engine::Auto, 20_000);
}

#[test]
fn refused_memory_is_an_error_on_kmp() {
    survives_refusals(Engine::Kmp, 2000);
}

#[test]
fn refused_memory_is_an_error_on_fft() {
    survives_refusals(Engine::Fft, 4000);
}
