//! PCRE2 at its fastest: compiled by its JIT and called through `pcre2_jit_match`, which checks nothing,
//! with the match data and the stack made once.

use std::ffi::{CStr, c_int, c_void};
use std::ptr::{null, null_mut};

use anyhow::{Context, Result, bail, ensure};

use super::count_one_by_one;
use crate::answer::Found;
use crate::measure::{once, thread_seconds};
use crate::pattern::Unit;
use crate::pattern::regex::Spelling;
use crate::rows::Row;

const DOTALL: u32 = 0x20;
const UCP: u32 = 0x2_0000;
const UTF: u32 = 0x8_0000;
const JIT_COMPLETE: u32 = 1;
const ERROR_NOMATCH: c_int = -1;
const CONFIG_VERSION: u32 = 11;

type Handle = *mut c_void;

/// Declares each function once, and links it in the library of each width.
macro_rules! functions {
    ($($name:ident($($argument:ty),*) $(-> $result:ty)?;)+) => {
        struct Functions { $($name: unsafe extern "C" fn($($argument),*) $(-> $result)?),+ }
        functions!(@link BITS_8 "pcre2-8" "_8" $($name($($argument),*) $(-> $result)?;)+);
        functions!(@link BITS_16 "pcre2-16" "_16" $($name($($argument),*) $(-> $result)?;)+);
        functions!(@link BITS_32 "pcre2-32" "_32" $($name($($argument),*) $(-> $result)?;)+);
    };
    (@link $table:ident $library:literal $suffix:literal $($name:ident($($argument:ty),*) $(-> $result:ty)?;)+) => {
        static $table: Functions = {
            #[link(name = $library)]
            unsafe extern "C" {
                $(#[link_name = concat!("pcre2_", stringify!($name), $suffix)]
                fn $name($(_: $argument),*) $(-> $result)?;)+
            }
            Functions { $($name),+ }
        };
    };
}

functions! {
    config(u32, *mut u8) -> c_int;
    compile(*const u8, usize, u32, *mut c_int, *mut usize, Handle) -> Handle;
    jit_compile(Handle, u32) -> c_int;
    code_free(Handle);
    match_data_create(u32, Handle) -> Handle;
    match_data_free(Handle);
    get_ovector_pointer(Handle) -> *const usize;
    match_context_create(Handle) -> Handle;
    match_context_free(Handle);
    set_match_limit(Handle, u32) -> c_int;
    jit_stack_create(usize, usize, Handle) -> Handle;
    jit_stack_assign(Handle, *const c_void, Handle);
    jit_stack_free(Handle);
    jit_match(Handle, *const u8, usize, usize, u32, Handle, Handle) -> c_int;
}

#[link(name = "pcre2-8")]
unsafe extern "C" {
    fn pcre2_match_8(
        _: Handle,
        _: *const u8,
        _: usize,
        _: usize,
        _: u32,
        _: Handle,
        _: Handle,
    ) -> c_int;
    fn pcre2_match_data_create_from_pattern_8(_: Handle, _: Handle) -> Handle;
}

pub fn version() -> String {
    let mut buffer = [0; 64];
    // SAFETY: PCRE2 documents that 24 code units hold its version.
    unsafe { (BITS_8.config)(CONFIG_VERSION, buffer.as_mut_ptr()) };
    CStr::from_bytes_until_nul(&buffer).unwrap_or_default().to_string_lossy().into()
}

/// A regex after the JIT, without the means to run it.
pub struct Code {
    functions: &'static Functions,
    handle: Handle,
    unit: Unit,
}

impl Code {
    /// `source` is ASCII. For `Unit::U64` the text must be of 32-bit symbols.
    pub fn compile(source: &str, unit: Unit) -> Result<Self> {
        Self::with_flags(source, unit, DOTALL)
    }

    fn with_flags(source: &str, unit: Unit, flags: u32) -> Result<Self> {
        let widened: Vec<u8>;
        let (functions, unit, code_units) = match unit {
            Unit::U8 | Unit::Utf8 => (&BITS_8, unit, source.as_bytes()),
            Unit::U16 => {
                widened = source.bytes().flat_map(|byte| u16::from(byte).to_ne_bytes()).collect();
                (&BITS_16, unit, &widened[..])
            }
            Unit::U32 | Unit::U64 => {
                widened = source.bytes().flat_map(|byte| u32::from(byte).to_ne_bytes()).collect();
                (&BITS_32, Unit::U32, &widened[..])
            }
        };
        let flags = if unit == Unit::Utf8 { flags | UTF } else { flags };
        let (mut error, mut offset) = (0, 0);
        // SAFETY: there are `source.len()` code units, aligned by malloc.
        let handle = unsafe {
            (functions.compile)(
                code_units.as_ptr(),
                source.len(),
                flags,
                &mut error,
                &mut offset,
                null_mut(),
            )
        };
        ensure!(!handle.is_null(), "PCRE2 gives error {error} at offset {offset} of {source}");
        let code = Self { functions, handle, unit };
        // SAFETY: the handle is compiled code.
        let status = unsafe { (functions.jit_compile)(handle, JIT_COMPLETE) };
        ensure!(status == 0, "PCRE2's JIT gives error {status} for {source}");
        Ok(code)
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        // SAFETY: the handle is owned, and not used again.
        unsafe { (self.functions.code_free)(self.handle) };
    }
}

pub struct Regex {
    pub source: String,
    code: Code,
    match_data: Handle,
    match_start: *const usize,
    context: Handle,
    stack: Handle,
}

impl Regex {
    /// A regex with no flag but those for its unit. In UTF-8, `\w` is Unicode's.
    pub fn as_written(source: &str, unit: Unit) -> Result<Self> {
        let flags = if unit == Unit::Utf8 { UCP } else { 0 };
        Self::of_code(source.into(), Code::with_flags(source, unit, flags)?)
    }

