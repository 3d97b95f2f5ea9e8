//! Whether a symbol fits the unit, and what to say if it does not.

use crate::pattern::{Error, Remedy, Result, Unit};

/// What a message says of a symbol past the unit's largest.
pub(super) fn too_large(what: &str, unit: Unit) -> String {
    format!("{what} does not fit the unit {}, which ends at {:#x}", unit.name(), unit.max_symbol())
}

/// Refuses a symbol that a program gave, if no text of this unit can hold it.
pub(super) fn check_fits(what: &str, symbol: u64, unit: Unit) -> Result<()> {
    if symbol <= unit.max_symbol() {
        return Ok(());
    }
    let cause = too_large(&format!("{what} {symbol:#x}"), unit);
    Err(Error::argument(cause)
        .with_hint(Remedy::WiderUnit.between("", ", or leave the symbol out")))
}
