//! The vector operations for any processor, with a 64-bit integer as the register.

use super::Vector;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

impl Portable {
    /// The top bit of each lane that is zero.
    #[cfg_attr(optimised, inline(always))]
    fn tops_of_zeros<const W: usize>(self, lanes: u64) -> u64 {
        // Adding all ones below a lane's top bit carries into it unless those bits are zero.
        let below_top = self.splat::<W>(super::low_bits(8 * W - 1));
        !(((lanes & below_top) + below_top) | lanes | below_top)
    }
}

impl Vector for Portable {
    type Register = u64;

    #[inline(never)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[cfg_attr(optimised, inline(always))]
    fn splat<const W: usize>(self, value: u64) -> u64 {
        let lane = super::low_bits(8 * W);
        (value & lane) * (u64::MAX / lane)
    }

    #[cfg_attr(optimised, inline(always))]
    fn equal<const W: usize>(self, a: u64, b: u64) -> u64 {
        let tops = self.tops_of_zeros::<W>((a ^ b).to_le());
        // The product has each lane's top bit once more, side by side at the high end.
        let gather = match W {
            1 => 0x0002_0408_1020_4081,
            2 => 0x0000_2000_4000_8001,
            4 => 0x0000_0000_8000_0001,
            _ => 1,
        };
        tops.wrapping_mul(gather) >> (64 - 8 / W)
    }

    #[cfg_attr(optimised, inline(always))]
    fn equal_lanes<const W: usize>(self, a: u64, b: u64) -> u64 {
        (self.tops_of_zeros::<W>(a ^ b) >> (8 * W - 1)) * super::low_bits(8 * W)
    }

    #[cfg_attr(optimised, inline(always))]
    fn add<const W: usize>(self, a: u64, b: u64) -> u64 {
        // The top bits are added apart, so that no carry leaves its lane.
        let tops = self.splat::<W>(1 << (8 * W - 1));
        ((a & !tops) + (b & !tops)) ^ ((a ^ b) & tops)
    }

    #[cfg_attr(optimised, inline(always))]
    fn and(self, a: u64, b: u64) -> u64 {
        a & b
    }

    #[cfg_attr(optimised, inline(always))]
    fn or(self, a: u64, b: u64) -> u64 {
        a | b
    }

    #[cfg_attr(optimised, inline(always))]
    fn xor(self, a: u64, b: u64) -> u64 {
        a ^ b
    }

    #[cfg_attr(optimised, inline(always))]
    fn funnel(self, low: u64, high: u64, count: u32) -> u64 {
        low >> count | high << 1 << (63 - count)
    }
}
