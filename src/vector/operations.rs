//! The operations that every instruction set provides. Some have a default in scalar code, which an
//! instruction set replaces where it can do better.

use super::bits::each_lane;

/// So many registers are worked on together in a fused pass, which leaves AVX2 as many for other values.
pub(crate) const BLOCK_REGISTERS: usize = 8;

/// Vector operations on lanes of `W` bytes. A comparison gives one bit a lane, the first lane lowest.
///
/// Code that uses them must always be inlined up to a call of [`Vector::enter`], or it is compiled
/// without the instructions and calls each one as a function.
pub(crate) trait Vector: Copy {
    type Register: bytemuck::Pod;
    const BYTES: usize = size_of::<Self::Register>();
    /// Whether `load_partial` costs about as much as `load`.
    const MASKED_LOADS: bool = false;
    /// Whether `compress`, the look-ups in tables and the tests for ranges are all vector instructions.
    const SHUFFLES: bool = false;

    /// Runs `work` in a function of its own that is compiled for this instruction set.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;

    /// The first `BYTES` of `bytes`.
    #[cfg_attr(optimised, inline(always))]
    fn load(self, bytes: &[u8]) -> Self::Register {
        bytemuck::pod_read_unaligned(&bytes[..Self::BYTES])
    }

    /// Up to `BYTES` bytes, followed by zeros.
    #[cfg_attr(optimised, inline(always))]
    fn load_partial(self, bytes: &[u8]) -> Self::Register {
        let mut register = self.zero();
        bytemuck::bytes_of_mut(&mut register)[..bytes.len()].copy_from_slice(bytes);
        register
    }

    #[cfg_attr(optimised, inline(always))]
    fn load_words(self, words: &[u64]) -> Self::Register {
        self.load(bytemuck::cast_slice(words))
    }

    #[cfg_attr(optimised, inline(always))]
    fn store_words(self, register: Self::Register, words: &mut [u64]) {
        bytemuck::cast_slice_mut(words)[..Self::BYTES]
            .copy_from_slice(bytemuck::bytes_of(&register));
    }

    #[cfg_attr(optimised, inline(always))]
    fn zero(self) -> Self::Register {
        bytemuck::Zeroable::zeroed()
    }

    /// The low `W` bytes of `value` in every lane.
    fn splat<const W: usize>(self, value: u64) -> Self::Register;

    fn equal<const W: usize>(self, a: Self::Register, b: Self::Register) -> u64;

    /// As `equal`, but each answer stays in its lane, as all ones or all zeros.
    fn equal_lanes<const W: usize>(self, a: Self::Register, b: Self::Register) -> Self::Register;

    /// It is true if a lane of some register is zero, and seldom otherwise.
    #[cfg_attr(optimised, inline(always))]
    fn may_have_zero<const W: usize>(self, registers: [Self::Register; BLOCK_REGISTERS]) -> bool {
        let mut zeros = self.zero();
        for register in registers {
            zeros = self.add::<W>(zeros, self.equal_lanes::<W>(register, self.zero()));
        }
        self.equal::<1>(zeros, self.zero()) != super::low_bits(Self::BYTES)
    }

    /// Zero in the lanes of `in_range`, and not zero in the others.
    #[cfg_attr(optimised, inline(always))]
    fn outside_range<const W: usize>(
        self,
        lanes: Self::Register,
        first: u64,
        span: u64,
    ) -> Self::Register {
        zero_where::<Self, W>(self, self.in_range::<W>(lanes, first, span))
    }

    /// Zero in the bytes of `in_table`, and not zero in the others.
    #[cfg_attr(optimised, inline(always))]
    fn outside_table(self, bytes: Self::Register, table: &[u64; 4]) -> Self::Register {
        zero_where::<Self, 1>(self, self.in_table(bytes, table))
    }

    /// The lanes in `first..=first + span`, unsigned.
    #[cfg_attr(optimised, inline(always))]
    fn in_range<const W: usize>(self, lanes: Self::Register, first: u64, span: u64) -> u64 {
        each_lane::<W>(bytemuck::bytes_of(&lanes), |lane| lane.wrapping_sub(first) <= span)
    }

    /// The bytes whose bit is set in `table`.
    #[cfg_attr(optimised, inline(always))]
    fn in_table(self, bytes: Self::Register, table: &[u64; 4]) -> u64 {
        each_lane::<1>(bytemuck::bytes_of(&bytes), |byte| {
            table[byte as usize / 64] >> (byte % 64) & 1 == 1
        })
    }

