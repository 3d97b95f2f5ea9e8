//! The C API as C programs see it: the header, the harness in `ctest/`, and the examples in the manual.

mod header;

#[cfg(target_os = "linux")]
mod cases;
#[cfg(target_os = "linux")]
mod compiler;
#[cfg(target_os = "linux")]
mod examples;
#[cfg(target_os = "linux")]
mod harness;

use std::path::Path;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}
