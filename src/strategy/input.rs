//! The question that a driver asks a strategy: which of these offsets begin a match in this text?

use std::ops::Range;

use crate::text::Encoding;

/// A buffer, or a part of a stream.
#[derive(Clone, Debug)]
pub(crate) struct Input<'t> {
    /// Whole symbols only.
    pub(crate) text: &'t [u8],
    /// The offsets at which matches are wanted. The text around them is context. They may include the
    /// text's end, where only an empty match could begin.
    pub(crate) starts: Range<usize>,
    /// The offset of `text` in its stream, which is added to the offsets of matches.
    pub(crate) base: u64,
    /// Whether the text ends where `text` does. If not, more may follow.
    pub(crate) is_complete: bool,
}

impl<'t> Input<'t> {
    /// Some starts of a whole buffer.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn buffer(text: &'t [u8], starts: Range<usize>) -> Self {
        Self { text, starts, base: 0, is_complete: true }
    }

    /// The same text with other starts.
    pub(crate) fn at(&self, starts: Range<usize>) -> Self {
        Self { starts, ..*self }
    }

    /// For a strategy that never matches nothing, and looks at up to `reach` symbols from a start on:
    /// the starts that it can search now, and the first start that stays undecided.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn decided(&self, encoding: &Encoding, reach: usize) -> (Range<usize>, usize) {
        let (Range { start, end }, length) = (self.starts.clone(), encoding.length(self.text));
        debug_assert!(start <= end && end <= length + 1);
        if self.is_complete {
            return (start..end.min(length), end);
        }
        let end = end.min(encoding.back(self.text, length, reach - 1)).max(start);
        (start..end, end)
    }
}
