//! The vector operations with SSE2, on registers of 16 bytes. Every x86-64 processor has it.

use std::arch::x86_64::*;

use super::{Vector, each_lane};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sse2;

impl Sse2 {
    /// One bit for each lane of a comparison's result.
    #[cfg_attr(optimised, inline(always))]
    fn bits<const W: usize>(self, lanes: __m128i) -> u64 {
        // SAFETY: every x86-64 processor has SSE2.
        unsafe {
            (match W {
                1 => _mm_movemask_epi8(lanes),
                2 => _mm_movemask_epi8(_mm_packs_epi16(lanes, _mm_setzero_si128())),
                4 => _mm_movemask_ps(_mm_castsi128_ps(lanes)),
                _ => _mm_movemask_pd(_mm_castsi128_pd(lanes)),
            }) as u32 as u64
        }
    }
}

impl Vector for Sse2 {
    type Register = __m128i;

    #[inline(never)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[cfg_attr(optimised, inline(always))]
    fn splat<const W: usize>(self, value: u64) -> __m128i {
        // SAFETY: every x86-64 processor has SSE2.
        unsafe {
            match W {
                1 => _mm_set1_epi8(value as i8),
                2 => _mm_set1_epi16(value as i16),
                4 => _mm_set1_epi32(value as i32),
                _ => _mm_set1_epi64x(value as i64),
            }
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn equal<const W: usize>(self, a: __m128i, b: __m128i) -> u64 {
        self.bits::<W>(self.equal_lanes::<W>(a, b))
    }

    #[cfg_attr(optimised, inline(always))]
    fn equal_lanes<const W: usize>(self, a: __m128i, b: __m128i) -> __m128i {
        // SAFETY: every x86-64 processor has SSE2.
        unsafe {
            match W {
                1 => _mm_cmpeq_epi8(a, b),
                2 => _mm_cmpeq_epi16(a, b),
                4 => _mm_cmpeq_epi32(a, b),
                _ => {
                    let halves = _mm_cmpeq_epi32(a, b);
                    _mm_and_si128(halves, _mm_shuffle_epi32::<0b10_11_00_01>(halves))
                }
            }
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn in_range<const W: usize>(self, lanes: __m128i, first: u64, span: u64) -> u64 {
        // Flipping the top bits makes the signed comparison an unsigned one.
        let top = 1 << (8 * W - 1);
        let (low, high) = (self.splat::<W>(first ^ top), self.splat::<W>(span ^ top));
        // SAFETY: every x86-64 processor has SSE2.
        let outside = unsafe {
            match W {
                1 => _mm_cmpgt_epi8(_mm_sub_epi8(lanes, low), high),
                2 => _mm_cmpgt_epi16(_mm_sub_epi16(lanes, low), high),
                4 => _mm_cmpgt_epi32(_mm_sub_epi32(lanes, low), high),
                _ => {
                    return each_lane::<W>(bytemuck::bytes_of(&lanes), |lane| {
                        lane.wrapping_sub(first) <= span
                    });
                }
            }
        };
        self.bits::<W>(outside) ^ super::low_bits(16 / W)
    }

    #[cfg_attr(optimised, inline(always))]
    fn add<const W: usize>(self, a: __m128i, b: __m128i) -> __m128i {
        // SAFETY: every x86-64 processor has SSE2.
        unsafe {
            match W {
                1 => _mm_add_epi8(a, b),
                2 => _mm_add_epi16(a, b),
                4 => _mm_add_epi32(a, b),
                _ => _mm_add_epi64(a, b),
            }
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn saturating_sub(self, a: __m128i, b: __m128i) -> __m128i {
        // SAFETY: every x86-64 processor has SSE2.
        unsafe { _mm_subs_epu8(a, b) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn interleave(self, low: __m128i, high: __m128i, part: usize) -> [u16; 8] {
        // SAFETY: every x86-64 processor has SSE2.
        let both = unsafe { [_mm_unpacklo_epi8(low, high), _mm_unpackhi_epi8(low, high)] };
        bytemuck::cast(both[part])
    }

    #[cfg_attr(optimised, inline(always))]
    fn and(self, a: __m128i, b: __m128i) -> __m128i {
        // SAFETY: every x86-64 processor has SSE2.
        unsafe { _mm_and_si128(a, b) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn or(self, a: __m128i, b: __m128i) -> __m128i {
        // SAFETY: every x86-64 processor has SSE2.
        unsafe { _mm_or_si128(a, b) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn xor(self, a: __m128i, b: __m128i) -> __m128i {
        // SAFETY: every x86-64 processor has SSE2.
        unsafe { _mm_xor_si128(a, b) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn funnel(self, low: __m128i, high: __m128i, count: u32) -> __m128i {
        // SAFETY: every x86-64 processor has SSE2.
        unsafe {
            let (down, up) =
                (_mm_cvtsi32_si128(count as i32), _mm_cvtsi32_si128(64 - count as i32));
            _mm_or_si128(_mm_srl_epi64(low, down), _mm_sll_epi64(high, up))
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn prefetch<const SOON: bool>(self, address: *const u8) {
        // SAFETY: a prefetch reads nothing and cannot fault.
        unsafe {
            match SOON {
                true => _mm_prefetch::<_MM_HINT_T0>(address.cast()),
                false => _mm_prefetch::<_MM_HINT_T1>(address.cast()),
            }
        }
    }
}
