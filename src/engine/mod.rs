//! From symbols to the starts of matches.

pub(crate) mod candidates;
pub(crate) mod fft;
#[cfg(test)]
mod fixtures;
pub(crate) mod kmp;
pub(crate) mod problem;
