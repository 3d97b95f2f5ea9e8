//! One correlation that tests any number of variables, with a small chance of passing a mismatch.
//!
//! Give the elements random weights that sum to zero over each variable's occurrences: for
//! `ABaBA`, the weights `-r -s t s r`. At a match the variables' terms cancel, and the weighted sum
//! of the window is known beforehand, here `t·a`. Elsewhere it is a random number.
//!
//! Symbols are hashed to 32 bits. The sums are too large to come out exactly, so a window passes
//! if its sum is within the transform's error bound of the expected one. No match is ever lost,
//! and even at the greatest length a mismatch passes only a few times in a million.

use super::alive::Alive;
use super::scramble::Scrambler;
use super::signals::Signals;
use crate::engine::kmp::shape::Shape;
use crate::engine::transform::{Point, Transformer, load, value};
use crate::pattern::Result;
use crate::pattern::fallible::filled;
use crate::text::Symbols;

pub(super) struct Filter {
    hash: Scrambler,
    kernel: Vec<Point>,
    expected: f64,
    tolerance: f64,
}

impl Filter {
    pub(super) fn new(shape: &Shape, transform: Transformer<'_>, hash: Scrambler) -> Result<Self> {
        let random = Scrambler { seed: hash.scramble(0) };
        // 2²² weights of 30 bits add up exactly in a double.
        let mut weights = filled(0.0, shape.len())?;
        let mut expected = 0;
        for (position, &node) in shape.nodes.iter().enumerate() {
            let weight = random.integer(position as u64) >> 2;
            weights[position] = weight.into();
            if let Some(first) = shape.first_occurrence(position) {
                weights[first] -= f64::from(weight);
            } else {
                let constant = hash.integer(shape.constants[node as usize]);
                expected += i128::from(weight) * i128::from(constant);
            }
        }
        transform.interrupt.spend(shape.len() as u64)?;
        let size = transform.size();
        let weights_norm = weights.iter().map(|weight| weight * weight).sum::<f64>().sqrt();
        let text_norm = -f64::from(i32::MIN) * (size.values() as f64).sqrt();
        Ok(Self {
            hash,
            kernel: transform.kernel(weights.into_iter(), &mut transform.workspace()?)?,
            expected: expected as f64,
            tolerance: (size.relative_error() + f64::EPSILON) * weights_norm * text_norm,
        })
    }

    /// Keeps the starts of a block at which all equalities hold, and hardly any others.
    pub(super) fn retain_likely(
        &self,
        transform: Transformer<'_>,
        block: Symbols<'_>,
        Signals { main: sums, workspace, .. }: &mut Signals,
        alive: &mut Alive,
    ) -> Result<()> {
        load(sums, (0..block.len()).map(|index| self.hash.integer(block.get(index)).into()));
        transform.correlate(sums, &self.kernel, workspace)?;
        alive.retain(|start| (value(sums, start) - self.expected).abs() <= self.tolerance);
        transform.interrupt.spend(block.len() as u64)
    }
}
