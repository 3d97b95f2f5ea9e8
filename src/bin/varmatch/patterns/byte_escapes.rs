//! Tells how likely a pattern's escapes from `\x80` to `\xff` are to be meant as bytes.

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Spelling {
    /// Each is a printable character, as in `caf\xe9`.
    Letters,
    /// One is a control character that text does not have, as in `[\x80-\xff]`.
    Control,
    /// Some in a row are the bytes of one character, as in `caf\xc3\xa9`.
    Utf8,
}

pub fn spelling(source: &[u8]) -> Spelling {
    // The values of the escapes, with a NUL for anything else.
    let (mut rest, mut bytes) = (source, Vec::new());
    loop {
        let digit = |byte: &u8| char::from(*byte).to_digit(16);
        let (value, after) = match rest {
            [b'\\', b'x', high, low, after @ ..] => {
                (digit(high).zip(digit(low)).map_or(0, |(high, low)| 16 * high + low), after)
            }
            [b'\\', _, after @ ..] | [_, after @ ..] => (0, after),
            [] => break,
        };
        bytes.push(value as u8);
        rest = after;
    }
    if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        Spelling::Utf8
    } else if bytes.iter().any(|byte| (0x80..0xa0).contains(byte)) {
        Spelling::Control
    } else {
        Spelling::Letters
    }
}
