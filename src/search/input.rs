//! The buffers that can be searched.

use crate::pattern::{Error, Result};
use crate::text::Reading;

/// A buffer to search: a slice, array or `Vec` of `u8`, `u16`, `u32` or `u64`, or a string.
///
/// Bytes suit every unit, at any alignment. Wider integers must be of the pattern's unit.
pub trait Text: sealed::Bytes {}

mod sealed {
    pub trait Bytes {
        /// The size of one of the buffer's integers.
        const SIZE: usize;
        fn bytes(&self) -> &[u8];
    }
}

impl<T: sealed::Bytes + ?Sized> Text for T {}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl sealed::Bytes for [$integer] {
            const SIZE: usize = size_of::<$integer>();
            fn bytes(&self) -> &[u8] {
                bytemuck::cast_slice(self)
            }
        }
    )*};
}
integers!(u8, u16, u32, u64);

impl sealed::Bytes for str {
    const SIZE: usize = 1;
    fn bytes(&self) -> &[u8] {
        self.as_bytes()
    }
}

macro_rules! holders {
    ($([$($generics:tt)*] $holder:ty => $held:ty),*) => {$(
        impl<$($generics)*> sealed::Bytes for $holder where $held: sealed::Bytes {
            const SIZE: usize = <$held as sealed::Bytes>::SIZE;
            fn bytes(&self) -> &[u8] {
                <$held as sealed::Bytes>::bytes(self)
            }
        }
    )*};
}
holders!([] String => str, [T] Vec<T> => [T], [T, const N: usize] [T; N] => [T], [T: ?Sized] Box<T> => T, [T: ?Sized] &T => T);

/// The bytes of a part of a text, which may end anywhere.
#[inline(always)]
pub(super) fn chunk_bytes<'t, T: Text + ?Sized>(
    text: &'t T,
    reading: &Reading,
) -> Result<&'t [u8]> {
    if T::SIZE == 1 || T::SIZE == reading.width.bytes() {
        Ok(text.bytes())
    } else {
        Err(wrong_size(T::SIZE, reading))
    }
}

/// The bytes of a whole text.
#[inline(always)]
pub(super) fn text_bytes<'t, T: Text + ?Sized>(text: &'t T, reading: &Reading) -> Result<&'t [u8]> {
    let bytes = chunk_bytes(text, reading)?;
    check_whole_integers(bytes.len(), reading).map(|()| bytes)
}

#[inline(always)]
pub(super) fn check_whole_integers(bytes: usize, reading: &Reading) -> Result<()> {
    match bytes & (reading.width.bytes() - 1) {
        0 => Ok(()),
        extra => Err(cut_integer(extra, reading)),
    }
}

#[inline(always)]
pub(super) fn check_offset(offset: usize, length: usize) -> Result<()> {
    if offset <= length { Ok(()) } else { Err(past_the_end(offset, length)) }
}

#[cold]
fn wrong_size(size: usize, reading: &Reading) -> Error {
    Error::argument(format!(
        "the text holds u{}, and the pattern's unit is {}",
        8 * size,
        reading.unit.name()
    ))
    .with_hint("compile the pattern for the text's unit")
}

#[cold]
fn cut_integer(extra: usize, reading: &Reading) -> Error {
    let (size, unit) = (reading.width.bytes(), reading.unit.name());
    Error::argument(format!("the text ends inside a {unit}, after {extra} of its {size} bytes"))
}

#[cold]
fn past_the_end(offset: usize, length: usize) -> Error {
    Error::argument(format!("the offset {offset} is past the text's end at {length}"))
}
