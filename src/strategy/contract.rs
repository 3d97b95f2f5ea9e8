//! What every strategy promises to the drivers.

use std::panic::RefUnwindSafe;

use super::input::Input;
use super::sink::Sink;
use super::state::State;
use crate::pattern::{Flow, Interrupt, Lengths, MAX_ELEMENTS, Names, Options, Repeats};
use crate::text::Encoding;
use crate::vector::Isa;

/// A compiled pattern or set. It never changes: what a search changes is in its [`State`].
pub(crate) trait Strategy: Send + Sync + RefUnwindSafe {
    fn properties(&self) -> &Properties;

    /// Reports the matches that begin at `input.starts`, on this thread, by rising start and then by
    /// rising pattern index.
    ///
    /// It returns the first start that more text could still decide differently, and reports nothing
    /// from there on. If the text is complete, that is the end of `input.starts`.
    ///
    /// `state` carries a search from one call to the next. A match at which the sink stops the search
    /// leaves no trace in it, so a later call may begin at that match's start.
    fn search(&self, input: &Input<'_>, state: &mut State, sink: &mut Sink<'_>) -> Flow<usize>;

    /// As [`search`](Self::search), for a search that is only one call. A strategy can then keep its
    /// working memory on the stack.
    fn search_once(&self, input: &Input<'_>, sink: &mut Sink<'_>) -> Flow<usize> {
        self.search(input, &mut State::default(), sink)
    }

    /// The number of matches in a whole buffer, if it is so short that this is quicker than a search.
    ///
    /// This and the next two are for calls of a few nanoseconds, where an input and a sink in memory are a
    /// tenth of the cost. A strategy need not offer them.
    fn count_quickly(&self, _text: &[u8]) -> Option<u64> {
        None
    }

    /// Looks a short way from the offset `from` on for the first start in a whole buffer.
    fn first_quickly(&self, _text: &[u8], from: usize) -> Quick {
        Quick::NoneBefore(from)
    }

    /// Whether a quick look shows that no match begins at this offset in a whole buffer.
    fn rules_out(&self, _text: &[u8], _start: usize) -> bool {
        false
    }

    /// What a driver asks while it waits, if the search can be interrupted.
    fn interrupt(&self) -> Option<Interrupt> {
        None
    }

    /// The variable that covers the symbol at `position` in every match, if one does.
    fn variable_at(&self, _position: usize) -> Option<usize> {
        None
    }

    /// How it searches, as lines for people.
    fn explain(&self) -> String;
}

/// What a quick look for the first match has found.
pub(crate) enum Quick {
    Found(usize),
    /// No match begins before this offset, which may be past the text's end.
    NoneBefore(usize),
}

/// What the drivers and the API may know of a strategy.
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
    /// Whether a match rules out later ones, so that a search depends on those before it.
    pub(crate) non_overlapping: bool,
}

impl Properties {
    /// Those of a set of patterns. One without any is described as one that never matches a symbol.
    pub(super) fn of_set<'a>(
        all: impl Iterator<Item = &'a Self> + Clone,
        options: &Options,
        isa: Isa,
    ) -> Self {
        let lengths = all.clone().map(|one| one.lengths).reduce(Lengths::or);
        Self {
            encoding: Encoding::new(options, isa),
            lengths: lengths.unwrap_or(Lengths::exactly(1)),
            names: Names::default(),
            strings: Vec::new(),
            stream_limit: all.clone().find_map(|one| one.stream_limit),
            repeats: all.clone().map(|one| one.repeats).max().unwrap_or(Repeats::Exact),
            behind: all.clone().map(|one| one.behind).max().unwrap_or(0),
            reach: all.map(|one| one.reach).try_fold(1, |reach, one| Some(one?.max(reach))),
            non_overlapping: options.non_overlapping,
        }
    }

    /// About the symbols that a search reads before it gets going. A driver that divides a text makes
    /// the parts longer than this.
    pub(crate) fn lead_in(&self) -> usize {
        self.reach.unwrap_or(self.lengths.least.min(MAX_ELEMENTS))
    }
}
