//! Finds where any of a few *quads* may be. A quad is a row of four bytes, each with a mask of the bits that count.
//!
//! The quads are dealt into *buckets*, and eight buckets are searched together, as the bits of a byte. For each
//! of the four places, two tables tell which buckets allow a low nibble and which a high one. A shuffle looks
//! those up for a whole register. This is the method that Hyperscan calls Teddy.

use std::ops::Range;

use super::literals::OnLiteral;
use crate::analysis::spelling::Masked;
use crate::pattern::Result;
use crate::pattern::fallible::filled;
use crate::vector::{Isa, Kernel, Prefetch, Vector, low_bits, ones};

pub(crate) const QUAD: usize = 4;
/// One word has a bit for each bucket.
pub(crate) const MAX_BUCKETS: usize = 64;
/// The text is taken in rounds of so many words of 64 positions, and their hits are looked at afterwards.
const ROUND_WORDS: usize = 32;

pub(crate) type Quad = [Masked; QUAD];

/// The quads of `bytes`, by their offset. Fewer than four bytes give one, which reaches past them.
pub(crate) fn quads(bytes: &[Masked]) -> impl Iterator<Item = Quad> + Clone {
    let offsets = 0..=bytes.len().saturating_sub(QUAD);
    offsets
        .map(|at| std::array::from_fn(|place| bytes.get(at + place).copied().unwrap_or_default()))
}

/// Eight buckets.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tables([[[u8; 16]; 2]; QUAD]);

impl Tables {
    pub(crate) fn add(&mut self, bucket: usize, quad: Quad) {
        for (tables, (bits, mask)) in self.0.iter_mut().zip(quad) {
            for (table, shift) in tables.iter_mut().zip([0, 4]) {
                for (entry, nibble) in table.iter_mut().zip(0..) {
                    *entry |=
                        u8::from((nibble ^ bits >> shift) & mask >> shift & 15 == 0) << bucket;
                }
            }
        }
    }

    /// A byte of buckets for each of a register's worth of positions. `load` gives the text from each place on.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn buckets<V: Vector>(
        &self,
        vector: V,
        load: impl Fn(usize) -> V::Register,
    ) -> V::Register {
        let mut all = vector.splat::<1>(0xff);
        for (place, [low, high]) in self.0.iter().enumerate() {
            let bytes = load(place);
            let here = vector.and(vector.look_up_low(bytes, low), vector.look_up_high(bytes, high));
            all = vector.and(all, here);
        }
        all
    }
}

pub(crate) struct Nibbles {
    /// Those of each eight buckets.
    tables: Vec<Tables>,
    buckets: usize,
    isa: Isa,
}

impl Nibbles {
    /// It finds nothing until it is given quads.
    pub(crate) fn new(buckets: usize, isa: Isa) -> Result<Self> {
        debug_assert!(buckets <= MAX_BUCKETS);
        Ok(Self { tables: filled(Tables::default(), buckets.div_ceil(8))?, buckets, isa })
    }

    pub(crate) fn add(&mut self, bucket: usize, quad: Quad) {
        self.tables[bucket / 8].add(bucket % 8, quad);
    }

    /// Reports, in no order, at least each bucket that has a quad at one of `positions`, but for those with a bit
    /// in `unwanted`. Zeros are taken to follow the text.
    pub(crate) fn search(
        &self,
        text: &[u8],
        positions: Range<usize>,
        unwanted: u64,
        found: &mut OnLiteral<'_>,
    ) -> Result<()> {
        let wanted = low_bits(self.buckets) & !unwanted;
        self.isa.run(Sweep { tables: &self.tables, text, positions, wanted, found })
    }
}

struct Sweep<'a, 'f> {
    tables: &'a [Tables],
    text: &'a [u8],
    positions: Range<usize>,
    wanted: u64,
    found: &'a mut OnLiteral<'f>,
}

