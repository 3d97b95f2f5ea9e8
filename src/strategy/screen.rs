//! Rules out a whole short text by the literals that it lacks, before any search is set up.
//!
//! Four bytes of each literal go into the eight buckets of the `nibbles` engine. One pass without a branch tells
//! which buckets occur, and so which clauses may hold. Most texts lack the rarest literal, which is looked for first.

use std::sync::{Arc, OnceLock};

use super::contract::Strategy;
use crate::analysis::formula::{Atom, Clause};
use crate::analysis::rarity::{self, BIT};
use crate::engine::nibbles::{QUAD, Quad, Tables, quads};
use crate::engine::triple::Triple;
use crate::pattern::{Options, Switches, Syntax};
use crate::text::Encoding;
use crate::vector::{Isa, Kernel, Vector};

/// A longer text may have a match long before its end, and is left to the stages.
pub(super) const MAX_SCREENED: usize = 512;
/// A text as short as a word has quicker ways.
const MIN_SCREENED: usize = 12;
const BUCKETS: usize = 8;
const QUADS_PER_BUCKET: usize = 4;
/// A clause that is less rare than this would hold on most lines.
const MIN_RARITY: u32 = 5 * BIT;
const MIN_FIRST_RARITY: u32 = 11 * BIT;

/// Its tables are made when a short text first comes.
#[derive(Clone)]
pub(crate) struct Screen {
    tables: OnceLock<Option<Arc<Buckets>>>,
    /// It is 0 if the screen is forced.
    min_length: usize,
    isa: Isa,
}

struct Buckets {
    /// The rarest clause of one literal.
    first: Option<Triple>,
    tables: Tables,
    /// A byte for each clause, with the bits of its buckets.
    clauses: u64,
    /// The most bytes before a start at which a literal may begin.
    behind: usize,
}

impl Screen {
    pub(super) fn new(encoding: &Encoding, switches: &Switches) -> Self {
        let serves = encoding.width.bytes() == 1 && encoding.isa.has_shuffles();
        let min_length = match switches.is_on("screen") {
            _ if !serves || switches.is_off("screen") => usize::MAX,
            is_forced => {
                if is_forced {
                    0
                } else {
                    MIN_SCREENED
                }
            }
        };
        Self { tables: OnceLock::new(), min_length, isa: encoding.isa }
    }

    /// That of a pattern. A short search for one of fixed length never allocates. So its tables are made at once, and
    /// only for a regex, since they would make the other syntaxes much slower to compile.
    pub(crate) fn of_pattern(strategy: &dyn Strategy, options: &Options) -> Self {
        let properties = strategy.properties();
        let screen = Self::new(&properties.encoding, &options.switches.or_environment());
        if properties.lengths.fixed().is_none() {
            return screen;
        }
        match screen.min_length {
            0 => {}
            MIN_SCREENED if options.syntax == Syntax::Regex => {}
            _ => return Self { min_length: usize::MAX, ..screen },
        }
        screen.buckets(strategy);
        screen
    }

    #[cfg_attr(optimised, inline(always))]
    fn buckets(&self, strategy: &dyn Strategy) -> Option<&Buckets> {
        let new = || Buckets::new(&strategy.clauses().ok()?, self.min_length == 0);
        self.tables.get_or_init(new).as_deref()
    }

    /// Whether no match of its strategy begins from the offset `from` on in a whole buffer. It may say no even then.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn rules_out(&self, strategy: &dyn Strategy, text: &[u8], from: usize) -> bool {
        if !(self.min_length..=MAX_SCREENED).contains(&text.len().wrapping_sub(from)) {
            return false;
        }
        let Some(buckets) = self.buckets(strategy) else { return false };
        self.isa.run(Lacks(buckets, &text[from.saturating_sub(buckets.behind)..]))
    }
}

/// The rarest quad of a literal, and the rarest that has little in common with that.
fn two_quads(atom: &Atom) -> [Quad; 2] {
    let all = quads(atom.bytes()).enumerate();
    let rarity = |(_, quad): &(usize, Quad)| rarity::of_masked(quad);
    let best = all.clone().max_by_key(rarity).expect("there is at least one");
    let other = all.filter(|it| it.0.abs_diff(best.0) >= QUAD / 2).max_by_key(rarity);
    [best.1, other.unwrap_or(best).1]
}

