//! The vector scans that make the machine's big steps.

use crate::vector::{Kernel, Vector, low_bits};

/// Finds the first or the last byte between `from` and `to` that is in `table` or equals `byte`. It may
/// read the text around those, so that a short stretch still takes one whole vector.
pub(super) struct FindByte<'a, const FORWARD: bool> {
    pub(super) text: &'a [u8],
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) table: &'a [u64; 4],
    pub(super) byte: Option<u8>,
}

impl<const FORWARD: bool> FindByte<'_, FORWARD> {
    #[inline(always)]
    fn is_wanted(&self, byte: u8) -> bool {
        self.table[usize::from(byte / 64)] >> (byte % 64) & 1 != 0 || Some(byte) == self.byte
    }

    #[inline(always)]
    fn wanted_at<V: Vector>(&self, vector: V, at: usize) -> u64 {
        let bytes = vector.load(&self.text[at..]);
        let equal = match self.byte {
            Some(byte) => vector.equal::<1>(bytes, vector.splat::<1>(byte.into())),
            None => 0,
        };
        vector.in_table(bytes, self.table) | equal
    }

    /// The position, or `to` if there is none.
    #[inline(always)]
    pub(super) fn find<V: Vector>(self, vector: V) -> usize {
        let (mut from, mut to) = (self.from, self.to);
        if FORWARD {
            while V::SHUFFLES && from < to && from + V::BYTES <= self.text.len() {
                match self.wanted_at(vector, from) {
                    0 => from += V::BYTES,
                    bits => return to.min(from + bits.trailing_zeros() as usize),
                }
            }
            return (from..to).find(|&at| self.is_wanted(self.text[at])).unwrap_or(to);
        }
        while V::SHUFFLES && from < to && to >= V::BYTES {
            to -= V::BYTES;
            match self.wanted_at(vector, to) & !low_bits(from.saturating_sub(to)) {
                0 => {}
                bits => return to + bits.ilog2() as usize,
            }
        }
        (from..to).rfind(|&at| self.is_wanted(self.text[at])).unwrap_or(self.to)
    }
}

impl<const FORWARD: bool> Kernel for FindByte<'_, FORWARD> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, vector: V) -> usize {
        vector.enter(
            #[inline(always)]
            move || self.find(vector),
        )
    }
}

/// The number of bytes at the start of two texts that are equal.
#[inline]
pub(super) fn common_length(one: &[u8], other: &[u8]) -> usize {
    let mut length = 0;
    for (one, other) in one.as_chunks().0.iter().zip(other.as_chunks().0) {
        match u64::from_le_bytes(*one) ^ u64::from_le_bytes(*other) {
            0 => length += 8,
            difference => return length + difference.trailing_zeros() as usize / 8,
        }
    }
    length + one[length..].iter().zip(&other[length..]).take_while(|pair| pair.0 == pair.1).count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vector::Isa;

    #[test]
    fn finds_the_first_and_the_last_in_any_stretch() {
        let mut rng = fastrand::Rng::with_seed(1);
        let table = &[0, 1 << (b'a' - 64), 0, 1 << 63];
        for _ in 0..2000 {
            let letter =
                |_| if rng.usize(..40) == 0 { rng.choice(*b"ab\xff").unwrap() } else { b'.' };
            let text: &[u8] = &(0..200).map(letter).collect::<Vec<_>>();
            let (to, byte) = (rng.usize(..=200), rng.bool().then_some(b'b'));
            let from = rng.usize(..=to);
            let is_wanted = |&at: &usize| b"a\xff".contains(&text[at]) || Some(text[at]) == byte;
            for isa in Isa::all() {
                let first = isa.run(FindByte::<true> { text, from, to, table, byte });
                let last = isa.run(FindByte::<false> { text, from, to, table, byte });
                assert_eq!(first, (from..to).find(is_wanted).unwrap_or(to));
                assert_eq!(last, (from..to).rfind(is_wanted).unwrap_or(to));
            }
        }
    }
}
