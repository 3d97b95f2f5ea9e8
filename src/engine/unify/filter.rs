//! Rules out starts by tests on one or two positions, with vector instructions.
//!
//! A test is an equality, which a variable of the text may excuse. The symbols of a tile are first turned into
//! codes of one byte. A test then gives its answer for each start in the top bit of a byte, and the answers for a
//! few registers of starts are combined until none of those starts is left.

use std::fmt::{self, Write};
use std::ops::Range;

use super::example::Example;
use super::parameters::{IS_VARIABLE, code};
use crate::pattern::fallible::collected;
use crate::pattern::{Result, Unify, shown_symbol};
use crate::text::Symbols;
use crate::vector::{BLOCK_REGISTERS, Isa, Kernel, Vector, low_bits};

/// A tile is a whole number of the widest blocks of registers.
pub(super) const TILE_WORDS: usize = 64;
/// All tests lie within a *stretch* of the example that has up to so many positions.
const STRETCH: usize = 256;
/// Further tests would cost more at each match than they save in the verifier.
const MAX_TESTS: usize = 40;
/// So many tests are made between two looks at whether a start is left.
const TESTS_PER_LOOK: usize = 4;

/// Its numbers are positions in the stretch.
#[derive(Clone, Copy)]
enum Test {
    /// A constant needs itself or a variable. Under one injective substitution, a variable needs itself or
    /// a constant. So the symbol must have this code, or be of the other kind.
    Symbol { at: u8, code: u8 },
    /// In injective mode, two places of one symbol need equal symbols, or a variable at just one of them.
    Repeat([u8; 2]),
    /// In function mode, two places of one variable need equal symbols, or a variable at either.
    LooseRepeat([u8; 2]),
}

pub(super) struct Filter {
    isa: Isa,
    /// The positions of the example in which the tests lie.
    stretch: Range<usize>,
    tests: Vec<Test>,
}

/// Room for the codes of a tile, and of the stretch after its last start.
pub(super) struct Codes([u8; 64 * TILE_WORDS + STRETCH]);

impl Default for Codes {
    fn default() -> Self {
        Self([0; _])
    }
}

impl Filter {
    pub(super) fn new(example: &Example, isa: Isa) -> Result<Self> {
        let first = best_stretch(example)?;
        let nodes = &example.nodes[first..example.length().min(first + STRETCH)];
        let tests_at = |at: usize| {
            let (node, injective) = (nodes[at], example.injective);
            let is_variable = example.is_variable(node);
            let code = code(example.symbols[node as usize], is_variable);
            let is_named = !is_variable || injective && example.unify == Unify::One;
            let places =
                nodes[..at].iter().rposition(|&it| it == node).map(|it| [it as u8, at as u8]);
            let repeat = match injective {
                true => places.map(Test::Repeat),
                false => places.filter(|_| is_variable).map(Test::LooseRepeat),
            };
            [is_named.then_some(Test::Symbol { at: at as u8, code }), repeat]
        };
        let tests = collected((0..nodes.len()).flat_map(tests_at).flatten().take(MAX_TESTS))?;
        let length = tests.last().map_or(0, |&test| match test {
            Test::Symbol { at, .. } | Test::Repeat([_, at]) | Test::LooseRepeat([_, at]) => at,
        });
        Ok(Self { isa, stretch: first..first + usize::from(length) + 1, tests })
    }

    pub(super) fn memory(&self) -> usize {
        size_of_val(&self.tests[..])
    }

    /// Sets in `alive` the bits of those starts of a tile that pass all tests. It has a word for every 64.
    pub(super) fn apply(
        &self,
        example: &Example,
        text: Symbols<'_>,
        tile: Range<usize>,
        codes: &mut Codes,
        alive: &mut [u64],
    ) {
        let symbols = text.slice(tile.start + self.stretch.start..tile.end + self.stretch.end - 1);
        example.parameters.write_codes(self.isa, symbols, &mut codes.0);
        alive.fill(0);
        self.isa.run(Apply { tests: &self.tests, codes, alive });
        alive[(tile.len() - 1) / 64] &= low_bits((tile.len() - 1) % 64 + 1);
    }

