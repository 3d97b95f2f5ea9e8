//! What a pattern is: its tree, its sets of symbols, its options, its limits and its errors.
//!
//! This is the lowest layer. It knows nothing of sources, texts or searching.

mod byte_count;
mod class;
mod class_table;
mod element;
mod error;
pub(crate) mod fallible;
mod flat;
mod flow;
mod limits;
mod names;
pub(crate) mod numbering;
mod options;
pub(crate) mod ranges;
mod symbol_set;
mod tree;
pub(crate) mod unicode;
mod unit;

pub(crate) use byte_count::ByteCount;
pub(crate) use class::{Class, MaskTest};
pub(crate) use class_table::ClassTable;
pub use element::{Assertion, Element};
pub(crate) use element::{Assertions, Cell};
pub use error::{Error, ErrorKind, Result};
pub(crate) use flat::Flat;
pub(crate) use flow::{Flow, Stop, outcome};
pub use limits::{DEFAULT_TABLE_LIMIT, MAX_ELEMENTS, MAX_GROUP_DEPTH};
pub(crate) use names::Names;
pub use options::{ByteOrder, Engine, InstructionSet, Mode, Options, Syntax};
pub use symbol_set::SymbolSet;
pub(crate) use tree::{Lengths, Node, Sequence, Tree};
pub(crate) use unit::SymbolRange;
pub use unit::Unit;
