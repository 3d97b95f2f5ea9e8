//! Proposes the windows of a large set that may fit at a start, by looking up pieces of the text in a table.
//!
//! If a part with up to `k` mismatches has `k + 1` pieces of constants, one of them is exact. Such a piece is a *seed*.
//! Windows whose seeds lie at the same positions have the same *layout*, and share the look-ups at a start.
//! Only the low bytes of a window's first symbols are looked at, so this serves every width.

use crate::analysis::windows::{Ask, EXACT, Window};
use crate::pattern::Result;
use crate::pattern::fallible::{Grow, collected, filled};
use crate::text::{Symbols, Width};
use crate::vector::{Isa, Kernel, Vector, low_bits, ones};

/// The symbols of a window that are looked at.
const HEAD: usize = 32;
/// A seed's bytes fit one integer. A shorter one would be found nearly everywhere.
const LONGEST_SEED: u32 = 8;
const SHORTEST_SEED: u32 = 3;
/// The table has about so many buckets for each seed.
const BUCKETS_PER_SEED: usize = 4;

/// The first position of each seed as a bit, and the length of all.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Layout {
    starts: u32,
    length: u32,
}

/// The constants among a window's first symbols.
#[derive(Clone, Copy)]
struct Head {
    bytes: [u8; HEAD],
    /// The positions that have a constant, and those among them that are never excused.
    known: u32,
    exact: u32,
    most: u32,
}

/// The positions of those constants among a window's first symbols whose budget is `wanted`.
fn constants(window: &Window, wanted: impl Fn(u32) -> bool) -> u32 {
    let tests = window.tests.iter().filter(|it| (it.position as usize) < HEAD && wanted(it.budget));
    tests.filter(|it| matches!(it.ask, Ask::Constant(_))).fold(0, |all, it| all | 1 << it.position)
}

impl Layout {
    /// The longest seeds that some budget of the window has, if it has any.
    pub(crate) fn of(window: &Window) -> Option<Self> {
        let each = (0..).zip(&window.budgets).take(HEAD).filter_map(|(budget, own)| {
            let positions = constants(window, |inner| window.around(inner).any(|it| it == budget));
            (SHORTEST_SEED..=LONGEST_SEED).rev().find_map(|length| {
                let (seed, mut left, mut starts) =
                    (low_bits(length as usize), u64::from(positions), 0u32);
                while left != 0 && starts.count_ones() <= own.most {
                    let at = left.trailing_zeros();
                    let fits = left >> at & seed == seed;
                    starts |= u32::from(fits) << at;
                    left &= !(if fits { seed } else { 1 } << at);
                }
                (starts.count_ones() > own.most).then_some(Self { starts, length })
            })
        });
        each.max_by_key(|it| (it.length, it.starts.count_zeros()))
    }
}

pub(crate) struct Seeds {
    layout: Layout,
    heads: Vec<Head>,
    /// For each bucket, where its windows begin among `entries`.
    buckets: Vec<u32>,
    entries: Vec<u32>,
    /// A hash is shifted by this to give its bucket.
    shift: u32,
    isa: Isa,
}

