//! Searching UTF-8 with as little decoding as the text allows.
//!
//! ASCII is searched as bytes, and other text by the pattern's anchor. Where neither gets far,
//! decoded blocks follow, and the more often that happens in a row, the more of them.

use std::ops::{ControlFlow, Range};

use super::anchor::Anchor;
use super::compiled::Compiled;
use crate::engine::{Flow, Output, Problem, Scratch};
use crate::pattern::{Cell, Engine, Options, Result};
use crate::vector::Isa;

/// In bytes. The least covers the tile in which ASCII ended.
const MIN_STRETCH: usize = 8 * 1024;
const MAX_STRETCH: usize = 1024 * 1024;

pub(super) struct Utf8Shortcuts {
    /// Whether the pattern's constants are all ASCII.
    may_match_ascii: bool,
    anchor: Option<Box<Anchor>>,
}

impl Utf8Shortcuts {
    pub(super) fn new(problem: &Problem, options: &Options, isa: Isa) -> Result<Self> {
        let may_match_ascii =
            !problem.cells.iter().any(|cell| matches!(cell, Cell::Constant(0x80..)));
        let uses_simd = matches!(options.engine, Engine::Auto | Engine::Simd);
        Ok(Self {
            may_match_ascii,
            anchor: if uses_simd { Anchor::new(problem, isa)? } else { None },
        })
    }

    pub(super) fn memory(&self) -> usize {
        self.anchor.as_deref().map_or(0, Anchor::memory)
    }

    /// As `Source::overlapping`.
    pub(super) fn search(
        &self,
        pattern: &Compiled,
        text: &[u8],
        mut starts: Range<usize>,
        scratch: &mut Scratch,
        output: &mut Output<'_>,
    ) -> Result<Flow> {
        let mut stretch = MIN_STRETCH;
        while !starts.is_empty() {
            let mut progress = ControlFlow::Continue(starts.start);
            if self.may_match_ascii {
                progress = pattern.matcher.search_ascii(text, starts.clone(), scratch, output)?;
            }
            if let (Some(anchor), ControlFlow::Continue(reached)) = (&self.anchor, progress)
                && reached < starts.end
            {
                // ASCII is searched faster than a common anchor, so it gets another chance soon.
                let end = if self.may_match_ascii {
                    starts.end.min(reached + 8 * stretch)
                } else {
                    starts.end
                };
                progress = anchor.search(pattern, text, reached..end, scratch, output)?;
                if progress == ControlFlow::Continue(end) {
                    (starts.start, stretch) = (end, next_stretch(stretch, reached - starts.start));
                    continue;
                }
            }
            let ControlFlow::Continue(reached) = progress else { return Ok(Flow::Break(())) };
            stretch = next_stretch(stretch, reached - starts.start);
            starts.start = starts.end.min(reached + stretch);
            if reached < starts.start
                && pattern.search_blocks(text, reached..starts.start, scratch, output)?.is_break()
            {
                return Ok(Flow::Break(()));
            }
        }
        Ok(Flow::Continue(()))
    }
}

/// After a shortcut has covered `covered` bytes.
fn next_stretch(last: usize, covered: usize) -> usize {
    if covered > 4 * MIN_STRETCH { MIN_STRETCH } else { MAX_STRETCH.min(2 * last) }
}
