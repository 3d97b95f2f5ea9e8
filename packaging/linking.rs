//! The part of `build.rs` that tells the linker how to make the shared library, where that is ELF.
//!
//! Cargo passes a `rustc-cdylib-link-arg` on to every shared library that depends on this crate. So the flags
//! here are plain `rustc-link-arg`s, which stay in this package. The first reaches the command too, so a second
//! gives that its own name.

use std::env;
use std::path::Path;

const SONAME: &str = "libvarmatch.so.0";

pub fn configure(out: &Path) {
    if !target_is_elf() {
        return;
    }
    println!("cargo::rustc-link-arg=-Wl,-soname,{SONAME}");
    println!("cargo::rustc-link-arg-bins=-Wl,-soname,varmatch");
    #[cfg(unix)]
    link_soname(out);
}

fn target_is_elf() -> bool {
    let target = |key| env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    target("FAMILY") == "unix"
        && target("VENDOR") != "apple"
        && !["aix", "cygwin"].contains(&target("OS").as_str())
}

/// A program linked against `target/release` asks the loader for the soname, which cargo does not
/// create. Installing makes its own link, so a failure here does not matter.
#[cfg(unix)]
fn link_soname(out: &Path) {
    let build = out.ancestors().nth(2).filter(|folder| folder.ends_with("build"));
    if let Some(profile) = build.and_then(|folder| folder.parent()) {
        for folder in [profile, &profile.join("deps")] {
            let _ = std::os::unix::fs::symlink("libvarmatch.so", folder.join(SONAME));
        }
    }
}
