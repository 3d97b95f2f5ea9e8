//! Patterns from an example, in which each distinct character or symbol becomes a variable.
//!
//! If there are parameters, only those do, and under a key none does. The others stay constants.

use std::hash::{Hash, Hasher};

use super::builder::{Builder, empty_array, empty_source};
use super::conflicts;
use super::cursor::{Character, Cursor};
use super::key::Key;
use crate::pattern::fallible::Grow;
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

struct Reader<'a> {
    builder: Builder<'a, Example>,
    /// The class of the parameters, if the options have any.
    parameters: Option<u32>,
}

pub(super) fn parse(source: &[u8], options: &Options) -> Result<Tree> {
    let (mut reader, mut cursor) = (Reader::new(options, source.len())?, Cursor::new(source));
    loop {
        let start = cursor.offset;
        let Some(character) = cursor.character() else {
            return reader.builder.finish(Some(empty_source));
        };
        reader.add_character(character, start).map_err(|error| error.at(start))?;
    }
}

/// Variables are named after their characters for utf8, and after their numbers otherwise.
pub(crate) fn from_example(symbols: impl Iterator<Item = u64>, options: &Options) -> Result<Tree> {
    conflicts::check(options, true)?;
    let mut reader = Reader::new(options, symbols.size_hint().0)?;
    for (index, symbol) in symbols.enumerate() {
        reader.add(symbol, options.unit == Unit::Utf8).map_err(|error| error.at(index))?;
    }
    reader.builder.finish(Some(empty_array))
}

impl<'a> Reader<'a> {
    fn new(options: &'a Options, expected: usize) -> Result<Self> {
        let mut builder = Builder::new(options, expected)?;
        let add = |set| builder.tree.classes.add_set(set, options);
        let parameters = options.parameters.as_ref().map(add).transpose()?;
        Ok(Self { builder, parameters })
    }

    /// Where there may be constants, a character is the symbols that encode it in the text.
    fn add_character(&mut self, character: Character, offset: usize) -> Result<()> {
        let options = self.builder.options;
        if options.key.is_none() && self.parameters.is_none() {
            return self.add(character.code_point(), true);
        }
        let (symbols, count) = character.symbols(options.unit, offset)?;
        let is_character = u64::from(symbols[0]) == character.code_point() && count == 1;
        symbols[..count].iter().try_for_each(|&symbol| self.add(symbol.into(), is_character))
    }

    fn add(&mut self, written: u64, is_character: bool) -> Result<()> {
        let Self { builder, parameters } = self;
        let is_fixed = |class| !builder.tree.classes.get(class).contains(written);
        if builder.options.key.is_some() || parameters.is_some_and(is_fixed) {
            return builder.constant(written);
        }
        let example = Example { written, folded: builder.options.folded(written), is_character };
        let restriction = parameters.filter(|_| builder.variables.find(&example).is_none());
        if restriction.is_some() && builder.options.unify.is_some() {
            builder.tree.parameters.try_push(example.folded)?;
        }
        builder.variable(example, restriction)
    }
}
