//! The failure function: bitmaps of the shifts that stay possible, for each prefix of the pattern.
//!
//! A prefix has several rows, and a row has a bit for each shift:
//!
//! | row | a bit is clear where | in the paper |
//! | --- | --- | --- |
//! | valid | the shifting graph is invalid | part of every row |
//! | a variable and a value | the variable must not have that value | `r`; `t` if injective |
//! | two variables | they must be equal | `s` |
//!
//! The values are the pattern's constants, and one more for all other symbols. After a mismatch,
//! the rows that the variables' values select are ANDed, and the least shift left is taken. Bits
//! are in order of shift, where the paper's are in order of what stays matched. So a shift keeps
//! its bit from one prefix to the next, and the AND stops at the word that holds the answer.

use bitvec::vec::BitVec;

use super::conditions::{Conditions, restricts};
use super::graph::Edge;
use super::shape::{Node, Shape};
use crate::pattern::fallible::filled;
use crate::pattern::{Error, Interrupt, Result};

const WORD: usize = usize::BITS as usize;
const VALID: usize = 0;

/// The length of a prefix, and a shift.
type Place = (usize, usize);

/// Which rows a prefix has.
#[derive(Clone, Copy)]
pub(super) struct Rows {
    pub(super) variables: usize,
    pub(super) constants: usize,
    pub(super) injective: bool,
}

impl Rows {
    /// Rows for each variable. Without constants, no value is ever ruled out.
    fn values(self) -> usize {
        if self.constants == 0 { 0 } else { self.constants + 1 }
    }

    /// `value` is a constant's node, or the number of constants for any other symbol.
    fn of_value(self, variable: usize, value: usize) -> usize {
        1 + variable * self.values() + value
    }

    /// The first of the rows that pair `variable` with each variable before it.
    fn of_pairs(self, variable: usize) -> usize {
        self.of_value(self.variables, 0) + variable * variable.saturating_sub(1) / 2
    }

    pub(super) fn pairs(self) -> u64 {
        let variables = self.variables as u64;
        if self.injective { 0 } else { variables * variables.saturating_sub(1) / 2 }
    }

    pub(super) fn count(self) -> u64 {
        1 + self.variables as u64 * self.values() as u64 + self.pairs()
    }

    /// The size of the bitmaps of a pattern of `length` elements.
    fn bytes(self, length: usize) -> u64 {
        (words_before(length + 1) * size_of::<usize>() as u64).saturating_mul(self.count())
    }
}

/// The words that one row takes in all shorter prefixes. A prefix of `k` has the shifts `0..=k`.
#[inline]
fn words_before(prefix: usize) -> u64 {
    let (whole, rest) = ((prefix / WORD) as u64, (prefix % WORD) as u64);
    (whole + 1) * (whole * (WORD as u64 / 2) + rest)
}

/// The least shift of a prefix whose graph is valid.
#[derive(Clone, Copy, Default)]
struct LeastShift {
    shift: u32,
    /// Whether some values rule it out.
    conditional: bool,
}

pub(super) struct Bitmaps {
    rows: Rows,
    row_count: usize,
    /// By prefix, then word, then row, so that one failure reads neighbouring words.
    bits: BitVec,
    least_shifts: Vec<LeastShift>,
    /// The value that each byte selects.
    byte_values: Vec<u32>,
}

impl Bitmaps {
    /// What building and keeping them takes for a pattern of `length` elements.
    pub(super) fn bytes(rows: Rows, length: usize) -> u64 {
        let lists = size_of::<LeastShift>() * (length + 1) + 4 * (256 + rows.variables);
        let conditions = Conditions::bytes(length, rows.variables + rows.constants, rows.injective);
        rows.bytes(length).saturating_add(lists as u64 + conditions)
    }

    pub(super) fn new(shape: &Shape, injective: bool, interrupt: &Interrupt<'_>) -> Result<Self> {
        let (variables, constants) = (shape.first_occurrences.len(), shape.constants.len());
        let rows = Rows { variables, constants, injective };
        let words = usize::try_from(rows.bytes(shape.len()) / size_of::<usize>() as u64);
        let words = interrupt.filled(usize::MAX, words.map_err(|_| Error::out_of_memory())?)?;
        let mut byte_values = filled(constants as u32, 256)?;
        for (&byte, node) in shape.constants.iter().take_while(|&&c| c < 256).zip(0..) {
            byte_values[byte as usize] = node;
        }
        let mut bitmaps = Self {
            rows,
            row_count: rows.count() as usize,
            bits: BitVec::try_from_vec(words).map_err(|_| Error::out_of_memory())?,
            least_shifts: filled(LeastShift::default(), shape.len() + 1)?,
            byte_values,
        };
        bitmaps.record_conditions(shape, interrupt)?;
        bitmaps.inherit_conditions(interrupt)?;
        Ok(bitmaps)
    }

