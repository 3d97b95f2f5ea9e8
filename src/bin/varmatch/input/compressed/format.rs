//! The formats of compressed files, and the first bytes that tell them apart.

use std::fmt;

/// The most decompressed bytes that a decoder keeps to copy from. It is the zstd command's own default
/// limit, and twice what `xz -9` needs.
pub const MAX_WINDOW: u32 = 128 << 20;

/// How a file is compressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    Gzip,
    Xz,
    Lzma,
    Bzip2,
    Zstd,
    /// A format that is only recognised, with its name.
    Unsupported(&'static str),
}

/// The first bytes of each format. `#` stands for a digit, `?` for a byte from 0x50 to 0x5f, and `_` for any.
static SIGNATURES: &[(&[u8], Compression)] = &[
    (b"\x1f\x8b", Compression::Gzip),
    (b"\xfd7zXZ\0", Compression::Xz),
    // lzma has no mark, only its settings, its window's size, its content's size and a zero. The settings may
    // be any if the content's size is left open, and must otherwise be the usual ones.
    (b"_\0___\xff\xff\xff\xff\xff\xff\xff\xff\0", Compression::Lzma),
    (b"]\0________\0\0\0\0", Compression::Lzma),
    // Text may start with `BZh` too, so the mark of a block or of the end must follow.
    (b"BZh#1AY&SY", Compression::Bzip2),
    (b"BZh#\x17rE8P\x90", Compression::Bzip2),
    (b"\x28\xb5\x2f\xfd", Compression::Zstd),
    // A skippable frame, with which pzstd starts.
    (b"?\x2a\x4d\x18", Compression::Zstd),
    (b"\x1f\x9d", Compression::Unsupported("compress (.Z)")),
    (b"\x04\x22\x4d\x18", Compression::Unsupported("lz4")),
    // Its legacy format, in which Linux kernels are packed.
    (b"\x02\x21\x4c\x18", Compression::Unsupported("lz4")),
    (b"\x89LZO\0", Compression::Unsupported("lzop")),
    (b"LRZI\0", Compression::Unsupported("lrzip")),
    (b"BZ3v1\0", Compression::Unsupported("bzip3")),
    (b"\xff\x06\0\0sNaPpY", Compression::Unsupported("snappy")),
    (b"x\x01", Compression::Unsupported("zlib")),
    (b"x\x9c", Compression::Unsupported("zlib")),
    (b"Rar!\x1a\x07", Compression::Unsupported("rar")),
    (b"MSCF\0\0\0\0", Compression::Unsupported("cab")),
    (b"LZIP\x01", Compression::Unsupported("lzip")),
    (b"PK\x03\x04", Compression::Unsupported("zip")),
    (b"7z\xbc\xaf\x27\x1c", Compression::Unsupported("7z")),
];

impl Compression {
    /// The format of data that starts with `head`.
    pub fn detect(head: &[u8]) -> Option<Self> {
        let (_, format) = agreeing(head).find(|(signature, _)| signature.len() <= head.len())?;
        let lacks_a_size = || head[1..5] == [0; 4] || head[5..13] == [0; 8];
        (format != Self::Lzma || !lacks_a_size()).then_some(format)
    }

    /// Whether `head` is the start of a signature, so that only more bytes can tell.
    pub fn is_undecided(head: &[u8]) -> bool {
        agreeing(head).any(|(signature, _)| signature.len() > head.len())
    }

    /// Whether `head` is the start of this format's signature, and no more.
    pub(super) fn is_begun_by(self, head: &[u8]) -> bool {
        agreeing(head).any(|(signature, format)| format == self && signature.len() > head.len())
    }

    /// Says that data in this format was read as it is, and what to do. With `-z`, it is the content of
    /// other compressed data, or is in a format that is only recognised.
    pub fn describe(self, has_z: bool) -> String {
        let advice = match self {
            Self::Unsupported(_) => "unpack it first, since -z does not read this format",
            _ if has_z => "it was compressed twice, so unpack it once first",
            _ => "add -z to search its content",
        };
        format!("this is {self} data; {advice}")
    }
}

impl fmt::Display for Compression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Gzip => "gzip",
            Self::Xz => "xz",
            Self::Lzma => "lzma",
            Self::Bzip2 => "bzip2",
            Self::Zstd => "zstd",
            Self::Unsupported(name) => name,
        })
    }
}

/// The signatures that agree with `head` as far as both go.
fn agreeing(head: &[u8]) -> impl Iterator<Item = (&'static [u8], Compression)> {
    let agrees = |(wanted, byte): (&u8, &u8)| match wanted {
        b'#' => byte.is_ascii_digit(),
        b'?' => byte & 0xf0 == 0x50,
        b'_' => true,
        _ => wanted == byte,
    };
    SIGNATURES.iter().copied().filter(move |(signature, _)| signature.iter().zip(head).all(agrees))
}
