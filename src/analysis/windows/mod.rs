//! A pattern with budgets of mismatches, written out symbol by symbol.
//!
//! A *window* is one way through the pattern, as far as that is known before any text. It says what each symbol of a
//! match is asked, and which budget can excuse it. A pattern of fixed length without alternatives is one window.

mod window;
mod writer;

pub(crate) use window::{Ask, EXACT, Occurrence, Test, Window};
pub(crate) use writer::Writer;
