//! How a call ended: a status for every call, and the details of a failure.

use std::fmt::{self, Write};
use std::ops::ControlFlow;

use libc::{c_char, c_int, size_t};

use crate::{Error, ErrorKind};
use varmatch_status::*;

/// How a call ended. Errors are negative. A later version may add errors.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum varmatch_status {
    /// The call did all that was asked, whether or not anything matched.
    VARMATCH_OK = 0,
    /// A callback stopped the search. This is not an error.
    VARMATCH_STOPPED = 1,
    /// A search for one match has found none. This is not an error.
    VARMATCH_NO_MATCH = 2,
    /// The source is not a pattern in the chosen syntax, or a replacement is no template.
    VARMATCH_ERROR_SYNTAX = -1,
    /// A pointer, an option, an element or a position is not valid for the call.
    VARMATCH_ERROR_ARGUMENT = -2,
    /// The pattern, a forced engine's tables for it, or a search would pass a limit. For a search,
    /// varmatch_limit_offset says where.
    VARMATCH_ERROR_LIMIT = -3,
    /// The system refused memory.
    VARMATCH_ERROR_MEMORY = -4,
    /// A bug in the library. Patterns and sets stay usable; a stream must be reset.
    VARMATCH_ERROR_INTERNAL = -5,
    /// varmatch_search.interrupt has ended the search.
    VARMATCH_ERROR_INTERRUPTED = -6,
    /// The result does not fit the caller's buffer.
    VARMATCH_ERROR_CAPACITY = -7,
}

/// Why a call failed. The caller owns it, and need not initialise or release it. After a call that
/// succeeds, its status is VARMATCH_OK and its message is empty.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct varmatch_error {
    /// What the call returned.
    pub status: varmatch_status,
    /// The byte offset of the fault in the source, or its index in an array of elements or a replacement. It is 0
    /// for a fault that has no place, such as a bad option.
    pub offset: size_t,
    /// Which source of a set is at fault, or SIZE_MAX if none is.
    pub pattern_index: size_t,
    /// The cause and the way out, in English: UTF-8 with a NUL at its end.
    pub message: [c_char; 512],
}

/// A few words for a varmatch_status, or "unknown status" for any other number. The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn varmatch_status_text(status: c_int) -> *const c_char {
    let texts = [
        (VARMATCH_OK, c"success"),
        (VARMATCH_STOPPED, c"stopped by the callback"),
        (VARMATCH_NO_MATCH, c"no match"),
        (VARMATCH_ERROR_SYNTAX, c"syntax error in the pattern"),
        (VARMATCH_ERROR_ARGUMENT, c"invalid argument"),
        (VARMATCH_ERROR_LIMIT, c"limit exceeded"),
        (VARMATCH_ERROR_MEMORY, c"out of memory"),
        (VARMATCH_ERROR_INTERNAL, c"internal error in varmatch"),
        (VARMATCH_ERROR_INTERRUPTED, c"the search was interrupted"),
        (VARMATCH_ERROR_CAPACITY, c"the result does not fit the buffer"),
    ];
    texts
        .iter()
        .find(|(known, _)| *known as c_int == status)
        .map_or(c"unknown status", |(_, text)| text)
        .as_ptr()
}

impl From<()> for varmatch_status {
    fn from((): ()) -> Self {
        VARMATCH_OK
    }
}

impl From<ControlFlow<()>> for varmatch_status {
    fn from(flow: ControlFlow<()>) -> Self {
        if flow.is_break() { VARMATCH_STOPPED } else { VARMATCH_OK }
    }
}

/// The library's errors, and those that only a caller from C can cause.
pub(super) enum Failure {
    Library(Error),
    /// The named pointer is NULL.
    Null(&'static str),
    /// The named array cannot exist.
    Impossible(&'static str),
    /// A result has this length, which is more than its buffer holds.
    Capacity(usize),
    Panic,
}

impl<E: Into<Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Library(error.into())
    }
}

