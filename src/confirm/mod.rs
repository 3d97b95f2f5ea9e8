//! Decides the starts that the filter has left, for a pattern of varying length.
//!
//! The filter knows only the trait [`Confirm`], which the `backtrack` matcher implements.

pub(crate) mod backtrack;
mod contract;

pub(crate) use contract::{Confirm, Found, Subject, Waste};
