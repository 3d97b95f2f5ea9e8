//! Picks the first checks of a fused pass by what each probe is worth, and compares the pass with whole tests.
//!
//! A probe's *worth* is the information in an answer of yes, as `promise` counts it. It is guessed at first,
//! and later measured in the text. Both ways take the answers to be independent.

use super::fusion::{Check, Fusion};
use super::op::{LOAD_COST, Setting};
use super::plan::MAX_LEADING;
use super::promise::information;
use super::test::{Probe, Test};
use crate::analysis::rarity::BIT;
use crate::vector::ones;

/// Checks are taken until they pass about one start in 3,000 bytes. A survivor then costs less than one more load.
const ENOUGH: u32 = 23 * BIT / 2;
/// Without a measurement they come from so many of the most promising tests.
const TESTS_GUESSED_FROM: usize = 8;
/// So many inequalities are looked at for one that needs no load.
const MAX_INEQUALITIES: usize = 16;
/// No more whole tests than this are weighed against a pass.
const MAX_WHOLE_TESTS: usize = 6;

/// The worth of each leading test's probe. It is 0 where the test asks for no yes.
#[derive(Clone, Debug)]
pub(super) struct Worths(pub(super) [u8; MAX_LEADING]);

impl Worths {
    pub(super) fn guessed(setting: &Setting<'_>) -> Self {
        let (plan, mut all) = (setting.plan, [0; _]);
        for (worth, test) in all.iter_mut().zip(setting.leading().iter().take(TESTS_GUESSED_FROM)) {
            *worth = information(test.probe, setting.problem, &plan.relations).0 as u8;
        }
        Self(all)
    }

    /// `count` tells at how many of so many `positions` a probe holds.
    pub(super) fn measured(
        setting: &Setting<'_>,
        positions: usize,
        count: &mut dyn FnMut(Probe) -> u32,
    ) -> Self {
        let mut all = [0; _];
        for (worth, test) in all.iter_mut().zip(setting.leading()).filter(|(_, test)| test.yes != 0)
        {
            // The guess counts as one more answer of yes or less, which tells rare probes apart.
            let guessed = information(test.probe, setting.problem, &setting.plan.relations).0;
            let answers = count(test.probe) as f32 + 1.0 - guessed as f32 / 256.0;
            *worth = ((positions as f32 / answers).log2() * BIT as f32) as u8;
        }
        Self(all)
    }

    /// The pass that promises most.
    pub(super) fn fusion(&self, setting: &Setting<'_>) -> Fusion {
        let (mut fusion, mut promised) = (Fusion::EMPTY, 0);
        while promised < ENOUGH - BIT * setting.width.ilog2()
            && let Some(check) = self.best_check(setting, &fusion)
        {
            fusion.add(setting, check);
            promised += u32::from(self.0[usize::from(check.test)]);
        }
        if let Some(check) = free_inequality(setting, &fusion) {
            fusion.add(setting, check);
        }
        fusion
    }

    /// The check that is worth most for what it would add to the cost of a pass.
    fn best_check(&self, setting: &Setting<'_>, fusion: &Fusion) -> Option<Check> {
        let (mut best, mut most) = (None, 0);
        for ((index, test), worth) in (0..).zip(setting.leading()).zip(self.0.map(u32::from)) {
            let merit = |cost: u32| 64 * worth / cost.max(LOAD_COST);
            if worth < BIT / 2 || merit(0) <= most {
                continue;
            }
            for bit in ones(test.yes & fusion.open(setting, index.into())).take(3) {
                let check = Check { test: index, bit: bit as u8 };
                if let Some(merit) =
                    fusion.cost_of(setting, check).map(merit).filter(|&it| it > most)
                {
                    (best, most) = (Some(check), merit);
                }
            }
        }
        best
    }

    /// What the checks of a pass are worth together.
    pub(super) fn of_checks(&self, setting: &Setting<'_>, fusion: &Fusion) -> u32 {
        let tests = setting.leading();
        let is_yes = |check: &&Check| tests[usize::from(check.test)].yes >> check.bit & 1 == 1;
        let checks = fusion.checks().iter().filter(is_yes);
        checks.map(|check| u32::from(self.0[usize::from(check.test)])).sum()
    }

    /// About the cycles on a block for the whole tests that promise as much as a pass.
    pub(super) fn whole_cost(
        &self,
        setting: &Setting<'_>,
        fusion: &Fusion,
        cost: &dyn Fn(&Test) -> u32,
    ) -> u32 {
        let (tests, mut wanted) = (setting.leading(), self.of_checks(setting, fusion));
        let worth = |index: usize| u32::from(self.0[index]);
        let mut left =
            (0..tests.len()).fold(0, |bits, index| bits | u64::from(worth(index) > 0) << index);
        let mut total = 0;
        for _ in 0..MAX_WHOLE_TESTS {
            let offer = |index: usize| wanted.min(worth(index) * tests[index].yes.count_ones());
            let Some(best) = ones(left).max_by_key(|&index| offer(index)) else { break };
            (total, wanted, left) =
                (total + cost(&tests[best]), wanted - offer(best), left ^ 1 << best);
            if wanted < BIT {
                break;
            }
        }
        total
    }
}

/// A run of one symbol passes all equalities, so one inequality is worth having if it needs no load.
fn free_inequality(setting: &Setting<'_>, fusion: &Fusion) -> Option<Check> {
    let is_loaded =
        |at: i32| fusion.ops().iter().any(|op| op.positions().any(|it| it as i32 == at));
    let gaps = (0..).zip(setting.leading()).filter(|(_, test)| matches!(test.probe, Probe::Gap(_)));
    let all = gaps.flat_map(|(index, test)| {
        ones(test.no)
            .map(move |bit| (test.offset + bit as i32, Check { test: index, bit: bit as u8 }))
    });
    all.take(MAX_INEQUALITIES)
        .find(|&(at, check)| is_loaded(at) && fusion.cost_of(setting, check) == Some(0))
        .map(|(_, check)| check)
}
