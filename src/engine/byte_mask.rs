//! What a cell of a problem asks of a byte, as far as a mask of bits can say it.

use crate::analysis::Problem;
use crate::analysis::spelling::{Masked, common_bits};
use crate::pattern::Cell;

/// The bits that every byte of the cell has, and which of them count. A constant that is no byte gives its lowest.
pub(crate) fn byte_mask(problem: &Problem, cell: Cell) -> Masked {
    match (cell, problem.class_of(cell)) {
        (Cell::Constant(constant), _) => (constant as u8, 0xff),
        (_, Some(class)) => common_bits(problem.classes[class as usize].byte_table()),
        (_, None) => (0, 0),
    }
}
