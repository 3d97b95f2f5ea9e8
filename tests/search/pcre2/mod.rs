//! Generated patterns against PCRE2 on the equivalent regex. PCRE2 shares neither code nor Unicode
//! tables with the library or the naive matcher.

mod library;
mod regex;
mod varying;

use varmatch::{Pattern, Unit};

use self::library::Pcre2;
use crate::seeds::for_seeds;
use crate::support::entry_points::plain;
use crate::support::generate::Recipe;
use crate::support::model::{Case, Found, Member, Piece, Rules, Set};
use crate::support::{compile, shrink, texts};

/// PCRE2 lets nothing match a byte that is not UTF-8.
fn is_comparable(rules: &Rules, symbol: u64) -> bool {
    rules.unit != Unit::Utf8 || char::from_u32(symbol as u32).is_some()
}

/// Returns the number of matches, or the first difference.
fn compare(pcre2: &Pcre2, case: &Case) -> Result<usize, String> {
    let (rules, pieces) = (&case.rules, &case.patterns[0]);
    let options = compile::options(rules).unwrap();
    let pattern = Pattern::compile(compile::text_source(pieces), &options).unwrap();
    let ours: Vec<Found> = pattern.find_iter(&case.text).map(|it| plain(&it.unwrap())).collect();
    let regex = regex::equivalent(rules, pieces);
    let theirs = pcre2.find_all(&regex, rules, &rules.decode(&case.text));
    let theirs = theirs.map_err(|code| format!("PCRE2's error {code} on {regex}"))?;
    match (0..=ours.len()).map(|i| (ours.get(i), theirs.get(i))).find(|pair| pair.0 != pair.1) {
        Some((ours, theirs)) => Err(format!("varmatch: {ours:?}\nPCRE2: {theirs:?}\n{regex}")),
        None => Ok(ours.len()),
    }
}

fn run(cases: usize, units: &'static [Unit], bits: usize) {
    let pcre2 = Pcre2::load(bits);
    let recipe = Recipe { units, text: 0..=400, pattern: 1..=16, ..Recipe::default() };
    for_seeds(cases, |dice| {
        let rules = recipe.rules(dice);
        let size = dice.size(2..=12);
        let mut alphabet = texts::alphabet(dice, &rules, size);
        alphabet.retain(|&symbol| is_comparable(&rules, symbol));
        alphabet.extend(alphabet.is_empty().then_some(u64::from(b'a')));
        let (length, periodic) = (dice.size(recipe.text.clone()), dice.one_in(4));
        let text = texts::text(dice, &alphabet, length, periodic);
        let case = recipe.case_in(dice, rules, &alphabet, text);
        compare(&pcre2, &case).unwrap_or_else(|difference| {
            let (case, difference) = shrink::shrink(&case, difference, |smaller| {
                let is_valid =
                    case.rules.unit != Unit::Utf8 || str::from_utf8(&smaller.text).is_ok();
                is_valid.then(|| compare(&pcre2, smaller).err()).flatten()
            });
            panic!("{difference}\n{}", shrink::show(&case))
        })
    });
}

#[test]
#[ignore = "needs PCRE2: run by .ci/run pcre2"]
fn agrees_on_bytes() {
    run(70_000, &[Unit::U8], 8);
}

#[test]
#[ignore = "needs PCRE2: run by .ci/run pcre2"]
fn agrees_on_utf8() {
    run(100_000, &[Unit::Utf8], 8);
}

#[test]
#[ignore = "needs PCRE2: run by .ci/run pcre2"]
fn agrees_on_16_bit_integers() {
    run(20_000, &[Unit::U16], 16);
}

#[test]
#[ignore = "needs PCRE2: run by .ci/run pcre2"]
fn agrees_on_32_bit_integers() {
    run(10_000, &[Unit::U32], 32);
}

/// On every character that PCRE2's version of Unicode knows.
#[test]
#[ignore = "needs PCRE2: run by .ci/run pcre2"]
fn agrees_on_the_unicode_tables() {
    /// Unicode 15.1 gave each of these a simple case folding.
    const FOLDED_LATELY: [u64; 3] = [0x1fd3, 0x1fe3, 0xfb05];
    let (pcre2, rules) = (Pcre2::load(8), Rules { unit: Unit::Utf8, ..Rules::default() });
    let all: Vec<u64> = ('\0'..=char::MAX).map(u64::from).collect();
    let those = |regex| -> Vec<u64> {
        pcre2.find_all(regex, &rules, &all).unwrap().iter().map(|found| found.values[0]).collect()
    };
    let check = |piece, symbols: &[u64], ignore_case| {
        let rules = Rules { ignore_case, ..rules.clone() };
        let case = Case { text: rules.encode(symbols), rules, patterns: vec![vec![piece]] };
        assert!(compare(&pcre2, &case).unwrap_or_else(|difference| panic!("{difference}")) > 0);
    };
    let assigned = those(r"(\P{Cn})");
    for member in [Member::Digit, Member::Word, Member::Space] {
        check(Piece::Set(Set { members: vec![member], negated: false }.into()), &assigned, false);
    }
    let mut cased = those(r"(\p{Cased})");
    cased.retain(|symbol| !FOLDED_LATELY.contains(symbol));
    assert!(cased.len() > 4000);
    cased.iter().for_each(|&symbol| check(Piece::Constant(symbol), &cased, true));
}
