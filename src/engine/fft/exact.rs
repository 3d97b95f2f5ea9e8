//! The paper's convolutions, which decide the equalities exactly.
//!
//! Write `T` for the text, `Px` for 1 where the variable `x` stands and 0 elsewhere, and `⊗` for
//! correlation. The paper tests each variable's `c` symbols by `c (T² ⊗ Px) = (T ⊗ Px)²`. We take
//! the symbol `v` under its first occurrence, and test the same thing as a sum of squares:
//!
//! ```text
//! Σ (T - v)² = T² ⊗ Px  -  2 v (T ⊗ Px)  +  c v²  =  0
//! ```
//!
//! The constants give a sum of the same form. No sum is negative, so all can be added into one
//! distance, which is 0 exactly at a match, and all the terms in `T²` share one correlation.
//!
//! Symbols are replaced by their ranks, and ranks are cut into limbs so short that no correlation
//! is off by as much as a half. Rounding then gives the true integer, and the rest is arithmetic
//! on integers below 2⁵³, which doubles do exactly.

use super::alive::Alive;
use super::counts::{Counts, occurrences};
use super::ranks::{FIRST_WIDE_RANK, Ranks, constant_rank};
use super::signals::Signals;
use crate::analysis::Problem;
use crate::engine::kmp::shape::distinct_constants;
use crate::engine::transform::{Limbs, Point, Transformer, Workspace, add_terms, load};
use crate::pattern::fallible::{Grow, filled};
use crate::pattern::{Cell, Result};
use crate::text::Symbols;

/// A variable that occurs more than once.
struct Repeated {
    index: u32,
    first_occurrence: usize,
    occurrences: f64,
    /// The kernel of `Px`. With many variables it is not kept, but made again for each block.
    kernel: Option<Vec<Point>>,
}

impl Repeated {
    /// Writes `T ⊗ Px` to `sums`, given the spectrum of `T`.
    fn correlate(
        &self,
        cells: &[Cell],
        transform: Transformer<'_>,
        text: &[Point],
        sums: &mut [Point],
        workspace: &mut Workspace,
    ) -> Result<()> {
        let Some(kernel) = &self.kernel else {
            load(sums, cells.iter().map(|&cell| (cell == Cell::Variable(self.index)).into()));
            transform.forward_kernel(sums, workspace)?;
            return transform.inverse_of_product(sums, text, workspace);
        };
        transform.inverse(sums, workspace, |row, range| {
            let factors = text[range.clone()].iter().zip(&kernel[range]);
            row.iter_mut().zip(factors).for_each(|(point, (one, other))| *point = one * other);
        })
    }
}

/// One limb of the constants' ranks.
struct ConstantLimb {
    /// The kernel of -2 times the limb.
    kernel: Vec<Point>,
    sum_of_squares: f64,
}

pub(super) struct Exact {
    limbs: Limbs,
    variables: Vec<Repeated>,
    /// The kernel of all constants and repeated variables, unless it is the one variable's.
    mask: Option<Vec<Point>>,
    /// Limbs beyond these are 0 in every constant.
    constant_limbs: Vec<ConstantLimb>,
    wide_constants: Vec<u64>,
}

pub(super) struct ExactScratch {
    table: Ranks,
    ranks: Vec<u32>,
    distances: Vec<f64>,
}

impl ExactScratch {
    pub(super) fn new(counts: &Counts) -> Result<Self> {
        Ok(Self {
            table: Ranks::new(Exact::most_wide_symbols(counts))?,
            ranks: filled(0, counts.size.values())?,
            distances: filled(0.0, counts.block_starts())?,
        })
    }
}

impl Exact {
    /// How many kernels it keeps.
    pub(super) fn kernels(counts: &Counts) -> u64 {
        let mask = counts.repeated > 1 || counts.constants > 0;
        let variables = if counts.has_few_variables() { counts.repeated as u64 } else { 0 };
        variables + u64::from(mask) + u64::from(Self::constant_limbs(counts))
    }

    /// The bytes that it and its scratch take, without the transform and the signals.
    pub(super) fn bytes(counts: &Counts) -> u64 {
        let per_block = 4 * counts.size.values() + 8 * counts.block_starts();
        Self::kernels(counts) * counts.size.signal_bytes()
            + Ranks::bytes(Self::most_wide_symbols(counts))
            + (per_block + 8 * counts.constants + size_of::<Repeated>() * counts.repeated + 256)
                as u64
    }

    fn constant_limbs(counts: &Counts) -> u32 {
        let bound = FIRST_WIDE_RANK + counts.wide_constants as u32;
        if counts.constants == 0 { 0 } else { Limbs::new(counts.size, counts.length).count(bound) }
    }

    fn most_wide_symbols(counts: &Counts) -> usize {
        let in_unit = counts.max_symbol - u64::from(FIRST_WIDE_RANK - 1);
        in_unit.min((counts.size.values() + counts.wide_constants) as u64) as usize
    }

