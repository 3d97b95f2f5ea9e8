//! What a cell of a problem asks of a byte, as far as a mask of bits can say it.

use crate::analysis::Problem;
use crate::pattern::Cell;

/// The bits that every byte of the cell has, and which of them count. A constant that is no byte gives its lowest.
pub(crate) fn byte_mask(problem: &Problem, cell: Cell) -> (u8, u8) {
    match (cell, problem.class_of(cell)) {
        (Cell::Constant(constant), _) => (constant as u8, 0xff),
        (_, Some(class)) => common_bits(problem.classes[class as usize].byte_table()),
        (_, None) => (0, 0),
    }
}

/// The bits in which all bytes of a table agree: their values, and a mask of them.
fn common_bits(table: [u64; 4]) -> (u8, u8) {
    let [a, b, c, d] = table;
    let (mut bits, mut mask) = (0, 0);
    for bit in 0..8 {
        let (with, without) = match bit {
            7 => (c | d, a | b),
            6 => (b | d, a | c),
            _ => {
                // The low six bits of a byte are its place in a word, and these places lack this one.
                let places = u64::MAX / ((1_u64 << (1 << bit)) + 1);
                ((a | b | c | d) & !places, (a | b | c | d) & places)
            }
        };
        bits |= u8::from(without == 0) << bit;
        mask |= u8::from(with == 0 || without == 0) << bit;
    }
    (bits, mask)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_common_bits_of_two_bytes_are_those_in_which_they_agree() {
        for (one, other) in
            (0..=u8::MAX).flat_map(|one| (one..=u8::MAX).map(move |other| (one, other)))
        {
            let mut table = [0; 4];
            [one, other].iter().for_each(|&byte| table[usize::from(byte / 64)] |= 1 << (byte % 64));
            assert_eq!(common_bits(table), (one & other, !(one ^ other)));
        }
    }
}
