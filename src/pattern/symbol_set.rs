//! A set of symbols as a caller gives it. Compiling turns it into a [`Class`](super::Class).

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::fallible::Grow;
use super::{Error, Result, SymbolRange, ranges};

/// A set of symbols, for [`Options::domain`](crate::Options::domain) and
/// [`Element`](crate::Element). Cloning it is cheap.
///
/// ```
/// let set = varmatch::SymbolSet::new([7..=9, 0..=3, 4..=4])?;
/// assert!(set.ranges().eq([0..=4, 7..=9]));
/// # Ok::<(), varmatch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SymbolSet {
    pub(crate) ranges: Arc<Vec<SymbolRange>>,
}

impl SymbolSet {
    /// The union of the ranges, which may overlap and come in any order.
    ///
    /// A range that ends before it starts is an error of kind
    /// [`Argument`](crate::ErrorKind::Argument).
    pub fn new(ranges: impl IntoIterator<Item = RangeInclusive<u64>>) -> Result<Self> {
        let mut all = Vec::new();
        for (first, last) in ranges.into_iter().map(RangeInclusive::into_inner) {
            if first > last {
                let cause = format!("the range from {first} to {last} runs backwards");
                return Err(Error::argument(cause).with_hint("give its lowest symbol first"));
            }
            all.try_push((first, last))?;
        }
        ranges::normalize(&mut all);
        Ok(Self { ranges: Arc::new(all) })
    }

    /// The set as the fewest ranges, in rising order.
    pub fn ranges(&self) -> impl Iterator<Item = RangeInclusive<u64>> {
        self.ranges.iter().map(|&(first, last)| first..=last)
    }
}
