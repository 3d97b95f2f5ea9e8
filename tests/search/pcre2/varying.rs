//! Generated regexes, given as they are to the library and to PCRE2. The naive matcher must agree
//! too, which shows that the property tests hold the library to the right meaning.

use std::ffi::c_int;

use varmatch::{Pattern, Syntax, Unit};

use super::is_comparable;
use super::library::Pcre2;
use crate::seeds::for_seeds;
use crate::support::dice::Dice;
use crate::support::entry_points::plain;
use crate::support::model::{Found, Rules};
use crate::support::settings::Settings;
use crate::support::varying::check::{STAGES, solve};
use crate::support::varying::generate::{Recipe, Style};
use crate::support::varying::model::{Case, Model, Node};
use crate::support::varying::source::source;
use crate::support::varying::{naive, shrink};
use crate::support::{compile, naive as fixed};

/// PCRE2's errors for a lookbehind of varying length, a pattern too large to compile and a range
/// that ends on a surrogate, and its match limit.
const BEYOND_PCRE2: [c_int; 5] = [125, 120, 173, -47, IN_DOUBT];
/// Stands for an answer on which PCRE2's interpreter and its JIT disagree.
const IN_DOUBT: c_int = 0;

/// PCRE2's `\w` or `\d` differs on these in UTF mode, or on another case of them; see docs/syntax.md.
const CLASSED_OTHERWISE: [u64; 4] = [0x301, 0x345, 0x3b9, 0x663];

/// Returns the number of matches, or the first difference.
fn compare(pcre2: &Pcre2, case: &Case, overlapping: &[Found]) -> Result<usize, String> {
    let (rules, Some(model)) = (&case.rules, case.models.first()) else { return Ok(0) };
    if may_look_behind_at_a_condition(model) {
        return Ok(0);
    }
    let regex = source(model, rules);
    let flagged = format!("{}{regex}", if rules.ignore_case { "(?i)" } else { "" });
    // PCRE2's interpreter has faults in calls that its JIT lacks; see docs/testing.md.
    let has_call = model.nodes(&model.root).iter().any(|node| matches!(node, Node::Call(_)));
    let find = |text: &[u64], settings| {
        let found = pcre2.find(&flagged, rules, text, settings);
        let is_certain =
            !has_call || pcre2.with_jit().find(&flagged, rules, text, settings) == found;
        if is_certain { found } else { Err(IN_DOUBT) }
    };
    let theirs = match find(&rules.decode(&case.text), None) {
        Ok(theirs) => theirs,
        Err(code) if BEYOND_PCRE2.contains(&code) || is_invalid_utf8(case) => return Ok(0),
        Err(code) => return Err(format!("PCRE2's error {code}")),
    };
    let differ = |name: &str, ours: Vec<Found>| {
        let mut pairs = (0..=ours.len()).map(|index| (ours.get(index), theirs.get(index)));
        let Some((ours, theirs)) = pairs.find(|pair| pair.0 != pair.1) else { return Ok(()) };
        Err(format!("{name}: {ours:?}\nPCRE2: {theirs:?}"))
    };
    differ("naive", fixed::reported(rules, overlapping, 0).into_iter().cloned().collect())?;
    let stages = STAGES[(case.text.len() + regex.len()) % STAGES.len()];
    let options = compile::options(rules).unwrap().syntax(Syntax::Regex).stages(stages);
    let pattern = Pattern::compile(regex, &options).map_err(|error| error.to_string())?;
    let ours: varmatch::Result<_> =
        pattern.find_iter(&case.text).map(|it| Ok(plain(&it?))).collect();
    differ("varmatch", ours.map_err(|error| error.to_string())?)?;
    // One call with settings, on the text up to a match's end or to any other place.
    let (mut dice, symbols) =
        (Dice::new(case.text.len() as u64 ^ model.spelling, &[]), rules.decode(&case.text));
    let offsets = rules.offsets(&symbols);
    for _ in 0..3 {
        let [start, end] = match theirs.is_empty() || dice.one_in(4) {
            true => [offsets[0], dice.pick(&offsets)],
            false => [&theirs[dice.below(theirs.len())]].map(|it| [it.start, it.end])[0],
        };
        let length = offsets.binary_search(&end).unwrap();
        let starts = [start, start, dice.pick(&offsets[..=length])];
        let settings = Settings::new(&mut dice, &starts);
        let Ok(theirs) = find(&symbols[..length], Some(settings)) else {
            continue;
        };
        let ours = pattern.find_with(&case.text[..end * rules.width()], &settings.search());
        let ours = ours.map(|found| found.as_ref().map(plain));
        if ours != Ok(theirs.first().cloned()) {
            return Err(format!(
                "up to {end} with {settings:?}\nvarmatch: {ours:?}\nPCRE2: {theirs:?}"
            ));
        }
    }
    Ok(theirs.len())
}

