//! What a pattern is: its tree, its sets of symbols, its options, its limits and its errors.
//!
//! This is the lowest layer. It knows nothing of sources, texts or searching.

mod byte_count;
mod cases;
mod choices;
mod class;
mod class_table;
mod closing;
pub(crate) mod dna;
mod element;
mod error;
pub(crate) mod fallible;
mod flat;
mod flow;
mod hint;
mod image;
mod interrupt;
mod key;
mod lengths;
mod limits;
mod names;
pub(crate) mod numbering;
mod options;
pub(crate) mod ranges;
pub(crate) mod rules;
mod scratch;
mod settings;
mod switches;
mod symbol_set;
mod tree;
pub(crate) mod unicode;
mod unit;
mod warning;

pub(crate) use byte_count::ByteCount;
pub(crate) use cases::Cases;
pub use choices::{ByteOrder, Engine, InstructionSet, Mode, Syntax, Unify};
pub(crate) use class::{Class, MaskTest};
pub(crate) use class_table::ClassTable;
pub(crate) use closing::Closing;
pub use element::{Assertion, Element};
pub(crate) use element::{Assertions, Cell, shown_symbol};
pub use error::{Error, ErrorKind, Result};
pub(crate) use flat::Flat;
pub(crate) use flow::{Flow, Stop, outcome};
pub use hint::Remedy;
pub use image::Image;
pub(crate) use interrupt::Interrupt;
pub use key::{Key, KeyOperation};
pub(crate) use lengths::Lengths;
pub use limits::{
    DEFAULT_STREAM_LIMIT, DEFAULT_TABLE_LIMIT, DEFAULT_WORK_LIMIT, MAX_ELEMENTS, MAX_GROUP_DEPTH,
};
pub(crate) use limits::{MAX_TREE_DEPTH, Repeats};
pub(crate) use names::Names;
pub use options::Options;
pub(crate) use rules::Rules;
pub(crate) use scratch::{AnyScratch, Pool};
#[cfg(c_api)]
pub(crate) use settings::Asker;
pub use settings::Search;
pub(crate) use settings::{Excludes, Flags, Settings};
pub(crate) use switches::Switches;
pub use symbol_set::SymbolSet;
pub(crate) use tree::{
    Chaining, Count, Definition, MAX_EXAMINED_DEPTH, Node, Sequence, Test, Tree, Verb,
};
pub(crate) use unit::SymbolRange;
pub use unit::Unit;
pub(crate) use warning::Warnings;
pub use warning::{Warning, WarningKind};
