//! The vector operations for any processor, with a 64-bit integer as the register.

use super::Vector;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

impl Vector for Portable {
    type Register = u64;

    #[inline(never)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat<const W: usize>(self, value: u64) -> u64 {
        let lane = super::low_bits(8 * W);
        (value & lane) * (u64::MAX / lane)
    }

    #[inline(always)]
    fn equal<const W: usize>(self, a: u64, b: u64) -> u64 {
        let difference = (a ^ b).to_le();
        // Adding all ones below a lane's top bit carries into it unless those bits are zero.
        let below_top = self.splat::<W>(super::low_bits(8 * W - 1));
        let tops = !(((difference & below_top) + below_top) | difference | below_top);
        // The product has each lane's top bit once more, side by side at the high end.
        let gather = match W {
            1 => 0x0002_0408_1020_4081,
            2 => 0x0000_2000_4000_8001,
            4 => 0x0000_0000_8000_0001,
            _ => 1,
        };
        tops.wrapping_mul(gather) >> (64 - 8 / W)
    }

    #[inline(always)]
    fn equal_quads(self, a: u64, b: u64) -> u64 {
        let lane = |bits: u64| if (a ^ b) & bits == 0 { bits } else { 0 };
        lane(u32::MAX.into()) | lane(u64::MAX << 32)
    }

    #[inline(always)]
    fn add<const W: usize>(self, a: u64, b: u64) -> u64 {
        // The top bits are added apart, so that no carry leaves its lane.
        let tops = self.splat::<W>(1 << (8 * W - 1));
        ((a & !tops) + (b & !tops)) ^ ((a ^ b) & tops)
    }

    #[inline(always)]
    fn and(self, a: u64, b: u64) -> u64 {
        a & b
    }

    #[inline(always)]
    fn or(self, a: u64, b: u64) -> u64 {
        a | b
    }

    #[inline(always)]
    fn xor(self, a: u64, b: u64) -> u64 {
        a ^ b
    }

    #[inline(always)]
    fn funnel(self, low: u64, high: u64, count: u32) -> u64 {
        low >> count | high << 1 << (63 - count)
    }
}
