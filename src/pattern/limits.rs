//! The bounds that keep a hostile pattern from taking all time or memory.

use super::hint::{Hint, Remedy};

/// The most elements that a pattern may have, with its repeats expanded.
pub const MAX_ELEMENTS: usize = 1 << 22;

/// How deeply groups may nest.
pub const MAX_GROUP_DEPTH: usize = 64;

/// How deep a tree may be. A group is up to five levels: possessive, repeat, capture, choice and branch.
pub(crate) const MAX_TREE_DEPTH: usize = 5 * MAX_GROUP_DEPTH + 32;

/// The steps that a search may take, unless [`Options::work_limit`] says otherwise. They take a few
/// seconds.
///
/// [`Options::work_limit`]: crate::Options::work_limit
pub const DEFAULT_WORK_LIMIT: u64 = 500_000_000;

/// The bytes of undecided text that a stream may hold, unless [`Options::stream_limit`] says otherwise.
///
/// [`Options::stream_limit`]: crate::Options::stream_limit
pub const DEFAULT_STREAM_LIMIT: usize = 64 << 20;

/// The bytes that an engine's tables may take, unless [`Options::table_limit`] says otherwise.
///
/// [`Options::table_limit`]: crate::Options::table_limit
pub const DEFAULT_TABLE_LIMIT: usize = 256 << 20;

/// The most ranges that may be handled in building all the sets of one pattern.
pub(super) const MAX_RANGES: usize = 3 * MAX_ELEMENTS;

/// The most wide nibble sets that may restrict one variable, since each is a test of its own.
pub(super) const MAX_MASK_TESTS: usize = 16;

/// The freest of a pattern's repeats, which says what its writer can do about a search that meets a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Repeats {
    /// There are none, or each has one count.
    Exact,
    Bounded,
    Unbounded,
}

impl Repeats {
    /// The hint that ends with raising a limit.
    pub(crate) fn or(self, raise: Remedy) -> Hint {
        let other = match self {
            Self::Exact => "",
            Self::Bounded => "lower the maximum of a repeat, or ",
            Self::Unbounded => "give the pattern's repeats a maximum, or ",
        };
        raise.between(other, "")
    }
}
