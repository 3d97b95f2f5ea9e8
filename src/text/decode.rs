//! UTF-8 to code points, 64 bytes at a time.
//!
//! Every byte is decoded, with the two before it, as if it ended a symbol. The values of those that do are then
//! moved together. All of that and the check for errors is done on vectors of bytes. A group of 64 with an invalid
//! byte or a four-byte sequence is decoded one symbol at a time.

use super::utf8;
use crate::vector::{Kernel, Vector, low_bits};

/// Symbols that a group may write past its last.
const SLACK: usize = 8;
/// Two bytes of context, and a group.
type Group = [u8; 66];
/// Fewer bytes than this are not worth padding to a group.
const MIN_GROUP: usize = 16;
/// The loop for sequences of two bytes is the faster. If it gets through fewer groups than this, the next turn of the
/// loop for three bytes is longer.
const SHORT_TURN: usize = 8;

/// Decodes `bytes` into `symbols` until those are nearly full, and sets a bit in `leads` for each byte that begins one.
/// Gives the numbers of bytes and of symbols, or `None` if a symbol does not fit `T`.
pub(super) struct Decode<'a, T> {
    pub(super) bytes: &'a [u8],
    pub(super) symbols: &'a mut [T],
    pub(super) leads: &'a mut [u64],
}

impl<T: From<u8> + From<u16> + TryFrom<u32> + Copy> Kernel for Decode<'_, T> {
    type Output = Option<(usize, usize)>;

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(mut self, vector: V) -> Self::Output {
        // `next` is the offset of the first symbol that has not been written.
        let (mut next, mut count) = (0, 0);
        while next < self.bytes.len() {
            if V::BYTES >= 16 {
                (next, count) = self.by_groups(vector, next, count);
            }
            if self.symbols.len() - count < (self.bytes.len() - next).min(64 + utf8::MAX_BYTES) {
                break;
            }
            (next, count) = self.singly(next, count)?;
        }
        Some((next, count))
    }
}

impl<T: From<u8> + From<u16> + TryFrom<u32> + Copy> Decode<'_, T> {
    /// Decodes the groups that follow for as long as vectors can. Returns the new `next` and `count`.
    #[inline(never)]
    fn by_groups<V: Vector>(&mut self, vector: V, next: usize, mut count: usize) -> (usize, usize) {
        let (bytes, mut at, mut turn) = (self.bytes, next.next_multiple_of(64), 1);
        let open_before = |at: usize| if at == 0 { 0 } else { unfinished(&bytes[at - 2..at]) };
        if at + MIN_GROUP > bytes.len() || next + open_before(at) != at {
            return (next, count);
        }
        while at + MIN_GROUP <= bytes.len() {
            let (from, size, mut padded) =
                (at.saturating_sub(2), 64.min(bytes.len() - at), [0; 66]);
            let mut groups = &bytes[from..];
            if at == 0 || size < 64 {
                padded[from + 2 - at..2 + size].copy_from_slice(&bytes[from..at + size]);
                groups = &padded;
            }
            let (room, leads) = (&mut self.symbols[count..], &mut self.leads[at / 64..]);
            let (mut done, mut written) = (0, 0);
            if groups[0].max(groups[1]) < 0xe0 {
                (done, written) = decode_groups::<V, T, false>(vector, groups, room, leads);
            }
            if let Some(groups) = groups.get(64 * done..).filter(|rest| rest.len() >= 66) {
                turn = if done < SHORT_TURN { (4 * turn).min(1 << 10) } else { 1 };
                let groups = &groups[..groups.len().min(2 + 64 * turn)];
                let more = decode_groups::<V, T, true>(
                    vector,
                    groups,
                    &mut room[written..],
                    &mut leads[done..],
                );
                (done, written) = (done + more.0, written + more.1);
            }
            if done == 0 {
                break;
            }
            leads[0] &= low_bits(size);
            (at, count) = (at + size * done, count + written - (64 - size));
        }
        (at - open_before(at), count)
    }

    /// Decodes the symbols that end in the next group, or in what is left of the text.
    #[inline(never)]
    fn singly(&mut self, mut next: usize, mut count: usize) -> Option<(usize, usize)> {
        let (first, length) = (next.next_multiple_of(64), self.bytes.len());
        if first < length {
            self.leads[first / 64] = 0;
        }
        let end = length.min(first + 64);
        while next < end {
            let (symbol, size) = utf8::decode(&self.bytes[next..]);
            self.leads[next / 64] |= 1 << (next % 64);
            if next + size > end {
                break;
            }
            self.symbols[count] = T::try_from(symbol).ok()?;
            (next, count) = (next + size, count + 1);
        }
        Some((next, count))
    }
}

