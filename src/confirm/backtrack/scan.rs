//! The vector scans that make the machine's big steps.

use crate::vector::{Kernel, Vector, low_bits};

/// A scan that goes further than this asks for the stretch that it passed last time.
pub(super) const NEAR: usize = 256;

/// Up to three bytes in a row, with the first lowest, below a bit that marks their end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Trail(pub(super) u32);

impl Trail {
    pub(super) const NONE: Self = Self(1);
    pub(super) const MAX_LENGTH: usize = 3;

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn len(self) -> usize {
        self.0.ilog2() as usize / 8
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn get(self, index: usize) -> u8 {
        (self.0 >> (8 * index)) as u8
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn followed_by(self, byte: u8) -> Self {
        debug_assert!(self.len() < Self::MAX_LENGTH);
        let end = 1 << self.0.ilog2();
        Self((self.0 ^ end) | (end * (0x100 | u32::from(byte))))
    }
}

/// Finds the first or the last byte between `from` and `to` that is in `table`, or at which `trail` begins
/// as far as the text goes. It may read the text around those, so that a short stretch takes one vector.
pub(super) struct FindByte<'a, const FORWARD: bool> {
    pub(super) text: &'a [u8],
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) table: &'a [u64; 4],
    pub(super) trail: Trail,
}

impl<const FORWARD: bool> FindByte<'_, FORWARD> {
    /// The position, or `to` if there is none, one byte at a time.
    #[inline(never)]
    fn find_slowly(&self, from: usize, to: usize) -> usize {
        let (length, first) = (self.trail.len(), self.trail.get(0));
        let has_rest = |at: usize| {
            (1..length).all(|index| {
                self.text.get(at + index).is_none_or(|&it| it == self.trail.get(index))
            })
        };
        let is_wanted = |&at: &usize| {
            let byte = self.text[at];
            self.table[usize::from(byte / 64)] >> (byte % 64) & 1 != 0
                || byte == first && length > 0 && has_rest(at)
        };
        if FORWARD { (from..to).find(is_wanted) } else { (from..to).rfind(is_wanted) }
            .unwrap_or(self.to)
    }

    /// `bytes` has a vector's worth, and room for a trail after it.
    #[cfg_attr(optimised, inline(always))]
    fn wanted_in<V: Vector>(&self, vector: V, bytes: &[u8]) -> u64 {
        let mut bits = vector.in_table(vector.load(bytes), self.table);
        if self.trail != Trail::NONE {
            let mut equal =
                vector.equal::<1>(vector.load(bytes), vector.splat::<1>(self.trail.get(0).into()));
            if self.trail.0 >> 16 != 0 {
                for index in [1, (self.trail.len() - 1).min(Trail::MAX_LENGTH - 1)] {
                    let wanted = vector.splat::<1>(self.trail.get(index).into());
                    equal &= vector.equal::<1>(vector.load(&bytes[index..]), wanted);
                }
            }
            bits |= equal;
        }
        bits
    }

    /// The position, or `to` if there is none.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn find<V: Vector>(self, vector: V) -> usize {
        let (mut from, mut to, size) = (self.from, self.to, V::BYTES + Trail::MAX_LENGTH - 1);
        if !V::SHUFFLES {
            return self.find_slowly(from, to);
        }
        loop {
            if from >= to {
                return self.to;
            }
            let at = if FORWARD { from } else { to.wrapping_sub(V::BYTES) };
            let Some(bytes) = self.text.get(at..).and_then(|rest| rest.get(..size)) else { break };
            match self.wanted_in(vector, bytes) & !low_bits(from.saturating_sub(at)) {
                0 if FORWARD => from += V::BYTES,
                0 => to = at,
                bits if FORWARD => return to.min(at + bits.trailing_zeros() as usize),
                bits => return at + bits.ilog2() as usize,
            }
        }
        if !FORWARD && to > from + V::BYTES && to + size > self.text.len() + V::BYTES {
            return self.find_from_the_end(vector);
        }
        self.find_slowly(from, to)
    }

    /// The last bytes of the text have no room for a trail after them, so they are taken apart.
    #[inline(never)]
    fn find_from_the_end<V: Vector>(self, vector: V) -> usize {
        let near = self.to - Trail::MAX_LENGTH;
        match self.find_slowly(near, self.to) {
            found if found < self.to => found,
            _ => Some(Self { to: near, ..self }.run(vector))
                .filter(|&found| found < near)
                .unwrap_or(self.to),
        }
    }
}

