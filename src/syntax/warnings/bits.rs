//! Warns of the spellings in a hex source that other tools read as the bits of one byte.

use crate::pattern::{WarningKind, Warnings};

/// The most bytes of a jump that are looked at.
const MAX_JUMP: usize = 32;

/// Looks at the piece of a hex source for bytes that begins at `offset`.
#[inline]
pub(in crate::syntax) fn of_hex_piece(source: &[u8], offset: usize, warnings: &mut Warnings) {
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"?._".contains(byte);
    let (before, rest) = source.split_at(offset);
    let is_digit = |byte: &u8| matches!(byte, b'0' | b'1');
    let ends_at = |length: usize| !rest.get(length).is_some_and(is_in_word);
    if !matches!(rest[0], b'0' | b'1' | b'.' | b'[') || warnings.has(WarningKind::Bits) {
        return;
    }
    if rest[0] == b'[' {
        let length = rest.iter().take(MAX_JUMP).position(|&byte| byte == b']').unwrap_or(1);
        let digits = rest[1..length].trim_ascii();
        if digits.len() == 8 && digits.iter().all(is_digit) {
            let jump = digits.iter().fold(0, |all, digit| 10 * all + u32::from(digit - b'0'));
            let written = format!("[{}]", digits.escape_ascii());
            warn_of_bits((&written, offset), ("a jump", &format!("[{jump}]")), digits, warnings);
        }
        return;
    }
    if before.last().is_some_and(is_in_word) {
        return;
    }
    if let Some(digits) = rest.get(..8).filter(|word| word.iter().all(is_digit) && ends_at(8)) {
        let written = digits.escape_ascii().to_string();
        let spaced = [0, 2, 4, 6].map(|at| &written[at..at + 2]).join(" ");
        warn_of_bits((&written, offset), ("four bytes", &spaced), digits, warnings);
    } else if let Some(word @ [_, _, _, _, b' ', _, _, _, _]) = rest.get(..9)
        && word.iter().filter(|byte| is_digit(byte) || **byte == b'.').count() == 8
        && [0, 2, 5, 7].iter().any(|&at| is_digit(&word[at]) != is_digit(&word[at + 1]))
        && ends_at(9)
    {
        let written = word.escape_ascii();
        warnings.add(
            WarningKind::Bits,
            offset,
            format_args!("`{written}` is read as four bytes"),
            format_args!(
                "write ? in place of each dot for that, or [{written}] for the bits of one byte"
            ),
        );
    }
}

fn warn_of_bits(
    (written, offset): (&str, usize),
    (reading, plainly): (&str, &str),
    digits: &[u8],
    warnings: &mut Warnings,
) {
    let byte = digits.iter().fold(0, |all, digit| all << 1 | (digit - b'0'));
    warnings.add(
        WarningKind::Bits,
        offset,
        format_args!("`{written}` is read as {reading}"),
        format_args!("write {plainly} for that, or {byte:02x} for the byte with these bits"),
    );
}
