//! Makes a streamed pass. The answers for a *group* of 1,024 positions are worked out while those for the group
//! before are shifted, so that the loads and the shifts overlap.

use std::ops::Range;

use super::prober::Prober;
use super::streamed::Streamed;
use super::test::Probe;
use super::tile::{TILE_WORDS, Tile};
use crate::engine::lanes::{Comparison, Equals, Gap, Lanes};
use crate::vector::{Prefetch, Vector, low_bits, ones};

const GROUP_WORDS: usize = 16;
const GROUP: usize = 64 * GROUP_WORDS;

impl Streamed {
    /// The most starts from `first` on that it can take without reading past the text.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn room<V: Vector, const W: usize>(
        self,
        prober: &Prober<'_, V, W>,
        first: usize,
    ) -> usize {
        let gap = match prober.plan.tests[usize::from(self.test)].probe {
            Probe::Gap(gap) => gap as usize,
            _ => 0,
        };
        let reach = self.pivot(&prober.plan.tests) + gap + 64;
        (prober.text.len() / W).saturating_sub(first + reach) / GROUP * GROUP
    }

    /// As `apply_fused`. The tile may have a whole group where `size` is less.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn apply<V: Vector, const W: usize>(
        self,
        prober: &Prober<'_, V, W>,
        (starts, size): (Range<usize>, usize),
        tile: &mut Tile,
    ) -> usize {
        let (test, skipped) =
            (&prober.plan.tests[usize::from(self.test)], self.checks.trailing_zeros());
        let text = &prober.text[(starts.start + self.pivot(&prober.plan.tests)) * W..];
        let pass = Pass {
            lanes: Lanes::<V, W> { vector: prober.vector, text },
            yes: (test.yes & self.checks) >> skipped,
            no: (test.no & self.checks) >> skipped,
            groups: starts.len().div_ceil(GROUP),
            tile_groups: size.div_ceil(GROUP),
        };
        let written = prober.vector.enter(
            #[cfg_attr(optimised, inline(always))]
            || match test.probe {
                Probe::Gap(gap) => pass.sweep(Gap(gap as usize), tile),
                Probe::Equals(constant) => pass.sweep(Equals(constant), tile),
                _ => unreachable!("no other probe is streamed"),
            },
        );
        tile.take_written(prober.vector, starts, written.start * GROUP..written.end * GROUP)
    }
}

#[derive(Clone, Copy)]
struct Pass<'a, V, const W: usize> {
    /// The text from the first start's pivot on.
    lanes: Lanes<'a, V, W>,
    yes: u64,
    no: u64,
    /// The groups in the text, and the most in a tile.
    groups: usize,
    tile_groups: usize,
}

/// The answers for two groups, which take turns. After them comes the first word again, to follow the second group.
#[repr(align(64))]
struct Answers([u64; 2 * GROUP_WORDS + 1]);

impl<V: Vector, const W: usize> Pass<'_, V, W> {
    const REGISTERS: usize = 8 * GROUP_WORDS / V::BYTES;

    /// Returns the groups of the tile. If no start passes, there are none, after the last.
    #[cfg_attr(optimised, inline(always))]
    fn sweep(self, what: impl Comparison<V>, tile: &mut Tile) -> Range<usize> {
        let (vector, mut answers) = (self.lanes.vector, Answers([0; _]));
        let (mut written, mut next) = (self.groups..self.groups, 0);
        while next <= written.end {
            let (here, there) = (&self.lanes.text[next * GROUP * W..], what.gap() * W);
            // The word that the group before needs is stored early, since a load soon after a store would wait.
            answers.0[(2 - next % 2) * GROUP_WORDS] =
                self.lanes.compare_whole_word(what, here, &here[there..]);
            if next < written.end {
                self.fill(what, here, &mut answers.0[next % 2 * GROUP_WORDS..][..GROUP_WORDS]);
            }
            next += 1;
            let Some(group) = next.checked_sub(2) else { continue };
            let live = self.shifted(&answers.0[group % 2 * GROUP_WORDS..][..=GROUP_WORDS]);
            let any = live[..Self::REGISTERS].iter().fold(
                vector.zero(),
                #[cfg_attr(optimised, inline(always))]
                |any, &live| vector.or(any, live),
            );
            if vector.equal::<1>(any, vector.zero()) == low_bits(V::BYTES) {
                continue;
            }
            if written.is_empty() {
                written = group..self.groups.min(group + self.tile_groups);
                tile.live.0[..TILE_WORDS].fill(0);
            }
            for (index, &live) in live[..Self::REGISTERS].iter().enumerate() {
                let word = (group - written.start) * GROUP_WORDS + index * V::BYTES / 8;
                vector.store_words(live, &mut tile.live.0[word..]);
            }
        }
        written
    }

    #[cfg_attr(optimised, inline(always))]
    fn fill(self, what: impl Comparison<V>, text: &[u8], words: &mut [u64]) {
        const PART: usize = 256;
        let (here, there) = (&text[..GROUP * W], &text[what.gap() * W..][..GROUP * W]);
        let parts = here.chunks_exact(PART.max(64 * W)).zip(there.chunks_exact(PART.max(64 * W)));
        for (words, (here, there)) in words.chunks_exact_mut((PART / 64).div_ceil(W)).zip(parts) {
            Prefetch::all_ahead_of(self.lanes.vector, here);
            self.lanes.compare_words(what, here, there, words);
        }
    }

    /// The starts of a group that pass, given its answers and one more word.
    #[cfg_attr(optimised, inline(always))]
    fn shifted(self, answers: &[u64]) -> [V::Register; 4] {
        let vector = self.lanes.vector;
        // The lowest bit is always checked, and needs no shift.
        let (mut live, mut words) =
            ([vector.splat::<8>((self.no & 1).wrapping_neg()); 4], [[vector.zero(); 2]; 4]);
        for index in 0..Self::REGISTERS {
            let at = index * V::BYTES / 8;
            words[index] =
                [vector.load_words(&answers[at..]), vector.load_words(&answers[at + 1..])];
            live[index] = vector.xor(live[index], words[index][0]);
        }
        for (mask, flip) in [(self.yes, 0), (self.no, u64::MAX)] {
            for bit in ones(mask & !1) {
                for index in 0..Self::REGISTERS {
                    let answers = vector.funnel(words[index][0], words[index][1], bit as u32);
                    live[index] =
                        vector.and(live[index], vector.xor(answers, vector.splat::<8>(flip)));
                }
            }
        }
        live
    }
}
