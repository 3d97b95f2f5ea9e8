//! Reads the caller's text as it stands, in each encoding. Positions are the caller's offsets.

use std::ops::Range;

use super::scan::{FindByte, Trail};
use super::symbols::Rough;
use crate::text::{Encoding, utf8};
use crate::vector::{Kernel, Vector};

/// What a scan stops at: any of some symbols, and the places where `trail` and then `symbol` stand.
#[derive(Clone, Copy)]
pub(super) struct Stops<'a> {
    pub(super) any: &'a Rough,
    /// Only a text of bytes or of UTF-8 has one.
    pub(super) trail: Trail,
    pub(super) symbol: Option<u64>,
}

impl Stops<'_> {
    pub(super) const EVERYWHERE: Self = Self { any: &Rough::ALL, trail: Trail::NONE, symbol: None };
}

pub(super) trait Reader<'t>: Copy {
    /// Whether every symbol is small, so that a scan never stops too early.
    const IS_BYTES: bool = false;
    /// Whether a symbol may take several positions.
    const IS_UTF8: bool = false;

    /// The position of the text's end.
    fn end(self) -> usize;

    /// The symbol at a position before the end, and the position after it.
    fn read(self, at: usize) -> (u64, usize);

    /// What [`Rough::may_hold`] takes for the symbol at a position before the end.
    fn lead(self, at: usize) -> u64;

    fn bytes(self, positions: Range<usize>) -> &'t [u8];

    /// The number of positions that so many bytes take.
    #[cfg_attr(optimised, inline(always))]
    fn positions(self, bytes: usize) -> usize {
        bytes
    }

    /// The position of the symbol that holds the one given.
    #[cfg_attr(optimised, inline(always))]
    fn floor(self, at: usize) -> usize {
        at
    }

    /// The position `count` symbols on, unless that is past `limit`.
    #[cfg_attr(optimised, inline(always))]
    fn forward(self, at: usize, count: usize, limit: usize) -> Option<usize> {
        (count <= limit - at).then(|| at + count)
    }

    /// The first or the last of `positions` that may be one of the `stops`, or else their end.
    fn find<const FORWARD: bool>(self, positions: Range<usize>, stops: Stops<'_>) -> usize;

    /// The first position from `at` on, and up to `limit`, with a byte of `table` or the beginning of
    /// `trail`. It is `None` if that is far or near the text's end, and in a wide unit.
    #[cfg_attr(optimised, inline(always))]
    fn find_near(self, _at: usize, _limit: usize, _table: &[u64; 4], _: Trail) -> Option<usize> {
        None
    }

    /// Runs `work` in a function of its own that is compiled for the reader's instructions.
    #[inline(never)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

/// For bytes and UTF-8 the machine is compiled with vector instructions, so that a scan needs no call.
#[derive(Clone, Copy)]
pub(super) struct Bytes<'t, V>(pub(super) &'t [u8], pub(super) V);

#[derive(Clone, Copy)]
pub(super) struct Utf8<'t, V>(pub(super) &'t [u8], pub(super) V);

/// Integers of 16 bits or more, in either byte order.
#[derive(Clone, Copy)]
pub(super) struct Wide<'t>(pub(super) &'t [u8], pub(super) &'t Encoding);

impl<'t, V: Vector> Reader<'t> for Bytes<'t, V> {
    const IS_BYTES: bool = true;

    #[cfg_attr(optimised, inline(always))]
    fn end(self) -> usize {
        self.0.len()
    }

    #[cfg_attr(optimised, inline(always))]
    fn read(self, at: usize) -> (u64, usize) {
        (self.lead(at), at + 1)
    }

    #[cfg_attr(optimised, inline(always))]
    fn lead(self, at: usize) -> u64 {
        self.0[at].into()
    }

    #[cfg_attr(optimised, inline(always))]
    fn bytes(self, positions: Range<usize>) -> &'t [u8] {
        &self.0[positions]
    }

    #[cfg_attr(optimised, inline(always))]
    fn find<const FORWARD: bool>(self, positions: Range<usize>, stops: Stops<'_>) -> usize {
        let trail =
            stops.symbol.map_or(stops.trail, |symbol| stops.trail.followed_by(symbol as u8));
        let Range { start: from, end: to } = positions;
        FindByte::<FORWARD> { text: self.0, from, to, table: &stops.any.table, trail }.find(self.1)
    }

    #[cfg_attr(optimised, inline(always))]
    fn find_near(self, from: usize, to: usize, table: &[u64; 4], trail: Trail) -> Option<usize> {
        FindByte::<true> { text: self.0, from, to, table, trail }.find_near(self.1)
    }

    #[cfg_attr(optimised, inline(always))]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.1.enter(work)
    }
}

