//! Picks a few constants that every match has, and finds the first of them in a tile.
//!
//! The moves begin at a pattern's end, which is often its least telling part. Where a tile lacks the
//! constants, the moves for them and for all that follows them in the pattern are left out.

use std::cmp::Reverse;

use super::plan::Constants;
use crate::analysis::rarity;
use crate::engine::lanes::{Equals, Lanes};
use crate::pattern::Cell;
use crate::vector::{Prefetch, Vector};

/// The most constants. The first two are tested everywhere, and the others where those fit.
const MAX_CONSTANTS: usize = 5;
/// They lie within this many symbols.
const MAX_SPAN: usize = 48;

impl Constants {
    /// The rarest constants of any one required part. Each part comes with the moves that it can spare.
    pub(super) fn choose<'a>(offers: impl Iterator<Item = (&'a [Cell], usize)>) -> Option<Self> {
        let each = offers.map(|(cells, spared_moves)| {
            let cells = cells.iter().take(MAX_SPAN).enumerate();
            let mut constants: Vec<_> =
                cells.filter_map(|(at, cell)| Some((at, cell.constant()?))).collect();
            constants.sort_by_key(|constant| Reverse(rarity::of_symbol(constant.1)));
            constants.truncate(MAX_CONSTANTS);
            Self { constants, spared_moves }
        });
        let rarity = |it: &Self| it.constants.iter().map(|it| rarity::of_symbol(it.1)).sum::<u32>();
        each.filter(|it| !it.constants.is_empty() && it.spared_moves > 0)
            .max_by_key(|it| (rarity(it), it.spared_moves))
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
