//! Chooses the strategy for a tree, and for the trees of a set.

use std::sync::Arc;

use super::contract::Strategy;
use super::fixed::{Fixed, Role};
use super::set::Set;
use crate::pattern::fallible::{Grow, make_room};
use crate::pattern::{DEFAULT_TABLE_LIMIT, Error, Options, Result, Tree};
use crate::vector::Isa;

/// A pattern has a few small parts whose allocation cannot fail gracefully. So a set asks for room
/// after this many patterns, enough for those parts of as many more.
const PATTERNS_PER_ROOM: usize = 256;
const ROOM: usize = 1 << 20;

/// The strategy for a pattern on its own.
pub(crate) fn for_pattern(tree: Tree, options: &Options) -> Result<Arc<dyn Strategy>> {
    let isa = Isa::best(options.instruction_set)?;
    Ok(Arc::new(Fixed::new(tree, options, isa, Role::Alone)?))
}

/// Collects the patterns of a set, and holds them to the set's limit on memory.
pub(crate) struct SetBuilder<'a> {
    options: &'a Options,
    isa: Isa,
    patterns: Vec<Arc<Fixed>>,
    memory: usize,
}

impl<'a> SetBuilder<'a> {
    pub(crate) fn new(options: &'a Options) -> Result<Self> {
        let isa = Isa::best(options.instruction_set)?;
        Ok(Self { options, isa, patterns: Vec::new(), memory: 0 })
    }

    /// Adds a pattern, and returns a strategy that searches for it alone.
    pub(crate) fn add(&mut self, tree: Tree) -> Result<Arc<dyn Strategy>> {
        if (self.patterns.len() + 1).is_multiple_of(PATTERNS_PER_ROOM) {
            make_room(ROOM)?;
        }
        let pattern = Arc::new(Fixed::new(tree, self.options, self.isa, Role::InSet)?);
        self.memory = self.memory.saturating_add(pattern.memory());
        let limit = self.options.table_limit.max(DEFAULT_TABLE_LIMIT).saturating_mul(2);
        if self.memory > limit || self.patterns.len() == u32::MAX as usize {
            let cause = format!("the patterns up to this one take more than {} MiB", limit >> 20);
            return Err(Error::limit(cause)
                .with_hint("split the set, use the auto engine, or raise the table limit"));
        }
        self.patterns.try_push(Arc::clone(&pattern))?;
        Ok(pattern)
    }

    pub(crate) fn finish(self) -> Result<Arc<dyn Strategy>> {
        Ok(Arc::new(Set::new(self.patterns, self.options, self.isa)?))
    }
}
