//! The reverse complement of a record, as an input of its own.

use std::io;
use std::ops::Range;

use memchr::memchr2;

use super::super::reader::{Findings, Input};
use super::super::window::{BLOCK, Held, Window};

const STRIDE: usize = 32;
/// The bits that tell a letter's case, and `C` and `G` from `A` and `T`.
const LOWER_CASE: u8 = 0x20;
const BIT_OF_C_AND_G: u8 = 0x02;

const DNA: [u8; 256] = complements(b'T');
const RNA: [u8; 256] = complements(b'U');

/// Each IUPAC code's complement, in the same case. Any other byte is its own.
const fn complements(partner_of_a: u8) -> [u8; 256] {
    let (mut table, mut byte) = ([0; 256], 0);
    while byte < table.len() {
        let upper = (byte as u8).to_ascii_uppercase();
        let partner = match upper {
            b'A' => partner_of_a,
            b'T' | b'U' => b'A',
            b'C' => b'G',
            b'G' => b'C',
            b'R' => b'Y',
            b'Y' => b'R',
            b'K' => b'M',
            b'M' => b'K',
            b'B' => b'V',
            b'V' => b'B',
            b'D' => b'H',
            b'H' => b'D',
            other => other,
        };
        table[byte] = partner | (byte as u8 ^ upper);
        byte += 1;
    }
    table
}

/// A stride of plain DNA is complemented by arithmetic, which the compiler vectorises. That takes half
/// the time of the table, which serves for all other letters.
fn complement(letters: &mut [u8], is_rna: bool) {
    let table = if is_rna { &RNA } else { &DNA };
    let look_up = |letter: &mut u8| *letter = table[usize::from(*letter)];
    let is_base = |upper: u8| (upper == b'A') | (upper == b'C') | (upper == b'G') | (upper == b'T');
    let (strides, rest) = letters.as_chunks_mut::<STRIDE>();
    for stride in strides {
        if stride.iter().fold(!is_rna, |all, letter| all & is_base(letter & !LOWER_CASE)) {
            for base in stride {
                *base ^= if *base & BIT_OF_C_AND_G == 0 { b'A' ^ b'T' } else { b'C' ^ b'G' };
            }
        } else {
            stride.iter_mut().for_each(look_up);
        }
    }
    rest.iter_mut().for_each(look_up);
}

/// Gives out the reverse strand one block at a time, so that only the forward strand is held whole.
pub struct ReverseStrand<'a, I> {
    forward: &'a I,
    is_rna: bool,
    window: &'a mut Window,
}

/// The buffer of a [`ReverseStrand`], which serves one record after another.
#[derive(Default)]
pub struct StrandBuffer(Window);

impl<'a, I: Input> ReverseStrand<'a, I> {
    /// `forward` must hold its whole sequence. One with `U` and without `T` is RNA, and stays so.
    pub fn new(forward: &'a I, StrandBuffer(window): &'a mut StrandBuffer) -> Self {
        let Held { start, bytes } = forward.held();
        debug_assert_eq!(start, 0);
        let is_rna = memchr2(b'T', b't', bytes).is_none() && memchr2(b'U', b'u', bytes).is_some();
        window.release(window.end());
        window.renumber();
        Self { forward, is_rna, window }
    }

    fn mirrored(&self, position: u64) -> u64 {
        self.forward.held().end().saturating_sub(position)
    }
}

impl<I: Input> Input for ReverseStrand<'_, I> {
    fn fill(&mut self) -> io::Result<bool> {
        let from = self.window.end();
        let left = self.forward.held().slice(0..self.mirrored(from));
        let block = &left[left.len().saturating_sub(BLOCK)..];
        self.window.extend(block)?;
        let letters = self.window.since_mut(from);
        letters.reverse();
        complement(letters, self.is_rna);
        Ok(!block.is_empty())
    }

    fn may_wait(&self) -> bool {
        false
    }

    fn held(&self) -> Held<'_> {
        self.window.held()
    }

    fn release(&mut self, before: u64) {
        self.window.release(before);
    }

    fn offsets(&self, positions: Range<u64>) -> Range<u64> {
        self.forward.offsets(self.mirrored(positions.end)..self.mirrored(positions.start))
    }

    fn offset(&self, position: u64) -> u64 {
        self.forward.offset(self.mirrored(position))
    }

    fn findings(&self) -> Findings {
        self.forward.findings()
    }
}
