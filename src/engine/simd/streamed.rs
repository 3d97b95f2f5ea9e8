//! The checks of a *streamed pass*. They all belong to one test, which suits a long pattern that asks one question
//! at many offsets. The pass reads the text only for that probe, where a fused pass would load it again for each check.

use super::op::{LOAD_COST, Setting};
use super::test::{Probe, Test};
use crate::analysis::rarity::BIT;
use crate::vector::low_bits;

/// With more checks than this, whole tests are the cheaper way.
const MAX_CHECKS: u32 = 14;
/// About the cycles on a block of bytes for one check, and those for a start that survives.
const CHECK_COST: f32 = 1.2;
const SURVIVOR_COST: f32 = 150.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Streamed {
    /// The index of a leading test, and the bits of its masks that are checked.
    pub(super) test: u8,
    pub(super) checks: u64,
}

/// About the cycles on a block for the starts that pass checks of this `worth` by chance.
pub(super) fn survivors_cost(setting: &Setting<'_>, worth: u32) -> f32 {
    SURVIVOR_COST * (256 / setting.width) as f32 * (-(worth as f32) / BIT as f32).exp2()
}

impl Streamed {
    /// The cheapest pass for a test whose probe has this `worth`, and its cycles on a block with those of its survivors.
    pub(super) fn best(setting: &Setting<'_>, test: u8, worth: u32) -> Option<(Self, f32)> {
        let Test { probe, no, offset, .. } = setting.leading()[usize::from(test)];
        let fits = |constant| constant <= low_bits(8 * setting.width);
        if offset < 0
            || !matches!(probe, Probe::Gap(_)) && !matches!(probe, Probe::Equals(it) if fits(it))
        {
            return None;
        }
        // A run of one symbol passes all equalities, and one inequality rejects it.
        let first = Self { test, checks: no & no.wrapping_neg() };
        let all = std::iter::successors(first.grown(setting), |pass| pass.grown(setting));
        all.zip(1..)
            .map(|(pass, count)| {
                (pass, pass.cost(setting) + survivors_cost(setting, count * worth))
            })
            .min_by(|one, other| one.1.total_cmp(&other.1))
    }

    /// The same with one more check, if there is one.
    pub(super) fn grown(self, setting: &Setting<'_>) -> Option<Self> {
        let open = setting.leading()[usize::from(self.test)].yes & !self.checks;
        let checks = self.checks | open & open.wrapping_neg();
        (open != 0 && checks.count_ones() <= MAX_CHECKS).then_some(Self { checks, ..self })
    }

    /// About the cycles on a block.
    pub(super) fn cost(self, setting: &Setting<'_>) -> f32 {
        let is_gap = matches!(setting.leading()[usize::from(self.test)].probe, Probe::Gap(_));
        let reading = LOAD_COST as f32 * if is_gap { 1.75 } else { 1.5 };
        reading + CHECK_COST * self.checks.count_ones() as f32 / setting.width as f32
    }

    /// The position whose loads should be aligned.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn pivot(self, tests: &[Test]) -> usize {
        tests[usize::from(self.test)].offset as usize + self.checks.trailing_zeros() as usize
    }

    /// A bit for the test, if the pass decides it in full.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn decided(self, tests: &[Test]) -> u32 {
        let test = &tests[usize::from(self.test)];
        u32::from(self.checks == test.yes | test.no) << self.test
    }
}
