//! Searching many rows of one buffer.

use std::mem::MaybeUninit;

use libc::{c_void, size_t};

use super::guard::status_of;
use super::pattern::varmatch_pattern;
use super::pointer::{array, array_mut, output};
use super::search::subject;
use super::settings::{varmatch_search, with_search};
use super::status::{Failure, varmatch_status};
use crate::{Error, Pattern, Result, Search};

/// Tells for each of `row_count` rows whether it has a match: it stores 1 or 0 in `answers`, which has room for them all.
///
/// Row n is the part of the text from `offsets[n]` to `offsets[n + 1]`, so there are `row_count + 1` offsets. They never
/// fall, and need not begin at 0. `offset_size` is the size of one, 4 or 8, so the offsets of an Arrow array serve as
/// they are. Each row is a text of its own: no match crosses from one to the next, and anchors hold at each row's
/// ends. On short rows this is many times as fast as a call for each, and it shares the rows among threads.
///
/// `search` and the limits apply to each row. `*decided` becomes the number of rows at the start whose answers are
/// right. After VARMATCH_ERROR_LIMIT, that is the index of the row at fault. It and `search` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_contains_rows(
    pattern: *const varmatch_pattern,
    text: *const c_void,
    length: size_t,
    offsets: *const c_void,
    offset_size: size_t,
    row_count: size_t,
    search: *const varmatch_search,
    answers: *mut u8,
    decided: *mut size_t,
) -> varmatch_status {
    let call = Call { pattern, text, length, offsets, offset_size, row_count, search, decided };
    // SAFETY: the header's contract, and a `bool` is a byte that is 0 or 1.
    status_of(|| unsafe {
        call.run(answers.cast::<bool>(), |it, row, search, all| it.contains_rows(row, search, all))
    })
}

/// As varmatch_contains_rows, but it stores the number of matches in each row.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_count_rows(
    pattern: *const varmatch_pattern,
    text: *const c_void,
    length: size_t,
    offsets: *const c_void,
    offset_size: size_t,
    row_count: size_t,
    search: *const varmatch_search,
    answers: *mut size_t,
    decided: *mut size_t,
) -> varmatch_status {
    let call = Call { pattern, text, length, offsets, offset_size, row_count, search, decided };
    // SAFETY: the header's contract.
    status_of(|| unsafe {
        call.run(answers, |it, row, search, all| it.count_rows(row, search, all))
    })
}

struct Call {
    pattern: *const varmatch_pattern,
    text: *const c_void,
    length: usize,
    offsets: *const c_void,
    offset_size: usize,
    row_count: usize,
    search: *const varmatch_search,
    decided: *mut usize,
}

type Row<'a, 't> = &'a (dyn Fn(usize) -> &'t [u8] + Sync);

impl Call {
    /// The pointers are as the header describes them.
    unsafe fn run<'t, A: Copy + Default>(
        self,
        answers: *mut A,
        ask: impl FnOnce(&Pattern, Row<'_, 't>, &Search<'_>, &mut [A]) -> Result<()>,
    ) -> Result<(), Failure> {
        // SAFETY: the caller's contract. All answers are initialised before they are read.
        unsafe {
            let decided = output(self.decided, 0, "`decided`");
            let (pattern, text) = subject(self.pattern, self.text, self.length)?;
            let (count, size) = (self.row_count.saturating_add(1), pattern.unit().bytes());
            let (narrow, wide): (&[u32], &[u64]) = match self.offset_size {
                4 => (array(self.offsets.cast(), count, "`offsets`")?, &[]),
                8 => (&[], array(self.offsets.cast(), count, "`offsets`")?),
                other => {
                    return Err(Error::argument(format!(
                        "`offset_size` is {other}, and must be 4 or 8"
                    ))
                    .into());
                }
            };
            let offset =
                |index: usize| narrow.get(index).map_or_else(|| wide[index], |&it| it.into());
            if !(narrow.is_sorted() && wide.is_sorted())
                || offset(self.row_count) > self.length as u64
            {
                return Err(Error::argument("the offsets fall, or lie past the text's end").into());
            }
            let answers = array_mut(answers, self.row_count, "`answers`")?;
            answers.fill(MaybeUninit::new(A::default()));
            let answers = &mut *(std::ptr::from_mut(answers) as *mut [A]);
            let row = |index: usize| {
                &text[offset(index) as usize * size..offset(index + 1) as usize * size]
            };
            with_search(self.search, |search| {
                let result = ask(pattern, &row, search, answers);
                let count = result
                    .as_ref()
                    .map_or_else(|error| error.row().unwrap_or(0), |()| self.row_count);
                decided.into_iter().for_each(|place| *place = count);
                result
            })
        }
    }
}
