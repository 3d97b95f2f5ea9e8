//! Decides a block of starts by convolutions, which tell for each start what lies under each of the
//! example's symbols.
//!
//! The text's symbols are divided into *groups*, such that no match has two of one group under one symbol of
//! the example. The constants are a group. In injective mode the variables are another, and in function mode
//! each variable is one. Let c be the number of a group's symbols that lie under a symbol of the example, S the
//! sum of their nodes' numbers and Q the sum of the squares. All three are correlations. The symbols are all the
//! same exactly if cQ = S², and S / c then says which it is. That one join stands for all c.
//!
//! The numbers are cut into limbs for which rounding gives the true sums. A symbol that is rare in the
//! example is not worth its transforms, and is joined position by position.

use super::example::Example;
use super::graph::{Graph, JOIN_CYCLES};
use crate::engine::transform::{BlockSize, Limbs, Point, Transform, Workspace, load, value};
use crate::pattern::fallible::{Grow, collected, filled};
use crate::pattern::{Interrupt, Result};

/// A symbol that occurs so often in the example is *frequent*. Its transforms cost about as many joins.
const FREQUENT: u32 = 24;
/// About the cycles that reading one sum takes.
const READ_CYCLES: u64 = 4;
/// In the table of what lies under a symbol: none of the group does. As a group: the node is not in the text.
const NOTHING: u32 = u32::MAX;

pub(super) struct Sums {
    pub(super) size: BlockSize,
    limbs: Limbs,
    /// The nodes of the frequent symbols, and the positions of all others.
    frequent: Vec<u32>,
    rare: Vec<u32>,
}

/// How the symbols of a block are divided.
#[derive(Default)]
pub(super) struct Groups {
    of_nodes: Vec<u32>,
    /// For each group, its node if it has only one.
    sole: Vec<Option<u32>>,
}

/// The transforms of one search, which it makes when it first needs them.
pub(super) struct SumsScratch {
    transform: Transform,
    workspace: Workspace,
    /// The kernel of the positions of each frequent symbol.
    kernels: Vec<Vec<Point>>,
    /// The spectra of one group: of its positions, and then of each limb and its square.
    spectra: Vec<Vec<Point>>,
    /// Room for three correlations.
    sums: [Vec<Point>; 3],
    /// A row for each group and frequent symbol, which has for each start the node that lies under that symbol.
    under: Vec<u32>,
}

impl Groups {
    pub(super) fn assign(&mut self, example: &Example, graph: &Graph, text: &[u32]) -> Result<()> {
        self.of_nodes.clear();
        self.of_nodes.try_resize(graph.len(), NOTHING)?;
        self.sole.clear();
        let (mut constants, mut variables) = (None, None);
        for &node in text {
            if self.of_nodes[node as usize] != NOTHING {
                continue;
            }
            let kind = match graph.is_constant(node) {
                true => &mut constants,
                false if example.injective => &mut variables,
                false => &mut None,
            };
            let group = *kind.get_or_insert(self.sole.len());
            match self.sole.get_mut(group) {
                Some(sole) => *sole = None,
                None => self.sole.try_push(Some(node))?,
            }
            self.of_nodes[node as usize] = group as u32;
        }
        Ok(())
    }
}

impl Sums {
    /// There is none if no symbol is frequent.
    pub(super) fn new(example: &Example) -> Result<Option<Self>> {
        let (occurrences, size) =
            (example.occurrences()?, BlockSize::for_pattern(example.length()));
        let is_frequent = |node: &u32| occurrences[*node as usize] >= FREQUENT;
        let frequent = collected((0..occurrences.len() as u32).filter(is_frequent))?;
        if frequent.is_empty() {
            return Ok(None);
        }
        let rare = (0..).zip(&example.nodes).filter(|(_, node)| !is_frequent(node));
        let (rare, limbs) = (collected(rare.map(|it| it.0))?, Limbs::new(size, example.length()));
        Ok(Some(Self { size, limbs, frequent, rare }))
    }

    /// The same sums with shorter limbs, so that a small test needs several.
    #[cfg(test)]
    pub(super) fn with_limb_bits(self, bits: u32) -> Self {
        Self { limbs: Limbs { bits }, ..self }
    }

    pub(super) fn frequent_symbols(&self) -> usize {
        self.frequent.len()
    }

    pub(super) fn memory(&self) -> usize {
        size_of_val(&self.frequent[..]) + size_of_val(&self.rare[..])
    }

    /// The limbs of a group's numbers. A group of one node needs none.
    fn limb_count(&self, groups: &Groups, sole: Option<u32>) -> u32 {
        if sole.is_some() { 0 } else { self.limbs.count(groups.of_nodes.len() as u32) }
    }

    /// About the cycles that so many starts take, and the bytes.
    pub(super) fn cost(&self, groups: &Groups, starts: usize) -> (u64, u64) {
        let signals = groups.sole.iter().map(|&sole| 1 + 2 * self.limb_count(groups, sole) as u64);
        let (most, all) = (signals.clone().max().unwrap_or(0), signals.sum::<u64>());
        let (frequent, starts) = (self.frequent.len() as u64, starts as u64);
        let rows = frequent * groups.sole.len() as u64;
        let per_signal = (frequent + 1) * self.size.cycles() + frequent * starts * READ_CYCLES;
        let joining = (rows + self.rare.len() as u64).saturating_mul(starts * JOIN_CYCLES);
        let cycles = all.saturating_mul(per_signal).saturating_add(joining);
        let signal_bytes = (frequent + most + 3) * self.size.signal_bytes();
        (
            cycles,
            rows.saturating_mul(4 * starts)
                .saturating_add(self.size.overhead_bytes() + signal_bytes),
        )
    }

