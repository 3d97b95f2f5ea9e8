//! Counts the bits of many words, with the processor's own instruction for that.

use super::{Isa, Kernel, Vector};

/// As `count`, for code that has entered an instruction set.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn ones_in(words: &[u64]) -> u64 {
    words.iter().map(|word| u64::from(word.count_ones())).sum()
}

/// The number of bits that are set in `words`.
pub(crate) fn count(isa: Isa, words: &[u64]) -> u64 {
    isa.run(Count(words))
}

struct Count<'a>(&'a [u64]);

impl Kernel for Count<'_> {
    type Output = u64;

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) -> u64 {
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || ones_in(self.0),
        )
    }
}
