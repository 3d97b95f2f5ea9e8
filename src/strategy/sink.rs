//! Where a strategy sends its matches.

use std::ops::ControlFlow;

use super::found::Match;
use crate::pattern::Flow;

/// What the caller wants to know of the matches. The less that is, the less a strategy works out.
pub(crate) enum Sink<'a> {
    /// The matches are added to this number.
    Count(&'a mut u64),
    /// Takes their offsets in the input's text, one or more at a time.
    Starts(&'a mut dyn FnMut(&[usize]) -> Flow),
    Matches(&'a mut dyn FnMut(&Match) -> ControlFlow<()>),
}
