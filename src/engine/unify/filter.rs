//! Rules out starts by tests on one or two positions, for 64 starts at a time.
//!
//! A test is an equality, which a variable of the text may excuse. Which symbols of a tile are variables is
//! worked out once. Each test then compares only the words in which a start is still alive.

use std::fmt::{self, Write};
use std::ops::Range;

use super::example::Example;
use super::probe::{Probe, ask, mark_variables};
use crate::pattern::fallible::{Grow, filled};
use crate::pattern::{Result, Unify, shown_symbol};
use crate::text::Symbols;
use crate::vector::{Isa, low_bits, ones_in};

pub(super) const TILE_WORDS: usize = 64;
/// All tests lie within a *stretch* of the example that has up to so many words of positions.
const STRETCH_WORDS: usize = 4;
const STRETCH: usize = 64 * STRETCH_WORDS;
const MARK_WORDS: usize = TILE_WORDS + STRETCH_WORDS + 1;
/// The most tests of each kind, in the order of [`Kind`]. The kinds that suit ordinary text come first.
const QUOTAS: [usize; 4] = [20, 20, 12, 12];
const MAX_TESTS: usize = 64;
/// The tests are counted and put in order on one tile in so many. A count below the second number says little.
const SAMPLE_EVERY: usize = 32;
const MIN_SAMPLE: u64 = 32;
/// The indices of the words of a tile, and of those after it that the tests reach into.
const ALL_WORDS: [u8; MARK_WORDS] = {
    let (mut all, mut index) = ([0; MARK_WORDS], 0);
    while index < MARK_WORDS {
        (all[index], index) = (index as u8, index + 1);
    }
    all
};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// A constant needs itself, or a variable if one may stand for it.
    Constant,
    /// Two places of one symbol need equal symbols, or a variable at either. In injective mode two
    /// different variables will not do.
    Repeat,
    /// Under one injective substitution, a variable needs itself or a constant.
    Own,
    /// Two constants need different symbols, and in injective mode so do two variables.
    Differ,
}

struct Test {
    kind: Kind,
    probe: Probe,
    /// The positions in the stretch that it looks at. They are the same unless the probe is a gap.
    places: [usize; 2],
    /// By how many of those hold a variable, all ones if the test then passes whatever the probe says.
    excused: [u64; 3],
}

pub(super) struct Filter {
    isa: Isa,
    /// Where the stretch begins in the example, and the last place in it that a test looks at.
    offset: usize,
    last_place: usize,
    tests: Vec<Test>,
}

/// The order of the tests, which a search learns from its text.
pub(super) struct Order {
    /// Each test's index, with the share of the starts that passed it when it was last counted, out of 255.
    tests: [(u8, u8); MAX_TESTS],
    tiles: usize,
}

impl Default for Order {
    fn default() -> Self {
        Self { tests: std::array::from_fn(|index| (index as u8, u8::MAX / 2)), tiles: 0 }
    }
}

impl Filter {
    pub(super) fn new(example: &Example, isa: Isa) -> Result<Self> {
        let offset = best_stretch(example)?;
        let stretch = &example.nodes[offset..example.length().min(offset + STRETCH)];
        let mut tests = Vec::new();
        for (kind, quota) in
            [Kind::Constant, Kind::Repeat, Kind::Own, Kind::Differ].into_iter().zip(QUOTAS)
        {
            let all = (0..stretch.len()).filter_map(|at| Test::new(kind, example, stretch, at));
            all.take(quota).try_for_each(|test| tests.try_push(test))?;
        }
        let last_place = tests.iter().map(|test| test.places[1]).max().unwrap_or(0);
        Ok(Self { isa, offset, last_place, tests })
    }

    pub(super) fn memory(&self) -> usize {
        size_of_val(&self.tests[..])
    }

    /// Sets in `alive` the bits of those starts of a tile that pass all tests.
    pub(super) fn apply(
        &self,
        example: &Example,
        text: Symbols<'_>,
        tile: Range<usize>,
        order: &mut Order,
        alive: &mut [u64],
    ) {
        let (mut words, mut count) = (ALL_WORDS, alive.len());
        alive.fill(u64::MAX);
        alive[count - 1] = low_bits(tile.len() - 64 * (count - 1));
        let (mut marks, mut answers) = ([0; MARK_WORDS], [0; MARK_WORDS]);
        let (at, marked) = (tile.start + self.offset, (tile.len() + self.last_place).div_ceil(64));
        let (all, spare) = (&words[..marked], &mut answers[..marked]);
        mark_variables(self.isa, &example.parameters, text, at, all, &mut marks[..marked], spare);

        let is_sample = count == TILE_WORDS && order.tiles.is_multiple_of(SAMPLE_EVERY);
        order.tiles += usize::from(count == TILE_WORDS);
        let (order, mut starts) = (&mut order.tests[..self.tests.len()], tile.len() as u64);
        for (index, share) in order.iter_mut() {
            let test = &self.tests[usize::from(*index)];
            ask(self.isa, test.probe, text, at + test.places[0], &words[..count], &mut answers);
            count = test.apply(&marks, &answers, &mut words[..count], alive);
            if is_sample && starts >= MIN_SAMPLE {
                let before = std::mem::replace(&mut starts, ones_in(alive));
                *share = (255 * starts / before) as u8;
            }
            if count == 0 {
                break;
            }
        }
        for unsorted in (1..order.len()).filter(|_| is_sample) {
            let place = order[..unsorted].partition_point(|test| test.1 <= order[unsorted].1);
            order[place..=unsorted].rotate_right(1);
        }
    }

