//! The ways to write one symbol in the hex syntax. Each is read as a test on the symbol's bits.

use super::cursor::{Cursor, hex_value};
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::ranges::{self, Ranges};
use crate::pattern::{Class, ClassTable, Error, MaskTest, Options, Result, Unit};

fn is_wild(byte: &u8) -> bool {
    b"?.".contains(byte)
}

fn is_nibble(byte: &u8) -> bool {
    byte.is_ascii_hexdigit() || is_wild(byte)
}

fn is_bit(byte: &u8) -> bool {
    b"01.".contains(byte)
}

/// Skips white space, commas and comments.
pub(super) fn skip_blanks(cursor: &mut Cursor) -> Result<()> {
    loop {
        cursor.eat_while(|byte| byte.is_ascii_whitespace() || *byte == b',');
        let start = cursor.offset;
        if cursor.eat("//") {
            cursor.eat_while(|byte| !b"\n\r".contains(byte));
        } else if cursor.eat("/*") {
            let length =
                cursor.rest().windows(2).position(|pair| pair == b"*/").ok_or_else(|| {
                    Error::syntax(start, "`/*` is not closed").with_hint("end the comment with */")
                })?;
            cursor.offset += length + 2;
        } else if !cursor.eat("\u{a0}") {
            // That is the no-break space, which comes along with a signature from a web page.
            return Ok(());
        }
    }
}

/// Reads one symbol, with any `~` in front of it and any `&` and a mask after it.
pub(super) fn symbol(cursor: &mut Cursor, unit: Unit) -> Result<MaskTest> {
    let start = cursor.offset;
    let negated = cursor.eat("~");
    let mut test = digits(cursor, unit)?;
    let mut ahead = *cursor;
    ahead.eat_while(u8::is_ascii_whitespace);
    if ahead.eat("&") {
        ahead.eat_while(u8::is_ascii_whitespace);
        test.mask &= digits(&mut ahead, unit)?.value;
        test.value &= test.mask;
        *cursor = ahead;
    }
    if negated && test.mask == 0 {
        return Err(Error::syntax(start, "`~` in front of a wildcard leaves no symbol")
            .with_hint("put it in front of a value, as in ~00"));
    }
    Ok(MaskTest { negated, ..test })
}

/// Reads a number of a jump if one comes next, and any white space around it. It is written as in YARA-X:
/// in decimal, hex or octal, with any underscores, and with any `KB` or `MB`. One that overflows is the largest.
pub(super) fn jump_length(cursor: &mut Cursor) -> Option<usize> {
    cursor.eat_while(u8::is_ascii_whitespace);
    let mut ahead = *cursor;
    let prefix = [("0x", 16), ("0o", 8)].into_iter().find(|(prefix, _)| ahead.eat(prefix));
    let radix = prefix.map_or(10, |(_, radix)| radix);
    let digit = |byte: &u8| char::from(*byte).to_digit(radix).map(|digit| digit as usize);
    digit(&ahead.peek()?)?;
    let digits = ahead.eat_while(|byte| *byte == b'_' || digit(byte).is_some());
    let add = |all: usize, digit| all.saturating_mul(radix as usize).saturating_add(digit);
    let number = digits.iter().filter_map(digit).fold(0, add);
    let suffix = [("KB", 1 << 10), ("MB", 1 << 20)].into_iter().find(|(name, _)| ahead.eat(name));
    ahead.eat_while(u8::is_ascii_whitespace);
    *cursor = ahead;
    Some(number.saturating_mul(suffix.map_or(1, |(_, factor)| factor)))
}

/// Reads bits in brackets, if those come next. They have at least one dot, since `[00001000]` is a jump.
pub(super) fn bits<'a>(cursor: &mut Cursor<'a>) -> Option<&'a [u8]> {
    let mut ahead = *cursor;
    let bits = ahead
        .eat("[")
        .then(|| ahead.eat_while(|byte| is_bit(byte) || byte.is_ascii_whitespace()))?;
    (bits.contains(&b'.') && ahead.eat("]")).then(|| *cursor = ahead).map(|()| bits)
}

/// A test for each symbol that `bits` describe.
pub(super) fn bit_tests(bits: &[u8], unit: Unit) -> Result<impl Iterator<Item = MaskTest>> {
    let (width, mut bits) = (8 * unit.bytes(), bits.iter().filter(|byte| is_bit(byte)));
    let count = bits.clone().count();
    if !count.is_multiple_of(width) {
        let cause = format!("a symbol of the unit {} has {width} bits", unit.name());
        return Err(
            Error::unplaced_syntax(cause).with_hint("write a dot for each bit that may vary")
        );
    }
    let add = |(mask, value): (u64, u64), &bit: &u8| {
        (mask << 1 | u64::from(bit != b'.'), value << 1 | u64::from(bit == b'1'))
    };
    Ok((0..count / width).map(move |_| {
        let (mask, value) = bits.by_ref().take(width).fold((0, 0), add);
        MaskTest { mask, value, negated: false }
    }))
}

