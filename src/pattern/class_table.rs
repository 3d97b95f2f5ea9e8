//! The classes of a pattern under construction: each kept once, and all within one budget.
//!
//! A short source can ask for much work, as in thousands of different sets that each hold `\w`.
//! So whatever handles ranges pays for them here first, which bounds both time and memory.

use std::collections::HashMap;
use std::hash::BuildHasher;

use super::fallible::{Grow, collected};
use super::limits::MAX_RANGES;
use super::ranges::{self, Span, Spans};
use super::{Class, Error, Options, Result, SymbolSet};

/// What a class costs apart from its ranges, counted in ranges.
const CLASS_COST: usize = size_of::<Class>() / size_of::<Span>();
/// Up to this many classes, comparing with each is quicker than hashing.
const FEW: usize = 8;

#[derive(Debug, Default)]
pub(crate) struct ClassTable {
    classes: Vec<Class>,
    /// The classes after the first few. One whose hash is taken has the next free number.
    by_hash: HashMap<u64, u32>,
    intersections: HashMap<(u32, u32), u32>,
    spent: usize,
}

impl ClassTable {
    /// Pays for handling this many ranges.
    pub(crate) fn spend(&mut self, ranges: usize) -> Result<()> {
        self.spent = self.spent.saturating_add(ranges);
        if self.spent > MAX_RANGES {
            let cause = format!("the pattern's sets take more than {MAX_RANGES} ranges to build");
            return Err(Error::limit(cause).with_hint("use fewer different sets, or smaller ones"));
        }
        Ok(())
    }

    pub(crate) fn get(&self, index: u32) -> &Class {
        &self.classes[index as usize]
    }

    pub(crate) fn len(&self) -> usize {
        self.classes.len()
    }

    pub(crate) fn into_classes(self) -> Vec<Class> {
        self.classes
    }

    /// The index of `class`, which an equal class may already have.
    pub(crate) fn add(&mut self, class: Class) -> Result<u32> {
        if let Some(index) = self.classes.iter().take(FEW).position(|known| *known == class) {
            return Ok(index as u32);
        }
        let index = self.classes.len() as u32;
        if self.classes.len() >= FEW {
            let mut hash = self.by_hash.hasher().hash_one(&class);
            while let Some(&known) = self.by_hash.get(&hash) {
                if *self.get(known) == class {
                    return Ok(known);
                }
                hash = hash.wrapping_add(1);
            }
            self.by_hash.try_reserve(1)?;
            self.by_hash.insert(hash, index);
        }
        self.spend(CLASS_COST + class.range_count())?;
        self.classes.try_push(class)?;
        Ok(index)
    }

    /// Adds a caller's set, with the other cases of its letters if case is ignored.
    pub(crate) fn add_set(&mut self, set: &SymbolSet, options: &Options) -> Result<u32> {
        let spans = if options.ignore_case {
            let mut spans = collected(set.spans.iter().copied())?;
            self.normalize(&mut spans, options)?;
            Spans::Owned(spans)
        } else {
            Spans::Shared(set.spans.clone())
        };
        self.add(Class::new(spans)?)
    }

    /// Sorts and merges any list, and adds the other cases of its letters if case is ignored.
    pub(crate) fn normalize(&mut self, spans: &mut Vec<Span>, options: &Options) -> Result<()> {
        ranges::normalize(spans);
        if options.ignore_case {
            self.spend(ranges::add_other_cases(spans, options.unit)?)?;
        }
        Ok(())
    }

    /// The symbols that two classes share, where `None` is the class of all symbols.
    pub(crate) fn intersect(&mut self, left: u32, right: Option<u32>) -> Result<u32> {
        let Some(right) = right.filter(|&right| right != left) else { return Ok(left) };
        for (inner, outer) in [(left, right), (right, left)] {
            if self.get(inner).is_plainly_inside(self.get(outer)) {
                return Ok(inner);
            }
        }
        if let Some(&known) = self.intersections.get(&(left, right)) {
            return Ok(known);
        }
        let common = self.get(left).intersection(self.get(right))?;
        let read = self.get(left).range_count().min(self.get(right).range_count());
        // An equal class may exist, in which case `add` asks nothing for the work done here.
        let known = self.len();
        let written = common.range_count();
        let index = self.add(common)?;
        self.spend(read + if self.len() == known { written } else { 0 })?;
        self.intersections.try_reserve(1)?;
        self.intersections.insert((left, right), index);
        Ok(index)
    }
}
