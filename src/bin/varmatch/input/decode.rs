//! The first stage of text reading: any encoding to UTF-8, without the byte-order mark.

use std::io::{self, Read};
use std::mem;

use encoding_rs::DecoderResult;

use super::compressed::Compression;
use super::encoding::Encoding;
use super::narrow::NarrowText;
use super::offsets::OffsetMap;
use super::options::TextOptions;
use super::reader::{Findings, Malformed};
use super::window::Window;

const REPLACEMENT: &[u8] = "\u{fffd}".as_bytes();
/// The converter writes this many bytes at a time, which stay in the first-level cache.
const CONVERTED_BYTES: usize = 8 << 10;

pub struct Decoder<R> {
    source: R,
    options: TextOptions,
    /// Known from the first read on.
    encoding: Option<Encoding>,
    converter: Option<encoding_rs::Decoder>,
    /// Bytes that were read and not yet converted. Its positions are offsets.
    stored: Window,
    /// The number of bytes that the converter has taken, and has not yet given any text for.
    pending: usize,
    narrow: NarrowText,
    /// Whether the file is taken for UTF-8 however it starts, and a byte-order mark for a character.
    pub is_as_stored: bool,
    pub offsets: OffsetMap,
    pub findings: Findings,
}

impl<R: Read> Decoder<R> {
    pub fn new(source: R, options: TextOptions) -> Self {
        Self {
            source,
            options,
            encoding: None,
            converter: None,
            stored: Window::default(),
            pending: 0,
            narrow: NarrowText::default(),
            is_as_stored: false,
            offsets: OffsetMap::default(),
            findings: Findings::default(),
        }
    }

    /// Takes the source to be UTF-8 from `offset` of its file on.
    pub fn resume(&mut self, offset: u64, findings: Findings) {
        (self.encoding, self.findings) = (Some(Encoding::Utf8), findings);
        self.offsets.skip_to(offset);
    }

    /// Whether the file's bytes pass as they are, valid or not.
    pub fn is_utf8(&self) -> bool {
        self.encoding == Some(Encoding::Utf8)
    }

    /// The UTF-16 or UTF-32 that the file is read in only because of its first bytes.
    fn guessed_wide(&self) -> Option<Encoding> {
        self.encoding.filter(|_| !self.is_utf8() && self.encoding != self.options.encoding)
    }

    /// See [`Findings::misread_as`].
    pub fn misread_as(&self) -> Option<Encoding> {
        let Findings { binary, malformed, .. } = self.findings;
        self.guessed_wide().filter(|_| binary || malformed.is_some() || self.narrow.is_found)
    }

    /// Adds the text of one read to `text`. Returns whether more may follow.
    pub fn read_into(&mut self, text: &mut Window) -> io::Result<bool> {
        let seen = self.stored.end();
        let more = match self.encoding {
            None => self.read_head()?,
            Some(Encoding::Utf8) => {
                let length = text.read_from(&mut self.source)?;
                self.offsets.copied(length)?;
                return Ok(length > 0);
            }
            Some(_) => self.stored.read_from(&mut self.source)? > 0,
        };
        if self.guessed_wide().is_some() {
            let held = self.stored.held();
            self.narrow.look_at(held.since(seen.max(held.start)), !more);
        }
        match self.encoding {
            Some(Encoding::Utf32Le) => self.convert_utf32(u32::from_le_bytes, text, !more)?,
            Some(Encoding::Utf32Be) => self.convert_utf32(u32::from_be_bytes, text, !more)?,
            Some(Encoding::Other(encoding)) => self.convert_other(encoding, text, !more)?,
            Some(Encoding::Utf8) | None => {
                *text = mem::take(&mut self.stored);
                text.renumber();
                self.offsets.copied(text.held().bytes.len())?;
            }
        }
        Ok(more)
    }

    /// Reads until the encoding is known. Returns whether more may follow.
    fn read_head(&mut self) -> io::Result<bool> {
        let mut more = true;
        let is_undecided =
            |head: &[u8]| Encoding::is_undecided(head) || Compression::is_undecided(head);
        while more && is_undecided(self.stored.held().bytes) {
            more = self.stored.read_from(&mut self.source)? > 0;
        }
        let head = self.stored.held().bytes;
        let (encoding, mark) = match self.is_as_stored {
            true => (Encoding::Utf8, 0),
            false => Encoding::detect(head, self.options.encoding),
        };
        self.findings.compressed = Compression::detect(head);
        self.encoding = Some(encoding);
        self.stored.release(mark as u64);
        self.offsets.dropped(mark);
        Ok(more)
    }

