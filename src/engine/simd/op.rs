//! The operations of a fused pass. A *check* is one bit of a test's masks, and an *op* makes one check, or
//! several that can share their loads.
//!
//! A load that is not aligned takes a cycle, and a comparison a quarter of one. So an op costs about as much
//! as it has positions to load.

use super::plan::Plan;
use super::prober::Prober;
use super::test::{Probe, Test};
use crate::analysis::Problem;
use crate::pattern::Class;
use crate::vector::{BLOCK_REGISTERS, Vector, low_bits, ones};

/// About the cycles on a block for one position, for looking its symbols up in a table, and for setting out.
pub(super) const LOAD_COST: u32 = BLOCK_REGISTERS as u32;
const TABLE_COST: u32 = 3 * LOAD_COST;
const OP_COST: u32 = 2;
/// A class of wide symbols with up to so many members is tested by their lowest bytes.
const FEW_MEMBERS: usize = 16;

/// Only wide registers give their answers as bits cheaply enough for a streamed pass.
pub(super) const fn has_stream_pass<V: Vector>() -> bool {
    V::BYTES >= 32
}

/// What ops depend on. It stands in for a prober, so that choosing them is compiled only once.
pub(super) struct Setting<'a> {
    pub(super) plan: &'a Plan,
    pub(super) problem: &'a Problem,
    /// The bytes in a symbol of the text.
    pub(super) width: usize,
    pub(super) may_stream: bool,
    has_shuffles: bool,
    is_narrowed: bool,
}

impl<'a> Setting<'a> {
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn of<V: Vector, const W: usize>(prober: &Prober<'a, V, W>) -> Self {
        let (plan, problem, is_narrowed) = (prober.plan, prober.problem, prober.is_narrowed());
        let may_stream = has_stream_pass::<V>();
        Self { plan, problem, width: W, may_stream, has_shuffles: V::SHUFFLES, is_narrowed }
    }

    pub(super) fn leading(&self) -> &'a [Test] {
        &self.plan.tests[..self.plan.leading]
    }
}

/// Positions count symbols from a start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Op {
    Constant(u32, u64),
    Constants([u32; 2], [u64; 2]),
    /// The symbols of each group are equal, and differ from those of the other. The second is the smaller,
    /// and may be empty.
    Groups(Group, Group),
    /// The symbol at `changed`, with `add` added and `flip` flipped, equals that at `other`.
    Related {
        changed: u32,
        other: u32,
        add: u64,
        flip: u64,
    },
    Range {
        at: u32,
        first: u64,
        span: u64,
    },
    /// The lowest byte of the symbol has its bit in the table.
    Table(u32, [u64; 4]),
    /// The lowest byte of the symbol is the entry for its low four bits.
    Few(u32, [u8; 16]),
}

/// Up to three positions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Group {
    pub(super) at: [u32; 3],
    pub(super) size: u8,
}

impl Group {
    const EMPTY: Self = Self { at: [0; 3], size: 0 };

    fn positions(&self) -> &[u32] {
        &self.at[..self.size.into()]
    }

    /// The positions of both, if they have one in common and the others fit.
    fn joined(mut self, other: Self) -> Option<Self> {
        let before = self;
        for &at in other.positions().iter().filter(|at| !before.positions().contains(at)) {
            *self.at.get_mut(usize::from(self.size))? = at;
            self.size += 1;
        }
        (self.size < before.size + other.size).then_some(self)
    }
}

impl Op {
    /// The op for one bit of a test, if there is one. With it comes whether it passes no more than the check.
    pub(super) fn new(setting: &Setting<'_>, test: &Test, bit: usize) -> Option<(Self, bool)> {
        let (at, is_yes) =
            (u32::try_from(test.offset + bit as i32).ok()?, test.yes >> bit & 1 == 1);
        let max = low_bits(8 * setting.width);
        match test.probe {
            Probe::Equals(constant) => {
                (is_yes && constant <= max).then_some((Self::Constant(at, constant), true))
            }
            Probe::Gap(gap) => Some((Self::of_pair([at, at + gap], is_yes), true)),
            Probe::Related(index) => {
                let relation = setting.plan.relations[index as usize];
                let (later, add, flip) = (at + relation.gap, relation.add, relation.flip);
                let (changed, other) =
                    if relation.changes_later { (later, at) } else { (at, later) };
                (is_yes && !relation.complements)
                    .then_some((Self::Related { changed, other, add, flip }, !setting.is_narrowed))
            }
            Probe::In(_) | Probe::InLine | Probe::WordSymbol if setting.has_shuffles => {
                Self::of_class(at, setting.plan.class(test.probe, setting.problem), is_yes, max)
            }
            _ => None,
        }
    }

