//! Cuts a text into overlapping blocks of plain symbols, for an encoding that the engines cannot
//! search directly.
//!
//! A block has one symbol before its first start and `reach` after its last, unless the text ends
//! there, so an engine may take the block's ends for the text's. Blocks of UTF-8 that are ASCII are
//! searched where they lie. Others are decoded to 16 bits, or to 32 if they need it.

use std::ops::Range;

use super::ascii::AsciiLength;
use super::convert::Convert;
use super::decode::Decode;
use super::fold::Fold;
use super::{Encoding, Symbols, Width, utf8};
use crate::pattern::fallible::filled;
use crate::pattern::{Cases, Flow, Unit};
use crate::vector::{Isa, Kernel, Vector, low_bits, nth_one};

/// Blocks lie on the stack, in a room of so many 64-bit words, for patterns that reach up to so many
/// symbols. The first is small, because a caller who stops early may not get past it. The others
/// take 18 KiB, which leaves part of a 32 KiB first-level cache to the engine.
const FIRST_ROOM: usize = 256;
const FIRST_REACH: usize = 64;
const ROOM: usize = 2304;
const REACH: usize = 256;
/// A run of ASCII is a block of its own if it has this many bytes beyond its overlap with its
/// neighbours. A shorter one would not repay the setup of a search.
const MIN_ASCII_BLOCK: usize = 1024;

pub(crate) struct Block<'a> {
    pub(crate) symbols: Symbols<'a>,
    /// The symbols at which this block is to be searched. Near the text's end a pattern may not fit.
    pub(crate) starts: Range<usize>,
    /// The first symbol's offset in the text.
    base: usize,
    /// For decoded UTF-8, a bit for each byte that begins a symbol.
    leads: &'a [u64],
}

/// Finds the offsets in the text of a block's symbols, which are asked for in rising order.
#[derive(Clone, Copy)]
pub(crate) struct Offsets<'a> {
    base: usize,
    leads: &'a [u64],
    /// What is left of the first word of `leads`, and the symbol that its lowest bit stands for.
    bits: u64,
    index: usize,
}

impl<'a> Block<'a> {
    /// Whether it is plain to see that it ends at this offset of the text.
    pub(crate) fn ends_at(&self, offset: usize) -> bool {
        self.leads.is_empty() && self.base + self.symbols.len() == offset
    }

    pub(crate) fn offsets(&self) -> Offsets<'a> {
        Offsets {
            base: self.base,
            leads: self.leads,
            bits: self.leads.first().copied().unwrap_or(0),
            index: 0,
        }
    }
}

impl Offsets<'_> {
    /// Replaces each of `indices` by its offset.
    #[inline]
    pub(crate) fn of_all(&mut self, isa: Isa, indices: &mut [usize]) {
        if !self.leads.is_empty() {
            isa.run(OfAll(self, indices));
        } else if self.base > 0 {
            indices.iter_mut().for_each(|index| *index += self.base);
        }
    }

    #[inline]
    pub(crate) fn of(&mut self, index: usize) -> usize {
        if self.leads.is_empty() {
            return self.base + index;
        }
        self.go_to_word_of(index);
        for _ in self.index..index {
            self.bits &= self.bits - 1;
        }
        self.index = index;
        self.base + self.bits.trailing_zeros() as usize
    }

    #[cfg_attr(optimised, inline(always))]
    fn go_to_word_of(&mut self, index: usize) {
        debug_assert!(index >= self.index, "symbols are asked for in rising order");
        while self.index + self.bits.count_ones() as usize <= index {
            self.index += self.bits.count_ones() as usize;
            self.leads = &self.leads[1..];
            (self.base, self.bits) = (self.base + 64, self.leads[0]);
        }
    }
}

/// It is a kernel for the sake of the processor's instruction that counts bits.
struct OfAll<'s, 'a>(&'s mut Offsets<'a>, &'s mut [usize]);

impl Kernel for OfAll<'_, '_> {
    type Output = ();

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) {
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || {
                let mut offsets = *self.0;
                for index in self.1 {
                    offsets.go_to_word_of(*index);
                    *index = offsets.base + nth_one(offsets.bits, (*index - offsets.index) as u32);
                }
                *self.0 = offsets;
            },
        );
    }
}

type Visit<'v> = dyn FnMut(&Block<'_>) -> Flow + 'v;

impl Encoding {
    /// Visits blocks whose starts are the symbols at the offsets `starts`, for patterns of up to
    /// `reach` symbols.
    pub(crate) fn for_each_block(
        &self,
        text: &[u8],
        starts: Range<usize>,
        reach: usize,
        visit: &mut Visit<'_>,
    ) -> Flow {
        if self.is_direct() {
            return visit(&Block {
                symbols: Symbols::new(text, self.width),
                starts,
                base: 0,
                leads: &[],
            });
        }
        let first =
            if self.unit == Unit::Utf8 { utf8::ceiling(text, starts.start) } else { starts.start };
        let mut blocks =
            Blocks { encoding: self, text, starts: first..starts.end, reach, needs_32_bits: false };
        if reach <= FIRST_REACH {
            blocks.visit_on_stack::<FIRST_ROOM>(1, visit)?;
        }
        if blocks.starts.is_empty() {
            return Ok(());
        }
        if reach <= REACH {
            return blocks.visit_on_stack::<ROOM>(usize::MAX, visit);
        }
        // The room holds several times `reach` symbols, so that the overlap is a small part of a
        // block. A decoded symbol takes up to four bytes, and its bit in `leads` less than a fifth.
        let (symbols, bytes_each) = match self.unit {
            Unit::Utf8 => ((8 * reach).min(blocks.starts.len() + 4 * reach).min(text.len()), 5),
            _ => ((6 * reach).min(blocks.starts.len() + reach), self.width.bytes()),
        };
        blocks.visit(&mut filled(0, ROOM + symbols * bytes_each / 8)?, usize::MAX, visit)
    }
}

