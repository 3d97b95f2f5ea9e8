//! Finds where one literal may be, by three of its bytes. That takes a third of the work of the `nibbles` engine.

use std::cmp::Reverse;

use super::literals::OnLiteral;
use crate::analysis::rarity;
use crate::analysis::spelling::Masked;
use crate::pattern::Result;
use crate::vector::{Isa, Kernel, Prefetch, Vector, low_bits, ones};

#[derive(Clone, Copy)]
pub(crate) struct Triple {
    /// Each byte after its offset in the literal.
    bytes: [(u8, Masked); 3],
    length: u8,
}

impl Triple {
    /// It takes the rarest bytes of a literal of 1 to 255, and different ones if it can.
    pub(crate) fn new(literal: &[Masked]) -> Self {
        let mut all: Vec<_> = (0..).zip(literal.iter().copied()).collect();
        all.sort_by_key(|&(at, byte): &(u8, Masked)| {
            let is_repeated = literal[..at.into()].contains(&byte);
            Reverse(rarity::of_masked(&[byte]) >> u32::from(is_repeated))
        });
        Self {
            bytes: std::array::from_fn(|index| all[index % all.len()]),
            length: literal.len() as u8,
        }
    }

    /// The number of positions at which the literal has room.
    #[cfg_attr(optimised, inline(always))]
    fn positions(&self, text: &[u8]) -> usize {
        (text.len() + 1).saturating_sub(self.length.into())
    }

    /// A bit for each of a register's worth of positions. `load` gives the text for a byte, by its index and offset.
    #[cfg_attr(optimised, inline(always))]
    fn hits<V: Vector>(&self, vector: V, load: impl Fn(usize, usize) -> V::Register) -> u64 {
        let mut differences = vector.zero();
        for index in 0..3 {
            let (offset, (bits, mask)) = self.bytes[index];
            let masked = vector.and(load(index, offset.into()), vector.splat::<1>(mask.into()));
            differences =
                vector.or(differences, vector.xor(masked, vector.splat::<1>(bits.into())));
        }
        vector.equal::<1>(differences, vector.zero())
    }

    /// The same for the first `count` positions of `text`, which are no more than a register's worth.
    #[cfg_attr(optimised, inline(always))]
    fn first_hits<V: Vector>(&self, vector: V, text: &[u8], count: usize) -> u64 {
        let hits = self.hits(
            vector,
            #[cfg_attr(optimised, inline(always))]
            |_, at| vector.load_partial(&text[at..at + count]),
        );
        hits & low_bits(count)
    }

    /// Whether the literal may stand in a short text. It says yes where finding out would be slow.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn may_occur<V: Vector>(&self, vector: V, text: &[u8]) -> bool {
        let (count, mut hits, mut at) = (self.positions(text), 0, 0);
        if !V::MASKED_LOADS && count < V::BYTES {
            return count > 0;
        }
        while at < count {
            hits |= match V::MASKED_LOADS {
                true => self.first_hits(vector, &text[at..], V::BYTES.min(count - at)),
                false => {
                    let part = &text[at.min(count - V::BYTES)..];
                    self.hits(
                        vector,
                        #[cfg_attr(optimised, inline(always))]
                        |_, offset| vector.load(&part[offset..]),
                    )
                }
            };
            at += V::BYTES;
        }
        hits != 0
    }

    /// Reports at least the places of the literal, as the literal 0, until no more are wanted.
    pub(crate) fn search(&self, text: &[u8], isa: Isa, found: &mut OnLiteral<'_>) -> Result<()> {
        let mut at = 0;
        while at < self.positions(text) {
            let (first, bits, end) = isa.run(NextHits(self, text, at));
            for place in ones(bits).map(|bit| first + bit) {
                if !found(0, place)? {
                    return Ok(());
                }
            }
            at = end;
        }
        Ok(())
    }
}

/// From a position on, the first register with a hit: where it begins, its bits, and where it ends.
struct NextHits<'a>(&'a Triple, &'a [u8], usize);

impl Kernel for NextHits<'_> {
    type Output = (usize, u64, usize);

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) -> Self::Output {
        let Self(&triple, text, mut at) = self;
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || {
                let count = triple.positions(text);
                let from = |index: usize| {
                    text[at + usize::from(triple.bytes[index].0)..][..count - at]
                        .chunks_exact(V::BYTES)
                };
                for ((one, two), three) in from(0).zip(from(1)).zip(from(2)) {
                    Prefetch::all_ahead_of(vector, one);
                    let bits = triple.hits(
                        vector,
                        #[cfg_attr(optimised, inline(always))]
                        |index, _| vector.load([one, two, three][index]),
                    );
                    if bits != 0 {
                        return (at, bits, at + V::BYTES);
                    }
                    at += V::BYTES;
                }
                (
                    at,
                    if at < count { triple.first_hits(vector, &text[at..], count - at) } else { 0 },
                    count,
                )
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct MayOccur<'a>(Triple, &'a [u8]);

    impl Kernel for MayOccur<'_> {
        type Output = bool;

        fn run<V: Vector>(self, vector: V) -> bool {
            self.0.may_occur(vector, self.1)
        }
    }

    #[test]
    fn a_literal_of_up_to_three_bytes_is_found_just_where_it_stands() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut present, mut absent) = (0, 0);
        for _ in 0..2000 {
            let bytes = [(b'a', 0xff), (b'B', 0xdf), (0, 0xff)];
            let literal: Vec<_> =
                (0..rng.usize(1..=3)).map(|_| rng.choice(bytes).unwrap()).collect();
            let text: Vec<_> =
                (0..rng.usize(..200)).map(|_| rng.choice(*b"aAbB\0.....").unwrap()).collect();
            let fits = |window: &[u8]| {
                window.iter().zip(&literal).all(|(byte, (bits, mask))| byte & mask == *bits)
            };
            let expected: Vec<_> = (0..)
                .zip(text.windows(literal.len()))
                .filter(|it| fits(it.1))
                .map(|it| it.0)
                .collect();
            for isa in Isa::all() {
                let (triple, mut found) = (Triple::new(&literal), Vec::new());
                let mut take = |_, place| {
                    found.push(place);
                    Ok(true)
                };
                triple.search(&text, isa, &mut take).unwrap();
                assert_eq!(found, expected);
                let may_occur = isa.run(MayOccur(triple, &text));
                assert!(may_occur != found.is_empty() || may_occur && text.len() < 64 + 2);
            }
            *if expected.is_empty() { &mut absent } else { &mut present } += 1;
        }
        assert!(present > 200 && absent > 200);
    }
}
