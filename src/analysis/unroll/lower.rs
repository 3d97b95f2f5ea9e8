//! Turns a finished prefix into the SIMD engine's problem.

use super::{Prefix, Slot, Unroller};
use crate::analysis::problem::{Problem, Variable};
use crate::pattern::fallible::{Grow, collected, filled};
use crate::pattern::{Assertions, Cell, Result};

impl Unroller<'_> {
    /// Each slot that a later one equals becomes a variable. There is no problem without a slot.
    pub(super) fn problem(&self, prefix: Prefix) -> Result<Option<Problem>> {
        let Prefix { slots, assertions, mut unequal, mut links, .. } = prefix;
        if slots.is_empty() {
            return Ok(None);
        }
        let mut numbers = filled(None, slots.len())?;
        for slot in &slots {
            if let Slot::Same(original) = *slot {
                numbers[original as usize] = Some(0);
            }
        }
        let (mut variables, mut cells) = (Vec::new(), Vec::new());
        for (position, &slot) in slots.iter().enumerate() {
            cells.try_push(match slot {
                Slot::Constant(symbol) => Cell::Constant(symbol),
                Slot::Same(original) => {
                    Cell::Variable(numbers[original as usize].expect("it has a number"))
                }
                Slot::Class(class) if numbers[position].is_none() => {
                    class.map_or(Cell::Any, Cell::Set)
                }
                Slot::Class(class) => {
                    numbers[position] = Some(variables.len() as u32);
                    variables.try_push(Variable { first_occurrence: position as u32, class })?;
                    Cell::Variable(variables.len() as u32 - 1)
                }
            })?;
        }
        links.retain(|link| (link.later() as usize) < slots.len());
        unequal.retain(|pair| (pair.1 as usize) < slots.len());
        unequal.sort_unstable();
        unequal.dedup();
        // The SIMD engine has better tests for variables that all differ than for single pairs.
        let is_of_variables =
            |pair: &(u32, u32)| [pair.0, pair.1].iter().all(|&at| numbers[at as usize].is_some());
        let pairs = unequal.iter().filter(|pair| is_of_variables(pair)).count();
        let injective = variables.len() > 1 && pairs == variables.len() * (variables.len() - 1) / 2;
        unequal.retain(|pair| !(injective && is_of_variables(pair)));
        let loosened = assertions.into_iter().map(|(at, flags)| (at, flags.loosened()));
        let assertions = collected(loosened.filter(|pair| pair.1 != Assertions::NONE))?;
        let plain = Problem::of_cells(cells, self.classes.copy()?.into_classes(), self.unit);
        let problem = Problem { variables, assertions, unequal, links, injective, ..plain };
        problem.without_unused_classes().map(Some)
    }
}
