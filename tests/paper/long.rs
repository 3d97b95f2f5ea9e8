//! Patterns too long for a naive matcher, in texts whose matches are known by construction.

use varmatch::{Engine, ErrorKind, MAX_ELEMENTS, Mode, Options, Pattern, Unit};

use crate::naive::{Piece, compile, found};

const MILLION: usize = 1_000_000;

fn forced(engine: Engine) -> Options {
    Options::new().unit(Unit::U64).engine(engine)
}

/// Searches a periodic text near 2⁶⁴ with one bit changed, for a pattern with the same period.
/// Exactly the windows that miss that symbol match.
fn find_around_a_changed_bit(engine: Engine, length: usize, period: u64) {
    let pieces: Vec<_> = (0..length as u64).map(|at| Piece::Variable(at % period)).collect();
    let mut text: Vec<u64> =
        (0..length as u64 + 200).map(|at| u64::MAX - at % period * 2).collect();
    text[length + 100] ^= 1;
    text[30] ^= 1;
    let pattern = compile(&pieces, &forced(engine)).unwrap();
    assert!(found(&pattern, &text).into_iter().eq(31..=100), "{engine:?} {length} {period}");
}

#[test]
fn a_million_elements_are_exact_near_two_to_the_64() {
    for period in [1, 4, 3000] {
        find_around_a_changed_bit(Engine::Fft, MILLION, period);
    }
}

#[test]
#[ignore = "takes 400 MB"]
fn the_longest_patterns_are_exact_within_the_default_limit() {
    for period in [1, 4, 3000] {
        find_around_a_changed_bit(Engine::Fft, MAX_ELEMENTS, period);
    }
}

#[test]
fn long_patterns_need_little_stack() {
    let search = || {
        find_around_a_changed_bit(Engine::Kmp, 20_000, 4);
        for length in [100, 1000, 4000, 100_000] {
            find_around_a_changed_bit(Engine::Fft, length + 100, 20);
        }
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(search).unwrap().join().unwrap();
}

#[test]
fn thousands_of_variables_may_all_have_one_value() {
    let mut rng = fastrand::Rng::with_seed(1);
    let pieces: Vec<_> = (0..100_000).map(|_| Piece::Variable(rng.u64(..3000))).collect();
    let mut text = vec![7u64; 500_000];
    text[250_000] = 6;
    let pattern = compile(&pieces, &forced(Engine::Fft).mode(Mode::Function)).unwrap();
    assert!(found(&pattern, &text).into_iter().eq((0..=150_000).chain(250_001..=400_000)));
}

#[test]
fn tables_that_are_too_large_are_refused_with_their_size() {
    let refusal = |source: &str, options: Options| {
        let error = Pattern::compile(source, &options).map(drop).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        error.to_string()
    };
    // A bit for each prefix and shift.
    let message = refusal("({x}{y}){500000}", forced(Engine::Kmp));
    assert!(message.contains("58.2 GiB"), "{message}");
    refusal("({x}{y}){500000}", forced(Engine::Fft).table_limit(1 << 20));
}
