//! Copies a block of integers with its bytes swapped, its ASCII letters folded, or both. UTF-8 that
//! is not ASCII is left to `decode`.

use super::Width;
use crate::vector::{Kernel, Vector};

/// Writes the symbols of `from` to the start of `to`. The compiler vectorises the loops.
pub(super) struct Convert<'a> {
    pub(super) from: &'a [u8],
    pub(super) to: &'a mut [u8],
    pub(super) width: Width,
    pub(super) swap: bool,
    pub(super) fold: bool,
    /// Whether folding also makes `t` of `u`.
    pub(super) is_dna: bool,
}

macro_rules! convert {
    ($kernel:ident, $integer:ty) => {{
        const SIZE: usize = size_of::<$integer>();
        let fold = if $kernel.fold { 0x20 } else { 0 };
        let u_to_t = <$integer>::from($kernel.fold && $kernel.is_dna);
        for (from, to) in
            $kernel.from.as_chunks::<SIZE>().0.iter().zip($kernel.to.as_chunks_mut::<SIZE>().0)
        {
            let symbol = <$integer>::from_ne_bytes(*from);
            let symbol = if $kernel.swap { symbol.swap_bytes() } else { symbol };
            let is_upper_case = symbol.wrapping_sub(b'A'.into()) < 26;
            let symbol = symbol | if is_upper_case { fold } else { 0 };
            *to = (symbol ^ if symbol == b'u'.into() { u_to_t } else { 0 }).to_ne_bytes();
        }
    }};
}

impl Kernel for Convert<'_> {
    type Output = ();

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) {
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || match self.width {
                Width::One => convert!(self, u8),
                Width::Two => convert!(self, u16),
                Width::Four => convert!(self, u32),
                Width::Eight => convert!(self, u64),
            },
        );
    }
}
