//! PCRE2, loaded when a test asks for it so that the other tests build without it.
#![allow(unsafe_code)]

use std::ffi::{CString, c_int, c_void};
use std::ptr::null_mut;

use varmatch::{ByteOrder, Unit};

use crate::support::model::{Found, Rules};
use crate::support::settings::Settings;

/// Optimisations, each of which has changed an answer in some release of PCRE2.
const NO_AUTO_POSSESS: u32 = 0x0000_4000;
const NO_DOTSTAR_ANCHOR: u32 = 0x0000_8000;
const NO_START_OPTIMIZE: u32 = 0x0001_0000;
const UCP: u32 = 0x0002_0000;
const UTF: u32 = 0x0008_0000;
const NO_UTF_CHECK: u32 = 0x4000_0000;
const END_ANCHORED: u32 = 0x2000_0000;
const ANCHORED: u32 = 0x8000_0000;
const JIT_COMPLETE: u32 = 1;
const NO_MATCH: c_int = -1;

type Handle = *mut c_void;
type Units = *const u64;

#[derive(Clone, Copy)]
pub struct Pcre2 {
    uses_jit: bool,
    compile: unsafe extern "C" fn(Units, usize, u32, &mut c_int, &mut usize, Handle) -> Handle,
    jit_compile: unsafe extern "C" fn(Handle, u32) -> c_int,
    code_free: unsafe extern "C" fn(Handle),
    data_create: unsafe extern "C" fn(Handle, Handle) -> Handle,
    data_free: unsafe extern "C" fn(Handle),
    search: unsafe extern "C" fn(Handle, Units, usize, usize, u32, Handle, Handle) -> c_int,
    pairs: unsafe extern "C" fn(Handle) -> u32,
    offsets: unsafe extern "C" fn(Handle) -> *const [usize; 2],
}

impl Pcre2 {
    /// The library whose code units have this many bits.
    pub fn load(bits: usize) -> Self {
        /// # Safety
        /// `F` must be the function's type.
        unsafe fn function<F>(name: &str, bits: usize) -> F {
            let file = CString::new(format!("libpcre2-{bits}.so.0")).unwrap();
            let name = CString::new(format!("pcre2_{name}_{bits}")).unwrap();
            // SAFETY: both strings end in a NUL, and the library is never closed.
            unsafe {
                let library = libc::dlopen(file.as_ptr(), libc::RTLD_NOW);
                assert!(!library.is_null(), "cannot load {file:?}; install libpcre2-dev");
                let function = libc::dlsym(library, name.as_ptr());
                assert!(!function.is_null(), "{file:?} has no {name:?}");
                std::mem::transmute_copy(&function)
            }
        }
        // SAFETY: the fields have the types that pcre2.h declares.
        unsafe {
            Self {
                compile: function("compile", bits),
                uses_jit: false,
                jit_compile: function("jit_compile", bits),
                code_free: function("code_free", bits),
                data_create: function("match_data_create_from_pattern", bits),
                data_free: function("match_data_free", bits),
                search: function("match", bits),
                pairs: function("get_ovector_count", bits),
                offsets: function("get_ovector_pointer", bits),
            }
        }
    }

    pub fn with_jit(self) -> Self {
        Self { uses_jit: true, ..self }
    }

    /// Every match, with each group's first symbol as a value, or else PCRE2's error code. The rules'
    /// unit must suit the library.
    pub fn find_all(&self, regex: &str, rules: &Rules, text: &[u64]) -> Result<Vec<Found>, c_int> {
        self.find(regex, rules, text, None)
    }

    /// The same, or with settings only what one call finds.
    pub fn find(
        &self,
        regex: &str,
        rules: &Rules,
        text: &[u64],
        settings: Option<Settings>,
    ) -> Result<Vec<Found>, c_int> {
        let (mut from, options) = settings.map_or((0, 0), |it| (it.from, options_of(it)));
        let offsets = rules.offsets(text);
        let index = |offset: usize| offsets.binary_search(&offset).unwrap();
        let source = code_units(rules, &regex.bytes().map(u64::from).collect::<Vec<_>>());
        let (subject, length) = (code_units(rules, text), offsets[text.len()]);
        let flags = if rules.unit == Unit::Utf8 { UTF | UCP } else { 0 };
        // The JIT takes the anchors only when it compiles.
        let flags = flags | if self.uses_jit { options & (ANCHORED | END_ANCHORED) } else { 0 };
        let options = options & !flags;
        let flags = flags | NO_AUTO_POSSESS | NO_DOTSTAR_ANCHOR | NO_START_OPTIMIZE;
        let (mut all, mut error, mut at) = (Vec::new(), 0, 0);
        // SAFETY: the lengths are those of the buffers, the match data has as many pairs of offsets
        // as it says, and the two handles are freed after their last use.
        unsafe {
            let none = null_mut();
            let code =
                (self.compile)(source.as_ptr(), regex.len(), flags, &mut error, &mut at, none);
            if code.is_null() {
                return Err(error);
            }
            if self.uses_jit {
                (self.jit_compile)(code, JIT_COMPLETE);
            }
            let data = (self.data_create)(code, none);
            let status = loop {
                // The first call validates the whole text.
                let checked = if all.is_empty() { options } else { NO_UTF_CHECK };
                let set = (self.search)(code, subject.as_ptr(), length, from, checked, data, none);
                if set < 0 {
                    break set;
                }
                let pairs =
                    std::slice::from_raw_parts((self.offsets)(data), (self.pairs)(data) as usize);
                let [start, end] = pairs[0];
                let span = |&[from, to]: &[usize; 2]| (from != usize::MAX).then_some((from, to));
                let spans: Vec<_> = pairs[1..].iter().map(span).collect();
                let value = |span: &Option<(usize, usize)>| {
                    span.filter(|(from, to)| from < to).map_or(0, |(from, _)| text[index(from)])
                };
                let values = spans.iter().map(value).collect();
                all.push(Found { start, pattern: 0, end, values, spans, excused: Vec::new() });
                let Some(&next) = offsets.get(index(start) + 1).filter(|_| settings.is_none())
                else {
                    break NO_MATCH;
                };
                from = if rules.non_overlapping { end.max(next) } else { next };
            };
            (self.data_free)(data);
            (self.code_free)(code);
            if status == NO_MATCH { Ok(all) } else { Err(status) }
        }
    }
}

fn options_of(settings: Settings) -> u32 {
    let options = [
        (settings.not_bol, 0x1),
        (settings.not_eol, 0x2),
        (settings.not_empty, 0x4),
        (settings.not_empty_at_start, 0x8),
        (settings.end_anchored, END_ANCHORED),
        (settings.anchored, ANCHORED),
    ];
    options.iter().map(|&(is_set, bit)| if is_set { bit } else { 0 }).sum()
}

/// The symbols in native byte order, in memory aligned for any unit.
fn code_units(rules: &Rules, symbols: &[u64]) -> Vec<u64> {
    let mut bytes = Rules { byte_order: ByteOrder::Native, domain: None, ..*rules }.encode(symbols);
    bytes.extend([0; 8]);
    bytes.as_chunks().0.iter().map(|&word| u64::from_ne_bytes(word)).collect()
}
