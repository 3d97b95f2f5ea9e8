//! Finds text of single bytes, such as UTF-8, in a file that is read as UTF-16.
//!
//! Nearly any bytes are valid UTF-16, so such text turns into Chinese characters without an error. It is told
//! by its bytes, of which wide text has hardly a stretch without a control character or an invalid sequence.

/// The file is looked at in stretches of this many bytes, and so is its end.
const STRETCH: usize = 32;
/// At the file's end, so many bytes are enough, or so many letters and digits with a final LF.
const MIN_END: usize = 8;
const MIN_LINE: usize = 4;

#[derive(Default)]
pub struct NarrowText {
    /// The last whole stretch, and what has come after it.
    recent: Vec<u8>,
    pub is_found: bool,
}

impl NarrowText {
    /// Looks at the next bytes of the file.
    pub fn look_at(&mut self, fresh: &[u8], at_end: bool) {
        self.recent.extend_from_slice(fresh);
        let (stretches, rest) = self.recent.as_chunks::<STRETCH>();
        let has_words = |bytes: &[u8]| is_text(bytes) && bytes.iter().any(u8::is_ascii_whitespace);
        self.is_found |= stretches.iter().any(|it| has_words(it) && is_varied(it));
        if at_end {
            let last = &self.recent[self.recent.len().saturating_sub(STRETCH)..];
            let end = last.rsplit(is_control).next().unwrap_or(last);
            // In big-endian order, a Chinese character too can end in the byte of LF.
            let letters = end.iter().filter(|byte| byte.is_ascii_alphanumeric()).count();
            let is_line = letters >= MIN_LINE && end.ends_with(b"\n");
            self.is_found |= is_text(end) && (is_line || end.len() >= MIN_END && is_varied(end));
        }
        self.recent.drain(..self.recent.len().saturating_sub(STRETCH + rest.len()));
    }
}

fn is_control(byte: &u8) -> bool {
    byte.is_ascii_control() && !b"\t\r\n".contains(byte)
}

/// Whether the bytes are UTF-8 without control characters. A whole stretch may have one cut at either end.
fn is_text(bytes: &[u8]) -> bool {
    let may_be_cut = bytes.len() == STRETCH;
    let cut = bytes.iter().take(3).take_while(|&byte| may_be_cut && byte & 0xc0 == 0x80);
    !bytes.iter().any(is_control)
        && str::from_utf8(&bytes[cut.count()..])
            .map_or_else(|error| may_be_cut && error.error_len().is_none(), |_| true)
}

/// In wide kana or Devanagari, and in a row of one character, every other byte is printable and the same.
fn is_varied(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| 5 * bytes.iter().filter(|&it| it == byte).count() < 2 * bytes.len())
}
