//! A position in a source, with the small readers that the syntaxes share: characters, counts and
//! names. A source is usually UTF-8, but need not be.

use super::builder::Builder;
use super::key::Key;
use crate::pattern::{Error, Result, Unit};

/// One character of a source, or a byte outside any valid sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Character {
    Valid(char),
    Stray(u8),
}

impl Character {
    /// The symbol that this is in a UTF-8 text.
    pub(super) fn code_point(self) -> u64 {
        match self {
            Self::Valid(character) => character.into(),
            Self::Stray(byte) => 0xDC00 + u64::from(byte),
        }
    }

    /// The symbols that stand for it in `unit`, in a prefix of the array, and their number.
    #[inline]
    pub(super) fn symbols(self, unit: Unit, offset: usize) -> Result<([u32; 4], usize)> {
        let one = |symbol| Ok(([symbol, 0, 0, 0], 1));
        match (self, unit) {
            (Self::Valid(character), _) if character.is_ascii() => one(character.into()),
            (Self::Valid(character), Unit::U8) => {
                let mut bytes = [0; 4];
                let count = character.encode_utf8(&mut bytes).len();
                Ok((bytes.map(u32::from), count))
            }
            (Self::Valid(character), Unit::U16) => {
                let mut units = [0; 4];
                let count = character.encode_utf16(&mut units).len();
                Ok((units.map(u32::from), count))
            }
            (Self::Valid(_), _) | (Self::Stray(_), Unit::Utf8) => one(self.code_point() as u32),
            (Self::Stray(byte), Unit::U8) => one(byte.into()),
            (Self::Stray(byte), _) => {
                Err(Error::syntax(offset, format!("the byte {byte:#04x} is not valid UTF-8"))
                    .with_hint("write the pattern in UTF-8"))
            }
        }
    }

    /// Adds it, found at `offset`, as one constant or several.
    #[inline]
    pub(super) fn add_to<K: Key>(self, builder: &mut Builder<K>, offset: usize) -> Result<()> {
        let (symbols, count) = self.symbols(builder.options.unit, offset)?;
        symbols[..count].iter().try_for_each(|&symbol| builder.constant(symbol.into()))
    }

    /// For a message: quoted, and with nothing that a terminal would act on.
    pub(super) fn quoted(self) -> String {
        match self {
            Self::Valid(character) if character.is_ascii_graphic() => format!("`{character}`"),
            Self::Valid(character) => format!("`{}`", character.escape_debug()),
            Self::Stray(byte) => format!("the byte {byte:#04x}"),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    source: &'a [u8],
    pub(super) offset: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(source: &'a [u8]) -> Self {
        Self { source, offset: 0 }
    }

    #[inline]
    pub(super) fn rest(&self) -> &'a [u8] {
        &self.source[self.offset..]
    }

    /// What has been read from `start` on.
    #[inline]
    pub(super) fn since(&self, start: usize) -> &'a [u8] {
        &self.source[start..self.offset]
    }

    #[inline]
    pub(super) fn peek(&self) -> Option<u8> {
        self.source.get(self.offset).copied()
    }

    /// Reads `expected` if it comes next.
    #[inline]
    pub(super) fn eat(&mut self, expected: &str) -> bool {
        let found = self.rest().starts_with(expected.as_bytes());
        self.offset += if found { expected.len() } else { 0 };
        found
    }

    #[inline]
    pub(super) fn eat_while(&mut self, wanted: impl Fn(&u8) -> bool) -> &'a [u8] {
        let start = self.offset;
        self.offset += self.rest().iter().take_while(|byte| wanted(byte)).count();
        self.since(start)
    }

    #[inline]
    pub(super) fn character(&mut self) -> Option<Character> {
        let first = self.peek()?;
        if first.is_ascii() {
            self.offset += 1;
            return Some(Character::Valid(first.into()));
        }
        let chunk = self.rest()[..self.rest().len().min(4)].utf8_chunks().next()?;
        let valid = chunk.valid().chars().next();
        self.offset += valid.map_or(1, char::len_utf8);
        Some(valid.map_or(Character::Stray(first), Character::Valid))
    }

    /// Reads a decimal number if one comes next. One that overflows reads as the largest.
    pub(super) fn count(&mut self) -> Option<usize> {
        let digits = self.eat_while(u8::is_ascii_digit).iter().map(|digit| (digit - b'0').into());
        digits.reduce(|count: usize, digit| count.saturating_mul(10).saturating_add(digit))
    }

    /// Reads a variable's name if one comes next.
    pub(super) fn name(&mut self) -> Option<&'a str> {
        let start = self.offset;
        let mut ahead = *self;
        while let Some(Character::Valid(next)) = ahead.character()
            && (next == '_' || next.is_alphabetic() || self.offset > start && next.is_numeric())
        {
            *self = ahead;
        }
        str::from_utf8(self.since(start)).ok().filter(|name| !name.is_empty())
    }

    /// Reads one byte, as a character if it is ASCII.
    pub(super) fn byte(&mut self) -> Option<Character> {
        let byte = self.peek()?;
        self.offset += 1;
        Some(if byte.is_ascii() { Character::Valid(byte.into()) } else { Character::Stray(byte) })
    }

    /// Reads the `}` of the variable that opens at `start`.
    pub(super) fn close_variable(&mut self, start: usize) -> Result<()> {
        let offset = self.offset;
        let error = match self.character() {
            Some(Character::Valid('}')) => return Ok(()),
            Some(other) => {
                Error::syntax(offset, format!("{} cannot be part of a variable", other.quoted()))
            }
            None => Error::syntax(start, "`{` is not closed"),
        };
        Err(error.with_hint("a variable is a name in braces, as in {x} or {first_2}"))
    }
}

/// The value of at most 16 hex digits, where any other byte counts as 0.
pub(super) fn hex_value(digits: &[u8]) -> u64 {
    let nibbles = digits.iter().map(|&digit| char::from(digit).to_digit(16).unwrap_or(0));
    nibbles.fold(0, |value, nibble| value << 4 | u64::from(nibble))
}

pub(super) fn lone_backslash(offset: usize) -> Error {
    Error::syntax(offset, r"the pattern ends with `\`").with_hint(r"write \\ for a backslash")
}
