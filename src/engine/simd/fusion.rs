//! The checks that a fused pass makes, and the ops that they come to.

use super::op::{Op, Setting};

/// With more checks, or more ops, whole tests on a tile are the cheaper way.
const MAX_CHECKS: usize = 10;
const MAX_OPS: usize = 5;

/// One bit of the masks of a leading test.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Check {
    pub(super) test: u8,
    pub(super) bit: u8,
}

#[derive(Clone, Debug)]
pub(super) struct Fusion {
    checks: [Check; MAX_CHECKS],
    check_count: u8,
    ops: [Op; MAX_OPS],
    op_count: u8,
    /// A bit for each leading test that the pass decides in full.
    pub(super) decided: u32,
    /// The position whose loads should be aligned, and the furthest one that is loaded.
    pub(super) pivot: u32,
    pub(super) reach: u32,
    /// About the cycles that the ops take on a block.
    pub(super) cost: u32,
}

impl Fusion {
    pub(super) const EMPTY: Self = Self {
        checks: [Check { test: 0, bit: 0 }; _],
        check_count: 0,
        ops: [Op::Constant(0, 0); _],
        op_count: 0,
        decided: 0,
        pivot: 0,
        reach: 0,
        cost: 0,
    };

    /// The pass with as many of `checks` as it can make.
    pub(super) fn of(setting: &Setting<'_>, checks: &[Check]) -> Self {
        let mut fusion = Self::EMPTY;
        for &check in checks {
            fusion.add(setting, check);
        }
        fusion
    }

    /// The oldest first.
    pub(super) fn checks(&self) -> &[Check] {
        &self.checks[..self.check_count.into()]
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn ops(&self) -> &[Op] {
        &self.ops[..self.op_count.into()]
    }

    /// The checks of a leading test that it does not make.
    pub(super) fn open(&self, setting: &Setting<'_>, test: usize) -> u64 {
        (setting.plan.tests[test].yes | setting.plan.tests[test].no) & !self.bits_of(test)
    }

    /// The bits of a test that it checks.
    fn bits_of(&self, test: usize) -> u64 {
        let checks = self.checks().iter().filter(|check| usize::from(check.test) == test);
        checks.fold(0, |bits, check| bits | 1 << check.bit)
    }

    /// The cycles on a block that one more check would add, if it can be added.
    pub(super) fn cost_of(&self, setting: &Setting<'_>, check: Check) -> Option<u32> {
        let (op, _) =
            Op::new(setting, &setting.plan.tests[usize::from(check.test)], check.bit.into())?;
        self.absorbing(op)
            .map(|(op, absorbed)| self.cost_with(op, absorbed).saturating_sub(self.cost))
    }

    /// Adds a check, and tells whether it could.
    pub(super) fn add(&mut self, setting: &Setting<'_>, check: Check) -> bool {
        let test = &setting.plan.tests[usize::from(check.test)];
        let Some((op, is_exact)) = Op::new(setting, test, check.bit.into()) else { return false };
        let Some((op, absorbed)) = self.absorbing(op) else { return false };
        self.cost = self.cost_with(op, absorbed);
        let mut kept = 0;
        for index in (0..self.ops().len()).filter(|index| absorbed >> index & 1 == 0) {
            self.ops[kept] = self.ops[index];
            kept += 1;
        }
        (self.ops[kept], self.op_count) = (op, kept as u8 + 1);
        self.checks[usize::from(self.check_count)] = check;
        self.check_count += 1;
        let is_whole = self.open(setting, check.test.into()) == 0;
        self.decided |= u32::from(is_whole && is_exact) << check.test;
        self.reach = op.positions().fold(self.reach, u32::max);
        if self.check_count == 1 {
            self.pivot = op.positions().next().unwrap_or(0);
        }
        true
    }

    /// `op` merged with those that it can be, and a bit for each of them. It is `None` if there is no room.
    fn absorbing(&self, mut op: Op) -> Option<(Op, u32)> {
        let (ops, mut absorbed) = (self.ops(), 0_u32);
        while let Some((index, merged)) = (0..ops.len())
            .filter(|index| absorbed >> index & 1 == 0)
            .find_map(|index| Some((index, ops[index].merged(op)?)))
        {
            (op, absorbed) = (merged, absorbed | 1 << index);
        }
        let has_room = self.checks().len() < MAX_CHECKS && (absorbed != 0 || ops.len() < MAX_OPS);
        has_room.then_some((op, absorbed))
    }

    fn cost_with(&self, op: Op, absorbed: u32) -> u32 {
        let kept = self.ops().iter().enumerate().filter(|(index, _)| absorbed >> index & 1 == 0);
        op.cost() + kept.map(|(_, op)| op.cost()).sum::<u32>()
    }
}
