//! What the drivers and the API may know of a strategy.

use std::ops::Range;

use crate::analysis::spelling::Spelling;
use crate::pattern::{Chaining, Lengths, MAX_ELEMENTS, Names, Options, Repeats, Unit};
use crate::text::Encoding;
use crate::vector::Isa;

pub(crate) struct Properties {
    pub(crate) encoding: Encoding,
    pub(crate) lengths: Lengths,
    /// The names of the variables. A set has none of its own.
    pub(crate) names: Names,
    /// By variable, whether it stands for a string. Those past the end do not.
    pub(crate) strings: Vec<bool>,
    /// The most bytes that a stream may hold for starts that are undecided, if the reach is no limit.
    pub(crate) stream_limit: Option<usize>,
    pub(crate) repeats: Repeats,
    /// The most symbols before a start that a search looks at.
    pub(crate) behind: usize,
    /// The most symbols from a start on that a search looks at, or `None` if there is no bound.
    pub(crate) reach: Option<usize>,
    /// If it has any of these, a start is the place of an attempt, and the match may be reported to start later.
    pub(crate) chaining: Chaining,
    /// Whether its [`Resume`](super::state::Resume) tells all that the text before a share does to it.
    pub(crate) suits_threads: bool,
}

impl Properties {
    /// Those of a set of patterns. One without any is described as one that never matches a symbol.
    pub(super) fn of_set<'a>(
        all: impl Iterator<Item = &'a Self> + Clone,
        options: &Options,
        isa: Isa,
    ) -> Self {
        let lengths = all.clone().map(|one| one.lengths).reduce(Lengths::or);
        let chaining = all.clone().fold(Chaining::default(), |all, one| all.or(one.chaining));
        Self {
            chaining,
            suits_threads: !chaining.any(),
            encoding: Encoding::new(options, isa),
            lengths: lengths.unwrap_or(Lengths::exactly(1)),
            names: Names::default(),
            strings: Vec::new(),
            stream_limit: all.clone().find_map(|one| one.stream_limit),
            repeats: all.clone().map(|one| one.repeats).max().unwrap_or(Repeats::Exact),
            behind: all.clone().map(|one| one.behind).max().unwrap_or(0),
            reach: all.map(|one| one.reach).try_fold(1, |reach, one| Some(one?.max(reach))),
        }
    }

    /// How the caller's text is written.
    pub(super) fn spelling(&self) -> Spelling {
        Spelling { is_utf8: self.encoding.unit == Unit::Utf8, cases: self.encoding.ignored_cases() }
    }

    /// No attempt outside these offsets matters to the matches that end where `text` does.
    pub(super) fn starts_that_reach(&self, text: &[u8]) -> Range<usize> {
        let (encoding, Lengths { least, greatest }) = (&self.encoding, self.lengths);
        let (end, widest) =
            (encoding.length(text), encoding.width.count(encoding.longest_symbol()));
        if self.chaining.any() {
            return 0..end + 1;
        }
        let longest = greatest.map_or(end, |symbols| symbols.saturating_mul(widest));
        end.saturating_sub(longest)..(end + 1).saturating_sub(least)
    }

    /// About the symbols that a search reads before it gets going. A driver that divides a text makes
    /// the parts longer than this.
    pub(crate) fn lead_in(&self) -> usize {
        self.reach.unwrap_or(self.lengths.least.min(MAX_ELEMENTS))
    }
}
