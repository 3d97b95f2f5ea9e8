//! libyara scanning memory with rules that are already compiled.
//!
//! Each signature is a rule whose condition logs its number of matches, so counting needs none of YARA's structs.

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ptr::{null, null_mut};

use anyhow::{Result, ensure};

use crate::measure::{Timer, Timing};

const MESSAGE_CONSOLE_LOG: c_int = 7;

type Handle = *mut c_void;
type Callback = unsafe extern "C" fn(Handle, c_int, *const c_char, *mut u64) -> c_int;

#[link(name = "yara")]
unsafe extern "C" {
    fn yr_initialize() -> c_int;
    fn yr_compiler_create(compiler: *mut Handle) -> c_int;
    fn yr_compiler_add_string(
        compiler: Handle,
        source: *const c_char,
        namespace: *const c_char,
    ) -> c_int;
    fn yr_compiler_get_rules(compiler: Handle, rules: *mut Handle) -> c_int;
    fn yr_compiler_destroy(compiler: Handle);
    fn yr_rules_destroy(rules: Handle) -> c_int;
    fn yr_rules_scan_mem(
        rules: Handle,
        text: *const u8,
        length: usize,
        flags: c_int,
        callback: Callback,
        total: *mut u64,
        timeout: c_int,
    ) -> c_int;
}

/// Times counting the matches of all signatures.
pub fn count(signatures: &[String], text: &[u8], timer: Timer) -> Result<Timing> {
    let rule = |(index, hex)| {
        format!("rule r{index} {{ strings: $s = {{ {hex} }} condition: console.log(#s) }}\n")
    };
    let rules: String = signatures.iter().enumerate().map(rule).collect();
    let rules = compile(&CString::new(format!("import \"console\"\n{rules}"))?)?;
    let timing = timer.cpu(|| {
        let mut total = 0;
        // SAFETY: the rules are compiled, and `total` outlives the scan.
        let status = unsafe {
            yr_rules_scan_mem(rules, text.as_ptr(), text.len(), 0, add_count, &mut total, 0)
        };
        ensure!(status == 0, "YARA gives error {status} while scanning");
        Ok(total)
    });
    // SAFETY: the rules are not used again.
    unsafe { yr_rules_destroy(rules) };
    timing
}

fn compile(source: &CStr) -> Result<Handle> {
    let (mut compiler, mut rules) = (null_mut(), null_mut());
    // SAFETY: the calls come in the order that YARA asks for, each only if those before it succeeded.
    unsafe {
        ensure!(
            yr_initialize() == 0 && yr_compiler_create(&mut compiler) == 0,
            "cannot start YARA"
        );
        let compiled = yr_compiler_add_string(compiler, source.as_ptr(), null()) == 0
            && yr_compiler_get_rules(compiler, &mut rules) == 0;
        yr_compiler_destroy(compiler);
        ensure!(
            compiled,
            "YARA rejects the signatures; its console module needs version 4.2 or later"
        );
    }
    Ok(rules)
}

unsafe extern "C" fn add_count(
    _: Handle,
    message: c_int,
    data: *const c_char,
    total: *mut u64,
) -> c_int {
    if message == MESSAGE_CONSOLE_LOG {
        // SAFETY: this message's data is a C string, and `total` is what `count` passed.
        unsafe { *total += CStr::from_ptr(data).to_string_lossy().parse().unwrap_or(0) };
    }
    0
}
