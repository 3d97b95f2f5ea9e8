//! The way out of an error or a warning: words for people, and the option that they speak of as data.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use super::{Mode, Syntax, Unit};

/// A change of the options that is one way out of an error or a warning.
///
/// A program can offer it to its user, or word it in its own terms. It displays as the library's words.
///
/// ```
/// use varmatch::{Pattern, Remedy, Syntax};
///
/// let error = Pattern::new(r"(?<twice>.)").unwrap_err();
/// assert_eq!(error.remedy(), Some(Remedy::Syntax(Syntax::Regex)));
/// assert!(error.hint_with("tick the box Regex").unwrap().starts_with("tick the box Regex, or write"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Remedy {
    /// Read the source in this syntax.
    Syntax(Syntax),
    /// Choose this mode.
    Mode(Mode),
    /// Choose this unit.
    Unit(Unit),
    /// Choose a unit that has larger symbols.
    WiderUnit,
    /// Do not ignore case.
    HeedCase,
    /// Do not force an engine.
    AutoEngine,
    /// Raise the work limit.
    WorkLimit,
    /// Raise the table limit.
    TableLimit,
    /// Raise the stream limit.
    StreamLimit,
}

impl Remedy {
    /// The hint that has its words between these.
    #[cold]
    pub(crate) fn between(self, before: &str, after: &str) -> Hint {
        let text = format!("{before}{self}{after}");
        Hint { remedy: Some((self, before.len()..text.len() - after.len())), text: text.into() }
    }
}

impl fmt::Display for Remedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |value: &dyn fmt::Debug| format!("{value:?}").to_ascii_lowercase();
        match self {
            Self::Syntax(syntax) => write!(f, "choose the {} syntax", name(syntax)),
            Self::Mode(mode) => write!(f, "choose {} mode", name(mode)),
            Self::Unit(unit) => write!(f, "choose the unit {}", unit.name()),
            Self::WiderUnit => f.write_str("choose a wider unit"),
            Self::HeedCase => f.write_str("do not ignore case"),
            Self::AutoEngine => f.write_str("use the auto engine"),
            Self::WorkLimit => f.write_str("raise the work limit"),
            Self::TableLimit => f.write_str("raise the table limit"),
            Self::StreamLimit => f.write_str("raise the stream limit"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Hint {
    pub(super) text: Cow<'static, str>,
    /// With the bytes of the text that are its words.
    remedy: Option<(Remedy, Range<usize>)>,
}

impl Hint {
    pub(super) fn remedy(&self) -> Option<Remedy> {
        self.remedy.as_ref().map(|(remedy, _)| *remedy)
    }

    /// The text with other words for the remedy.
    pub(super) fn with(&self, words: &str) -> String {
        let mut text = self.text.to_string();
        self.remedy.iter().for_each(|(_, own)| text.replace_range(own.clone(), words));
        text
    }
}

impl From<Remedy> for Hint {
    fn from(remedy: Remedy) -> Self {
        remedy.between("", "")
    }
}

impl From<&'static str> for Hint {
    fn from(text: &'static str) -> Self {
        Self { text: text.into(), remedy: None }
    }
}

impl From<String> for Hint {
    fn from(text: String) -> Self {
        Self { text: text.into(), remedy: None }
    }
}

impl From<fmt::Arguments<'_>> for Hint {
    fn from(text: fmt::Arguments<'_>) -> Self {
        text.to_string().into()
    }
}