    pub(super) fn new(
        problem: &Problem,
        counts: &Counts,
        transform: Transformer<'_>,
    ) -> Result<Self> {
        let (size, cells) = (transform.size(), &problem.cells);
        let work = &mut transform.workspace()?;
        let mut kernel =
            |weight: &dyn Fn(Cell) -> f64| transform.kernel(cells.iter().map(|&c| weight(c)), work);
        let occurrences = occurrences(problem)?;
        let mut variables = Vec::new();
        variables.try_reserve_exact(counts.repeated)?;
        for ((variable, &count), index) in problem.variables.iter().zip(&occurrences).zip(0..) {
            if count > 1 {
                let stands = |cell| (cell == Cell::Variable(index)).into();
                variables.try_push(Repeated {
                    index,
                    first_occurrence: variable.first_occurrence as usize,
                    occurrences: count.into(),
                    kernel: counts.has_few_variables().then(|| kernel(&stands)).transpose()?,
                })?;
            }
        }
        let is_compared = |cell| match cell {
            Cell::Variable(index) => f64::from(occurrences[index as usize] > 1),
            _ => matches!(cell, Cell::Constant(_)).into(),
        };
        let needs_mask = variables.len() > 1 || counts.constants > 0;
        let mask = needs_mask.then(|| kernel(&is_compared)).transpose()?;
        let mut wide_constants = distinct_constants(cells)?;
        wide_constants.retain(|&constant| constant >= FIRST_WIDE_RANK.into());
        let limbs = Limbs::new(size, cells.len());
        let mut constant_limbs = Vec::new();
        for limb in 0..Self::constant_limbs(counts) {
            let digit = |cell| match cell {
                Cell::Constant(symbol) => limbs.get(constant_rank(&wide_constants, symbol), limb),
                _ => 0.0,
            };
            constant_limbs.try_push(ConstantLimb {
                kernel: kernel(&|cell| -2.0 * digit(cell))?,
                sum_of_squares: cells.iter().map(|&cell| digit(cell).powi(2)).sum(),
            })?;
        }
        Ok(Self { limbs, variables, mask, constant_limbs, wide_constants })
    }

    /// Keeps the starts of a block at which all equalities hold.
    pub(super) fn retain_matches(
        &self,
        cells: &[Cell],
        transform: Transformer<'_>,
        block: Symbols<'_>,
        (scratch, signals): (&mut ExactScratch, &mut Signals),
        alive: &mut Alive,
    ) -> Result<()> {
        let ranks = &mut scratch.ranks[..block.len()];
        let bound = scratch.table.assign(&self.wide_constants, block, ranks);
        transform.interrupt.spend(block.len() as u64)?;
        let distances = &mut scratch.distances[..alive.starts()];
        distances.fill(0.0);
        for limb in 0..self.limbs.count(bound) {
            if alive.next(0).is_some() {
                self.add_distances(cells, transform, ranks, limb, signals, distances)?;
                alive.retain(|start| distances[start] == 0.0);
            }
        }
        Ok(())
    }

    /// Adds each window's squared distance from the pattern, in one limb.
    fn add_distances(
        &self,
        cells: &[Cell],
        transform: Transformer<'_>,
        ranks: &[u32],
        limb: u32,
        Signals { main: sums, spare: text, workspace }: &mut Signals,
        distances: &mut [f64],
    ) -> Result<()> {
        let limbs = self.limbs;
        debug_assert!(limbs.error_bound(transform.size(), cells.len()) < 0.5);
        let digit = move |rank: u32| limbs.get(rank, limb);
        let constants = self.constant_limbs.get(limb as usize);
        load(text, ranks.iter().map(|&rank| digit(rank)));
        transform.forward(text, workspace)?;
        for variable in &self.variables {
            variable.correlate(cells, transform, text, sums, workspace)?;
            let count = variable.occurrences;
            add_terms(distances, sums, &ranks[variable.first_occurrence..], |sum, rank| {
                digit(rank) * (count * digit(rank) - 2.0 * nearest_integer(sum))
            });
        }
        load(sums, ranks.iter().map(|&rank| digit(rank) * digit(rank)));
        transform.forward(sums, workspace)?;
        let mask = self.mask.as_ref().or_else(|| self.variables[0].kernel.as_ref());
        let mask = mask.expect("a lone variable keeps its kernel");
        transform.inverse(sums, workspace, |row, range| {
            row.iter_mut().zip(&mask[range.clone()]).for_each(|(point, mask)| *point *= mask);
            if let Some(ConstantLimb { kernel, .. }) = constants {
                let factors = text[range.clone()].iter().zip(&kernel[range]);
                row.iter_mut().zip(factors).for_each(|(point, (one, other))| *point += one * other);
            }
        })?;
        let offset = constants.map_or(0.0, |limb| limb.sum_of_squares);
        add_terms(distances, sums, ranks, |sum, _| nearest_integer(sum) + offset);
        Ok(())
    }
}

/// Rounds a value whose magnitude is below 2⁵¹. Unlike `round`, it is two instructions on every processor.
#[inline]
fn nearest_integer(value: f64) -> f64 {
    const NO_FRACTION: f64 = (3u64 << 51) as f64;
    (value + NO_FRACTION) - NO_FRACTION
}
