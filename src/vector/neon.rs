//! The vector operations with NEON on little-endian AArch64, on registers of 16 bytes.

use std::arch::aarch64::*;

use bytemuck::cast;

use super::Vector;
use super::operations::{BLOCK_REGISTERS, joined};
use super::shuffles::{BIT_OF_BYTE, COMPRESSING_SHUFFLES};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Neon(());

impl Neon {
    pub(super) fn detect() -> Option<Self> {
        std::arch::is_aarch64_feature_detected!("neon").then_some(Self(()))
    }

    /// For each byte, the byte of `table` that has its bit, and that bit alone.
    #[cfg_attr(optimised, inline(always))]
    fn row_and_bit(self, bytes: uint8x16_t, table: &[u64; 4]) -> (uint8x16_t, uint8x16_t) {
        let [low, high]: [uint8x16_t; 2] = cast(*table);
        // SAFETY: `self` proves NEON.
        unsafe {
            let row = vqtbl2q_u8(uint8x16x2_t(low, high), vshrq_n_u8::<3>(bytes));
            (row, vqtbl1q_u8(self.splat::<8>(BIT_OF_BYTE), self.and(bytes, self.splat::<1>(7))))
        }
    }

    /// One bit for each lane of a comparison's result: each lane keeps its own bit, and they are added.
    #[cfg_attr(optimised, inline(always))]
    fn bits<const W: usize>(self, lanes: uint8x16_t) -> u64 {
        // SAFETY: `self` proves NEON.
        unsafe {
            match W {
                1 => {
                    let own = self.and(lanes, self.splat::<8>(BIT_OF_BYTE));
                    u64::from(vaddv_u8(vget_low_u8(own)))
                        | u64::from(vaddv_u8(vget_high_u8(own))) << 8
                }
                2 => vaddvq_u16(vandq_u16(cast(lanes), cast([1u16, 2, 4, 8, 16, 32, 64, 128])))
                    .into(),
                4 => vaddvq_u32(vandq_u32(cast(lanes), cast([1u32, 2, 4, 8]))).into(),
                _ => vaddvq_u64(vandq_u64(cast(lanes), cast([1u64, 2]))),
            }
        }
    }
}

impl Vector for Neon {
    type Register = uint8x16_t;
    const SHUFFLES: bool = true;

