//! varmatch as a C program gets it: the shared library, called as include/varmatch.h declares it.

pub mod finding;
mod listing;
mod repeats;

use std::ffi::{CStr, c_char, c_int, c_void};
use std::fmt;
use std::path::Path;
use std::ptr::{null, null_mut};

use anyhow::{Context, Result, anyhow, ensure};

use self::listing::{Callback, List};
use crate::pattern::Query;

const ERROR_LIMIT: c_int = -3;
const FLAG_IGNORE_CASE: u32 = 2;
const FLAG_NON_OVERLAPPING: u32 = 4;
const FLAG_DNA: u32 = 256;
const KEY_XOR: u32 = 1;

type Handle = *mut c_void;

/// `varmatch_options`. An older build takes it too, as long as the fields that it lacks are zero.
#[repr(C)]
struct Options {
    size: u32,
    syntax: u32,
    mode: u32,
    unit: u32,
    engine: u32,
    flags: u32,
    threads: u32,
    instruction_set: u32,
    domain: *const c_void,
    domain_count: usize,
    table_limit: usize,
    stream_limit: usize,
    work_limit: u64,
    parameters: *const c_void,
    parameter_count: usize,
    key: u32,
    key_min_length: u16,
    key_max_length: u16,
    unify: u32,
    reserved: u32,
    mismatches: u64,
}

impl From<&Query> for Options {
    fn from(query: &Query) -> Self {
        let flag = |is_set, flag| if is_set { flag } else { 0 };
        let parameters = query.unifying.as_ref().map(|unifying| &unifying.parameters);
        Self {
            size: size_of::<Self>() as u32,
            syntax: query.syntax as u32,
            mode: query.mode as u32,
            unit: query.unit as u32,
            engine: query.engine as u32,
            flags: flag(query.non_overlapping, FLAG_NON_OVERLAPPING)
                | flag(query.dna, FLAG_DNA)
                | flag(query.ignores_case, FLAG_IGNORE_CASE),
            threads: query.threads,
            instruction_set: 0,
            domain: null(),
            domain_count: 0,
            table_limit: 0,
            stream_limit: 0,
            work_limit: 0,
            parameters: parameters.map_or(null(), |ranges| ranges.as_ptr().cast()),
            parameter_count: parameters.map_or(0, Vec::len),
            key: if query.longest_key > 0 { KEY_XOR } else { 0 },
            key_min_length: query.longest_key.min(1),
            key_max_length: query.longest_key,
            unify: query.unifying.as_ref().map_or(0, |unifying| unifying.unify as u32),
            reserved: 0,
            mismatches: query.mismatches,
        }
    }
}

#[repr(C)]
struct Error {
    status: c_int,
    offset: usize,
    pattern_index: usize,
    message: [u8; 512],
}

impl Error {
    const NONE: Self = Self { status: 0, offset: 0, pattern_index: 0, message: [0; 512] };

    fn check(&self, status: c_int) -> Result<()> {
        let message =
            || CStr::from_bytes_until_nul(&self.message).unwrap_or_default().to_string_lossy();
        check(status).with_context(|| format!("varmatch cannot compile a pattern: {}", message()))
    }
}

/// `VARMATCH_ERROR_LIMIT`.
#[derive(Debug)]
pub struct OverLimit;

impl fmt::Display for OverLimit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a limit of varmatch is passed")
    }
}

#[inline]
fn check(status: c_int) -> Result<()> {
    match status {
        0 => Ok(()),
        ERROR_LIMIT => Err(anyhow!(OverLimit)),
        _ => Err(anyhow!("varmatch returns status {status}")),
    }
}

macro_rules! library {
    ($($name:ident($($argument:ty),*) $(-> $result:ty)?;)+) => {
        pub struct Library {
            $($name: unsafe extern "C" fn($($argument),*) $(-> $result)?,)+
            loaded: libloading::Library,
        }

        impl Library {
            pub fn open(path: &Path) -> Result<Self> {
                // SAFETY: the file is a build of varmatch, whose header declares these signatures.
                unsafe {
                    let loaded = libloading::Library::new(std::path::absolute(path)?)?;
                    Ok(Self {
                        $($name: *loaded.get(concat!("varmatch_", stringify!($name)).as_bytes())?,)+
                        loaded,
                    })
                }
            }
        }
    };
}

library! {
    version() -> *const c_char;
    compile(*const u8, usize, *const Options, *mut Handle, *mut Error) -> c_int;
    compile_example(*const u8, usize, *const Options, *mut Handle, *mut Error) -> c_int;
    pattern_free(Handle);
    pattern_instruction_set(Handle) -> *const c_char;
    count(Handle, *const u8, usize, *mut usize) -> c_int;
    find_all(Handle, *const u8, usize, usize, *mut usize, usize, *mut usize) -> c_int;
    scan(Handle, *const u8, usize, Callback, *mut List) -> c_int;
    set_compile(*const *const u8, *const usize, usize, *const Options, *mut Handle, *mut Error) -> c_int;
    set_free(Handle);
    set_count(Handle, *const u8, usize, *mut usize) -> c_int;
    stream_open(Handle, *mut Handle) -> c_int;
    stream_write(Handle, *const u8, usize, Callback, *mut List) -> c_int;
    stream_finish(Handle, Callback, *mut List) -> c_int;
    stream_write_count(Handle, *const u8, usize, *mut u64) -> c_int;
    stream_finish_count(Handle, *mut u64) -> c_int;
    stream_free(Handle);
}

/// A handle, and the function that frees it.
struct Owned(Handle, unsafe extern "C" fn(Handle));

