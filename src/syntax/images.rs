//! Reads what stands around a variable's name in its braces, as in `{!x}`, `{~x}` and `{x+1}`. The text
//! syntax and the hex syntax write these alike.

use super::builder::Builder;
use super::cursor::Cursor;
use super::key::Key;
use super::warnings;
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
    let related = match prefix {
        None if suffix_is_next(cursor) => Related::Image(suffix(cursor)?),
        None => return Ok(None),
        Some(related) => related,
    };
    let (cause, hint) = match cursor.peek() {
        Some(b':') => (
            "a set or a definition stands only after a variable's plain name",
            "write it at another occurrence, as in {x:[a-z]}{x+1}, or give a domain",
        ),
        _ if suffix_is_next(cursor) => (
            "a variable takes only one operation at a time",
            "choose one of {x+1}, {x-1}, {x^1}, {~x} and {!x}",
        ),
        _ => return Ok(Some(related)),
    };
    Err(Error::syntax(cursor.offset, cause).with_hint(hint))
}

fn suffix(cursor: &mut Cursor) -> Result<Image> {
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
        Ok(number) => Ok(image(number)),
        Err(_) => Err(Error::syntax(start, "an image needs a number of up to 64 bits here")
            .with_hint("write it in decimal or after 0x, as in {x+1} or {x^0x5a}")),
    }
}

impl Related {
    /// `offset` is where it stands in the source.
    pub(super) fn add_to<K: Key>(
        self,
        builder: &mut Builder<K>,
        key: K,
        offset: usize,
    ) -> Result<()> {
        match self {
            Self::Other => builder.other_than(&key),
            Self::Image(image) => {
                let (unit, folds) = (builder.options.unit, builder.folds);
                warnings::of_image(image, offset, unit, folds, &mut builder.tree.warnings);
                builder.image(key, image)
            }
        }
    }
}
