//! The names of a pattern's variables, for looking up by number or by name.

use std::fmt::{self, Write};
use std::sync::OnceLock;

use super::Result;
use super::fallible::{Grow, collected};

/// Up to this many names, a lookup compares with each.
const FEW: usize = 32;

/// All names in one string, each followed by a NUL so that C can borrow it. No name holds a NUL.
#[derive(Debug, Default)]
pub(crate) struct Names {
    text: String,
    /// Where each name's NUL ends.
    ends: Vec<usize>,
    /// The indices in the order of their names, once a lookup among many has needed them.
    sorted: OnceLock<Option<Vec<u32>>>,
}

impl Names {
    /// With room for `count` short names.
    pub(crate) fn with_capacity(count: usize) -> Result<Self> {
        let mut names = Self::default();
        names.text.try_reserve(4 * count)?;
        names.ends.try_reserve_exact(count)?;
        Ok(names)
    }

    /// As `clone`, but it can fail.
    pub(crate) fn try_clone(&self) -> Result<Self> {
        let mut text = String::new();
        text.try_reserve_exact(self.text.len())?;
        text.push_str(&self.text);
        Ok(Self { text, ends: collected(self.ends.iter().copied())?, sorted: OnceLock::new() })
    }

    pub(crate) fn push(&mut self, name: &str) -> Result<()> {
        self.text.try_reserve(name.len() + 1)?;
        self.text.push_str(name);
        self.text.push('\0');
        self.ends.try_push(self.text.len())
    }

    /// Adds a name that is made from a number, and so has at most 20 bytes.
    pub(crate) fn push_number(&mut self, name: fmt::Arguments<'_>) -> Result<()> {
        self.text.try_reserve(20)?;
        self.text.write_fmt(name).expect("a string takes any text");
        self.push("")
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn get(&self, index: usize) -> Option<&str> {
        self.get_with_nul(index)?.strip_suffix('\0')
    }

    pub(crate) fn get_with_nul(&self, index: usize) -> Option<&str> {
        let end = *self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        Some(&self.text[start..end])
    }

    pub(crate) fn index_of(&self, name: &str) -> Option<usize> {
        self.all_of(name).next()
    }

    /// The indices that have this name, in rising order. Only the groups of a regex can share one.
    pub(crate) fn all_of(&self, name: &str) -> impl Iterator<Item = usize> {
        let (sorted, unsorted) = self.sorted().map_or((&[][..], self.len()), |all| (all, 0));
        let first = sorted.partition_point(|&index| self.get(index as usize) < Some(name));
        let has_name = move |index: &usize| self.get(*index) == Some(name);
        let neighbours = sorted[first..].iter().map(|&index| index as usize).take_while(has_name);
        neighbours.chain((0..unsorted).filter(has_name))
    }

    /// `None` if the names are few, or there is no memory to sort them.
    fn sorted(&self) -> Option<&[u32]> {
        let sort = || {
            let mut indices = collected(0..self.len() as u32).ok()?;
            indices.sort_unstable_by_key(|&index| (self.get(index as usize), index));
            Some(indices)
        };
        if self.len() <= FEW { None } else { self.sorted.get_or_init(sort).as_deref() }
    }

    /// Roughly the heap bytes.
    pub(crate) fn memory(&self) -> usize {
        self.text.capacity() + size_of_val(&self.ends[..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_names_among_few_and_many() {
        for count in [3, 200] {
            let mut names = Names::default();
            (0..count).for_each(|index| names.push(&format!("é{index}")).unwrap());
            for index in 0..count {
                assert_eq!(names.index_of(&format!("é{index}")), Some(index));
            }
            assert_eq!((names.get(2), names.get_with_nul(0)), (Some("é2"), Some("é0\0")));
            assert_eq!((names.get(count), names.index_of("é")), (None, None));
            let mut names = names.try_clone().unwrap();
            names.push("é1").unwrap();
            assert!(names.all_of("é1").eq([1, count]));
        }
    }
}
