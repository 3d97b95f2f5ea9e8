//! Searching one buffer with a pattern handle and the settings of one search.

use libc::{c_void, size_t};

use super::callback::{reporter, varmatch_callback};
use super::guard::status_of;
use super::pattern::varmatch_pattern;
use super::pointer::{array_mut, output, store, text_bytes};
use super::search::subject;
use super::settings::{varmatch_search, with_search};
use super::span::varmatch_span;
use super::status::{Failure, varmatch_status};
use crate::{Match, Span};

/// Finds the first match that `search` takes, which may be NULL. Returns VARMATCH_OK or VARMATCH_NO_MATCH.
///
/// `spans` has room for `capacity` entries. The first becomes the match, and those after it become the spans of as
/// many of the variables as fit. So `spans[n]` is group n of a regex, as in PCRE2. Without a match they stay as they
/// are, and so do those past the last variable.
///
/// The cost does not depend on the text after the match, and a loop of calls through a long text takes about as long
/// as varmatch_scan. To go on, set `from` to the match's end. After an empty match, add
/// VARMATCH_SEARCH_NOT_EMPTY_AT_START.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_find(
    pattern: *const varmatch_pattern,
    text: *const c_void,
    length: size_t,
    search: *const varmatch_search,
    spans: *mut varmatch_span,
    capacity: size_t,
) -> varmatch_status {
    // SAFETY: the header's contract, and the two types of span have one layout.
    status_of(|| unsafe {
        let (pattern, text) = subject(pattern, text, length)?;
        let spans = array_mut(spans.cast::<Span>(), capacity, "`spans`")?;
        let mut keep = |found: &Match| {
            if let Some((whole, variables)) = spans.split_first_mut() {
                whole.write(Span { start: found.start(), end: found.end() });
                store(variables, found.spans().iter().copied());
            }
        };
        with_search(search, |search| pattern.take_first(text, search, &mut keep))
            .map(status_if_found)
    })
}

/// As varmatch_find, but calls `on_match` with the match, which has the variables' values and the key too. What the
/// callback returns plays no part.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_find_match(
    pattern: *const varmatch_pattern,
    text: *const c_void,
    length: size_t,
    search: *const varmatch_search,
    on_match: varmatch_callback,
    context: *mut c_void,
) -> varmatch_status {
    // SAFETY: the header's contract.
    status_of(|| unsafe {
        let ((pattern, text), mut report) =
            (subject(pattern, text, length)?, reporter(on_match, context)?);
        with_search(search, |search| {
            pattern.take_first(text, search, &mut |found| _ = report(found))
        })
        .map(status_if_found)
    })
}

/// As varmatch_count, with the settings of one search.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_count_with(
    pattern: *const varmatch_pattern,
    text: *const c_void,
    length: size_t,
    search: *const varmatch_search,
    count: *mut size_t,
) -> varmatch_status {
    // SAFETY: the header's contract.
    status_of(|| unsafe {
        let (count, (pattern, text)) =
            (output(count, 0, "`count`")?, subject(pattern, text, length)?);
        *count = with_search(search, |search| pattern.count_with(text, search))?;
        Ok(())
    })
}

/// As varmatch_scan, with the settings of one search.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_scan_with(
    pattern: *const varmatch_pattern,
    text: *const c_void,
    length: size_t,
    search: *const varmatch_search,
    on_match: varmatch_callback,
    context: *mut c_void,
) -> varmatch_status {
    // SAFETY: the header's contract.
    status_of(|| unsafe {
        let ((pattern, text), report) =
            (subject(pattern, text, length)?, reporter(on_match, context)?);
        with_search(search, |search| pattern.scan_with(text, search, report))
    })
}

/// Stores the text in `result`, with a template in place of its first `most` matches. SIZE_MAX replaces all. Each
/// search goes on where the last match has ended, and after an empty match it takes no other empty one there.
///
/// The template is `replacement`, in the pattern's unit. In it `$0` stands for the match, `$1` for the first variable,
/// `${name}` or `${1}` for any variable, and `$$` for `$`. A variable that a match has not passed stands for nothing.
/// Any other `$`, or a variable that the pattern lacks, is VARMATCH_ERROR_SYNTAX.
///
/// `*result_length` becomes the result's length, and no NUL is added. If that is more than `capacity`, the call returns
/// VARMATCH_ERROR_CAPACITY with the length all the same, so call with capacity 0 to learn it. `result` must not overlap
/// the text or the template. `*replaced` becomes the number of replaced matches. It and `search` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_replace(
    pattern: *const varmatch_pattern,
    text: *const c_void,
    length: size_t,
    search: *const varmatch_search,
    replacement: *const c_void,
    replacement_length: size_t,
    most: size_t,
    result: *mut c_void,
    capacity: size_t,
    result_length: *mut size_t,
    replaced: *mut size_t,
) -> varmatch_status {
    // SAFETY: the header's contract.
    status_of(|| unsafe {
        let replaced = output(replaced, 0, "`replaced`");
        let result_length = output(result_length, 0, "`result_length`")?;
        let (pattern, text) = subject(pattern, text, length)?;
        let (template, size) =
            (text_bytes(replacement, replacement_length, pattern.unit())?, pattern.unit().bytes());
        let (room, mut bytes) =
            (array_mut(result.cast::<u8>(), capacity.saturating_mul(size), "`result`")?, 0usize);
        let mut write = |part: &[u8]| {
            store(room.get_mut(bytes..).unwrap_or_default(), part.iter().copied());
            bytes = bytes.saturating_add(part.len());
            Ok(())
        };
        let count = with_search(search, |search| {
            pattern.write_replaced((text, template), most, search, &mut write)
        })?;
        *result_length = bytes / size;
        replaced.into_iter().for_each(|place| *place = count);
        if *result_length <= capacity { Ok(()) } else { Err(Failure::Capacity(*result_length)) }
    })
}

fn status_if_found(is_found: bool) -> varmatch_status {
    if is_found { varmatch_status::VARMATCH_OK } else { varmatch_status::VARMATCH_NO_MATCH }
}