    /// The least shift by which the pattern can slide along a matched prefix, which is not empty.
    /// `covered` gives the symbol under an element of the prefix. `values` has room for each
    /// variable's value.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn shift(
        &self,
        shape: &Shape,
        prefix: usize,
        covered: impl Fn(usize) -> u64,
        values: &mut [u64],
    ) -> usize {
        let least = self.least_shifts[prefix];
        if !least.conditional {
            return least.shift as usize;
        }
        let bound = shape.first_occurrences.iter().take_while(|&&first| (first as usize) < prefix);
        let count =
            bound.zip(&mut *values).map(|(&at, value)| *value = covered(at as usize)).count();
        let mut word = least.shift as usize / WORD;
        // Sliding past the whole prefix is always possible, so this ends.
        loop {
            let possible = self.possible_shifts(shape, self.word(prefix, word), &values[..count]);
            if possible != 0 {
                return word * WORD + possible.trailing_zeros() as usize;
            }
            word += 1;
        }
    }

    /// One word of the paper's `J`.
    #[inline]
    fn possible_shifts(&self, shape: &Shape, rows: &[usize], values: &[u64]) -> usize {
        let mut possible = rows[VALID];
        for (variable, &value) in values.iter().enumerate() {
            if self.rows.constants > 0 {
                possible &= rows[self.rows.of_value(variable, self.value_index(shape, value))];
            }
            if !self.rows.injective {
                let pairs = &rows[self.rows.of_pairs(variable)..][..variable];
                for (&earlier, &row) in values.iter().zip(pairs) {
                    possible &= row | usize::from(earlier == value).wrapping_neg();
                }
            }
            if possible == 0 {
                break;
            }
        }
        possible
    }

    #[inline]
    fn value_index(&self, shape: &Shape, value: u64) -> usize {
        match u8::try_from(value) {
            Ok(byte) => self.byte_values[usize::from(byte)] as usize,
            Err(_) => shape.constants.binary_search(&value).unwrap_or(self.rows.constants),
        }
    }

    #[inline]
    fn word_offset(&self, prefix: usize, word: usize) -> usize {
        (words_before(prefix) as usize + word) * self.row_count
    }

    /// The same word of each row of a prefix.
    #[inline]
    fn word(&self, prefix: usize, word: usize) -> &[usize] {
        &self.bits.as_raw_slice()[self.word_offset(prefix, word)..][..self.row_count]
    }

    fn rule_out(&mut self, (prefix, shift): Place, row: usize) {
        let word = self.word_offset(prefix, shift / WORD) + row;
        self.bits.set(word * WORD + shift % WORD, false);
    }

    /// Clears bits at the prefix where a condition arises.
    fn record_conditions(&mut self, shape: &Shape, interrupt: &Interrupt<'_>) -> Result<()> {
        let mut conditions = Conditions::new(shape, self.rows.injective)?;
        let keeps_apart = self.rows.injective && self.rows.constants > 0;
        let mut sources = Vec::new();
        sources.try_reserve_exact(self.rows.variables)?;
        self.rule_out((0, 0), VALID);
        for shift in 1..shape.len() {
            interrupt.spend(32 * shape.len() as u64)?;
            sources.clear();
            let mut restricted = false;
            for (prefix, edge) in conditions.of_shift(shift) {
                restricted |= restricts(edge, shape, self.rows.injective);
                let at = (prefix, shift);
                match edge {
                    Edge::Binds(node) if keeps_apart => {
                        self.keep_apart(shape, at, node, &mut sources)
                    }
                    Edge::Implied | Edge::Binds(_) => {}
                    Edge::Merges(one, other) => self.tie(shape, at, one, other),
                    Edge::Invalid => self.rule_out(at, VALID),
                }
            }
            // A shift that is always possible hides all greater ones.
            if !restricted {
                break;
            }
        }
        Ok(())
    }

    /// The paper's preconditions (a) and (b): `variable` must have the value of `other`.
    fn tie(&mut self, shape: &Shape, at: Place, other: Node, variable: Node) {
        let variable = variable as usize - self.rows.constants;
        if let Some(earlier) = shape.variable(other) {
            return self.rule_out(at, self.rows.of_pairs(variable) + earlier);
        }
        for value in (0..self.rows.values()).filter(|&value| value != other as usize) {
            self.rule_out(at, self.rows.of_value(variable, value));
        }
    }

    /// The paper's precondition (b'): a variable and a constant that give their values to
    /// different variables of the copy must differ. `sources` keeps its constants in front.
    fn keep_apart(&mut self, shape: &Shape, at: Place, source: Node, sources: &mut Vec<Node>) {
        let constant_count = sources.partition_point(|&node| shape.variable(node).is_none());
        let (constants, variables) = sources.split_at(constant_count);
        let is_constant = shape.variable(source).is_none();
        for &other in if is_constant { variables } else { constants } {
            let variable = source.max(other) as usize - self.rows.constants;
            self.rule_out(at, self.rows.of_value(variable, source.min(other) as usize));
        }
        sources.insert(if is_constant { constant_count } else { sources.len() }, source);
    }

    /// Passes each prefix's conditions on to the next, whose graphs contain its own.
    fn inherit_conditions(&mut self, interrupt: &Interrupt<'_>) -> Result<()> {
        let mut shift = 1;
        for prefix in 1..self.least_shifts.len() {
            let (from, to) = (self.word_offset(prefix - 1, 0), self.word_offset(prefix, 0));
            interrupt.spend((to - from) as u64)?;
            let (shorter, longer) = self.bits.as_raw_mut_slice().split_at_mut(to);
            longer
                .iter_mut()
                .zip(&shorter[from..])
                .for_each(|(word, inherited)| *word &= inherited);
            let is_clear = |word: &usize, shift: usize| word >> (shift % WORD) & 1 == 0;
            while is_clear(&self.word(prefix, shift / WORD)[VALID], shift) {
                shift += 1;
            }
            let conditional = self.word(prefix, shift / WORD).iter().any(|w| is_clear(w, shift));
            self.least_shifts[prefix] = LeastShift { shift: shift as u32, conditional };
        }
        Ok(())
    }
}
