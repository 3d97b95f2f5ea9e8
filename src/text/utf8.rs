//! UTF-8, one symbol at a time. A byte outside any valid sequence is a symbol of its own.
//!
//! Whether a byte begins a symbol depends on at most three bytes on either side, so any part of a
//! text that is cut between symbols reads the same as in the whole.

/// The most bytes that a symbol takes.
pub(crate) const MAX_BYTES: usize = 4;

/// An invalid byte has this value plus its own.
const INVALID_BASE: u32 = 0xDC00;

#[cfg_attr(optimised, inline(always))]
fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

/// The symbol at the start of `bytes`, which are not empty, and its length.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn decode(bytes: &[u8]) -> (u32, usize) {
    let tail = |value: u32, byte: u8| value << 6 | u32::from(byte & 0x3f);
    let (value, length, smallest) = match *bytes {
        [first @ ..0x80, ..] => return (first.into(), 1),
        [first @ 0xc0..0xe0, a, ..] if is_continuation(a) => {
            (tail(u32::from(first & 0x1f), a), 2, 0x80)
        }
        [first @ 0xe0..0xf0, a, b, ..] if is_continuation(a) && is_continuation(b) => {
            (tail(tail(u32::from(first & 0x0f), a), b), 3, 0x800)
        }
        [first @ 0xf0..0xf8, a, b, c, ..] if [a, b, c].into_iter().all(is_continuation) => {
            (tail(tail(tail(u32::from(first & 0x07), a), b), c), 4, 0x1_0000)
        }
        _ => (0, 1, 1),
    };
    if value >= smallest && char::from_u32(value).is_some() {
        (value, length)
    } else {
        (INVALID_BASE + u32::from(bytes[0]), 1)
    }
}

/// The symbols of a text.
pub(crate) fn symbols(mut text: &[u8]) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let (symbol, length) = (!text.is_empty()).then(|| decode(text))?;
        text = &text[length..];
        Some(symbol)
    })
}

/// Where the symbol that holds the byte at `offset` begins. The text's end counts as a beginning.
#[inline]
pub(crate) fn floor(text: &[u8], offset: usize) -> usize {
    if !text.get(offset).copied().is_some_and(is_continuation) {
        return offset;
    }
    let lead = (offset.saturating_sub(3)..offset).rfind(|&at| !is_continuation(text[at]));
    lead.filter(|&lead| lead + decode(&text[lead..]).1 > offset).unwrap_or(offset)
}

/// Where the first symbol at or after `offset` begins.
#[inline]
pub(crate) fn ceiling(text: &[u8], offset: usize) -> usize {
    let start = floor(text, offset);
    if start == offset { offset } else { forward(text, start, 1) }
}

/// The offset `count` symbols after the one at `offset`, which the text must have.
#[inline]
pub(crate) fn forward(text: &[u8], offset: usize, count: usize) -> usize {
    (0..count).fold(offset, |offset, _| offset + decode(&text[offset..]).1)
}

/// The offset `count` symbols before the one at `offset`, or 0.
#[inline]
pub(crate) fn back(text: &[u8], offset: usize, count: usize) -> usize {
    if count >= offset {
        return 0;
    }
    if text[offset - count..offset].is_ascii() {
        return offset - count;
    }
    (0..count).fold(offset, |offset, _| floor(text, offset.saturating_sub(1)))
}

/// The length of the text without a last sequence that more bytes could complete.
pub(crate) fn complete_length(text: &[u8]) -> usize {
    let lead = (text.len().saturating_sub(3)..text.len()).rfind(|&at| !is_continuation(text[at]));
    let is_cut_short = |lead: &usize| {
        str::from_utf8(&text[*lead..]).is_err_and(|error| error.error_len().is_none())
    };
    lead.filter(is_cut_short).unwrap_or(text.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The bytes at which UTF-8's rules change.
    const EDGES: [u8; 18] = [
        0, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2, 0xdf, 0xe0, 0xed, 0xef, 0xf0,
        0xf4, 0xf5, 0xff,
    ];

    #[test]
    fn reads_as_the_standard_library_does() {
        for number in 0..EDGES.len().pow(4) {
            let text =
                [0, 1, 2, 3].map(|place| EDGES[number / EDGES.len().pow(place) % EDGES.len()]);
            let (mut expected, mut starts) = (Vec::new(), vec![0]);
            for chunk in text.utf8_chunks() {
                let valid =
                    chunk.valid().chars().map(|character| (character as u32, character.len_utf8()));
                for (symbol, length) in
                    valid.chain(chunk.invalid().iter().map(|&byte| (0xDC00 + byte as u32, 1)))
                {
                    expected.push(symbol);
                    starts.push(starts.last().unwrap() + length);
                }
            }
            assert_eq!(symbols(&text).collect::<Vec<_>>(), expected, "{text:x?}");
            for offset in 0..=4 {
                assert_eq!(
                    Some(&floor(&text, offset)),
                    starts.iter().rfind(|&&start| start <= offset)
                );
                assert_eq!(
                    Some(&ceiling(&text, offset)),
                    starts.iter().find(|&&start| start >= offset)
                );
                assert_eq!(back(&text, 4, offset), starts[expected.len().saturating_sub(offset)]);
                assert!(
                    starts.contains(&complete_length(&text[..offset])),
                    "{text:x?} cut at {offset}"
                );
            }
        }
    }
}
