//! The question that a driver asks a strategy: which of these offsets begin a match in this text?

use std::ops::Range;

use super::properties::Properties;
use crate::pattern::{Flags, Settings};
use crate::text::Encoding;

/// A buffer, or a part of a stream.
#[derive(Clone)]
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
    /// A strategy heeds all of them but `from` and `ANCHORED`, which [`narrowed`](Self::narrowed) works into the starts.
    pub(crate) settings: &'t Settings<'t>,
}

impl<'t> Input<'t> {
    /// Some starts of a whole buffer, at which every match is wanted.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn buffer(text: &'t [u8], starts: Range<usize>) -> Self {
        Self { text, starts, base: 0, is_complete: true, settings: Settings::plain() }
    }

    /// The same text with other starts.
    pub(crate) fn at(&self, starts: Range<usize>) -> Self {
        Self { starts, ..*self }
    }

    /// The offset in the stream at which a search begins, if this is its first part.
    pub(super) fn beginning(&self) -> u64 {
        self.settings.from.max(self.base + self.starts.start as u64)
    }

    /// The same with only those starts that its settings leave.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn narrowed<'p>(&self, properties: impl FnOnce() -> &'p Properties) -> Self {
        let Settings { from, flags, .. } = *self.settings;
        let offset = |in_stream: u64| {
            usize::try_from(in_stream.saturating_sub(self.base)).unwrap_or(usize::MAX)
        };
        let (mut start, mut end) = (self.starts.start.max(offset(from)), self.starts.end);
        if flags.has(Flags::ANCHORED) {
            end = end.min(offset(from.saturating_add(1)));
        }
        if flags.has(Flags::END_ANCHORED) && self.is_complete {
            let fitting = properties().starts_that_reach(self.text);
            (start, end) = (start.max(fitting.start), end.min(fitting.end));
        }
        self.at(start.min(end)..end)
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
        // One more symbol tells whether a match ends with the text.
        let beyond = reach - usize::from(!self.settings.flags.has(Flags::END_ANCHORED));
        let end = end.min(encoding.back(self.text, length, beyond)).max(start);
        (start..end, end)
    }
}
