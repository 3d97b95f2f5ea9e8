//! From C's pointers to Rust's references. Every null check and every slice from raw parts is here.
//!
//! The unsafe functions share one contract, the header's: a pointer is NULL, or is valid for what is asked of it
//! until the exported function returns.

use std::mem::MaybeUninit;
use std::{ptr, slice};

use libc::{c_char, c_void};

use super::status::{Failure, fitting};
use crate::Unit;

/// An opaque C type that stands for a Rust value on the heap.
pub(super) trait Handle: Sized {
    type Value;

    fn new(value: Self::Value) -> *mut Self {
        Box::into_raw(Box::new(value)).cast()
    }

    /// A handle that the caller must not free.
    fn lend(value: &Self::Value) -> *const Self {
        ptr::from_ref(value).cast()
    }

    #[inline]
    unsafe fn value<'a>(handle: *const Self) -> Result<&'a Self::Value, Failure> {
        // SAFETY: a handle that is not NULL came from `new` or `lend`, and is alive.
        unsafe { handle.cast::<Self::Value>().as_ref() }.ok_or(Failure::Null("the handle"))
    }

    unsafe fn free(handle: *mut Self) {
        if !handle.is_null() {
            // SAFETY: the handle came from `new`, and the caller gives it up.
            drop(unsafe { Box::from_raw(handle.cast::<Self::Value>()) });
        }
    }
}

/// The place for a result. It holds `on_failure` until the result is known.
#[inline]
pub(super) unsafe fn output<'a, T>(
    place: *mut T,
    on_failure: T,
    name: &'static str,
) -> Result<&'a mut T, Failure> {
    check_array(place, 1, name)?;
    // SAFETY: the place is not NULL, so it is writable; it is initialised before it is borrowed.
    unsafe {
        place.write(on_failure);
        Ok(&mut *place)
    }
}

#[inline]
pub(super) unsafe fn array<'a, T>(
    first: *const T,
    length: usize,
    name: &'static str,
) -> Result<&'a [T], Failure> {
    if length == 0 {
        return Ok(&[]);
    }
    check_array(first, length, name)?;
    // SAFETY: checked as far as it can be; the caller vouches for the `length` items.
    Ok(unsafe { slice::from_raw_parts(first, length) })
}

/// An array that is only written to, and so need not be initialised.
#[inline]
pub(super) unsafe fn array_mut<'a, T>(
    first: *mut T,
    length: usize,
    name: &'static str,
) -> Result<&'a mut [MaybeUninit<T>], Failure> {
    if length == 0 {
        return Ok(&mut []);
    }
    check_array(first, length, name)?;
    // SAFETY: as in `array`, and nothing else uses the items during the call.
    Ok(unsafe { slice::from_raw_parts_mut(first.cast(), length) })
}

/// Stores as many of the `items` as there are `places`.
#[inline]
pub(super) fn store<T>(places: &mut [MaybeUninit<T>], items: impl IntoIterator<Item = T>) {
    places.iter_mut().zip(items).for_each(|(place, item)| _ = place.write(item));
}

/// The bytes of a text that is `length` steps of `unit` long.
#[inline]
pub(super) unsafe fn text_bytes<'a>(
    text: *const c_void,
    length: usize,
    unit: Unit,
) -> Result<&'a [u8], Failure> {
    // SAFETY: the caller's contract. A product that saturates is refused as too long.
    unsafe { array(text.cast(), length.saturating_mul(unit.bytes()), "the text") }
}

/// The bytes of a string, which ends at a NUL if it has no `length`.
pub(super) unsafe fn string<'a>(
    first: *const c_char,
    length: Option<usize>,
    name: &'static str,
) -> Result<&'a [u8], Failure> {
    let length = match length {
        Some(length) => length,
        // SAFETY: the string is not NULL, so it ends at a NUL.
        None => check_array(first, 1, name).map(|()| unsafe { libc::strlen(first) })?,
    };
    // SAFETY: the caller's contract.
    unsafe { array(first.cast(), length, name) }
}

/// Stores as much of `text` as fits, with a NUL, and returns its whole length, as `snprintf` does.
pub(super) unsafe fn store_string(
    text: &str,
    buffer: *mut c_char,
    capacity: usize,
) -> Result<usize, Failure> {
    // SAFETY: the caller's contract.
    let buffer = unsafe { array_mut(buffer.cast(), capacity.min(text.len() + 1), "the buffer") }?;
    store(buffer, fitting(text, buffer.len()).bytes().chain([0]));
    Ok(text.len())
}

#[inline]
fn check_array<T>(first: *const T, length: usize, name: &'static str) -> Result<(), Failure> {
    if first.is_null() {
        Err(Failure::Null(name))
    } else if !first.is_aligned() || length > isize::MAX as usize / size_of::<T>() {
        Err(Failure::Impossible(name))
    } else {
        Ok(())
    }
}
