//! The pattern handle: compiling, and what a pattern tells about itself.

use std::ptr;

use libc::{c_char, c_int, c_void, size_t};

use super::choices::{UNITS, value_of};
use super::element::{compile_elements, varmatch_element};
use super::guard::{construct, destroy, status_of, value_or};
use super::options::{read_options, varmatch_options};
use super::pointer::{Handle, array, output, store_string, string, text_bytes};
use super::span::varmatch_span;
use super::status::{varmatch_error, varmatch_status};
use crate::{InstructionSet, Pattern, Span};

/// A compiled pattern. It is immutable, and threads may share it freely.
pub struct varmatch_pattern;

impl Handle for varmatch_pattern {
    type Value = Pattern;
}

/// Compiles the `length` bytes of `source`, which need no terminator and may hold NULs. The caller owns the
/// new `*pattern`, and releases it with varmatch_pattern_free. `options` and `error` may be NULL.
///
/// Fails with VARMATCH_ERROR_SYNTAX, _ARGUMENT, _LIMIT or _MEMORY; `*error` then says where and why.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_compile(
    source: *const c_char,
    length: size_t,
    options: *const varmatch_options,
    pattern: *mut *mut varmatch_pattern,
    error: *mut varmatch_error,
) -> varmatch_status {
    // SAFETY: the header's contract.
    unsafe {
        construct(pattern, error, || {
            Ok(Pattern::compile(
                string(source, Some(length), "`source`")?,
                &read_options(options)?.0,
            )?)
        })
    }
}

/// As varmatch_compile, from an array of `count` elements. The syntax option plays no part, and an error's
/// offset is the index of the element at fault.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_compile_elements(
    elements: *const varmatch_element,
    count: size_t,
    options: *const varmatch_options,
    pattern: *mut *mut varmatch_pattern,
    error: *mut varmatch_error,
) -> varmatch_status {
    // SAFETY: the header's contract.
    unsafe {
        construct(pattern, error, || {
            compile_elements(array(elements, count, "`elements`")?, &read_options(options)?.0)
        })
    }
}

/// As varmatch_compile, from an example in which each distinct symbol becomes a variable. With parameters only
/// those do, and under a key none does. `example` and `length` are read as a text is, in the unit and byte order
/// of `options`. The syntax option plays no part.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_compile_example(
    example: *const c_void,
    length: size_t,
    options: *const varmatch_options,
    pattern: *mut *mut varmatch_pattern,
    error: *mut varmatch_error,
) -> varmatch_status {
    // SAFETY: the header's contract.
    unsafe {
        construct(pattern, error, || {
            let (options, unit) = read_options(options)?;
            Ok(Pattern::from_example(text_bytes(example, length, unit)?, &options)?)
        })
    }
}

/// Releases a pattern, or does nothing for NULL. Streams opened on it stay usable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_pattern_free(pattern: *mut varmatch_pattern) {
    // SAFETY: the header's contract.
    unsafe { destroy(pattern) }
}

/// How many symbols a match covers, or the least if that varies; 0 for NULL. For UTF8 these are code points,
/// not bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_pattern_length(pattern: *const varmatch_pattern) -> size_t {
    // SAFETY: the header's contract.
    value_or(0, || Ok(unsafe { Handle::value(pattern) }?.length()))
}

/// The most symbols that a match covers. Returns SIZE_MAX if there is no bound, and 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_pattern_max_length(pattern: *const varmatch_pattern) -> size_t {
    // SAFETY: the header's contract.
    value_or(0, || Ok(unsafe { Handle::value(pattern) }?.max_length().unwrap_or(usize::MAX)))
}

/// Stores how many symbols suffice to decide the match at a start: `*before` it, and from it on in `*after`,
/// which is SIZE_MAX if there is no bound. A caller who divides a text lets the parts overlap by these.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_pattern_context(
    pattern: *const varmatch_pattern,
    before: *mut size_t,
    after: *mut size_t,
) -> varmatch_status {
    // SAFETY: the header's contract.
    status_of(|| unsafe {
        let (before, after) = (output(before, 0, "`before`"), output(after, 0, "`after`"));
        let (before, after, (behind, reach)) = (before?, after?, Handle::value(pattern)?.context());
        (*before, *after) = (behind, reach.unwrap_or(usize::MAX));
        Ok(())
    })
}

/// The varmatch_unit that the pattern was compiled for, or 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_pattern_unit(pattern: *const varmatch_pattern) -> u32 {
    // SAFETY: the header's contract.
    value_or(0, || Ok(value_of(&UNITS, unsafe { Handle::value(pattern) }?.unit())))
}

/// How many variables the pattern has, and so how many values each match has; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_pattern_variable_count(
    pattern: *const varmatch_pattern,
) -> size_t {
    // SAFETY: the header's contract.
    value_or(0, || Ok(unsafe { Handle::value(pattern) }?.variable_count()))
}

