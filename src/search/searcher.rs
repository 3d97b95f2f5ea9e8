//! A strategy with the options that concern the drivers. Every search begins here.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::read_ahead::{self, ReadAhead};
use super::threads;
use crate::pattern::{
    Excludes, Flags, Flow, Interrupt, Options, Pool, Result, Search, Settings, outcome,
};
use crate::strategy::{Input, Match, Quick, Screen, Sink, State, Strategy};
use crate::text::Encoding;

/// A search of up to so many starts first takes a quick look for a match.
const SHORT: usize = 64;

/// What a compiled pattern or set is to the API. A clone shares the strategy.
#[derive(Clone)]
pub(crate) struct Searcher {
    pub(crate) strategy: Arc<dyn Strategy>,
    /// A copy of the strategy's, which spares a short search one call through the trait.
    pub(crate) encoding: Encoding,
    /// Those of a search that is given none.
    pub(crate) settings: Settings<'static>,
    screen: Screen,
    /// The most threads that one search may use.
    pub(super) threads: usize,
    /// It is there if the pattern suits reading ahead.
    loops: Option<Pool<ReadAhead>>,
}

impl Searcher {
    pub(crate) fn new(strategy: Arc<dyn Strategy>, options: &Options) -> Self {
        let settings = Settings {
            from: 0,
            flags: Flags::NONE,
            excludes: if options.non_overlapping { Excludes::Overlapping } else { Excludes::None },
            work_limit: options.work_limit,
            interrupt: Interrupt::new(options.interrupt, None),
        };
        let encoding = strategy.properties().encoding;
        let threads = if strategy.properties().suits_threads { options.threads } else { 1 };
        let loops = read_ahead::suits(strategy.properties()).then(Pool::default);
        let screen = Screen::of_pattern(&*strategy, options);
        Self { encoding, strategy, settings, screen, threads, loops }
    }

    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn settings_for<'s>(&self, search: &'s Search<'_>) -> Settings<'s> {
        Settings {
            from: search.from as u64,
            flags: search.flags,
            excludes: self.settings.excludes,
            work_limit: search.work_limit.unwrap_or(self.settings.work_limit),
            interrupt: self.settings.interrupt.and(search.ask()),
        }
    }

    /// Whether a short buffer lacks the literals for a match from the offset `from` on.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn screens_out(&self, text: &[u8], from: usize) -> bool {
        self.screen.rules_out(&*self.strategy, text, from)
    }

    /// Searches one buffer, as [`Strategy::search_once`] does, but on threads where they pay.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn search_once(&self, input: &Input<'_>, sink: &mut Sink<'_>) -> Flow<usize> {
        if threads::may_pay(self.threads, input) || input.settings.interrupt.is_possible() {
            return self.search_apart(input, sink);
        }
        self.strategy.search_once(input, sink)
    }

    /// It stands apart so that a plain search makes room for neither a state nor settings of its own.
    #[inline(never)]
    fn search_apart(&self, input: &Input<'_>, sink: &mut Sink<'_>) -> Flow<usize> {
        let input = Input { settings: &input.settings.clone(), ..input.clone() };
        match threads::may_pay(self.threads, &input) {
            true => self.search(&input, &mut State::default(), sink),
            false => self.strategy.search_once(&input, sink),
        }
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

    /// Calls `on_match` for each match in a buffer, until it breaks.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn scan(
        &self,
        input: Input<'_>,
        on_match: &mut dyn FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        match input.starts.len() > 1 && self.screens_out(input.text, input.starts.start) {
            true => Ok(ControlFlow::Continue(())),
            false => self.scan_unscreened(input, on_match),
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn scan_unscreened(
        &self,
        mut input: Input<'_>,
        on_match: &mut dyn FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        // A text as short as a word often has no match, and that is found out before one is made room for.
        let Input { text, starts, .. } = &mut input;
        if starts.len() <= SHORT {
            starts.start = match starts.len() {
                0 => starts.end,
                1 => starts.start + usize::from(self.strategy.rules_out(text, starts.start)),
                _ => match self.strategy.first_quickly(text, starts.start) {
                    Quick::Found(first) | Quick::NoneBefore(first) => first,
                },
            };
            if starts.start >= starts.end {
                return Ok(ControlFlow::Continue(()));
            }
        }
        outcome(self.search_once(&input, &mut Sink::Matches(on_match)).map(drop))
    }

    /// Gives the first match in a buffer to `take`, and tells whether there is one. The caller asks the screen.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn find(&self, input: Input<'_>, take: &mut dyn FnMut(&Match)) -> Result<bool> {
        let Some(loops) = self.loops.as_ref().filter(|_| read_ahead::may_pay(&input)) else {
            return self.first(input, take);
        };
        if input.settings.flags.has(Flags::NOT_EMPTY_AT_START) {
            return self.find_unless_empty_at_start(input, take);
        }
        loops.with(
            #[cfg_attr(optimised, inline(always))]
            |place| {
                let ahead = place.get_or_insert_with(|| ReadAhead::new(self.strategy.properties()));
                if let Some(next) = ahead.next(&*self.strategy, &input)?
                    && !self.find_for_loop(input.at(next..input.starts.end), ahead)?
                {
                    return Ok(false);
                }
                take(ahead.answer(input.starts.start));
                Ok(true)
            },
        )
    }

    #[inline(never)]
    fn find_for_loop(&self, input: Input<'_>, ahead: &mut ReadAhead) -> Result<bool> {
        let mut copied = Ok(());
        let is_found = self.first(input, &mut |found| copied = ahead.found.copy_from(found));
        copied.and(is_found)
    }

    /// Only the first start is concerned, so the others can be those of a loop.
    #[inline(never)]
    fn find_unless_empty_at_start(
        &self,
        input: Input<'_>,
        take: &mut dyn FnMut(&Match),
    ) -> Result<bool> {
        if self.strategy.properties().chaining.keeps {
            return self.first(input, take);
        }
        let (mut starts, from) = (input.starts.clone(), input.settings.from as usize);
        if self.strategy.properties().lengths.least == 0 && starts.contains(&from) {
            if self.first(input.at(from..from + 1), take)? {
                return Ok(true);
            }
            starts.start += 1;
        }
        let flags = input.settings.flags.without(Flags::NOT_EMPTY_AT_START);
        let settings = &Settings { flags, ..input.settings.clone() };
        Ok(!starts.is_empty() && self.find(Input { starts, settings, ..input }, take)?)
    }

    #[inline]
    fn first(&self, input: Input<'_>, take: &mut dyn FnMut(&Match)) -> Result<bool> {
        let flow = self.scan_unscreened(input, &mut |found| {
            take(found);
            ControlFlow::Break(())
        });
        flow.map(|flow| flow.is_break())
    }
}
