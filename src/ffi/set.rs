//! The set handle: many patterns, one pass.

use std::{iter, ptr};

use libc::{c_char, c_void, size_t};

use super::callback::{reporter, varmatch_callback};
use super::guard::{construct, destroy, status_of, value_or};
use super::options::{read_options, varmatch_options};
use super::pattern::varmatch_pattern;
use super::pointer::{Handle, array, array_mut, output, store, store_string, string, text_bytes};
use super::settings::{varmatch_search, with_search};
use super::status::{Failure, varmatch_error, varmatch_status};
use crate::{PatternSet, Unit};

/// Patterns that are searched for together, in one pass. Their matches come by rising start, and at one start
/// by rising pattern index. A set is immutable, and threads may share it freely.
pub struct varmatch_set;

impl Handle for varmatch_set {
    /// An empty set has no pattern to ask for the unit.
    type Value = (PatternSet, Unit);
}

/// Compiles `count` sources with the same options. A set may be empty. `lengths` holds the length of each
/// source in bytes; if it is NULL, each source ends at a NUL. The caller owns the new `*set`, and releases it
/// with varmatch_set_free. `options` and `error` may be NULL.
///
/// Fails as varmatch_compile does, and `error->pattern_index` says which source is at fault.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_set_compile(
    sources: *const *const c_char,
    lengths: *const size_t,
    count: size_t,
    options: *const varmatch_options,
    set: *mut *mut varmatch_set,
    error: *mut varmatch_error,
) -> varmatch_status {
    // SAFETY: the header's contract.
    unsafe {
        construct(set, error, || {
            let sources = array(sources, count, "`sources`")?;
            let lengths = array(lengths, if lengths.is_null() { 0 } else { count }, "`lengths`")?;
            let sources = read_each(count, |index| {
                string(sources[index], lengths.get(index).copied(), "the source")
            })?;
            let (options, unit) = read_options(options)?;
            Ok((PatternSet::compile(sources, &options)?, unit))
        })
    }
}

/// As varmatch_set_compile, from `count` examples as varmatch_compile_example takes them. `lengths` holds the length of
/// each in the unit of `options`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_set_compile_examples(
    examples: *const *const c_void,
    lengths: *const size_t,
    count: size_t,
    options: *const varmatch_options,
    set: *mut *mut varmatch_set,
    error: *mut varmatch_error,
) -> varmatch_status {
    // SAFETY: the header's contract.
    unsafe {
        construct(set, error, || {
            let (examples, lengths) =
                (array(examples, count, "`examples`")?, array(lengths, count, "`lengths`")?);
            let (options, unit) = read_options(options)?;
            let examples =
                read_each(count, |index| text_bytes(examples[index], lengths[index], unit))?;
            Ok((PatternSet::from_examples(examples, &options)?, unit))
        })
    }
}

/// Releases a set and its patterns, or does nothing for NULL. Streams opened on it stay usable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_set_free(set: *mut varmatch_set) {
    // SAFETY: the header's contract.
    unsafe { destroy(set) }
}

/// How many patterns the set has, or 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_set_pattern_count(set: *const varmatch_set) -> size_t {
    // SAFETY: the header's contract.
    value_or(0, || Ok(unsafe { Handle::value(set) }?.0.patterns().len()))
}

/// Pattern number `index`, for its variable names or to search with it alone. It belongs to the set and lives
/// as long as the set does: do not free it. Returns NULL if there is no such pattern, or for a NULL set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_set_pattern(
    set: *const varmatch_set,
    index: size_t,
) -> *const varmatch_pattern {
    value_or(ptr::null(), || {
        // SAFETY: the header's contract.
        Ok(unsafe { Handle::value(set) }?.0.patterns().get(index).map_or(ptr::null(), Handle::lend))
    })
}

/// As varmatch_pattern_explain, for how the set is searched.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_set_explain(
    set: *const varmatch_set,
    buffer: *mut c_char,
    capacity: size_t,
) -> size_t {
    // SAFETY: the header's contract.
    value_or(0, || unsafe { store_string(&Handle::value(set)?.0.explain(), buffer, capacity) })
}

/// As varmatch_count, for the matches of all the patterns together.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_set_count(
    set: *const varmatch_set,
    text: *const c_void,
    length: size_t,
    count: *mut size_t,
) -> varmatch_status {
    // SAFETY: the header's contract.
    status_of(|| unsafe {
        let (count, (set, unit)) = (output(count, 0, "`count`")?, Handle::value(set)?);
        *count = set.count(text_bytes(text, length, *unit)?)?;
        Ok(())
    })
}

/// As varmatch_scan. Each match's `pattern_index` says which pattern it belongs to.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_set_scan(
    set: *const varmatch_set,
    text: *const c_void,
    length: size_t,
    on_match: varmatch_callback,
    context: *mut c_void,
) -> varmatch_status {
    // SAFETY: the header's contract.
    status_of(|| unsafe {
        let (set, unit) = Handle::value(set)?;
        Ok(set.scan(text_bytes(text, length, *unit)?, reporter(on_match, context)?)?)
    })
}

/// As varmatch_set_count, with the settings of one search.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_set_count_with(
    set: *const varmatch_set,
    text: *const c_void,
    length: size_t,
    search: *const varmatch_search,
    count: *mut size_t,
) -> varmatch_status {
    // SAFETY: the header's contract.
    status_of(|| unsafe {
        let (count, (set, unit)) = (output(count, 0, "`count`")?, Handle::value(set)?);
        let text = text_bytes(text, length, *unit)?;
        *count = with_search(search, |search| set.count_with(text, search))?;
        Ok(())
    })
}

/// As varmatch_set_scan, with the settings of one search.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_set_scan_with(
    set: *const varmatch_set,
    text: *const c_void,
    length: size_t,
    search: *const varmatch_search,
    on_match: varmatch_callback,
    context: *mut c_void,
) -> varmatch_status {
    // SAFETY: the header's contract.
    status_of(|| unsafe {
        let (set, unit) = Handle::value(set)?;
        let (text, report) = (text_bytes(text, length, *unit)?, reporter(on_match, context)?);
        with_search(search, |search| set.scan_with(text, search, report))
    })
}

/// Stores 1 in `matched` for each pattern that has a match, and 0 for each other. `matched` has room for
/// varmatch_set_pattern_count entries. The search stops looking for a pattern that has matched. It returns VARMATCH_OK
/// whether or not any has. `search` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_set_which(
    set: *const varmatch_set,
    text: *const c_void,
    length: size_t,
    search: *const varmatch_search,
    matched: *mut u8,
) -> varmatch_status {
    // SAFETY: the header's contract.
    status_of(|| unsafe {
        let (set, unit) = Handle::value(set)?;
        let matched = array_mut(matched, set.patterns().len(), "`matched`")?;
        store(matched, iter::repeat(0));
        let text = text_bytes(text, length, *unit)?;
        with_search(search, |search| {
            set.mark_matching(text, search, |index| _ = matched[index].write(1))
        })
    })
}

/// The sources or the examples of a set. An error tells which is at fault.
fn read_each<'a>(
    count: usize,
    read: impl Fn(usize) -> Result<&'a [u8], Failure>,
) -> Result<Vec<&'a [u8]>, Failure> {
    let mut all = Vec::new();
    all.try_reserve_exact(count)?;
    for index in 0..count {
        all.push(read(index).map_err(|failure| failure.into_error().in_pattern(index))?);
    }
    Ok(all)
}
