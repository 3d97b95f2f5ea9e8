//! The frame around every call from C: a panic is caught, prints nothing, and becomes a status.
//!
//! Rust prints a panic from a hook that belongs to the standard library, which a static build may share with
//! other Rust code. So the hook set here is silent only for a thread that is doing this library's work, and
//! passes every other panic to the hook it replaced. It is set when C first compiles something; a program that
//! uses the Rust API alone never gets it.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::OnceLock;
use std::{ptr, thread};

use super::last_error::{self, varmatch_last_error};
use super::pointer::{Handle, output};
use super::status::{Failure, varmatch_error, varmatch_status};

type Hook = Box<dyn Fn(&PanicHookInfo<'_>) + Send + Sync>;

static REPLACED_HOOK: OnceLock<Hook> = OnceLock::new();

thread_local! {
    static SILENT: Cell<bool> = const { Cell::new(false) };
}

/// The body of a function that returns a status.
#[cfg_attr(optimised, inline(always))]
pub(super) fn status_of<T: Into<varmatch_status>>(
    body: impl FnOnce() -> Result<T, Failure>,
) -> varmatch_status {
    caught(body).map_or_else(last_error::note, T::into)
}

/// The body of a function that has no status to return.
#[cfg_attr(optimised, inline(always))]
pub(super) fn value_or<T>(on_failure: T, body: impl FnOnce() -> Result<T, Failure>) -> T {
    caught(body).unwrap_or(on_failure)
}

/// The body of a function that explains its failure in `error`, which is NULL or writable.
pub(super) unsafe fn reported(
    error: *mut varmatch_error,
    body: impl FnOnce() -> Result<(), Failure>,
) -> varmatch_status {
    set_hook_once();
    // SAFETY: the caller's contract.
    unsafe {
        _ = output(error, varmatch_error::NONE, "`error`");
        match status_of(body) {
            varmatch_status::VARMATCH_OK => varmatch_status::VARMATCH_OK,
            _ => varmatch_last_error(error),
        }
    }
}

/// The body of a function that makes a handle. `handle` and `error` are NULL or writable.
pub(super) unsafe fn construct<H: Handle>(
    handle: *mut *mut H,
    error: *mut varmatch_error,
    make: impl FnOnce() -> Result<H::Value, Failure>,
) -> varmatch_status {
    // SAFETY: the caller's contract.
    unsafe {
        reported(error, || {
            let handle = output(handle, ptr::null_mut(), "the place for the handle")?;
            *handle = H::new(make()?);
            Ok(())
        })
    }
}

/// The body of a free function. `handle` is NULL, or is owned and given up.
pub(super) unsafe fn destroy<H: Handle>(handle: *mut H) {
    value_or((), || {
        // SAFETY: the caller's contract.
        unsafe { H::free(handle) };
        Ok(())
    });
}

/// Runs the host's code, whose panics are not ours to silence.
#[cfg_attr(optimised, inline(always))]
pub(super) fn in_host<T>(callback: impl FnOnce() -> T) -> T {
    with_silence(false, callback)
}

#[cfg_attr(optimised, inline(always))]
fn caught<T>(body: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    // Patterns and sets are immutable, and a stream that a panic interrupts refuses work until it is reset.
    with_silence(true, || {
        panic::catch_unwind(AssertUnwindSafe(body)).unwrap_or(Err(Failure::Panic))
    })
}

#[cfg_attr(optimised, inline(always))]
fn with_silence<T>(silent: bool, body: impl FnOnce() -> T) -> T {
    let before = SILENT.replace(silent);
    let result = body();
    SILENT.set(before);
    result
}

pub(super) fn set_hook_once() {
    // The hook cannot be changed during a panic.
    if !thread::panicking() {
        REPLACED_HOOK.get_or_init(|| {
            #[cfg(windows)]
            super::resident::keep_loaded();
            let replaced = panic::take_hook();
            // A plain function needs no allocation, so leak checkers find nothing.
            panic::set_hook(Box::new(pass_on_foreign_panic));
            replaced
        });
    }
}

fn pass_on_foreign_panic(panic: &PanicHookInfo<'_>) {
    // A worker's panic is resumed on the thread that called, and caught there.
    let ours =
        SILENT.get() || thread::current().name().is_some_and(|name| name.starts_with("varmatch-"));
    if !ours {
        REPLACED_HOOK.wait()(panic);
    }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;

    /// Runs itself again as a child, whose standard error can be read.
    #[test]
    fn only_our_own_panics_are_silent() {
        const CHILD: &str = "VARMATCH_TEST_PANICS";
        if std::env::var_os(CHILD).is_some() {
            let mut error = varmatch_error::NONE;
            // SAFETY: `error` is writable.
            let status = unsafe { reported(&raw mut error, || panic!("from the library")) };
            assert_eq!([status, error.status], [varmatch_status::VARMATCH_ERROR_INTERNAL; 2]);
            assert!(value_or(false, || Ok(in_host(|| panic::catch_unwind(|| panic!(
                "from a callback"
            ))
            .is_err()))));
            assert!(panic::catch_unwind(|| panic!("from the host")).is_err());
            return;
        }
        let child = Command::new(std::env::current_exe().unwrap())
            .args(["only_our_own_panics_are_silent", "--nocapture"])
            .env(CHILD, "1")
            .output()
            .unwrap();
        let printed = String::from_utf8_lossy(&child.stderr);
        assert!(child.status.success(), "{printed}");
        assert!(
            printed.contains("from a callback") && printed.contains("from the host"),
            "{printed}"
        );
        assert!(!printed.contains("from the library"), "{printed}");
    }
}
