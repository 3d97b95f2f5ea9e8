//! The escapes and the sets of the text syntax. Each spelling of a set is built into a class once.

use std::sync::Arc;

use super::cursor::{Character, Cursor, hex_value, lone_backslash};
use super::fit::too_large;
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::numbering::KnownClasses;
use crate::pattern::ranges::{self, Ranges};
use crate::pattern::{
    Assertions, Class, ClassTable, Error, Options, Result, SymbolRange, SymbolSet, Unit, unicode,
};

/// What a backslash and the characters after it stand for.
pub(super) enum Escape {
    Symbol(u64),
    Character(Character),
    /// `\d`, `\w`, `\s` or their capitals, by that letter.
    Set(char),
    Assertion(Assertions),
}

/// Reads the escape whose backslash is next.
pub(super) fn escape(cursor: &mut Cursor, unit: Unit) -> Result<Escape> {
    let start = cursor.offset;
    cursor.offset += 1;
    let escaped = cursor.character().ok_or_else(|| lone_backslash(start))?;
    let Character::Valid(letter) = escaped else { return Ok(Escape::Character(escaped)) };
    Ok(match letter {
        'n' => Escape::Symbol(0x0A),
        'r' => Escape::Symbol(0x0D),
        't' => Escape::Symbol(0x09),
        '0' => Escape::Symbol(0),
        'x' => Escape::Symbol(hex_escape(cursor, unit)?),
        'd' | 'w' | 's' | 'D' | 'W' | 'S' => Escape::Set(letter),
        'b' => Escape::Assertion(Assertions::WORD_BOUNDARY),
        'B' => Escape::Assertion(Assertions::NOT_WORD_BOUNDARY),
        _ if letter.is_alphanumeric() => return Err(unknown_escape(start, letter)),
        _ => Escape::Character(escaped),
    })
}

fn unknown_escape(offset: usize, letter: char) -> Error {
    let (problem, hint) = match letter {
        '1'..='9' | 'g' | 'k' => {
            ("is a backreference", "write the same variable twice, as in {x}{x}")
        }
        'p' | 'P' => ("names a Unicode property", r"write \w, or ranges, as in [а-я]"),
        'u' | 'U' => ("is not an escape", r"write a symbol's number as in \x{20ac}"),
        'A' | 'z' | 'Z' => ("is not an escape", "write ^ or $ for the start or end of a line"),
        _ => ("is not an escape", r"write \\ for a backslash, or \xHH for a symbol's number"),
    };
    Error::syntax(offset, format!("`\\{letter}` {problem}")).with_hint(hint)
}

/// Reads what follows `\x`.
fn hex_escape(cursor: &mut Cursor, unit: Unit) -> Result<u64> {
    let start = cursor.offset - 2;
    if let Some(pair) = cursor.rest().get(..2)
        && pair.iter().all(u8::is_ascii_hexdigit)
    {
        cursor.offset += 2;
        return Ok(hex_value(pair));
    }
    let digits = if cursor.eat("{") { cursor.eat_while(u8::is_ascii_hexdigit) } else { &[] };
    if digits.is_empty() || !cursor.eat("}") {
        return Err(Error::syntax(start, r"`\x` needs two hex digits, or any number in braces")
            .with_hint(r"write it as in \x0a or \x{20ac}"));
    }
    let zeros = digits.iter().take_while(|&&digit| digit == b'0').count();
    let value = (digits.len() - zeros <= 16).then(|| hex_value(&digits[zeros..]));
    value.filter(|&value| value <= unit.max_symbol()).ok_or_else(|| {
        Error::syntax(start, too_large("this symbol", unit))
            .with_hint("write a smaller one, or choose a wider unit")
    })
}

/// The members of `\d`, `\w`, `\s` or their capitals. Each holds all cases of its letters.
fn escaped_set(letter: char, unit: Unit) -> Result<Ranges> {
    let ranges = match letter.to_ascii_lowercase() {
        'd' => unicode::DIGIT,
        'w' => unicode::word_symbols(unit),
        _ => unicode::space(unit),
    };
    if letter.is_ascii_lowercase() {
        Ok(Ranges::Static(ranges))
    } else {
        Ok(Ranges::Owned(ranges::complement(ranges, unit)?))
    }
}

/// Reads sets, and builds each spelling once.
pub(super) struct SetReader<'a> {
    options: &'a Options,
    known: KnownClasses<&'a [u8]>,
}

impl<'a> SetReader<'a> {
    pub(super) fn new(options: &'a Options) -> Self {
        Self { options, known: KnownClasses::default() }
    }

    /// Whether a set comes next.
    pub(super) fn is_next(cursor: &Cursor) -> bool {
        matches!(
            cursor.rest(),
            [b'.' | b'[', ..] | [b'\\', b'd' | b'w' | b's' | b'D' | b'W' | b'S', ..]
        )
    }

    /// Reads the set that comes next. The wildcard has no class.
    pub(super) fn read(
        &mut self,
        cursor: &mut Cursor<'a>,
        classes: &mut ClassTable,
    ) -> Result<Option<u32>> {
        if !Self::is_next(cursor) {
            return Err(Error::syntax(cursor.offset, "a set is needed here")
                .with_hint(r"write one as in [a-z], [^0-9] or \d"));
        }
        let mut start = *cursor;
        match cursor.rest()[0] {
            b'.' => cursor.offset += 1,
            b'[' => skip_brackets(cursor)?,
            _ => cursor.offset += 2,
        }
        let spelling = cursor.since(start.offset);
        let add = || {
            let ranges = match *spelling {
                [b'\\', letter] => escaped_set(letter.into(), self.options.unit)?,
                _ => Ranges::Owned(brackets(&mut start, classes, self.options)?),
            };
            classes.add(Class::new(ranges)?)
        };
        if spelling == b"." { Ok(None) } else { self.known.get_or_add(spelling, add).map(Some) }
    }
}

