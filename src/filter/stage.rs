//! What every stage of the filter promises, and what it is made from.

use std::cell::RefCell;
use std::fmt;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::candidates::Candidates;
use crate::analysis::required::Required;
use crate::analysis::{Problem, Relaxed};
use crate::confirm::Subject;
use crate::engine::index::Index;
use crate::pattern::{AnyScratch, Flow, Interrupt, Names, Result, Rules, Tree};
use crate::text::{Encoding, Offsets, Symbols};
use crate::vector::Isa;

/// The symbols from a start on that every stage is given, unless the text ends sooner.
pub(crate) const REACH: usize = 64;

/// A pattern, as the stages need to know it.
pub(super) struct Source<'a> {
    /// Only `analysis` reads it. A stage that is built late keeps it until then.
    pub(crate) tree: &'a Arc<(Tree, Rules)>,
    pub(crate) relaxed: &'a Relaxed<'a>,
    pub(crate) required: &'a [Required],
    /// How every match begins, if that says anything.
    pub(crate) prefix: Option<&'a Problem>,
    pub(crate) encoding: Encoding,
}

/// Makes a stage, if the pattern gives it anything to test.
pub(super) type Build = fn(&Source<'_>) -> Result<Option<Box<dyn Stage>>>;

/// Some starts of a text, which the stages take together.
#[derive(Clone)]
pub(super) struct Section<'t> {
    pub(super) text: Symbols<'t>,
    pub(super) starts: Range<usize>,
    /// Whether the text ends where `text` does, if that is within a stage's reach.
    pub(super) is_complete: bool,
    /// Whether `text` is known to hold the rest of the caller's.
    pub(super) has_rest: bool,
    pub(super) isa: Isa,
    /// For a stage that may take long on one section.
    pub(super) interrupt: &'t Interrupt<'t>,
    /// For one that looks further than a block reaches: the text as it stands, the offsets of the starts in it, and
    /// the matcher's index of it.
    pub(super) subject: &'t Subject<'t>,
    pub(super) offsets: Offsets<'t>,
    pub(super) index: &'t RefCell<Option<&'t mut Index>>,
}

impl Section<'_> {
    /// Whether the text is known to end where `text` does.
    pub(super) fn has_text_end(&self) -> bool {
        self.is_complete && (self.has_rest || self.text.len() + 1 < self.starts.end + REACH)
    }
}

/// About the cycles that a stage takes.
#[derive(Clone, Copy)]
pub(super) struct Cost {
    /// For being built, until a search has done that.
    pub(super) build: f32,
    /// On a section of any size.
    pub(super) setup: f32,
    /// For each start, until that has been measured.
    pub(super) per_start: f32,
}

pub(super) trait Stage: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn cost(&self) -> Cost;

    /// Removes some candidates at which no match begins. Returns about the cycles that it took, without the setup.
    fn apply(
        &self,
        section: &Section<'_>,
        candidates: &mut Candidates,
        scratch: &mut AnyScratch,
    ) -> Flow<u64>;

    /// The symbols from a start on that it would like to see. It must do with [`REACH`] of them.
    fn reach(&self) -> usize {
        REACH
    }

    /// What it tests, as lines for people.
    fn explain(&self, names: &Names, out: &mut String) -> fmt::Result;
}
