//! Searches a text that comes in chunks.
//!
//! A stream keeps the *tail* of its text: the starts that the strategy has not decided yet, and the
//! context that it needs before them. A small chunk is copied to the tail and searched there. A large
//! one is searched where it lies, once enough of its head has been joined to the tail.

use super::searcher::Searcher;
use crate::pattern::fallible::Grow;
use crate::pattern::{ByteCount, Error, Flags, Flow, Remedy, Search, Stop, Unit};
use crate::strategy::{Input, Sink, State};

/// A search that looks no further than this is run on every write, however short. It is the reach of a
/// pattern of 256 elements with an assertion at its end, up to which the API promises promptness.
const MAX_PROMPT_REACH: usize = 257;
/// A longer one waits for one new symbol for each so many cycles that its last search took, which
/// bounds the cost of a symbol when chunks are tiny.
const CYCLES_PER_SYMBOL: u64 = 32;
/// A pattern of varying length seldom repeats much work. So it does not wait until the cycles that it may have
/// repeated, beyond so many for each write, add up to some tens of milliseconds.
const CYCLES_PER_WRITE: u64 = 4096;
const MAX_REPEATED_CYCLES: u64 = 100_000_000;
/// About the cycles for each symbol that walking back over UTF-8 takes.
const WALK_CYCLES: u64 = 4;
/// A chunk is searched in place only if it has this many bytes to spare. Copying fewer is cheaper than
/// a second search.
const MIN_IN_PLACE: usize = 1024;
/// A chunk may begin and end inside a symbol, so its head has a few symbols more than it needs.
const SPARE_SYMBOLS: usize = 2;

pub(crate) struct Tail {
    /// It begins between two symbols, and may end inside one.
    bytes: Vec<u8>,
    cursor: Cursor,
    /// The bytes that must still come before the next search.
    waiting: usize,
    /// The cycles that count against `MAX_REPEATED_CYCLES`.
    repeated: u64,
}

/// Where the search stands in the text at hand, which is the tail or a chunk.
struct Cursor {
    searcher: Searcher,
    search: Search<'static>,
    /// Copies of the strategy's properties of these names.
    behind: usize,
    reach: Option<usize>,
    stream_limit: Option<usize>,
    state: State,
    /// The offset in the stream of the text at hand, and the first undecided start in that text.
    base: u64,
    next: usize,
}

impl Tail {
    pub(crate) fn new(searcher: Searcher) -> Self {
        let properties = searcher.strategy.properties();
        let (behind, reach, stream_limit) =
            (properties.behind, properties.reach, properties.stream_limit);
        let cursor = Cursor {
            searcher,
            search: Search::new(),
            behind,
            reach,
            stream_limit,
            state: State::default(),
            base: 0,
            next: 0,
        };
        Self { bytes: Vec::new(), cursor, waiting: 0, repeated: 0 }
    }

    pub(crate) fn searcher(&self) -> &Searcher {
        &self.cursor.searcher
    }

    /// The offset in the stream of the first start that is undecided, or whose match has not been reported.
    pub(crate) fn decided(&self) -> u64 {
        let next = self.cursor.base + self.cursor.next as u64;
        self.cursor.state.cache.waiting_from.map_or(next, |from| from.min(next))
    }

    /// The number of bytes in the tail.
    pub(crate) fn held(&self) -> usize {
        self.bytes.len()
    }

