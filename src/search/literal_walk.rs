//! Walks the prefilter's automaton over a text.
//!
//! It reads a digest of five bits for each symbol, so what it finds is only a candidate. In return
//! one automaton serves every unit, and its table is small enough to stay in the cache.

use std::ops::Range;

use aho_corasick::Anchored;
use aho_corasick::automaton::{Automaton, StateID};

use crate::pattern::Result;
use crate::text::{Symbols, Width};
use crate::vector::{Kernel, Vector, bytes_between, ones};

pub(super) const MAX_LITERAL: usize = 8;
/// Parts of the text that are walked side by side, to hide the latency of each step, and their length.
const LANES: usize = 8;
const PART: usize = 128;
const ROUND: usize = LANES * PART;

/// Takes a literal's number and the position where it begins, and tells whether it wants more of that literal.
pub(super) type OnLiteral<'a> = dyn FnMut(u32, usize) -> Result<bool> + 'a;

/// The same for a symbol at any width.
#[inline(always)]
pub(super) fn digest(symbol: &[u8]) -> u8 {
    let byte = symbol.iter().fold(0u8, |all, byte| all ^ byte);
    byte.wrapping_add(byte >> 3) % 32
}

/// Reports the literals within `range`, in no order.
pub(super) struct Walk<'a, 'f, A> {
    pub(super) machine: &'a A,
    pub(super) text: Symbols<'a>,
    pub(super) range: Range<usize>,
    pub(super) found: &'a mut OnLiteral<'f>,
}

impl<A: Automaton> Kernel for Walk<'_, '_, A> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<V: Vector>(mut self, vector: V) -> Result<()> {
        let start = self
            .machine
            .start_state(Anchored::No)
            .expect("the automaton was built for unanchored searches");
        let (mut digests, mut trail, mut state) = ([0; ROUND], None, start);
        // Some of the states whose literals are no longer wanted, such as those of padding.
        let mut unwanted = [start; 64];
        for first in self.range.clone().step_by(ROUND) {
            let length = ROUND.min(self.range.end - first);
            write_digests(vector, self.text.slice(first..first + length), &mut digests);
            if length < ROUND {
                return self.walk_singly(state, &digests[..length], first);
            }
            let trail = match &mut trail {
                Some(trail) => trail,
                None => trail.insert([start; ROUND]),
            };
            walk_lanes(self.machine, start, state, &digests, trail);
            for (group, bits) in
                states_with_literals(vector, self.machine, trail).into_iter().enumerate()
            {
                for index in ones(bits).map(|bit| 64 * group + bit) {
                    let slot = &mut unwanted
                        [(trail[index].as_u32().wrapping_mul(0x9e37_79b9) >> 26) as usize];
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
    fn walk_singly(&mut self, mut state: StateID, digests: &[u8], first: usize) -> Result<()> {
        for (index, &digest) in digests.iter().enumerate() {
            state = self.machine.next_state(Anchored::No, state, digest);
            if self.machine.is_match(state) {
                self.report(state, first + index)?;
            }
        }
        Ok(())
    }

    /// Reports the literals that end at `position`, and tells whether more of any are wanted.
    #[inline(always)]
    fn report(&mut self, state: StateID, position: usize) -> Result<bool> {
        let mut is_wanted = false;
        for index in 0..self.machine.match_len(state) {
            let literal = self.machine.match_pattern(state, index);
            is_wanted |=
                (self.found)(literal.as_u32(), position + 1 - self.machine.pattern_len(literal))?;
        }
        Ok(is_wanted)
    }
}

fn write_digests(vector: impl Vector, text: Symbols<'_>, digests: &mut [u8]) {
    #[inline(always)]
    fn write<const W: usize>(text: &[u8], digests: &mut [u8]) {
        for (place, symbol) in digests.iter_mut().zip(text.as_chunks::<W>().0) {
            *place = digest(symbol);
        }
    }
    vector.enter(
        #[inline(always)]
        || {
            let end = text.bytes().as_ptr_range().end;
            for line in (0..text.bytes().len()).step_by(64) {
                vector.prefetch(end.wrapping_add(line));
            }
            match text.width() {
                Width::One => write::<1>(text.bytes(), digests),
                Width::Two => write::<2>(text.bytes(), digests),
                Width::Four => write::<4>(text.bytes(), digests),
                Width::Eight => write::<8>(text.bytes(), digests),
            }
        },
    );
}

/// Writes the state after each digest to `trail`. It does not look at them, since a branch on each
/// would often be mispredicted and stall all lanes.
#[inline(never)]
fn walk_lanes(
    machine: &impl Automaton,
    start: StateID,
    state: StateID,
    digests: &[u8; ROUND],
    trail: &mut [StateID; ROUND],
) {
    // A state depends on the last few symbols alone, so each lane can begin just before its part.
    let mut states = [start; LANES];
    for back in (1..MAX_LITERAL).rev() {
        for (lane, state) in states.iter_mut().enumerate().skip(1) {
            *state = machine.next_state(Anchored::No, *state, digests[lane * PART - back]);
        }
    }
    states[0] = state;
    for index in 0..PART {
        for (lane, state) in states.iter_mut().enumerate() {
            *state = machine.next_state(Anchored::No, *state, digests[lane * PART + index]);
            trail[lane * PART + index] = *state;
        }
    }
}

/// A bit for each state.
fn states_with_literals(
    vector: impl Vector,
    machine: &impl Automaton,
    trail: &[StateID; ROUND],
) -> [u64; ROUND / 64] {
    vector.enter(
        #[inline(always)]
        || {
            let mut flags = [0u8; ROUND];
            for (flag, state) in flags.iter_mut().zip(trail) {
                *flag = machine.is_match(*state).into();
            }
            let mut groups = [0; ROUND / 64];
            for (bits, flags) in groups.iter_mut().zip(flags.as_chunks::<64>().0) {
                *bits = bytes_between(vector, flags, 1, 1);
            }
            groups
        },
    )
}
