//! Builds C programs against the shared library that Cargo built for this test, and runs them.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::root;

/// An empty folder for one program.
pub fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("c_api").join(name);
    if folder.exists() {
        fs::remove_dir_all(&folder).unwrap();
    }
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// What the program made of `sources` prints. It must succeed, and leave standard error empty.
pub fn compile_and_run(folder: &Path, sources: &[PathBuf]) -> String {
    link_and_run(folder, sources, library().as_os_str())
}

/// `cargo test` leaves the library beside the test binaries.
fn library() -> PathBuf {
    let library = env::current_exe().unwrap().with_file_name("libvarmatch.so");
    assert!(library.exists(), "{} was not built", library.display());
    library
}

/// As [`compile_and_run`], with `linked` on the command line in place of the library.
pub fn link_and_run(folder: &Path, sources: &[PathBuf], linked: &OsStr) -> String {
    // The loader looks for the library by its soname.
    std::os::unix::fs::symlink(library(), folder.join("libvarmatch.so.0")).unwrap();

    let program = folder.join("program");
    let target = host_target();
    let compiler = cc::Build::new()
        .host(&target)
        .target(&target)
        .opt_level(1)
        .debug(true)
        .cargo_metadata(false)
        .include(root().join("include"))
        .include(folder)
        .get_compiler();
    let flags = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-pthread", "-o"];
    output_of(compiler.to_command().args(flags).arg(&program).args(sources).arg(linked));
    output_of(Command::new(program).env("LD_LIBRARY_PATH", folder))
}

/// Cargo tells build scripts the target, but not tests.
fn host_target() -> String {
    let version = output_of(Command::new(env!("CARGO")).arg("-vV"));
    version.lines().find_map(|line| line.strip_prefix("host: ")).unwrap().to_owned()
}

fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && complaints.is_empty(),
        "{command:?}: {}\n{complaints}",
        output.status
    );
    String::from_utf8(output.stdout).unwrap()
}