impl Failure {
    pub(super) fn status(&self) -> varmatch_status {
        match self {
            Self::Library(error) => match error.kind() {
                ErrorKind::Syntax => VARMATCH_ERROR_SYNTAX,
                ErrorKind::Argument => VARMATCH_ERROR_ARGUMENT,
                ErrorKind::Limit => VARMATCH_ERROR_LIMIT,
                ErrorKind::Memory => VARMATCH_ERROR_MEMORY,
                ErrorKind::Interrupted => VARMATCH_ERROR_INTERRUPTED,
            },
            Self::Null(_) | Self::Impossible(_) => VARMATCH_ERROR_ARGUMENT,
            Self::Capacity(_) => VARMATCH_ERROR_CAPACITY,
            Self::Panic => VARMATCH_ERROR_INTERNAL,
        }
    }

    /// Makes it an error of the library, which can be given a place.
    pub(super) fn into_error(self) -> Error {
        match self {
            Self::Library(error) => error,
            other => Error::argument(other.to_string()),
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Library(error) => error.fmt(f),
            Self::Null(name) => write!(f, "{name} is NULL"),
            Self::Impossible(name) => {
                write!(f, "{name} is misaligned, or longer than any buffer can be")
            }
            Self::Capacity(length) => {
                write!(
                    f,
                    "the result does not fit the buffer; call again with a capacity of {length}"
                )
            }
            Self::Panic => f.write_str(
                "internal error in varmatch; please report it, with the pattern and options",
            ),
        }
    }
}

impl varmatch_error {
    pub(super) const NONE: Self =
        Self { status: VARMATCH_OK, offset: 0, pattern_index: usize::MAX, message: [0; 512] };

    /// Allocates nothing, since the failure may be a lack of memory.
    pub(super) fn describe(&mut self, failure: &Failure) {
        self.status = failure.status();
        if let Failure::Library(error) = failure {
            self.offset = error.offset().unwrap_or(self.offset);
            self.pattern_index = error.pattern_index().unwrap_or(self.pattern_index);
        }
        write_message(&mut self.message, failure);
    }
}

/// Stores as much of `text` as fits, as a C string.
pub(super) fn write_message(message: &mut [c_char], text: &dyn fmt::Display) {
    // The one possible error is that the message was cut short.
    let _ = write!(Message(bytemuck::cast_slice_mut(message)), "{text}");
}

/// The whole characters of `text` that fit in so many bytes with a NUL.
pub(super) fn fitting(text: &str, capacity: usize) -> &str {
    let most = capacity.saturating_sub(1).min(text.len());
    &text[..(0..=most).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0)]
}

/// The unwritten end of a C string.
struct Message<'a>(&'a mut [u8]);

impl Write for Message<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        // A NUL quoted from the source would end the message early.
        for (index, piece) in text.split('\0').enumerate() {
            if index > 0 {
                self.write_str("\\0")?;
            }
            let copied = fitting(piece, self.0.len()).len();
            self.0[..copied].copy_from_slice(&piece.as_bytes()[..copied]);
            self.0[copied] = 0;
            self.0 = &mut std::mem::take(&mut self.0)[copied..];
            if copied < piece.len() {
                return Err(fmt::Error);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn message_of(cause: String) -> String {
        let mut error = varmatch_error::NONE;
        error.describe(&Error::argument(cause).into());
        let message =
            std::ffi::CStr::from_bytes_until_nul(bytemuck::cast_slice(&error.message)).unwrap();
        message.to_str().unwrap().to_owned()
    }

    #[test]
    fn a_long_message_is_cut_between_characters() {
        assert_eq!(message_of("é".repeat(300)), "é".repeat(255));
    }

    #[test]
    fn a_nul_does_not_end_a_message() {
        assert_eq!(message_of("`\0` is odd".into()), "`\\0` is odd");
    }
}
