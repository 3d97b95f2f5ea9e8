//! UTF-8 to code points, 64 bytes at a time.
//!
//! Bit masks tell which bytes begin a symbol and whether all sequences are valid. Then every byte
//! is decoded as if it began one, and the values of those that do are moved together. A group of 64
//! with an invalid byte or a four-byte sequence is decoded one symbol at a time.

use super::utf8;
use crate::vector::{Kernel, Vector, bytes_between};

/// Symbols that `Decode` may write past the last.
pub(super) const SLACK: usize = 8;

/// Decodes `bytes` into `symbols`, and sets a bit in `leads` for each byte that begins one.
/// Gives the number of symbols, or `None` if one does not fit `T`.
pub(super) struct Decode<'a, T> {
    pub(super) bytes: &'a [u8],
    pub(super) symbols: &'a mut [T],
    pub(super) leads: &'a mut [u64],
}

impl<T: From<u8> + From<u16> + TryFrom<u32> + Copy> Kernel for Decode<'_, T> {
    type Output = Option<usize>;

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) -> Option<usize> {
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || {
                let Self { bytes, symbols, leads } = self;
                // `carried` bytes of a group belong to the last symbol of the group before.
                let (mut count, mut carried) = (0, 0);
                for (at, leads) in (0..bytes.len()).step_by(64).zip(leads) {
                    let (bytes, room) = (&bytes[at..], &mut symbols[count..]);
                    let by_vector = match (bytes.first_chunk(), room.first_chunk_mut()) {
                        (Some(bytes), Some(room)) => decode_group(vector, bytes, carried, room),
                        _ => None,
                    };
                    (*leads, carried) = match by_vector {
                        Some(decoded) => decoded,
                        None => decode_singly(bytes, carried, room)?,
                    };
                    count += leads.count_ones() as usize;
                }
                Some(count)
            },
        )
    }
}

/// Returns the leads and what is carried over, or `None` for a group that needs `decode_singly`.
#[cfg_attr(optimised, inline(always))]
fn decode_group<V: Vector, T: From<u8> + From<u16> + Copy>(
    vector: V,
    bytes: &[u8; 66],
    carried: usize,
    room: &mut [T; 64 + SLACK],
) -> Option<(u64, usize)> {
    let high = bytes_between(vector, bytes, 0x80, 0xff);
    if high == 0 {
        for index in 0..64 {
            room[index] = bytes[index].into();
        }
        return Some((u64::MAX, 0));
    }
    let one_follows = bytes_between(vector, &bytes[1..], 0x80, 0xbf);
    let two = bytes_between(vector, bytes, 0xc2, 0xdf) & one_follows;
    let mut continuations = two << 1 | ((1 << carried) - 1);
    let mut values = [0u16; 64];
    let mut carried = (two >> 63) as usize;
    if high == two | continuations {
        for index in 0..64 {
            let (first, second) = (u16::from(bytes[index]), u16::from(bytes[index + 1]));
            values[index] = below(first, 0x80, first, (first & 0x1f) << 6 | second & 0x3f);
        }
    } else {
        let low_follows = bytes_between(vector, &bytes[1..], 0x80, 0x9f);
        let overlong = bytes_between(vector, bytes, 0xe0, 0xe0) & low_follows;
        let surrogate = bytes_between(vector, bytes, 0xed, 0xed) & !low_follows;
        let complete = one_follows & bytes_between(vector, &bytes[2..], 0x80, 0xbf);
        let three = bytes_between(vector, bytes, 0xe0, 0xef) & complete & !(overlong | surrogate);
        continuations |= three << 1 | three << 2;
        if high != two | three | continuations {
            return None;
        }
        carried += (three >> 62) as usize;
        for index in 0..64 {
            let [first, second, third] =
                [bytes[index], bytes[index + 1], bytes[index + 2]].map(u16::from);
            let of_two = (first & 0x1f) << 6 | second & 0x3f;
            let of_several = below(first, 0xe0, of_two, of_two << 6 | third & 0x3f);
            values[index] = below(first, 0x80, first, of_several);
        }
    }
    let (leads, mut count) = (!continuations, 0);
    for (values, keep) in values.as_chunks::<8>().0.iter().zip(leads.to_le_bytes()) {
        room[count..count + 8].copy_from_slice(&vector.compress(*values, keep).map(T::from));
        count += keep.count_ones() as usize;
    }
    Some((leads, carried))
}

/// `then` if `byte` is below `limit`, without the branch that would keep a loop from being vectorised.
#[cfg_attr(optimised, inline(always))]
fn below(byte: u16, limit: u16, then: u16, otherwise: u16) -> u16 {
    std::hint::select_unpredictable(byte < limit, then, otherwise)
}

fn decode_singly<T: TryFrom<u32>>(
    bytes: &[u8],
    carried: usize,
    room: &mut [T],
) -> Option<(u64, usize)> {
    let (mut leads, mut at, mut count) = (0, carried, 0);
    while at < bytes.len().min(64) {
        let (symbol, length) = utf8::decode(&bytes[at..]);
        room[count] = T::try_from(symbol).ok()?;
        leads |= 1 << at;
        (at, count) = (at + length, count + 1);
    }
    Some((leads, at.saturating_sub(64)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::ascii::AsciiLength;
    use crate::vector::{Isa, ones};

    #[test]
    fn groups_read_as_single_symbols_do() {
        let valid = [
            "a", "\u{7f}", "\u{80}", "я", "\u{7ff}", "\u{800}", "語", "\u{d7ff}", "\u{e000}",
            "\u{ffff}",
        ];
        let odd: [&[u8]; 8] = [
            b"\x80",
            b"\xc1\xbf",
            b"\xc3",
            b"\xe0\x9f\xbf",
            b"\xed\xa0\x80",
            b"\xe8\xaa",
            b"\xff",
            "🙂".as_bytes(),
        ];
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..3000 {
            let (kinds, length) = (rng.usize(1..=valid.len()), rng.usize(..400));
            let mut piece = || {
                if rng.u8(..100) == 0 {
                    odd[rng.usize(..8)]
                } else {
                    valid[rng.usize(..kinds)].as_bytes()
                }
            };
            let bytes: Vec<u8> = (0..length).flat_map(|_| piece()).copied().collect();
            let expected: Vec<u32> = utf8::symbols(&bytes).collect();
            let starts: Vec<usize> =
                (0..bytes.len()).filter(|&at| utf8::floor(&bytes, at) == at).collect();
            for isa in Isa::all() {
                let (mut symbols, mut leads) =
                    (vec![0u32; bytes.len() + SLACK], vec![0; bytes.len().div_ceil(64)]);
                let count = isa
                    .run(Decode { bytes: &bytes, symbols: &mut symbols, leads: &mut leads })
                    .unwrap();
                assert_eq!(symbols[..count], expected);
                let found = leads
                    .iter()
                    .enumerate()
                    .flat_map(|(word, &bits)| ones(bits).map(move |bit| 64 * word + bit));
                assert_eq!(found.collect::<Vec<_>>(), starts);
                assert_eq!(
                    isa.run(AsciiLength(&bytes)),
                    bytes.iter().take_while(|byte| byte.is_ascii()).count()
                );
            }
        }
    }
}