struct Blocks<'a> {
    encoding: &'a Encoding,
    text: &'a [u8],
    /// The offsets that no block has covered yet.
    starts: Range<usize>,
    reach: usize,
    /// Whether the last decoded block had a symbol past 16 bits, so that the next may well have.
    needs_32_bits: bool,
}

impl<'a> Blocks<'a> {
    #[inline(never)]
    fn visit_on_stack<const WORDS: usize>(&mut self, most: usize, visit: &mut Visit<'_>) -> Flow {
        self.visit(&mut [0; WORDS], most, visit)
    }

    /// Visits up to `most` blocks, each of which is built in `room`.
    fn visit(&mut self, room: &mut [u64], most: usize, visit: &mut Visit<'_>) -> Flow {
        for _ in 0..most {
            if self.starts.is_empty() {
                break;
            }
            let block = self.next(room);
            debug_assert!(block.starts.end <= block.symbols.len() || block.starts.is_empty());
            visit(&block)?;
        }
        Ok(())
    }

    /// The next block. It lies in the text if that needs no change, and otherwise in `room`.
    fn next<'r>(&mut self, room: &'r mut [u64]) -> Block<'r>
    where
        'a: 'r,
    {
        let (encoding, text) = (self.encoding, self.text);
        let from = encoding.back(text, self.starts.start, 1);
        let wanted = encoding.length(text).min(self.starts.end + self.reach);
        let mut to = wanted.min(from + encoding.width.count(size_of_val(room)));
        if encoding.unit == Unit::Utf8 {
            let ascii = encoding.isa.run(AsciiLength(&text[from..to]));
            if from + ascii < to && ascii < MIN_ASCII_BLOCK + 4 * self.reach {
                return self.decode(from, room);
            }
            to = from + ascii;
        }
        let end = if to == wanted { self.starts.end } else { to - self.reach };
        let starts = std::mem::replace(&mut self.starts.start, end) - from..end - from;
        let mut bytes = &text[from * encoding.width.bytes()..to * encoding.width.bytes()];
        if encoding.fold || encoding.swapped {
            let room = &mut bytemuck::cast_slice_mut(room)[..bytes.len()];
            let (width, swap, fold) = (encoding.width, encoding.swapped, encoding.fold);
            let is_dna = encoding.cases == Cases::Dna;
            encoding.isa.run(Convert { from: bytes, to: room, width, swap, fold, is_dna });
            bytes = room;
        }
        Block { symbols: Symbols::new(bytes, encoding.width), starts, base: from, leads: &[] }
    }

    /// The block of UTF-8 that begins at the offset `from`.
    fn decode<'r>(&mut self, from: usize, room: &'r mut [u64]) -> Block<'r> {
        let (leads, room) = room.split_at_mut(room.len() / 8 + 1);
        let narrow =
            if self.needs_32_bits { None } else { self.decode_as::<u16>(from, room, leads) };
        let width = if narrow.is_some() { Width::Two } else { Width::Four };
        let (to, count) = narrow
            .or_else(|| self.decode_as::<u32>(from, room, leads))
            .expect("a code point fits 32 bits");
        self.needs_32_bits = narrow.is_none()
            && bytemuck::cast_slice::<u64, u32>(room)[..count]
                .iter()
                .fold(0, |all, symbol| all | symbol)
                > 0xffff;

        let leads = &leads[..(to - from).div_ceil(64)];
        let (mut end, mut last) = (to, count);
        if to < self.text.len() {
            (end, last) = (utf8::back(self.text, to, self.reach), count - self.reach);
        }
        if end > self.starts.end {
            end = self.starts.end;
            let before_end = |(word, bits): (usize, &u64)| {
                bits & low_bits((end - from).saturating_sub(64 * word))
            };
            last = leads
                .iter()
                .enumerate()
                .map(before_end)
                .map(|bits| bits.count_ones() as usize)
                .sum();
        }
        let first = usize::from(std::mem::replace(&mut self.starts.start, end) > from);
        let symbols = Symbols::new(&bytemuck::cast_slice(room)[..count * width.bytes()], width);
        Block { symbols, starts: first..last, base: from, leads }
    }

    /// Returns the offset up to which it decoded, and the number of symbols.
    fn decode_as<T>(
        &self,
        from: usize,
        room: &mut [u64],
        leads: &mut [u64],
    ) -> Option<(usize, usize)>
    where
        T: bytemuck::Pod + From<u8> + From<u16> + TryFrom<u32> + Into<u32>,
    {
        let symbols: &mut [T] = bytemuck::cast_slice_mut(room);
        let wanted = self.text.len().min(self.starts.end + 4 * (self.reach + 2));
        let to = utf8::floor(self.text, wanted.min(from + 64 * leads.len()));
        let (read, count) =
            self.encoding.isa.run(Decode { bytes: &self.text[from..to], symbols, leads })?;
        if self.encoding.fold {
            let (symbols, cases) = (&mut symbols[..count], self.encoding.cases);
            self.encoding.isa.run(Fold { symbols, cases });
        }
        Some((from + read, count))
    }
}
