//! Patterns from an example, in which each distinct character or symbol becomes a variable.

use std::hash::{Hash, Hasher};

use super::builder::{Builder, empty_array, empty_source};
use super::cursor::Cursor;
use super::key::Key;
use crate::pattern::{Names, Options, Result, Tree, Unit};

/// A symbol of the example. Its variable is named after the first of its cases to occur.
#[derive(Clone, Copy, Eq)]
struct Example {
    written: u64,
    folded: u64,
    is_character: bool,
}

impl PartialEq for Example {
    fn eq(&self, other: &Self) -> bool {
        self.folded == other.folded
    }
}

impl Hash for Example {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.folded.hash(state);
    }
}

impl Key for Example {
    fn push_name(self, names: &mut Names) -> Result<()> {
        if !self.is_character {
            return self.written.push_name(names);
        }
        // A name is a C string in UTF-8, which can hold neither NUL nor a stray byte.
        match char::from_u32(self.written as u32) {
            Some('\0') | None => names.push_number(format_args!("\\x{:02x}", self.written as u8)),
            Some(character) => character.push_name(names),
        }
    }
}

pub(super) fn parse(source: &[u8], options: &Options) -> Result<Tree> {
    let mut builder = Builder::new(options, source.len())?;
    let mut cursor = Cursor::new(source);
    loop {
        let start = cursor.offset;
        let Some(character) = cursor.character() else { return builder.finish(Some(empty_source)) };
        add(&mut builder, character.code_point(), true).map_err(|error| error.at(start))?;
    }
}

/// Variables are named after their characters for utf8, and after their numbers otherwise.
pub(crate) fn from_example(symbols: impl Iterator<Item = u64>, options: &Options) -> Result<Tree> {
    let mut builder = Builder::new(options, symbols.size_hint().0)?;
    for (index, symbol) in symbols.enumerate() {
        add(&mut builder, symbol, options.unit == Unit::Utf8).map_err(|error| error.at(index))?;
    }
    builder.finish(Some(empty_array))
}

fn add(builder: &mut Builder<Example>, written: u64, is_character: bool) -> Result<()> {
    let folded = builder.options.folded(written);
    builder.variable(Example { written, folded, is_character }, None)
}
