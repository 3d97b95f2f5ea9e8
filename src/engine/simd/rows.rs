//! Finds the rows of a pattern under a key: seven *differences* side by side.
//!
//! The difference of two bytes under the same byte of a key does not depend on the key.

use crate::analysis::Link;
use crate::analysis::Problem;
use crate::engine::ngrams::ROW;
use crate::pattern::Result;
use crate::pattern::fallible::{Grow, collected, filled};

/// The most rows of a pattern that a search tries. They are chosen from its first so many positions.
const MAX_ROWS: usize = 8;
const POSITIONS: usize = 256;

/// Seven differences in a row.
#[derive(Clone, Copy, Debug)]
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
        if problem.links.len() < ROW {
            return Ok(Vec::new());
        }
        let mut by_position = filled(None, POSITIONS.min(problem.cells.len()))?;
        for link in problem.links.iter().filter(|link| link.holds && !link.relation.complements) {
            if let Some(place) = by_position.get_mut(link.earlier as usize) {
                *place = Some(link);
            }
        }
        let (mut rows, mut best) =
            (collected(by_position.windows(ROW).filter_map(Self::new))?, Vec::new());
        while let Some(&row) = rows.iter().rev().max_by_key(|row| row.variety())
            && best.len() < MAX_ROWS
        {
            rows.retain(|other| other.offset.abs_diff(row.offset) > 1);
            best.try_push(row)?;
        }
        Ok(best)
    }

    /// The row of the links from seven positions side by side, if they are alike.
    fn new(links: &[Option<&Link>]) -> Option<Self> {
        let (offset, gap) = (links[0]?.earlier, links[0]?.relation.gap);
        let subtracts = links.iter().flatten().any(|link| link.relation.add != 0);
        let mut differences = [0; ROW];
        for (difference, &link) in differences.iter_mut().zip(links) {
            let relation = link?.relation;
            if relation.gap != gap || subtracts && relation.flip != 0 {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::{Cell, Image, Unit};

    fn rows(plain: &[u8], gap: usize, image: fn(u64) -> Image) -> Vec<Row> {
        let at =
            |position: usize| (position as u32, image(plain[position].into()).normalized(Unit::U8));
        let links =
            (gap..plain.len()).map(|later| Link::new(at(later - gap), at(later), true, Unit::U8));
        let plain = Problem::of_cells(vec![Cell::Any; plain.len()], Vec::new(), Unit::U8);
        Row::all(&Problem { links: links.collect(), ..plain }).unwrap()
    }

    #[test]
    fn the_best_row_lies_outside_a_run_and_has_the_differences_of_the_plain_text() {
        let plain = b"aaaaaaaaaa\0quick brown";
        for (gap, subtracts) in [(1, false), (1, true), (3, false), (3, true)] {
            let best = rows(plain, gap, if subtracts { Image::Add } else { Image::Xor })[0];
            let differences = plain.iter().zip(&plain[gap..]).skip(best.offset);
            let differences =
                differences.map(|(&a, &b)| if subtracts { a.wrapping_add(!b) } else { a ^ b });
            assert!(
                differences.take(ROW).eq(best.differences) && best.offset + gap >= 10,
                "{best:?}"
            );
        }
    }

    #[test]
    fn a_row_takes_eight_bytes_under_a_key_of_one() {
        assert_eq!(
            [b"passwor".as_slice(), b"password"].map(|it| rows(it, 1, Image::Xor).len()),
            [0, 1]
        );
    }
}
