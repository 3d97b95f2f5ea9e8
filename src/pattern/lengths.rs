//! The least and the greatest length of a pattern, and how those of its parts combine.

/// Numbers of symbols. The least stops at the largest number, and a greatest beyond that is no bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Lengths {
    pub(crate) least: usize,
    /// `None` if there is no bound.
    pub(crate) greatest: Option<usize>,
}

impl Lengths {
    pub(crate) const ANY: Self = Self { least: 0, greatest: None };

    pub(crate) const fn exactly(length: usize) -> Self {
        Self { least: length, greatest: Some(length) }
    }

    /// The length, if there is only one.
    pub(crate) fn fixed(self) -> Option<usize> {
        self.greatest.filter(|&greatest| greatest == self.least)
    }

    /// The lengths of a choice between two patterns.
    pub(crate) fn or(self, other: Self) -> Self {
        let greatest = self.greatest.zip(other.greatest).map(|(one, other)| one.max(other));
        Self { least: self.least.min(other.least), greatest }
    }

    /// The lengths of one pattern followed by another.
    pub(crate) fn then(self, next: Self) -> Self {
        let greatest =
            self.greatest.zip(next.greatest).and_then(|(one, next)| one.checked_add(next));
        Self { least: self.least.saturating_add(next.least), greatest }
    }

    /// The lengths without so many symbols, as far as there are any.
    pub(crate) fn minus(self, count: usize) -> Self {
        let greatest = self.greatest.map(|greatest| greatest.saturating_sub(count));
        Self { least: self.least.saturating_sub(count), greatest }
    }

    /// The lengths of `least` to `most` copies.
    pub(crate) fn times(self, least: usize, most: Option<usize>) -> Self {
        let greatest = match (self.greatest, most) {
            (Some(0), _) | (_, Some(0)) => Some(0),
            (each, most) => each.zip(most).and_then(|(each, most)| each.checked_mul(most)),
        };
        Self { least: self.least.saturating_mul(least), greatest }
    }
}
