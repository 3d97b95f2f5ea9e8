//! Each method against the naive matcher, and the transform against its error bound.

use fastrand::Rng;

use super::*;
use crate::engine::fixtures::{Text, candidates, check, compile, nearly_periodic, shape};
use crate::engine::transform::{BlockSize, load, value};
use crate::pattern::{DEFAULT_TABLE_LIMIT, MAX_ELEMENTS, Mode, Options, Unit};

const MILLION: usize = 1_000_000;

fn search(problem: &Problem, method: Method, text: &Text, from: usize) -> Vec<(usize, Proved)> {
    let counts = Counts::new(problem);
    let method =
        if CostModel(&counts).method() == Method::Nothing { Method::Nothing } else { method };
    let fft = Fft::with_method(problem, method, counts, Interrupt::never()).unwrap();
    let (scratch, starts) =
        (&mut fft.scratch(Interrupt::never()).unwrap(), from..text.starts(problem).end);
    candidates(|found| {
        fft.search(problem, text.view(), starts, (scratch, Interrupt::never()), found)
    })
}

fn starts(problem: &Problem, method: Method, text: &Text) -> Vec<usize> {
    search(problem, method, text, 0).into_iter().map(|candidate| candidate.0).collect()
}

/// Checks both methods against the naive matcher, and returns the number of matches.
fn check_methods(problem: &Problem, text: &Text, from: usize) -> usize {
    let found = search(problem, Method::Exact, text, from);
    assert!(found.iter().all(|candidate| candidate.1 != Proved::Nothing));
    check(
        problem,
        text,
        from..text.starts(problem).end,
        &search(problem, Method::Filter, text, from),
    );
    check(problem, text, from..text.starts(problem).end, &found)
}

fn wide(source: &str) -> Problem {
    compile(source, &Options::new().unit(Unit::U64).mode(Mode::Function))
}

#[test]
fn the_papers_example_keeps_the_constants_places() {
    let text = Text::new(b"aabcbcaccb".iter().map(|&byte| byte.into()).collect());
    assert_eq!(starts(&shape("AaBBb", Mode::Function), Method::Exact, &text), [5]);
}

#[test]
fn both_methods_decide_the_equalities_on_nearly_periodic_texts() {
    let mut rng = Rng::with_seed(4);
    let mut matches = 0;
    for round in 0..800 {
        let (problem, text) = nearly_periodic(&mut rng, if round % 4 == 0 { 200 } else { 12 });
        matches += check_methods(&problem, &text, rng.usize(..70));
    }
    assert!(matches > 50_000, "{matches}");
}

/// The filter lets so little through that only this test shows what confirming rejects.
#[test]
fn confirming_alone_decides_the_equalities() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..400 {
        let (problem, text) = nearly_periodic(&mut rng, 150);
        let shape = Shape::new(&problem.cells, problem.variables.len()).unwrap();
        let count = text.starts(&problem).end;
        let mut alive = Alive::new(count).unwrap();
        alive.reset(count);
        let mut confirmer = Confirmer::new(&shape).unwrap();
        assert!(
            confirmer
                .retain_matches(&shape, text.view(), &mut alive, (usize::MAX, Interrupt::never()))
                .unwrap()
        );
        let confirmed: Vec<_> = (0..count).filter(|&start| alive.contains(start)).collect();
        assert_eq!(confirmed, starts(&problem, Method::Exact, &text), "{problem:?}");
    }
}

#[test]
fn a_block_that_is_slow_to_confirm_goes_to_the_exact_correlations_or_the_verifier() {
    // Matches overlap at odd distances, the text has no period, and the wildcards vouch for nothing.
    let mut rng = Rng::with_seed(9);
    let element = |_| if rng.bool() { ".".to_owned() } else { format!("{{v{}}}", rng.u32(..10)) };
    let problem = wide(&(0..4000).map(element).collect::<String>());
    assert_eq!(CostModel(&Counts::new(&problem)).method(), Method::FilterOrExact);
    let text = Text::new((0..16_000).map(|at| u64::from(at % 3999 == 0)).collect());
    let count = text.starts(&problem).end;
    let shape = Shape::new(&problem.cells, problem.variables.len()).unwrap();
    let mut alive = Alive::new(count).unwrap();
    alive.reset(count);
    let budget = CostModel(&Counts::new(&problem)).confirming_budget(true);
    assert!(
        !Confirmer::new(&shape)
            .unwrap()
            .retain_matches(&shape, text.view(), &mut alive, (budget, Interrupt::never()))
            .unwrap()
    );
    let found = search(&problem, Method::FilterOrExact, &text, 0);
    assert!(check(&problem, &text, 0..count, &found) > 4000);
    assert!(found.iter().all(|candidate| candidate.1 == Proved::Equalities));
    let found = search(&problem, Method::Filter, &text, 0);
    check(&problem, &text, 0..count, &found);
    assert!(found.iter().all(|candidate| candidate.1 == Proved::Nothing));
}

#[test]
fn the_filter_stops_windows_that_differ_in_one_bit() {
    let problem = wide("({x}{y}){5000}");
    let fft = Fft::with_method(&problem, Method::Filter, Counts::new(&problem), Interrupt::never())
        .unwrap();
    let text = Text::new((0..30_000).map(|at| u64::MAX - u64::from(at == 10_000)).collect());
    let FftScratch { signals, alive, .. } = &mut fft.scratch(Interrupt::never()).unwrap();
    alive.reset(text.starts(&problem).end);
    let shape = &fft.filter.as_ref().unwrap().1;
    let transform = fft.transform.with(Interrupt::never());
    let filter = Filter::new(shape, transform, Scrambler { seed: Rng::with_seed(8).u64(..) });
    filter.unwrap().retain_likely(transform, text.view(), signals, alive).unwrap();
    let passed = (0..alive.starts()).filter(|&start| alive.contains(start));
    assert!(passed.eq([0].into_iter().chain(10_001..alive.starts())));
}

