//! Finds the rows of a pattern under a key: seven *differences* side by side.
//!
//! The difference of two bytes under the same byte of a key does not depend on the key.

use crate::engine::problem::Problem;
use crate::engine::relation::Link;
use crate::pattern::Result;
use crate::pattern::fallible::{Grow, collected};

/// The bytes in a lane that is compared, and the differences that it takes to fill one at any start.
pub(super) const GRAM: usize = 4;
const ROW: usize = 2 * GRAM - 1;
/// The most rows of a pattern that a search tries, and the most links that they are chosen from.
const MAX_ROWS: usize = 8;
const MAX_LINKS: usize = 512;

/// Seven differences in a row.
#[derive(Debug)]
pub(super) struct Row {
    /// The distance from a start to the first difference, and that between the two bytes of each.
    pub(super) offset: usize,
    pub(super) gap: usize,
    /// Whether a difference is the earlier byte plus the later one's inverse, and not their xor.
    pub(super) subtracts: bool,
    pub(super) differences: [u8; ROW],
}

impl Row {
    /// The rows of a problem that overlap little, the most promising first.
    pub(super) fn all(problem: &Problem) -> Result<Vec<Self>> {
        let is_numeric = |link: &&Link| link.holds && !link.relation.complements;
        let mut links = collected(problem.links.iter().filter(is_numeric).copied())?;
        links.sort_unstable_by_key(|link| (link.relation.gap, link.earlier));
        links.truncate(MAX_LINKS);
        let mut rows = collected(links.windows(ROW).filter_map(Self::new))?;
        rows.sort_unstable_by_key(|row| (std::cmp::Reverse(row.variety()), row.offset));
        let mut best: Vec<Self> = Vec::new();
        for row in rows {
            if best.len() < MAX_ROWS && best.iter().all(|it| it.offset.abs_diff(row.offset) > 1) {
                best.try_push(row)?;
            }
        }
        Ok(best)
    }

    fn new(links: &[Link]) -> Option<Self> {
        let (offset, gap) = (links[0].earlier, links[0].relation.gap);
        let subtracts = links.iter().any(|link| link.relation.add != 0);
        let mut differences = [0; ROW];
        for ((difference, link), position) in differences.iter_mut().zip(links).zip(offset..) {
            let relation = link.relation;
            if (link.earlier, relation.gap) != (position, gap) || subtracts && relation.flip != 0 {
                return None;
            }
            // The earlier byte plus the later one's inverse is one less than the earlier minus the later.
            *difference = match (subtracts, relation.changes_later) {
                (false, _) => relation.flip,
                (true, false) => !relation.add,
                (true, true) => relation.add.wrapping_sub(1),
            } as u8;
        }
        Some(Self { offset: offset as usize, gap: gap as usize, subtracts, differences })
    }

    /// The number of different differences. Texts are full of runs, and so of rows that have few.
    fn variety(&self) -> usize {
        let of_a_run = if self.subtracts { 0xff } else { 0 };
        let is_new = |&index: &usize| {
            let difference = self.differences[index];
            difference != of_a_run && !self.differences[..index].contains(&difference)
        };
        (0..ROW).filter(is_new).count()
    }
}