    fn of_pair([one, other]: [u32; 2], are_equal: bool) -> Self {
        match are_equal {
            true => Self::Groups(Group { at: [one, other, 0], size: 2 }, Group::EMPTY),
            false => {
                Self::Groups(Group { at: [one; 3], size: 1 }, Group { at: [other; 3], size: 1 })
            }
        }
    }

    /// `max` is the greatest symbol that the text can hold.
    fn of_class(at: u32, class: &Class, is_yes: bool, max: u64) -> Option<(Self, bool)> {
        let ranges = class
            .as_ranges()
            .filter(|_| is_yes)
            .map(|ranges| &ranges[..ranges.partition_point(|range| range.0 <= max)]);
        if let Some(&[(first, last)]) = ranges {
            return Some((Self::Range { at, first, span: last.min(max) - first }, true));
        }
        if max == 0xff {
            let table = class.byte_table().map(|word| if is_yes { word } else { !word });
            return Some((Self::of_table(at, table), true));
        }
        let (mut members, mut table) = (ranges?.iter().flat_map(|range| range.0..=range.1), [0; 4]);
        for byte in members.by_ref().take(FEW_MEMBERS).map(|member| member as u8) {
            table[usize::from(byte / 64)] |= 1 << (byte % 64);
        }
        members.next().is_none().then_some((Self::of_table(at, table), false))
    }

    fn of_table(at: u32, table: [u64; 4]) -> Self {
        // An entry without a member has other low bits than its own.
        let mut entries: [u8; 16] = std::array::from_fn(|nibble| !nibble as u8);
        for byte in
            (0..4).flat_map(|word| ones(table[word]).map(move |bit| (64 * word + bit) as u8))
        {
            if std::mem::replace(&mut entries[usize::from(byte % 16)], byte) % 16 == byte % 16 {
                return Self::Table(at, table);
            }
        }
        Self::Few(at, entries)
    }

    /// One op that does the work of both for less, if there is one.
    pub(super) fn merged(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Constant(one, first), Self::Constant(other, second)) => {
                Some(Self::Constants([one, other], [first, second]))
            }
            (Self::Groups(one, other), Self::Groups(more, Group::EMPTY))
            | (Self::Groups(more, Group::EMPTY), Self::Groups(one, other)) => {
                let grown = one.joined(more).map(|one| (one, other));
                let (one, other) = grown.or_else(|| Some((one, other.joined(more)?)))?;
                let (large, small) =
                    if one.size < other.size { (other, one) } else { (one, other) };
                (small.size <= 2).then_some(Self::Groups(large, small))
            }
            _ => None,
        }
    }

    /// The positions that it loads.
    pub(super) fn positions(&self) -> impl Iterator<Item = u32> {
        let (one, other): (&[u32], &[u32]) = match self {
            Self::Constant(at, _)
            | Self::Range { at, .. }
            | Self::Table(at, _)
            | Self::Few(at, _) => (std::slice::from_ref(at), &[]),
            Self::Constants(both, _) => (both, &[]),
            Self::Groups(one, other) => (one.positions(), other.positions()),
            Self::Related { changed, other, .. } => {
                (std::slice::from_ref(changed), std::slice::from_ref(other))
            }
        };
        one.iter().chain(other).copied()
    }

    /// About the cycles that it takes on a block.
    pub(super) fn cost(&self) -> u32 {
        OP_COST
            + match self {
                Self::Constant(..) | Self::Range { .. } => LOAD_COST,
                Self::Constants(..) | Self::Related { .. } => 2 * LOAD_COST,
                Self::Groups(one, other) => u32::from(one.size + other.size) * LOAD_COST,
                Self::Few(..) => LOAD_COST * 5 / 4,
                Self::Table(..) => TABLE_COST,
            }
    }
}
