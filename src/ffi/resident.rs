//! Keeps `varmatch.dll` in its process once it has been used.
//!
//! Rust's standard library takes some of the process's 1,088 slots for thread-local values at each load, and never
//! gives them back. A host that loaded and freed the DLL a few hundred times would be aborted.

use std::ptr;

use libc::{c_char, c_int, c_void};

const GET_MODULE_HANDLE_EX_FLAG_PIN: u32 = 1;

#[link(name = "kernel32")]
unsafe extern "system" {
    fn GetModuleHandleExA(flags: u32, name: *const c_char, module: *mut *mut c_void) -> c_int;
}

/// It goes by the name, so that another DLL that holds the static library can still be unloaded.
pub(super) fn keep_loaded() {
    let mut module = ptr::null_mut();
    // SAFETY: the name ends in a NUL, and `module` is writable.
    unsafe {
        GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_PIN, c"varmatch.dll".as_ptr(), &mut module)
    };
}
