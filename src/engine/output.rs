//! Where an engine sends the starts of its matches.

use crate::pattern::Flow;
use crate::vector::ones;

/// Counting needs no positions, so the engines are told which is wanted.
pub(crate) enum Output<'a> {
    Count(&'a mut u64),
    /// Takes starts in rising order, one or more at a time.
    Starts(&'a mut dyn FnMut(&[usize]) -> Flow),
    /// Sets a bit for each start, where the lowest bit stands for `first`.
    Marks {
        first: usize,
        bits: &'a mut [u64],
    },
}

impl Output<'_> {
    /// Reports a match at `first + j` for each bit `j`.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn word(&mut self, first: usize, bits: u64) -> Flow {
        match self {
            Self::Count(count) => **count += u64::from(bits.count_ones()),
            Self::Starts(take) => ones(bits).try_for_each(|bit| take(&[first + bit]))?,
            Self::Marks { first: lowest, bits: all } => {
                let (word, shift) = ((first - *lowest) / 64, (first - *lowest) % 64);
                let wide = u128::from(bits) << shift;
                for (all, part) in all.iter_mut().skip(word).zip([wide as u64, (wide >> 64) as u64])
                {
                    *all |= part;
                }
            }
        }
        Ok(())
    }
}
