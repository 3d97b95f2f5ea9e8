//! The one error type of the library. An error has a kind and a cause, and where it can, the place
//! of the fault and a hint at the way out.

use std::borrow::Cow;
use std::collections::TryReserveError;
use std::fmt;

use super::hint::{Hint, Remedy};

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
    /// The function given to [`Search::interrupt`](crate::Search::interrupt) has ended the search.
    Interrupted,
}

/// What went wrong, where, and what to do about it.
///
/// It displays as the cause, followed by the hint if there is one.
#[derive(Clone, PartialEq, Eq)]
// It is one pointer, since every `?` copies it, and those copies would be a large part of the library's code.
// Without details it is `OUT_OF_MEMORY`. The box holds an array, since only a vector's allocation may fail.
pub struct Error(Option<Box<[Details; 1]>>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    cause: Cow<'static, str>,
    hint: Option<Hint>,
    offset: Option<usize>,
    text_offset: Option<u64>,
    pattern_index: Option<usize>,
    row: Option<usize>,
}

static OUT_OF_MEMORY: Details = Details {
    kind: ErrorKind::Memory,
    cause: Cow::Borrowed("out of memory"),
    hint: None,
    offset: None,
    text_offset: None,
    pattern_index: None,
    row: None,
};

impl Error {
    /// Where even the details cannot be allocated, the error is that memory has run out.
    #[cold]
    #[inline(never)]
    pub(crate) fn new(kind: ErrorKind, cause: Cow<'static, str>) -> Self {
        let mut room = Vec::new();
        if room.try_reserve_exact(1).is_ok() {
            room.push(Details { kind, cause, ..OUT_OF_MEMORY.clone() });
        }
        Self(room.try_into().ok())
    }

    fn details(&self) -> &Details {
        self.0.as_deref().map_or(&OUT_OF_MEMORY, |[details]| details)
    }

    #[cold]
    #[inline(never)]
    fn changed(self, change: impl FnOnce(&mut Details)) -> Self {
        let mut boxed =
            self.0.or_else(|| Self::new(OUT_OF_MEMORY.kind, OUT_OF_MEMORY.cause.clone()).0);
        if let Some([details]) = boxed.as_deref_mut() {
            change(details);
        }
        Self(boxed)
    }

    pub(crate) fn syntax(offset: usize, cause: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Syntax, cause.into()).at(offset)
    }

    /// A syntax error that its caller places with [`at`](Self::at).
    pub(crate) fn unplaced_syntax(cause: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Syntax, cause.into())
    }

    pub(crate) fn argument(cause: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Argument, cause.into())
    }

    pub(crate) fn limit(cause: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Limit, cause.into())
    }

    /// Allocates nothing, since it is made when nothing can be allocated.
    pub(crate) fn out_of_memory() -> Self {
        Self(None)
    }

    pub(crate) fn interrupted() -> Self {
        Self::new(ErrorKind::Interrupted, "the search was interrupted".into())
    }

    pub(crate) fn with_hint(self, hint: impl Into<Hint>) -> Self {
        let hint = hint.into();
        self.changed(|details| details.hint = Some(hint))
    }

    /// Places an error that has no place yet.
    pub(crate) fn at(self, offset: usize) -> Self {
        self.changed(|details| details.offset = details.offset.or(Some(offset)))
    }

    /// Gives an error another place.
    #[cfg_attr(not(c_api), allow(dead_code))]
    pub(crate) fn moved_to(self, offset: usize) -> Self {
        self.changed(|details| details.offset = Some(offset))
    }

    pub(crate) fn in_text(self, offset: u64) -> Self {
        self.changed(|details| details.text_offset = Some(offset))
    }

    pub(crate) fn in_pattern(self, index: usize) -> Self {
        self.changed(|details| details.pattern_index = Some(index))
    }

    pub(crate) fn in_row(self, index: usize) -> Self {
        self.changed(|details| details.row = Some(index))
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.details().kind
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.details().cause
    }

    /// What to write or do instead.
    pub fn hint(&self) -> Option<&str> {
        self.details().hint.as_ref().map(|hint| &*hint.text)
    }

    /// The change of the options that the hint suggests, if it suggests one.
    pub fn remedy(&self) -> Option<Remedy> {
        self.details().hint.as_ref()?.remedy()
    }

    /// The hint, with `words` in place of the library's words for the [remedy](Self::remedy).
    pub fn hint_with(&self, words: &str) -> Option<String> {
        self.details().hint.as_ref().map(|hint| hint.with(words))
    }

    /// The byte offset in the source, or the index in an array of elements.
    pub fn offset(&self) -> Option<usize> {
        self.details().offset
    }

    /// For a search that passed a limit, the offset in the text of the start that it could not decide.
    /// Every match that starts before it has been reported.
    pub fn text_offset(&self) -> Option<u64> {
        self.details().text_offset
    }

    /// Which pattern of a set is at fault.
    pub fn pattern_index(&self) -> Option<usize> {
        self.details().pattern_index
    }

    /// In a search of [many rows](crate::Pattern::contains_rows), the index of the row that could not be decided. The
    /// [offset in the text](Self::text_offset) then counts from that row's start.
    pub fn row(&self) -> Option<usize> {
        self.details().row
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(index) = self.details().pattern_index {
            write!(f, "pattern {index}: ")?;
        }
        f.write_str(&self.details().cause)?;
        if let Some(offset) = self.details().text_offset {
            write!(f, " at offset {offset}")?;
        }
        if let Some(index) = self.details().row {
            write!(f, " in row {index}")?;
        }
        self.hint().iter().try_for_each(|hint| write!(f, "; {hint}"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { kind, cause, offset, text_offset, pattern_index, row, .. } = self.details();
        f.debug_struct("Error")
            .field("kind", kind)
            .field("cause", cause)
            .field("hint", &self.hint())
            .field("offset", offset)
            .field("text_offset", text_offset)
            .field("pattern_index", pattern_index)
            .field("row", row)
            .finish()
    }
}

impl std::error::Error for Error {}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::out_of_memory()
    }
}
