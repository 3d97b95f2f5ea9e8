//! Patterns and options as plain data, which the tests can read where the library's are opaque.

use std::rc::Rc;

use varmatch::{Assertion, ByteOrder, Mode, Unit};

/// A byte outside any valid UTF-8 sequence is the symbol `STRAY_BYTE + byte`.
pub const STRAY_BYTE: u64 = 0xDC00;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Member {
    Range(u64, u64),
    Digit,
    Word,
    Space,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Set {
    pub members: Vec<Member>,
    pub negated: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Constant(u64),
    Any,
    Set(Rc<Set>),
    Variable(usize, Option<Rc<Set>>),
    Assert(Assertion),
}

/// The options that decide what matches.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rules {
    pub unit: Unit,
    pub byte_order: ByteOrder,
    pub mode: Mode,
    pub lines: bool,
    /// Set only together with `lines`.
    pub line_by_line: bool,
    pub ignore_case: bool,
    pub dna: bool,
    pub non_overlapping: bool,
    pub whole_word: bool,
    pub whole_line: bool,
    pub domain: Option<Set>,
    /// Only the matcher for patterns of varying length knows this.
    pub mismatches: usize,
}

/// One pattern, or a set of them, and a text to search.
#[derive(Clone, Debug)]
pub struct Case {
    pub rules: Rules,
    pub patterns: Vec<Vec<Piece>>,
    pub text: Vec<u8>,
}

/// A match. Matches sort in the order that a set reports them in.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Found {
    pub start: usize,
    pub pattern: usize,
    pub end: usize,
    pub values: Vec<u64>,
    /// The start and the end of what each variable covers where it is bound.
    pub spans: Vec<Option<(usize, usize)>>,
    pub excused: Vec<usize>,
}

/// How many symbols a pattern covers.
pub fn length(pattern: &[Piece]) -> usize {
    pattern.iter().filter(|piece| !matches!(piece, Piece::Assert(_))).count()
}

impl Rules {
    /// Bytes for each step of an offset.
    pub fn width(&self) -> usize {
        match self.unit {
            Unit::U16 => 2,
            Unit::U32 => 4,
            Unit::U64 => 8,
            _ => 1,
        }
    }

    pub fn largest_symbol(&self) -> u64 {
        if self.unit == Unit::Utf8 { char::MAX.into() } else { u64::MAX >> (64 - 8 * self.width()) }
    }

    fn is_big_endian(&self) -> bool {
        self.byte_order == ByteOrder::Big
            || (self.byte_order == ByteOrder::Native && cfg!(target_endian = "big"))
    }

    pub fn encode(&self, symbols: &[u64]) -> Vec<u8> {
        let (mut bytes, width) = (Vec::new(), self.width());
        for &symbol in symbols {
            match char::from_u32(symbol as u32) {
                Some(c) if self.unit == Unit::Utf8 => {
                    bytes.extend(c.encode_utf8(&mut [0; 4]).bytes());
                }
                _ if self.is_big_endian() => bytes.extend(&symbol.to_be_bytes()[8 - width..]),
                _ => bytes.extend(&symbol.to_le_bytes()[..width]),
            }
        }
        bytes
    }

    pub fn decode(&self, bytes: &[u8]) -> Vec<u64> {
        let mut symbols = Vec::new();
        if self.unit == Unit::Utf8 {
            for chunk in bytes.utf8_chunks() {
                symbols.extend(chunk.valid().chars().map(u64::from));
                symbols.extend(chunk.invalid().iter().map(|&byte| STRAY_BYTE + u64::from(byte)));
            }
            return symbols;
        }
        let append = |value: u64, byte: &u8| value << 8 | u64::from(*byte);
        for integer in bytes.chunks_exact(self.width()) {
            symbols.push(match self.is_big_endian() {
                true => integer.iter().fold(0, append),
                false => integer.iter().rev().fold(0, append),
            });
        }
        symbols
    }

    /// The offset of each symbol, and then of the text's end.
    pub fn offsets(&self, symbols: &[u64]) -> Vec<usize> {
        let mut offsets = vec![0];
        for (index, &symbol) in symbols.iter().enumerate() {
            let character = char::from_u32(symbol as u32).filter(|_| self.unit == Unit::Utf8);
            offsets.push(offsets[index] + character.map_or(1, char::len_utf8));
        }
        offsets
    }
}
