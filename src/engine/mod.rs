//! From symbols to the starts of matches.

pub(crate) mod candidates;
pub(crate) mod problem;
