//! Makes the sieve's moves on one tile. The loops over words are left to the compiler to vectorise.
//!
//! Once a rare part of the pattern has emptied the tile, only the markers from past its end are left. So
//! the moves, and the streams that they need, begin at the first word that still has a marker.

use super::plan::{MAX_DEPTH, MAX_RUNS, Move, Sieve, Stream};
use crate::pattern::Result;
use crate::pattern::fallible::Grow;
use crate::vector::low_bits;

/// The words of text under a tile.
pub(super) const WORDS: usize = 64;

/// A bit for each position of a tile, and room to read past the last.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Bits(pub(super) [u64; WORDS + 8]);

impl Default for Bits {
    fn default() -> Self {
        Self([0; _])
    }
}

/// About the cycles that a move takes apart from its words, and the same for a stream.
const MOVE_CYCLES: usize = 30;
const STREAM_CYCLES: usize = 60;

const ALL: Bits = Bits([u64::MAX; _]);

#[derive(Default)]
pub(super) struct Markers {
    pub(super) markers: Bits,
    /// For each class, its stream, and the first word of that which has been filled for this tile.
    streams: Vec<(Bits, usize)>,
    /// Two for each open choice: the markers after it, and those that its branches have left so far.
    held: [Bits; 2 * MAX_DEPTH],
    /// For each run on the way to the first copy, the ends that it may have.
    pub(super) saved: [Bits; MAX_RUNS],
    /// About the cycles that the moves and their streams have taken.
    pub(super) work: usize,
}

/// Reads the text under a tile.
pub(super) trait Source {
    /// Fills `words` with the members of the class with this index, from the tile's word `first` on.
    /// Returns about the cycles that a word took.
    fn fill(&self, class: usize, first: usize, words: &mut [u64]) -> usize;

    /// Whether the symbol before the tile's word `first` is in the class.
    fn is_before(&self, class: usize, first: usize) -> bool;
}

impl Markers {
    pub(super) fn stream(&self, class: Stream) -> &Bits {
        class.map_or(&ALL, |class| &self.streams[class].0)
    }

    /// Makes sure of a class's stream for the words `first..end`.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn need(&mut self, class: Stream, first: usize, end: usize, source: &impl Source) {
        let Some((class, (stream, filled))) = class.map(|class| (class, &mut self.streams[class]))
        else {
            return;
        };
        if first < *filled {
            let words = &mut stream.0[first..end.min(*filled)];
            self.work += STREAM_CYCLES + words.len() * source.fill(class, first, words);
            *filled = first;
        }
    }

    /// Leaves a marker at each start that may match, for a tile with `known` symbols under it. It leaves
    /// out the `spared` moves, and knows that no match has its required constants before the word `first`.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn run(
        &mut self,
        sieve: &Sieve,
        known: usize,
        (spared, mut first): (usize, usize),
        source: &impl Source,
    ) -> Result<()> {
        debug_assert!((1..=64 * WORDS).contains(&known));
        self.streams.try_resize(sieve.classes.len(), (Bits::default(), 0))?;
        self.streams.iter_mut().for_each(|stream| stream.1 = usize::MAX);
        let (end, unknown) = (known.div_ceil(64), !low_bits((known - 1) % 64 + 1));
        // No markers that are in use have a bit in a word before `first`.
        let mut depth = 0;
        self.markers = ALL;
        self.markers.0[..first].fill(0);
        if spared > 0 {
            let runs = sieve.copy.as_ref().map_or(0, |copy| copy.runs.len());
            self.saved[..runs].fill(ALL);
        }
        for &step in &sieve.moves[spared..] {
            self.work +=
                MOVE_CYCLES + (end - first) * if matches!(step, Move::Star(_)) { 6 } else { 1 };
            match step {
                Move::Step(class) | Move::Optional(class) => {
                    first = first.saturating_sub(1);
                    self.need(class, first, end, source);
                    let stream = class.map_or(&ALL, |class| &self.streams[class].0);
                    let stays = if matches!(step, Move::Step(_)) { 0 } else { u64::MAX };
                    let markers = &mut self.markers.0[..=end];
                    for word in first..end {
                        let moved = markers[word] >> 1 | markers[word + 1] << 63;
                        markers[word] = moved & stream.0[word] | markers[word] & stays;
                    }
                }
                Move::Spread(distance) => {
                    first = first.saturating_sub(1);
                    let markers = &mut self.markers.0[..=end];
                    for word in first..end {
                        markers[word] |=
                            markers[word] >> distance | markers[word + 1] << (64 - distance);
                    }
                }
                Move::Star(class) => {
                    for from in [first.saturating_sub(2), 0] {
                        first = from;
                        self.need(class, first, end, source);
                        let stream = class.map_or(&ALL, |class| &self.streams[class].0);
                        if !star(&mut self.markers.0[first..=end], &stream.0[first..end])
                            || first == 0
                        {
                            break;
                        }
                    }
                }
                Move::Between { class, allowed } => {
                    self.need(Some(class), first, end, source);
                    let (stream, before) =
                        (&self.streams[class].0.0[first..end], source.is_before(class, first));
                    keep_between(&mut self.markers.0[first..end], stream, before, allowed);
                }
                Move::Fill => (self.markers, first) = (ALL, 0),
                Move::Fork => {
                    (self.held[2 * depth], self.held[2 * depth + 1]) =
                        (self.markers, Bits::default());
                    depth += 1;
                }
                Move::Next => {
                    combine(&mut self.held[2 * depth - 1], &self.markers, |one, other| one | other);
                    self.markers = self.held[2 * depth - 2];
                }
                Move::Join => {
                    depth -= 1;
                    combine(&mut self.markers, &self.held[2 * depth + 1], |one, other| one | other);
                }
                Move::Hold => {
                    (self.held[2 * depth], self.markers, first) = (self.markers, ALL, 0);
                    depth += 1;
                }
                Move::Meet => {
                    depth -= 1;
                    combine(&mut self.markers, &self.held[2 * depth], |one, other| one & other);
                }
                Move::Save(run) => self.saved[run] = self.markers,
            }
            self.markers.0[end - 1] |= unknown;
            while depth == 0 && first + 1 < end && self.markers.0[first] == 0 {
                first += 1;
            }
        }
        Ok(())
    }
}

