//! Warns of a pattern that cannot match without a line end, where the text is searched line by line.

use crate::pattern::{WarningKind, Warnings};

/// The line ends that a part of a pattern cannot match without.
#[derive(Clone, Copy, Default)]
pub(in crate::syntax) struct LineEnds {
    /// The offset of the first in the source.
    first: Option<usize>,
    has_line_feed: bool,
}

impl LineEnds {
    /// Those of an element at this offset that covers one of the symbols in `ranges`.
    pub(in crate::syntax) fn of(ranges: &[(u64, u64)], offset: usize) -> Self {
        let are_ends = ranges.iter().all(|range| matches!(range, (0x0A, 0x0A) | (0x0D, 0x0D)));
        let first = (are_ends && !ranges.is_empty()).then_some(offset);
        Self { first, has_line_feed: ranges == [(0x0A, 0x0A)] }
    }

    pub(in crate::syntax) fn then(self, next: Self) -> Self {
        Self {
            first: self.first.or(next.first),
            has_line_feed: self.has_line_feed || next.has_line_feed,
        }
    }

    pub(in crate::syntax) fn or(self, other: Self) -> Self {
        Self {
            first: other.first.and(self.first),
            has_line_feed: self.has_line_feed && other.has_line_feed,
        }
    }

    pub(in crate::syntax) fn warn(self, warnings: &mut Warnings) {
        let Some(offset) = self.first else { return };
        warnings.add(
            if self.has_line_feed { WarningKind::NeedsLineFeed } else { WarningKind::NeedsLineEnd },
            offset,
            "this pattern needs a line end, and text is searched line by line without its CR and LF",
            "write $ for the end of a line, or do not search line by line",
        );
    }
}