#[test]
fn ranks_of_several_limbs_are_told_apart() {
    // The two ranks under the variable differ by 2¹⁴, so they agree in the first limb.
    let problem = wide("{x}.{16383}{x}");
    assert!(Limbs::new(BlockSize::for_pattern(16_385), 16_385).bits <= 14);
    let mut symbols: Vec<u64> = (0..17_000).map(|at| at << 40).collect();
    symbols[600 + 16_384] = symbols[600];
    assert_eq!(check_methods(&problem, &Text::new(symbols), 0), 1);
    let constants = |ranks: std::ops::Range<u64>| ranks.map(|rank| format!(r"\x{{{rank:x}00}}"));
    let problem = wide(&constants(1..20_000).collect::<String>());
    for (changed, expected) in [(0, vec![1]), (1 << 13, vec![]), (1 << 14, vec![])] {
        let mut symbols: Vec<u64> = (0..20_010).map(|rank| rank << 8).collect();
        symbols[5] += changed << 8;
        assert_eq!(starts(&problem, Method::Exact, &Text::new(symbols)), expected);
    }
}

#[test]
fn scattered_sets_are_decided_by_shifts_and_by_correlation() {
    let mut rng = Rng::with_seed(6);
    for (repeats, method) in [(600, Method::Exact), (6000, Method::Filter)] {
        let problem = wide(&format!("[^b]{{x}}{{y:[^c]}}([^b].){{{repeats}}}{{x}}"));
        let mut symbols = vec![u64::from(b'a'); 5 * repeats];
        for letter in *b"bbcc" {
            symbols[rng.usize(..5 * repeats)] = letter.into();
        }
        let text = Text::new(symbols);
        let found = search(&problem, method, &text, 0);
        assert!(found.iter().all(|candidate| candidate.1 == Proved::Classes));
        let matches = check(&problem, &text, text.starts(&problem), &found);
        assert!((100..3 * repeats - 100).contains(&matches), "{matches}");
    }
}

/// The greatest error in correlating `text` with `length` weights of `weight`, against integers.
fn observed_error(length: usize, weight: u64, text: &[u64], vectors: usize) -> f64 {
    let transform = Transform::with_vectors(BlockSize::for_pattern(length), vectors).unwrap();
    let transform = transform.with(Interrupt::never());
    let (work, signal) = (&mut transform.workspace().unwrap(), &mut transform.signal().unwrap());
    let kernel = transform.kernel((0..length).map(|_| weight as f64), work).unwrap();
    load(signal, text.iter().map(|&item| item as f64));
    transform.correlate(signal, &kernel, work).unwrap();
    let mut sum: u64 = text[..length - 1].iter().sum();
    let errors = text.windows(length).enumerate().map(|(start, window)| {
        sum += window[length - 1];
        let error = (value(signal, start) - (sum * weight) as f64).abs();
        sum -= window[0];
        error
    });
    errors.fold(0.0, f64::max)
}

#[test]
fn the_largest_limbs_stay_within_the_error_bound() {
    let mut rng = Rng::with_seed(7);
    for length in [1, 16, 100, 4096, 16_000, 100_000, MILLION] {
        let size = BlockSize::for_pattern(length);
        let limbs = Limbs::new(size, length);
        let bound = limbs.error_bound(size, length);
        assert!(limbs.bits >= 9 && bound < 0.5, "{length}");
        let largest = (1 << limbs.bits) - 1;
        let squares: Vec<_> = (0..size.values()).map(|_| (largest - rng.u64(..2)).pow(2)).collect();
        for vectors in [32, 16, 8] {
            let error = observed_error(length, 3, &squares, vectors);
            assert!(error > 0.0 && error < bound / 8.0, "{length}: {error} against {bound}");
        }
    }
}

#[test]
fn one_bit_near_two_to_the_64_shows_in_a_million_elements() {
    // Other symbols in front give the two that matter the largest ranks that a limb holds.
    let limb = 1 << Limbs::new(BlockSize::for_pattern(MILLION), MILLION).bits;
    let lead = limb - 256 - 2;
    let mut symbols: Vec<u64> = (1..=lead).map(|other| (other as u64) << 32).collect();
    symbols.resize(2 * MILLION + lead + 5, u64::MAX);
    symbols[lead + MILLION + 2] = 0xFFFF_FFFF_FFFF_FFFE;
    let text = Text::new(symbols);
    let expected = [0, 1, 2, MILLION + 3, MILLION + 4, MILLION + 5].map(|start| lead + start);
    let cases = [
        ("{x}{1000000}", Method::Exact),
        (r"({x}\x{ffffffffffffffff}){500000}", Method::Exact),
        (r"({x}\x{ffffffffffffffff}){500000}", Method::Filter),
    ];
    for (source, method) in cases {
        assert_eq!(starts(&wide(source), method, &text), expected, "{source} {method:?}");
    }
}

#[test]
fn long_patterns_fit_the_default_limit() {
    let fits = |source: &str, method| {
        let counts = Counts::new(&wide(source));
        assert_eq!(CostModel(&counts).method(), method, "{source}");
        assert!(CostModel(&counts).estimate().memory <= DEFAULT_TABLE_LIMIT as u64, "{source}");
    };
    fits(r"({a}{b}{c}{d}\x{10000}){200000}", Method::Exact);
    fits(&format!("({{a}}{{b}}a.){{{}}}", MAX_ELEMENTS / 4), Method::Filter);
}
