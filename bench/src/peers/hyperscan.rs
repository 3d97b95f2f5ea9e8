//! Hyperscan in block mode, with a database that is already compiled.
//!
//! It reports the ends of matches and not their starts, so its count differs from varmatch's where a
//! start has several ends. It is left at that, since finding starts would slow it down.

use std::ffi::{CStr, CString, c_char, c_int, c_uint, c_ulonglong, c_void};
use std::ptr::{null, null_mut};

use anyhow::{Result, ensure};

use crate::bench::Bench;
use crate::measure::{Timer, Timing, thread_seconds};

const DOTALL: c_uint = 2;
const BLOCK_MODE: c_uint = 1;

type Handle = *mut c_void;
type Callback = unsafe extern "C" fn(c_uint, c_ulonglong, c_ulonglong, c_uint, *mut u64) -> c_int;

#[link(name = "hs")]
unsafe extern "C" {
    fn hs_compile_multi(
        sources: *const *const c_char,
        flags: *const c_uint,
        ids: *const c_uint,
        count: c_uint,
        mode: c_uint,
        platform: *const c_void,
        database: *mut Handle,
        error: *mut Handle,
    ) -> c_int;
    fn hs_alloc_scratch(database: Handle, scratch: *mut Handle) -> c_int;
    fn hs_scan(
        database: Handle,
        text: *const u8,
        length: c_uint,
        flags: c_uint,
        scratch: Handle,
        callback: Callback,
        total: *mut u64,
    ) -> c_int;
    fn hs_free_scratch(scratch: Handle) -> c_int;
    fn hs_free_database(database: Handle) -> c_int;
    fn hs_version() -> *const c_char;
}

pub fn version() -> String {
    // SAFETY: it returns a static C string: the version and a date.
    let text = unsafe { CStr::from_ptr(hs_version()) }.to_string_lossy();
    text.split(' ').next().unwrap_or_default().into()
}

/// Times counting the ends of the matches of all hex signatures, and times compiling them. `checksum` is
/// that of the text's corpus.
pub fn cached(
    bench: &Bench,
    signatures: &[String],
    checksum: u32,
    text: &[u8],
) -> Result<[Timing; 2]> {
    let mut both = None;
    let mut part = |index: usize| {
        bench.cache.get_or_measure(("hyperscan", index, signatures, checksum, text.len()), || {
            let timings = both.map_or_else(|| count(signatures, text, bench.timer), Ok)?;
            Ok(both.insert(timings)[index])
        })
    };
    Ok([part(0)?, part(1)?])
}

fn count(signatures: &[String], text: &[u8], timer: Timer) -> Result<[Timing; 2]> {
    let regexes =
        signatures.iter().map(|hex| CString::new(regex(hex))).collect::<Result<Vec<_>, _>>()?;
    let sources: Vec<_> = regexes.iter().map(|regex| regex.as_ptr()).collect();
    let (count, length) = (c_uint::try_from(sources.len())?, c_uint::try_from(text.len())?);
    let (flags, ids) = (vec![DOTALL; sources.len()], (0..count).collect::<Vec<_>>());
    let (mut database, mut scratch, mut error) = (null_mut(), null_mut(), null_mut());
    // SAFETY: the three arrays have `count` entries, and the handles are used only once they are made.
    unsafe {
        let (sources, flags, ids) = (sources.as_ptr(), flags.as_ptr(), ids.as_ptr());
        let started = thread_seconds();
        let status = hs_compile_multi(
            sources,
            flags,
            ids,
            count,
            BLOCK_MODE,
            null(),
            &mut database,
            &mut error,
        );
        let compiling = Timing { seconds: thread_seconds() - started, count: 0 };
        ensure!(
            status == 0 && hs_alloc_scratch(database, &mut scratch) == 0,
            "Hyperscan rejects the signatures"
        );
        let timing = timer.cpu(|| {
            let mut total = 0;
            let status = hs_scan(database, text.as_ptr(), length, 0, scratch, add_one, &mut total);
            ensure!(status == 0, "Hyperscan gives error {status} while scanning");
            Ok(total)
        });
        hs_free_scratch(scratch);
        hs_free_database(database);
        Ok([timing?, compiling])
    }
}

unsafe extern "C" fn add_one(
    _: c_uint,
    _: c_ulonglong,
    _: c_ulonglong,
    _: c_uint,
    total: *mut u64,
) -> c_int {
    // SAFETY: `total` is what `count` passed.
    unsafe { *total += 1 };
    0
}

/// A hex signature, with a space between any two of its parts, as a regex.
fn regex(hex: &str) -> String {
    let part = |part: &str| match part.as_bytes() {
        b"??" => ".".into(),
        b"(" => "(?:".into(),
        b"|" | b")" => part.into(),
        [b'[', ..] => format!(".{{{}}}", part[1..part.len() - 1].replace('-', ",")),
        [high, b'?'] => format!(r"[\x{0}0-\x{0}f]", char::from(*high)),
        _ => format!(r"\x{part}"),
    };
    hex.split(' ').map(part).collect()
}
