//! The search without a pattern.

use std::ops::ControlFlow;

use libc::{c_int, c_void, size_t};

use super::guard::{in_host, set_hook_once, status_of};
use super::options::{read_options, varmatch_options};
use super::pointer::{array, text_bytes};
use super::settings::{varmatch_search, with_search};
use super::status::{Failure, varmatch_status};
use crate::Repeat;

/// Stretches of a text that are alike. The library owns it and its arrays, which live until the callback returns. A
/// later version may add fields at its end.
#[repr(C)]
pub struct varmatch_repeat {
    /// The number of symbols in each stretch.
    pub length: u64,
    /// The offsets at which they start, in rising order.
    pub starts: *const u64,
    /// How many there are, which is at least 2.
    pub count: size_t,
    /// The offsets at which they end. Only in UTF8 can these be other than a start plus `length`.
    pub ends: *const u64,
}

/// Finds all that a text holds twice or more, in stretches of at least `min_length` symbols. It needs no pattern.
///
/// Two stretches are alike if a one-to-one renaming of varmatch_options.parameters turns one into the other. Without
/// parameters they must be equal. A repeat is all the stretches that are alike to one. It is reported if they are no
/// longer all alike once each takes one more symbol on the left, and likewise on the right. It is left out if two of
/// them overlap by half their length or more. The order of the repeats is the same on every run.
///
/// No stretch crosses one of the `breaks`, which are the rising offsets at which a new document begins. Of `options`,
/// the unit, the byte order and the threads apply, and so do the flags for case, DNA and lines. Of `search`, `from` and
/// the interrupt apply. Either may be NULL. `on_repeat` is called as a varmatch_callback is.
///
/// It takes about 12 bytes for each symbol, or 16 with parameters. Before it spends any, it returns
/// VARMATCH_ERROR_MEMORY if the system has too little. It returns VARMATCH_ERROR_LIMIT if that is more than a
/// table_limit other than the default, or if there are more than two billion symbols.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_find_repeats(
    text: *const c_void,
    length: size_t,
    breaks: *const size_t,
    break_count: size_t,
    min_length: size_t,
    options: *const varmatch_options,
    search: *const varmatch_search,
    on_repeat: Option<
        unsafe extern "C" fn(repeat: *const varmatch_repeat, context: *mut c_void) -> c_int,
    >,
    context: *mut c_void,
) -> varmatch_status {
    set_hook_once();
    // SAFETY: the header's contract; a repeat and its arrays outlive the call of `on_repeat`.
    status_of(|| unsafe {
        let ((options, unit), breaks) =
            (read_options(options)?, array(breaks, break_count, "`breaks`")?);
        let (text, on_repeat) =
            (text_bytes(text, length, unit)?, on_repeat.ok_or(Failure::Null("`on_repeat`"))?);
        let report = |repeat: &Repeat| {
            let (starts, ends) = (repeat.starts().as_ptr(), repeat.ends().as_ptr());
            let repeat = varmatch_repeat {
                length: repeat.length(),
                starts,
                count: repeat.starts().len(),
                ends,
            };
            match in_host(|| on_repeat(&raw const repeat, context)) {
                0 => ControlFlow::Continue(()),
                _ => ControlFlow::Break(()),
            }
        };
        with_search(search, |search| {
            crate::find_repeats(text, breaks, min_length, &options, search, report)
        })
    })
}
