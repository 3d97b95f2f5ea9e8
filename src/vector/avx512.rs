//! The vector operations with AVX-512 F, BW and VL, on registers of 64 bytes. This is the only
//! instruction set that can load a part of a register cheaply.

use std::arch::x86_64::*;

use super::avx2::Avx2;
use super::operations::{BLOCK_REGISTERS, joined};
use super::shuffles::BIT_OF_BYTE;
use super::{Vector, low_bits};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx512(Avx2);

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vl");
        Avx2::detect().filter(|_| present).map(Self)
    }

    pub(super) fn avx2(self) -> Avx2 {
        self.0
    }

    /// All ones in the lanes of `bits`, and zero in the others.
    #[cfg_attr(optimised, inline(always))]
    fn lanes<const W: usize>(self, bits: u64) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe {
            match W {
                1 => _mm512_maskz_set1_epi8(bits, -1),
                2 => _mm512_maskz_set1_epi16(bits as u32, -1),
                4 => _mm512_maskz_set1_epi32(bits as u16, -1),
                _ => _mm512_maskz_set1_epi64(bits as u8, -1),
            }
        }
    }
}

impl Vector for Avx512 {
    type Register = __m512i;
    const MASKED_LOADS: bool = true;
    const SHUFFLES: bool = true;

    #[cfg_attr(optimised, inline(always))]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        #[inline(never)]
        #[target_feature(enable = "avx512f,avx512bw,avx512vl,bmi1,bmi2,lzcnt,popcnt")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `detect` found these features before it made `self`.
        unsafe { enabled(work) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn load_partial(self, bytes: &[u8]) -> __m512i {
        // SAFETY: `self` proves AVX-512, and the mask keeps the load inside `bytes`.
        unsafe { _mm512_maskz_loadu_epi8(low_bits(bytes.len()), bytes.as_ptr().cast()) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn splat<const W: usize>(self, value: u64) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe {
            match W {
                1 => _mm512_set1_epi8(value as i8),
                2 => _mm512_set1_epi16(value as i16),
                4 => _mm512_set1_epi32(value as i32),
                _ => _mm512_set1_epi64(value as i64),
            }
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn equal<const W: usize>(self, a: __m512i, b: __m512i) -> u64 {
        // SAFETY: `self` proves AVX-512.
        unsafe {
            match W {
                1 => _mm512_cmpeq_epi8_mask(a, b),
                2 => _mm512_cmpeq_epi16_mask(a, b).into(),
                4 => _mm512_cmpeq_epi32_mask(a, b).into(),
                _ => _mm512_cmpeq_epi64_mask(a, b).into(),
            }
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn in_range<const W: usize>(self, lanes: __m512i, first: u64, span: u64) -> u64 {
        let (first, span) = (self.splat::<W>(first), self.splat::<W>(span));
        // SAFETY: `self` proves AVX-512.
        unsafe {
            match W {
                1 => _mm512_cmple_epu8_mask(_mm512_sub_epi8(lanes, first), span),
                2 => _mm512_cmple_epu16_mask(_mm512_sub_epi16(lanes, first), span).into(),
                4 => _mm512_cmple_epu32_mask(_mm512_sub_epi32(lanes, first), span).into(),
                _ => _mm512_cmple_epu64_mask(_mm512_sub_epi64(lanes, first), span).into(),
            }
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn in_table(self, bytes: __m512i, table: &[u64; 4]) -> u64 {
        // SAFETY: `self` proves AVX-512.
        unsafe {
            // A shuffle looks up 16 bytes, and gives zero where the index has its top bit.
            let top = self.splat::<1>(0x80);
            let row = self.and(_mm512_srli_epi16::<3>(bytes), self.splat::<1>(0x0f));
            let row = self.or(row, self.and(bytes, top));
            let [low, high]: [__m128i; 2] = bytemuck::cast(*table);
            let low = _mm512_shuffle_epi8(_mm512_broadcast_i32x4(low), row);
            let high = _mm512_shuffle_epi8(_mm512_broadcast_i32x4(high), self.xor(row, top));
            let bit = _mm512_shuffle_epi8(
                self.splat::<8>(BIT_OF_BYTE),
                self.and(bytes, self.splat::<1>(7)),
            );
            _mm512_test_epi8_mask(self.or(low, high), bit)
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn equal_lanes<const W: usize>(self, a: __m512i, b: __m512i) -> __m512i {
        self.lanes::<W>(self.equal::<W>(a, b))
    }

    #[cfg_attr(optimised, inline(always))]
    fn may_have_zero<const W: usize>(self, registers: [__m512i; BLOCK_REGISTERS]) -> bool {
        let least = joined(
            registers,
            #[cfg_attr(optimised, inline(always))]
            |a, b| {
                // SAFETY: `self` proves AVX-512.
                unsafe {
                    match W {
                        1 => _mm512_min_epu8(a, b),
                        2 => _mm512_min_epu16(a, b),
                        4 => _mm512_min_epu32(a, b),
                        _ => _mm512_min_epu64(a, b),
                    }
                }
            },
        );
        self.equal::<W>(least, self.zero()) != 0
    }

    #[cfg_attr(optimised, inline(always))]
    fn outside_range<const W: usize>(self, lanes: __m512i, first: u64, span: u64) -> __m512i {
        self.lanes::<W>(!self.in_range::<W>(lanes, first, span))
    }

    #[cfg_attr(optimised, inline(always))]
    fn outside_table(self, bytes: __m512i, table: &[u64; 4]) -> __m512i {
        self.lanes::<1>(!self.in_table(bytes, table))
    }

    #[cfg_attr(optimised, inline(always))]
    fn look_up_low(self, bytes: __m512i, table: &[u8; 16]) -> __m512i {
        let nibbles = self.and(bytes, self.splat::<1>(0x0f));
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_shuffle_epi8(_mm512_broadcast_i32x4(bytemuck::cast(*table)), nibbles) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn look_up_high(self, bytes: __m512i, table: &[u8; 16]) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        self.look_up_low(unsafe { _mm512_srli_epi16::<4>(bytes) }, table)
    }

    #[cfg_attr(optimised, inline(always))]
    fn add<const W: usize>(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe {
            match W {
                1 => _mm512_add_epi8(a, b),
                2 => _mm512_add_epi16(a, b),
                4 => _mm512_add_epi32(a, b),
                _ => _mm512_add_epi64(a, b),
            }
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn saturating_sub(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_subs_epu8(a, b) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn interleave(self, low: __m512i, high: __m512i, part: usize) -> [u16; 8] {
        // SAFETY: `self` proves AVX-512.
        let both = unsafe { [_mm512_unpacklo_epi8(low, high), _mm512_unpackhi_epi8(low, high)] };
        bytemuck::cast(bytemuck::cast::<_, [__m128i; 4]>(both[part % 2])[part / 2])
    }

    #[cfg_attr(optimised, inline(always))]
    fn and(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_and_si512(a, b) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn or(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_or_si512(a, b) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn xor(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_xor_si512(a, b) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn funnel(self, low: __m512i, high: __m512i, count: u32) -> __m512i {
        // The bits that `low` loses make way for those of `high`, and a rotation puts both in place.
        const SELECT: i32 = 0xca;
        let (lost, count) = (self.splat::<8>((1 << count) - 1), self.splat::<8>(count.into()));
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_rorv_epi64(_mm512_ternarylogic_epi64::<SELECT>(lost, high, low), count) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn shift_down(self, lanes: __m512i, count: u32) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_srlv_epi64(lanes, self.splat::<8>(count.into())) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn compress(self, values: [u16; 8], keep: u8) -> [u16; 8] {
        self.0.compress(values, keep)
    }

    #[cfg_attr(optimised, inline(always))]
    fn prefetch<const SOON: bool>(self, address: *const u8) {
        self.0.prefetch::<SOON>(address);
    }
}
