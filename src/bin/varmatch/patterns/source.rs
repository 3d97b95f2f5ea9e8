//! A pattern as it was written, and the little that the command has to see in it.

use varmatch::Syntax;

pub struct Source {
    pub text: Vec<u8>,
    /// Starts a message about the pattern: `file:line: `, or nothing for an argument.
    pub origin: String,
}

impl Source {
    /// Whether it is surely ASCII constants alone, which mean the same in the usual code pages.
    pub fn is_plain_ascii(&self, syntax: Syntax) -> bool {
        let mut bytes = self.text.iter();
        while let Some(byte) = bytes.next() {
            let is_plain = match (syntax, byte) {
                (Syntax::Text | Syntax::Shape, b'\\') => {
                    bytes.next().is_some_and(u8::is_ascii_punctuation)
                }
                (Syntax::Text, b'{') => bytes.next().is_some_and(u8::is_ascii_digit),
                (Syntax::Text, _) => byte.is_ascii() && !b".[".contains(byte),
                (Syntax::Shape, _) => byte.is_ascii() && !byte.is_ascii_uppercase(),
                _ => false,
            };
            if !is_plain {
                return false;
            }
        }
        true
    }

    /// Whether it ends in white space that counts and may not be meant.
    pub fn ends_in_space(&self, syntax: Syntax) -> bool {
        syntax != Syntax::Hex
            && matches!(self.text[..], [.., before, b' ' | b'\t'] if before != b'\\')
    }

    /// The offset of an escape for LF or CR outside any set, in a valid pattern of the text syntax.
    pub fn line_end_constant(&self) -> Option<usize> {
        let (mut at, mut set_end) = (0, None);
        while let Some(&byte) = self.text.get(at) {
            match (byte, set_end) {
                (b'\\', None) if is_line_end_escape(&self.text[at + 1..]) => return Some(at),
                (b'\\', _) => at += 1,
                (b'[', None | Some(b'}')) => set_end = Some(b']'),
                (b'{', None) => set_end = Some(b'}'),
                _ if Some(byte) == set_end => set_end = None,
                _ => {}
            }
            at += 1;
        }
        None
    }
}

/// Whether a backslash before `rest` stands for LF or CR.
fn is_line_end_escape(rest: &[u8]) -> bool {
    let digits = match rest {
        [b'n' | b'r', ..] => return true,
        [b'x', b'{', rest @ ..] => rest.split(|&byte| byte == b'}').next(),
        [b'x', rest @ ..] => rest.get(..2),
        _ => None,
    };
    let value =
        digits.and_then(|digits| u64::from_str_radix(str::from_utf8(digits).ok()?, 16).ok());
    matches!(value, Some(0x0a | 0x0d))
}
