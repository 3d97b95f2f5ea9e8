//! The shape syntax: `A` to `Z` are variables, and any other character is a constant.

use super::builder::{Builder, empty_source};
use super::cursor::{Character, Cursor, lone_backslash};
use crate::pattern::{Options, Result, Tree};

pub(super) fn parse(source: &[u8], options: &Options) -> Result<Tree> {
    let mut builder = Builder::new(options, source.len())?;
    let mut cursor = Cursor::new(source);
    loop {
        let start = cursor.offset;
        let added = match cursor.character() {
            None => return builder.finish(Some(empty_source)),
            Some(Character::Valid(letter @ 'A'..='Z')) => builder.variable(letter, None),
            Some(Character::Valid('\\')) => match cursor.character() {
                Some(escaped) => escaped.add_to(&mut builder, start + 1),
                None => Err(lone_backslash(start)),
            },
            Some(constant) => constant.add_to(&mut builder, start),
        };
        added.map_err(|error| error.at(start))?;
    }
}