impl Kernel for Sweep<'_, '_> {
    type Output = Result<()>;

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(mut self, vector: V) -> Result<()> {
        assert!(V::SHUFFLES, "it would be slower than the patterns' own engines");
        let (mut buckets, mut hits) = ([[0; 8]; ROUND_WORDS], [0; ROUND_WORDS]);
        let (mut first, mut padded) = (self.positions.start, [0; 64 + QUAD]);
        while first < self.positions.end {
            let (left, mut text) = (self.positions.end - first, &self.text[first..]);
            if text.len() < padded.len() {
                padded.fill(0);
                padded[..text.len()].copy_from_slice(text);
                text = &padded;
            }
            let words = left.div_ceil(64).min(ROUND_WORDS).min((text.len() - QUAD) / 64);
            for (group, tables) in self.tables.iter().enumerate() {
                let wanted = (self.wanted >> (8 * group)) as u8;
                if wanted == 0 {
                    continue;
                }
                let hit_words =
                    look_up(vector, tables, wanted, text, &mut buckets[..words], &mut hits);
                for word in ones(hit_words) {
                    for bit in ones(hits[word] & low_bits(left - 64 * word)) {
                        let here =
                            u64::from(bytemuck::bytes_of(&buckets[word])[bit]) << (8 * group);
                        for bucket in ones(here & self.wanted) {
                            let is_wanted = (self.found)(bucket as u32, first + 64 * word + bit)?;
                            self.wanted &= !(u64::from(!is_wanted) << bucket);
                        }
                    }
                }
            }
            first += 64 * words;
        }
        Ok(())
    }
}

/// Writes a byte of the `wanted` buckets for each position, and a bit of `hits` that tells whether it has any.
/// Returns a bit for each word of `hits` that is not zero.
#[cfg_attr(optimised, inline(always))]
fn look_up<V: Vector>(
    vector: V,
    tables: &Tables,
    wanted: u8,
    text: &[u8],
    buckets: &mut [[u64; 8]],
    hits: &mut [u64; ROUND_WORDS],
) -> u64 {
    let mut tables = *tables;
    tables.0[0][0].iter_mut().for_each(|entry| *entry &= wanted);
    vector.enter(
        #[cfg_attr(optimised, inline(always))]
        move || {
            let mut hit_words = 0;
            for (word, (buckets, hits)) in buckets.iter_mut().zip(hits).enumerate() {
                let (text, mut misses) = (&text[64 * word..][..64 + QUAD], 0);
                Prefetch::all_ahead_of(vector, &text[..64]);
                for at in (0..64).step_by(V::BYTES) {
                    let all = tables.buckets(
                        vector,
                        #[cfg_attr(optimised, inline(always))]
                        |place| vector.load(&text[at + place..]),
                    );
                    vector.store_words(all, &mut buckets[at / 8..]);
                    misses |= vector.equal::<1>(all, vector.zero()) << at;
                }
                *hits = !misses;
                hit_words |= u64::from(*hits != 0) << word;
            }
            hit_words
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    const ROUND: usize = 64 * ROUND_WORDS;

    #[test]
    fn a_bucket_of_one_quad_is_reported_just_where_that_stands() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut byte = || rng.choice([0, 0x0f, 0x41, 0xf1]).unwrap();
        let text: Vec<u8> = (0..2 * ROUND + 77).map(|_| byte()).collect();
        let quads: Vec<Quad> =
            (0..20).map(|_| [0xff, 0xf0, 0x0f, 0xff].map(|mask| (byte() & mask, mask))).collect();
        for isa in Isa::all().filter(|isa| isa.has_shuffles()) {
            let mut nibbles = Nibbles::new(quads.len(), isa).unwrap();
            quads.iter().enumerate().for_each(|(bucket, quad)| nibbles.add(bucket, *quad));
            for positions in [0..text.len(), 3..ROUND + 5, text.len() - 66..text.len() - 1, 9..9] {
                let stands = |&(bucket, at): &(u32, usize)| {
                    let mut places = quads[bucket as usize].iter().zip(at..);
                    bucket != 9
                        && places
                            .all(|(&(bits, mask), at)| text.get(at).unwrap_or(&0) & mask == bits)
                };
                let all = (0..20).flat_map(|bucket| positions.clone().map(move |at| (bucket, at)));
                let mut found = Vec::new();
                let mut take = |bucket, at| {
                    found.push((bucket, at));
                    Ok(true)
                };
                nibbles.search(&text, positions.clone(), 1 << 9, &mut take).unwrap();
                found.sort_unstable();
                assert_eq!(found, all.filter(stands).collect::<Vec<_>>());
                assert!(found.len() > positions.len() / 20 || positions.len() < ROUND);
            }
        }
    }
}
