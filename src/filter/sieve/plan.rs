//! What the sieve does for one pattern: how it moves the markers, and how it checks the first copy.

use crate::pattern::{Class, Lengths};

/// The most runs that may stand before the copy that is checked.
pub(super) const MAX_RUNS: usize = 4;
/// The most choices and lookaheads within each other.
pub(super) const MAX_DEPTH: usize = 4;

/// The index of a class, or `None` for all symbols.
pub(super) type Stream = Option<usize>;

/// The moves come in the order in which they are made, which is from the pattern's end to its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Move {
    /// Each marker goes back over one symbol of the class, or is lost.
    Step(Stream),
    /// The same, but it also stays where it is.
    Optional(Stream),
    /// It stays, and also goes back over so many symbols of any kind, which are fewer than 64.
    Spread(u32),
    /// It goes back over any number of symbols of the class.
    Star(Stream),
    /// Keeps a marker if bit `2b + a` of `allowed` is set, where `b` and `a` tell whether the symbols
    /// before and after it are in the class.
    Between {
        class: usize,
        allowed: u8,
    },
    /// Puts a marker everywhere, for a part of the pattern that is not examined.
    Fill,
    /// Begins a choice, goes on to its next branch, and ends it.
    Fork,
    Next,
    Join,
    /// Begins a lookahead, and ends it.
    Hold,
    Meet,
    /// Keeps the markers as the ends that the run with this number may have.
    Save(usize),
}

/// A run of one class on the way to a copy.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    /// The symbols between the last run's end, or the start, and this run.
    pub(super) before: usize,
    pub(super) class: Stream,
    pub(super) least: usize,
    pub(super) most: usize,
}

/// A place on the way to a copy: so many symbols after the start, or after the end of a run.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Point {
    /// The number of runs before it.
    pub(super) runs: usize,
    pub(super) offset: usize,
}

/// The way from a start to the first copy, which all matches take. It has at least one run.
#[derive(Debug)]
pub(super) struct CopyCheck {
    pub(super) runs: Vec<Run>,
    pub(super) variable: u32,
    /// Where the original begins and ends. It begins before the last run, or with it.
    pub(super) open: Point,
    pub(super) close: Point,
    /// The symbols between the last run's end and the copy.
    pub(super) gap: usize,
    /// The lengths of the original.
    pub(super) lengths: Lengths,
    /// Whether the last run is likely to be short, as a word is and a line is not.
    pub(super) is_near: bool,
}

/// Constants that every match has at fixed distances from each other.
#[derive(Debug)]
pub(super) struct Constants {
    /// Each has its distance from the first symbol of their required part. The rarest come first.
    pub(super) constants: Vec<(usize, u64)>,
    /// So many moves are for that symbol and for what follows it in the pattern.
    pub(super) spared_moves: usize,
}

#[derive(Debug)]
pub(super) struct Sieve {
    pub(super) moves: Vec<Move>,
    pub(super) required: Option<Constants>,
    pub(super) classes: Vec<Class>,
    pub(super) copy: Option<CopyCheck>,
}
