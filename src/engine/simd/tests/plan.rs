//! The order of the tests before any text is seen.

use super::cases;
use crate::engine::candidates::Proved;
use crate::engine::fixtures::compile;
use crate::engine::simd::Plan;
use crate::engine::simd::test::{Kind, Probe};
use crate::pattern::Options;
use crate::vector::Isa;

fn plan(source: &str) -> Plan {
    Plan::new(&compile(source, &Options::new()), Isa::Portable).unwrap()
}

#[test]
fn rare_constants_come_before_common_ones_and_before_wide_sets() {
    let probes: Vec<Probe> = plan("[^a] eqZ").tests.iter().map(|test| test.probe).collect();
    let constants = b"Zqe ".map(|byte| Probe::Equals(byte.into()));
    assert_eq!(probes, [&constants[..], &[Probe::In(0)]].concat());
}

#[test]
fn a_proof_leaves_open_exactly_the_kinds_that_it_does_not_cover() {
    use Kind::*;
    let open: [(Proved, &[Kind]); 4] = [
        (Proved::Nothing, &[Inequality, Assertion, Class, Equality]),
        (Proved::Equalities, &[Inequality, Assertion, Class]),
        (Proved::Mode, &[Assertion, Class]),
        (Proved::Classes, &[Inequality, Assertion]),
    ];
    let mut seen = Vec::new();
    for case in cases::all() {
        let plan = Plan::new(&case.problem, Isa::Portable).unwrap();
        for (index, test) in plan.tests.iter().enumerate().skip(plan.leading) {
            seen.push(test.kind);
            for (proved, kinds) in open {
                let is_open = plan.left_open(proved).contains(&index);
                assert_eq!(is_open, kinds.contains(&test.kind), "{proved:?}, {}", case.name);
            }
        }
    }
    assert!(open[0].1.iter().all(|kind| seen.contains(kind)));
}

#[test]
fn a_head_decides_only_a_pattern_that_it_covers() {
    let decides = |source| plan(source).head.map(|head| head.decides);
    assert_eq!(["ab", "a{x}.{x}b"].map(decides), [Some(true); 2]);
    assert_eq!(["abcd", "{x}{y}{x}", r"a\d", r"a\b"].map(decides), [Some(false); 4]);
    assert_eq!(decides(r"\d{x}{y}"), None);
}
