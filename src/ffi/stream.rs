//! The stream handle. It is the only mutable one, so it sits behind a lock that is never waited for: a call that
//! finds it taken comes from the stream's own callback or from a second thread, and is refused.

use std::ptr;
use std::sync::{Mutex, MutexGuard, TryLockError};

use libc::{c_void, size_t};

use super::callback::{reporter, varmatch_callback};
use super::guard::{construct, destroy, status_of};
use super::pattern::varmatch_pattern;
use super::pointer::{Handle, output, text_bytes};
use super::set::varmatch_set;
use super::settings::{kept_search, varmatch_search};
use super::status::{Failure, varmatch_status};
use crate::{Error, Stream, Unit};

/// A search of a text that arrives in chunks. Any division into chunks gives the matches and values of one
/// search of the whole text. Its memory depends on the patterns alone, and for those of varying length on
/// varmatch_options.stream_limit.
///
/// One thread uses a stream at a time. Writing to, finishing or resetting a stream from its own callback is
/// VARMATCH_ERROR_ARGUMENT.
pub struct varmatch_stream;

impl Handle for varmatch_stream {
    type Value = Mutex<Stream>;
}

/// Opens a stream at offset 0. The caller owns the new `*stream`, and releases it with varmatch_stream_free.
/// The stream keeps what it needs of the pattern, which may be freed first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_stream_open(
    pattern: *const varmatch_pattern,
    stream: *mut *mut varmatch_stream,
) -> varmatch_status {
    // SAFETY: the header's contract.
    unsafe {
        construct(stream, ptr::null_mut(), || Ok(Mutex::new(Handle::value(pattern)?.stream()?)))
    }
}

/// As varmatch_stream_open, for all the patterns of a set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_stream_open_set(
    set: *const varmatch_set,
    stream: *mut *mut varmatch_stream,
) -> varmatch_status {
    // SAFETY: the header's contract.
    unsafe {
        construct(stream, ptr::null_mut(), || Ok(Mutex::new(Handle::value(set)?.0.stream()?)))
    }
}

/// Appends a chunk to the text, and calls `on_match` with the matches that it decides. `size` is in bytes for
/// every unit: a chunk may end inside an integer or a code point. Offsets in matches count as in any search.
///
/// A match that ends in `$` or `\b` waits for the next symbol. In a set, matches wait until every pattern is
/// decided at their start, and with over 16 patterns of varying length for up to 125 symbols. With a pattern of
/// fixed length and over 256 elements they may wait for about its length of further text. A pattern of varying
/// length holds the text from its first undecided start on. If it has spent tens of milliseconds on that, it may
/// wait for as much again. varmatch_stream_finish reports all that still wait.
///
/// Once a callback has stopped the stream, this call and varmatch_stream_finish report nothing and return
/// VARMATCH_STOPPED, until varmatch_stream_reset. After VARMATCH_ERROR_LIMIT, _MEMORY, _INTERRUPTED or _INTERNAL it
/// must be reset too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_stream_write(
    stream: *mut varmatch_stream,
    chunk: *const c_void,
    size: size_t,
    on_match: varmatch_callback,
    context: *mut c_void,
) -> varmatch_status {
    // SAFETY: the header's contract.
    status_of(|| unsafe {
        Ok(lock(stream)?.write(text_bytes(chunk, size, Unit::U8)?, reporter(on_match, context)?)?)
    })
}

/// Ends the text, and calls `on_match` with the remaining matches. If the text ends inside an integer, it
/// reports them and then returns VARMATCH_ERROR_ARGUMENT. Writing or finishing after it is
/// VARMATCH_ERROR_ARGUMENT, until varmatch_stream_reset.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_stream_finish(
    stream: *mut varmatch_stream,
    on_match: varmatch_callback,
    context: *mut c_void,
) -> varmatch_status {
    // SAFETY: the header's contract.
    status_of(|| unsafe { Ok(lock(stream)?.finish(reporter(on_match, context)?)?) })
}

/// As varmatch_stream_write, but only stores in `*count` how many matches this call decides, which is
/// faster. A stopped stream counts none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_stream_write_count(
    stream: *mut varmatch_stream,
    chunk: *const c_void,
    size: size_t,
    count: *mut u64,
) -> varmatch_status {
    // SAFETY: the header's contract.
    status_of(|| unsafe {
        let count = output(count, 0, "`count`")?;
        *count = lock(stream)?.write_count(text_bytes(chunk, size, Unit::U8)?)?;
        Ok(())
    })
}

/// As varmatch_stream_finish, but only stores in `*count` how many matches remained. If the text ends inside
/// an integer, it returns VARMATCH_ERROR_ARGUMENT and leaves the stream open, so that no match is lost.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_stream_finish_count(
    stream: *mut varmatch_stream,
    count: *mut u64,
) -> varmatch_status {
    // SAFETY: the header's contract.
    status_of(|| unsafe {
        let count = output(count, 0, "`count`")?;
        *count = lock(stream)?.finish_count()?;
        Ok(())
    })
}

/// Stores in `*offset` how far the stream has decided: every match that starts before it has been reported. A
/// caller who wants the text of later matches keeps it from there on, and as much before as
/// varmatch_pattern_context says. From the stream's own callback it is VARMATCH_ERROR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_stream_decided(
    stream: *const varmatch_stream,
    offset: *mut u64,
) -> varmatch_status {
    // SAFETY: the header's contract.
    status_of(|| unsafe {
        let offset = output(offset, 0, "`offset`")?;
        *offset = lock(stream)?.decided();
        Ok(())
    })
}

/// Forgets the text so far, with any matches that still wait, and starts a new text at offset 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_stream_reset(stream: *mut varmatch_stream) -> varmatch_status {
    // SAFETY: the header's contract.
    status_of(|| unsafe { lock(stream) }.map(|mut stream| stream.reset()))
}

/// As varmatch_stream_reset, with the settings of this text and of all later ones. NULL brings back the defaults.
/// The stream copies the settings, so `interrupt_context` must stay valid for as long as they hold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_stream_reset_with(
    stream: *mut varmatch_stream,
    search: *const varmatch_search,
) -> varmatch_status {
    // SAFETY: the header's contract.
    status_of(|| unsafe {
        lock(stream)?.reset_with(kept_search(search)?);
        Ok(())
    })
}

/// Releases a stream without reporting the matches that still wait, or does nothing for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_stream_free(stream: *mut varmatch_stream) {
    // SAFETY: the header's contract.
    unsafe { destroy(stream) }
}

unsafe fn lock<'a>(stream: *const varmatch_stream) -> Result<MutexGuard<'a, Stream>, Failure> {
    // SAFETY: the header's contract.
    match unsafe { Handle::value(stream) }?.try_lock() {
        Ok(stream) => Ok(stream),
        // The stream itself knows that it was interrupted.
        Err(TryLockError::Poisoned(poisoned)) => Ok(poisoned.into_inner()),
        Err(TryLockError::WouldBlock) => Err(Error::argument("the stream is in use").into()),
    }
}
