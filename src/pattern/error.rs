//! The one error type of the library. An error has a kind and a cause, and where it can, the place
//! of the fault and a hint at the way out.

use std::borrow::Cow;
use std::collections::TryReserveError;
use std::fmt;

/// The result of anything in this library that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The source is not a pattern in the chosen syntax.
    Syntax,
    /// An option, an element, a text or a position is not valid for the call.
    Argument,
    /// The pattern, an engine's tables for it, or a search would pass a limit.
    Limit,
    /// The system refused memory.
    Memory,
    /// The function given to [`Options::interrupt`](crate::Options::interrupt) has ended the search.
    Interrupted,
}

/// What went wrong, where, and what to do about it.
///
/// It displays as the cause, followed by the hint if there is one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    cause: Cow<'static, str>,
    hint: Option<Cow<'static, str>>,
    offset: Option<usize>,
    text_offset: Option<u64>,
    pattern_index: Option<usize>,
}

impl Error {
    fn new(kind: ErrorKind, cause: impl Into<Cow<'static, str>>) -> Self {
        Self {
            kind,
            cause: cause.into(),
            hint: None,
            offset: None,
            text_offset: None,
            pattern_index: None,
        }
    }

    pub(crate) fn syntax(offset: usize, cause: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Syntax, cause).at(offset)
    }

    /// A syntax error that its caller places with [`at`](Self::at).
    pub(crate) fn unplaced_syntax(cause: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Syntax, cause)
    }

    pub(crate) fn argument(cause: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Argument, cause)
    }

    pub(crate) fn limit(cause: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Limit, cause)
    }

    /// Allocates nothing, since it is made when nothing can be allocated.
    pub(crate) fn out_of_memory() -> Self {
        Self::new(ErrorKind::Memory, "out of memory")
    }

    pub(crate) fn interrupted() -> Self {
        Self::new(ErrorKind::Interrupted, "the search was interrupted")
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<Cow<'static, str>>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    /// Places an error that has no place yet.
    pub(crate) fn at(mut self, offset: usize) -> Self {
        self.offset.get_or_insert(offset);
        self
    }

    /// Gives an error another place.
    #[cfg_attr(not(c_api), allow(dead_code))]
    pub(crate) fn moved_to(mut self, offset: usize) -> Self {
        self.offset = Some(offset);
        self
    }

    pub(crate) fn in_text(mut self, offset: u64) -> Self {
        self.text_offset = Some(offset);
        self
    }

    pub(crate) fn in_pattern(mut self, index: usize) -> Self {
        self.pattern_index = Some(index);
        self
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// What to write or do instead.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// The byte offset in the source, or the index in an array of elements.
    pub fn offset(&self) -> Option<usize> {
        self.offset
    }

    /// For a search that passed a limit, the offset in the text of the start that it could not decide.
    /// Every match that starts before it has been reported.
    pub fn text_offset(&self) -> Option<u64> {
        self.text_offset
    }

    /// Which pattern of a set is at fault.
    pub fn pattern_index(&self) -> Option<usize> {
        self.pattern_index
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(index) = self.pattern_index {
            write!(f, "pattern {index}: ")?;
        }
        f.write_str(&self.cause)?;
        if let Some(offset) = self.text_offset {
            write!(f, " at offset {offset}")?;
        }
        self.hint.iter().try_for_each(|hint| write!(f, "; {hint}"))
    }
}

impl std::error::Error for Error {}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::out_of_memory()
    }
}
