//! Holders of working memory: one for a search whose owner does not know its type, and one between searches.

use std::any::Any;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock};

use super::Result;

/// Working memory that is made when it is first needed. Only its user knows its type.
#[derive(Default)]
pub(crate) struct AnyScratch(Option<Box<dyn Any + Send + Sync>>);

impl AnyScratch {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The memory, which `new` makes if there is none yet.
    #[inline]
    pub(crate) fn get<T: Any + Send + Sync>(
        &mut self,
        new: impl FnOnce() -> Result<T>,
    ) -> Result<&mut T> {
        let scratch = match &mut self.0 {
            Some(scratch) => scratch,
            missing => missing.insert(Box::new(new()?)),
        };
        Ok(scratch.downcast_mut().expect("it serves one user"))
    }

    /// The memory, if it has been made.
    pub(crate) fn made<T: Any>(&mut self) -> Option<&mut T> {
        self.0.as_mut()?.downcast_mut()
    }
}

/// Threads other than a pool's first share so many places.
const SHARED_PLACES: usize = 16;

/// Keeps the working memory of each thread's last search for its next. A clone begins empty.
pub(crate) struct Pool<T> {
    /// The number of the first thread that used it, or 0, and that thread's place.
    owner: AtomicUsize,
    first: Place<T>,
    others: OnceLock<Box<[Apart<Place<T>>; SHARED_PLACES]>>,
}

type Place<T> = Mutex<Option<Box<T>>>;

/// It has a cache line to itself.
#[derive(Default)]
#[repr(align(64))]
struct Apart<T>(T);

impl<T> Pool<T> {
    /// This thread's place. Nobody waits for it: it is `None` while another search has it, or after a panic in one.
    #[inline]
    pub(crate) fn take(&self) -> Option<MutexGuard<'_, Option<Box<T>>>> {
        static THREADS: AtomicUsize = AtomicUsize::new(1);
        thread_local!(static NUMBER: usize = THREADS.fetch_add(1, Relaxed));
        let number = NUMBER.with(|number| *number);
        let is_owner = match self.owner.load(Relaxed) {
            0 => self.owner.compare_exchange(0, number, Relaxed, Relaxed).is_ok(),
            owner => owner == number,
        };
        let place = match is_owner {
            true => &self.first,
            false => &self.others.get_or_init(Box::default)[number % SHARED_PLACES].0,
        };
        place.try_lock().ok()
    }
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { owner: AtomicUsize::new(0), first: Mutex::new(None), others: OnceLock::new() }
    }
}

impl<T> Clone for Pool<T> {
    fn clone(&self) -> Self {
        Self::default()
    }
}
