//! Holders of working memory: one for a search whose owner does not know its type, and one between searches.

use std::any::Any;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::OnceLock;

use regex_automata::util::pool;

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

/// Keeps the working memory of each thread's last search for its next. A clone begins empty.
pub(crate) struct Pool<T>(OnceLock<pool::Pool<Option<Box<T>>>>);

impl<T: Send> Pool<T> {
    /// Lends this thread's place. What it holds is lost if `search` panics.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn with<R>(&self, search: impl FnOnce(&mut Option<Box<T>>) -> R) -> R {
        let mut place = self.0.get_or_init(|| pool::Pool::new(|| None)).get();
        let mut memory = place.take();
        let result = search(&mut memory);
        *place = memory;
        result
    }
}

/// No search meets what a panic has left half done.
impl<T> UnwindSafe for Pool<T> {}
impl<T> RefUnwindSafe for Pool<T> {}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self(OnceLock::new())
    }
}

impl<T> Clone for Pool<T> {
    fn clone(&self) -> Self {
        Self::default()
    }
}
