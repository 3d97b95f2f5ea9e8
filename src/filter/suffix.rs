//! Narrows the starts of a search that is anchored at the text's end, where every match ends in a tandem repeat.
//!
//! The text must then end in a repeat too. Its period is a distance at which the last symbol occurs again, so most
//! texts are ruled out by one scan of the longest period, however long they are.

use crate::analysis::{Relaxed, Tandem};
use crate::pattern::{Flow, Interrupt, Unit};
use crate::text::{Encoding, utf8};

/// Where many periods fit for a long way, it gives up after comparing so many times the symbols that are in reach.
const MAX_PASSES: usize = 16;
/// So many symbols are compared at a time, which the compiler does with vector instructions.
const CHUNK: usize = 32;

pub(crate) struct Suffix(Tandem);

impl Suffix {
    pub(crate) fn new(relaxed: &Relaxed<'_>, encoding: &Encoding) -> Option<Self> {
        let last = relaxed.tandems().find(|tandem| tandem.after.greatest == Some(0));
        last.filter(|_| !encoding.folds()).map(Self)
    }

    /// No match that ends at the text's end begins from the offset `from` on and before the one that it returns.
    pub(crate) fn first_start(
        &self,
        encoding: &Encoding,
        (text, from): (&[u8], usize),
        interrupt: &Interrupt<'_>,
    ) -> Flow<usize> {
        let part = &text[from.min(encoding.length(text)) * encoding.width.bytes()..];
        let scale = if encoding.unit == Unit::Utf8 { utf8::MAX_BYTES } else { 1 };
        let longest = match encoding.width.bytes() {
            1 => self.longest::<1>(part, scale, interrupt),
            2 => self.longest::<2>(part, scale, interrupt),
            4 => self.longest::<4>(part, scale, interrupt),
            _ => self.longest::<8>(part, scale, interrupt),
        }?;
        let (end, before) = (encoding.length(text), self.0.before.greatest.unwrap_or(usize::MAX));
        Ok(match longest {
            0 => end + 1,
            _ => (end - longest).saturating_sub(before.saturating_mul(scale)),
        })
    }

    /// No repeat at the end of `text` is longer than this. A symbol takes up to `scale` of its integers.
    fn longest<const W: usize>(
        &self,
        text: &[u8],
        scale: usize,
        interrupt: &Interrupt<'_>,
    ) -> Flow<usize> {
        let (Tandem { period, copies, .. }, text) = (self.0, text.as_chunks::<W>().0);
        let most = period.greatest.unwrap_or(usize::MAX).saturating_mul(scale);
        let most = most.min(text.len() / copies.least.saturating_add(1));
        let Some(last) = text.last().filter(|_| period.least <= most) else { return Ok(0) };
        let (mut longest, mut left) = (0, MAX_PASSES * text.len());
        // If at least two symbols repeat, the one before the last rules out most periods that the last leaves.
        let (back, count) = (usize::from(period.least * copies.least > 1), most + 1 - period.least);
        let (before, first) = (&text[text.len() - 1 - back], text.len() - 1 - most);
        let earlier =
            text[first..][..count].rchunks(CHUNK).zip(text[first - back..][..count].rchunks(CHUNK));
        for (first, (chunk, others)) in (period.least..).step_by(CHUNK).zip(earlier) {
            interrupt.spend(CHUNK as u64)?;
            if !chunk
                .iter()
                .zip(others)
                .fold(false, |any, (one, other)| any | (one == last) & (other == before))
            {
                continue;
            }
            for (length, _) in (first..).zip(chunk.iter().rev()).filter(|it| it.1 == last) {
                // So many symbols from the end on may repeat the one a period before them.
                let room = copies
                    .greatest
                    .unwrap_or(usize::MAX)
                    .saturating_mul(length)
                    .min(text.len() - length);
                let repeats = |back: &usize| {
                    text[text.len() - 1 - back] == text[text.len() - 1 - back - length]
                };
                // It must have enough copies, and be longer than the longest so far.
                let needed = (copies.least * length).max((longest + 1usize).saturating_sub(length));
                if needed > room || !repeats(&(needed - 1)) {
                    continue;
                }
                let mut repeated = 0;
                for _ in (0..room).take_while(repeats) {
                    repeated += 1;
                    interrupt.spend(1)?;
                }
                if repeated / length >= copies.least {
                    longest = longest.max((repeated / length + 1) * length);
                }
                let Some(rest) = left.checked_sub(repeated) else { return Ok(text.len()) };
                left = rest;
            }
        }
        Ok(longest)
    }
}
