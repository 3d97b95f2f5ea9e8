//! The search without a pattern.

use std::ffi::{c_int, c_void};
use std::ptr::null;

use anyhow::Result;

use super::{Library, Options, check};
use crate::answer::Found;
use crate::pattern::{Mode, Query, Syntax, Unit};

/// The first fields of `varmatch_repeat`.
#[repr(C)]
struct Repeat {
    length: u64,
    starts: *const u64,
    count: usize,
}

type FindRepeats = unsafe extern "C" fn(
    *const u32,
    usize,
    *const usize,
    usize,
    usize,
    *const Options,
    *const c_void,
    unsafe extern "C" fn(*const Repeat, *mut Vec<Found>) -> c_int,
    *mut Vec<Found>,
) -> c_int;

impl Library {
    /// Each repeat as its first stretch, with the number of its stretches for a key.
    pub fn repeats(
        &self,
        text: &[u32],
        least: usize,
        parameters: &[[u64; 2]],
    ) -> Result<Vec<Found>> {
        let mut options = Options::from(&Query::new("", Syntax::Text, Mode::Injective, Unit::U32));
        if !parameters.is_empty() {
            options.parameters = parameters.as_ptr().cast();
            options.parameter_count = parameters.len();
        }
        let mut all = Vec::new();
        // SAFETY: this is the function's type, and all pointers are valid for the call.
        check(unsafe {
            let find: FindRepeats = self.function("varmatch_find_repeats")?;
            find(text.as_ptr(), text.len(), null(), 0, least, &options, null(), add, &mut all)
        })?;
        Ok(all)
    }
}

unsafe extern "C" fn add(repeat: *const Repeat, all: *mut Vec<Found>) -> c_int {
    // SAFETY: the library passes a repeat, which has starts, and the list that it was given.
    let (repeat, start, all) = unsafe { (&*repeat, *(*repeat).starts, &mut *all) };
    all.push(Found { start, end: start + repeat.length, key: vec![repeat.count as u64] });
    0
}
