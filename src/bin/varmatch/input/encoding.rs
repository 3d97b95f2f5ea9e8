//! The encodings of text files: their names, and how a file shows its own.

use std::fmt;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

/// How the characters of a file are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// Searched as it is: a byte outside any valid sequence stays a symbol of its own.
    Utf8,
    /// UTF-32, low byte first.
    Utf32Le,
    /// UTF-32, high byte first.
    Utf32Be,
    /// UTF-16 or a legacy code page.
    Other(&'static encoding_rs::Encoding),
}

/// UTF-32LE comes before UTF-16LE, whose mark it starts with.
static MARKS: [(&[u8], Encoding); 5] = [
    (b"\xef\xbb\xbf", Encoding::Utf8),
    (b"\xff\xfe\0\0", Encoding::Utf32Le),
    (b"\0\0\xfe\xff", Encoding::Utf32Be),
    (b"\xff\xfe", Encoding::Other(UTF_16LE)),
    (b"\xfe\xff", Encoding::Other(UTF_16BE)),
];

/// UTF-16 and UTF-32 without a byte-order mark are detected from this many bytes, which must hold at
/// least `MIN_UNITS` code units.
const MIN_UNITS: usize = 4;
const SAMPLE: usize = 256;

/// The high byte of a character below this is less than a tab, and 8-bit text has no such bytes. So
/// these characters tell wide text from 8-bit text, and three in four of the sample must be such.
const TELLING: u32 = 0x900;

impl Encoding {
    /// The encoding with a label of the WHATWG Encoding Standard, or another usual name.
    pub fn from_name(name: &str) -> Option<Self> {
        let bare = name.to_ascii_lowercase().replace(['-', '_'], "");
        let label = match bare.as_str() {
            "utf32" | "utf32le" => return Some(Self::Utf32Le),
            "utf32be" => return Some(Self::Utf32Be),
            "utf16" | "utf16le" => "utf-16le",
            "utf16be" => "utf-16be",
            "cp874" => "windows-874",
            "cp932" | "shiftjis" => "shift_jis",
            "cp936" => "gbk",
            "cp949" | "euckr" => "euc-kr",
            "cp950" => "big5",
            "eucjp" => "euc-jp",
            "koi8r" => "koi8-r",
            "koi8u" => "koi8-u",
            "latin9" => "iso-8859-15",
            "macroman" => "macintosh",
            _ => name,
        };
        let find = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        let found = find(label).or_else(|| find(&bare))?;
        Some(if found == UTF_8 { Self::Utf8 } else { Self::Other(found) })
    }

    /// How many bytes it stores a character in, if that has 1, 2, 3 or 4 bytes in UTF-8. It is `None` for
    /// an encoding in which the one does not follow from the other.
    pub(super) fn widths(self) -> Option<[usize; 4]> {
        match self {
            Self::Utf8 => Some([1, 2, 3, 4]),
            Self::Utf32Le | Self::Utf32Be => Some([4; 4]),
            Self::Other(wide) if wide == UTF_16LE || wide == UTF_16BE => Some([2, 2, 2, 4]),
            Self::Other(other) => other.is_single_byte().then_some([1; 4]),
        }
    }

    /// Whether a file that is valid both in this encoding and as the UTF-8 `text` may be meant in this one.
    ///
    /// Nearly any bytes are valid in UTF-16, or in a code page of single bytes. So the one never counts,
    /// and the other only if the text has characters that it lacks, and that could never match.
    pub(super) fn may_pass_for_utf8(self, text: &[u8]) -> bool {
        match (self, self.widths()) {
            (_, None) => true,
            (Self::Other(page), Some([1, ..])) => page.encode(&String::from_utf8_lossy(text)).2,
            _ => false,
        }
    }

    /// Whether more bytes could change what [`Self::detect`] says of a file that starts so.
    pub(super) fn is_undecided(head: &[u8]) -> bool {
        head.len() < 2
            || MARKS.iter().any(|(mark, _)| mark.len() > head.len() && mark.starts_with(head))
            || (starts_wide(head) && head.len() < SAMPLE)
    }

    /// Whether a file whose first read gives `head` is read as UTF-8.
    pub fn is_utf8(head: &[u8], named: Option<Self>) -> bool {
        Self::detect(head, named).0 == Self::Utf8
    }

    /// The encoding of a file that starts with `head`, and the length of its byte-order mark.
    /// A mark counts for more than the encoding that the user `named`.
    pub(super) fn detect(head: &[u8], named: Option<Self>) -> (Self, usize) {
        match MARKS.iter().find(|(mark, _)| head.starts_with(mark)) {
            Some(&(mark, encoding)) => (encoding, mark.len()),
            None => (named.or_else(|| unmarked_wide(head)).unwrap_or(Self::Utf8), 0),
        }
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Utf8 => "UTF-8",
            Self::Utf32Le => "UTF-32LE",
            Self::Utf32Be => "UTF-32BE",
            Self::Other(encoding) => encoding.name(),
        })
    }
}

fn starts_wide(head: &[u8]) -> bool {
    head.iter().take(2).any(|&byte| byte < b'\t')
}

/// Detects UTF-16 and UTF-32 for Latin, Greek, Cyrillic, Hebrew and Arabic text. Read as UTF-8, such a
/// file would count as binary and match nothing.
fn unmarked_wide(head: &[u8]) -> Option<Encoding> {
    let sample = &head[..head.len().min(SAMPLE)];
    let is_text = |width: usize, big_endian: bool| {
        let append = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        let units = sample.chunks(width).map(|bytes| match big_endian {
            true => bytes.iter().fold(0, append),
            false => bytes.iter().rfold(0, append),
        });
        sample.len().is_multiple_of(width) && reads_as_text(&units.collect::<Vec<_>>())
    };
    let forms = [
        (4, false, Encoding::Utf32Le),
        (4, true, Encoding::Utf32Be),
        (2, false, Encoding::Other(UTF_16LE)),
        (2, true, Encoding::Other(UTF_16BE)),
    ];
    let mut forms = forms.into_iter().filter(|_| starts_wide(head));
    forms.find(|&(width, big_endian, _)| is_text(width, big_endian)).map(|form| form.2)
}

fn reads_as_text(units: &[u32]) -> bool {
    let is_printable = |&unit: &u32| matches!(unit, 0x09..=0x0d | 0x20..=0x7e | 0xa0..=0x10_ffff);
    let telling = units.iter().filter(|&&unit| unit < TELLING).count();
    let has_ascii = units.iter().any(|&unit| unit < 0x80);
    units.len() >= MIN_UNITS
        && has_ascii
        && units.iter().all(is_printable)
        && telling * 4 >= units.len() * 3
}
