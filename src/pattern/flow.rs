//! How a search ends before its text does.
//!
//! A search stops early for two reasons: its caller has seen enough, or something failed. Both
//! travel up as the error of a [`Flow`], so that `?` serves for either, and the public API tells
//! them apart again with [`outcome`].

use std::collections::TryReserveError;
use std::ops::ControlFlow;

use super::{Error, Result};

/// The result of a step of a search.
pub(crate) type Flow<T = ()> = std::result::Result<T, Stop>;

/// Why a search ends early.
#[derive(Debug, PartialEq)]
pub(crate) enum Stop {
    /// Whoever takes the matches wants no more.
    Enough,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<TryReserveError> for Stop {
    fn from(error: TryReserveError) -> Self {
        Self::Failed(error.into())
    }
}

/// A flow as callers see it, for whom having had enough is no error.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn outcome<T>(flow: Flow<T>) -> Result<ControlFlow<(), T>> {
    match flow {
        Ok(value) => Ok(ControlFlow::Continue(value)),
        Err(Stop::Enough) => Ok(ControlFlow::Break(())),
        Err(Stop::Failed(error)) => Err(error),
    }
}
