//! The pieces of text that all languages have in common.

use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(utf8 = false)]
#[logos(skip(br"(?-u)([ \t\r\x0b\x0c]|\\\n|\xc2\xa0)+"))]
pub enum Raw {
    #[token(b"\n")]
    LineEnd,
    /// It may hold any bytes outside ASCII, but for a no-break space.
    #[regex(br"(?-u)([A-Za-z_$\x80-\xc1\xc3-\xff]|\xc2[\x80-\x9f\xa1-\xbf])([0-9A-Za-z_$\x80-\xc1\xc3-\xff]|\xc2[\x80-\x9f\xa1-\xbf])*")]
    Name,
    #[regex(br"(?-u)[0-9]([0-9_]|[.'][0-9]|[eE][-+]?[0-9])*[0-9A-Za-z_]*")]
    #[regex(br"(?-u)0[xXbB]([0-9A-Za-z_]|[.'][0-9A-Fa-f]|[pP][-+][0-9])*", priority = 9)]
    Number,
    /// Any other character.
    #[regex(br"(?-u)[\x00-\x08\x0e-\x1f!-#%-/:-@\[-^`{-\x7f]")]
    Sign,
}

pub fn starts_name(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || matches!(byte, b'_' | b'$' | 0x80..)
}

pub fn is_in_name(byte: u8) -> bool {
    starts_name(byte) || byte.is_ascii_digit()
}

/// The end of the bytes from `at` on that pass a test.
pub fn run_end(text: &[u8], at: usize, passes: impl Fn(u8) -> bool) -> usize {
    at + text[at..].iter().take_while(|&&byte| passes(byte)).count()
}
