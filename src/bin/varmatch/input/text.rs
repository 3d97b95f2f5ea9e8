//! Reads a text file in whatever form it was saved, and gives it out in one form.
//!
//! It has three stages: `decode`, `line_ends` and `compose`. Each keeps a map from its output back to its
//! input, so that a match's offset in the file can be told.

use std::io::{self, Read};
use std::ops::Range;

use memchr::memchr;

use super::compose::{Composer, last_letter};
use super::decode::Decoder;
use super::encoding::Encoding;
use super::line_ends::LineEnds;
use super::offsets::Offsets;
use super::options::TextOptions;
use super::reader::{Findings, Input, Malformed};
use super::survey::Survey;
use super::window::{Held, Window};

/// Gives out UTF-8 without a byte-order mark, in which LF ends every line, the last one too.
///
/// A file that is clean already is read straight into the window and only looked at.
pub struct TextReader<R> {
    decoder: Decoder<R>,
    line_ends: LineEnds,
    composer: Composer,
    normalize: bool,
    keeps_line_ends: bool,
    window: Window,
    /// The bytes before this position are final. The others wait for the rest of their character, or
    /// for an accent that may follow it.
    ready: u64,
    /// Whether the last byte so far is no line end.
    inside_line: bool,
    ended: bool,
}

impl<R: Read> TextReader<R> {
    /// Reads nothing yet.
    pub fn new(source: R, options: TextOptions) -> Self {
        Self {
            decoder: Decoder::new(source, options),
            line_ends: LineEnds::default(),
            composer: Composer::default(),
            normalize: options.normalize,
            keeps_line_ends: false,
            window: Window::default(),
            ready: 0,
            inside_line: false,
            ended: false,
        }
    }

    /// Takes the source to be a file of UTF-8 from the start of a line at `offset` on. The `findings` are
    /// those of what comes before.
    pub fn resuming(mut self, offset: u64, findings: Findings) -> Self {
        self.decoder.resume(offset, findings);
        self.line_ends.has_lf = true;
        self
    }

    /// Leaves CR and CRLF as they are, so that either may end a line too.
    pub fn keeping_line_ends(self) -> Self {
        Self { keeps_line_ends: true, ..self }
    }

    /// Decodes nothing, and takes a CR for a character like any other.
    pub fn keeping_bytes(mut self) -> Self {
        self.decoder.is_as_stored = true;
        self.keeping_line_ends()
    }

    /// The text without any LF that was added to its last line. All of it must be read, and none released.
    pub fn whole(&self) -> &[u8] {
        let text = self.held().bytes;
        &text[..text.len() - usize::from(self.inside_line)]
    }

    pub fn into_offsets(self) -> Offsets {
        Offsets::new([self.composer.offsets, self.line_ends.offsets, self.decoder.offsets])
    }

    /// Moves `ready` as far as the bytes so far allow. `is_ascii` tells of those from there on.
    fn settle(&mut self, is_ascii: bool) -> io::Result<()> {
        let from = self.ready;
        let waiting = self.window.held().since(from);
        let whole = &waiting[..waiting.len() - if self.ended { 0 } else { unfinished(waiting) }];
        if self.normalize && !is_ascii {
            let positions = from..from + whole.len() as u64;
            self.ready = self.composer.compose(&mut self.window, positions, self.ended)?;
        } else {
            let open = if self.normalize && !self.ended { last_letter(whole) } else { 0 };
            self.composer.offsets.copied(whole.len() - open)?;
            self.ready += (whole.len() - open) as u64;
        }
        debug_assert!((from..=self.window.end()).contains(&self.ready));
        if !is_ascii {
            self.decoder.findings.beyond_ascii = true;
            self.validate(from);
        }
        Ok(())
    }

    fn validate(&mut self, from: u64) {
        if self.decoder.is_utf8()
            && self.decoder.findings.malformed.is_none()
            // The quicker check does not say where an error is.
            && simdutf8::basic::from_utf8(self.held().since(from)).is_err()
            && let Err(error) = simdutf8::compat::from_utf8(self.held().since(from))
        {
            let position = from + error.valid_up_to() as u64;
            let offset = self.offsets(position..position + 1).start;
            self.decoder.findings.malformed = Some(Malformed { offset, encoding: Encoding::Utf8 });
        }
    }
}

impl<R: Read> Input for TextReader<R> {
    fn fill(&mut self) -> io::Result<bool> {
        if self.ended {
            return Ok(false);
        }
        let from = self.window.end();
        self.ended = !self.decoder.read_into(&mut self.window)?;
        let Survey { has_nul_or_cr, is_ascii } = Survey::of(self.window.held().since(from));
        let is_ascii = is_ascii && self.window.held().slice(self.ready..from).is_ascii();
        self.line_ends.look_at(self.window.held().since(from));
        if self.keeps_line_ends || !has_nul_or_cr && self.line_ends.is_idle() {
            self.line_ends.offsets.copied(self.window.held().since(from).len())?;
        } else {
            let length = self.line_ends.unify(self.window.since_mut(from))?;
            self.window.truncate(from + length as u64);
        }

        let fresh = self.window.held().since(from);
        let ends: &[u8] = if self.decoder.is_as_stored { b"\n" } else { b"\r\n" };
        let findings = &mut self.decoder.findings;
        findings.stray_cr |= self.line_ends.has_lf && self.line_ends.has_lone_cr;
        findings.binary = findings.binary || has_nul_or_cr && memchr(0, fresh).is_some();
        self.inside_line = fresh.last().map_or(self.inside_line, |last| !ends.contains(last));
        self.settle(is_ascii)?;
        if self.ended && self.inside_line {
            self.window.extend(b"\n")?;
            self.ready += 1;
        }
        Ok(true)
    }

    fn held(&self) -> Held<'_> {
        let all = self.window.held();
        Held { start: all.start, bytes: all.slice(all.start..self.ready) }
    }

    fn stored_end(&self) -> u64 {
        self.ready - u64::from(self.ended && self.inside_line)
    }

    fn release(&mut self, before: u64) {
        self.window.release(before);
        let before = self.composer.offsets.release(before);
        let before = self.line_ends.offsets.release(before);
        self.decoder.offsets.release(before);
    }

    /// The LF that was added to the last line, and the position after it, are at the file's end.
    fn offsets(&self, positions: Range<u64>) -> Range<u64> {
        let stages = [&self.composer.offsets, &self.line_ends.offsets, &self.decoder.offsets];
        stages.iter().fold(positions, |range, stage| stage.source(range))
    }

    fn findings(&self) -> Findings {
        Findings { misread_as: self.decoder.misread_as(), ..self.decoder.findings }
    }
}

/// The length of a UTF-8 sequence that `bytes` ends in the middle of.
fn unfinished(bytes: &[u8]) -> usize {
    let tail = bytes.iter().rev().take(3).zip(1..).find(|&(&byte, _)| byte & 0xc0 != 0x80);
    tail.map_or(
        0,
        |(lead, present)| if lead.leading_ones() > present { present as usize } else { 0 },
    )
}