/// How many of the last two bytes of valid text belong to a symbol that goes on after them.
#[cfg_attr(optimised, inline(always))]
fn unfinished(last: &[u8]) -> usize {
    2 * usize::from(last[0] >= 0xe0) + usize::from(last[1] >= 0xc0)
}

/// Decodes the groups that follow two bytes of context, while their sequences have up to two bytes, or with `THREE` up to
/// three. Returns the number of groups, and that of the symbols which end in them.
#[cfg_attr(optimised, inline(always))]
fn decode_groups<V: Vector, T: From<u8> + From<u16> + Copy, const THREE: bool>(
    vector: V,
    mut bytes: &[u8],
    mut symbols: &mut [T],
    leads: &mut [u64],
) -> (usize, usize) {
    vector.enter(
        #[cfg_attr(optimised, inline(always))]
        move || {
            let (mut done, all) = (0, symbols.len());
            while let (Some(group), Some(room), Some(leads)) =
                (bytes.first_chunk(), symbols.first_chunk_mut(), leads.get_mut(done))
                && let Some((own, written)) = decode_group::<V, T, THREE>(vector, group, room)
            {
                (*leads, done) = (own, done + 1);
                (bytes, symbols) = (&bytes[64..], &mut symbols[written..]);
            }
            (done, all - symbols.len())
        },
    )
}

/// Writes the symbols that end in a group. Returns a bit for each byte that begins one, and the number written.
#[cfg_attr(optimised, inline(always))]
fn decode_group<V: Vector, T: From<u8> + From<u16> + Copy, const THREE: bool>(
    vector: V,
    group: &Group,
    room: &mut [T; 64 + SLACK],
) -> Option<(u64, usize)> {
    let mut all = vector.load(group);
    for at in (2..66).step_by(V::BYTES) {
        all = vector.or(all, vector.load(&group[at..]));
    }
    if top_bits(vector, all) == 0 {
        for index in 0..64 {
            room[index] = group[2 + index].into();
        }
        return Some((u64::MAX, 64));
    }
    let (mut errors, mut continuations, mut ends) = (vector.zero(), 0, 0);
    for at in (0..64).step_by(V::BYTES) {
        let load = |offset: usize| vector.load(&group[at + offset..]);
        let bytes @ [_, middle, last] = [load(0), load(1), load(2)];
        let is_continuation = has_bits(vector, last, 0xc0, 0x80);
        errors = vector.or(errors, errors_of::<V, THREE>(vector, bytes, is_continuation));
        continuations |= top_bits(vector, is_continuation) << at;
        ends |= (top_bits(vector, goes_on::<V, THREE>(vector, middle, last)) ^ low_bits(V::BYTES))
            << at;
        let (low, high) = values::<V, THREE>(vector, bytes, is_continuation);
        for part in 0..V::BYTES / 8 {
            let first = at + 8 * part;
            let kept = vector.compress(vector.interleave(low, high, part), (ends >> first) as u8);
            room[(ends & low_bits(first)).count_ones() as usize..][..8]
                .copy_from_slice(&kept.map(T::from));
        }
    }
    (top_bits(vector, errors) == 0).then_some((!continuations, ends.count_ones() as usize))
}

/// The top bit of each byte tells whether it is at least `least`, which is not ASCII.
#[cfg_attr(optimised, inline(always))]
fn at_least<V: Vector>(vector: V, bytes: V::Register, least: u64) -> V::Register {
    vector.saturating_sub(bytes, vector.splat::<1>(least - 0x80))
}

