//! The letters of one record, and where each is stored in the file.

use std::io;
use std::ops::Range;

use memchr::memchr3_iter;

use super::super::offsets::OffsetMap;
use super::super::reader::Input;
use super::super::window::Window;
use super::cursor::MARK;

/// So many of a file's first letters tell bases from amino acids, and fewer than `MIN_SAMPLE` do so only
/// if all are bases.
const SAMPLE: usize = 256;
const MIN_SAMPLE: usize = 6;

#[derive(Default)]
pub struct Sequence {
    pub letters: Window,
    /// From positions in the sequence straight to the file's offsets.
    pub offsets: OffsetMap,
    exact_offsets: bool,
    /// The file's first letters.
    pub sample: Vec<u8>,
}

impl Sequence {
    pub fn new(exact_offsets: bool) -> Self {
        Self { exact_offsets, ..Self::default() }
    }

    /// Begins the next record, at position 0.
    pub fn restart(&mut self) {
        self.letters.release(self.letters.end());
        self.letters.renumber();
        self.offsets = OffsetMap::default();
    }

    /// Says where the record lies as long as it has no letters, since a regex may match there.
    pub fn place_at(&mut self, text: &impl Input, position: u64) {
        if self.exact_offsets {
            self.offsets.skip_to(text.offset(position));
        }
    }

    /// Adds the letters at some `positions` within one line of `text`, without spaces, tabs and
    /// byte-order marks.
    pub fn add(&mut self, text: &impl Input, positions: Range<u64>) -> io::Result<()> {
        let (line, mut start) = (text.held().slice(positions.clone()), 0);
        for at in memchr3_iter(b' ', b'\t', MARK[0], line) {
            let gap = match line[at] {
                b' ' | b'\t' => 1,
                _ if line[at..].starts_with(MARK) => MARK.len(),
                _ => continue,
            };
            self.add_letters(text, positions.start + start as u64, &line[start..at])?;
            start = at + gap;
        }
        self.add_letters(text, positions.start + start as u64, &line[start..])
    }

    fn add_letters(&mut self, text: &impl Input, position: u64, letters: &[u8]) -> io::Result<()> {
        self.letters.extend(letters)?;
        if self.sample.len() < SAMPLE {
            self.sample.extend(letters.iter().take(SAMPLE));
        }
        if self.exact_offsets && !letters.is_empty() {
            self.record_offsets(text, position, letters)?;
        }
        Ok(())
    }

    /// Whether three in four of the file's first letters are bases or `N`, if it has enough to tell.
    pub fn looks_like_bases(&self) -> Option<bool> {
        let letters = || self.sample.iter().filter(|byte| byte.is_ascii_alphabetic());
        let bases = letters().filter(|letter| b"ACGTUN".contains(&letter.to_ascii_uppercase()));
        let (letters, bases) = (letters().count(), bases.count());
        (letters >= MIN_SAMPLE || (letters > 0 && bases == letters))
            .then_some(4 * bases >= 3 * letters)
    }

    /// Records where the `letters` at `position` in `text` are stored.
    fn record_offsets(
        &mut self,
        text: &impl Input,
        position: u64,
        letters: &[u8],
    ) -> io::Result<()> {
        let mut record = |first: usize, count: usize| {
            let start = position + first as u64;
            let stored = text.offsets(start..start + count as u64);
            self.offsets.skip_to(stored.start);
            self.offsets.record(count, (stored.end - stored.start) as usize / count, 1)
        };
        // Letters in ASCII are all equally wide, in any encoding.
        match letters.is_ascii() {
            true => record(0, letters.len()),
            false => (0..letters.len()).try_for_each(|index| record(index, 1)),
        }
    }
}