    /// The bytes that are no ASCII, or whose bit is not set in `table`.
    #[cfg_attr(optimised, inline(always))]
    fn not_in_ascii_table(self, bytes: Self::Register, table: &[u8; 16]) -> u64 {
        let [low, high] = bytemuck::cast::<_, [u64; 2]>(*table).map(u64::from_le);
        self.in_table(bytes, &[!low, !high, u64::MAX, u64::MAX])
    }

    /// For each byte, the entry of `table` for its low four bits.
    #[cfg_attr(optimised, inline(always))]
    fn look_up_low(self, mut bytes: Self::Register, table: &[u8; 16]) -> Self::Register {
        for byte in bytemuck::bytes_of_mut(&mut bytes) {
            *byte = table[usize::from(*byte % 16)];
        }
        bytes
    }

    /// As `look_up_low`, for the high four bits.
    #[cfg_attr(optimised, inline(always))]
    fn look_up_high(self, bytes: Self::Register, table: &[u8; 16]) -> Self::Register {
        self.look_up_low(self.shift_down(bytes, 4), table)
    }

    /// The sum in each lane, which wraps.
    fn add<const W: usize>(self, a: Self::Register, b: Self::Register) -> Self::Register;

    /// The difference in each byte, or zero where that would be negative.
    #[cfg_attr(optimised, inline(always))]
    fn saturating_sub(self, mut a: Self::Register, b: Self::Register) -> Self::Register {
        for (a, b) in bytemuck::bytes_of_mut(&mut a).iter_mut().zip(bytemuck::bytes_of(&b)) {
            *a = a.saturating_sub(*b);
        }
        a
    }

    /// The eight bytes of each register from `8 * part` on, as the low and the high bytes of eight values.
    #[cfg_attr(optimised, inline(always))]
    fn interleave(self, low: Self::Register, high: Self::Register, part: usize) -> [u16; 8] {
        let (low, high) = (bytemuck::bytes_of(&low), bytemuck::bytes_of(&high));
        std::array::from_fn(|at| u16::from_le_bytes([low[8 * part + at], high[8 * part + at]]))
    }

    fn and(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn or(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn xor(self, a: Self::Register, b: Self::Register) -> Self::Register;

    /// In each 64-bit lane, the 64 bits of `high:low` from bit `count` on; `count` is below 64.
    fn funnel(self, low: Self::Register, high: Self::Register, count: u32) -> Self::Register;

    /// Shifts each 64-bit lane towards its low end; `count` is below 64.
    #[cfg_attr(optimised, inline(always))]
    fn shift_down(self, lanes: Self::Register, count: u32) -> Self::Register {
        self.funnel(lanes, self.zero(), count)
    }

    /// Moves the values whose bit is set in `keep` to the front. What follows them is arbitrary.
    #[cfg_attr(optimised, inline(always))]
    fn compress(self, values: [u16; 8], keep: u8) -> [u16; 8] {
        let (mut kept, mut count) = ([0; 8], 0);
        for (lane, value) in values.into_iter().enumerate() {
            kept[count & 7] = value;
            count += usize::from(keep >> lane & 1);
        }
        kept
    }

    /// A hint that the cache line at `address` will be read, and whether `SOON`. It reads nothing, so any address
    /// will do.
    #[cfg_attr(optimised, inline(always))]
    fn prefetch<const SOON: bool>(self, _address: *const u8) {}
}

/// A register with zero in the lanes of `bits`, and not zero in the others.
#[cfg_attr(optimised, inline(always))]
fn zero_where<V: Vector, const W: usize>(vector: V, bits: u64) -> V::Register {
    let mut register = vector.zero();
    for (lane, bytes) in bytemuck::bytes_of_mut(&mut register).chunks_mut(W).enumerate() {
        bytes.fill(!(bits >> lane) as u8 & 1);
    }
    register
}

/// Joins all registers into one, in a tree, so that no step waits long for another.
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
#[cfg_attr(optimised, inline(always))]
pub(super) fn joined<R: Copy>(all: [R; BLOCK_REGISTERS], join: impl Fn(R, R) -> R) -> R {
    let [a, b, c, d, e, f, g, h] = all;
    join(join(join(a, b), join(c, d)), join(join(e, f), join(g, h)))
}

/// The bytes in `first..=last` among the first 64.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn bytes_between<V: Vector>(vector: V, bytes: &[u8], first: u8, last: u8) -> u64 {
    let mut bits = 0;
    for at in (0..64).step_by(V::BYTES) {
        bits |=
            vector.in_range::<1>(vector.load(&bytes[at..]), first.into(), (last - first).into())
                << at;
    }
    bits
}
