//! What every strategy promises to the drivers.

use std::panic::RefUnwindSafe;

use super::input::Input;
use super::properties::Properties;
use super::sink::Sink;
use super::state::State;
use crate::analysis::formula::Clause;
use crate::pattern::{Flow, Result};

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
    /// leaves no trace in it, so a later call may begin after the start of the match before.
    fn search(&self, input: &Input<'_>, state: &mut State, sink: &mut Sink<'_>) -> Flow<usize>;

    /// As [`search`](Self::search), for a search that is only one call. A strategy can then keep its
    /// working memory on the stack.
    fn search_once(&self, input: &Input<'_>, sink: &mut Sink<'_>) -> Flow<usize> {
        self.search(input, &mut State::default(), sink)
    }

    /// The number of all matches in a whole buffer, if it is so short that this is quicker than a search.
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

    /// The literals that the caller's text must hold for a match, the rarest first. They are worked out on each call.
    fn clauses(&self) -> Result<Vec<Clause>> {
        Ok(Vec::new())
    }

    /// Makes a state fit for another text. What it has learnt of texts stays.
    fn forget_text(&self, _state: &mut State) {}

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