impl<'t, V: Vector> Reader<'t> for Utf8<'t, V> {
    const IS_UTF8: bool = true;

    #[cfg_attr(optimised, inline(always))]
    fn end(self) -> usize {
        self.0.len()
    }

    #[cfg_attr(optimised, inline(always))]
    fn read(self, at: usize) -> (u64, usize) {
        #[inline(never)]
        fn decode(bytes: &[u8]) -> (u32, usize) {
            utf8::decode(bytes)
        }
        // The alphabets from Latin to Arabic have two bytes, and need no call either.
        let (symbol, length) = match (self.0[at], self.0.get(at + 1)) {
            (byte @ ..0x80, _) => (byte.into(), 1),
            (lead @ 0xC2..0xE0, Some(&last @ 0x80..0xC0)) => {
                (u32::from(lead & 0x1F) << 6 | u32::from(last & 0x3F), 2)
            }
            _ => decode(&self.0[at..]),
        };
        (symbol.into(), at + length)
    }

    #[cfg_attr(optimised, inline(always))]
    fn lead(self, at: usize) -> u64 {
        self.0[at].into()
    }

    #[cfg_attr(optimised, inline(always))]
    fn bytes(self, positions: Range<usize>) -> &'t [u8] {
        &self.0[positions]
    }

    #[cfg_attr(optimised, inline(always))]
    fn floor(self, at: usize) -> usize {
        match self.0.get(at) {
            Some(0x80..0xC0) if matches!(self.0.get(at.wrapping_sub(1)), Some(0xC2..0xE0)) => {
                at - 1
            }
            Some(0x80..0xC0) => utf8::floor(self.0, at),
            _ => at,
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn forward(self, at: usize, count: usize, limit: usize) -> Option<usize> {
        #[inline(never)]
        fn decoding(text: &[u8], at: usize, count: usize, limit: usize) -> Option<usize> {
            if text[at].is_ascii() && text[at..at + count].is_ascii() {
                return Some(at + count);
            }
            (0..count).try_fold(at, |at, _| (at < limit).then(|| at + utf8::decode(&text[at..]).1))
        }
        match count {
            _ if count > limit - at => None,
            0 => Some(at),
            1 => Some(self.read(at).1),
            _ => decoding(self.0, at, count, limit),
        }
    }

    #[inline]
    fn find<const FORWARD: bool>(self, positions: Range<usize>, stops: Stops<'_>) -> usize {
        // A character is found by its first two bytes, since a script's letters share the first.
        // A stray byte could also be part of a character.
        let (any, trail) = match stops.symbol.map(|symbol| char::from_u32(symbol as u32)) {
            Some(Some(found)) => {
                let (mut bytes, room) = ([0; 4], Trail::MAX_LENGTH - stops.trail.len());
                let bytes = found.encode_utf8(&mut bytes).bytes().take(room.min(2));
                (stops.any, bytes.fold(stops.trail, Trail::followed_by))
            }
            Some(None) => (&Rough::ALL, Trail::NONE),
            None => (stops.any, stops.trail),
        };
        let Range { start: from, end: to } = positions;
        let found =
            FindByte::<FORWARD> { text: self.0, from, to, table: &any.table, trail }.run(self.1);
        if FORWARD || found == to { found } else { self.floor(found) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn find_near(self, from: usize, to: usize, table: &[u64; 4], trail: Trail) -> Option<usize> {
        FindByte::<true> { text: self.0, from, to, table, trail }.find_near(self.1)
    }

    #[cfg_attr(optimised, inline(always))]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.1.enter(work)
    }
}

impl Wide<'_> {
    #[cfg_attr(optimised, inline(always))]
    fn find_among<const FORWARD: bool, const W: usize>(
        self,
        positions: Range<usize>,
        is_wanted: impl Fn(u64) -> bool,
    ) -> usize {
        let mut symbols = self.0.as_chunks::<W>().0[positions.clone()].iter();
        let is_wanted = |bytes: &[u8; W]| is_wanted(self.1.integer(bytes));
        let found =
            if FORWARD { symbols.position(is_wanted) } else { symbols.rposition(is_wanted) };
        found.map_or(positions.end, |index| positions.start + index)
    }
}

impl<'t> Reader<'t> for Wide<'t> {
    #[cfg_attr(optimised, inline(always))]
    fn end(self) -> usize {
        self.1.length(self.0)
    }

    #[cfg_attr(optimised, inline(always))]
    fn read(self, at: usize) -> (u64, usize) {
        (self.lead(at), at + 1)
    }

    #[inline]
    fn lead(self, at: usize) -> u64 {
        self.1.symbol(self.0, at)
    }

    #[cfg_attr(optimised, inline(always))]
    fn bytes(self, positions: Range<usize>) -> &'t [u8] {
        let size = self.1.width.bytes();
        &self.0[positions.start * size..positions.end * size]
    }

    #[cfg_attr(optimised, inline(always))]
    fn positions(self, bytes: usize) -> usize {
        self.1.width.count(bytes)
    }

    fn find<const FORWARD: bool>(self, positions: Range<usize>, stops: Stops<'_>) -> usize {
        debug_assert_eq!(stops.trail, Trail::NONE);
        let is_wanted = |value| stops.any.may_hold(value) || Some(value) == stops.symbol;
        match self.1.width.bytes() {
            2 => self.find_among::<FORWARD, 2>(positions, is_wanted),
            4 => self.find_among::<FORWARD, 4>(positions, is_wanted),
            _ => self.find_among::<FORWARD, 8>(positions, is_wanted),
        }
    }
}
