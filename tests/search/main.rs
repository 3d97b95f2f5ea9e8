//! The library through its Rust API. docs/testing.md describes the parts.

#[path = "../support/mod.rs"]
mod support;

mod allocator;
mod api;
mod cases;
mod child;
mod huge;
mod interrupt;
mod large;
mod limits;
mod memory;
mod mismatches;
mod pcre2;
mod properties;
mod related;
mod repeated_assertions;
mod repeats;
mod replace;
mod rows;
mod seeds;
mod settings;
mod small_stacks;
mod threads;
mod unifying;
mod varying;