impl Buckets {
    #[cold]
    fn new(clauses: &[Clause], is_forced: bool) -> Option<Arc<Self>> {
        let single = clauses
            .iter()
            .find(|it| it.atoms.len() == 1 && (is_forced || it.rarity >= MIN_FIRST_RARITY));
        let (mut offers, mut behind) = (Vec::new(), 0);
        for clause in clauses.iter().filter(|it| it.atoms.len() <= QUADS_PER_BUCKET * BUCKETS) {
            behind = behind.max(usize::try_from(-clause.distances.least).unwrap_or(0));
            let both: Vec<_> = clause.atoms.iter().map(two_quads).collect();
            for choice in 0..2 {
                let mut quads: Vec<_> = both.iter().map(|both| both[choice]).collect();
                quads.sort_unstable();
                quads.dedup();
                let rarity = rarity::of_any(quads.iter().map(|quad| rarity::of_masked(quad)));
                // Each further bucket could serve another clause, and a literal's second quad tells less.
                let price = BIT * (quads.len().min(BUCKETS) + 4 * choice) as u32;
                offers.extend(
                    (is_forced || rarity >= MIN_RARITY)
                        .then(|| (price as i32 - rarity as i32, quads)),
                );
            }
        }
        offers.sort_unstable();
        let (mut tables, mut masks, mut used) = (Tables::default(), Vec::new(), 0);
        for (index, (_, quads)) in offers.iter().enumerate() {
            let count = quads.len().min(BUCKETS - used);
            let adds_nothing =
                |(_, earlier): &(i32, Vec<Quad>)| earlier.iter().all(|it| quads.contains(it));
            if quads.len() <= QUADS_PER_BUCKET * count && !offers[..index].iter().any(adds_nothing)
            {
                for (number, &quad) in quads.iter().enumerate() {
                    tables.add(used + number * count / quads.len(), quad);
                }
                masks.push((((1u32 << count) - 1) << used) as u8);
                used += count;
            }
        }
        let first = *masks.first()?;
        let clauses =
            u64::from_le_bytes(std::array::from_fn(|it| *masks.get(it).unwrap_or(&first)));
        Some(Arc::new(Self {
            first: single.map(|it| Triple::new(it.atoms[0].bytes())),
            tables,
            clauses,
            behind,
        }))
    }
}

/// Whether a text has no bucket of some clause.
struct Lacks<'a>(&'a Buckets, &'a [u8]);

impl Kernel for Lacks<'_> {
    type Output = bool;

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) -> bool {
        const EACH_BYTE: u64 = u64::MAX / 0xff;
        let Self(Buckets { first, tables, clauses, .. }, text) = self;
        V::SHUFFLES
            && vector.enter(
                #[cfg_attr(optimised, inline(always))]
                move || {
                    if let Some(first) = first
                        && !first.may_occur(vector, text)
                    {
                        return true;
                    }
                    let mut words = [0; 8];
                    vector.store_words(all_buckets(vector, tables, text), &mut words);
                    let mut seen = words.into_iter().fold(0, |all, word| all | word);
                    for bits in [32, 16, 8] {
                        seen |= seen.rotate_left(bits);
                    }
                    let held = seen & clauses;
                    held.wrapping_sub(EACH_BYTE) & !held & (EACH_BYTE << 7) != 0
                },
            )
    }
}

/// The buckets of all positions, spread over the bytes of one register. Zeros are taken to follow the text.
#[cfg_attr(optimised, inline(always))]
fn all_buckets<V: Vector>(vector: V, tables: &Tables, mut text: &[u8]) -> V::Register {
    let mut all = vector.zero();
    while text.len() >= V::BYTES + QUAD - 1 {
        let here = tables.buckets(
            vector,
            #[cfg_attr(optimised, inline(always))]
            |place| vector.load(&text[place..]),
        );
        (all, text) = (vector.or(all, here), &text[V::BYTES..]);
    }
    let mut padded = [0; 2 * 64 + QUAD];
    if !V::MASKED_LOADS {
        padded[..text.len()].copy_from_slice(text);
    }
    let mut at = 0;
    while at < text.len() {
        let here = tables.buckets(
            vector,
            #[cfg_attr(optimised, inline(always))]
            |place| match V::MASKED_LOADS {
                true => vector.load_partial(
                    &text[text.len().min(at + place)..text.len().min(at + place + V::BYTES)],
                ),
                false => vector.load(&padded[at + place..]),
            },
        );
        (all, at) = (vector.or(all, here), at + V::BYTES);
    }
    all
}
