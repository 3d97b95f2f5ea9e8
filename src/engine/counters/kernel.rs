//! Takes a text through the counts, one tile of starts at a time. A stream is made when a count first needs it there.

use std::ops::Range;

use super::plan::{Counters, Stream, Term};
use super::terms::Question;
use crate::engine::Output;
use crate::engine::lanes::{Comparison, Equals, Gap, Lanes};
use crate::pattern::fallible::Grow;
use crate::pattern::{Class, Flow, Interrupt};
use crate::text::{Symbols, Width};
use crate::vector::{Kernel, Prefetch, Vector, low_bits};

/// The words of starts in a tile. A stream has one more, for a shift to reach into.
const WORDS: usize = 32;
/// The registers of starts that go through a count together.
const REGISTERS: usize = 4;
/// About the cycles for one term on so many registers.
const TERM_CYCLES: u64 = 12;

#[derive(Default)]
pub(crate) struct CountersScratch {
    /// Each has the number of the tile that it was made for.
    streams: Vec<([u64; WORDS + 1], u64)>,
    tile: u64,
}

impl Counters {
    /// Reports the starts that it does not rule out, and returns about the cycles that it took. It takes the text
    /// to end where `text` does. `classes` are those that the windows refer to.
    pub(crate) fn search(
        &self,
        (text, starts): (Symbols<'_>, Range<usize>),
        classes: &[Class],
        (scratch, interrupt): (&mut CountersScratch, &Interrupt<'_>),
        output: &mut Output<'_>,
    ) -> Flow<u64> {
        scratch.streams.try_resize(self.streams.len(), ([0; _], 0))?;
        let mut work = 0;
        for first in starts.clone().step_by(64 * WORDS) {
            let (count, mut left) = ((starts.end - first).min(64 * WORDS), [0; WORDS]);
            scratch.tile += 1;
            let (words, prefetch) = (count.div_ceil(64), Prefetch::NONE);
            let tile =
                Tile { counters: self, classes, text, first, words, scratch, prefetch, work: 0 };
            let cycles = self.isa.run(Job(tile, &mut left));
            work += cycles;
            interrupt.spend(cycles)?;
            left[words - 1] &= low_bits(count - 64 * (words - 1));
            if left.iter().fold(0, |all, word| all | word) != 0 {
                for (word, &bits) in left[..words].iter().enumerate().filter(|it| *it.1 != 0) {
                    output.word(first + 64 * word, bits)?;
                }
            }
        }
        Ok(work)
    }
}

struct Tile<'a> {
    counters: &'a Counters,
    classes: &'a [Class],
    text: Symbols<'a>,
    /// Its first start, and how many words of starts it has.
    first: usize,
    words: usize,
    scratch: &'a mut CountersScratch,
    prefetch: Prefetch,
    work: u64,
}

/// Sets a bit for each start of a tile that is left, and gives about the cycles that it took.
struct Job<'a>(Tile<'a>, &'a mut [u64; WORDS]);

impl Kernel for Job<'_> {
    type Output = u64;

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) -> u64 {
        let Self(mut tile, left) = self;
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || {
                let end = tile.text.len().min(tile.first + 64 * WORDS);
                tile.prefetch =
                    Prefetch::ahead_of(tile.text.slice(tile.first.min(end)..end).bytes(), 4);
                for word in (0..tile.words).step_by(REGISTERS * V::BYTES / 8) {
                    for (index, failed) in tile.failed(vector, word).into_iter().enumerate() {
                        let passed = vector.xor(failed, vector.splat::<1>(0xff));
                        vector.store_words(passed, &mut left[word + index * V::BYTES / 8..]);
                    }
                }
                tile.work
            },
        )
    }
}

#[cfg_attr(optimised, inline(always))]
fn are_all_ones<V: Vector>(vector: V, [a, b, c, d]: [V::Register; REGISTERS]) -> bool {
    let all = vector.and(vector.and(a, b), vector.and(c, d));
    vector.equal::<8>(all, vector.splat::<1>(0xff)) == low_bits(V::BYTES / 8)
}

