//! Where a match lies in a record. Positions are given on the forward strand, whichever was searched.

use std::ops::Range;

/// The strand of a record that is being searched.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub name: &'a [u8],
    /// It is named only if both strands are searched.
    pub strand: Option<Strand>,
    /// If it is a circle, its length, and how many letters of its end are searched before its start.
    pub circle: Option<(u64, u64)>,
}

#[derive(Clone, Copy)]
pub enum Strand {
    Forward,
    /// That of a sequence of this length.
    Reverse {
        length: u64,
    },
}

#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub record: &'a [u8],
    pub start: u64,
    pub end: u64,
    /// `+` or `-`.
    pub strand: Option<u8>,
}

impl<'a> Record<'a> {
    /// The site of some positions on this strand. On a circle it may end past the length.
    pub fn site(self, Range { start, end }: Range<u64>) -> Site<'a> {
        let (start, end, strand) = match self.strand {
            None => (start, end, None),
            Some(Strand::Forward) => (start, end, Some(b'+')),
            Some(Strand::Reverse { length }) => (length - end, length - start, Some(b'-')),
        };
        let first =
            self.circle.map_or(start, |(length, margin)| (start + length - margin) % length.max(1));
        Site { record: self.name, start: first, end: first + (end - start), strand }
    }
}
