//! What a pattern is: elements, sets, modes, options and limits.

mod class;
mod class_table;
mod draft;
mod element;
mod error;
pub(crate) mod fallible;
mod limits;
mod names;
pub(crate) mod numbering;
mod options;
pub(crate) mod ranges;
mod symbol_set;
pub(crate) mod unicode;

pub(crate) use class::{Class, MaskTest};
pub(crate) use class_table::ClassTable;
pub(crate) use draft::{Draft, add_assertions};
pub use element::{Assertion, Element};
pub(crate) use element::{Assertions, Cell};
pub use error::{Error, ErrorKind, Result};
pub use limits::{DEFAULT_TABLE_LIMIT, MAX_ELEMENTS, MAX_GROUP_DEPTH};
pub(crate) use names::Names;
pub use options::{ByteOrder, Engine, InstructionSet, Mode, Options, Syntax, Unit};
pub use symbol_set::SymbolSet;