impl Seeds {
    /// All windows must have this layout.
    pub(crate) fn new<'w>(
        windows: impl Iterator<Item = &'w Window>,
        layout: Layout,
        isa: Isa,
    ) -> Result<Self> {
        let heads = collected(windows.map(|window| {
            let mut bytes = [0; HEAD];
            for test in &window.tests {
                if let (Ask::Constant(symbol), Some(byte)) =
                    (test.ask, bytes.get_mut(test.position as usize))
                {
                    *byte = symbol as u8;
                }
            }
            let (known, exact) = (constants(window, |_| true), constants(window, |it| it == EXACT));
            Head { bytes, known, exact, most: window.most() }
        }))?;
        let size = (BUCKETS_PER_SEED * heads.len() * layout.starts.count_ones() as usize)
            .next_power_of_two();
        let (buckets, shift) = (filled(0, size + 1)?, 64 - size.ilog2());
        let (mut seeds, mut all) =
            (Self { layout, heads, buckets, entries: Vec::new(), shift, isa }, Vec::new());
        for (index, head) in (0..).zip(&seeds.heads) {
            let mut bytes = [0; 2 * HEAD];
            bytes[..HEAD].copy_from_slice(&head.bytes);
            seeds.buckets_of(&bytes).try_for_each(|bucket| all.try_push((bucket, index)))?;
        }
        all.sort_unstable();
        all.iter().for_each(|&(bucket, _)| seeds.buckets[bucket + 1] += 1);
        (1..=size).for_each(|bucket| seeds.buckets[bucket] += seeds.buckets[bucket - 1]);
        Ok(Self { entries: collected(all.into_iter().map(|it| it.1))?, ..seeds })
    }

    #[cfg_attr(optimised, inline(always))]
    fn buckets_of(&self, bytes: &[u8; 2 * HEAD]) -> impl Iterator<Item = usize> {
        let (Layout { starts, length }, shift) = (self.layout, self.shift);
        ones(starts.into()).map(move |at| {
            let word =
                u64::from_le_bytes(*bytes[at % HEAD..].first_chunk().expect("there is room"));
            let seed = (word & low_bits(8 * length as usize)).rotate_left(8) ^ at as u64;
            let mixed = seed.wrapping_mul(0x9E37_79B9_7F4A_7C15);
            ((mixed ^ mixed >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> shift) as usize
        })
    }

    /// Makes `found` the windows that may fit at each of `starts`, in order. Returns about the cycles that it took.
    pub(crate) fn propose(
        &self,
        text: Symbols<'_>,
        starts: &[usize],
        found: &mut Vec<(usize, u32)>,
    ) -> Result<u64> {
        found.clear();
        let work = self.isa.run_scans(Propose { seeds: self, text, starts, found })?;
        found.sort_unstable();
        found.dedup();
        Ok(work)
    }

    /// What it does, for people.
    pub(crate) fn describe(&self) -> String {
        let Layout { starts, length } = self.layout;
        format!("a table of {} pieces of {length} constants from each pattern", starts.count_ones())
    }
}

struct Propose<'a> {
    seeds: &'a Seeds,
    text: Symbols<'a>,
    starts: &'a [usize],
    found: &'a mut Vec<(usize, u32)>,
}

impl Kernel for Propose<'_> {
    type Output = Result<u64>;

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) -> Result<u64> {
        let Self { seeds, text, starts, found } = self;
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || {
                let (mut room, mut work) = ([0; 2 * HEAD], 0);
                for &start in starts {
                    let own = (text.width() == Width::One)
                        .then(|| text.bytes()[start..].first_chunk())
                        .flatten();
                    let bytes = own.unwrap_or_else(|| {
                        (start..text.len())
                            .zip(&mut room[..HEAD])
                            .for_each(|(at, byte)| *byte = text.get(at) as u8);
                        &room
                    });
                    for bucket in seeds.buckets_of(bytes) {
                        let entries = &seeds.entries
                            [seeds.buckets[bucket] as usize..seeds.buckets[bucket + 1] as usize];
                        work += 12 + 5 * entries.len() as u64;
                        for &index in entries {
                            let (head, mut equal) = (&seeds.heads[index as usize], 0);
                            for at in (0..HEAD).step_by(V::BYTES) {
                                equal |= vector.equal::<1>(
                                    vector.load(&bytes[at..]),
                                    vector.load(&head.bytes[at..]),
                                ) << at;
                            }
                            let wrong = head.known & !equal as u32;
                            if (wrong.count_ones() <= head.most) & (wrong & head.exact == 0) {
                                found.try_push((start, index))?;
                            }
                        }
                    }
                }
                Ok(work)
            },
        )
    }
}