/// The name of variable number `index`, which lives as long as the pattern. Returns NULL if there is no such
/// variable, or for a NULL pattern.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_pattern_variable_name(
    pattern: *const varmatch_pattern,
    index: size_t,
) -> *const c_char {
    value_or(ptr::null(), || {
        // SAFETY: the header's contract.
        let name = unsafe { Handle::value(pattern) }?.variable_name_with_nul(index);
        Ok(name.map_or(ptr::null(), |name| name.as_ptr().cast()))
    })
}

/// The number of the variable called `name`, a string that ends in a NUL: its index in a match's values.
/// Returns SIZE_MAX if there is no such variable, or if an argument is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_pattern_variable_index(
    pattern: *const varmatch_pattern,
    name: *const c_char,
) -> size_t {
    value_or(usize::MAX, || {
        // SAFETY: the header's contract.
        let (pattern, name) = unsafe { (Handle::value(pattern)?, string(name, None, "`name`")?) };
        Ok(str::from_utf8(name)
            .ok()
            .and_then(|name| pattern.variable_index(name))
            .unwrap_or(usize::MAX))
    })
}

/// Returns 1 if variable number `index` is a string variable or a group, which may cover any number of symbols.
/// Returns 0 if it stands for one symbol, if there is no such variable, or for a NULL pattern.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_pattern_variable_is_string(
    pattern: *const varmatch_pattern,
    index: size_t,
) -> c_int {
    // SAFETY: the header's contract.
    value_or(0, || Ok(unsafe { Handle::value(pattern) }?.is_string_variable(index).into()))
}

/// The number of the variable that covers symbol number `position` of every match. Returns SIZE_MAX if a
/// constant or a set covers it, if the pattern is shorter, if its matches differ in where their variables
/// lie, or for a NULL pattern.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_pattern_variable_at(
    pattern: *const varmatch_pattern,
    position: size_t,
) -> size_t {
    value_or(usize::MAX, || {
        // SAFETY: the header's contract.
        Ok(unsafe { Handle::value(pattern) }?.variable_at(position).unwrap_or(usize::MAX))
    })
}

/// The number of the variable that a match bound last, as Python's `lastindex` tells it. `spans` are the `count`
/// spans of the match's variables. A group is bound where it ends, and so after the groups inside it. Returns
/// SIZE_MAX if the match bound none, or for an invalid argument.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_pattern_last_variable(
    pattern: *const varmatch_pattern,
    spans: *const varmatch_span,
    count: size_t,
) -> size_t {
    // SAFETY: the header's contract, and the two types of span have one layout.
    value_or(usize::MAX, || unsafe {
        let (pattern, spans) =
            (Handle::value(pattern)?, array(spans.cast::<Span>(), count, "`spans`")?);
        Ok(pattern
            .last_variable(&spans[..count.min(pattern.variable_count())])
            .unwrap_or(usize::MAX))
    })
}

/// Returns 1 if the pattern has a key or an image, such as `{x+1}` or `{~w}`, and so computes with the numbers of
/// symbols. Returns 0 otherwise, and for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_pattern_has_images(pattern: *const varmatch_pattern) -> c_int {
    // SAFETY: the header's contract.
    value_or(0, || Ok(unsafe { Handle::value(pattern) }?.has_images().into()))
}

/// 1 if the pattern has a budget of mismatches, for the whole or for a part. It is 0 otherwise, and for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_pattern_has_budget(pattern: *const varmatch_pattern) -> c_int {
    // SAFETY: the header's contract.
    value_or(0, || Ok(unsafe { Handle::value(pattern) }?.has_budget().into()))
}

/// 1 if the pattern is a regex with \K, \G or (*SKIP). Each attempt of a search then depends on how the last has ended,
/// so the parts of a text cannot be searched apart, and a match may be reported to start after its attempt. It is 0
/// otherwise, and for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_pattern_is_chained(pattern: *const varmatch_pattern) -> c_int {
    // SAFETY: the header's contract.
    value_or(0, || Ok(unsafe { Handle::value(pattern) }?.is_chained().into()))
}

/// The instruction set that the pattern searches with, as a static string: "portable", "sse2", "avx2",
/// "avx512" or "neon". Returns NULL for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_pattern_instruction_set(
    pattern: *const varmatch_pattern,
) -> *const c_char {
    value_or(ptr::null(), || {
        // SAFETY: the header's contract.
        let name = match unsafe { Handle::value(pattern) }?.instruction_set() {
            InstructionSet::Portable => c"portable",
            InstructionSet::Sse2 => c"sse2",
            InstructionSet::Avx2 => c"avx2",
            InstructionSet::Avx512 => c"avx512",
            InstructionSet::Neon => c"neon",
        };
        Ok(name.as_ptr())
    })
}

/// Describes the pattern's constraints, engine and instruction set, in lines for people to read. The wording
/// may change between versions.
///
/// As snprintf does, it stores at most `capacity` bytes, the last of them a NUL, and returns the length of the
/// whole description without its NUL: call with capacity 0 to learn it. Returns 0 for an invalid argument.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_pattern_explain(
    pattern: *const varmatch_pattern,
    buffer: *mut c_char,
    capacity: size_t,
) -> size_t {
    // SAFETY: the header's contract.
    value_or(0, || unsafe { store_string(&Handle::value(pattern)?.explain(), buffer, capacity) })
}