    #[cfg_attr(optimised, inline(always))]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        #[inline(never)]
        #[target_feature(enable = "neon")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `detect` found this feature before it made `self`.
        unsafe { enabled(work) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn splat<const W: usize>(self, value: u64) -> uint8x16_t {
        match W {
            1 => cast([value as u8; 16]),
            2 => cast([value as u16; 8]),
            4 => cast([value as u32; 4]),
            _ => cast([value; 2]),
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn equal<const W: usize>(self, a: uint8x16_t, b: uint8x16_t) -> u64 {
        self.bits::<W>(self.equal_lanes::<W>(a, b))
    }

    #[cfg_attr(optimised, inline(always))]
    fn equal_lanes<const W: usize>(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        // SAFETY: `self` proves NEON.
        unsafe {
            match W {
                1 => vceqq_u8(a, b),
                2 => cast(vceqq_u16(cast(a), cast(b))),
                4 => cast(vceqq_u32(cast(a), cast(b))),
                _ => cast(vceqq_u64(cast(a), cast(b))),
            }
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn may_have_zero<const W: usize>(self, registers: [uint8x16_t; BLOCK_REGISTERS]) -> bool {
        let least = joined(
            registers,
            #[cfg_attr(optimised, inline(always))]
            |a, b| {
                // SAFETY: `self` proves NEON. It has no minimum of 64 bits, so the halves get their own.
                unsafe {
                    match W {
                        1 => vminq_u8(a, b),
                        2 => cast(vminq_u16(cast(a), cast(b))),
                        _ => cast(vminq_u32(cast(a), cast(b))),
                    }
                }
            },
        );
        self.equal::<W>(least, self.zero()) != 0
    }

    #[cfg_attr(optimised, inline(always))]
    fn in_range<const W: usize>(self, lanes: uint8x16_t, first: u64, span: u64) -> u64 {
        let outside = self.outside_range::<W>(lanes, first, span);
        self.bits::<W>(self.xor(outside, self.splat::<1>(0xff)))
    }

    #[cfg_attr(optimised, inline(always))]
    fn outside_range<const W: usize>(self, lanes: uint8x16_t, first: u64, span: u64) -> uint8x16_t {
        let (first, span) = (self.splat::<W>(first), self.splat::<W>(span));
        // SAFETY: `self` proves NEON.
        unsafe {
            match W {
                1 => vcgtq_u8(vsubq_u8(lanes, first), span),
                2 => cast(vcgtq_u16(vsubq_u16(cast(lanes), cast(first)), cast(span))),
                4 => cast(vcgtq_u32(vsubq_u32(cast(lanes), cast(first)), cast(span))),
                _ => cast(vcgtq_u64(vsubq_u64(cast(lanes), cast(first)), cast(span))),
            }
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn in_table(self, bytes: uint8x16_t, table: &[u64; 4]) -> u64 {
        let (row, bit) = self.row_and_bit(bytes, table);
        // SAFETY: `self` proves NEON.
        self.bits::<1>(unsafe { vtstq_u8(row, bit) })
    }

    #[cfg_attr(optimised, inline(always))]
    fn outside_table(self, bytes: uint8x16_t, table: &[u64; 4]) -> uint8x16_t {
        let (row, bit) = self.row_and_bit(bytes, &table.map(|word| !word));
        self.and(row, bit)
    }

    #[cfg_attr(optimised, inline(always))]
    fn look_up_low(self, bytes: uint8x16_t, table: &[u8; 16]) -> uint8x16_t {
        let nibbles = self.and(bytes, self.splat::<1>(0x0f));
        // SAFETY: `self` proves NEON.
        unsafe { vqtbl1q_u8(cast(*table), nibbles) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn look_up_high(self, bytes: uint8x16_t, table: &[u8; 16]) -> uint8x16_t {
        // SAFETY: `self` proves NEON.
        self.look_up_low(unsafe { vshrq_n_u8::<4>(bytes) }, table)
    }

    #[cfg_attr(optimised, inline(always))]
    fn add<const W: usize>(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        // SAFETY: `self` proves NEON.
        unsafe {
            match W {
                1 => vaddq_u8(a, b),
                2 => cast(vaddq_u16(cast(a), cast(b))),
                4 => cast(vaddq_u32(cast(a), cast(b))),
                _ => cast(vaddq_u64(cast(a), cast(b))),
            }
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn saturating_sub(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        // SAFETY: `self` proves NEON.
        unsafe { vqsubq_u8(a, b) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn interleave(self, low: uint8x16_t, high: uint8x16_t, part: usize) -> [u16; 8] {
        // SAFETY: `self` proves NEON.
        cast(unsafe { [vzip1q_u8(low, high), vzip2q_u8(low, high)] }[part])
    }

    #[cfg_attr(optimised, inline(always))]
    fn and(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        // SAFETY: `self` proves NEON.
        unsafe { vandq_u8(a, b) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn or(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        // SAFETY: `self` proves NEON.
        unsafe { vorrq_u8(a, b) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn xor(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        // SAFETY: `self` proves NEON.
        unsafe { veorq_u8(a, b) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn funnel(self, low: uint8x16_t, high: uint8x16_t, count: u32) -> uint8x16_t {
        // SAFETY: `self` proves NEON.
        unsafe {
            let (down, up) = (vdupq_n_s64(-i64::from(count)), vdupq_n_s64(64 - i64::from(count)));
            cast(vorrq_u64(vshlq_u64(cast(low), down), vshlq_u64(cast(high), up)))
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn compress(self, values: [u16; 8], keep: u8) -> [u16; 8] {
        let shuffle = cast(COMPRESSING_SHUFFLES[usize::from(keep)]);
        // SAFETY: `self` proves NEON.
        cast(unsafe { vqtbl1q_u8(cast(values), shuffle) })
    }
}
