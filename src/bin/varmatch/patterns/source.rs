//! A pattern as it was written, and the little that the command has to see in it.

use varmatch::Syntax;

pub struct Source {
    pub text: Vec<u8>,
    /// Starts a message about the pattern: `file:line: `, or nothing for an argument.
    pub origin: String,
    pub name: Option<String>,
}

impl Source {
    pub fn new(text: Vec<u8>, origin: String) -> Self {
        Self { text, origin, name: None }
    }

    /// Whether it is surely ASCII constants alone, which mean the same in the usual code pages.
    pub fn is_plain_ascii(&self, syntax: Syntax) -> bool {
        let mut bytes = self.text.iter();
        while let Some(byte) = bytes.next() {
            let is_plain = match (syntax, byte) {
                (Syntax::Text | Syntax::Shape, b'\\') => {
                    bytes.next().is_some_and(u8::is_ascii_punctuation)
                }
                (Syntax::Regex, b'\\') => {
                    bytes
                    .next()
                    .is_some_and(|next| next.is_ascii_punctuation() || (b'1'..=b'9').contains(next))
                    // Several digits may be the octal number of a character.
                    && !bytes.as_slice().first().is_some_and(u8::is_ascii_digit)
                }
                (Syntax::Text, b'{') => bytes.next().is_some_and(u8::is_ascii_digit),
                (Syntax::Text | Syntax::Regex, _) => byte.is_ascii() && !b".[".contains(byte),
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
}
