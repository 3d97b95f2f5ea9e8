//! Compares many symbols of a text at once, and gives the answers as bits, 64 positions to a word. Many
//! words in a row are a *stream* of answers.
//!
//! It reads the text through slices, so it cannot read outside it. The answer there is no.

use crate::analysis::Relation;
use crate::pattern::{Class, dna};
use crate::vector::{GROUP_BYTES, Prefetch, Vector, each_lane, low_bits};

/// The most words in a stream: those of a tile, and one more for the masks to reach into.
pub(crate) const MAX_STREAM_WORDS: usize = 65;
/// Each range of a class is a comparison of its own, so a class of more ranges than this is looked up
/// one symbol at a time. The 64 lookups of a word take about so many cycles.
const MAX_VECTOR_RANGES: usize = 16;
const LOOKUP_CYCLES: u64 = 200;

/// A text of `W`-byte symbols.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<'a, V, const W: usize> {
    pub(crate) vector: V,
    pub(crate) text: &'a [u8],
}

/// A question that one vector comparison answers.
pub(crate) trait Comparison<V: Vector>: Copy {
    /// Whether it takes so few instructions that its loop is worth unrolling.
    const IS_SHORT: bool = true;

    /// The distance in symbols from `here` to `there`.
    #[cfg_attr(optimised, inline(always))]
    fn gap(self) -> usize {
        0
    }
    fn lanes<const W: usize>(self, vector: V, here: V::Register, there: V::Register) -> u64;
}

#[derive(Clone, Copy)]
pub(crate) struct Gap(pub(crate) usize);
#[derive(Clone, Copy)]
pub(crate) struct Equals(pub(crate) u64);
#[derive(Clone, Copy)]
struct InRange(u64, u64);
#[derive(Clone, Copy)]
pub(crate) struct InTable(pub(crate) [u64; 4]);

/// A table in which the bytes beyond ASCII are all members or none is. It takes half the instructions.
#[derive(Clone, Copy)]
struct InAsciiTable {
    /// The bytes of ASCII that differ from those, and the answer for those in every lane.
    exceptions: [u8; 16],
    beyond: u64,
}

impl<V: Vector> Comparison<V> for Gap {
    #[cfg_attr(optimised, inline(always))]
    fn gap(self) -> usize {
        self.0
    }

    #[cfg_attr(optimised, inline(always))]
    fn lanes<const W: usize>(self, vector: V, here: V::Register, there: V::Register) -> u64 {
        vector.equal::<W>(here, there)
    }
}

/// Its arithmetic wraps at the width of a lane.
impl<V: Vector> Comparison<V> for Relation {
    const IS_SHORT: bool = false;

    #[cfg_attr(optimised, inline(always))]
    fn gap(self) -> usize {
        self.gap as usize
    }

    #[cfg_attr(optimised, inline(always))]
    fn lanes<const W: usize>(self, vector: V, here: V::Register, there: V::Register) -> u64 {
        let (changed, other) = if self.changes_later { (there, here) } else { (here, there) };
        let sum = vector.add::<W>(changed, vector.splat::<W>(self.add));
        let result = vector.xor(sum, vector.splat::<W>(self.flip));
        if !self.complements {
            return vector.equal::<W>(result, other);
        }
        let bit = vector.splat::<W>(dna::BIT_OF_C_AND_G);
        let differing = vector.xor(result, other);
        let is_a_or_t = vector.equal::<W>(vector.and(other, bit), vector.zero());
        is_a_or_t & vector.equal::<W>(differing, vector.splat::<W>(dna::A_TO_T))
            | !is_a_or_t & vector.equal::<W>(differing, vector.splat::<W>(dna::C_TO_G))
    }
}

impl<V: Vector> Comparison<V> for Equals {
    #[cfg_attr(optimised, inline(always))]
    fn lanes<const W: usize>(self, vector: V, here: V::Register, _: V::Register) -> u64 {
        vector.equal::<W>(here, vector.splat::<W>(self.0))
    }
}

impl<V: Vector> Comparison<V> for InRange {
    #[cfg_attr(optimised, inline(always))]
    fn lanes<const W: usize>(self, vector: V, here: V::Register, _: V::Register) -> u64 {
        vector.in_range::<W>(here, self.0, self.1 - self.0)
    }
}

