//! `varmatch_find`, and the scan that it is held against. An older build lacks the first.

use std::ffi::{c_int, c_void};
use std::ptr::{null, null_mut};
use std::time::{Duration, Instant};

use anyhow::Result;

use super::{Handle, Pattern, Set, check};

pub const END_ANCHORED: u32 = 2;
pub const NOT_EMPTY_AT_START: u32 = 8;
const NO_MATCH: c_int = 2;
const INTERRUPTED: c_int = -6;

/// `varmatch_search`.
#[repr(C)]
struct Search {
    size: u32,
    flags: u32,
    from: usize,
    work_limit: u64,
    interrupt: Option<unsafe extern "C" fn(*mut Questions) -> c_int>,
    context: *mut Questions,
}

const SEARCH: Search = Search {
    size: size_of::<Search>() as u32,
    flags: 0,
    from: 0,
    work_limit: 0,
    interrupt: None,
    context: null_mut(),
};

type Find =
    unsafe extern "C" fn(Handle, *const u8, usize, *const Search, *mut [u64; 2], usize) -> c_int;
type CountWith = unsafe extern "C" fn(Handle, *const u8, usize, *const Search, *mut usize) -> c_int;
type Count = unsafe extern "C" fn(*const c_void, *mut u64) -> c_int;
type Scan = unsafe extern "C" fn(Handle, *const u8, usize, Count, *mut u64) -> c_int;

/// When a search has asked whether it is to end.
struct Questions {
    last: Instant,
    longest_pause: Duration,
    deadline: Instant,
}

/// A match's start and its end, if there is one, and the same for each of its groups.
type Found = Option<[usize; 2]>;
type Spans = [[u64; 2]];

impl Pattern<'_> {
    /// A function that gives the first match from an offset on, under some flags. It fetches the groups too.
    pub fn finder(&self) -> Result<impl Fn(&[u8], usize, u32) -> Result<Found>> {
        // SAFETY: the header declares this signature.
        let find: Find = unsafe { self.library.function("varmatch_find") }?;
        Ok(move |text: &[u8], from, flags| {
            let (search, mut spans) = (
                Search { from, flags, ..SEARCH },
                std::mem::MaybeUninit::<[[u64; 2]; 32]>::uninit(),
            );
            let (length, first) = (text.len() >> self.unit_shift, spans.as_mut_ptr().cast());
            // SAFETY: the text has `length` units, there is room for so many spans, and a match fills in the first.
            unsafe {
                match find(self.handle.0, text.as_ptr(), length, &search, first, 32) {
                    NO_MATCH => Ok(None),
                    status => check(status).map(|()| Some((*first).map(|offset| offset as usize))),
                }
            }
        })
    }

    /// A function that stores the spans of the first match and of its groups, and tells whether there is one.
    pub fn group_finder(&self) -> Result<impl FnMut(&[u8], &mut Spans) -> Result<bool>> {
        // SAFETY: the header declares this signature.
        let find: Find = unsafe { self.library.function("varmatch_find") }?;
        Ok(move |text: &[u8], spans: &mut [[u64; 2]]| {
            // SAFETY: the unit is the byte, and there is room for so many spans.
            match unsafe {
                find(
                    self.handle.0,
                    text.as_ptr(),
                    text.len(),
                    null(),
                    spans.as_mut_ptr(),
                    spans.len(),
                )
            } {
                NO_MATCH => Ok(false),
                status => check(status).map(|()| true),
            }
        })
    }

    /// Counts in a callback, for which the library works out each match's groups.
    pub fn count_by_scan(&self, text: &[u8]) -> Result<u64> {
        unsafe extern "C" fn add(_: *const c_void, count: *mut u64) -> c_int {
            // SAFETY: the library passes the counter that it was given.
            unsafe { *count += 1 };
            0
        }
        let mut count = 0;
        // SAFETY: the header declares this signature, and the text has so many units.
        check(unsafe {
            let scan: Scan = self.library.function("varmatch_scan")?;
            scan(self.handle.0, text.as_ptr(), text.len() >> self.unit_shift, add, &mut count)
        })?;
        Ok(count)
    }

    /// Counts for up to this long, and returns the longest time in which an interrupt would not have been noticed.
    pub fn longest_pause(&self, text: &[u8], duration: Duration) -> Result<Duration> {
        unsafe extern "C" fn note(questions: *mut Questions) -> c_int {
            // SAFETY: the library passes the context that it was given.
            let (questions, now) = (unsafe { &mut *questions }, Instant::now());
            questions.longest_pause = questions.longest_pause.max(now - questions.last);
            questions.last = now;
            (now > questions.deadline).into()
        }
        let last = Instant::now();
        let mut questions =
            Questions { last, longest_pause: Duration::ZERO, deadline: last + duration };
        let search = Search {
            work_limit: u64::MAX,
            interrupt: Some(note),
            context: &mut questions,
            ..SEARCH
        };
        // SAFETY: the header declares this signature, and the text has so many units.
        let status = unsafe {
            let count: CountWith = self.library.function("varmatch_count_with")?;
            count(self.handle.0, text.as_ptr(), text.len() >> self.unit_shift, &search, &mut 0)
        };
        check(if status == INTERRUPTED { 0 } else { status })?;
        Ok(questions.longest_pause.max(questions.last.elapsed()))
    }
}

impl Set<'_> {
    /// A function that marks the patterns which match, in a place for each.
    pub fn marker(&self) -> Result<impl Fn(&[u8], &mut [u8]) -> Result<()>> {
        type Which =
            unsafe extern "C" fn(Handle, *const u8, usize, *const Search, *mut u8) -> c_int;
        // SAFETY: the header declares this signature.
        let which: Which = unsafe { self.library.function("varmatch_set_which") }?;
        Ok(move |text: &[u8], matched: &mut [u8]| {
            assert_eq!(matched.len(), self.patterns);
            // SAFETY: the unit is the byte, and each pattern has its place.
            check(unsafe {
                which(self.handle.0, text.as_ptr(), text.len(), null(), matched.as_mut_ptr())
            })
        })
    }
}
