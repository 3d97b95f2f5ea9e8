//! A stretch of the text. It has the layout of the library's own, so arrays of them cross without a copy.

use std::mem::offset_of;

use crate::Span;

/// A stretch of the text, in the offsets of a match. Both fields are VARMATCH_UNBOUND if there is none.
#[repr(C)]
pub struct varmatch_span {
    /// The offset of its first symbol.
    pub start: u64,
    /// The offset just past its last symbol, which is `start` if it is empty.
    pub end: u64,
}

const _: () = assert!(
    size_of::<varmatch_span>() == size_of::<Span>()
        && align_of::<varmatch_span>() == align_of::<Span>()
        && offset_of!(varmatch_span, start) == offset_of!(Span, start)
        && offset_of!(varmatch_span, end) == offset_of!(Span, end)
);
