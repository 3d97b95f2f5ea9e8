//! A text as overlapping blocks of plain symbols, for a reading that the engines cannot search directly.
//!
//! A block has one symbol before its first start and `reach` after its last, unless the text ends
//! there, so an engine may take the block's ends for the text's. Blocks of UTF-8 that are ASCII are
//! searched where they lie. Others are decoded to 16 bits, or to 32 if they need it.

use std::ops::{ControlFlow, Range};

use super::ascii::AsciiLength;
use super::convert::Convert;
use super::decode::{Decode, SLACK};
use super::{Reading, Symbols, Width, utf8};
use crate::pattern::fallible::filled;
use crate::pattern::{Result, Unit, unicode};
use crate::vector::low_bits;

/// The room on the stack for a first block, which a caller who stops early may not get past, and
/// for the others, in words; and the longest patterns that they suit.
const FIRST_ROOM: usize = 256;
const FIRST_REACH: usize = 64;
const ROOM: usize = 2304;
const REACH: usize = 256;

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
pub(crate) struct Offsets<'a> {
    base: usize,
    leads: &'a [u64],
    /// What is left of the first word of `leads`, and the symbol that its lowest bit stands for.
    bits: u64,
    index: usize,
}

impl<'a> Block<'a> {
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
    #[inline]
    pub(crate) fn of(&mut self, index: usize) -> usize {
        if self.leads.is_empty() {
            return self.base + index;
        }
        while self.index + self.bits.count_ones() as usize <= index {
            self.index += self.bits.count_ones() as usize;
            self.leads = &self.leads[1..];
            (self.base, self.bits) = (self.base + 64, self.leads[0]);
        }
        for _ in self.index..index {
            self.bits &= self.bits - 1;
        }
        self.index = index;
        self.base + self.bits.trailing_zeros() as usize
    }
}

type Visit<'v> = dyn FnMut(&Block<'_>) -> Result<ControlFlow<()>> + 'v;

impl Reading {
    /// Visits blocks whose starts are the symbols at the offsets `starts`, for patterns of up to
    /// `reach` symbols.
    pub(crate) fn for_each_block(
        &self,
        text: &[u8],
        starts: Range<usize>,
        reach: usize,
        visit: &mut Visit<'_>,
    ) -> Result<ControlFlow<()>> {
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
            Blocks { reading: self, text, starts: first..starts.end, reach, needs_32_bits: false };
        if reach <= FIRST_REACH && blocks.visit_on_stack::<FIRST_ROOM>(1, visit)?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
        if blocks.starts.is_empty() {
            return Ok(ControlFlow::Continue(()));
        }
        if reach <= REACH {
            return blocks.visit_on_stack::<ROOM>(usize::MAX, visit);
        }
        // Enough for several times `reach` symbols, so that the overlap is a small part of a block.
        let (symbols, bytes_each) = match self.unit {
            Unit::Utf8 => ((8 * reach).min(blocks.starts.len() + 4 * reach).min(text.len()), 5),
            _ => ((6 * reach).min(blocks.starts.len() + reach), self.width.bytes()),
        };
        blocks.visit(&mut filled(0, ROOM + symbols * bytes_each / 8)?, usize::MAX, visit)
    }
}

struct Blocks<'a> {
    reading: &'a Reading,
    text: &'a [u8],
    /// The offsets that no block has covered yet.
    starts: Range<usize>,
    reach: usize,
    /// Whether the last decoded block had a symbol past 16 bits, so that the next may well have.
    needs_32_bits: bool,
}

impl<'a> Blocks<'a> {
    #[inline(never)]
    fn visit_on_stack<const WORDS: usize>(
        &mut self,
        most: usize,
        visit: &mut Visit<'_>,
    ) -> Result<ControlFlow<()>> {
        self.visit(&mut [0; WORDS], most, visit)
    }

    fn visit(
        &mut self,
        room: &mut [u64],
        most: usize,
        visit: &mut Visit<'_>,
    ) -> Result<ControlFlow<()>> {
        for _ in 0..most {
            if self.starts.is_empty() {
                break;
            }
            if visit(&self.next(room))?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn next<'r>(&mut self, room: &'r mut [u64]) -> Block<'r>
    where
        'a: 'r,
    {
        let (reading, text) = (self.reading, self.text);
        let from = reading.back(text, self.starts.start, 1);
        let wanted = reading.length(text).min(self.starts.end + self.reach);
        let mut to = wanted.min(from + reading.width.count(size_of_val(room)));
        if reading.unit == Unit::Utf8 {
            let ascii = reading.isa.run(AsciiLength(&text[from..to]));
            if from + ascii < to && ascii < 1024 + 4 * self.reach {
                return self.decode(from, room);
            }
            to = from + ascii;
        }
        let end = if to == wanted { self.starts.end } else { to - self.reach };
        let starts = std::mem::replace(&mut self.starts.start, end) - from..end - from;
        let mut bytes = &text[from * reading.width.bytes()..to * reading.width.bytes()];
        if reading.fold || reading.swapped {
            let room = &mut bytemuck::cast_slice_mut(room)[..bytes.len()];
            let (width, swap, fold) = (reading.width, reading.swapped, reading.fold);
            reading.isa.run(Convert { from: bytes, to: room, width, swap, fold });
            bytes = room;
        }
        Block { symbols: Symbols::new(bytes, reading.width), starts, base: from, leads: &[] }
    }

    fn decode<'r>(&mut self, from: usize, room: &'r mut [u64]) -> Block<'r> {
        let (leads, room) = room.split_at_mut(room.len() / 16 + 1);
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
        let to = utf8::floor(self.text, wanted.min(from + symbols.len() - SLACK));
        let count = self.reading.isa.run(Decode { bytes: &self.text[from..to], symbols, leads })?;
        if self.reading.fold {
            // Folding keeps a symbol within 16 bits if it was.
            for symbol in &mut symbols[..count] {
                *symbol = T::try_from(unicode::fold((*symbol).into())).ok()?;
            }
        }
        Some((to, count))
    }
}
