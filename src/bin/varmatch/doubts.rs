//! Warnings about the patterns that hold only for some kinds of input, and so wait for such a file.

use std::collections::BTreeSet;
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
    /// It is for records without a match that spell one of the `bases` in another way.
    pub spelling: Option<Doubt>,
    /// The letters for single bases that the patterns ask for.
    pub bases: BTreeSet<u8>,
    /// It is for the end of a run. A compressed file takes it away, since that shows what -z was meant for.
    pub greps_z: Option<Doubt>,
}

impl Doubts {
    /// Whether a `sample` of a sequence has one of the bases only in the other case, or only as U for T or
    /// T for U.
    pub fn is_spelled_otherwise(&self, sample: &[u8], ignores_case: bool) -> bool {
        let base = |letter: u8| match letter.to_ascii_uppercase() {
            b'U' => b'T',
            other => other,
        };
        self.bases.iter().any(|wanted| {
            let is_found =
                |it: &u8| it == wanted || (ignores_case && it.eq_ignore_ascii_case(wanted));
            !sample.iter().any(is_found) && sample.iter().any(|&it| base(it) == base(*wanted))
        })
    }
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
