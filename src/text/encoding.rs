//! How a buffer's bytes are to be read as symbols, and how offsets move over them.

use std::ops::Range;

use super::{Symbols, Width, utf8};
use crate::pattern::{Cases, Image, Options, Unit};
use crate::vector::Isa;

/// The encoding of a text. Offsets count integers, or bytes for UTF-8.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Encoding {
    pub(crate) unit: Unit,
    /// The size of what an offset counts.
    pub(crate) width: Width,
    /// Whether case is folded, and which cases there are.
    pub(super) fold: bool,
    pub(super) cases: Cases,
    /// Whether the text's integers are in the other byte order.
    pub(super) swapped: bool,
    /// Whether the pattern's constants have been swapped to suit, so that the text need not be.
    pub(crate) pattern_is_swapped: bool,
    /// The instruction set that converts and decodes.
    pub(crate) isa: Isa,
}

impl Encoding {
    pub(crate) fn new(options: &Options, isa: Isa) -> Self {
        let (unit, fold, swapped) = (options.unit, options.ignores_case(), options.swaps_bytes());
        let (width, cases) = (Width::of(unit.bytes()), options.cases());
        Self { unit, width, fold, cases, swapped, pattern_is_swapped: false, isa }
    }

    /// Whether the engines can search the buffer as it is.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn is_direct(&self) -> bool {
        self.unit != Unit::Utf8 && !self.fold && self.swapped == self.pattern_is_swapped
    }

    /// Whether the engines can search the buffer as it is, for as long as it is ASCII.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn is_direct_for_ascii(&self) -> bool {
        self.unit == Unit::Utf8 && !self.fold
    }

    /// Whether the engines could search the buffer as it is, with the pattern's constants swapped.
    pub(crate) fn only_swaps(&self) -> bool {
        self.swapped && !self.fold
    }

    /// The cases that count as the same, if case is folded.
    pub(crate) fn ignored_cases(&self) -> Option<Cases> {
        self.fold.then_some(self.cases)
    }

    /// The most bytes that one symbol takes.
    pub(crate) fn longest_symbol(&self) -> usize {
        if self.unit == Unit::Utf8 { utf8::MAX_BYTES } else { self.width.bytes() }
    }

    /// The offset of the text's end.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn length(&self, text: &[u8]) -> usize {
        self.width.count(text.len())
    }

    /// The offset of the text's end, leaving out a last symbol that more bytes could complete.
    pub(crate) fn complete_length(&self, text: &[u8]) -> usize {
        if self.unit == Unit::Utf8 { utf8::complete_length(text) } else { self.length(text) }
    }

    /// The offset `count` symbols after `offset`, which the text must have.
    #[inline]
    pub(crate) fn forward(&self, text: &[u8], offset: usize, count: usize) -> usize {
        if self.unit == Unit::Utf8 { utf8::forward(text, offset, count) } else { offset + count }
    }

    /// The offset `count` symbols before `offset`, or 0.
    #[inline]
    pub(crate) fn back(&self, text: &[u8], offset: usize, count: usize) -> usize {
        if self.unit == Unit::Utf8 {
            utf8::back(text, offset, count)
        } else {
            offset.saturating_sub(count)
        }
    }

    /// The value of the symbol at `offset`, not folded.
    #[inline]
    pub(crate) fn symbol(&self, text: &[u8], offset: usize) -> u64 {
        if self.unit == Unit::Utf8 {
            return utf8::decode(&text[offset..]).0.into();
        }
        let symbol = Symbols::new(text, self.width).get(offset);
        if self.swapped { self.width.swap(symbol) } else { symbol }
    }

    /// The first of `offsets` that has a line feed, or else their end.
    pub(crate) fn line_end(&self, text: &[u8], mut offsets: Range<usize>) -> usize {
        if self.width == Width::One {
            let chunks = text[offsets.clone()].chunks_exact(32);
            let has_none = |chunk: &&[u8]| chunk.iter().fold(true, |all, &it| all & (it != 0x0A));
            offsets.start += 32 * chunks.take_while(has_none).count();
            return offsets.clone().find(|&at| text[at] == 0x0A).unwrap_or(offsets.end);
        }
        offsets.clone().find(|&at| self.symbol(text, at) == 0x0A).unwrap_or(offsets.end)
    }

    /// The number of symbols, where a stray continuation byte of UTF-8 counts as none.
    pub(crate) fn count_roughly(&self, text: &[u8]) -> usize {
        match self.unit {
            Unit::Utf8 => text.iter().filter(|&&byte| byte & 0xC0 != 0x80).count(),
            _ => self.length(text),
        }
    }

    /// The most offsets that one symbol takes.
    pub(crate) fn most_offsets(&self) -> usize {
        self.width.count(self.longest_symbol())
    }

    /// The value of which the symbol at `offset` is this image. A match must have found that it has one.
    #[inline]
    pub(crate) fn value(&self, text: &[u8], offset: usize, image: Image) -> u64 {
        let symbol = self.symbol(text, offset);
        // Only `U` has no complement, and stands for a base that has.
        let of_u = || image.value_of(symbol ^ u64::from(b'U' ^ b'T'), self.unit);
        image.value_of(symbol, self.unit).or_else(of_u).expect("the symbol is a base")
    }

    /// The bytes with which the text holds an ASCII character, and zeros after them.
    pub(crate) fn stored(&self, character: u8) -> [u8; 8] {
        let is_big = cfg!(target_endian = "big") != (self.swapped || self.pattern_is_swapped);
        let mut bytes = [0; 8];
        bytes[if is_big { self.width.bytes() - 1 } else { 0 }] = character;
        bytes
    }

    /// The value of one integer of the text.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn integer<const W: usize>(&self, bytes: &[u8; W]) -> u64 {
        let symbol = Symbols::new(bytes, Width::of(W)).get(0);
        if self.swapped { Width::of(W).swap(symbol) } else { symbol }
    }

    pub(crate) fn folds(&self) -> bool {
        self.fold
    }

    /// A symbol as the engines compare it.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn folded(&self, symbol: u64) -> u64 {
        if self.fold { self.cases.fold(symbol) } else { symbol }
    }

    /// The same encoding, with case folded or not.
    pub(crate) fn folding(self, fold: bool) -> Self {
        Self { fold, ..self }
    }

    /// The values of all symbols.
    pub(crate) fn symbols(&self, text: &[u8]) -> impl Iterator<Item = u64> {
        let mut offset = 0;
        std::iter::from_fn(move || {
            let symbol = (offset < self.length(text)).then(|| self.symbol(text, offset))?;
            offset = self.forward(text, offset, 1);
            Some(symbol)
        })
    }
}
