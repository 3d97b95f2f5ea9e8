//! Random-looking numbers. They change how long a search takes, and never what it finds.

use std::hash::{BuildHasher, RandomState};

#[derive(Clone, Copy)]
pub(super) struct Scrambler {
    pub(super) seed: u64,
}

impl Scrambler {
    /// One that no text can be prepared against.
    pub(super) fn random() -> Self {
        Self { seed: RandomState::new().hash_one(0) }
    }

    /// The upper bits are the well mixed ones.
    #[inline]
    pub(super) fn scramble(self, value: u64) -> u64 {
        const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
        let mixed = (value ^ self.seed).wrapping_mul(GOLDEN_RATIO);
        (mixed ^ mixed >> 32).wrapping_mul(self.seed | 1)
    }

    /// An integer of magnitude 2³¹ at most.
    #[inline]
    pub(super) fn integer(self, value: u64) -> i32 {
        (self.scramble(value) >> 32) as i32
    }
}