    pub(super) fn scratch(
        &self,
        example: &Example,
        interrupt: &Interrupt<'_>,
    ) -> Result<SumsScratch> {
        let transform = Transform::new(self.size)?;
        let (mut workspace, mut kernels) = (transform.workspace()?, Vec::new());
        let own = transform.with(interrupt);
        for &frequent in &self.frequent {
            let weights = example.nodes.iter().map(|&node| f64::from(node == frequent));
            kernels.try_push(own.kernel(weights, &mut workspace)?)?;
        }
        let sums = [own.signal()?, own.signal()?, own.signal()?];
        Ok(SumsScratch {
            transform,
            workspace,
            kernels,
            spectra: Vec::new(),
            sums,
            under: Vec::new(),
        })
    }

    /// Sets the bit of each start that matches, given the nodes of the text and their groups.
    pub(super) fn run(
        &self,
        example: &Example,
        graph: &mut Graph,
        (text, groups): (&[u32], &Groups),
        scratch: &mut SumsScratch,
        (matches, interrupt): (&mut [u64], &Interrupt<'_>),
    ) -> Result<()> {
        debug_assert!(text.len() <= self.size.values());
        let starts = text.len() + 1 - example.length();
        let mut conflicts = filled(false, starts)?;
        scratch.under.clear();
        scratch.under.try_reserve_exact(groups.sole.len() * self.frequent.len() * starts)?;
        for (group, &sole) in (0..).zip(&groups.sole) {
            let limbs = self.limb_count(groups, sole);
            let is_member = |node: u32| groups.of_nodes[node as usize] == group;
            scratch.transform_group(text, &is_member, (self.limbs, limbs), interrupt)?;
            for frequent in 0..self.frequent.len() {
                scratch.add_row(frequent, sole, (self.limbs, limbs), &mut conflicts, interrupt)?;
            }
        }
        for start in (0..starts).filter(|&start| !conflicts[start]) {
            let column = scratch.under[start..].iter().step_by(starts);
            let frequent = self.frequent.iter().cycle().zip(column).filter(|it| *it.1 != NOTHING);
            let rare = self.rare.iter().map(|&at| at as usize);
            let mut pairs = frequent.chain(rare.map(|at| (&example.nodes[at], &text[start + at])));
            let unifies = pairs.all(|(&own, &node)| graph.join(own, node));
            graph.undo(0);
            matches[start / 64] |= u64::from(unifies) << (start % 64);
            interrupt.spend(
                JOIN_CYCLES * (groups.sole.len() * self.frequent.len() + self.rare.len()) as u64,
            )?;
        }
        Ok(())
    }
}

impl SumsScratch {
    /// Makes the spectra of a group whose numbers have `count` limbs.
    fn transform_group(
        &mut self,
        text: &[u32],
        is_member: &dyn Fn(u32) -> bool,
        (limbs, count): (Limbs, u32),
        interrupt: &Interrupt<'_>,
    ) -> Result<()> {
        let transform = self.transform.with(interrupt);
        for index in 0..=2 * count {
            if self.spectra.len() == index as usize {
                self.spectra.try_push(transform.signal()?)?;
            }
            let term = |&node: &u32| match index {
                _ if !is_member(node) => 0.0,
                0 => 1.0,
                _ if index % 2 == 1 => limbs.get(node, index / 2),
                _ => limbs.get(node, index / 2 - 1).powi(2),
            };
            load(&mut self.spectra[index as usize], text.iter().map(term));
            transform.forward(&mut self.spectra[index as usize], &mut self.workspace)?;
        }
        Ok(())
    }

    /// Adds the row of the group that was last transformed and a frequent symbol. It marks the starts at which
    /// two members of the group lie under that symbol.
    fn add_row(
        &mut self,
        frequent: usize,
        sole: Option<u32>,
        (limbs, count): (Limbs, u32),
        conflicts: &mut [bool],
        interrupt: &Interrupt<'_>,
    ) -> Result<()> {
        let Self { transform, workspace, kernels, spectra, sums, under } = self;
        let mut correlate = |spectrum: u32, sums: &mut [Point]| {
            sums.copy_from_slice(&spectra[spectrum as usize]);
            transform.with(interrupt).inverse_of_product(sums, &kernels[frequent], workspace)
        };
        // No sum is negative, and none is off by as much as a half.
        let rounded = |sums: &[Point], start: usize| (value(sums, start) + 0.5) as u64;
        let ([counts, sums, squares], first) = (sums, under.len());
        correlate(0, counts)?;
        let node = |start| if rounded(counts, start) == 0 { NOTHING } else { sole.unwrap_or(0) };
        under.extend((0..conflicts.len()).map(node));
        for limb in 0..count {
            correlate(2 * limb + 1, sums)?;
            correlate(2 * limb + 2, squares)?;
            let row = under[first..].iter_mut().zip(&mut *conflicts).enumerate();
            for (start, (node, conflict)) in row.filter(|(_, (node, _))| **node != NOTHING) {
                // Q ≥ S² / c ≥ S ⌊S / c⌋, and both are equalities only if all terms are the same.
                let sum = rounded(sums, start);
                let mean = sum / rounded(counts, start);
                *conflict |= rounded(squares, start) != sum * mean;
                *node |= (mean as u32) << (limb * limbs.bits);
            }
        }
        Ok(())
    }
}
