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

    /// Whether its letters are all IUPAC codes, and some stand for several bases. Those in braces and
    /// after a backslash do not count.
    pub fn has_iupac_codes(&self, syntax: Syntax) -> bool {
        let (mut depth, mut is_escaped, mut has_codes) = (0_usize, false, false);
        for byte in self.text.iter().map(u8::to_ascii_uppercase) {
            match byte {
                _ if std::mem::take(&mut is_escaped) => {}
                b'\\' => is_escaped = true,
                b'{' => depth += 1,
                b'}' => depth = depth.saturating_sub(1),
                _ if depth > 0 || !byte.is_ascii_alphabetic() || b"ACGTU".contains(&byte) => {}
                _ if b"RYSWKMBDHVN".contains(&byte) => has_codes = true,
                _ => return false,
            }
        }
        has_codes && matches!(syntax, Syntax::Text | Syntax::Regex)
    }

    /// Whether it ends in white space that counts and may not be meant.
    pub fn ends_in_space(&self, syntax: Syntax) -> bool {
        syntax != Syntax::Hex
            && matches!(self.text[..], [.., before, b' ' | b'\t'] if before != b'\\')
    }
}
