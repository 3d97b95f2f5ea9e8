//! Finds the spellings in a hex pattern that other tools read as the bits of one byte.

use bstr::ByteSlice;

use super::source::Source;

/// The warning for the first of them in a valid pattern for bytes.
pub fn warning(source: &Source) -> Option<String> {
    let mut rest = &source.text[..];
    while !rest.is_empty() {
        let (token, after) = rest.split_at(token_length(rest));
        rest = after;
        let (digits, is_jump) = match token {
            [b'[', inside @ .., b']'] => (inside.trim_ascii(), true),
            _ => (token, false),
        };
        let digits = digits.to_str().unwrap_or_default();
        let Some(byte) = u8::from_str_radix(digits, 2).ok().filter(|_| digits.len() == 8) else {
            continue;
        };
        let (reading, plainly) = match is_jump {
            true => ("a jump", format!("[{}]", digits.parse::<u32>().ok()?)),
            false => ("four bytes", [0, 2, 4, 6].map(|at| &digits[at..at + 2]).join(" ")),
        };
        return Some(format!(
            "{}warning: `{}` is read as {reading}; write {plainly} for that, or {byte:02x} for the \
             byte with these bits",
            source.origin,
            if is_jump { format!("[{digits}]") } else { digits.into() }
        ));
    }
    None
}

/// The length of the word, comment, string or brackets that `rest` begins with, or else 1.
fn token_length(rest: &[u8]) -> usize {
    let through = |from: usize, end: &str| rest[from..].find(end).map(|at| from + at + end.len());
    let is_in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || b"?._".contains(byte);
    let length = match rest {
        [b'/', b'/', ..] => rest.find_byteset("\r\n"),
        [b'/', b'*', ..] => through(2, "*/"),
        [b'[', ..] => through(1, "]"),
        [quote @ (b'"' | b'\''), inside @ ..] => {
            let mut is_escaped = false;
            let closes = |byte: &u8| {
                let was_escaped = is_escaped;
                is_escaped = !was_escaped && *byte == b'\\';
                !was_escaped && byte == quote
            };
            inside.iter().position(closes).map(|at| at + 2)
        }
        _ => Some(rest.iter().take_while(is_in_word).count().max(1)),
    };
    length.unwrap_or(rest.len())
}
