//! Searches that report each match to a callback, which puts it in a list.

use std::ffi::c_int;
use std::ptr::null_mut;
use std::slice;

use anyhow::Result;

use super::{Owned, Pattern, check};
use crate::answer::Found;

const UNBOUND: u64 = u64::MAX;

pub(super) type Callback = unsafe extern "C" fn(*const Match, *mut List) -> c_int;

/// `varmatch_match`.
#[repr(C)]
pub(super) struct Match {
    start: u64,
    end: u64,
    values: *const u64,
    value_count: usize,
    pattern_index: usize,
    spans: *const [u64; 2],
}

pub(super) struct List {
    is_keyed: bool,
    found: Vec<Found>,
}

impl Pattern<'_> {
    pub fn list(&self, text: &[u8]) -> Result<Vec<Found>> {
        let mut list = List { is_keyed: self.is_keyed, found: Vec::new() };
        let length = text.len() >> self.unit_shift;
        // SAFETY: the text has this many units, and the list outlives the scan.
        check(unsafe {
            (self.library.scan)(self.handle.0, text.as_ptr(), length, add, &mut list)
        })?;
        Ok(list.found)
    }

    /// Lists through a new stream, writing `chunk_size` bytes at a time.
    pub fn list_in_chunks(&self, text: &[u8], chunk_size: usize) -> Result<Vec<Found>> {
        let library = self.library;
        let mut stream = Owned(null_mut(), library.stream_free);
        let mut list = List { is_keyed: self.is_keyed, found: Vec::new() };
        // SAFETY: the stream is used only once it is open, and all pointers are valid for their calls.
        unsafe {
            check((library.stream_open)(self.handle.0, &mut stream.0))?;
            for chunk in text.chunks(chunk_size) {
                check((library.stream_write)(
                    stream.0,
                    chunk.as_ptr(),
                    chunk.len(),
                    add,
                    &mut list,
                ))?;
            }
            check((library.stream_finish)(stream.0, add, &mut list))?;
        }
        Ok(list.found)
    }
}

unsafe extern "C" fn add(found: *const Match, list: *mut List) -> c_int {
    // SAFETY: the library passes a match, and the list that it was given.
    let (found, list) = unsafe { (&*found, &mut *list) };
    let mut key = Vec::new();
    if list.is_keyed {
        // SAFETY: a key has at least one symbol, and both arrays have an entry for each.
        let (values, spans) = unsafe {
            let count = found.value_count;
            (slice::from_raw_parts(found.values, count), slice::from_raw_parts(found.spans, count))
        };
        // The variables are the symbols of the longest key, and those that this key lacks are unbound.
        key.extend(&values[..spans.iter().take_while(|span| span[0] != UNBOUND).count()]);
    }
    list.found.push(Found { start: found.start, end: found.end, key });
    0
}
