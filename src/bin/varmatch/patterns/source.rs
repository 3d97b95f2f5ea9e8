//! A pattern as it was written, and the little that the command has to see in it.

use bstr::ByteSlice;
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

    /// Makes it the regex that matches just its text.
    pub fn escape(&mut self) {
        let escaped = |&byte: &u8| {
            br"\^$.|?*+()[]{}".contains(&byte).then_some(b'\\').into_iter().chain([byte])
        };
        self.text = self.text.iter().flat_map(escaped).collect();
    }

    /// The same with `flags` at its start, but after any options such as `(*UTF)`.
    pub fn with_flags(&self, flags: &str) -> Self {
        let mut rest = &self.text[..];
        while let Some((name, after)) =
            rest.strip_prefix(b"(*").and_then(|it| it.split_once_str(")"))
            && !name.contains(&b':')
        {
            rest = after;
        }
        let options = &self.text[..self.text.len() - rest.len()];
        Self::new([options, flags.as_bytes(), rest].concat(), self.origin.clone())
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