    fn convert_utf32(
        &mut self,
        value_of: fn([u8; 4]) -> u32,
        text: &mut Window,
        at_end: bool,
    ) -> io::Result<()> {
        let mut stored = mem::take(&mut self.stored);
        let mut offset = stored.held().start;
        let mut converted = String::new();
        for unit in stored.held().bytes.chunks(4).filter(|unit| unit.len() == 4 || at_end) {
            if let Some(character) = unit.try_into().ok().map(value_of).and_then(char::from_u32) {
                converted.push(character);
                self.pending += unit.len();
            } else {
                self.give(mem::take(&mut converted).as_bytes(), text)?;
                self.pending = unit.len();
                self.replace(offset, 0, text)?;
            }
            offset += unit.len() as u64;
        }
        stored.release(offset);
        self.stored = stored;
        self.give(converted.as_bytes(), text)
    }

    /// The converter does not say which bytes made which character. So if exact offsets are wanted and
    /// a character's width in the file cannot be told from the character, it gets one byte at a time.
    fn convert_other(
        &mut self,
        encoding: &'static encoding_rs::Encoding,
        text: &mut Window,
        at_end: bool,
    ) -> io::Result<()> {
        let mut stored = mem::take(&mut self.stored);
        let mut converter =
            self.converter.take().unwrap_or_else(|| encoding.new_decoder_without_bom_handling());
        let held = stored.held();
        let is_traced = self.options.exact_offsets && Encoding::Other(encoding).widths().is_none();
        let step = if is_traced { 1 } else { u64::MAX };
        let mut converted = [0; CONVERTED_BYTES];
        let (mut offset, mut piece_end) = (held.start, held.start);
        loop {
            let is_last = piece_end == held.end();
            let (result, read, written) = converter.decode_to_utf8_without_replacement(
                held.slice(offset..piece_end),
                &mut converted,
                at_end && is_last,
            );
            offset += read as u64;
            self.pending += read;
            match result {
                DecoderResult::Malformed(length, beyond) => {
                    let faulty = usize::from(length + beyond).min(self.pending);
                    self.pending -= faulty;
                    self.give(&converted[..written], text)?;
                    self.pending += faulty;
                    self.replace(offset - u64::from(length + beyond), beyond.into(), text)?;
                }
                _ => self.give(&converted[..written], text)?,
            }
            match result {
                DecoderResult::InputEmpty if is_last => break,
                DecoderResult::InputEmpty => {
                    piece_end = offset.saturating_add(step).min(held.end())
                }
                _ => {}
            }
        }
        stored.release(offset);
        (self.stored, self.converter) = (stored, Some(converter));
        Ok(())
    }

    /// Adds `converted` as the text that the pending bytes stand for. If it is empty, they stay pending.
    fn give(&mut self, converted: &[u8], text: &mut Window) -> io::Result<()> {
        if converted.is_empty() {
            return Ok(());
        }
        match self.encoding.and_then(Encoding::widths).filter(|_| self.options.exact_offsets) {
            Some(widths) => self.record_characters(converted, widths)?,
            None => self.offsets.record(1, mem::take(&mut self.pending), converted.len())?,
        }
        text.extend(converted)
    }

    fn record_characters(&mut self, mut converted: &[u8], widths: [usize; 4]) -> io::Result<()> {
        while let Some(lead) = converted.first() {
            let (count, length) = match lead.leading_ones() as usize {
                0 => (encoding_rs::Encoding::ascii_valid_up_to(converted), 1),
                length => (1, length),
            };
            self.offsets.record(count, widths[length - 1], length)?;
            self.pending = self.pending.saturating_sub(count * widths[length - 1]);
            converted = &converted[count * length..];
        }
        Ok(())
    }

    /// Adds U+FFFD for the faulty bytes at `offset`. The `beyond` bytes after them stay pending.
    fn replace(&mut self, offset: u64, beyond: usize, text: &mut Window) -> io::Result<()> {
        let malformed = self.encoding.map(|encoding| Malformed { offset, encoding });
        self.findings.malformed = self.findings.malformed.or(malformed);
        let beyond = beyond.min(self.pending);
        self.offsets.record(1, self.pending - beyond, REPLACEMENT.len())?;
        self.pending = beyond;
        text.extend(REPLACEMENT)
    }
}
