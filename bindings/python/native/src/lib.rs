//! `varmatch._native`: all that the Python package does for each search and for each match.
//!
//! What it does once for a pattern stays in Python: options, messages, warnings and pickles, and the
//! conversion of unusual data. `_native.pyi` lists what either side may ask of the other.

mod blocks;
mod characters;
mod columns;
mod errors;
mod feed;
mod ffi;
mod found;
mod iterator;
mod layout;
mod lists;
mod match_object;
mod methods;
mod options;
mod program;
mod repeats;
mod search;
mod settings;
mod signals;
mod substitution;
mod template;
mod text;
mod walk;
mod word;

use pyo3::prelude::*;

#[pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use super::{
        blocks::{pack, unpack},
        columns::Arrays,
        feed::Feed,
        match_object::Match,
        methods::{PatternMethods, SetMethods},
        options::parse_set,
        program::Program,
        repeats::find_repeats,
        settings::Search,
        text::Programs,
    };

    #[pymodule_export]
    const VERSION: &str = varmatch::VERSION;
}
