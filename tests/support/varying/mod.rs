//! The same parts as the folder above, for patterns of varying length.
//!
//! [`generate`] and [`idioms`] make a [`model::Model`], [`source`] and [`hex`] write it down, and
//! [`texts`] plants its matches. [`check`] holds the library against [`naive`], and [`shrink`] cuts
//! a failing case down.

pub mod budgets;
pub mod check;
pub mod generate;
pub mod hex;
pub mod idioms;
pub mod model;
pub mod naive;
pub mod shrink;
pub mod source;
pub mod texts;
