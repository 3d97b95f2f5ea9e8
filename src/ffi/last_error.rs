//! Why the last call failed. The searches have no parameter for details, so each thread remembers them.

use std::cell::Cell;

use super::pointer::output;
use super::remedy;
use super::status::{Failure, varmatch_error, varmatch_status};
use crate::{ErrorKind, Remedy, Span};

// None of them has a destructor, which would keep the library from being unloaded.
thread_local! {
    static OFFSET: Cell<u64> = const { Cell::new(Span::UNBOUND.start) };
    static ERROR: Cell<varmatch_error> = const { Cell::new(varmatch_error::NONE) };
    static REMEDY: Cell<Option<Remedy>> = const { Cell::new(None) };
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

/// Returns the last error that a call on this thread returned, and stores its cause and its way out in `*error`,
/// unless that is NULL. Returns VARMATCH_OK if no call on this thread has failed.
///
/// As with errno, a call that succeeds leaves it as it is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_last_error(error: *mut varmatch_error) -> varmatch_status {
    let last = ERROR.get();
    // SAFETY: the header's contract.
    _ = unsafe { output(error, last, "`error`") };
    last.status
}

/// The varmatch_remedy of the error that varmatch_last_error gives. Its value is stored in `*value`, unless that is
/// NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_last_remedy(value: *mut u32) -> u32 {
    // SAFETY: the header's contract.
    unsafe { remedy::give(REMEDY.get(), value) }
}

/// Remembers a failure, and returns its status.
#[cold]
pub(super) fn note(failure: Failure) -> varmatch_status {
    let mut described = varmatch_error::NONE;
    described.describe(&failure);
    ERROR.set(described);
    REMEDY.set(None);
    if let Failure::Library(error) = &failure {
        REMEDY.set(error.remedy());
        if let (ErrorKind::Limit, Some(offset)) = (error.kind(), error.text_offset()) {
            OFFSET.set(offset);
        }
    }
    described.status
}
