//! An allocator that counts what one thread takes, and can refuse it.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::null_mut;

/// Smaller requests are never refused. They do not grow with the input, and no Rust program
/// survives their failure.
pub const LARGE: usize = 32 << 10;

#[derive(Clone, Copy, Debug)]
pub struct Usage {
    pub calls: usize,
    /// The most bytes held at once.
    pub peak: usize,
    /// The budget that the first refused request would have needed.
    pub wanted: Option<usize>,
    held: usize,
    budget: usize,
}

impl Usage {
    const fn new(budget: usize) -> Self {
        Self { calls: 0, peak: 0, wanted: None, held: 0, budget }
    }
}

thread_local!(static USAGE: Cell<Usage> = const { Cell::new(Usage::new(usize::MAX)) });

/// Runs `work`, refusing large requests that would make it hold more than `budget` bytes.
pub fn with_budget<T>(budget: usize, work: impl FnOnce() -> T) -> (T, Usage) {
    USAGE.set(Usage::new(budget));
    let result = work();
    (result, USAGE.replace(Usage::new(usize::MAX)))
}

pub fn measure<T>(work: impl FnOnce() -> T) -> Usage {
    with_budget(usize::MAX, work).1
}

fn grants(old_size: usize, new_size: usize) -> bool {
    let mut usage = USAGE.get();
    let held = usage.held.saturating_sub(old_size).saturating_add(new_size);
    let granted = new_size < LARGE || new_size <= old_size || held <= usage.budget;
    if granted {
        (usage.held, usage.peak) = (held, usage.peak.max(held));
        usage.calls += usize::from(new_size > 0);
    } else {
        usage.wanted.get_or_insert(held);
    }
    USAGE.set(usage);
    granted
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: each call goes to the system's allocator unchanged, or fails, as any call may.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        if grants(0, layout.size()) { unsafe { System.alloc(layout) } } else { null_mut() }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !grants(layout.size(), size) {
            return null_mut();
        }
        // SAFETY: the caller's promises are passed on.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        grants(layout.size(), 0);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(block, layout) }
    }
}