/// PCRE2 takes a condition without a second branch to have the length of its first, and so steps
/// back too far where the condition is false.
fn may_look_behind_at_a_condition(model: &Model) -> bool {
    let nodes = model.nodes(&model.root);
    nodes
        .iter()
        .any(|node| matches!(node, Node::Condition(..) | Node::IfCalled(..) | Node::IfSeen(_)))
        && nodes.iter().any(|node| matches!(node, Node::Look { behind: true, .. }))
}

/// Cutting a text can make it so.
fn is_invalid_utf8(case: &Case) -> bool {
    case.rules.unit == Unit::Utf8 && str::from_utf8(&case.text).is_err()
}

fn run(cases: usize, units: &'static [Unit], bits: usize) {
    let pcre2 = Pcre2::load(bits);
    let usual = Recipe { syntaxes: &[Syntax::Regex], units, ..Recipe::default() };
    for_seeds(cases, |dice| {
        let recipe = match dice.below(40) {
            0 => Recipe { styles: &[Style::Idiom], text: 50..=6000, ..usual.clone() },
            1..5 => Recipe { styles: &[Style::Fixed], ..usual.clone() },
            5..17 => Recipe { styles: &[Style::Calls, Style::Chained], ..usual.clone() },
            _ => usual.clone(),
        };
        let Rules { unit, byte_order, mode, ignore_case, non_overlapping, .. } = recipe.rules(dice);
        let rules =
            Rules { unit, byte_order, mode, ignore_case, non_overlapping, ..Rules::default() };
        let mut alphabet = recipe.alphabet(dice, &rules);
        alphabet.retain(|&it| is_comparable(&rules, it) && !CLASSED_OTHERWISE.contains(&it));
        alphabet.extend(alphabet.is_empty().then_some(u64::from(b'a')));
        let mut case = recipe.case_in(dice, rules, &alphabet);
        let overlapping = solve(&mut case);
        compare(&pcre2, &case, &overlapping).unwrap_or_else(|difference| {
            let (case, difference) = shrink::shrink(&case, difference, |smaller| {
                compare(&pcre2, smaller, &naive::overlapping(smaller)?).err()
            });
            panic!("{difference}\n{}", shrink::show(&case))
        })
    });
}

#[test]
#[ignore = "needs PCRE2: run by .ci/run pcre2"]
fn agrees_on_bytes() {
    run(40_000, &[Unit::U8], 8);
}

#[test]
#[ignore = "needs PCRE2: run by .ci/run pcre2"]
fn agrees_on_utf8() {
    run(20_000, &[Unit::Utf8], 8);
}

#[test]
#[ignore = "needs PCRE2: run by .ci/run pcre2"]
fn agrees_on_16_bit_integers() {
    run(6000, &[Unit::U16], 16);
}

#[test]
#[ignore = "needs PCRE2: run by .ci/run pcre2"]
fn agrees_on_32_bit_integers() {
    run(4000, &[Unit::U32], 32);
}
