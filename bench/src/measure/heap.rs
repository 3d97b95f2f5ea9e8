//! Watches the shared library's allocations from outside.
//!
//! The dynamic linker prefers the executable's `malloc` to the C library's. The functions here are those that
//! Rust's allocator calls; they pass each call on to glibc, and keep count while `watch` runs.

use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, Ordering::Relaxed};

use anyhow::{Result, ensure};

static WATCHING: AtomicBool = AtomicBool::new(false);
static ALLOCATIONS: AtomicU64 = AtomicU64::new(0);
static BYTES: AtomicI64 = AtomicI64::new(0);
static PEAK_BYTES: AtomicI64 = AtomicI64::new(0);

#[derive(Clone, Copy)]
pub struct Usage {
    pub allocations: u64,
    pub peak_bytes: u64,
    /// Those that are still allocated at the end.
    pub kept_bytes: u64,
}

pub fn watch<T>(work: impl FnOnce() -> Result<T>) -> Result<(T, Usage)> {
    ALLOCATIONS.store(0, Relaxed);
    BYTES.store(0, Relaxed);
    PEAK_BYTES.store(0, Relaxed);
    WATCHING.store(true, Relaxed);
    let result = work();
    WATCHING.store(false, Relaxed);
    Ok((
        result?,
        Usage {
            allocations: ALLOCATIONS.load(Relaxed),
            peak_bytes: PEAK_BYTES.load(Relaxed) as u64,
            kept_bytes: BYTES.load(Relaxed).max(0) as u64,
        },
    ))
}

/// Fails if `work`, which is known to allocate in the library, seems not to: then a count of zero means nothing.
pub fn ensure_visible<T>(work: impl FnOnce() -> Result<T>) -> Result<()> {
    ensure!(watch(work)?.1.allocations > 0, "the library's allocations cannot be seen");
    Ok(())
}

unsafe extern "C" {
    safe fn __libc_malloc(size: usize) -> *mut c_void;
    safe fn __libc_calloc(count: usize, size: usize) -> *mut c_void;
    safe fn __libc_memalign(alignment: usize, size: usize) -> *mut c_void;
    fn __libc_realloc(block: *mut c_void, size: usize) -> *mut c_void;
    fn __libc_free(block: *mut c_void);
}

/// Counts a block as taken (`sign` 1) or given back (-1). It must be null or a live block of glibc's.
unsafe fn record(block: *mut c_void, sign: i64) -> *mut c_void {
    if WATCHING.load(Relaxed) {
        // SAFETY: the caller vouches for the block.
        let change = sign * unsafe { libc::malloc_usable_size(block) } as i64;
        ALLOCATIONS.fetch_add((sign > 0).into(), Relaxed);
        PEAK_BYTES.fetch_max(BYTES.fetch_add(change, Relaxed) + change, Relaxed);
    }
    block
}

#[unsafe(no_mangle)]
extern "C" fn malloc(size: usize) -> *mut c_void {
    // SAFETY: the block is fresh from glibc.
    unsafe { record(__libc_malloc(size), 1) }
}

#[unsafe(no_mangle)]
extern "C" fn calloc(count: usize, size: usize) -> *mut c_void {
    // SAFETY: the block is fresh from glibc.
    unsafe { record(__libc_calloc(count, size), 1) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn posix_memalign(
    block: *mut *mut c_void,
    alignment: usize,
    size: usize,
) -> c_int {
    // SAFETY: the caller gives a place to write to, and the block is fresh from glibc.
    unsafe {
        *block = record(__libc_memalign(alignment, size), 1);
        if (*block).is_null() { libc::ENOMEM } else { 0 }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn realloc(block: *mut c_void, size: usize) -> *mut c_void {
    // SAFETY: the caller's block is null or live, as C requires.
    unsafe { record(__libc_realloc(record(block, -1), size), 1) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn free(block: *mut c_void) {
    // SAFETY: the caller's block is null or live, as C requires.
    unsafe { __libc_free(record(block, -1)) }
}
