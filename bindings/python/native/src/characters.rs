//! Converts between offsets in a `str`, which count characters, and offsets in its UTF-8.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyString;

/// The most bytes that a character takes.
pub const LONGEST_CHARACTER: usize = 4;
/// The characters from one mark of an index to the next.
const SPACING: usize = 128;
/// Up to this many characters are passed sooner than an index is looked up.
const NEAR: usize = 4 * SPACING;
const KEPT_INDICES: usize = 32;
const LOWEST_BITS: u64 = u64::from_ne_bytes([1; 8]);

/// The indices of the last long strings that were searched from their middle, as a tokenizer does it. They
/// do not keep a string alive, so it is known by its address, its size and its hash.
static INDICES: Mutex<VecDeque<(Identity, Vec<usize>)>> = Mutex::new(VecDeque::new());

type Identity = (usize, usize, isize);

/// One place in a text, in both kinds of offset. Moving it costs the distance.
#[derive(Clone, Copy, Default)]
pub struct Cursor {
    pub byte: u64,
    pub character: u64,
}

impl Cursor {
    /// Moves to an offset in bytes, and returns that in characters. `utf8` begins at the offset `base`.
    #[inline]
    pub fn move_to(&mut self, byte: u64, utf8: &[u8], base: u64) -> u64 {
        let (from, to) = ((self.byte - base) as usize, (byte - base) as usize);
        if from <= to {
            self.character += characters(&utf8[from..to]);
        } else {
            self.character -= characters(&utf8[to..from]);
        }
        self.byte = byte;
        self.character
    }
}

/// Most distances are a few bytes, which are counted sooner than a vector loop is chosen.
#[inline(always)]
fn characters(utf8: &[u8]) -> u64 {
    match utf8.len() {
        ..16 => utf8.iter().map(|&byte| u64::from(!is_continuation(byte))).sum(),
        _ => bytecount::num_chars(utf8) as u64,
    }
}

#[inline]
pub fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// The offset in `utf8` that lies `count` characters after the one at `offset`, or its end.
fn forward(utf8: &[u8], mut offset: usize, mut count: usize) -> usize {
    for word in utf8[offset..].as_chunks().0 {
        let word = u64::from_ne_bytes(*word);
        // A byte begins a character unless its highest bits are 10. The product sums the eight answers.
        let begins = (!word >> 7 | word >> 6) & LOWEST_BITS;
        let Some(rest) = count.checked_sub((begins.wrapping_mul(LOWEST_BITS) >> 56) as usize)
        else {
            break;
        };
        (offset, count) = (offset + 8, rest);
    }
    (offset..utf8.len()).filter(|&at| !is_continuation(utf8[at])).nth(count).unwrap_or(utf8.len())
}

/// Where a character begins in the UTF-8 of `string`.
pub fn byte_offset(string: &Bound<'_, PyAny>, utf8: &[u8], character: usize) -> PyResult<usize> {
    if character <= NEAR {
        return Ok(forward(utf8, 0, character));
    }
    // A `str` keeps its hash, and a subclass must not answer for it.
    let py = string.py();
    let hash = match string.is_exact_instance_of::<PyString>() {
        true => string.hash()?,
        false => {
            py.get_type::<PyString>().call_method1(intern!(py, "__hash__"), (string,))?.extract()?
        }
    };
    let mark = mark((utf8.as_ptr().addr(), utf8.len(), hash), utf8, character / SPACING);
    Ok(forward(utf8, mark, character % SPACING))
}

/// Where the mark with this number lies. It makes the string's index if there is none.
fn mark(identity: Identity, utf8: &[u8], number: usize) -> usize {
    let mut indices = INDICES.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, marks)) = indices.iter().find(|(known, _)| *known == identity) {
        return marks[number];
    }
    let next = |&mark: &usize| (mark < utf8.len()).then(|| forward(utf8, mark, SPACING));
    indices.truncate(KEPT_INDICES - 1);
    indices.push_front((identity, std::iter::successors(Some(0), next).collect()));
    indices[0].1[number]
}
