//! The changes of options that errors and warnings suggest.

use super::choices::{MODES, SYNTAXES, UNITS, value_of};
use super::pointer::output;
use crate::Remedy;
use varmatch_remedy::*;

/// A change of the options that is one way out of an error or a warning, for a program that offers it to its user or
/// words it in its own terms. Some come with a value. A later version may add remedies.
#[repr(C)]
pub enum varmatch_remedy {
    /// No change of the options is suggested.
    VARMATCH_REMEDY_NONE = 0,
    /// Read the source in the varmatch_syntax that is the value.
    VARMATCH_REMEDY_SYNTAX = 1,
    /// Choose the varmatch_mode that is the value.
    VARMATCH_REMEDY_MODE = 2,
    /// Choose the varmatch_unit that is the value.
    VARMATCH_REMEDY_UNIT = 3,
    /// Choose a unit that has larger symbols.
    VARMATCH_REMEDY_WIDER_UNIT = 4,
    /// Do not ignore case.
    VARMATCH_REMEDY_HEED_CASE = 5,
    /// Do not force an engine.
    VARMATCH_REMEDY_AUTO_ENGINE = 6,
    /// Raise the work limit.
    VARMATCH_REMEDY_WORK_LIMIT = 7,
    /// Raise the table limit.
    VARMATCH_REMEDY_TABLE_LIMIT = 8,
    /// Raise the stream limit.
    VARMATCH_REMEDY_STREAM_LIMIT = 9,
}

/// Returns the remedy's number, and stores its value, or 0, unless `value` is NULL.
pub(super) unsafe fn give(remedy: Option<Remedy>, value: *mut u32) -> u32 {
    let (kind, own) = match remedy {
        None => (VARMATCH_REMEDY_NONE, 0),
        Some(Remedy::Syntax(syntax)) => (VARMATCH_REMEDY_SYNTAX, value_of(&SYNTAXES, syntax)),
        Some(Remedy::Mode(mode)) => (VARMATCH_REMEDY_MODE, value_of(&MODES, mode)),
        Some(Remedy::Unit(unit)) => (VARMATCH_REMEDY_UNIT, value_of(&UNITS, unit)),
        Some(Remedy::WiderUnit) => (VARMATCH_REMEDY_WIDER_UNIT, 0),
        Some(Remedy::HeedCase) => (VARMATCH_REMEDY_HEED_CASE, 0),
        Some(Remedy::AutoEngine) => (VARMATCH_REMEDY_AUTO_ENGINE, 0),
        Some(Remedy::WorkLimit) => (VARMATCH_REMEDY_WORK_LIMIT, 0),
        Some(Remedy::TableLimit) => (VARMATCH_REMEDY_TABLE_LIMIT, 0),
        Some(Remedy::StreamLimit) => (VARMATCH_REMEDY_STREAM_LIMIT, 0),
    };
    // SAFETY: the caller's contract.
    _ = unsafe { output(value, own, "`value`") };
    kind as u32
}
