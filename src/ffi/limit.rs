//! Where a search met a limit. The searches have no parameter for details, so each thread remembers it.

use std::cell::Cell;

use super::status::Failure;
use crate::{ErrorKind, Span};

thread_local! {
    static OFFSET: Cell<u64> = const { Cell::new(Span::UNBOUND.start) };
}

/// Where the last search on this thread that returned VARMATCH_ERROR_LIMIT gave up: the offset of the start
/// that it could not decide. A callback has received every match that starts before it. Returns
/// VARMATCH_UNBOUND if no search on this thread has met a limit.
///
/// As with errno, other results leave it as it is, so read it right after the search that failed.
#[unsafe(no_mangle)]
pub extern "C" fn varmatch_limit_offset() -> u64 {
    OFFSET.get()
}

/// Remembers the place of a failure that is a limit.
#[cold]
pub(super) fn note(failure: &Failure) {
    if let Failure::Library(error) = failure
        && error.kind() == ErrorKind::Limit
    {
        OFFSET.set(error.text_offset().unwrap_or(Span::UNBOUND.start));
    }
}
