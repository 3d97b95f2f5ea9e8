//! From symbols to the starts of matches.

mod budget;
mod candidates;
mod fallback;
mod fft;
#[cfg(test)]
mod fixtures;
mod kmp;
mod matcher;
mod output;
mod planner;
mod problem;
mod simd;
mod verifier;

pub(crate) use candidates::Flow;
pub(crate) use matcher::{Matcher, Scratch};
pub(crate) use output::Output;
pub(crate) use problem::Problem;
