//! Vectors that report a refused allocation instead of aborting the host process.
//!
//! Every allocation that grows with a pattern or a text goes through here.

use std::sync::OnceLock;

use super::Result;

/// `Vec` growth that can fail.
pub(crate) trait Grow<T> {
    fn try_push(&mut self, item: T) -> Result<()>;
    fn try_extend(&mut self, items: &[T]) -> Result<()>
    where
        T: Clone;
    fn try_resize(&mut self, length: usize, item: T) -> Result<()>
    where
        T: Clone;
}

impl<T> Grow<T> for Vec<T> {
    #[inline]
    fn try_push(&mut self, item: T) -> Result<()> {
        self.try_reserve(1)?;
        self.push(item);
        Ok(())
    }

    fn try_extend(&mut self, items: &[T]) -> Result<()>
    where
        T: Clone,
    {
        self.try_reserve(items.len())?;
        self.extend_from_slice(items);
        Ok(())
    }

    fn try_resize(&mut self, length: usize, item: T) -> Result<()>
    where
        T: Clone,
    {
        self.try_reserve(length.saturating_sub(self.len()))?;
        self.resize(length, item);
        Ok(())
    }
}

/// As `vec![item; length]`, but it can fail.
pub(crate) fn filled<T: Clone>(item: T, length: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_resize(length, item)?;
    Ok(items)
}

/// As `items.collect()`, but it can fail.
pub(crate) fn collected<T>(items: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let items = items.into_iter();
    let mut all = Vec::new();
    all.try_reserve_exact(items.size_hint().0)?;
    for item in items {
        all.try_push(item)?;
    }
    Ok(all)
}

/// Asks for `bytes` and gives them back, before work whose own allocations cannot fail gracefully.
pub(crate) fn make_room(bytes: usize) -> Result<()> {
    let mut room = Vec::<u8>::new();
    room.try_reserve_exact(bytes)?;
    // Or the compiler removes an allocation that nothing uses.
    std::hint::black_box(&mut room);
    Ok(())
}

/// As `place.get_or_init(make)`, but it can fail. Threads that come at once may each make one.
#[inline]
pub(crate) fn made_once<T>(place: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    match place.get() {
        Some(made) => Ok(made),
        None => make().map(|made| place.get_or_init(|| made)),
    }
}
