//! Rolls a hash over the n-grams of a text, as it stands.
//!
//! The hash is a polynomial in the symbols. That of the reverse complement rolls the other way, which needs the
//! inverse of the base. The smaller of the two is the same for an n-gram and its reverse complement.

use std::ops::Range;

use super::{Entry, Indexed};
use crate::analysis::recurrence::Ngrams;
use crate::pattern::{Unit, dna};
use crate::text::utf8;

const BASE: u64 = 0x9E37_79B9_7F4A_7C15;
const INVERSE: u64 = 0xF1DE_83E1_9937_733D;
const _: () = assert!(BASE.wrapping_mul(INVERSE) == 1);

/// Adds an entry for each of `offsets`, up to the first whose n-gram the text does not have in full.
pub(super) fn add(text: Indexed<'_>, ngrams: Ngrams, offsets: Range<usize>, to: &mut Vec<Entry>) {
    let Indexed { text, encoding, .. } = text;
    let (encoding, length) = (encoding.folding(ngrams.folds), encoding.length(text));
    let values = |symbol: u64| {
        let symbol = encoding.folded(symbol);
        [symbol, dna::complement(symbol).unwrap_or(symbol)].map(|value| value ^ value >> 32)
    };
    if encoding.width.bytes() > 1 {
        let read = |at| (values(encoding.symbol(text, at)), at + 1);
        return roll::<true>(read, ngrams, (offsets, length), to);
    }
    let end = length.min(offsets.end + ngrams.length);
    if encoding.unit == Unit::U8 || text[offsets.start..end].is_ascii() {
        let table: [_; 256] = std::array::from_fn(|byte| values(byte as u64).map(|it| it as u8));
        let read = |at: usize| (table[usize::from(text[at])].map(u64::from), at + 1);
        return match ngrams.reverses {
            true => roll::<true>(read, ngrams, (offsets, end), to),
            false => roll::<false>(read, ngrams, (offsets, end), to),
        };
    }
    let start = utf8::ceiling(text, offsets.start).min(offsets.end);
    to.resize(to.len() + start - offsets.start, Entry::default());
    let read = |at: usize| {
        let (symbol, size) = utf8::decode(&text[at..]);
        (values(symbol.into()), at + size)
    };
    roll::<true>(read, ngrams, (start..offsets.end, length), to);
}

/// `read` gives the values of a symbol and of its complement, and the offset after it. The text ends at `end`.
#[cfg_attr(optimised, inline(always))]
fn roll<const MAY_REVERSE: bool>(
    read: impl Fn(usize) -> ([u64; 2], usize),
    Ngrams { length, reverses, .. }: Ngrams,
    (offsets, end): (Range<usize>, usize),
    to: &mut Vec<Entry>,
) {
    let highest = BASE.wrapping_pow(length as u32);
    let (mut forward, mut backward, mut ahead) = (0u64, 0u64, offsets.start);
    // The symbols of an n-gram count with the powers of the base from the first up to its length.
    let mut take = |[old, old_complement]: [u64; 2], ahead: &mut usize| {
        let ([new, new_complement], next) = (*ahead < end).then(|| read(*ahead))?;
        let change = new.wrapping_sub(old.wrapping_mul(highest)).wrapping_mul(BASE);
        (forward, *ahead) = (forward.wrapping_mul(BASE).wrapping_add(change), next);
        if !(MAY_REVERSE && reverses) {
            return Some(forward);
        }
        let change = new_complement.wrapping_mul(highest).wrapping_sub(old_complement);
        backward = backward.wrapping_mul(INVERSE).wrapping_add(change);
        Some(forward.min(backward))
    };
    let first = to.len();
    to.resize(first + offsets.len(), Entry::default());
    let (entries, mut done) = (&mut to[first..], 0);
    let mut sum = (0..length).try_fold(0, |_, _| take([0; 2], &mut ahead));
    while let (Some(own), Some(entry)) = (sum, entries.get_mut(done)) {
        entry.hash = ((own ^ own >> 29).wrapping_mul(BASE) >> 32) as u32 | 1;
        let (old, next) = read(offsets.start + done);
        (sum, done) = (take(old, &mut ahead), next - offsets.start);
    }
    to.truncate(first + done);
}
