//! How two symbols of a match depend on each other when they are images of one value.

use std::fmt;

use crate::pattern::{Image, Unit, dna};

/// Two positions of a problem, and what is asked of their symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    pub(crate) earlier: u32,
    pub(crate) relation: Relation,
    /// Whether the relation must hold, or must not.
    pub(crate) holds: bool,
}

/// One of two symbols, with `add` added and then the bits of `flip` flipped, equals the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Relation {
    /// The distance from the earlier symbol to the later.
    pub(crate) gap: u32,
    pub(crate) changes_later: bool,
    pub(crate) add: u64,
    pub(crate) flip: u64,
    /// Whether the result is the other's complement instead. The other must be known to have one.
    pub(crate) complements: bool,
}

impl Link {
    /// Asks whether the symbols at two positions, the earlier first, are these images of one value. The
    /// problem must see to it that a symbol which is a complement is a base.
    pub(crate) fn new(earlier: (u32, Image), later: (u32, Image), holds: bool, unit: Unit) -> Self {
        debug_assert!(earlier.0 < later.0);
        let (gap, minus) = (later.0 - earlier.0, |number: u64| unit.wrap(number.wrapping_neg()));
        let (changes_later, add, flip) = match (earlier.1, later.1) {
            (Image::Xor(one), Image::Xor(other)) => (false, 0, one ^ other),
            (Image::Add(one), Image::Add(other)) => (false, unit.wrap(other.wrapping_sub(one)), 0),
            (Image::Add(one), Image::Xor(other)) => (false, minus(one), other),
            (Image::Xor(one), Image::Add(other)) => (true, minus(other), one),
            (Image::Add(one), Image::Complement) => (false, minus(one), 0),
            (Image::Xor(one), Image::Complement) => (false, 0, one),
            (Image::Complement, Image::Add(other)) => (true, minus(other), 0),
            (Image::Complement, Image::Xor(other)) => (true, 0, other),
            (Image::Complement, Image::Complement) => (false, 0, 0),
            (Image::Subtract(_), _) | (_, Image::Subtract(_)) => {
                unreachable!("images are normalized")
            }
        };
        let complements = (earlier.1 == Image::Complement) != (later.1 == Image::Complement);
        let relation = Relation { gap, changes_later, add, flip, complements };
        Self { earlier: earlier.0, relation, holds }
    }

    pub(crate) fn later(&self) -> u32 {
        self.earlier + self.relation.gap
    }
}

impl Relation {
    /// Whether it only asks that the symbols be equal.
    pub(crate) fn is_equality(&self) -> bool {
        self.add == 0 && self.flip == 0 && !self.complements
    }

    /// Whether it holds between two symbols, one of which is a base if it `complements`.
    pub(crate) fn holds(&self, earlier: u64, later: u64, unit: Unit) -> bool {
        let (changed, other) = if self.changes_later { (later, earlier) } else { (earlier, later) };
        let result = unit.wrap(changed.wrapping_add(self.add)) ^ self.flip;
        if self.complements { dna::complement(result) == Some(other) } else { result == other }
    }
}

/// As a claim on the symbol `T[i]` and a later one.
impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (earlier, later) = ("T[i]".to_owned(), format!("T[i+{}]", self.gap));
        let (mut changed, other) =
            if self.changes_later { (later, earlier) } else { (earlier, later) };
        for (image, number) in
            [(Image::Add(self.add), self.add), (Image::Xor(self.flip), self.flip)]
        {
            if number != 0 {
                changed = format!("({})", image.shown(changed));
            }
        }
        write!(
            f,
            "{other} == {}",
            if self.complements { Image::Complement.shown(changed) } else { changed }
        )
    }
}
