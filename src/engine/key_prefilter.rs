//! Rules out stretches of bytes for two lengths of a key in one pass.
//!
//! A key of `a` bytes drops out of the difference of two bytes that are `a` apart. So both it and a key of
//! `b` bytes drop out of the difference of two such differences that are `b` apart. The prefilter looks for a row
//! of seven of those.

use std::ops::Range;

use super::ngrams::{NGRAM, ROW, ngram_hits, ngrams};
use crate::pattern::KeyOperation;
use crate::vector::{GROUP_BYTES, Isa, Kernel, Prefetch, Vector, low_bits};

/// The row is chosen from so many of the pattern's first positions.
const POSITIONS: usize = 256;

#[derive(Debug)]
pub(crate) struct KeyPrefilter {
    /// The distances from a start to the four bytes of the row's first difference.
    offsets: [usize; 4],
    subtracts: bool,
    row: [u8; ROW],
}

impl KeyPrefilter {
    /// There is none if too few `constants` stand side by side. A wildcard has no constant.
    pub(crate) fn new(
        constants: &[Option<u64>],
        [a, b]: [usize; 2],
        operation: KeyOperation,
    ) -> Option<Self> {
        let subtracts = operation == KeyOperation::Add;
        let at = |offset: usize| {
            let (offsets, mut row) = ([0, a, b, a + b].map(|gap| offset + gap), [0; ROW]);
            for (index, difference) in row.iter_mut().enumerate() {
                let [w, x, y, z] = offsets.map(|at| Some((*constants.get(at + index)?)? as u8));
                *difference = match subtracts {
                    true => w?.wrapping_add(z?).wrapping_add(!x?.wrapping_add(y?)),
                    false => w? ^ x? ^ y? ^ z?,
                };
            }
            Some(Self { offsets, subtracts, row })
        };
        // Texts are full of runs, whose differences are all the same.
        let variety =
            |it: &Self| (1..ROW).filter(|&index| !it.row[..index].contains(&it.row[index])).count();
        (0..constants.len().min(POSITIONS)).filter_map(at).max_by_key(variety)
    }

    /// The first stretch of `starts` that may have a match. It is empty, and at their end, if none has.
    pub(crate) fn first_open(&self, isa: Isa, text: &[u8], starts: Range<usize>) -> Range<usize> {
        isa.run(FirstOpen { prefilter: self, text, starts })
    }
}

struct FirstOpen<'a> {
    prefilter: &'a KeyPrefilter,
    text: &'a [u8],
    starts: Range<usize>,
}

impl Kernel for FirstOpen<'_> {
    type Output = Range<usize>;

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) -> Range<usize> {
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || match self.prefilter.subtracts {
                true => self.sweep::<V, true>(vector),
                false => self.sweep::<V, false>(vector),
            },
        )
    }
}

impl FirstOpen<'_> {
    #[cfg_attr(optimised, inline(always))]
    fn sweep<V: Vector, const SUBTRACTS: bool>(self, vector: V) -> Range<usize> {
        let Self { prefilter, text, starts: Range { mut start, end } } = self;
        let (ngrams, mut open) = (ngrams(vector, &prefilter.row), start);
        // The lane of the starts from `s` to `s + 3` begins where the row of the last of them does.
        let view = |index: usize| {
            let rest = text.get(start + NGRAM - 1 + prefilter.offsets[index]..).unwrap_or_default();
            rest.as_chunks::<GROUP_BYTES>().0.iter()
        };
        for ((w, x), (y, z)) in view(0).zip(view(1)).zip(view(2).zip(view(3))) {
            if start >= end {
                break;
            }
            Prefetch::all_ahead_of(vector, w);
            let mut all = vector.zero();
            for at in (0..GROUP_BYTES).step_by(V::BYTES) {
                let (w, x) = (vector.load(&w[at..]), vector.load(&x[at..]));
                let (y, z) = (vector.load(&y[at..]), vector.load(&z[at..]));
                let differences = if SUBTRACTS {
                    let inverse = vector.xor(vector.add::<1>(x, y), vector.splat::<1>(0xff));
                    vector.add::<1>(vector.add::<1>(w, z), inverse)
                } else {
                    vector.xor(vector.xor(w, x), vector.xor(y, z))
                };
                all = vector.add::<NGRAM>(all, ngram_hits(vector, ngrams, differences));
            }
            if vector.equal::<1>(all, vector.zero()) == low_bits(V::BYTES) {
                if open < start {
                    return open..start;
                }
                open += GROUP_BYTES;
            }
            start += GROUP_BYTES;
        }
        // The starts of a group that reaches past the text stay open.
        open.min(end)..end
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_groups_with_a_match_and_the_end_of_the_text_stay_open() {
        let (plain, mut rng) = (b"This program cannot ", fastrand::Rng::with_seed(3));
        let constants = plain.map(|byte| Some(byte.into()));
        assert!(KeyPrefilter::new(&constants[1..], [5, 8], KeyOperation::Xor).is_none());
        for operation in [KeyOperation::Xor, KeyOperation::Add] {
            let prefilter = KeyPrefilter::new(&constants, [5, 8], operation).unwrap();
            let mut text: Vec<u8> = (0..10 * GROUP_BYTES + 10).map(|_| rng.u8(..)).collect();
            for (start, length) in [(511, 5), (1536, 8), (2049, 4), (3074, 7), (3602, 1)] {
                let key: Vec<u8> = (0..length).map(|_| rng.u8(..)).collect();
                for ((byte, plain), key) in
                    text[start..].iter_mut().zip(plain).zip(key.iter().cycle())
                {
                    *byte = if operation == KeyOperation::Xor {
                        plain ^ key
                    } else {
                        plain.wrapping_add(*key)
                    };
                }
            }
            for isa in Isa::all() {
                let open = |start: usize| prefilter.first_open(isa, &text, start..text.len());
                let stretches = [0..512, 1536..2560, 3584..4096, 4608..text.len()];
                assert_eq!([0, 512, 2560, 4096].map(open), stretches, "{isa:?}");
                assert_eq!(prefilter.first_open(isa, &text, 512..1400), 1400..1400);
            }
        }
    }
}
