//! The three fields of the options that ask for an unknown repeating key.

use crate::{Error, Key, KeyOperation};
use varmatch_key::*;

/// How the symbols of an unknown repeating key are combined with the pattern's to give the text's.
#[repr(C)]
pub enum varmatch_key {
    /// There is no key.
    VARMATCH_KEY_NONE = 0,
    /// Exclusive or.
    VARMATCH_KEY_XOR = 1,
    /// Addition that wraps at the unit's width, which is 32 bits for UTF8.
    VARMATCH_KEY_ADD = 2,
}

pub(super) fn read_key(key: u32, min_length: u16, max_length: u16) -> Result<Option<Key>, Error> {
    let is = |known: varmatch_key| key == known as u32;
    let operation = match (min_length, max_length) {
        _ if is(VARMATCH_KEY_XOR) => KeyOperation::Xor,
        _ if is(VARMATCH_KEY_ADD) => KeyOperation::Add,
        (0, 0) if is(VARMATCH_KEY_NONE) => return Ok(None),
        _ if is(VARMATCH_KEY_NONE) => {
            return Err(Error::argument("the options give a key's length, but ask for no key")
                .with_hint("set options.key to VARMATCH_KEY_XOR or VARMATCH_KEY_ADD"));
        }
        _ => {
            return Err(Error::argument(format!("options.key is {key}, which is unknown"))
                .with_hint("use a value of enum varmatch_key"));
        }
    };
    let shortest = min_length.max(1);
    let longest = if max_length == 0 { shortest } else { max_length };
    Key::new(operation, shortest.into()..=longest.into()).map(Some)
}
