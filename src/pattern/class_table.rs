//! The classes of a pattern under construction: each kept once, and all within one budget.
//!
//! A short source can ask for much work, as in thousands of different sets that each hold `\w`.
//! So whatever handles ranges pays for them here first, which bounds both time and memory.

use super::fallible::collected;
use super::limits::MAX_RANGES;
use super::numbering::{KnownClasses, Numbering};
use super::ranges::{self, Ranges};
use super::{Cases, Class, Error, Image, Options, Result, SymbolRange, SymbolSet, Unit};

/// What a class costs apart from its ranges, counted in ranges.
const CLASS_COST: usize = size_of::<Class>() / size_of::<SymbolRange>();
/// Flipping bits can cut a range into 128, so the image of a larger class could take the whole budget.
const MAX_MAPPED_RANGES: usize = 4096;

#[derive(Debug, Default)]
pub(crate) struct ClassTable {
    classes: Numbering<Class>,
    intersections: KnownClasses<(u32, u32)>,
    cases: KnownClasses<u64>,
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
        &self.classes.keys()[index as usize]
    }

    /// A table with the same classes under the same indices, and a budget of its own.
    pub(crate) fn copy(&self) -> Result<Self> {
        let mut copy = Self::default();
        for class in self.all() {
            copy.classes.number(class.try_clone()?)?;
        }
        Ok(copy)
    }

    pub(crate) fn all(&self) -> &[Class] {
        self.classes.keys()
    }

    pub(crate) fn into_classes(self) -> Vec<Class> {
        self.classes.into_keys()
    }

    /// The index of `class`, which an equal class may already have.
    pub(crate) fn add(&mut self, class: Class) -> Result<u32> {
        self.spend(CLASS_COST + class.range_count())?;
        self.classes.number(class)
    }

    /// Adds a caller's set, with the other cases of its letters if case is ignored.
    pub(crate) fn add_set(&mut self, set: &SymbolSet, options: &Options) -> Result<u32> {
        let ranges = if options.ignores_case() {
            let mut ranges = collected(set.ranges.iter().copied())?;
            self.normalize(&mut ranges, Some(options.cases()))?;
            Ranges::Owned(ranges)
        } else {
            Ranges::Shared(set.ranges.clone())
        };
        self.add(Class::new(ranges)?)
    }

    /// The class of a letter's cases, or `None` if `symbol` has only one.
    pub(crate) fn cases_of(&mut self, symbol: u64, cases: Cases) -> Result<Option<u32>> {
        if !cases.has_others(symbol) {
            return Ok(None);
        }
        // There are only a few thousand letters, so this needs no budget.
        let add = || {
            let mut ranges = collected([(symbol, symbol)])?;
            cases.add_others(&mut ranges)?;
            self.classes.number(Class::new(Ranges::Owned(ranges))?)
        };
        self.cases.get_or_add(symbol, add).map(Some)
    }

    /// Sorts and merges any list, and adds the other cases of its letters if `ignored` names any.
    pub(crate) fn normalize(
        &mut self,
        ranges: &mut Vec<SymbolRange>,
        ignored: Option<Cases>,
    ) -> Result<()> {
        ranges::normalize(ranges);
        ignored.map_or(Ok(()), |cases| cases.add_others(ranges).and_then(|steps| self.spend(steps)))
    }

    /// Adds a class of the library's own.
    pub(crate) fn add_static(&mut self, members: &'static [SymbolRange]) -> Result<u32> {
        self.add(Class::new(Ranges::Static(members))?)
    }

    /// The class of the images of a class's members. It is `None` if the class has tests on bits, or is
    /// too large to be worth it.
    pub(crate) fn image(&mut self, class: u32, image: Image, unit: Unit) -> Result<Option<u32>> {
        if image == Image::SAME {
            return Ok(Some(class));
        }
        match self.get(class).as_ranges().filter(|values| values.len() <= MAX_MAPPED_RANGES) {
            Some(values) => {
                self.add(Class::new(Ranges::Owned(image.of_all(values, unit)?))?).map(Some)
            }
            None => Ok(None),
        }
    }

    /// A class as it restricts the value behind an image. In UTF-8 that may be any number of 32 bits, and
    /// those that no set can name go with the last code point.
    pub(crate) fn of_values(&mut self, class: u32, unit: Unit) -> Result<u32> {
        match self.get(class).as_ranges() {
            Some([lower @ .., (first, 0x10_FFFF)]) if unit == Unit::Utf8 => {
                let ranges = collected(lower.iter().copied().chain([(*first, u32::MAX.into())]))?;
                self.add(Class::new(Ranges::Owned(ranges))?)
            }
            _ => Ok(class),
        }
    }

    /// The symbols that two classes share, where `None` is the class of all symbols.
    pub(crate) fn intersect(&mut self, left: u32, right: Option<u32>) -> Result<u32> {
        let Some(right) = right.filter(|&right| right != left) else { return Ok(left) };
        for (inner, outer) in [(left, right), (right, left)] {
            if self.get(inner).is_plainly_inside(self.get(outer)) {
                return Ok(inner);
            }
        }
        let mut cost = 0;
        let index = self.intersections.get_or_add((left, right), || {
            let [left, right] = [left, right].map(|index| &self.classes.keys()[index as usize]);
            let common = left.intersection(right)?;
            cost =
                CLASS_COST + common.range_count().max(left.range_count().min(right.range_count()));
            self.classes.number(common)
        })?;
        self.spend(cost)?;
        Ok(index)
    }
}
