//! Decides one start of a window: finds the fewest symbols that must be excused, within all budgets.
//!
//! A test either passes or not, so only the one-symbol variables leave a choice. Each takes one of the values that its
//! occurrences suggest, which are its *offers*, or none. The best offer of each is the answer, unless two variables
//! then share a value in injective mode, or a part's budget is overdrawn.
//!
//! | file | job |
//! | --- | --- |
//! | `offers` | the offers, and what a choice among them costs |
//! | `matching` | the best choice in which no value serves two variables |
//! | `trials` | the best choice within several budgets |
//! | `measure` | takes a start through those |

mod matching;
mod measure;
mod offers;
mod trials;

pub(crate) use measure::Measure;
pub(crate) use offers::{DistanceScratch, Values};
