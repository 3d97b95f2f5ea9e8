//! A strategy with the options that concern the drivers. Every search begins here.

use std::sync::Arc;

use super::interrupt::Interruptible;
use super::threads;
use crate::pattern::{Flow, Options};
use crate::strategy::{Input, Sink, State, Strategy};
use crate::text::Encoding;

/// What a compiled pattern or set is to the API. A clone shares the strategy.
#[derive(Clone)]
pub(crate) struct Searcher {
    pub(crate) strategy: Arc<dyn Strategy>,
    /// A copy of the strategy's, which spares a short search one call through the trait.
    pub(crate) encoding: Encoding,
    /// The most threads that one search may use.
    threads: usize,
}

impl Searcher {
    pub(crate) fn new(mut strategy: Arc<dyn Strategy>, options: &Options) -> Self {
        if let Some(is_interrupted) = options.interrupt {
            strategy = Arc::new(Interruptible { strategy, is_interrupted });
        }
        Self { encoding: strategy.properties().encoding, strategy, threads: options.threads }
    }

    /// Searches one buffer, as [`Strategy::search_once`] does, but on threads where they pay.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn search_once(&self, input: &Input<'_>, sink: &mut Sink<'_>) -> Flow<usize> {
        if threads::may_pay(self.threads, input) {
            return self.search_long(input, sink);
        }
        self.strategy.search_once(input, sink)
    }

    /// It stands apart so that a short search does not make room for a state.
    #[cold]
    #[inline(never)]
    fn search_long(&self, input: &Input<'_>, sink: &mut Sink<'_>) -> Flow<usize> {
        self.search(input, &mut State::default(), sink)
    }

    /// Goes on with a search, as [`Strategy::search`] does, but on threads where they pay.
    #[inline]
    pub(super) fn search(
        &self,
        input: &Input<'_>,
        state: &mut State,
        sink: &mut Sink<'_>,
    ) -> Flow<usize> {
        if threads::may_pay(self.threads, input) {
            return threads::search(&*self.strategy, self.threads, input, state, sink);
        }
        self.strategy.search(input, state, sink)
    }
}
