//! Searches UTF-8 with as little decoding as the text allows.
//!
//! There are two shortcuts. ASCII is searched as bytes, and other text by the bytes of a literal that
//! the pattern requires. Where neither gets far, a stretch of text is decoded, and the more often that
//! happens in a row, the longer the stretch.

use std::ops::Range;

use super::matcher::{Matcher, MatcherScratch};
use super::required_literal::RequiredLiteral;
use crate::analysis::Problem;
use crate::engine::Output;
use crate::pattern::{Cell, Engine, Flow, Interrupt, Result};
use crate::text::Encoding;

/// The shortest and the longest stretch, in bytes. The shortest covers the tile in which ASCII ended.
/// With the longest, the tries between stretches are too rare to cost anything.
const MIN_STRETCH: usize = 8 * 1024;
const MAX_STRETCH: usize = 1024 * 1024;
/// A shortcut that covers this many bytes has paid off, and the stretches begin short again.
const SUCCESS: usize = 4 * MIN_STRETCH;
/// ASCII is searched faster than a common literal, so it gets another try after so many stretches.
const LITERAL_STRETCHES: usize = 8;
/// Each change of method reads the pattern's length again, so a longer pattern takes no shortcut.
const MAX_LENGTH: usize = 256;

pub(super) struct Utf8Shortcuts {
    /// Whether the pattern's constants are all ASCII.
    may_match_ascii: bool,
    literal: Option<Box<RequiredLiteral>>,
}

impl Utf8Shortcuts {
    /// `None` if the encoding or the pattern allows no shortcut.
    pub(super) fn new(
        problem: &Problem,
        encoding: &Encoding,
        engine: Engine,
    ) -> Result<Option<Self>> {
        if !encoding.is_direct_for_ascii() || problem.cells.len() > MAX_LENGTH {
            return Ok(None);
        }
        let may_match_ascii =
            !problem.cells.iter().any(|cell| matches!(cell, Cell::Constant(0x80..)));
        let literal = match engine {
            Engine::Auto | Engine::Simd => RequiredLiteral::new(problem, encoding.isa)?,
            Engine::Kmp | Engine::Fft => None,
        };
        Ok(Some(Self { may_match_ascii, literal }))
    }

    pub(super) fn memory(&self) -> usize {
        self.literal.as_deref().map_or(0, RequiredLiteral::memory)
    }

    /// Reports the matches at the offsets `starts`.
    pub(super) fn search(
        &self,
        matcher: &Matcher,
        encoding: &Encoding,
        text: &[u8],
        mut starts: Range<usize>,
        (scratch, interrupt): (&mut MatcherScratch, &Interrupt<'_>),
        output: &mut Output<'_>,
    ) -> Flow {
        if let Some(literal) = self.literal.as_ref().filter(|it| it.is_all_of(&matcher.problem)) {
            return literal
                .search(matcher, encoding, text, starts, (scratch, interrupt), output)
                .map(drop);
        }
        let mut stretch = MIN_STRETCH;
        while !starts.is_empty() {
            let (mut reached, mut literal_end) = (starts.start, starts.end);
            if self.may_match_ascii {
                reached =
                    matcher.search_ascii(text, starts.clone(), (scratch, interrupt), output)?;
                literal_end = starts.end.min(reached + LITERAL_STRETCHES * stretch);
            }
            if let Some(literal) = self.literal.as_ref().filter(|_| reached < starts.end) {
                let (ascii, rest) = (reached - starts.start, reached..literal_end);
                reached =
                    literal.search(matcher, encoding, text, rest, (scratch, interrupt), output)?;
                if reached == literal_end {
                    (starts.start, stretch) = (reached, next_stretch(stretch, ascii));
                    continue;
                }
            }
            stretch = next_stretch(stretch, reached - starts.start);
            starts.start = starts.end.min(reached + stretch);
            if reached < starts.start {
                matcher.search_blocks(
                    encoding,
                    text,
                    reached..starts.start,
                    (scratch, interrupt),
                    output,
                )?;
            }
        }
        Ok(())
    }
}

/// The length of the next stretch, after a shortcut has covered `covered` bytes.
fn next_stretch(last: usize, covered: usize) -> usize {
    if covered > SUCCESS { MIN_STRETCH } else { MAX_STRETCH.min(2 * last) }
}
