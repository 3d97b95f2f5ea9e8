//! Helpers for a *word*: 64 bits, each of which stands for one position or one lane.

/// The lowest `count` bits, or all 64.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn low_bits(count: usize) -> u64 {
    if count >= 64 { u64::MAX } else { (1 << count) - 1 }
}

/// The positions of the set bits, rising.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        position
    })
}

/// The position of the set bit that has `count` others below it. It takes no branch.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn nth_one(bits: u64, mut count: u32) -> usize {
    debug_assert!(count < bits.count_ones());
    let mut position = 0;
    for half in [32, 16, 8, 4, 2, 1] {
        let below = (bits >> position & low_bits(half)).count_ones();
        let is_above = u32::from(below <= count);
        (position, count) = (position + half * is_above as usize, count - below * is_above);
    }
    position
}

/// Tests up to 64 lanes one at a time, for where no vector instruction serves.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn each_lane<const W: usize>(bytes: &[u8], test: impl Fn(u64) -> bool) -> u64 {
    let mut bits = 0;
    for lane in bytes.as_chunks::<W>().0.iter().rev() {
        let mut value = [0; 8];
        value[if cfg!(target_endian = "little") { 0..W } else { 8 - W..8 }].copy_from_slice(lane);
        bits = bits << 1 | u64::from(test(u64::from_ne_bytes(value)));
    }
    bits
}

/// Writes what `entry` makes of each set bit's position to the start of `room`, which has at least 64
/// places, and returns their number. It may write more than that, which spares a branch for each bit.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn write_ones<T>(mut bits: u64, room: &mut [T], entry: impl Fn(usize) -> T) -> usize {
    let (room, count) = (&mut room[..64], bits.count_ones() as usize);
    let mut write = |places: &mut [T]| {
        for place in places {
            *place = entry(bits.trailing_zeros() as usize);
            bits &= bits.wrapping_sub(1);
        }
    };
    write(&mut room[..2]);
    if count > 2 {
        write(&mut room[2..8]);
        room[8..].chunks_exact_mut(8).take((count - 1) / 8).for_each(write);
    }
    count
}
