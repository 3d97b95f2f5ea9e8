//! The escapes that stand for one symbol or for an assertion, in the text syntax and in regexes.

use super::cursor::{Character, Cursor, hex_value, lone_backslash};
use super::fit::too_large;
use crate::pattern::{Assertions, Error, Options, Remedy, Result, Syntax, Unit};

/// What a backslash and the characters after it stand for.
pub(super) enum Escape {
    Symbol(u64),
    Character(Character),
    Assertion(Assertions),
}

/// Reads the next character. PCRE2 takes a regex for bytes one byte at a time.
#[inline]
pub(super) fn literal(cursor: &mut Cursor, options: &Options) -> Option<Character> {
    match (options.syntax, options.unit) {
        (Syntax::Regex, Unit::U8) => cursor.byte(),
        _ => cursor.character(),
    }
}

/// Reads the escape whose backslash is next. It is no set, and in a regex no reference.
pub(super) fn escape(cursor: &mut Cursor, options: &Options) -> Result<Escape> {
    let (start, is_regex) = (cursor.offset, options.syntax == Syntax::Regex);
    cursor.offset += 1;
    let escaped = literal(cursor, options).ok_or_else(|| lone_backslash(start))?;
    let Character::Valid(letter) = escaped else { return Ok(Escape::Character(escaped)) };
    let symbol = match letter {
        'a' => Some(0x07),
        'e' => Some(0x1B),
        'f' => Some(0x0C),
        'n' => Some(0x0A),
        'r' => Some(0x0D),
        't' => Some(0x09),
        '0'..='7' if is_regex => Some(short_octal(cursor)),
        '0' => Some(0),
        'x' if is_regex && cursor.peek() != Some(b'{') => Some(hex_value(hex_digits(cursor, 2))),
        'x' => hex_escape(cursor, start)?,
        'N' => named_character(cursor, start)?,
        'u' => Some(four_digits(cursor, start)?),
        'o' => braced_octal(cursor, start)?,
        'c' => Some(control(cursor, start)?),
        'b' => return Ok(Escape::Assertion(Assertions::WORD_BOUNDARY)),
        'B' => return Ok(Escape::Assertion(Assertions::NOT_WORD_BOUNDARY)),
        'A' => return Ok(Escape::Assertion(Assertions::TEXT_START)),
        'z' => return Ok(Escape::Assertion(Assertions::TEXT_END)),
        'Z' if is_regex => return Ok(Escape::Assertion(Assertions::BEFORE_LAST_LF)),
        _ if letter.is_ascii_alphabetic() || letter.is_alphanumeric() && !is_regex => {
            return Err(unknown_escape(start, letter, is_regex));
        }
        _ => return Ok(Escape::Character(escaped)),
    };
    symbol.filter(|&symbol| symbol <= options.unit.max_symbol()).map(Escape::Symbol).ok_or_else(
        || {
            Error::syntax(start, too_large("this symbol", options.unit))
                .with_hint(Remedy::WiderUnit.between("write a smaller one, or ", ""))
        },
    )
}

fn unknown_escape(offset: usize, letter: char, is_regex: bool) -> Error {
    let error = |problem: &str| Error::syntax(offset, format!("`\\{letter}` {problem}"));
    let (problem, hint) = match letter {
        '1'..='9' | 'g' | 'k' if !is_regex => {
            let other = ", or write the same variable twice, as in {x}{x}; different variables stand for \
                         different symbols, except in function mode";
            return error("is a backreference")
                .with_hint(Remedy::Syntax(Syntax::Regex).between("", other));
        }
        'K' | 'G' | 'R' | 'X' => ("cannot be a member of a set", "move it out of the brackets"),
        'C' => {
            let hint = Remedy::Unit(Unit::U8).between("write (?s:.) and ", "");
            return error("is one code unit, which is not supported").with_hint(hint);
        }
        'U' => ("is not an escape", r"write a symbol's number as in \x{20ac}"),
        'Z' => {
            ("is not an escape of this syntax", r"write \z for the text's end, or $ for a line's")
        }
        _ => ("is not an escape", r"write \\ for a backslash, or \xHH for a symbol's number"),
    };
    error(problem).with_hint(hint)
}