/// Moves past the `]` that closes the `[` which is next.
fn skip_brackets(cursor: &mut Cursor) -> Result<()> {
    let start = cursor.offset;
    // A `]` in the first place is a member.
    let _ = cursor.eat("[^]") || cursor.eat("[]") || cursor.eat("[");
    loop {
        cursor.eat_while(|byte| !br"\]".contains(byte));
        if cursor.eat("]") {
            return Ok(());
        }
        if !cursor.eat(r"\") || cursor.character().is_none() {
            return Err(Error::syntax(start, "`[` is not closed")
                .with_hint(r"end the set with ], or write \[ for the bracket itself"));
        }
    }
}

/// The members of the bracketed set that comes next, which is known to be closed.
fn brackets(
    cursor: &mut Cursor,
    classes: &mut ClassTable,
    options: &Options,
) -> Result<Vec<SymbolRange>> {
    cursor.offset += 1;
    let negated = cursor.eat("^");
    let first_place = cursor.offset;
    let (mut ranges, mut escaped) = (Vec::new(), Vec::new());
    while cursor.offset == first_place || !cursor.eat("]") {
        classes.spend(1)?;
        match range(cursor, options.unit)? {
            Member::Symbols(range) => ranges.try_push(range)?,
            Member::Set(letter) if escaped.contains(&letter) => {}
            Member::Set(letter) => escaped.try_push(letter)?,
        }
    }
    classes.normalize(&mut ranges, options)?;
    for letter in escaped {
        let set = escaped_set(letter, options.unit)?;
        classes.spend(set.len())?;
        ranges.try_extend(&set)?;
        ranges::normalize(&mut ranges);
    }
    if negated { ranges::complement(&ranges, options.unit) } else { Ok(ranges) }
}

enum Member {
    Symbols(SymbolRange),
    Set(char),
}

/// Reads one member, or two with `-` between them.
fn range(cursor: &mut Cursor, unit: Unit) -> Result<Member> {
    let start = cursor.offset;
    let first = member(cursor, unit)?;
    if cursor.rest().starts_with(b"-]") || !cursor.eat("-") {
        return Ok(first);
    }
    match (first, member(cursor, unit)?) {
        (Member::Symbols((first, _)), Member::Symbols((_, last))) if first <= last => {
            Ok(Member::Symbols((first, last)))
        }
        (Member::Symbols(_), Member::Symbols(_)) => {
            Err(Error::syntax(start, "this range runs backwards")
                .with_hint("write its lowest symbol first, as in [a-z]"))
        }
        _ => Err(Error::syntax(start, "a set cannot be the end of a range")
            .with_hint(r"write \- for the hyphen itself")),
    }
}

fn member(cursor: &mut Cursor, unit: Unit) -> Result<Member> {
    let start = cursor.offset;
    refuse_posix_class(*cursor)?;
    let read = match cursor.peek() {
        Some(b'\\') => escape(cursor, unit)?,
        _ => Escape::Character(cursor.character().expect("the set is closed further on")),
    };
    let symbol = match read {
        Escape::Set(letter) => return Ok(Member::Set(letter)),
        Escape::Symbol(symbol) => symbol,
        Escape::Character(character) => match character.symbols(unit, start)? {
            (symbols, 1) => symbols[0].into(),
            (_, count) => {
                let (shown, unit) = (character.quoted(), unit.name());
                let cause = format!("{shown} is {count} symbols in {unit}, and a set covers one");
                return Err(Error::syntax(start, cause).with_hint("choose the unit utf8"));
            }
        },
        Escape::Assertion(_) => {
            return Err(Error::syntax(start, "a word boundary cannot be a member of a set")
                .with_hint(r"move it out of the brackets, or write \x08 for a backspace"));
        }
    };
    Ok(Member::Symbols((symbol, symbol)))
}

/// `[[:alpha:]]` would otherwise be read, without a word, as a few letters and a `]`.
fn refuse_posix_class(mut cursor: Cursor) -> Result<()> {
    let start = cursor.offset;
    if cursor.eat("[:") && !cursor.eat_while(u8::is_ascii_alphabetic).is_empty() && cursor.eat(":]")
    {
        return Err(Error::syntax(start, "POSIX classes are not part of this syntax")
            .with_hint(r"write \d, \w, \s or ranges, as in [A-Za-z]"));
    }
    Ok(())
}

impl SymbolSet {
    /// Reads one set of the text syntax, such as `[a-z]` or `\d`, for the unit and the
    /// ignore-case flag of `options`.
    ///
    /// ```
    /// use varmatch::{Options, SymbolSet};
    ///
    /// let set = SymbolSet::parse(r"[\da-f]", &Options::new())?;
    /// assert!(set.ranges().eq([0x30..=0x39, 0x61..=0x66]));
    /// # Ok::<(), varmatch::Error>(())
    /// ```
    pub fn parse(source: impl AsRef<[u8]>, options: &Options) -> Result<Self> {
        let mut cursor = Cursor::new(source.as_ref());
        let mut classes = ClassTable::default();
        let class = SetReader::new(options).read(&mut cursor, &mut classes);
        let class = class.map_err(|error| error.at(0))?;
        if cursor.peek().is_some() {
            return Err(Error::syntax(cursor.offset, "there is more after the set")
                .with_hint("put all members in one pair of brackets, as in [a-z0-9]"));
        }
        let everything = [(0, options.unit.max_symbol())];
        let ranges = class.and_then(|class| classes.get(class).as_ranges()).unwrap_or(&everything);
        Ok(Self { ranges: Arc::new(collected(ranges.iter().copied())?) })
    }
}