impl<V: Vector> Comparison<V> for InTable {
    #[cfg_attr(optimised, inline(always))]
    fn lanes<const W: usize>(self, vector: V, here: V::Register, _: V::Register) -> u64 {
        vector.in_table(here, &self.0)
    }
}

impl<V: Vector> Comparison<V> for InAsciiTable {
    #[cfg_attr(optimised, inline(always))]
    fn lanes<const W: usize>(self, vector: V, here: V::Register, _: V::Register) -> u64 {
        (vector.not_in_ascii_table(here, &self.exceptions) ^ !self.beyond) & low_bits(V::BYTES)
    }
}

impl<V: Vector, const W: usize> Lanes<'_, V, W> {
    const LANES: usize = V::BYTES / W;
    pub(crate) const MAX_SYMBOL: u64 = u64::MAX >> (64 - 8 * W);
    const USES_TABLES: bool = W == 1 && V::SHUFFLES;
    /// About the cycles that one comparison takes for a word of a stream.
    pub(crate) const COMPARISON_CYCLES: u64 = (64 / Self::LANES + 1) as u64;

    /// About the cycles that a class takes for a word of a stream.
    #[inline]
    pub(crate) fn class_cycles(self, class: &Class) -> u64 {
        match self.vector_ranges(class) {
            _ if Self::USES_TABLES => 2 * Self::COMPARISON_CYCLES,
            Some(ranges) => ranges.len() as u64 * (Self::COMPARISON_CYCLES + 1),
            None => LOOKUP_CYCLES,
        }
    }

    /// As `compare_whole_words`, for a class. It fills none if vectors cannot test the class.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn members_in_whole_words(
        self,
        class: &Class,
        at: usize,
        words: &mut [u64],
        prefetch: &mut Prefetch,
    ) -> usize {
        if Self::USES_TABLES {
            return match (class.byte_table(), class.as_ranges()) {
                (_, Some(&[(first @ ..=0xff, last)])) => {
                    self.compare_whole_words(InRange(first, last.min(0xff)), at, words, prefetch)
                }
                ([low, high, beyond @ (0 | u64::MAX), last], _) if last == beyond => {
                    let exceptions =
                        bytemuck::cast([low, high].map(|word| (word ^ beyond).to_le()));
                    self.compare_whole_words(
                        InAsciiTable { exceptions, beyond },
                        at,
                        words,
                        prefetch,
                    )
                }
                (table, _) => self.compare_whole_words(InTable(table), at, words, prefetch),
            };
        }
        let (mut in_range, mut done) = ([0; MAX_STREAM_WORDS], 0);
        words.fill(0);
        for &(first, last) in self.vector_ranges(class).unwrap_or_default() {
            let range = InRange(first, last.min(Self::MAX_SYMBOL));
            done = self.compare_whole_words(range, at, &mut in_range[..words.len()], prefetch);
            words.iter_mut().zip(&in_range).for_each(|(word, in_range)| *word |= in_range);
        }
        done
    }

    /// The ranges of a class that symbols of this width can be in, if they are few.
    #[cfg_attr(optimised, inline(always))]
    fn vector_ranges(self, class: &Class) -> Option<&[(u64, u64)]> {
        let ranges = class.as_ranges()?;
        let most = MAX_VECTOR_RANGES.min(2 * Self::LANES);
        match ranges.get(most) {
            Some(&(first, _)) if first <= Self::MAX_SYMBOL => None,
            _ => Some(
                &ranges[..ranges.iter().take_while(|range| range.0 <= Self::MAX_SYMBOL).count()],
            ),
        }
    }

    /// Of `count` positions from `at`, those whose symbol is in `class`.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn members(self, class: &Class, at: usize, count: usize) -> u64 {
        if Self::USES_TABLES {
            return self.compare(InTable(class.byte_table()), at, count);
        }
        self.vector.enter(
            #[cfg_attr(optimised, inline(always))]
            || {
                let Some(ranges) = self.vector_ranges(class).filter(|ranges| ranges.len() < count)
                else {
                    let symbols = self.text.get(at * W..).unwrap_or_default();
                    let symbols = &symbols[..symbols.len().min(count * W)];
                    return match class.plane().filter(|_| W == 2) {
                        // Without a branch between small symbols and others, which texts mix at random.
                        Some(plane) => each_lane::<W>(symbols, |symbol| {
                            plane[symbol as usize / 64 % plane.len()] >> (symbol % 64) & 1 != 0
                        }),
                        None => each_lane::<W>(symbols, |symbol| class.contains(symbol)),
                    };
                };
                let mut bits = 0;
                for &(first, last) in ranges {
                    bits |= self.compare(InRange(first, last.min(Self::MAX_SYMBOL)), at, count);
                }
                bits
            },
        )
    }

    /// Fills the words that lie wholly inside the text, and returns how many they are.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn compare_whole_words<C: Comparison<V>>(
        self,
        what: C,
        at: usize,
        words: &mut [u64],
        prefetch: &mut Prefetch,
    ) -> usize {
        let here = self.text.get(at * W..).unwrap_or_default();
        let there = here.get(what.gap() * W..).unwrap_or_default();
        let count = words.len().min(there.len() / (64 * W));
        let (words, here, there) =
            (&mut words[..count], &here[..count * 64 * W], &there[..count * 64 * W]);
        if !C::IS_SHORT || V::BYTES == 8 {
            prefetch.fetch_for(self.vector, here.len());
            self.compare_words(what, here, there, words);
            return count;
        }
        let ((here_groups, here), (there_groups, there)) =
            (here.as_chunks::<GROUP_BYTES>(), there.as_chunks::<GROUP_BYTES>());
        let (grouped, rest) = words.split_at_mut(here_groups.len() * 8 / W);
        let mut ahead = *prefetch;
        for ((words, here), there) in
            grouped.chunks_exact_mut(8 / W).zip(here_groups).zip(there_groups)
        {
            ahead.fetch(self.vector);
            self.compare_words(what, here, there, words);
        }
        *prefetch = ahead;
        self.compare_words(what, here, there, rest);
        count
    }

    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn compare_words<C: Comparison<V>>(
        self,
        what: C,
        here: &[u8],
        there: &[u8],
        words: &mut [u64],
    ) {
        for ((word, here), there) in
            words.iter_mut().zip(here.chunks_exact(64 * W)).zip(there.chunks_exact(64 * W))
        {
            *word = self.compare_whole_word(what, here, there);
        }
    }

    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn compare_whole_word<C: Comparison<V>>(
        self,
        what: C,
        here: &[u8],
        there: &[u8],
    ) -> u64 {
        self.compare_first::<64, C>(what, here, there)
    }

    /// As `compare_whole_word`, for at least the first `COUNT` positions.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn compare_first<const COUNT: usize, C: Comparison<V>>(
        self,
        what: C,
        here: &[u8],
        there: &[u8],
    ) -> u64 {
        let mut bits = 0;
        for lane in (0..COUNT).step_by(Self::LANES) {
            let (here, there) =
                (self.vector.load(&here[lane * W..]), self.vector.load(&there[lane * W..]));
            bits |= what.lanes::<W>(self.vector, here, there) << lane;
        }
        bits
    }

    /// The answers for at least `count` positions from `at`, as far as the text has them.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn compare<C: Comparison<V>>(self, what: C, at: usize, count: usize) -> u64 {
        let (vector, there) = (self.vector, self.text.get(what.gap() * W..).unwrap_or_default());
        let here = &self.text[..there.len()];
        let positions = there.len() / W;
        if Self::LANES >= 32 && at < positions && positions - at >= 64 {
            return self.compare_whole_word(
                what,
                &here[at * W..][..64 * W],
                &there[at * W..][..64 * W],
            );
        }
        let (mut bits, mut position) = (0, at);
        while position < positions.min(at + count) {
            let left = positions - position;
            let lanes = if left >= Self::LANES || !V::MASKED_LOADS && positions >= Self::LANES {
                // At the text's end, load the last whole vector and drop the lanes already done.
                let from = position.min(positions - Self::LANES);
                what.lanes::<W>(
                    vector,
                    vector.load(&here[from * W..]),
                    vector.load(&there[from * W..]),
                ) >> (position - from)
            } else {
                let (here, there) = (&here[position * W..], &there[position * W..]);
                what.lanes::<W>(vector, vector.load_partial(here), vector.load_partial(there))
                    & low_bits(left)
            };
            bits |= lanes << (position - at);
            position += Self::LANES;
        }
        bits
    }
}