#[cfg_attr(optimised, inline(always))]
fn combine(bits: &mut Bits, other: &Bits, operation: impl Fn(u64, u64) -> u64) {
    bits.0.iter_mut().zip(&other.0).for_each(|(word, &other)| *word = operation(*word, other));
}

/// Moves the markers back through the runs of `stream`. They have one word more than it. Returns
/// whether one has reached the first position, and so might go further.
#[cfg_attr(optimised, inline(always))]
fn star(markers: &mut [u64], stream: &[u64]) -> bool {
    // Within a word, each round doubles the distance that has been covered.
    let mut last_runs = [0; WORDS];
    for ((markers, last_run), &stream) in markers.iter_mut().zip(&mut last_runs).zip(stream) {
        let (mut passable, mut blocked) = (stream, !stream);
        for distance in [1, 2, 4, 8, 16, 32] {
            *markers |= *markers >> distance & passable;
            passable &= passable >> distance;
            blocked |= blocked >> distance;
        }
        *last_run = !blocked;
    }
    // A marker at a word's first position goes on through the run at the end of the word before.
    // The words' first bits are a word of markers themselves, and whole words of a run are their stream.
    let words = stream.len();
    let (mut firsts, mut passable) = (0, 0);
    for (index, (markers, last_run)) in markers.iter().zip(&last_runs[..words]).enumerate() {
        (firsts, passable) = (firsts | (markers & 1) << index, passable | (last_run & 1) << index);
    }
    let past_end = (markers[words] & 1) << (words - 1);
    firsts |= past_end & passable;
    for distance in [1, 2, 4, 8, 16, 32] {
        firsts |= firsts >> distance & passable;
        passable &= passable >> distance;
    }
    let carries = firsts >> 1 | past_end;
    for (index, (markers, last_run)) in markers.iter_mut().zip(&last_runs[..words]).enumerate() {
        *markers |= last_run & (carries >> index & 1).wrapping_neg();
    }
    firsts & 1 != 0
}

#[cfg_attr(optimised, inline(always))]
fn keep_between(markers: &mut [u64], stream: &[u64], is_before: bool, allowed: u8) {
    let [neither, after, before, both] =
        [0, 1, 2, 3].map(|bit| u64::from(allowed >> bit & 1).wrapping_neg());
    let keep = |here: u64, previous: u64| {
        let earlier = here << 1 | previous >> 63;
        earlier & (here & both | !here & before) | !earlier & (here & after | !here & neither)
    };
    markers[0] &= keep(stream[0], u64::from(is_before) << 63);
    for ((markers, &here), &previous) in markers[1..].iter_mut().zip(&stream[1..]).zip(stream) {
        *markers &= keep(here, previous);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_crosses_words_and_stops_where_its_run_does() {
        let mut markers = [0, 0, 1 << 3 | 1 << 40, 0];
        assert!(!star(&mut markers, &[0b11 << 62 | 1, u64::MAX, 0b111 | 0xF << 38]));
        assert_eq!(markers, [0b11 << 62, u64::MAX, 0b1111 | 0b111 << 38, 0]);
        assert!(star(&mut [0, 1], &[u64::MAX]));
    }
}
