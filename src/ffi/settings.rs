//! The settings of one search, which callers built against any version of the header may pass.

use libc::{c_int, c_void, size_t};

use super::guard::in_host;
use super::options::{LARGEST_SIZE, check_unknown_fields};
use super::pointer::array;
use super::status::Failure;
use crate::pattern::{Asker, Flags};
use crate::{Error, Search};
use varmatch_search_flag::*;

/// The bits of varmatch_search.flags. They mean what PCRE2's options do, for every kind of pattern. Where one rules
/// a match out, the search tries the other ways in which the pattern can match at that start.
#[repr(C)]
pub enum varmatch_search_flag {
    /// A match must start at `from`.
    VARMATCH_SEARCH_ANCHORED = 1,
    /// A match must end where the text does.
    VARMATCH_SEARCH_END_ANCHORED = 2,
    /// A match must cover at least one symbol.
    VARMATCH_SEARCH_NOT_EMPTY = 4,
    /// A match that starts at `from` must cover at least one symbol.
    VARMATCH_SEARCH_NOT_EMPTY_AT_START = 8,
    /// No line begins at the text's start, so `^` does not hold there. `\A` still does.
    VARMATCH_SEARCH_NOT_BOL = 16,
    /// No line ends at the text's end, so `$` does not hold there. `\z` and `\Z` still do.
    VARMATCH_SEARCH_NOT_EOL = 32,
}

const ALL_FLAGS: u32 = 2 * VARMATCH_SEARCH_NOT_EOL as u32 - 1;

const _: () = assert!(
    VARMATCH_SEARCH_ANCHORED as u32 == Flags::ANCHORED.0
        && VARMATCH_SEARCH_END_ANCHORED as u32 == Flags::END_ANCHORED.0
        && VARMATCH_SEARCH_NOT_EMPTY as u32 == Flags::NOT_EMPTY.0
        && VARMATCH_SEARCH_NOT_EMPTY_AT_START as u32 == Flags::NOT_EMPTY_AT_START.0
        && VARMATCH_SEARCH_NOT_BOL as u32 == Flags::NOT_BOL.0
        && VARMATCH_SEARCH_NOT_EOL as u32 == Flags::NOT_EOL.0
);

/// The settings of one search. Start from VARMATCH_SEARCH_INIT; every default is zero. A NULL in place of the
/// settings gives the defaults too.
///
/// A later version may add fields at the end. The library accepts a struct longer than its own while the extra
/// bytes are zero.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct varmatch_search {
    /// The size of the caller's struct in bytes. 0 stands for the struct that ends with `interrupt_context`.
    pub size: u32,
    /// Any varmatch_search_flag values, joined with `|`.
    pub flags: u32,
    /// Only matches that start at this offset or later count. Assertions and lookbehind still see the text before
    /// it. An offset past the end of a buffer is VARMATCH_ERROR_ARGUMENT.
    pub from: size_t,
    /// It replaces varmatch_options.work_limit, unless it is 0.
    pub work_limit: u64,
    /// Unless it is NULL, a long search calls it about every millisecond or more often, on the thread that called
    /// the library. If it returns anything but 0, the search ends with VARMATCH_ERROR_INTERRUPTED. It must return,
    /// as a varmatch_callback must.
    pub interrupt: Option<unsafe extern "C" fn(context: *mut c_void) -> c_int>,
    /// What `interrupt` is called with.
    pub interrupt_context: *mut c_void,
}

/// The caller's function with its context.
#[derive(Clone, Copy)]
struct Question(unsafe extern "C" fn(*mut c_void) -> c_int, *mut c_void);

// SAFETY: a search asks only on the thread that has called the library, for which the caller has given the context.
unsafe impl Sync for Question {}
// SAFETY: as above. It moves with a stream, which its caller may hand to another thread.
unsafe impl Send for Question {}

impl Question {
    fn ask(self) -> bool {
        // SAFETY: the header's contract.
        in_host(|| unsafe { self.0(self.1) }) != 0
    }
}

/// Calls `body` with the caller's settings. `search` is NULL or as long as its `size` says.
#[cfg_attr(optimised, inline(always))]
pub(super) unsafe fn with_search<T>(
    search: *const varmatch_search,
    body: impl FnOnce(&Search<'_>) -> crate::Result<T>,
) -> Result<T, Failure> {
    // SAFETY: the caller's contract.
    let (search, question) = unsafe { read(search) }?;
    let ask = question.map(|question| move || question.ask());
    Ok(body(&Search { interrupt: ask.as_ref().map(|ask| Asker::Lent(ask)), ..search })?)
}

/// The same settings for a stream, which keeps them.
pub(super) unsafe fn kept_search(
    search: *const varmatch_search,
) -> Result<Search<'static>, Failure> {
    // SAFETY: the caller's contract.
    let (search, question) = unsafe { read(search) }?;
    Ok(question
        .into_iter()
        .fold(search, |search, question| search.interrupt(move || question.ask())))
}

#[cfg_attr(optimised, inline(always))]
unsafe fn read(
    search: *const varmatch_search,
) -> Result<(Search<'static>, Option<Question>), Failure> {
    if search.is_null() {
        return Ok((Search::new(), None));
    }
    // SAFETY: every version starts with its size.
    let size = unsafe { search.cast::<u32>().read_unaligned() } as usize;
    if size != size_of::<varmatch_search>() && size != 0 {
        // SAFETY: the caller's contract.
        unsafe { check_other_size(search, size) }?;
    }
    // SAFETY: the caller's struct is at least as long as ours.
    let given = unsafe { search.read_unaligned() };
    if given.flags > ALL_FLAGS {
        return Err(unknown_flags(given.flags));
    }
    let (flags, work_limit) =
        (Flags(given.flags), Some(given.work_limit).filter(|&limit| limit > 0));
    let question = given.interrupt.map(|function| Question(function, given.interrupt_context));
    Ok((Search { from: given.from, flags, work_limit, interrupt: None }, question))
}

#[cold]
unsafe fn check_other_size(search: *const varmatch_search, size: usize) -> Result<(), Failure> {
    if !(size_of::<varmatch_search>()..=LARGEST_SIZE).contains(&size) {
        let cause = format!("search.size is {size}, which no varmatch_search has");
        return Err(Error::argument(cause).with_hint("start from VARMATCH_SEARCH_INIT").into());
    }
    // SAFETY: the caller's struct has `size` bytes.
    let bytes = unsafe { array(search.cast::<u8>(), size, "`search`") }?;
    Ok(check_unknown_fields(&bytes[size_of::<varmatch_search>()..], "search's settings")?)
}

#[cold]
fn unknown_flags(flags: u32) -> Failure {
    let cause = format!("search.flags has the unknown bits {:#x}", flags & !ALL_FLAGS);
    Error::argument(cause).with_hint("use values of enum varmatch_search_flag").into()
}
