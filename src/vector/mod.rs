//! One small trait for vector instructions, and a file for each instruction set. This folder knows no
//! search algorithm: each of those is written once against the trait.
//!
//! A value of a [`Vector`] type proves that the processor has its instructions, because only
//! detection makes one. That is why the trait's methods are safe to call.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod bits;
mod count;
mod isa;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod operations;
mod portable;
mod prefetch;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod shuffles;
#[cfg(target_arch = "x86_64")]
mod sse2;
#[cfg(test)]
mod tests;

pub(crate) use bits::{each_lane, low_bits, nth_one, ones, write_ones};
pub(crate) use count::{count, ones_in};
pub(crate) use isa::{Isa, Kernel};
pub(crate) use operations::{BLOCK_REGISTERS, Vector, bytes_between};
pub(crate) use prefetch::{CACHE_LINE, GROUP_BYTES, Prefetch};
