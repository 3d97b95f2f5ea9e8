//! Finds patterns of constants and variables in byte and integer buffers.

#![allow(dead_code, unused_imports)]

mod engine;
mod pattern;
mod syntax;
mod text;

pub use pattern::{
    Assertion, ByteOrder, DEFAULT_TABLE_LIMIT, Element, Engine, Error, ErrorKind, InstructionSet,
    MAX_ELEMENTS, MAX_GROUP_DEPTH, Mode, Options, Result, SymbolSet, Syntax, Unit,
};
