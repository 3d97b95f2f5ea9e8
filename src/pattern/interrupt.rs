//! Lets a caller end a long search. Every loop that may run for long tells here about how many cycles it has taken.

use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::{Error, Result};

/// The caller is first asked after about so many cycles. The pauses then grow to a third of a millisecond.
const FIRST_PAUSE: u64 = 1 << 11;
const LONGEST_PAUSE: u64 = 1 << 20;

/// Tells a search whether it is to end.
pub(crate) type Ask<'a> = dyn Fn() -> bool + Sync + 'a;

/// It serves one search on one thread.
pub(crate) struct Interrupt<'a> {
    of_pattern: Option<fn() -> bool>,
    /// A pattern has none, and must stay safe to share across a panic.
    of_search: AssertUnwindSafe<Option<&'a Ask<'a>>>,
    /// The cycles until the next question, or 0 if there is nobody to ask, and those before the last. They are atomic
    /// only so that a search's input may be sent to another thread.
    left: AtomicU64,
    pause: AtomicU64,
}

impl<'a> Interrupt<'a> {
    pub(crate) const fn new(
        of_pattern: Option<fn() -> bool>,
        of_search: Option<&'a Ask<'a>>,
    ) -> Self {
        let left = if of_pattern.is_some() || of_search.is_some() { FIRST_PAUSE } else { 0 };
        Self {
            of_pattern,
            of_search: AssertUnwindSafe(of_search),
            left: AtomicU64::new(left),
            pause: AtomicU64::new(left),
        }
    }

    /// One for a new search, which asks `of_search` too.
    pub(crate) fn and<'s>(&self, of_search: Option<&'s Ask<'s>>) -> Interrupt<'s> {
        Interrupt::new(self.of_pattern, of_search)
    }

    /// One that ends no search.
    pub(crate) fn never() -> &'static Interrupt<'static> {
        static NEVER: Interrupt<'static> = Interrupt::new(None, None);
        &NEVER
    }

    pub(crate) fn is_possible(&self) -> bool {
        self.left.load(Relaxed) != 0
    }

    /// Fails if it is time to ask the caller, and the caller ends the search.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn spend(&self, cycles: u64) -> Result<()> {
        match self.left.load(Relaxed) {
            0 => {}
            left if left > cycles => self.left.store(left - cycles, Relaxed),
            _ => return self.ask(),
        }
        Ok(())
    }

    /// So many copies of a value. Fresh memory is slow to write, so the caller may end the search meanwhile.
    pub(crate) fn filled<T: Clone>(&self, value: T, count: usize) -> Result<Vec<T>> {
        let mut all = Vec::new();
        all.try_reserve_exact(count)?;
        while all.len() < count {
            all.resize(count.min(all.len() + (1 << 16)), value.clone());
            self.spend((size_of::<T>() * count.min(1 << 16)) as u64)?;
        }
        Ok(all)
    }

    /// Fails if the caller ends the search.
    #[cold]
    pub(crate) fn ask(&self) -> Result<()> {
        if self.is_possible() {
            let pause = LONGEST_PAUSE.min(4 * self.pause.load(Relaxed));
            [&self.left, &self.pause].into_iter().for_each(|cycles| cycles.store(pause, Relaxed));
        }
        let ends =
            self.of_pattern.is_some_and(|ask| ask()) || self.of_search.is_some_and(|ask| ask());
        if ends { Err(Error::interrupted()) } else { Ok(()) }
    }
}

/// A clone serves a new search.
impl Clone for Interrupt<'_> {
    fn clone(&self) -> Self {
        Self::new(self.of_pattern, *self.of_search)
    }
}
