//! Which engines serve a pattern, behind one trait.
//!
//! A [`Strategy`] is chosen once, when a pattern compiles. It owns everything between a text and its
//! matches: the engines, the ends and values of matches, resuming after a match, and how much context
//! it needs. The drivers above it know only the trait, and the engines below it report only starts.

mod approximate;
mod blocks;
mod choice;
mod contract;
mod fixed;
mod found;
mod input;
mod keyed;
mod mixed;
mod properties;
mod regular;
mod scalar;
mod screen;
mod set;
mod sink;
mod state;
mod unifying;
mod varying;

pub(crate) use choice::{SetBuilder, for_pattern};
pub(crate) use contract::{Quick, Strategy};
pub use found::{Match, Span};
pub(crate) use input::Input;
pub(crate) use properties::Properties;
pub(crate) use regular::{Regular, RegularCache};
pub(crate) use screen::Screen;
pub(crate) use sink::Sink;
pub(crate) use state::{Resumption, State};
