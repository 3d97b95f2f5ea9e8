//! Walks the automaton over a text.
//!
//! Each step waits for the load of the one before. So the text is taken in rounds, and the parts of
//! a round are walked side by side, each in a *lane* of its own.

use std::ops::Range;

use aho_corasick::Anchored;
use aho_corasick::automaton::{Automaton, StateID};

use super::literal::{MAX_LITERAL, digest};
use crate::pattern::Result;
use crate::text::{Symbols, Width};
use crate::vector::{CACHE_LINE, Kernel, Vector, bytes_between, ones};

/// Eight lanes keep their states in the registers of x86-64, and hide a load from the second-level
/// cache. A part is long enough to make the few steps that a lane takes before it a small cost.
const LANES: usize = 8;
const PART: usize = 128;
const ROUND: usize = LANES * PART;
/// The table of states whose literals are no longer wanted has `2^6` slots.
const UNWANTED_BITS: u32 = 6;

/// Takes a literal's number and the position where it begins, and tells whether it wants more of that
/// literal. It may be given more all the same.
pub(crate) type OnLiteral<'a> = dyn FnMut(u32, usize) -> Result<bool> + 'a;

/// Reports the literals within `range`, in no order.
pub(super) struct Walk<'a, 'f, A> {
    pub(super) automaton: &'a A,
    pub(super) ignored: u8,
    pub(super) text: Symbols<'a>,
    pub(super) range: Range<usize>,
    pub(super) found: &'a mut OnLiteral<'f>,
}

impl<A: Automaton> Kernel for Walk<'_, '_, A> {
    type Output = Result<()>;

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(mut self, vector: V) -> Result<()> {
        let start = self
            .automaton
            .start_state(Anchored::No)
            .expect("the automaton was built for unanchored searches");
        let (mut digests, mut trail, mut state) = ([0; ROUND], None, start);
        // Some of the states whose literals are no longer wanted, such as those of padding.
        let mut unwanted = [start; 1 << UNWANTED_BITS];
        for first in self.range.clone().step_by(ROUND) {
            let length = ROUND.min(self.range.end - first);
            write_digests(
                vector,
                self.text.slice(first..first + length),
                self.ignored,
                &mut digests,
            );
            if length < ROUND {
                return self.walk_singly(state, &digests[..length], first);
            }
            let trail = match &mut trail {
                Some(trail) => trail,
                None => trail.insert([start; ROUND]),
            };
            walk_lanes(self.automaton, start, state, &digests, trail);
            for (group, bits) in
                states_with_literals(vector, self.automaton, trail).into_iter().enumerate()
            {
                for index in ones(bits).map(|bit| 64 * group + bit) {
                    let hash = trail[index].as_u32().wrapping_mul(0x9e37_79b9);
                    let slot = &mut unwanted[(hash >> (32 - UNWANTED_BITS)) as usize];
                    if *slot != trail[index] && !self.report(trail[index], first + index)? {
                        *slot = trail[index];
                    }
                }
            }
            state = trail[ROUND - 1];
        }
        Ok(())
    }
}

impl<A: Automaton> Walk<'_, '_, A> {
    /// Walks what is left after the last whole round, in one lane.
    fn walk_singly(&mut self, mut state: StateID, digests: &[u8], first: usize) -> Result<()> {
        for (index, &digest) in digests.iter().enumerate() {
            state = self.automaton.next_state(Anchored::No, state, digest);
            if self.automaton.is_match(state) {
                self.report(state, first + index)?;
            }
        }
        Ok(())
    }

    /// Reports the literals that end at `position`, and tells whether more of any are wanted.
    #[cfg_attr(optimised, inline(always))]
    fn report(&mut self, state: StateID, position: usize) -> Result<bool> {
        let mut is_wanted = false;
        for index in 0..self.automaton.match_len(state) {
            let literal = self.automaton.match_pattern(state, index);
            is_wanted |=
                (self.found)(literal.as_u32(), position + 1 - self.automaton.pattern_len(literal))?;
        }
        Ok(is_wanted)
    }
}

/// Writes the digest of each symbol, and asks the processor for as much text again.
fn write_digests(vector: impl Vector, text: Symbols<'_>, ignored: u8, digests: &mut [u8]) {
    #[cfg_attr(optimised, inline(always))]
    fn write<const W: usize>(text: &[u8], ignored: u8, digests: &mut [u8]) {
        for (place, symbol) in digests.iter_mut().zip(text.as_chunks::<W>().0) {
            *place = digest(symbol, ignored);
        }
    }
    vector.enter(
        #[cfg_attr(optimised, inline(always))]
        || {
            let end = text.bytes().as_ptr_range().end;
            for line in (0..text.bytes().len()).step_by(CACHE_LINE) {
                vector.prefetch::<false>(end.wrapping_add(line));
            }
            match text.width() {
                Width::One => write::<1>(text.bytes(), ignored, digests),
                Width::Two => write::<2>(text.bytes(), ignored, digests),
                Width::Four => write::<4>(text.bytes(), ignored, digests),
                Width::Eight => write::<8>(text.bytes(), ignored, digests),
            }
        },
    );
}

/// Writes the state after each digest to `trail`. It does not look at them, since a branch on each
/// would often be mispredicted and stall all lanes.
#[inline(never)]
fn walk_lanes(
    automaton: &impl Automaton,
    start: StateID,
    state: StateID,
    digests: &[u8; ROUND],
    trail: &mut [StateID; ROUND],
) {
    // A state depends on the last few symbols alone, so each lane can begin just before its part.
    let mut states = [start; LANES];
    for back in (1..MAX_LITERAL).rev() {
        for (lane, state) in states.iter_mut().enumerate().skip(1) {
            *state = automaton.next_state(Anchored::No, *state, digests[lane * PART - back]);
        }
    }
    states[0] = state;
    for index in 0..PART {
        for (lane, state) in states.iter_mut().enumerate() {
            *state = automaton.next_state(Anchored::No, *state, digests[lane * PART + index]);
            trail[lane * PART + index] = *state;
        }
    }
}

/// A bit for each state of `trail`, which is set if a literal ends there.
fn states_with_literals(
    vector: impl Vector,
    automaton: &impl Automaton,
    trail: &[StateID; ROUND],
) -> [u64; ROUND / 64] {
    vector.enter(
        #[cfg_attr(optimised, inline(always))]
        || {
            let mut flags = [0u8; ROUND];
            for (flag, state) in flags.iter_mut().zip(trail) {
                *flag = automaton.is_match(*state).into();
            }
            let mut groups = [0; ROUND / 64];
            for (bits, flags) in groups.iter_mut().zip(flags.as_chunks::<64>().0) {
                *bits = bytes_between(vector, flags, 1, 1);
            }
            groups
        },
    )
}