    pub(super) fn explain(&self, example: &Example, out: &mut String) -> fmt::Result {
        writeln!(out, "filter: {} tests", self.tests.len())?;
        let position = |at: u8| self.stretch.start + usize::from(at);
        self.tests.iter().try_for_each(|&test| match test {
            Test::Symbol { at, code } => {
                let symbol = shown_symbol(example.symbols[example.nodes[position(at)] as usize]);
                let other = if code & IS_VARIABLE == 0 { "variable" } else { "constant" };
                writeln!(out, "  [{}] == {symbol}, or is a {other}", position(at))
            }
            Test::Repeat(places) | Test::LooseRepeat(places) => {
                let [first, second] = places.map(position);
                let which = if matches!(test, Test::Repeat(_)) { "just one" } else { "either" };
                writeln!(out, "  [{first}] == [{second}], or {which} is a variable")
            }
        })
    }
}

/// Sets the bits of the starts that pass. Past the tile's last start, the codes and so the bits are arbitrary.
struct Apply<'a> {
    tests: &'a [Test],
    codes: &'a Codes,
    alive: &'a mut [u64],
}

impl Kernel for Apply<'_> {
    type Output = ();

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) {
        let Self { tests, codes, alive } = self;
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || {
                let size = BLOCK_REGISTERS * V::BYTES;
                for (index, words) in alive.chunks_mut(size / 64).enumerate() {
                    let Some(passed) =
                        block(vector, tests, &codes.0[index * size..][..size + STRETCH])
                    else {
                        continue;
                    };
                    for (register, first) in passed.into_iter().zip((0..).step_by(V::BYTES)) {
                        if let Some(word) = words.get_mut(first / 64) {
                            *word |= top_bits(vector, register) << (first % 64);
                        }
                    }
                }
            },
        );
    }
}

#[cfg_attr(optimised, inline(always))]
fn top_bits<V: Vector>(vector: V, bytes: V::Register) -> u64 {
    let top = vector.splat::<1>(IS_VARIABLE.into());
    vector.equal::<1>(vector.and(bytes, top), top)
}

/// Whether each of the first starts of `codes` passes, in the top bit of its byte, unless it is clear that none does.
#[cfg_attr(optimised, inline(always))]
fn block<V: Vector>(
    vector: V,
    tests: &[Test],
    codes: &[u8],
) -> Option<[V::Register; BLOCK_REGISTERS]> {
    let mut passed = [vector.splat::<1>(0xff); BLOCK_REGISTERS];
    for some in tests.chunks(TESTS_PER_LOOK) {
        for &test in some {
            macro_rules! keep {
                ($first:expr, $second:expr, |$one:ident, $other:ident| $excused:expr) => {
                    for (index, passed) in passed.iter_mut().enumerate() {
                        let $one = vector.load(&codes[usize::from($first) + index * V::BYTES..]);
                        let $other = $second(index * V::BYTES);
                        let is_equal = vector.equal_lanes::<1>($one, $other);
                        *passed = vector.and(*passed, vector.or(is_equal, $excused));
                    }
                };
            }
            let from = |at: u8| {
                #[cfg_attr(optimised, inline(always))]
                move |offset: usize| vector.load(&codes[usize::from(at) + offset..])
            };
            match test {
                Test::Symbol { at, code } => {
                    let code = vector.splat::<1>(code.into());
                    keep!(at, |_| code, |one, other| vector.xor(one, other));
                }
                Test::Repeat([a, b]) => keep!(a, from(b), |one, other| vector.xor(one, other)),
                Test::LooseRepeat([a, b]) => keep!(a, from(b), |one, other| vector.or(one, other)),
            }
        }
        let mut any = vector.zero();
        for register in passed {
            any = vector.or(any, register);
        }
        if top_bits(vector, any) == 0 {
            return None;
        }
    }
    Some(passed)
}

/// The start of the first stretch with the most constants and near repeats. A run of one symbol counts once.
fn best_stretch(example: &Example) -> Result<usize> {
    let nodes = &example.nodes;
    if nodes.len() <= STRETCH {
        return Ok(0);
    }
    let (mut counts, mut score, mut best) = ([false; STRETCH], 0, (0, 0));
    for (position, (&node, gap)) in nodes.iter().zip(example.gaps()?).enumerate() {
        let is_near = gap.is_some_and(|gap| (gap as usize) < STRETCH / 2);
        let counts_now = gap != Some(1) && (is_near || !example.is_variable(node));
        score += usize::from(counts_now);
        score -= usize::from(std::mem::replace(&mut counts[position % STRETCH], counts_now));
        if score > best.0 {
            best = (score, (position + 1).saturating_sub(STRETCH));
        }
    }
    Ok(best.1)
}
