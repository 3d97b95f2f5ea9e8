//! Picks a few constants that every match has, and finds the first of them in a tile.
//!
//! The moves begin at a pattern's end, which is often its least telling part. Where a tile lacks the
//! constants, the moves for them and for all that follows them in the pattern are left out.

use super::plan::{Gate, Move};
use crate::engine::lanes::{Equals, Lanes};
use crate::pattern::Class;
use crate::vector::{Prefetch, Vector};

/// The most constants in a gate. The first two are tested everywhere, and the others where those fit.
const MAX_CONSTANTS: usize = 5;
/// A gate's constants lie within this many symbols.
const MAX_SPAN: usize = 48;

/// About how many bits a constant is worth in prose and in source code, where a byte of noise has 8.
fn rarity(symbol: u64) -> u32 {
    match u8::try_from(symbol).unwrap_or(0x80) {
        0 | b' ' => 3,
        b'e' | b't' | b'a' | b'o' | b'i' | b'n' | b's' | b'r' | b'\n' | 0xff => 4,
        b'a'..=b'z' | b'.' | b',' | b'_' | b'(' | b')' | b'"' | b'\'' | b'=' | b'-' => 6,
        b'A'..=b'Z' | b'0'..=b'9' | b':' | b'#' | b'[' | b']' => 7,
        _ => 8,
    }
}

impl Gate {
    /// The best gate among the steps that all matches take, if there is a constant in them.
    pub(super) fn choose(moves: &[Move], classes: &[Class]) -> Option<Self> {
        let (mut best, mut depth) = (None::<(u32, Self)>, 0);
        for (index, &step) in moves.iter().enumerate() {
            match step {
                Move::Fork | Move::Hold => depth += 1,
                Move::Join | Move::Meet => depth -= 1,
                // This would put back all markers that the gate has spared.
                Move::Fill if depth == 0 => best = None,
                Move::Step(_) if depth == 0 => {
                    let gate = Self::beginning_with(index, moves, classes);
                    let worth = gate.constants.iter().map(|constant| rarity(constant.1)).sum();
                    if worth > best.as_ref().map_or(0, |best| best.0) {
                        best = Some((worth, gate));
                    }
                }
                _ => {}
            }
        }
        best.map(|best| best.1)
    }

    /// The gate whose first symbol is that of the step with this index.
    fn beginning_with(index: usize, moves: &[Move], classes: &[Class]) -> Self {
        let steps = moves[..=index].iter().rev().filter(|step| !matches!(step, Move::Save(_)));
        let streams =
            steps.map_while(|&step| if let Move::Step(it) = step { Some(it) } else { None });
        let constant = |(offset, class): (usize, Option<usize>)| match classes[class?].as_ranges() {
            Some(&[(symbol, last)]) if symbol == last => Some((offset, symbol)),
            _ => None,
        };
        let mut constants: Vec<_> =
            streams.take(MAX_SPAN).enumerate().filter_map(constant).collect();
        constants.sort_by_key(|constant| std::cmp::Reverse(rarity(constant.1)));
        constants.truncate(MAX_CONSTANTS);
        Self { constants, spared_moves: index + 1 }
    }

    /// The first word of a tile in which the constants begin. If there is none, the error is the first
    /// word that lies too near the end of the `known` symbols to tell.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn first_word<V: Vector, const W: usize>(
        &self,
        lanes: Lanes<'_, V, W>,
        known: usize,
    ) -> Result<usize, usize> {
        let words = known.saturating_sub(MAX_SPAN) / 64;
        if words == 0 || self.constants.iter().any(|it| it.1 > Lanes::<V, W>::MAX_SYMBOL) {
            return Err(words);
        }
        let [one, other] = [0, 1].map(|index| self.constants[index.min(self.constants.len() - 1)]);
        let from = |offset: usize| lanes.text[offset * W..][..words * 64 * W].chunks_exact(64 * W);
        for (word, (here, there)) in from(one.0).zip(from(other.0)).enumerate() {
            Prefetch::all_ahead_of(lanes.vector, here);
            let mut bits = lanes.compare_whole_word(Equals(one.1), here, here)
                & lanes.compare_whole_word(Equals(other.1), there, there);
            if bits != 0 {
                for &(offset, symbol) in self.constants.iter().skip(2) {
                    bits &= lanes.compare(Equals(symbol), 64 * word + offset, 64);
                }
                if bits != 0 {
                    return Ok(word);
                }
            }
        }
        Err(words)
    }
}
