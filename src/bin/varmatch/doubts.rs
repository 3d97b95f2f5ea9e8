//! Warnings about the patterns that hold only for some kinds of input, and so wait for such a file.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

#[derive(Default)]
pub struct Doubts {
    /// It is for input that is binary, or is not valid UTF-8.
    pub byte_escape: Option<Doubt>,
    /// Whether that warning is also for valid text, unless the text is all ASCII.
    pub escape_is_no_letter: bool,
    /// It is for records of bases.
    pub iupac_codes: Option<Doubt>,
    /// Whether the codes could be meant as they stand, as in `N+`. Then a match settles it.
    pub codes_may_be_literal: bool,
}

/// A warning that is given once in a run, however many files call for it.
pub struct Doubt {
    warning: String,
    is_given: AtomicBool,
}

impl Doubt {
    pub fn new(warning: String) -> Self {
        Self { warning, is_given: AtomicBool::new(false) }
    }

    /// The warning, for the first caller alone.
    pub fn take(&self) -> Option<&str> {
        (!self.is_given.swap(true, Relaxed)).then_some(&self.warning)
    }
}
