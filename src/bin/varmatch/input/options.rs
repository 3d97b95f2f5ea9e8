//! The options that every stage of text reading shares.

use super::encoding::Encoding;

/// How to read text.
#[derive(Clone, Copy, Debug, Default)]
pub struct TextOptions {
    /// The encoding of files without a byte-order mark.
    pub encoding: Option<Encoding>,
    /// Whether accents are composed.
    pub normalize: bool,
    /// Without this, offsets in UTF-16 and legacy code pages are rough, and reading is faster.
    pub exact_offsets: bool,
}
