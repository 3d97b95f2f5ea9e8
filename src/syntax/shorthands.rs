//! The forms that stand for a longer regex, which is read in their place.

use super::cursor::Cursor;
use super::flags::{Flags, SetFlags};
use super::parser::Parser;
use crate::pattern::{Result, Unit};

/// An extended grapheme cluster, as Unicode's Annex 29 defines it, but without the rule for Indic conjuncts.
const CLUSTER: &str = concat!(
    r"(?>\r\n|[\r\n\p{gcb=Control}]|\p{gcb=Prepend}*(?:",
    r"\p{gcb=L}*(?:\p{gcb=V}+|\p{gcb=LV}\p{gcb=V}*|\p{gcb=LVT})\p{gcb=T}*|\p{gcb=L}+|\p{gcb=T}+",
    r"|\p{gcb=RI}{2}|\p{ExtPict}(?:\p{gcb=Extend}*\p{gcb=ZWJ}\p{ExtPict})*|[^\r\n\p{gcb=Control}]",
    r")[\p{gcb=Extend}\p{gcb=ZWJ}\p{gcb=SpacingMark}]*)",
);

impl Parser<'_> {
    /// Reads a shorthand, if one comes next, and tells whether it can be repeated.
    pub(super) fn shorthand(&mut self) -> Result<Option<bool>> {
        let is_ascii = self.flags.of_sets.ascii_words && self.builder.options.unit == Unit::Utf8;
        let (length, meaning, is_element) = match self.cursor.rest() {
            [b'\\', b'R', ..] => (2, r"(?>\r\n|\v)", true),
            [b'\\', b'X', ..] => (2, CLUSTER, true),
            [b'\\', b'b', ..] if is_ascii => (2, r"(?:(?<!\w)(?=\w)|(?<=\w)(?!\w))", false),
            [b'\\', b'B', ..] if is_ascii => (2, r"(?:(?<=\w)(?=\w)|(?<!\w)(?!\w))", false),
            [b'[', b'[', b':', b'<', b':', b']', b']', ..] if self.is_regex => {
                (7, r"\b(?=\w)", false)
            }
            [b'[', b'[', b':', b'>', b':', b']', b']', ..] if self.is_regex => {
                (7, r"\b(?<=\w)", false)
            }
            _ => return Ok(None),
        };
        self.cursor.offset += length;
        self.expand(meaning).map(|()| Some(is_element))
    }

    /// Reads `meaning` as if it stood at the cursor.
    pub(super) fn expand(&mut self, meaning: &'static str) -> Result<()> {
        let of_sets = SetFlags { extended: false, ..self.flags.of_sets };
        let flags = std::mem::replace(&mut self.flags, Flags { of_sets, ..Flags::default() });
        let cursor = std::mem::replace(&mut self.cursor, Cursor::new(meaning.as_bytes()));
        let line_ends = self.innermost().line_ends;
        let read = self.pieces().map_err(|error| error.moved_to(cursor.offset));
        (self.flags, self.cursor, self.innermost().line_ends) = (flags, cursor, line_ends);
        read
    }
}