impl Drop for Owned {
    fn drop(&mut self) {
        // SAFETY: the handle is null or the library's, and is not used again.
        unsafe { self.1(self.0) };
    }
}

impl Library {
    /// A function that an older build may lack. `F` must be its type.
    unsafe fn function<F: Copy>(&self, name: &str) -> Result<F> {
        // SAFETY: the caller's contract.
        Ok(*unsafe { self.loaded.get(name.as_bytes()) }?)
    }

    pub fn version(&self) -> String {
        // SAFETY: the version is a static C string.
        unsafe { CStr::from_ptr((self.version)()) }.to_string_lossy().into()
    }

    /// Applies to the patterns that are compiled from now on.
    pub fn cap_instruction_set(&self, name: &str) {
        // SAFETY: the only other threads are the library's, and they are idle between searches.
        unsafe { std::env::set_var("VARMATCH_ISA", name) };
    }

    pub fn compile(&self, query: &Query) -> Result<Pattern<'_>> {
        let (mut handle, mut error) = (Owned(null_mut(), self.pattern_free), Error::NONE);
        let (compile, source, length) = match &query.unifying {
            Some(it) => (self.compile_example, it.example.as_ptr().cast(), it.example.len()),
            None => (self.compile, query.source.as_ptr(), query.source.len()),
        };
        // SAFETY: all pointers are valid for the call, and an example has `length` units of 32 bits.
        let status = unsafe { compile(source, length, &query.into(), &mut handle.0, &mut error) };
        error.check(status)?;
        Ok(Pattern {
            library: self,
            handle,
            unit_shift: query.unit.bytes().ilog2(),
            is_keyed: query.longest_key > 0,
        })
    }

    /// Compiles patterns for bytes, with the options of the first.
    pub fn compile_set(&self, queries: &[Query]) -> Result<Set<'_>> {
        let (mut handle, mut error) = (Owned(null_mut(), self.set_free), Error::NONE);
        let (sources, lengths): (Vec<_>, Vec<_>) =
            queries.iter().map(|query| (query.source.as_ptr(), query.source.len())).unzip();
        let options = Options::from(&queries[0]);
        // SAFETY: all pointers are valid for the call, and both arrays have an entry for each query.
        let status = unsafe {
            (self.set_compile)(
                sources.as_ptr(),
                lengths.as_ptr(),
                queries.len(),
                &options,
                &mut handle.0,
                &mut error,
            )
        };
        error.check(status)?;
        Ok(Set { library: self, handle, patterns: queries.len() })
    }
}

pub struct Pattern<'a> {
    library: &'a Library,
    handle: Owned,
    unit_shift: u32,
    is_keyed: bool,
}

impl Pattern<'_> {
    /// Fails unless the pattern runs on this instruction set, so that no figure stands under a wrong name.
    pub fn ensure_instruction_set(&self, name: &str) -> Result<()> {
        // SAFETY: the name is a static C string.
        let used = unsafe { CStr::from_ptr((self.library.pattern_instruction_set)(self.handle.0)) }
            .to_string_lossy();
        ensure!(used == name, "varmatch runs on {used} here, not on {name}; choose with --isa");
        Ok(())
    }

    #[inline]
    pub fn count(&self, text: &[u8]) -> Result<u64> {
        let mut count = 0;
        // SAFETY: the text has this many units.
        check(unsafe {
            (self.library.count)(
                self.handle.0,
                text.as_ptr(),
                text.len() >> self.unit_shift,
                &mut count,
            )
        })?;
        Ok(count as u64)
    }

    /// Fills `starts` with those at or after `from`, and returns how many there are.
    #[inline]
    pub fn find_all(&self, text: &[u8], from: usize, starts: &mut [usize]) -> Result<usize> {
        let (length, capacity, mut written) = (text.len() >> self.unit_shift, starts.len(), 0);
        let find_all = self.library.find_all;
        // SAFETY: the text has `length` units, and `starts` has room for `capacity`.
        check(unsafe {
            find_all(
                self.handle.0,
                text.as_ptr(),
                length,
                from,
                starts.as_mut_ptr(),
                capacity,
                &mut written,
            )
        })?;
        Ok(written)
    }

    #[inline]
    pub fn find(&self, text: &[u8], from: usize) -> Result<Option<usize>> {
        let mut start = [0];
        Ok((self.find_all(text, from, &mut start)? == 1).then_some(start[0]))
    }

    /// Counts through a new stream, writing `chunk_size` bytes at a time.
    pub fn count_in_chunks(&self, text: &[u8], chunk_size: usize) -> Result<u64> {
        let library = self.library;
        let mut stream = Owned(null_mut(), library.stream_free);
        let (mut total, mut count) = (0, 0);
        // SAFETY: the stream is used only once it is open, and all pointers are valid for their calls.
        unsafe {
            check((library.stream_open)(self.handle.0, &mut stream.0))?;
            for chunk in text.chunks(chunk_size) {
                check((library.stream_write_count)(
                    stream.0,
                    chunk.as_ptr(),
                    chunk.len(),
                    &mut count,
                ))?;
                total += count;
            }
            check((library.stream_finish_count)(stream.0, &mut count))?;
        }
        Ok(total + count)
    }
}

pub struct Set<'a> {
    library: &'a Library,
    handle: Owned,
    patterns: usize,
}

impl Set<'_> {
    pub fn count(&self, text: &[u8]) -> Result<u64> {
        let mut count = 0;
        // SAFETY: the set's unit is the byte.
        check(unsafe {
            (self.library.set_count)(self.handle.0, text.as_ptr(), text.len(), &mut count)
        })?;
        Ok(count as u64)
    }
}
