//! Reads what stands around a variable's name in its braces, as in `{!x}`, `{~x}` and `{x+1}`. The text
//! syntax and the hex syntax write these alike.

use super::builder::Builder;
use super::cursor::Cursor;
use super::key::Key;
use crate::pattern::{Error, Image, Result};

/// What an occurrence of a variable covers, if not its value.
#[derive(Clone, Copy)]
pub(super) enum Related {
    Other,
    Image(Image),
}

/// Reads the sign in front of a name, if there is one.
pub(super) fn prefix(cursor: &mut Cursor) -> Option<Related> {
    match cursor.eat("!") {
        true => Some(Related::Other),
        false => cursor.eat("~").then_some(Related::Image(Image::Complement)),
    }
}

pub(super) fn suffix_is_next(cursor: &Cursor) -> bool {
    matches!(cursor.peek(), Some(b'+' | b'-' | b'^'))
}

/// Reads the operation and the number after a name, if they come next and the name has no `prefix`.
pub(super) fn or_suffix(prefix: Option<Related>, cursor: &mut Cursor) -> Result<Option<Related>> {
    if prefix.is_some() || !suffix_is_next(cursor) {
        return Ok(prefix);
    }
    let image = match cursor.byte().map(|sign| sign.code_point() as u8) {
        Some(b'+') => Image::Add,
        Some(b'-') => Image::Subtract,
        _ => Image::Xor,
    };
    let start = cursor.offset;
    let radix = if cursor.eat("0x") || cursor.eat("0X") { 16 } else { 10 };
    let digits =
        str::from_utf8(cursor.eat_while(u8::is_ascii_alphanumeric)).expect("they are ASCII");
    match u64::from_str_radix(digits, radix) {
        Ok(number) => Ok(Some(Related::Image(image(number)))),
        Err(_) => Err(Error::syntax(start, "an image needs a number of up to 64 bits here")
            .with_hint("write it in decimal or after 0x, as in {x+1} or {x^0x5a}")),
    }
}

impl Related {
    pub(super) fn add_to<K: Key>(self, builder: &mut Builder<K>, key: K) -> Result<()> {
        match self {
            Self::Other => builder.other_than(&key),
            Self::Image(image) => builder.image(key, image),
        }
    }
}