/// Reads the digits and wildcards of one symbol, after any `0x` or `\x`.
fn digits(cursor: &mut Cursor, unit: Unit) -> Result<MaskTest> {
    refuse_two_readings(cursor)?;
    let (start, width) = (cursor.offset, 2 * unit.bytes());
    let word = if cursor.eat("0x") || cursor.eat("0X") {
        // A number in C may leave out its leading zeros, and never stands for several symbols.
        Some(cursor.eat_while(is_nibble))
            .filter(|word| (1..=width).contains(&word.len()))
            .ok_or_else(|| wrong_width(start, unit))?
    } else {
        cursor.eat(r"\x");
        word(cursor, unit)?
    };
    let mask = match word.iter().all(is_wild) {
        true => 0,
        false => word
            .iter()
            .fold(u64::MAX, |mask, digit| mask << 4 | if is_wild(digit) { 0 } else { 0xF }),
    };
    Ok(MaskTest { mask: mask & unit.max_symbol(), value: hex_value(word), negated: false })
}

/// Refuses what comes next if different tools read it in different ways.
pub(super) fn refuse_two_readings(cursor: &Cursor) -> Result<()> {
    let rest = cursor.rest();
    if rest.get(..4).is_some_and(|escape| escape.eq_ignore_ascii_case(br"\x2a")) {
        let cause = r"`\x2A` is a wildcard to SourceMod, and the byte 2A to other tools";
        return Err(Error::syntax(cursor.offset, cause).with_hint("write ?? or 2A"));
    }
    let word = &rest[..rest.iter().take(9).take_while(|byte| is_nibble(byte)).count()];
    if word.len() == 8 && word.iter().all(is_bit) && word.contains(&b'.') && begins_word(cursor) {
        let cause = "this word could be eight bits, or eight hex digits";
        return Err(Error::syntax(cursor.offset, cause)
            .with_hint("put bits in brackets, as in [0100 1...], and write ? for a hex digit"));
    }
    Ok(())
}

fn begins_word(cursor: &Cursor) -> bool {
    !cursor.since(cursor.offset.saturating_sub(1)).iter().any(is_nibble)
}

fn word<'a>(cursor: &mut Cursor<'a>, unit: Unit) -> Result<&'a [u8]> {
    let (mut ahead, width) = (*cursor, 2 * unit.bytes());
    // Bytes may run together, but a wide symbol is a word of its own.
    let reach = if width == 2 { 2 } else { width + 1 };
    ahead.offset += ahead.rest().iter().take(reach).take_while(|byte| is_nibble(byte)).count();
    let word = ahead.since(cursor.offset);
    if word.len() == width || begins_word(cursor) && matches!(word, b"?" | b"??" | b"..") {
        *cursor = ahead;
        return Ok(word);
    }
    let (offset, next) = (ahead.offset, ahead.peek().unwrap_or(b' '));
    if (word.is_empty() || next.is_ascii_alphabetic() && !is_nibble(&next))
        && let Some(character) = ahead.character()
    {
        return Err(Error::syntax(offset, format!("{} is not a hex digit", character.quoted()))
            .with_hint(r#"write digits as in 48 8b, text as in "MZ", and variables as {r}"#));
    }
    Err(wrong_width(cursor.offset, unit))
}

fn wrong_width(offset: usize, unit: Unit) -> Error {
    let (name, digits) = (unit.name(), 2 * unit.bytes());
    Error::syntax(offset, format!("a symbol of the unit {name} has {digits} hex digits"))
        .with_hint("add leading zeros, or put white space between the symbols")
}

/// The class of the symbols that pass `test`.
pub(super) fn masked_class(
    test: MaskTest,
    classes: &mut ClassTable,
    options: &Options,
) -> Result<Class> {
    let max = options.unit.max_symbol();
    let free = !test.mask & max;
    let is_one_range = free & free.wrapping_add(1) == 0;
    let mut ranges = Vec::new();
    if is_one_range {
        ranges.try_push((test.value, test.value | free))?;
    } else if test.value < 256 {
        // Counts through the values of the free bits in the low byte.
        let next = |&bits: &u64| Some(bits.wrapping_sub(free) & free & 0xFF).filter(|&b| b != 0);
        let members = std::iter::successors(Some(0), next).map(|bits| test.value | bits);
        ranges = collected(members.map(|symbol| (symbol, symbol)))?;
    }
    classes.normalize(&mut ranges, options.ignores_case().then(|| options.cases()))?;
    if test.negated {
        ranges = ranges::complement(&ranges, options.unit)?;
    }
    if is_one_range || max < 256 {
        return Class::new(Ranges::Owned(ranges));
    }
    ranges.try_push((256, max))?;
    ranges::normalize(&mut ranges);
    Class::masked(Ranges::Owned(ranges), collected([test])?)
}
