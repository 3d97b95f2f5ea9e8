//! Hands matches to a C function.

use std::ops::ControlFlow;

use libc::{c_int, c_void, size_t};

use super::guard::in_host;
use super::span::varmatch_span;
use super::status::Failure;
use crate::Match;

/// One match. The library owns it and its arrays, which live until the callback returns. A later
/// version may add fields at its end.
#[repr(C)]
pub struct varmatch_match {
    /// The offset of its first symbol. In a stream, offsets count from the start of the first chunk.
    pub start: u64,
    /// The offset just past its last symbol.
    pub end: u64,
    /// The symbol at each variable's first occurrence, as it stands in the text. Variables are numbered by
    /// first occurrence. Where that is an image, such as `{x+1}`, this is the value that has the image. For a string
    /// variable or a group it is the first symbol covered, or 0 if there is none. Under varmatch_options.unify
    /// it is what the variable stands for, which need not be in the text.
    pub values: *const u64,
    /// How many variables the pattern has.
    pub value_count: size_t,
    /// Which pattern of a set matched; 0 for a single pattern.
    pub pattern_index: size_t,
    /// For each of the `value_count` variables, what the occurrence that bound it covers, or VARMATCH_UNBOUND if
    /// the match never passed it. What a lookaround binds may lie outside the match.
    pub spans: *const varmatch_span,
    /// Under varmatch_options.key, the first `key_length` values are the shortest key that fits, from the match's
    /// start on, and the other variables are unbound. A symbol of the key that lies only under wildcards is
    /// unknown: its value is 0 and its span is empty. Without that option, this is 0.
    pub key_length: size_t,
    /// How many symbols have been excused from their tests. It is 0 unless the pattern has a budget.
    pub mismatches: size_t,
    /// The offsets of those symbols, in rising order.
    pub excused: *const u64,
}

/// Receives each match, in order, on the thread that called the library, with the `context` given there.
/// It returns 0 to go on. Anything else stops the search, which then returns VARMATCH_STOPPED.
///
/// It may call the library again, with the same pattern or set too, but must not free the handle that is being
/// searched. It must return: neither longjmp nor an exception may leave it.
pub type varmatch_callback =
    Option<unsafe extern "C" fn(r#match: *const varmatch_match, context: *mut c_void) -> c_int>;

/// The closure that the Rust API takes. `on_match` is NULL, or may be called with `context`.
#[inline]
pub(super) unsafe fn reporter(
    on_match: varmatch_callback,
    context: *mut c_void,
) -> Result<impl FnMut(&Match) -> ControlFlow<()>, Failure> {
    let on_match = on_match.ok_or(Failure::Null("`on_match`"))?;
    Ok(move |found: &Match| {
        let found = varmatch_match {
            start: found.start(),
            end: found.end(),
            values: found.values().as_ptr(),
            value_count: found.values().len(),
            pattern_index: found.pattern_index(),
            spans: found.spans().as_ptr().cast(),
            key_length: found.key().len(),
            mismatches: found.mismatches(),
            excused: found.excused().as_ptr(),
        };
        // SAFETY: the caller's contract; the match and its arrays outlive the call.
        match in_host(|| unsafe { on_match(&raw const found, context) }) {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        }
    })
}
