//! A place where a valid source probably does not mean what its writer thinks.

use std::fmt;

use super::hint::{Hint, Remedy};

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// Several variables occur only once, as if to read values, and the default mode makes them differ.
    /// It is not given once [`Options::mode`](crate::Options::mode) has been called.
    DistinctVariables,
    /// In UTF-8, an escape such as `\xec` is a character, where a byte may be meant.
    ByteEscape,
    /// A set holds what would be a variable or a backreference outside it, as in `[^{x}]`.
    VariableInSet,
    /// A regex has a variable of the text syntax, whose braces and name are constants there.
    VariableInRegex,
    /// A POSIX class stands outside a set, as in `[:digit:]`.
    PosixClass,
    /// Hex digits or a jump could be meant as bits, as in `01001000`.
    Bits,
    /// A source in another syntax looks like hex, as in `48 ?? 05`.
    LooksLikeHex,
    /// A shape is a word in lower case, and so has no variables.
    NoVariables,
    /// The number in an image is too large for the unit, or flips a case that is ignored.
    ImageNumber,
    /// Variables look like parts of a sequence: bases in a shape, or PROSITE's `{P}`. This matters only
    /// if the text is DNA or a protein.
    SequenceLetters,
    /// A regex has a form that PCRE2 reads in another way since version 10.42, such as `a{1, 2}`.
    RegexVersion,
    /// A regex has what other libraries read as a budget of errors, such as `{s<=2}`. It is constants here.
    ErrorBudgetInRegex,
    /// A hex source ends in what looks like a mask, but its length is not the signature's, so it is text.
    MaskLength,
    /// The text is searched [line by line](crate::Options::line_by_line), and every match needs a line feed.
    NeedsLineFeed,
    /// The same for a pattern that could do with a carriage return.
    NeedsLineEnd,
    /// A budget of mismatches is enough to excuse all that its part tests, so nearly any text matches.
    LargeBudget,
}

/// A reading of a source that its writer may not have meant, and the way to write the other one.
///
/// It displays as the cause, followed by the hint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    offset: usize,
    cause: String,
    hint: Hint,
}

impl Warning {
    /// What the warning is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// The byte offset in the source.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// How the source is read.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// What to write or choose for the other reading.
    pub fn hint(&self) -> &str {
        &self.hint.text
    }

    /// The change of the options that the hint suggests, if it suggests one.
    pub fn remedy(&self) -> Option<Remedy> {
        self.hint.remedy()
    }

    /// The hint, with `words` in place of the library's words for the [remedy](Self::remedy).
    pub fn hint_with(&self, words: &str) -> String {
        self.hint.with(words)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.cause, self.hint.text)
    }
}

/// The first warning of each kind, by rising offset.
#[derive(Debug, Default)]
pub(crate) struct Warnings(pub(crate) Vec<Warning>);

impl Warnings {
    pub(crate) fn has(&self, kind: WarningKind) -> bool {
        self.0.iter().any(|warning| warning.kind == kind)
    }

    pub(crate) fn add(
        &mut self,
        kind: WarningKind,
        offset: usize,
        cause: impl fmt::Display,
        hint: impl Into<Hint>,
    ) {
        if !self.has(kind) {
            let place = self.0.partition_point(|warning| warning.offset <= offset);
            let (cause, hint) = (cause.to_string(), hint.into());
            self.0.insert(place, Warning { kind, offset, cause, hint });
        }
    }
}
