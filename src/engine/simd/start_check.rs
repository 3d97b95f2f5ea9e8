//! Decides one start in a text of bytes, for a pattern of up to 64 of them.
//!
//! Tests ask one question of many starts. A start check turns that around: it loads the bytes of one start, and
//! asks each question of all its positions. That is the cheaper way for a lone survivor.

use crate::analysis::Problem;
use crate::engine::byte_mask::byte_mask;
use crate::pattern::fallible::Grow;
use crate::pattern::{Cell, Result};
use crate::vector::{Vector, low_bits};

/// The bytes from a start on that a start check reads.
pub(super) const START_CHECK_BYTES: usize = 64;
/// About the cycles that a start check takes for its constants, for a variable and for a class.
const BASE_COST: u64 = 8;
const VARIABLE_COST: u64 = 2;
const CLASS_COST: u64 = 4;
/// It may give up after so many variables, if those and the constants come to so many equalities. With fewer,
/// the branch would be hard to predict.
const EARLY_VARIABLES: usize = 3;
const EARLY_EQUALITIES: usize = 5;

/// It covers all of a problem but its assertions, its links and the pairs that must differ.
#[derive(Debug)]
pub(super) struct StartCheck {
    /// The bits that a match has at each position, and which of them count.
    pub(super) bits: [u8; START_CHECK_BYTES],
    pub(super) mask: [u8; START_CHECK_BYTES],
    length: usize,
    /// The positions of each variable. In injective mode, the value of one stands at none of `rivals` but those.
    variables: Vec<u64>,
    rivals: u64,
    /// Whether the constants and the first few variables ask for so much that few survivors pass them.
    rejects_early: bool,
    /// Each class that is no mask of bits, with its positions.
    classes: Vec<([u64; 4], u64)>,
}

impl StartCheck {
    /// There is none if the problem is too long, or has a constant that is no byte.
    pub(super) fn new(problem: &Problem) -> Result<Option<Self>> {
        let (length, (variables, classes)) = (problem.cells.len(), Default::default());
        if length > START_CHECK_BYTES {
            return Ok(None);
        }
        let mut start_check = Self {
            bits: [0; _],
            mask: [0; _],
            length,
            variables,
            rivals: 0,
            rejects_early: false,
            classes,
        };
        start_check.variables.try_resize(problem.variables.len(), 0)?;
        for (at, &cell) in problem.cells.iter().enumerate() {
            let mut class = problem.class_of(cell);
            (start_check.bits[at], start_check.mask[at]) = byte_mask(problem, cell);
            match cell {
                Cell::Constant(0x100..) => return Ok(None),
                Cell::Variable(index) => {
                    let positions = &mut start_check.variables[index as usize];
                    class = class.filter(|_| *positions == 0);
                    *positions |= 1 << at;
                    start_check.rivals |= u64::from(problem.injective) << at;
                }
                Cell::Constant(_) | Cell::Set(_) | Cell::Any => {}
            }
            if let Some(class) = class {
                start_check.restrict(at, problem.classes[class as usize].byte_table())?;
            }
        }
        start_check.variables.retain(|positions| problem.injective || positions.count_ones() > 1);
        // Those that occur most often move to the front.
        for place in 0..start_check.variables.len().min(EARLY_VARIABLES) {
            let rest = &mut start_check.variables[place..];
            rest.swap(
                0,
                (0..rest.len()).max_by_key(|&index| rest[index].count_ones()).unwrap_or(0),
            );
        }
        let repeats = start_check
            .variables
            .iter()
            .take(EARLY_VARIABLES)
            .map(|it| it.count_ones() as usize - 1);
        let constants = start_check.mask.iter().filter(|&&mask| mask == 0xff).count();
        start_check.rejects_early = start_check.variables.len() + start_check.classes.len()
            > EARLY_VARIABLES
            && constants + repeats.sum::<usize>() >= EARLY_EQUALITIES;
        Ok(Some(start_check))
    }

    fn restrict(&mut self, at: usize, table: [u64; 4]) -> Result<()> {
        if table.iter().map(|word| word.count_ones()).sum::<u32>()
            == 1 << self.mask[at].count_zeros()
        {
            return Ok(());
        }
        match self.classes.iter_mut().find(|(known, _)| *known == table) {
            Some((_, positions)) => *positions |= 1 << at,
            None => self.classes.try_push((table, 1 << at))?,
        }
        Ok(())
    }

    /// Whether `bits` and `mask` are all that it asks.
    pub(super) fn is_plain(&self) -> bool {
        self.variables.is_empty() && self.classes.is_empty()
    }

    /// About the cycles that one start takes.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn cost<V: Vector>(&self) -> u64 {
        let class_cost = if V::SHUFFLES { CLASS_COST } else { V::BYTES as u64 };
        let each = match self.rejects_early {
            true => VARIABLE_COST * EARLY_VARIABLES as u64,
            false => {
                VARIABLE_COST * self.variables.len() as u64 + class_cost * self.classes.len() as u64
            }
        };
        BASE_COST + each * self.length.div_ceil(2 * V::BYTES) as u64
    }

    /// Whether the bytes from a start on pass.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn fits<V: Vector>(&self, vector: V, text: &[u8; START_CHECK_BYTES]) -> bool {
        let (early, late) = self.variables.split_at(self.variables.len().min(EARLY_VARIABLES));
        let mut wrong = self.wrong_variables(vector, text, early);
        for at in (0..START_CHECK_BYTES).step_by(V::BYTES).take_while(|&at| at < self.length) {
            let masked = vector.and(vector.load(&text[at..]), vector.load(&self.mask[at..]));
            wrong |= vector.equal::<1>(masked, vector.load(&self.bits[at..])) ^ low_bits(V::BYTES);
        }
        if self.rejects_early && wrong != 0 {
            return false;
        }
        for (table, positions) in &self.classes {
            for at in (0..START_CHECK_BYTES).step_by(V::BYTES).take_while(|&at| at < self.length) {
                wrong |= (vector.in_table(vector.load(&text[at..]), table) ^ low_bits(V::BYTES))
                    & positions >> at;
            }
        }
        wrong | self.wrong_variables(vector, text, late) == 0
    }

    /// It is 0 if each of some `variables` has one value, which no rival has.
    #[cfg_attr(optimised, inline(always))]
    fn wrong_variables<V: Vector>(
        &self,
        vector: V,
        text: &[u8; START_CHECK_BYTES],
        variables: &[u64],
    ) -> u64 {
        let mut wrong = 0;
        for &positions in variables {
            let value = vector
                .splat::<1>(text[positions.trailing_zeros() as usize % START_CHECK_BYTES].into());
            let mut equal = 0;
            for at in (0..START_CHECK_BYTES)
                .step_by(V::BYTES)
                .take_while(|&at| V::BYTES >= 32 || at < self.length)
            {
                equal |= vector.equal::<1>(vector.load(&text[at..]), value) << at;
            }
            wrong |= (equal ^ positions) & (positions | self.rivals);
        }
        wrong
    }
}
