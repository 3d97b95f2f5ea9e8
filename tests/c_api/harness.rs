//! Runs the C programs in `ctest/`.

use std::fs;
use std::path::PathBuf;

use crate::compiler::{compile_and_run, scratch};
use crate::root;

fn harness_sources() -> Vec<PathBuf> {
    let files =
        fs::read_dir(root().join("ctest/harness")).unwrap().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|extension| extension == "c")).collect()
}

#[test]
fn harness_passes_in_silence() {
    assert_eq!(compile_and_run(&scratch("harness"), &harness_sources()), "");
}

#[test]
fn harness_calls_every_function() {
    let harness: String =
        harness_sources().iter().map(|path| fs::read_to_string(path).unwrap()).collect();
    let header = fs::read_to_string(root().join("include/varmatch.h")).unwrap();
    let functions: Vec<&str> = header
        .lines()
        .filter(|line| line.starts_with(char::is_alphabetic) && !line.starts_with("typedef"))
        .filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next())
        .collect();
    assert!(functions.contains(&"varmatch_compile") && functions.contains(&"varmatch_version"));
    for name in functions {
        assert!(harness.contains(&format!("{name}(")), "ctest/harness never calls {name}");
    }
}

#[cfg(target_env = "gnu")]
#[test]
fn short_patterns_search_without_allocating() {
    let sources = ["ctest/no_allocation.c", "ctest/harness/check.c"].map(|path| root().join(path));
    assert_eq!(compile_and_run(&scratch("no_allocation"), &sources), "");
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[test]
fn the_library_can_be_unloaded_after_a_search_with_threads() {
    let (folder, sources) = (scratch("unloading"), [root().join("ctest/unloading.c")]);
    assert_eq!(crate::compiler::link_and_run(&folder, &sources, "-ldl".as_ref()), "");
}