/// The top bit of each byte tells whether a continuation must follow these two.
#[cfg_attr(optimised, inline(always))]
fn goes_on<V: Vector, const THREE: bool>(
    vector: V,
    one: V::Register,
    other: V::Register,
) -> V::Register {
    let is_lead = at_least(vector, other, 0xc0);
    if THREE { vector.or(is_lead, at_least(vector, one, 0xe0)) } else { is_lead }
}

/// The low and the high byte of each code point, if the `last` byte ends one.
#[cfg_attr(optimised, inline(always))]
fn values<V: Vector, const THREE: bool>(
    vector: V,
    [first, middle, last]: [V::Register; 3],
    is_continuation: V::Register,
) -> (V::Register, V::Register) {
    // Of its six bits, two go to the low byte and four to the high one.
    let middle = vector.and(middle, is_continuation);
    let two = vector.and(vector.funnel(vector.zero(), middle, 64 - 6), vector.splat::<1>(0xc0));
    let low = vector.or(vector.and(last, vector.splat::<1>(0x7f)), two);
    let high = vector.and(vector.shift_down(middle, 2), vector.splat::<1>(0x0f));
    if !THREE {
        return (low, high);
    }
    let four = vector.saturating_sub(first, vector.splat::<1>(0xe0));
    (low, vector.or(high, vector.funnel(vector.zero(), four, 64 - 4)))
}

/// Sets the top bit of each `last` byte that cannot follow the other two in a sequence that is not too long.
#[cfg_attr(optimised, inline(always))]
fn errors_of<V: Vector, const THREE: bool>(
    vector: V,
    [first, middle, last]: [V::Register; 3],
    is_continuation: V::Register,
) -> V::Register {
    let is_too_long = at_least(vector, last, if THREE { 0xf0 } else { 0xe0 });
    // C0 and C1 begin only overlong sequences.
    let mut errors =
        vector.saturating_sub(vector.splat::<1>(0x81), vector.xor(last, vector.splat::<1>(0xc0)));
    errors = vector.or(errors, is_too_long);
    if THREE {
        // After E0 the lower half of the continuations is overlong, and after ED the upper half gives surrogates.
        let to_ed = vector.and(has_bits(vector, last, 0x20, 0x20), vector.splat::<1>(0xe0 ^ 0xed));
        errors = vector.or(errors, has_bits(vector, vector.xor(middle, to_ed), 0xff, 0xe0));
    }
    vector.or(errors, vector.xor(goes_on::<V, THREE>(vector, first, middle), is_continuation))
}

/// All ones in the bytes that have these `bits` under the `mask`.
#[cfg_attr(optimised, inline(always))]
fn has_bits<V: Vector>(vector: V, bytes: V::Register, mask: u64, bits: u64) -> V::Register {
    vector.equal_lanes::<1>(vector.and(bytes, vector.splat::<1>(mask)), vector.splat::<1>(bits))
}

#[cfg_attr(optimised, inline(always))]
fn top_bits<V: Vector>(vector: V, bytes: V::Register) -> u64 {
    vector.equal::<1>(vector.and(bytes, vector.splat::<1>(0x80)), vector.splat::<1>(0x80))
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
        let odd: [&[u8]; 12] = [
            b"\xe8",
            b"\xc0\x80",
            b"\xf0\x9f\x99",
            b"\xf5\x80\x80",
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
        for _ in 0..10_000 {
            let (kinds, length) = (rng.usize(1..=valid.len()), rng.usize(..400));
            let mut piece = || {
                if rng.u8(..100) == 0 {
                    odd[rng.usize(..odd.len())]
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
                    (vec![0u32; bytes.len() + SLACK], vec![u64::MAX; bytes.len().div_ceil(64)]);
                let short = &mut symbols[..rng.usize(..=bytes.len())];
                let (read, count) =
                    isa.run(Decode { bytes: &bytes, symbols: short, leads: &mut leads }).unwrap();
                assert!(read == bytes.len() || count + 64 + utf8::MAX_BYTES > short.len());
                assert_eq!(short[..count], expected[..count]);
                assert_eq!(read, starts.get(count).copied().unwrap_or(bytes.len()));

                leads.fill(u64::MAX);
                let (_, count) = isa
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
