//! Searching one buffer with a pattern handle, without settings.

use std::mem::MaybeUninit;

use libc::{c_void, size_t};

use super::callback::{reporter, varmatch_callback};
use super::guard::status_of;
use super::pattern::varmatch_pattern;
use super::pointer::{Handle, array_mut, output, store, text_bytes};
use super::span::varmatch_span;
use super::status::{Failure, varmatch_status};
use crate::{Error, Pattern, Span};

/// Stores the number of matches in `*count`.
///
/// Like every search, it fails with VARMATCH_ERROR_ARGUMENT for a bad argument, and with VARMATCH_ERROR_MEMORY
/// if it is refused the working memory of a long pattern. That memory does not grow with the text. For a
/// pattern of varying length it fails with VARMATCH_ERROR_LIMIT past varmatch_options.work_limit, or if it would
/// need more than `table_limit` to backtrack.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_count(
    pattern: *const varmatch_pattern,
    text: *const c_void,
    length: size_t,
    count: *mut size_t,
) -> varmatch_status {
    status_of(|| {
        // SAFETY: the header's contract.
        let (count, (pattern, text)) =
            unsafe { (output(count, 0, "`count`")?, subject(pattern, text, length)?) };
        *count = pattern.count(text)?;
        Ok(())
    })
}

/// Stores the first `capacity` starts at or after `from` in `starts`, and their number in `*written`. Fewer
/// than `capacity` means that there are no more. Capacity 1 is "find the next". Entries past `*written` may
/// be overwritten.
///
/// To go on, call again with `from` one past the last start, or at the last match's end if matches are not to
/// overlap and it is not empty. The text before `from` still counts for assertions and lookbehind. A `from` above
/// `length` is VARMATCH_ERROR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_find_all(
    pattern: *const varmatch_pattern,
    text: *const c_void,
    length: size_t,
    from: size_t,
    starts: *mut size_t,
    capacity: size_t,
    written: *mut size_t,
) -> varmatch_status {
    // SAFETY: the header's contract.
    status_of(|| unsafe {
        let written = output(written, 0, "`written`")?;
        let (pattern, text) = subject(pattern, text, length)?;
        let starts = array_mut(starts, capacity, "`starts`")?;
        *written = pattern.store_starts(text, from, starts, MaybeUninit::new)?;
        Ok(())
    })
}

/// As varmatch_find_all, but stores the start and the end of each match.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_find_spans(
    pattern: *const varmatch_pattern,
    text: *const c_void,
    length: size_t,
    from: size_t,
    spans: *mut varmatch_span,
    capacity: size_t,
    written: *mut size_t,
) -> varmatch_status {
    // SAFETY: the header's contract, and the two types of span have one layout.
    status_of(|| unsafe {
        let written = output(written, 0, "`written`")?;
        let (pattern, text) = subject(pattern, text, length)?;
        let spans = array_mut(spans.cast::<Span>(), capacity, "`spans`")?;
        *written = pattern.store_spans(text, from, spans, MaybeUninit::new)?;
        Ok(())
    })
}

/// Calls `on_match` with each match and its values. Returns VARMATCH_STOPPED if the callback stopped the scan.
/// `context` is only passed on, and may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_scan(
    pattern: *const varmatch_pattern,
    text: *const c_void,
    length: size_t,
    on_match: varmatch_callback,
    context: *mut c_void,
) -> varmatch_status {
    // SAFETY: the header's contract.
    status_of(|| unsafe {
        let (pattern, text) = subject(pattern, text, length)?;
        Ok(pattern.scan(text, reporter(on_match, context)?)?)
    })
}

/// Tests for a match that starts at `start`. `*end` becomes its end, or 0 if there is no match. The status is
/// VARMATCH_OK in both cases. A regex's empty match at 0 also gives 0: varmatch_spans_at tells the two apart.
///
/// A match's values are stored in `values`, which has room for `capacity` of them. With capacity 0 they are
/// left out. Any other capacity below the pattern's variable count, or a `start` above `length`, is
/// VARMATCH_ERROR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_match_at(
    pattern: *const varmatch_pattern,
    text: *const c_void,
    length: size_t,
    start: size_t,
    end: *mut size_t,
    values: *mut u64,
    capacity: size_t,
) -> varmatch_status {
    status_of(|| {
        // SAFETY: the header's contract.
        let (end, (pattern, text), values) = unsafe {
            (
                output(end, 0, "`end`")?,
                subject(pattern, text, length)?,
                array_mut(values, capacity, "`values`")?,
            )
        };
        if (1..pattern.variable_count()).contains(&capacity) {
            return Err(Error::argument("`values` has no room for every variable").into());
        }
        if let Some(found) = pattern.match_at(text, start)? {
            *end = found.range().end;
            store(values, found.values().iter().copied());
        }
        Ok(())
    })
}

/// As varmatch_match_at, with spans. `*match` becomes the match's start and end, or VARMATCH_UNBOUND in both if
/// there is no match.
///
/// `values` and `spans` each have room for `capacity` entries, which are filled as in a varmatch_match. Either
/// may be NULL to leave it out. Under varmatch_options.key, the key has a symbol for each span that is not
/// VARMATCH_UNBOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_spans_at(
    pattern: *const varmatch_pattern,
    text: *const c_void,
    length: size_t,
    start: size_t,
    r#match: *mut varmatch_span,
    values: *mut u64,
    spans: *mut varmatch_span,
    capacity: size_t,
) -> varmatch_status {
    status_of(|| {
        let room = |is_left_out: bool| if is_left_out { 0 } else { capacity };
        // SAFETY: the header's contract, and the two types of span have one layout.
        let (whole, (pattern, text), values, spans) = unsafe {
            (
                output(r#match.cast(), Span::UNBOUND, "`match`")?,
                subject(pattern, text, length)?,
                array_mut(values, room(values.is_null()), "`values`")?,
                array_mut(spans.cast::<Span>(), room(spans.is_null()), "`spans`")?,
            )
        };
        if (1..pattern.variable_count()).contains(&capacity) {
            return Err(Error::argument("`capacity` has no room for every variable").into());
        }
        if let Some(found) = pattern.match_at(text, start)? {
            *whole = Span { start: found.start(), end: found.end() };
            store(values, found.values().iter().copied());
            store(spans, found.spans().iter().copied());
        }
        Ok(())
    })
}

/// The three arguments that every search starts with.
#[cfg_attr(optimised, inline(always))]
pub(super) unsafe fn subject<'a>(
    pattern: *const varmatch_pattern,
    text: *const c_void,
    length: usize,
) -> Result<(&'a Pattern, &'a [u8]), Failure> {
    // SAFETY: the header's contract.
    unsafe {
        let pattern = Handle::value(pattern)?;
        Ok((pattern, text_bytes(text, length, pattern.unit())?))
    }
}