impl FindByte<'_, true> {
    /// As `find`, in the fewest instructions. It gives up after `NEAR` bytes, and near the text's end.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn find_near<V: Vector>(self, vector: V) -> Option<usize> {
        if !V::SHUFFLES {
            let near = self.to.min(self.from + NEAR).min(self.text.len());
            return Some(Self { to: near, ..self }.find_slowly(self.from, near))
                .filter(|&found| found < near);
        }
        // A whole word at a time, since a line or a string is often longer than one vector.
        let mut at = self.from;
        while at < self.from + NEAR {
            let bytes = self.text.get(at..at + 64 + Trail::MAX_LENGTH - 1)?;
            let mut bits = 0;
            for lane in (0..64).step_by(V::BYTES) {
                bits |= self.wanted_in(vector, &bytes[lane..]) << lane;
            }
            if bits != 0 {
                return Some(self.to.min(at + bits.trailing_zeros() as usize));
            }
            at += 64;
            if at >= self.to {
                return Some(self.to);
            }
        }
        None
    }
}

impl<const FORWARD: bool> Kernel for FindByte<'_, FORWARD> {
    type Output = usize;

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) -> usize {
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || self.find(vector),
        )
    }
}

/// Sets a bit of `words` for each of the first `count` bytes of `text` that is in `table`, and counts them.
pub(super) struct MarkBytes<'a> {
    pub(super) text: &'a [u8],
    pub(super) count: usize,
    pub(super) table: &'a [u64; 4],
    pub(super) words: &'a mut [u64],
}

impl Kernel for MarkBytes<'_> {
    type Output = usize;

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) -> usize {
        let Self { text, count, table, words } = self;
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || {
                let mut marked = 0;
                for at in (0..count).step_by(V::BYTES) {
                    let rest = &text[at..];
                    let bytes = if rest.len() >= V::BYTES {
                        vector.load(rest)
                    } else {
                        vector.load_partial(rest)
                    };
                    let bits = vector.in_table(bytes, table) & low_bits(count - at);
                    words[at / 64] |= bits << (at % 64);
                    marked += bits.count_ones() as usize;
                }
                marked
            },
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

    struct Near<'a>(FindByte<'a, true>);

    impl Kernel for Near<'_> {
        type Output = Option<usize>;

        fn run<V: Vector>(self, vector: V) -> Option<usize> {
            self.0.find_near(vector)
        }
    }

    #[test]
    fn finds_the_first_and_the_last_in_any_stretch() {
        let mut rng = fastrand::Rng::with_seed(1);
        let table = &[0, 1 << (b'a' - 64), 0, 1 << 63];
        for _ in 0..2000 {
            let letter =
                |_| if rng.usize(..40) == 0 { rng.choice(*b"ab\xff").unwrap() } else { b'.' };
            let text: &[u8] = &(0..200).map(letter).collect::<Vec<_>>();
            let (to, wanted) = (
                rng.usize(..=200).max(rng.choice([0, 0, 199]).unwrap()),
                &b"b.."[..rng.usize(..=3)],
            );
            let (from, trail) = (
                rng.usize(..=to),
                wanted.iter().fold(Trail::NONE, |all, &one| all.followed_by(one)),
            );
            let has_trail = |at: usize| {
                !wanted.is_empty() && text[at..].iter().zip(wanted).all(|pair| pair.0 == pair.1)
            };
            let is_wanted = |&at: &usize| b"a\xff".contains(&text[at]) || has_trail(at);
            for isa in Isa::all() {
                let first = isa.run(FindByte::<true> { text, from, to, table, trail });
                let last = isa.run(FindByte::<false> { text, from, to, table, trail });
                let near = isa.run(Near(FindByte { text, from, to, table, trail }));
                assert_eq!(first, (from..to).find(is_wanted).unwrap_or(to));
                assert!(near == Some(first) || near.is_none() && (first > 64 || first == to));
                assert_eq!(last, (from..to).rfind(is_wanted).unwrap_or(to));
            }
        }
    }
}