/// Reads up to `most` hex digits.
fn hex_digits<'a>(cursor: &mut Cursor<'a>, most: usize) -> &'a [u8] {
    let start = cursor.offset;
    cursor.offset +=
        cursor.rest().iter().take(most).take_while(|byte| byte.is_ascii_hexdigit()).count();
    cursor.since(start)
}

/// Reads what follows `\x`. It is `None` if that has more than 64 bits.
fn hex_escape(cursor: &mut Cursor, start: usize) -> Result<Option<u64>> {
    let is_braced = cursor.eat("{");
    hex_number(cursor, is_braced, start)
}

/// Reads what follows `\N`, which is `{U+`.
fn named_character(cursor: &mut Cursor, start: usize) -> Result<Option<u64>> {
    cursor.offset += "{U+".len();
    hex_number(cursor, true, start).map_err(|_| {
        Error::syntax(start, r"`\N{U+` needs a number in hex")
            .with_hint(r"write it as in \N{U+20AC}")
    })
}

fn hex_number(cursor: &mut Cursor, is_braced: bool, start: usize) -> Result<Option<u64>> {
    let digits = hex_digits(cursor, if is_braced { usize::MAX } else { 2 });
    if if is_braced { digits.is_empty() || !cursor.eat("}") } else { digits.len() < 2 } {
        return Err(Error::syntax(start, r"`\x` needs two hex digits, or any number in braces")
            .with_hint(r"write it as in \x0a or \x{20ac}"));
    }
    let zeros = digits.iter().take_while(|&&digit| digit == b'0').count();
    Ok((digits.len() - zeros <= 16).then(|| hex_value(&digits[zeros..])))
}

fn four_digits(cursor: &mut Cursor, start: usize) -> Result<u64> {
    match hex_digits(cursor, 4) {
        digits @ [_, _, _, _] => Ok(hex_value(digits)),
        _ => Err(Error::syntax(start, r"`\u` needs four hex digits")
            .with_hint(r"write it as in \u20ac or \x{1f642}")),
    }
}

fn octal_value(digits: &[u8]) -> Option<u64> {
    digits
        .iter()
        .try_fold(0u64, |value, digit| Some(value.checked_mul(8)? | u64::from(digit - b'0')))
}

fn is_octal(byte: &u8) -> bool {
    (b'0'..=b'7').contains(byte)
}

/// Reads up to three octal digits, of which the first has just been read.
fn short_octal(cursor: &mut Cursor) -> u64 {
    let start = cursor.offset - 1;
    cursor.offset += cursor.rest().iter().take(2).take_while(|byte| is_octal(byte)).count();
    octal_value(cursor.since(start)).expect("three digits fit")
}

fn braced_octal(cursor: &mut Cursor, start: usize) -> Result<Option<u64>> {
    let digits = if cursor.eat("{") { cursor.eat_while(is_octal) } else { &[] };
    if digits.is_empty() || !cursor.eat("}") {
        return Err(Error::syntax(start, r"`\o` needs an octal number in braces")
            .with_hint(r"write it as in \o{177}"));
    }
    Ok(octal_value(digits))
}

fn control(cursor: &mut Cursor, start: usize) -> Result<u64> {
    let letter = cursor.peek().filter(|byte| (b' '..=b'~').contains(byte)).ok_or_else(|| {
        Error::syntax(start, r"`\c` needs a printable ASCII character")
            .with_hint(r"write it as in \cA, or write the symbol's number as in \x01")
    })?;
    cursor.offset += 1;
    Ok(u64::from(letter.to_ascii_uppercase() ^ 0x40))
}
