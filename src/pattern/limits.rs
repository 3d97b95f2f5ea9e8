//! The bounds that keep a hostile pattern from taking all time or memory.

/// The most elements that a pattern may have, with its repeats expanded.
pub const MAX_ELEMENTS: usize = 1 << 22;

/// How deeply the groups of the text syntax may nest.
pub const MAX_GROUP_DEPTH: usize = 64;

/// The bytes that an engine's tables may take, unless [`Options::table_limit`] says otherwise.
///
/// [`Options::table_limit`]: crate::Options::table_limit
pub const DEFAULT_TABLE_LIMIT: usize = 256 << 20;

/// The most ranges that may be handled in building all the sets of one pattern.
pub(super) const MAX_RANGES: usize = 3 * MAX_ELEMENTS;

/// The most wide nibble sets that may restrict one variable, since each is a test of its own.
pub(super) const MAX_MASK_TESTS: usize = 16;