impl Tile<'_> {
    /// The starts from a word on at which no window fits.
    #[cfg_attr(optimised, inline(always))]
    fn failed<V: Vector>(&mut self, vector: V, word: usize) -> [V::Register; REGISTERS] {
        let (counters, mut all) = (self.counters, [vector.splat::<1>(0xff); REGISTERS]);
        for counts in &counters.windows {
            let mut over = [vector.zero(); REGISTERS];
            for count in &counters.counts[counts.clone()] {
                let (terms, most) = (&counters.terms[count.terms.clone()], count.most);
                let is_over = match most {
                    0 => self.add::<V, 0>(vector, terms, most, word, &mut over),
                    1 => self.add::<V, 1>(vector, terms, most, word, &mut over),
                    2..4 => self.add::<V, 2>(vector, terms, most, word, &mut over),
                    4..8 => self.add::<V, 3>(vector, terms, most, word, &mut over),
                    _ => self.add::<V, 8>(vector, terms, most, word, &mut over),
                };
                if is_over {
                    break;
                }
            }
            for index in 0..REGISTERS {
                all[index] = vector.and(all[index], over[index]);
            }
        }
        all
    }

    /// Marks the starts at which the terms add up to more than `most`, and tells whether all are marked now. The
    /// counters have `BITS` bits, and begin so high that they overflow just then.
    #[cfg_attr(optimised, inline(always))]
    fn add<V: Vector, const BITS: usize>(
        &mut self,
        vector: V,
        mut terms: &[Term],
        most: u32,
        word: usize,
        over: &mut [V::Register; REGISTERS],
    ) -> bool {
        let mut bits = [[vector.zero(); REGISTERS]; BITS];
        for (place, bit) in bits.iter_mut().enumerate() {
            *bit = [vector.splat::<8>(u64::from(most >> place & 1).wrapping_sub(1)); REGISTERS];
        }
        // A call in the loop would take the counters out of their registers, so the streams are made in batches.
        let mut size = most as usize + 4;
        while !terms.is_empty() {
            let batch;
            (batch, terms) = terms.split_at(size.min(terms.len()));
            for term in batch {
                if self.scratch.streams[term.stream as usize].1 != self.scratch.tile {
                    self.make(vector, term.stream as usize);
                }
            }
            let (mut own, mut own_over) = (bits, *over);
            for term in batch {
                let stream = &self.scratch.streams[term.stream as usize].0[word..]
                    [..=REGISTERS * V::BYTES / 8];
                for index in 0..REGISTERS {
                    let words = &stream[index * V::BYTES / 8..];
                    let mut carry = vector.funnel(
                        vector.load_words(words),
                        vector.load_words(&words[1..]),
                        term.shift,
                    );
                    for bit in &mut own {
                        (bit[index], carry) =
                            (vector.xor(bit[index], carry), vector.and(bit[index], carry));
                    }
                    own_over[index] = vector.or(own_over[index], carry);
                }
            }
            (bits, *over, size) = (own, own_over, 3);
            self.work += TERM_CYCLES * batch.len() as u64;
            if are_all_ones(vector, *over) {
                return true;
            }
        }
        false
    }

    #[inline(never)]
    fn make<V: Vector>(&mut self, vector: V, index: usize) {
        match self.text.width() {
            Width::One => self.make_of::<V, 1>(vector, index),
            Width::Two => self.make_of::<V, 2>(vector, index),
            Width::Four => self.make_of::<V, 4>(vector, index),
            Width::Eight => self.make_of::<V, 8>(vector, index),
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn make_of<V: Vector, const W: usize>(&mut self, vector: V, index: usize) {
        let Stream { question, word } = self.counters.streams[index];
        let (lanes, at) =
            (Lanes::<V, W> { vector, text: self.text.bytes() }, self.first + 64 * word as usize);
        let (words, tile) = &mut self.scratch.streams[index];
        let (words, prefetch, classes) =
            (&mut words[..=self.words], &mut self.prefetch, self.classes);
        *tile = self.scratch.tile;
        self.work += words.len() as u64 * Lanes::<V, W>::COMPARISON_CYCLES;
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || {
                match question {
                    Question::Is(symbol) if symbol > Lanes::<V, W>::MAX_SYMBOL => words.fill(0),
                    Question::Is(symbol) => answers(lanes, Equals(symbol), at, words, prefetch),
                    Question::Differs(gap) => {
                        return answers(lanes, Gap(gap as usize), at, words, prefetch);
                    }
                    Question::Relates(it) if it.is_equality() => {
                        answers(lanes, Gap(it.gap as usize), at, words, prefetch)
                    }
                    Question::Relates(relation) => answers(lanes, relation, at, words, prefetch),
                    Question::IsIn(class) => {
                        let class = &classes[class as usize];
                        let done = lanes.members_in_whole_words(class, at, words, prefetch);
                        for (index, word) in words.iter_mut().enumerate().skip(done) {
                            *word = lanes.members(class, at + 64 * index, 64);
                        }
                    }
                }
                words.iter_mut().for_each(|word| *word = !*word);
            },
        );
    }
}

#[cfg_attr(optimised, inline(always))]
fn answers<V: Vector, const W: usize>(
    lanes: Lanes<'_, V, W>,
    what: impl Comparison<V>,
    at: usize,
    words: &mut [u64],
    prefetch: &mut Prefetch,
) {
    let done = lanes.compare_whole_words(what, at, words, prefetch);
    for (index, word) in words.iter_mut().enumerate().skip(done) {
        *word = lanes.compare(what, at + 64 * index, 64);
    }
}
