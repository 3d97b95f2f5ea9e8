//! The version, for programs that check the library against their header or cannot expand its macros.

use libc::c_char;

/// The version of the library in use, such as "0.3.0". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn varmatch_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The version of the library in use, as major * 1000000 + minor * 1000 + patch. A program that needs all that
/// its header declares can check that this is at least VARMATCH_VERSION_NUMBER.
#[unsafe(no_mangle)]
pub extern "C" fn varmatch_version_number() -> u32 {
    const {
        number(env!("CARGO_PKG_VERSION_MAJOR")) * 1_000_000
            + number(env!("CARGO_PKG_VERSION_MINOR")) * 1000
            + number(env!("CARGO_PKG_VERSION_PATCH"))
    }
}

const fn number(digits: &str) -> u32 {
    match u32::from_str_radix(digits, 10) {
        Ok(number) => number,
        Err(_) => panic!("Cargo gives each part of the version in digits"),
    }
}
