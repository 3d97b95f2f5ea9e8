//! Runs a search so that other threads go on meanwhile, and so that Ctrl-C ends it.

use std::cell::{Cell, RefCell};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use crate::ffi::is_python_thread;

/// A search of fewer bytes keeps the GIL, since taking it back can cost more than all the search.
pub const SHORT: usize = 4096;
/// Taking the GIL from a busy thread means waiting 5 ms, which must stay a small part of a search.
pub const PERIOD: Duration = Duration::from_millis(30);

/// How many threads have an exception in `RAISED`. While none has, a search need not look there.
static RAISING: AtomicUsize = AtomicUsize::new(0);
/// Whether a signal handler has raised one. It ends the threads that help that search. Those of any other
/// search then leave a little of their work to the thread that called it.
static IS_SIGNALLED: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// What a signal handler or an `interrupt` has raised in the middle of this thread's search.
    static RAISED: RefCell<Option<PyErr>> = const { RefCell::new(None) };
    static LAST_CHECK: Cell<Option<Instant>> = const { Cell::new(None) };
    static IS_DETACHED: Cell<bool> = const { Cell::new(false) };
}

/// Runs `search`, which is expected to read about so many `bytes`.
#[inline(always)]
pub fn run<T: Send>(
    py: Python<'_>,
    bytes: usize,
    search: impl FnOnce() -> T + Send,
) -> PyResult<T> {
    let result = if bytes < SHORT { search() } else { detached(py, search) };
    match (RAISING.load(Relaxed) > 0).then(take_raised).flatten() {
        Some(exception) => Err(exception),
        None => Ok(result),
    }
}

#[inline(never)]
fn detached<T: Send>(py: Python<'_>, search: impl FnOnce() -> T + Send) -> T {
    let before = IS_DETACHED.replace(true);
    let result = py.detach(search);
    IS_DETACHED.set(before);
    result
}

#[cold]
fn take_raised() -> Option<PyErr> {
    let exception = RAISED.take()?;
    RAISING.fetch_sub(1, Relaxed);
    IS_SIGNALLED.store(false, Relaxed);
    Some(exception)
}

/// Makes this the result of the search that the thread is running, which is about to end.
pub fn raise(exception: PyErr) {
    if RAISED.replace(Some(exception)).is_none() {
        RAISING.fetch_add(1, Relaxed);
    }
}

/// What the library calls in a long search. It runs Python's signal handlers now and then.
pub fn is_interrupted() -> bool {
    if !is_python_thread() {
        return IS_SIGNALLED.load(Relaxed);
    }
    if RAISED.with_borrow(Option::is_some) {
        return true;
    }
    if LAST_CHECK.get().is_some_and(|last| last.elapsed() < PERIOD) {
        return false;
    }
    let checked = Python::try_attach(|py| {
        if !IS_DETACHED.get() {
            // A short text has turned out to be hard, and other threads get a turn.
            py.detach(|| ());
        }
        py.check_signals()
    });
    LAST_CHECK.set(Some(Instant::now()));
    let Some(Err(exception)) = checked else { return false };
    raise(exception);
    IS_SIGNALLED.store(true, Relaxed);
    true
}
