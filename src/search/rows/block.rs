//! Short rows, joined into lines that fit in the cache.

use crate::pattern::Result;
use crate::pattern::fallible::Grow;
use crate::text::Encoding;

/// The first block is small, since it may show that joining does not pay.
const FIRST_BYTES: usize = 4 << 10;
const BYTES: usize = 48 << 10;
/// A longer row is worth a search of its own.
const LONGEST: usize = 1024;
/// So many ends are passed at a time on the way to a start's line.
const STRIDE: usize = 8;

#[derive(Default)]
pub(super) struct Block {
    /// Each row, and a line feed after it.
    bytes: Vec<u8>,
    length: usize,
    /// The offset past each line feed, and then some that no start reaches.
    ends: Vec<u32>,
    /// The indices of the rows for which an empty line stands in.
    pub(super) left_out: Vec<usize>,
    /// Whether the last rows had line ends, so that the next are likely to.
    is_wary: bool,
}

impl Block {
    /// Takes the first of `rows`, and returns how many.
    pub(super) fn fill<'t>(
        &mut self,
        rows: impl ExactSizeIterator<Item = &'t [u8]> + Clone,
        encoding: &Encoding,
    ) -> Result<usize> {
        if !self.is_wary {
            let count = self.join(rows.clone(), encoding, |_| true)?;
            if line_ends(self.text(), encoding) == count {
                return Ok(count);
            }
        }
        let count = self.join(rows, encoding, |row| line_ends(row, encoding) == 0)?;
        self.is_wary = !self.left_out.is_empty();
        Ok(count)
    }

    fn join<'t>(
        &mut self,
        rows: impl ExactSizeIterator<Item = &'t [u8]>,
        encoding: &Encoding,
        is_one_line: impl Fn(&[u8]) -> bool,
    ) -> Result<usize> {
        let (width, line_feed) = (encoding.width.bytes(), encoding.stored(b'\n'));
        let size = if self.bytes.is_empty() { FIRST_BYTES } else { BYTES };
        let most = rows.len().min(size / 4);
        self.bytes.try_resize(size + LONGEST + line_feed.len(), 0)?;
        self.ends.try_resize(self.ends.len().max(most + STRIDE), 0)?;
        self.left_out.clear();
        let (bytes, mut length, mut count) = (&mut self.bytes[..], 0, 0);
        for (row, end) in rows.zip(&mut self.ends[..most]) {
            if suits(row, encoding) && is_one_line(row) {
                copy(row, &mut bytes[length..][..row.len()]);
                length += row.len();
            } else {
                self.left_out.try_push(count)?;
            }
            bytes[length..][..line_feed.len()].copy_from_slice(&line_feed);
            (length, count) = (length + width, count + 1);
            *end = (length >> width.trailing_zeros()) as u32;
            if length >= size {
                break;
            }
        }
        self.ends[count..][..STRIDE].fill(u32::MAX);
        self.length = length;
        Ok(count)
    }

    pub(super) fn text(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn end_of(&self, line: usize) -> usize {
        self.ends[line] as usize
    }

    /// The index of the line with this offset, which is `line` or a later one.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn line_at(&self, offset: usize, mut line: usize) -> usize {
        loop {
            let ends: &[u32; STRIDE] = self.ends[line..].first_chunk().expect("they are padded");
            let passed =
                ends.iter().map(|&end| u32::from(end <= offset as u32)).sum::<u32>() as usize;
            line += passed;
            if passed < STRIDE {
                return line;
            }
        }
    }
}

/// Whether a row is short, and has whole integers.
#[cfg_attr(optimised, inline(always))]
pub(super) fn suits(row: &[u8], encoding: &Encoding) -> bool {
    row.len() <= LONGEST && row.len() & (encoding.width.bytes() - 1) == 0
}

/// `memcpy` would branch on the length of a word, which cannot be foreseen. Four moves that overlap need not.
#[cfg_attr(optimised, inline(always))]
fn copy(from: &[u8], to: &mut [u8]) {
    #[cfg_attr(optimised, inline(always))]
    fn in_four<const N: usize>(from: &[u8], to: &mut [u8]) {
        let last = from.len() - N;
        for at in [0, N.min(last), last.saturating_sub(N), last] {
            to[at..][..N].copy_from_slice(&from[at..][..N]);
        }
    }
    match from.len() {
        4..=16 => in_four::<4>(from, to),
        17..=64 => in_four::<16>(from, to),
        _ => to.copy_from_slice(from),
    }
}

fn line_ends(text: &[u8], encoding: &Encoding) -> usize {
    fn count<const W: usize>(text: &[u8], encoding: &Encoding) -> usize {
        let [one, other] =
            [b'\n', b'\r'].map(|it| *encoding.stored(it).first_chunk::<W>().expect("it fits"));
        // The compiler makes vector code of sums in bytes.
        let sum = |part: &[[u8; W]]| {
            part.iter().map(|&it| u8::from((it == one) | (it == other))).sum::<u8>()
        };
        text.as_chunks().0.chunks(224).map(|part| usize::from(sum(part))).sum()
    }
    match encoding.width.bytes() {
        1 => count::<1>(text, encoding),
        2 => count::<2>(text, encoding),
        4 => count::<4>(text, encoding),
        _ => count::<8>(text, encoding),
    }
}
