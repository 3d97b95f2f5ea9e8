//! Rules out single starts in bytes and UTF-8, by reading a few symbols one at a time.
//!
//! For one start, or for a text as short as a word, this is done before a vector search would have been set
//! up. It tests only constants, classes and repeated variables, so a start that it lets pass is still searched.

use crate::analysis::Problem;
use crate::pattern::{Cell, Unit};
use crate::text::{Encoding, utf8};

/// The cells at the pattern's start that are tested.
const CELLS: usize = 8;
/// In a text of more bytes than this, decoding or folding it as a block is quicker.
pub(super) const MAX_BYTES: usize = 48;

/// Whether no match begins at `start`. It may say no even then.
#[inline]
pub(super) fn rules_out(problem: &Problem, encoding: &Encoding, text: &[u8], start: usize) -> bool {
    let (mut seen, mut rest) = ([0; CELLS], &text[start..]);
    for (position, &cell) in problem.cells.iter().take(CELLS).enumerate() {
        let Some((symbol, size)) = read(encoding, rest) else { return true };
        (seen[position], rest) = (symbol, &rest[size..]);
        if !fits(problem, cell, &seen[..=position]) {
            return true;
        }
    }
    false
}

/// The first offset from `from` on that is not ruled out. At most `MAX_BYTES` may follow `from`.
pub(super) fn first(problem: &Problem, encoding: &Encoding, text: &[u8], from: usize) -> usize {
    let (mut symbols, mut offsets, mut count) = ([0; MAX_BYTES], [0; MAX_BYTES], 0);
    let mut at = from;
    while let Some((symbol, size)) = read(encoding, &text[at..]) {
        (symbols[count], offsets[count]) = (symbol, (at - from) as u8);
        (at, count) = (at + size, count + 1);
    }
    // Each cell is tested at all starts, since a branch for each start would often be mispredicted.
    let starts = (count + 1).saturating_sub(problem.cells.len());
    let mut live: u64 = (1 << starts) - 1;
    for (position, &cell) in problem.cells.iter().take(CELLS).enumerate() {
        if live == 0 {
            break;
        }
        let here = &symbols[position..][..starts];
        live &= match (earlier(problem, cell, position), cell, problem.class_of(cell)) {
            (Some(first), ..) => bits(here.iter().zip(&symbols[first..]).map(|(a, b)| a == b)),
            (_, Cell::Constant(constant), _) => {
                bits(here.iter().map(|&it| u64::from(it) == constant))
            }
            (.., Some(class)) => {
                bits(here.iter().map(|&it| problem.classes[class as usize].contains(it.into())))
            }
            _ => u64::MAX,
        };
    }
    if live == 0 {
        text.len() + 1
    } else {
        from + usize::from(offsets[live.trailing_zeros() as usize])
    }
}

#[cfg_attr(optimised, inline(always))]
fn bits(answers: impl Iterator<Item = bool>) -> u64 {
    answers.enumerate().fold(0, |bits, (index, answer)| bits | u64::from(answer) << index)
}

/// The first symbol of `bytes` as the engines compare it, and its size.
#[cfg_attr(optimised, inline(always))]
fn read(encoding: &Encoding, bytes: &[u8]) -> Option<(u32, usize)> {
    let first = *bytes.first()?;
    let (symbol, size) =
        if encoding.unit == Unit::Utf8 { utf8::decode(bytes) } else { (first.into(), 1) };
    Some((encoding.folded(symbol.into()) as u32, size))
}

/// The position of the symbol that the cell at `position` repeats, if it does.
#[cfg_attr(optimised, inline(always))]
fn earlier(problem: &Problem, cell: Cell, position: usize) -> Option<usize> {
    let Cell::Variable(index) = cell else { return None };
    Some(problem.variables[index as usize].first_occurrence as usize)
        .filter(|&first| first < position)
}

/// Whether the cell can cover the last of the symbols that have been `seen` from a start on.
#[cfg_attr(optimised, inline(always))]
fn fits(problem: &Problem, cell: Cell, seen: &[u32]) -> bool {
    let position = seen.len() - 1;
    match (earlier(problem, cell, position), cell, problem.class_of(cell)) {
        (Some(first), ..) => seen[first] == seen[position],
        (_, Cell::Constant(constant), _) => u64::from(seen[position]) == constant,
        (.., Some(class)) => problem.classes[class as usize].contains(seen[position].into()),
        _ => true,
    }
}
