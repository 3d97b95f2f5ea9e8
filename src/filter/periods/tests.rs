//! The periods against a naive search for them. The matcher would hide a filter that ruled nothing out.

use fastrand::Rng;

use super::Periods;
use crate::analysis::Relaxed;
use crate::analysis::tests::ruled;
use crate::engine::fixtures::Text;
use crate::pattern::{Interrupt, Options, Syntax};
use crate::vector::Isa;

fn of(source: &str, syntax: Syntax) -> Option<String> {
    let options = Options::new().syntax(syntax);
    let (tree, rules) = ruled(source, &options);
    let periods = Periods::new(&Relaxed::new(&tree, &rules, options.unit).unwrap());
    periods.map(|periods| format!("{:?} {}", periods.lengths, periods.copies))
}

#[test]
fn only_a_string_of_many_lengths_with_copies_right_after_it_has_periods() {
    assert_eq!(of("{p:.{1,1024}?}{p}{3,}", Syntax::Text).unwrap(), "1..=1024 3");
    assert_eq!(of(r"\b{p:\w{5,40}}{p}{p}?{p}-{p}", Syntax::Text).unwrap(), "5..=40 2");
    assert_eq!(of(r"(?i)(?!x)(.{2,60000})\1{9}", Syntax::Regex).unwrap(), "2..=60000 3");
    for source in [
        r"(.{2,6})\1+",
        r"(.+)\1",
        r"(.{0,99})\1",
        r"(.{1,99})\1*",
        r"(.{1,99})-\1",
        r"a(.{1,99})\1",
        r"(.{1,99})\1|a",
        r"(.{1,99})(?i:\1)",
    ] {
        assert_eq!(of(source, Syntax::Regex), None, "{source}");
    }
}

/// Random symbols with repeats of many periods in them, of which some are one symbol too short.
fn text(rng: &mut Rng, periods: &Periods) -> Text {
    let base = rng.choice([0, 0xFF00, 0xFFFF_FF00, u64::MAX - 300]).unwrap();
    let (letters, mut symbols) = (rng.choice([2, 4, 200]).unwrap(), Vec::new());
    for _ in 0..rng.usize(1..6) {
        let period = rng.usize(periods.lengths.start() - 1..=periods.lengths.end() + 1).max(1);
        symbols.extend((0..period + rng.usize(..150)).map(|_| base + rng.u64(..letters)));
        let row = periods.copies * period;
        for _ in 0..rng.choice([row - 1, row, row + 70, row / 2]).unwrap() {
            symbols.push(symbols[symbols.len() - period]);
        }
    }
    Text::new(symbols)
}

#[test]
fn the_starts_that_are_left_are_those_with_a_period() {
    let (mut rng, mut possible) = (Rng::with_seed(12), 0);
    for _ in 0..120 {
        let least = rng.choice([1, 1, 3, 8, 21]).unwrap();
        let periods = Periods { lengths: least..=least + rng.usize(..90), copies: rng.usize(1..5) };
        let (text, is_open) = (text(&mut rng, &periods), rng.bool());
        let symbols = &text.symbols;
        let first = rng.usize(..symbols.len().min(70));
        let end = if rng.bool() { symbols.len() } else { rng.usize(first + 1..=symbols.len()) };
        let starts = first..end;
        let has_period = |start: usize| {
            periods.lengths.clone().any(|period| {
                (start..start + periods.copies * period)
                    .all(|at| symbols.get(at + period).map_or(is_open, |&it| it == symbols[at]))
            })
        };
        let is_sparse = rng.bool();
        let mut before = vec![0; starts.len().div_ceil(64)];
        for bit in (0..starts.len()).filter(|_| !is_sparse || rng.usize(..9) == 0) {
            before[bit / 64] |= 1 << (bit % 64);
        }
        let mut expected: Vec<u64> = before.clone();
        for start in starts.clone().filter(|&start| has_period(start)) {
            expected[(start - first) / 64] &= !(1 << ((start - first) % 64));
        }
        possible += usize::from(expected != before);
        for isa in Isa::all() {
            let mut doubts = before.clone();
            periods
                .clear_possible(
                    isa,
                    (text.view(), is_open),
                    starts.clone(),
                    &mut doubts,
                    Interrupt::never(),
                )
                .unwrap();
            assert_eq!(doubts, expected, "{periods:?} at {starts:?} of {symbols:?}, {isa:?}");
        }
    }
    assert!(possible > 60, "only {possible} texts have a period");
}
