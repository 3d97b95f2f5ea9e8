//! Fused passes and start checks, for every instruction set and width.

use std::collections::HashSet;
use std::mem::{Discriminant, discriminant};

use fastrand::Rng;

use super::cases::{self, Case};
use super::naive;
use crate::engine::candidates::Proved;
use crate::engine::fixtures::holds;
use crate::engine::simd::Plan;
use crate::engine::simd::fused::{apply_fused, room};
use crate::engine::simd::fusion::{Check, Fusion};
use crate::engine::simd::kernel::{self, WidthKernel};
use crate::engine::simd::op::{Op, Setting};
use crate::engine::simd::prober::Prober;
use crate::engine::simd::test::Test;
use crate::engine::simd::tile::Tile;
use crate::engine::simd::word::apply_start_check;
use crate::vector::{Isa, Vector, ones};

/// The kinds of op that have been run, each with the sizes of its groups.
type Kinds = HashSet<(Discriminant<Op>, u8, u8)>;

/// Compares a pass of some random checks with what those checks mean.
struct RandomPass<'a>(&'a Case, &'a mut Rng, &'a mut Kinds);

impl WidthKernel for RandomPass<'_> {
    type Output = ();

    fn run<V: Vector, const W: usize>(self, prober: &Prober<'_, V, W>) {
        let (Self(case, rng, kinds), setting) = (self, Setting::of(prober));
        let tests = (0..).zip(setting.leading());
        let mut checks: Vec<_> = tests
            .flat_map(|(test, it)| {
                ones(it.yes | it.no).map(move |bit| Check { test, bit: bit as u8 })
            })
            .collect();
        rng.shuffle(&mut checks);
        let fusion = Fusion::of(&setting, &checks[..checks.len().min(rng.usize(1..8))]);
        kinds.extend(fusion.ops().iter().map(|op| match op {
            Op::Groups(one, other) => (discriminant(op), one.size, other.size),
            _ => (discriminant(op), 0, 0),
        }));

        let (mut next, mut tile, mut passed) = (rng.usize(1..100), Tile::new(), HashSet::new());
        let starts = next..(next + room(prober, &fusion, next).min(rng.usize(1..1500)))
            .min(case.text.starts(&case.problem).end);
        while next < starts.end {
            let size = rng.choice([512, 1024]).unwrap();
            next = apply_fused(prober, &fusion, (next..starts.end, size), rng.bool(), &mut tile);
            for word in ones(tile.live_words) {
                passed.extend(ones(tile.live.0[word]).map(|bit| tile.first + 64 * word + bit));
            }
        }
        assert!(passed.iter().all(|start| starts.contains(start)));
        let passes = |test: &Test, start| naive::passes(&case.problem, &case.text, test, start);
        for start in starts {
            let (mut all, mut exact) = (true, true);
            for check in fusion.checks() {
                let (test, bit) = (prober.plan.tests[usize::from(check.test)], 1 << check.bit);
                let is_met =
                    passes(&Test { yes: test.yes & bit, no: test.no & bit, ..test }, start);
                all &= is_met;
                exact &= is_met || !Op::new(&setting, &test, check.bit.into()).unwrap().1;
            }
            let decided =
                ones(fusion.decided.into()).all(|test| passes(&prober.plan.tests[test], start));
            let is_right = if passed.contains(&start) { exact && decided } else { !all };
            assert!(is_right, "{start}, {fusion:?}, {:?}, {}", prober.plan.isa, case.name);
        }
    }
}

#[test]
fn a_pass_keeps_the_starts_that_meet_its_checks() {
    let (mut rng, mut kinds) = (Rng::with_seed(4), Kinds::new());
    for case in cases::all() {
        for plan in case.plans() {
            for _ in 0..4 {
                let pass = RandomPass(case, &mut rng, &mut kinds);
                kernel::run(&plan, &case.problem, case.text.view(), pass);
            }
        }
    }
    // There are two for constants, seven for groups and three for classes. The tests of keys have the one for relations.
    assert_eq!(kinds.len(), if Isa::all().any(Isa::has_shuffles) { 12 } else { 9 }, "{kinds:?}");
}

/// The starts from one on that pass a plan's start check.
struct StartChecked(usize);

impl WidthKernel for StartChecked {
    type Output = Option<u64>;

    fn run<V: Vector, const W: usize>(self, prober: &Prober<'_, V, W>) -> Option<u64> {
        let start_check = prober.plan.start_check.as_ref().filter(|_| W == 1)?;
        apply_start_check(prober.vector, start_check, prober.text, self.0, u64::MAX)
    }
}

#[test]
fn a_start_check_decides_all_but_assertions() {
    let mut matches = 0;
    for Case { problem, text, name, .. } in cases::all() {
        let plans: Vec<_> = Isa::all().map(|isa| Plan::new(problem, isa).unwrap()).collect();
        for (plan, first) in plans.iter().flat_map(|plan| [0, 64, 333].map(|first| (plan, first))) {
            let Some(kept) = kernel::run(plan, problem, text.view(), StartChecked(first)) else {
                continue;
            };
            let fits = |bit| {
                [Proved::Mode, Proved::Classes]
                    .iter()
                    .all(|&part| holds(problem, &text.symbols[first + bit..], part))
            };
            assert_eq!(kept, naive::word(64, fits), "{first}, {:?}, {name}", plan.isa);
            matches += kept.count_ones();
        }
    }
    assert!(matches > 500, "{matches}");
}
