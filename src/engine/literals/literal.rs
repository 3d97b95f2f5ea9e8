//! A short run of constants, as the digests that the automaton reads.

use crate::analysis::spelling::narrow;

/// The most symbols in a literal. Eight digests have 40 bits, which is rare enough in any text.
pub(super) const MAX_LITERAL: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Literal {
    digests: [u8; MAX_LITERAL],
    length: u8,
}

impl Literal {
    /// The literal of as many of the first `constants` as fit.
    #[inline]
    pub(crate) fn new(constants: impl Iterator<Item = u64>) -> Self {
        let mut literal = Self { digests: [0; _], length: 0 };
        for (place, constant) in literal.digests.iter_mut().zip(constants) {
            *place = digest(&constant.to_ne_bytes(), 0);
            literal.length += 1;
        }
        literal
    }

    pub(crate) fn len(&self) -> usize {
        self.length.into()
    }
}

impl AsRef<[u8]> for Literal {
    fn as_ref(&self) -> &[u8] {
        &self.digests[..self.len()]
    }
}

/// Five bits for the bytes of a symbol. A symbol has the same digest at any width.
#[cfg_attr(optimised, inline(always))]
pub(super) fn digest(symbol: &[u8], ignored: u8) -> u8 {
    let byte = narrow(symbol) | ignored;
    byte.wrapping_add(byte >> 3) % 32
}
