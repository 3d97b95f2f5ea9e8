//! The C API: a translation of the public Rust API, and nothing more.
//!
//! `include/varmatch.h` is generated from this folder, so the comments on the exported items are written for C
//! programmers, and the items bear their C names. The contract that makes each function safe to call is the
//! header's: every pointer is NULL or valid as described there. `pointer` turns such pointers into references,
//! and `guard` keeps panics on this side of the boundary.

#![allow(unsafe_code, non_camel_case_types, clippy::missing_safety_doc)]

// The header declares the functions in this order.
mod pattern;
mod search;
mod search_with;

mod rows;

mod set;
mod stream;

mod repeats;

mod last_error;
mod options;
mod remedy;
mod settings;
mod status;
mod version;
mod warning;

mod callback;
mod choices;
mod element;
mod guard;
mod key;
mod pointer;
/// cbindgen:ignore
#[cfg(windows)]
mod resident;
mod span;
