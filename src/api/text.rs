//! The buffers that can be searched, and the checks that a buffer and an offset suit the unit.

use crate::pattern::{Error, Result};
use crate::search::Searcher;
use crate::strategy::Input;
use crate::text::Encoding;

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
#[cfg_attr(optimised, inline(always))]
pub(super) fn chunk_bytes<'t, T: Text + ?Sized>(
    text: &'t T,
    encoding: &Encoding,
) -> Result<&'t [u8]> {
    check_integers::<T>(encoding).map(|()| text.bytes())
}

/// Whether a buffer of this type suits the unit.
#[cfg_attr(optimised, inline(always))]
pub(super) fn check_integers<T: Text + ?Sized>(encoding: &Encoding) -> Result<()> {
    if T::SIZE == 1 || T::SIZE == encoding.width.bytes() {
        Ok(())
    } else {
        Err(wrong_size(T::SIZE, encoding))
    }
}

/// The bytes of a whole text.
#[cfg_attr(optimised, inline(always))]
pub(super) fn text_bytes<'t, T: Text + ?Sized>(
    text: &'t T,
    encoding: &Encoding,
) -> Result<&'t [u8]> {
    let bytes = chunk_bytes(text, encoding)?;
    check_whole_integers(bytes.len(), encoding).map(|()| bytes)
}

#[cfg_attr(optimised, inline(always))]
pub(super) fn check_whole_integers(bytes: usize, encoding: &Encoding) -> Result<()> {
    match bytes & (encoding.width.bytes() - 1) {
        0 => Ok(()),
        extra => Err(cut_integer(extra, encoding)),
    }
}

/// A whole text with its starts from the offset `from` on, the text's end among them.
#[cfg_attr(optimised, inline(always))]
pub(super) fn input<'t, T: Text + ?Sized>(
    text: &'t T,
    from: usize,
    Searcher { encoding, settings, .. }: &'t Searcher,
) -> Result<Input<'t>> {
    let text = text_bytes(text, encoding)?;
    let length = encoding.length(text);
    if from <= length {
        Ok(Input { text, starts: from..length + 1, base: 0, is_complete: true, settings })
    } else {
        Err(past_the_end(from, length))
    }
}

#[cold]
fn wrong_size(size: usize, encoding: &Encoding) -> Error {
    Error::argument(format!(
        "the text holds u{}, and the pattern's unit is {}",
        8 * size,
        encoding.unit.name()
    ))
    .with_hint("compile the pattern for the text's unit")
}

#[cold]
fn cut_integer(extra: usize, encoding: &Encoding) -> Error {
    let (size, unit) = (encoding.width.bytes(), encoding.unit.name());
    Error::argument(format!("the text ends inside a {unit}, after {extra} of its {size} bytes"))
}

#[cold]
pub(super) fn past_the_end(offset: usize, length: usize) -> Error {
    Error::argument(format!("the offset {offset} is past the text's end at {length}"))
}