    pub(super) fn explain(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "filter: {} tests", self.tests.len())?;
        for test in &self.tests {
            let [first, second] = test.places.map(|place| self.offset + place);
            let relation = if test.kind == Kind::Differ { "!=" } else { "==" };
            match test.probe {
                Probe::Equals(symbol) => write!(out, "  [{first}] == {}", shown_symbol(symbol))?,
                _ => write!(out, "  [{first}] {relation} [{second}]")?,
            }
            out.push_str(match test.excused.map(|bits| bits != 0) {
                [true, _, _] => ", or is a constant\n",
                [_, true, true] => ", or either is a variable\n",
                [_, true, _] => ", or just one is a variable\n",
                [_, _, true] => ", or is a variable\n",
                _ => "\n",
            });
        }
        Ok(())
    }
}

impl Test {
    /// The test of this kind whose last place is `at`, if there is one.
    fn new(kind: Kind, example: &Example, stretch: &[u32], at: usize) -> Option<Self> {
        let (node, before, injective) = (stretch[at], &stretch[..at], example.injective);
        let (symbol, is_variable) = (example.symbols[node as usize], example.is_variable(node));
        let (first, excused) = match kind {
            Kind::Constant if !is_variable => (at, [false, false, example.allows(symbol)]),
            Kind::Repeat if is_variable || injective => {
                (before.iter().rposition(|&it| it == node)?, [false, true, !injective])
            }
            Kind::Own if is_variable && injective && example.unify == Unify::One => {
                (at, [true, false, false])
            }
            Kind::Differ if !is_variable || injective => {
                let is_rival = |&it: &u32| it != node && example.is_variable(it) == is_variable;
                (before.iter().rposition(is_rival)?, [false; 3])
            }
            _ => return None,
        };
        let probe = if first == at { Probe::Equals(symbol) } else { Probe::Gap(at - first) };
        let excused = excused.map(|is_excused| if is_excused { u64::MAX } else { 0 });
        Some(Self { kind, probe, places: [first, at], excused })
    }

    /// Clears the starts that fail. It moves the words that stay alive to the front, and returns their number.
    #[inline]
    fn apply(&self, marks: &[u64], answers: &[u64], words: &mut [u8], alive: &mut [u64]) -> usize {
        let inverted = if self.kind == Kind::Differ { u64::MAX } else { 0 };
        let ([none, one, both], mut kept) = (self.excused, 0);
        for index in 0..words.len() {
            let word = usize::from(words[index]);
            let [first, second] = self.places.map(|place| {
                let pair = &marks[word + place / 64..][..2];
                ((u128::from(pair[1]) << 64 | u128::from(pair[0])) >> (place % 64)) as u64
            });
            let excused = !(first | second) & none | (first ^ second) & one | first & second & both;
            alive[word] &= (answers[index] ^ inverted) | excused;
            words[kept] = word as u8;
            kept += usize::from(alive[word] != 0);
        }
        kept
    }
}

/// The start of the first stretch with the most constants and near repeats. A run of one symbol counts once.
fn best_stretch(example: &Example) -> Result<usize> {
    let nodes = &example.nodes;
    if nodes.len() <= STRETCH {
        return Ok(0);
    }
    let (mut last_seen, mut counts) = (filled(None, example.symbols.len())?, [false; STRETCH]);
    let (mut score, mut best) = (0, (0, 0));
    for (position, &node) in nodes.iter().enumerate() {
        let gap = last_seen[node as usize].replace(position).map(|last| position - last);
        let is_near = gap.is_some_and(|gap| gap < STRETCH / 2);
        let counts_now = gap != Some(1) && (is_near || !example.is_variable(node));
        score += usize::from(counts_now);
        score -= usize::from(std::mem::replace(&mut counts[position % STRETCH], counts_now));
        if score > best.0 {
            best = (score, (position + 1).saturating_sub(STRETCH));
        }
    }
    Ok(best.1)
}
