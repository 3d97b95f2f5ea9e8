//! The set handle: many patterns, one pass.

use std::ptr;

use libc::{c_char, c_void, size_t};

use super::callback::{reporter, varmatch_callback};
use super::guard::{construct, destroy, status_of, value_or};
use super::options::{read_options, varmatch_options};
use super::pattern::varmatch_pattern;
use super::pointer::{Handle, array, output, store_string, string, text_bytes};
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
            let sources = read_sources(sources, lengths, count)?;
            let (options, unit) = read_options(options)?;
            Ok((PatternSet::compile(sources, &options)?, unit))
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

unsafe fn read_sources<'a>(
    sources: *const *const c_char,
    lengths: *const size_t,
    count: usize,
) -> Result<Vec<&'a [u8]>, Failure> {
    let length_count = if lengths.is_null() { 0 } else { count };
    // SAFETY: the header's contract.
    let (given, lengths) = unsafe {
        (array(sources, count, "`sources`")?, array(lengths, length_count, "`lengths`")?)
    };
    let mut sources = Vec::new();
    sources.try_reserve_exact(count)?;
    for (index, &source) in given.iter().enumerate() {
        // SAFETY: the header's contract.
        let source = unsafe { string(source, lengths.get(index).copied(), "the source") };
        sources.push(source.map_err(|failure| failure.into_error().in_pattern(index))?);
    }
    Ok(sources)
}
