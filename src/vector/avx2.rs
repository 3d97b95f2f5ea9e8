//! The vector operations with AVX2, on registers of 32 bytes. Detection also asks for the bit
//! instructions that came with AVX2, so that the scalar code of a kernel may use them.

use std::arch::x86_64::*;

use super::Vector;
use super::operations::{BLOCK_REGISTERS, joined};
use super::shuffles::{BIT_OF_BYTE, COMPRESSING_SHUFFLES};
use super::sse2::Sse2;

/// For each count below 64, that count in four lanes, and what it lacks of 64 in four more.
static SHIFT_COUNTS: [[[u64; 4]; 2]; 64] = {
    let (mut all, mut count) = ([[[0; 4]; 2]; 64], 0);
    while count < 64 {
        all[count] = [[count as u64; 4], [64 - count as u64; 4]];
        count += 1;
    }
    all
};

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

    /// For each byte, the byte of `table` that has its bit, and that bit alone.
    #[cfg_attr(optimised, inline(always))]
    fn row_and_bit(self, bytes: __m256i, table: &[u64; 4]) -> (__m256i, __m256i) {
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
            (self.or(low, high), bit)
        }
    }

    /// One bit for each lane of a comparison's result.
    #[cfg_attr(optimised, inline(always))]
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

    #[cfg_attr(optimised, inline(always))]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        #[inline(never)]
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `detect` found these features before it made `self`.
        unsafe { enabled(work) }
    }

    #[cfg_attr(optimised, inline(always))]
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

    #[cfg_attr(optimised, inline(always))]
    fn equal<const W: usize>(self, a: __m256i, b: __m256i) -> u64 {
        self.bits::<W>(self.equal_lanes::<W>(a, b))
    }

    #[cfg_attr(optimised, inline(always))]
    fn equal_lanes<const W: usize>(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe {
            match W {
                1 => _mm256_cmpeq_epi8(a, b),
                2 => _mm256_cmpeq_epi16(a, b),
                4 => _mm256_cmpeq_epi32(a, b),
                _ => _mm256_cmpeq_epi64(a, b),
            }
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn may_have_zero<const W: usize>(self, registers: [__m256i; BLOCK_REGISTERS]) -> bool {
        let least = joined(
            registers,
            #[cfg_attr(optimised, inline(always))]
            |a, b| {
                // SAFETY: `self` proves AVX2. It has no minimum of 64 bits, so the halves get their own.
                unsafe {
                    match W {
                        1 => _mm256_min_epu8(a, b),
                        2 => _mm256_min_epu16(a, b),
                        _ => _mm256_min_epu32(a, b),
                    }
                }
            },
        );
        self.equal::<W>(least, self.zero()) != 0
    }

    #[cfg_attr(optimised, inline(always))]
    fn in_range<const W: usize>(self, lanes: __m256i, first: u64, span: u64) -> u64 {
        self.bits::<W>(self.outside_range::<W>(lanes, first, span)) ^ super::low_bits(32 / W)
    }

    #[cfg_attr(optimised, inline(always))]
    fn outside_range<const W: usize>(self, lanes: __m256i, first: u64, span: u64) -> __m256i {
        // Flipping the top bits makes the signed comparison an unsigned one.
        let top = 1 << (8 * W - 1);
        let (low, high) = (self.splat::<W>(first ^ top), self.splat::<W>(span ^ top));
        // SAFETY: `self` proves AVX2.
        unsafe {
            match W {
                1 => _mm256_cmpgt_epi8(_mm256_sub_epi8(lanes, low), high),
                2 => _mm256_cmpgt_epi16(_mm256_sub_epi16(lanes, low), high),
                4 => _mm256_cmpgt_epi32(_mm256_sub_epi32(lanes, low), high),
                _ => _mm256_cmpgt_epi64(_mm256_sub_epi64(lanes, low), high),
            }
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn in_table(self, bytes: __m256i, table: &[u64; 4]) -> u64 {
        let (row, bit) = self.row_and_bit(bytes, table);
        self.equal::<1>(self.and(row, bit), bit)
    }

    #[cfg_attr(optimised, inline(always))]
    fn outside_table(self, bytes: __m256i, table: &[u64; 4]) -> __m256i {
        let (row, bit) = self.row_and_bit(bytes, &table.map(|word| !word));
        self.and(row, bit)
    }

    #[cfg_attr(optimised, inline(always))]
    fn not_in_ascii_table(self, bytes: __m256i, table: &[u8; 16]) -> u64 {
        // SAFETY: `self` proves AVX2. The shuffle gives zero for a byte that is no ASCII.
        let (rows, bit) = unsafe {
            (
                _mm256_srli_epi16::<3>(bytes),
                _mm256_shuffle_epi8(self.splat::<8>(BIT_OF_BYTE), bytes),
            )
        };
        self.equal::<1>(self.and(self.look_up_low(rows, table), bit), self.zero())
    }

    #[cfg_attr(optimised, inline(always))]
    fn look_up_low(self, bytes: __m256i, table: &[u8; 16]) -> __m256i {
        let nibbles = self.and(bytes, self.splat::<1>(0x0f));
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(bytemuck::cast(*table)), nibbles) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn look_up_high(self, bytes: __m256i, table: &[u8; 16]) -> __m256i {
        // SAFETY: `self` proves AVX2.
        self.look_up_low(unsafe { _mm256_srli_epi16::<4>(bytes) }, table)
    }

    #[cfg_attr(optimised, inline(always))]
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

    #[cfg_attr(optimised, inline(always))]
    fn saturating_sub(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_subs_epu8(a, b) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn interleave(self, low: __m256i, high: __m256i, part: usize) -> [u16; 8] {
        // SAFETY: `self` proves AVX2.
        let both = unsafe { [_mm256_unpacklo_epi8(low, high), _mm256_unpackhi_epi8(low, high)] };
        bytemuck::cast(bytemuck::cast::<_, [__m128i; 2]>(both[part % 2])[part / 2])
    }

    #[cfg_attr(optimised, inline(always))]
    fn and(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_and_si256(a, b) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn or(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_or_si256(a, b) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn xor(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_xor_si256(a, b) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn funnel(self, low: __m256i, high: __m256i, count: u32) -> __m256i {
        // A shift of each lane by its own count is one operation, and that of all by one count is two. The
        // compiler would turn the first into the second if it saw that the counts are the same.
        let [down, up] = SHIFT_COUNTS[count as usize % 64].map(bytemuck::cast);
        // SAFETY: `self` proves AVX2.
        unsafe { self.or(_mm256_srlv_epi64(low, down), _mm256_sllv_epi64(high, up)) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn compress(self, values: [u16; 8], keep: u8) -> [u16; 8] {
        let shuffle = bytemuck::cast(COMPRESSING_SHUFFLES[usize::from(keep)]);
        // SAFETY: `self` proves AVX2, which includes SSSE3.
        bytemuck::cast(unsafe { _mm_shuffle_epi8(bytemuck::cast(values), shuffle) })
    }

    #[cfg_attr(optimised, inline(always))]
    fn prefetch<const SOON: bool>(self, address: *const u8) {
        Sse2.prefetch::<SOON>(address);
    }
}
