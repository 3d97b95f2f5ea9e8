//! The vector operations with AVX2, on registers of 32 bytes. Detection also asks for the bit
//! instructions that came with AVX2, so that the scalar code of a kernel may use them.

use std::arch::x86_64::*;

use super::Vector;
use super::shuffles::{BIT_OF_BYTE, COMPRESSING_SHUFFLES};
use super::sse2::Sse2;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }

    /// One bit for each lane of a comparison's result.
    #[inline(always)]
    fn bits<const W: usize>(self, lanes: __m256i) -> u64 {
        // SAFETY: `self` proves AVX2.
        unsafe {
            (match W {
                1 => _mm256_movemask_epi8(lanes),
                2 => _mm_movemask_epi8(_mm_packs_epi16(
                    _mm256_castsi256_si128(lanes),
                    _mm256_extracti128_si256::<1>(lanes),
                )),
                4 => _mm256_movemask_ps(_mm256_castsi256_ps(lanes)),
                _ => _mm256_movemask_pd(_mm256_castsi256_pd(lanes)),
            }) as u32 as u64
        }
    }
}

impl Vector for Avx2 {
    type Register = __m256i;
    const SHUFFLES: bool = true;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        #[inline(never)]
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `detect` found these features before it made `self`.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn splat<const W: usize>(self, value: u64) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe {
            match W {
                1 => _mm256_set1_epi8(value as i8),
                2 => _mm256_set1_epi16(value as i16),
                4 => _mm256_set1_epi32(value as i32),
                _ => _mm256_set1_epi64x(value as i64),
            }
        }
    }

    #[inline(always)]
    fn equal<const W: usize>(self, a: __m256i, b: __m256i) -> u64 {
        // SAFETY: `self` proves AVX2.
        unsafe {
            self.bits::<W>(match W {
                1 => _mm256_cmpeq_epi8(a, b),
                2 => _mm256_cmpeq_epi16(a, b),
                4 => _mm256_cmpeq_epi32(a, b),
                _ => _mm256_cmpeq_epi64(a, b),
            })
        }
    }

    #[inline(always)]
    fn in_range<const W: usize>(self, lanes: __m256i, first: u64, span: u64) -> u64 {
        // Flipping the top bits makes the signed comparison an unsigned one.
        let top = 1 << (8 * W - 1);
        let (low, high) = (self.splat::<W>(first ^ top), self.splat::<W>(span ^ top));
        // SAFETY: `self` proves AVX2.
        let outside = unsafe {
            match W {
                1 => _mm256_cmpgt_epi8(_mm256_sub_epi8(lanes, low), high),
                2 => _mm256_cmpgt_epi16(_mm256_sub_epi16(lanes, low), high),
                4 => _mm256_cmpgt_epi32(_mm256_sub_epi32(lanes, low), high),
                _ => _mm256_cmpgt_epi64(_mm256_sub_epi64(lanes, low), high),
            }
        };
        self.bits::<W>(outside) ^ super::low_bits(32 / W)
    }

    #[inline(always)]
    fn in_table(self, bytes: __m256i, table: &[u64; 4]) -> u64 {
        // SAFETY: `self` proves AVX2.
        unsafe {
            // A shuffle looks up 16 bytes, and gives zero where the index has its top bit.
            let top = self.splat::<1>(0x80);
            let row = self.and(_mm256_srli_epi16::<3>(bytes), self.splat::<1>(0x0f));
            let row = self.or(row, self.and(bytes, top));
            let [low, high]: [__m128i; 2] = bytemuck::cast(*table);
            let low = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(low), row);
            let high = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(high), self.xor(row, top));
            let bit = _mm256_shuffle_epi8(
                self.splat::<8>(BIT_OF_BYTE),
                self.and(bytes, self.splat::<1>(7)),
            );
            self.equal::<1>(self.and(self.or(low, high), bit), bit)
        }
    }

    #[inline(always)]
    fn equal_quads(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_cmpeq_epi32(a, b) }
    }

    #[inline(always)]
    fn add<const W: usize>(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe {
            match W {
                1 => _mm256_add_epi8(a, b),
                2 => _mm256_add_epi16(a, b),
                4 => _mm256_add_epi32(a, b),
                _ => _mm256_add_epi64(a, b),
            }
        }
    }

    #[inline(always)]
    fn and(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_and_si256(a, b) }
    }

    #[inline(always)]
    fn or(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_or_si256(a, b) }
    }

    #[inline(always)]
    fn xor(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_xor_si256(a, b) }
    }

    #[inline(always)]
    fn funnel(self, low: __m256i, high: __m256i, count: u32) -> __m256i {
        let (down, up) = (Sse2.splat::<8>(count.into()), Sse2.splat::<8>(64 - u64::from(count)));
        // SAFETY: `self` proves AVX2.
        unsafe { self.or(_mm256_srl_epi64(low, down), _mm256_sll_epi64(high, up)) }
    }

    #[inline(always)]
    fn compress(self, values: [u16; 8], keep: u8) -> [u16; 8] {
        let shuffle = bytemuck::cast(COMPRESSING_SHUFFLES[usize::from(keep)]);
        // SAFETY: `self` proves AVX2, which includes SSSE3.
        bytemuck::cast(unsafe { _mm_shuffle_epi8(bytemuck::cast(values), shuffle) })
    }

    #[inline(always)]
    fn prefetch(self, address: *const u8) {
        Sse2.prefetch(address);
    }
}