    /// The same for bytes, with room for all its groups.
    pub fn with_groups(source: &str) -> Result<Self> {
        let mut regex = Self::as_written(source, Unit::U8)?;
        // SAFETY: the handle is compiled code, and the old match data is not used again.
        unsafe {
            let match_data = pcre2_match_data_create_from_pattern_8(regex.code.handle, null_mut());
            ensure!(!match_data.is_null(), "PCRE2 is out of memory");
            (BITS_8.match_data_free)(std::mem::replace(&mut regex.match_data, match_data));
            regex.match_start = (BITS_8.get_ovector_pointer)(match_data);
        }
        Ok(regex)
    }

    /// The spans of the first match in bytes and of its groups, up to the last that is set. It calls `pcre2_match`, as
    /// most programs do, which goes on to the JIT's code.
    #[inline]
    pub fn groups(&self, text: &[u8]) -> Result<&[[usize; 2]]> {
        // SAFETY: the text has so many bytes, and a match fills in as many spans as it returns.
        unsafe {
            match pcre2_match_8(
                self.code.handle,
                text.as_ptr(),
                text.len(),
                0,
                0,
                self.match_data,
                self.context,
            ) {
                count @ 1.. => {
                    Ok(std::slice::from_raw_parts(self.match_start.cast(), count as usize))
                }
                ERROR_NOMATCH => Ok(&[]),
                error => bail!("PCRE2 gives error {error} while matching {}", self.source),
            }
        }
    }

    fn new(source: String, unit: Unit) -> Result<Self> {
        Code::compile(&source, unit).and_then(|code| Self::of_code(source, code))
    }

    fn of_code(source: String, code: Code) -> Result<Self> {
        let functions = code.functions;
        // SAFETY: a null general context asks for malloc, and the handles are checked before their use.
        unsafe {
            // With room for one pair of offsets, PCRE2 copies no groups out.
            let match_data = (functions.match_data_create)(1, null_mut());
            let context = (functions.match_context_create)(null_mut());
            let stack = (functions.jit_stack_create)(1 << 20, 1 << 24, null_mut());
            ensure!(![match_data, context, stack].contains(&null_mut()), "PCRE2 is out of memory");
            (functions.jit_stack_assign)(context, null(), stack);
            (functions.set_match_limit)(context, u32::MAX);
            let match_start = (functions.get_ovector_pointer)(match_data);
            Ok(Self { source, code, match_data, match_start, context, stack })
        }
    }

    /// The spelling that is fastest on a sample of the row's text, among those small enough for PCRE2.
    pub fn fastest(row: &Row, spellings: &[Spelling]) -> Result<Self> {
        let mut sources: Vec<_> =
            spellings.iter().map(|way| way.regex(&row.elements, row.query.mode)).collect();
        sources.sort();
        sources.dedup();
        let sample =
            Row { text: row.query.unit.slice(row.text, row.length() / 2, 100_000), ..row.clone() };
        let sample = sample.peer_text();
        let mut timed = Vec::new();
        for regex in sources.into_iter().flat_map(|source| Self::new(source, row.query.unit)) {
            let run = || once(thread_seconds, || regex.count(&sample)).map(|timing| timing.seconds);
            timed.push((run()?.min(run()?), regex));
        }
        let fastest = timed.into_iter().min_by(|left, right| left.0.total_cmp(&right.0));
        Ok(fastest.with_context(|| format!("PCRE2 compiles no regex for {}", row.label))?.1)
    }

    /// The first start at or after `from`. The text is aligned for its unit, or valid UTF-8.
    #[inline]
    pub fn find(&self, text: &[u8], from: usize) -> Result<Option<usize>> {
        let Code { functions, handle, unit } = self.code;
        let (length, from) = (text.len() >> unit.bytes().ilog2(), unit.boundary(text, from));
        // SAFETY: the text has `length` code units, and a match fills in its start.
        unsafe {
            match (functions.jit_match)(
                handle,
                text.as_ptr(),
                length,
                from,
                0,
                self.match_data,
                self.context,
            ) {
                0.. => Ok(Some(*self.match_start)),
                ERROR_NOMATCH => Ok(None),
                error => bail!("PCRE2 gives error {error} while matching {}", self.source),
            }
        }
    }

    pub fn count(&self, text: &[u8]) -> Result<u64> {
        count_one_by_one(|from| self.find(text, from))
    }

    pub fn count_apart(&self, text: &[u8]) -> Result<u64> {
        let mut count = 0;
        self.each_apart(text, |_, _| count += 1).map(|()| count)
    }

    pub fn list_apart(&self, text: &[u8]) -> Result<Vec<Found>> {
        let mut found = Vec::new();
        self.each_apart(text, |start, end| found.push(Found::new(start, end, &[]))).map(|()| found)
    }

    /// Reports matches that do not overlap. After an empty one it goes on one symbol later.
    fn each_apart(&self, text: &[u8], mut on_match: impl FnMut(usize, usize)) -> Result<()> {
        let (mut from, length) = (0, text.len() / self.code.unit.bytes());
        while from <= length
            && let Some(start) = self.find(text, from)?
        {
            // SAFETY: a match fills in its end, after its start.
            let end = unsafe { *self.match_start.add(1) };
            on_match(start, end);
            from = end.max(start + 1);
        }
        Ok(())
    }
}

impl Drop for Regex {
    fn drop(&mut self) {
        let functions = self.code.functions;
        // SAFETY: the handles are owned, and not used again.
        unsafe {
            (functions.match_data_free)(self.match_data);
            (functions.match_context_free)(self.context);
            (functions.jit_stack_free)(self.stack);
        }
    }
}
