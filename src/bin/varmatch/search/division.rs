//! Divides one large file into parts that can be searched side by side, and reads them.
//!
//! Text is cut at line ends. Raw parts overlap by what a match and its context can reach.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use memchr::{memchr2, memrchr};

use super::run::Run;
use crate::input::{BLOCK, Encoding};
use crate::opened::regular_size;
use crate::settings::Reading;
use crate::system::{read_at, undo_reads_at};

/// A part has about so many bytes, which takes long beside setting out on it. Its output seldom fills what a
/// thread may gather before it must wait.
const PART: u64 = 16 * BLOCK as u64;
/// A line end is looked for in so many bytes, and raw parts overlap by a multiple of them.
const PAGE: u64 = 4096;
const MAX_OVERLAP: u64 = BLOCK as u64 / 2;

pub struct Part {
    /// The offsets that are read, and those at which its own matches start. The last part goes on to the file's
    /// end, wherever that is by then.
    pub bytes: Range<u64>,
    pub starts: Range<u64>,
}

impl Part {
    pub const WHOLE: Self = Self { bytes: 0..u64::MAX, starts: 0..u64::MAX };
}

/// The parts of a file, in order.
pub struct Division<'a> {
    pub file: &'a File,
    size: u64,
    /// The bytes that are read on either side of a part's starts. It is 0 for text.
    overlap: u64,
    /// The first start of the next part.
    next: u64,
}

impl<'a> Division<'a> {
    /// There is none if the file is small or not regular, or if what a search prints in one part of it depends on
    /// the matches in another. The file can then be read from its start.
    pub fn new(run: &Run<'_>, file: &'a File) -> io::Result<Option<Self>> {
        let args = &run.settings.args;
        if run.has_several_files || args.max_count.is_some() || !args.at.is_empty() {
            return Ok(None);
        }
        let division = Self::plan(run, file);
        if division.is_none() {
            undo_reads_at(file)?;
        }
        Ok(division)
    }

    fn plan(run: &Run<'_>, file: &'a File) -> Option<Self> {
        let (settings, args) = (run.settings, &run.settings.args);
        let size = regular_size(file)?;
        if size < 2 * PART || settings.threads() == 1 {
            return None;
        }
        let overlap = match settings.reading {
            Reading::Text if settings.context.is_none() && !args.passthru && !args.multiline => {
                let mut head = vec![0; BLOCK];
                let length = read_at(file, &mut head, 0).ok()?;
                Encoding::is_utf8(&head[..length], args.encoding).then_some(0)?
            }
            Reading::Raw if !args.non_overlapping && !run.matcher.is_chained => overlap(run)?,
            _ => return None,
        };
        Some(Self { file, size, overlap, next: 0 })
    }

    /// The most threads that can have a part.
    pub fn most_parts(&self) -> usize {
        (self.size / PART).try_into().unwrap_or(usize::MAX)
    }

    /// Where the file can be cut at or shortly before `offset`.
    fn cut(&self, offset: u64) -> Option<u64> {
        if self.overlap > 0 {
            return Some(offset);
        }
        let mut page = [0; PAGE as usize];
        let length = read_at(self.file, &mut page, offset - PAGE).ok()?;
        let line_start = memrchr(b'\n', &page[..length])? + 1;
        // One reader would see these bytes together with the lines before them, and a NUL hides those. A CR
        // would add a line to them.
        memchr2(0, b'\r', &page[line_start..])
            .is_none()
            .then_some(offset - PAGE + line_start as u64)
    }
}

impl Iterator for Division<'_> {
    type Item = Part;

    fn next(&mut self) -> Option<Part> {
        let start = Some(self.next).filter(|&start| start < u64::MAX)?;
        let offsets = (start.div_ceil(PART) + 1..self.size / PART).map(|number| number * PART);
        self.next = offsets.into_iter().find_map(|offset| self.cut(offset)).unwrap_or(u64::MAX);
        let bytes = start.saturating_sub(self.overlap)..self.next.saturating_add(self.overlap);
        Some(Part { bytes, starts: start..self.next })
    }
}

/// The overlap of raw parts, if it can be small. An empty match would belong to two of them.
fn overlap(run: &Run<'_>) -> Option<u64> {
    let (margins, mut symbols) = (run.settings.margins(), 0);
    for pattern in run.matcher.patterns() {
        let (behind, reach) = pattern.context();
        symbols = reach.filter(|_| pattern.min_length() > 0)?.saturating_add(behind).max(symbols);
    }
    let bytes = symbols.checked_add(2)?.checked_mul(run.settings.symbols.widest())?;
    let bytes = bytes.checked_add(margins.before.max(margins.after))? as u64;
    (bytes <= MAX_OVERLAP).then(|| bytes.next_multiple_of(PAGE))
}

/// Reads one part. Its reads end where those of a reader of the whole file would.
pub struct PartReader<'a> {
    file: &'a File,
    offset: u64,
    end: &'a AtomicU64,
    /// A read also ends here, where a raw part has decided the starts that are not its own.
    pause: u64,
}

impl<'a> PartReader<'a> {
    /// It reads up to the offset in `end`, which may be raised meanwhile.
    pub fn new(file: &'a File, part: &Part, end: &'a AtomicU64) -> Self {
        let pause = 2 * part.starts.start - part.bytes.start;
        Self { file, offset: part.bytes.start, end, pause }
    }
}

impl Read for PartReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let block_end = (self.offset + 1).next_multiple_of(BLOCK as u64);
        let end = if self.offset < self.pause { self.pause } else { block_end };
        let wanted = buffer.len().min((end.min(self.end.load(Relaxed)) - self.offset) as usize);
        read_at(self.file, &mut buffer[..wanted], self.offset)
            .inspect(|&length| self.offset += length as u64)
    }
}