    /// Adds a chunk, and reports the matches that it decides. After a stop, only `reset` may follow.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn write(&mut self, chunk: &[u8], sink: &mut Sink<'_>) -> Flow {
        if chunk.len() < MIN_IN_PLACE {
            self.append(chunk, sink)
        } else {
            self.write_large(chunk, sink)
        }
    }

    #[inline(never)]
    fn write_large(&mut self, chunk: &[u8], sink: &mut Sink<'_>) -> Flow {
        // With a head this long, a search of bounded reach needs nothing from before the chunk.
        let symbols = self.cursor.behind + self.cursor.reach.unwrap_or(0) + SPARE_SYMBOLS;
        let (mut joined, mut head) = (0, symbols * self.searcher().encoding.longest_symbol());
        if self.cursor.reach.is_none() {
            // A start that has waited for so many bytes will seldom be decided by far fewer.
            head += self.cursor.undecided(&self.bytes);
        }
        while chunk.len() - joined >= 2 * head + MIN_IN_PLACE {
            self.append(&chunk[joined..joined + head], sink)?;
            (joined, head) = (joined + head, 2 * head);
            let spent = self.cursor.spent(&self.bytes);
            if let Some(first_needed) = joined.checked_sub(self.bytes.len() - spent) {
                self.cursor.skip(spent);
                return self.search_in_place(&chunk[first_needed..], sink);
            }
            debug_assert!(self.cursor.reach.is_none(), "one head is enough");
        }
        self.append(&chunk[joined..], sink)
    }

    /// Ends the text, and reports the remaining matches.
    pub(crate) fn finish(&mut self, sink: &mut Sink<'_>) -> Flow {
        self.cursor.advance(&self.bytes, true, sink)
    }

    /// Begins a new text.
    pub(crate) fn reset(&mut self) {
        self.bytes.clear();
        self.cursor.state = State::default();
        (self.cursor.base, self.cursor.next, self.waiting, self.repeated) = (0, 0, 0, 0);
    }

    /// Makes these the settings of the text that begins next, and of those after it.
    pub(crate) fn configure(&mut self, search: Search<'static>) {
        // One more symbol tells whether a match ends with the text.
        let more = usize::from(search.flags.has(Flags::END_ANCHORED));
        self.cursor.reach = self.searcher().strategy.properties().reach.map(|reach| reach + more);
        self.cursor.search = search;
    }

    /// Searches `text`, which begins with all of the tail that is still needed, and keeps its end.
    fn search_in_place(&mut self, text: &[u8], sink: &mut Sink<'_>) -> Flow {
        self.cursor.advance(text, false, sink)?;
        let spent = self.cursor.spent(text);
        self.cursor.skip(spent);
        self.bytes.clear();
        Ok(self.bytes.try_extend(&text[spent..])?)
    }

    /// Copies a chunk to the tail, and searches it there unless the search is waiting for more.
    #[cfg_attr(optimised, inline(always))]
    fn append(&mut self, chunk: &[u8], sink: &mut Sink<'_>) -> Flow {
        if chunk.len() < self.waiting {
            self.waiting -= chunk.len();
            return Ok(self.bytes.try_extend(chunk)?);
        }
        // Moving the tail only once half of it is spent keeps the copying linear.
        let spent = self.cursor.spent(&self.bytes);
        if spent > self.bytes.len() / 2 {
            self.bytes.drain(..spent);
            self.cursor.skip(spent);
        }
        self.bytes.try_extend(chunk)?;
        let (work, searched) = (self.cursor.state.cache.work, self.cursor.undecided(&self.bytes));
        self.cursor.advance(&self.bytes, false, sink)?;
        self.waiting =
            self.bytes_to_wait_for(self.cursor.state.cache.work - work, chunk.len(), searched);
        Ok(())
    }

    /// The bytes that should come before the next search, after one that took `work` cycles on so many
    /// bytes, of which some were `new`. They are never more than the search reaches, so waiting at most doubles
    /// the tail.
    #[cfg_attr(optimised, inline(always))]
    fn bytes_to_wait_for(&mut self, work: u64, new: usize, searched: usize) -> usize {
        let encoding = &self.cursor.searcher.encoding;
        let undecided = || encoding.length(&self.bytes) - self.cursor.next;
        let reach = self.cursor.reach.unwrap_or_else(undecided);
        if reach <= MAX_PROMPT_REACH {
            return 0;
        }
        if self.cursor.stream_limit.is_some() {
            let again = work as f64 * (1.0 - new as f64 / searched.max(1) as f64);
            let allowed = CYCLES_PER_WRITE + CYCLES_PER_SYMBOL * new as u64;
            let repeated = (self.repeated + again as u64).saturating_sub(allowed);
            self.repeated = repeated.min(2 * MAX_REPEATED_CYCLES);
            if repeated <= MAX_REPEATED_CYCLES {
                return 0;
            }
        }
        // To find the last decided start in UTF-8, a strategy walks back over its whole reach.
        let walk = if encoding.unit == Unit::Utf8 { WALK_CYCLES * reach as u64 } else { 0 };
        let symbols = ((work + walk) / CYCLES_PER_SYMBOL).min(reach as u64) as usize;
        let room = |limit: usize| limit - self.cursor.undecided(&self.bytes).min(limit);
        (symbols * encoding.width.bytes()).min(self.cursor.stream_limit.map_or(usize::MAX, room))
    }
}

impl Cursor {
    /// Searches the starts that `text` decides, which are all if it `is_complete`.
    #[cfg_attr(optimised, inline(always))]
    fn advance(&mut self, text: &[u8], is_complete: bool, sink: &mut Sink<'_>) -> Flow {
        let encoding = &self.searcher.encoding;
        let length =
            if is_complete { encoding.length(text) } else { encoding.complete_length(text) };
        let text = &text[..length * encoding.width.bytes()];
        let starts = self.next..length + usize::from(is_complete);
        if !starts.is_empty() {
            let settings = &self.searcher.settings_for(&self.search);
            let input = Input { text, starts, base: self.base, is_complete, settings };
            let wanted = input.narrowed(|| self.searcher.strategy.properties());
            let reached = self.searcher.search(&wanted, &mut self.state, sink)?;
            let undecided = if reached < wanted.starts.end { reached } else { input.starts.end };
            debug_assert!((self.next..=input.starts.end).contains(&undecided));
            self.next = undecided;
        }
        match self.stream_limit {
            Some(limit) if !is_complete && self.undecided(text) > limit => {
                Err(self.past_limit(limit))
            }
            _ => Ok(()),
        }
    }

    /// The bytes of `text` from the first undecided start on.
    fn undecided(&self, text: &[u8]) -> usize {
        text.len() - self.next * self.searcher.encoding.width.bytes()
    }

    #[cold]
    fn past_limit(&self, limit: usize) -> Stop {
        let cause = format!(
            "the stream would have to hold more than {} to decide a match",
            ByteCount(limit as u64)
        );
        let hint = self.searcher.strategy.properties().repeats.or(Remedy::StreamLimit);
        Error::limit(cause).with_hint(hint).in_text(self.base + self.next as u64).into()
    }

    /// The bytes at the start of `text` that no search will look at again.
    #[cfg_attr(optimised, inline(always))]
    fn spent(&self, text: &[u8]) -> usize {
        let encoding = &self.searcher.encoding;
        encoding.back(text, self.next, self.behind) * encoding.width.bytes()
    }

    /// Makes offsets count from so many bytes further on.
    fn skip(&mut self, bytes: usize) {
        let count = self.searcher.encoding.width.count(bytes);
        (self.base, self.next) = (self.base + count as u64, self.next - count);
    }
}
