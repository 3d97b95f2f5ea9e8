//! The part of `build.rs` that tells the linker how to make the shared library, where that is ELF.
//!
//! Cargo passes a `rustc-cdylib-link-arg` on to every shared library that depends on this crate. So the flags
//! here are plain `rustc-link-arg`s, which stay in this package. Those reach the command too, and a later flag
//! undoes each that does not suit it.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

const SONAME: &str = "libvarmatch.so.0";

pub fn configure(out: &Path) {
    if !target_is_elf() {
        return;
    }
    println!("cargo::rustc-link-arg=-Wl,-soname,{SONAME}");
    println!("cargo::rustc-link-arg-bins=-Wl,-soname,varmatch");
    #[cfg(unix)]
    link_soname(out);
    if variable("PROFILE") == "release" && variable("HOST") == variable("TARGET") {
        shrink(out);
    }
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

fn target_is_elf() -> bool {
    let target = |key| variable(&format!("CARGO_CFG_TARGET_{key}"));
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

/// Folds identical functions, and packs the relocations, as far as this system can.
fn shrink(out: &Path) {
    let (fold, pack) = ("-Wl,--icf=all", "-Wl,-z,pack-relative-relocs");
    if working_program(out, fold).is_some() {
        println!("cargo::rustc-link-arg={fold}");
    }
    // With this version among its needs, a loader that is too old refuses the library, and does not misread it.
    let version = b"GLIBC_ABI_DT_RELR";
    let is_marked = |program: Vec<u8>| program.windows(version.len()).any(|name| name == version);
    println!("cargo::rerun-if-env-changed=VARMATCH_PACK_RELOCATIONS");
    if variable("VARMATCH_PACK_RELOCATIONS") != "0"
        && working_program(out, pack).is_some_and(is_marked)
    {
        println!("cargo::rustc-link-arg={pack}");
        println!("cargo::rustc-link-arg-bins=-Wl,-z,nopack-relative-relocs");
    }
}

/// An empty program that is linked as the library will be, and with `flag`, if it links and runs.
fn working_program(out: &Path, flag: &str) -> Option<Vec<u8>> {
    let (source, program) = (out.join("probe.rs"), out.join("probe"));
    fs::write(&source, "fn main() {}").ok()?;
    let mut rustc = Command::new(variable("RUSTC"));
    rustc.arg(source).arg("-o").arg(&program).arg("-Cstrip=symbols");
    rustc.arg(format!("-Clink-arg={flag}"));
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    rustc.args(variable("CARGO_ENCODED_RUSTFLAGS").split_terminator('\x1f'));
    let succeeds = |command: &mut Command| command.output().is_ok_and(|run| run.status.success());
    (succeeds(&mut rustc) && succeeds(&mut Command::new(&program)))
        .then(|| fs::read(program).ok())?
}
