//! The manual: its examples are run, and it must know every option.

use std::os::unix::fs::symlink;

use crate::support::Folder;

const MANUAL: &str = include_str!("../../docs/command-line.md");
const COOKBOOK: &str = include_str!("../../docs/cookbook.md");

/// Runs each `$ ` line in the `console` blocks of `page`, and compares the lines after it. It takes
/// either the blocks that need Python or the others.
fn run_examples(page: &str, with_python: bool) {
    let folder = Folder::new();
    symlink(concat!(env!("CARGO_MANIFEST_DIR"), "/examples"), folder.path("examples")).unwrap();
    let blocks = page.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap());
    let blocks = blocks.filter(|block| block.contains("$ python3 ") == with_python);
    let examples: Vec<_> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert!(examples.len() >= 6);
    for example in examples {
        let (script, expected) = example.split_once('\n').unwrap_or((example, ""));
        let run = folder.shell(&format!("exec 2>&1; {script}"));
        assert_eq!(run.out.trim_end(), expected, "{script}");
    }
}

#[test]
fn the_manuals_examples_are_true() {
    run_examples(MANUAL, false);
}

#[test]
fn the_cookbooks_recipes_work() {
    run_examples(COOKBOOK, false);
}

#[test]
#[ignore = "needs Python: run by .ci/run command"]
fn the_cookbooks_recipes_with_python_work() {
    run_examples(COOKBOOK, true);
}

#[test]
fn every_option_is_in_the_manual_the_man_page_and_the_completions() {
    let folder = Folder::new();
    let help = folder.run(&["--help"]).found();
    let words = help.split(|character: char| !character.is_alphanumeric() && character != '-');
    let options: Vec<_> = words.filter_map(|word| word.strip_prefix("--")).collect();
    assert!(options.len() > 50);
    let generated = ["man", "complete-bash", "complete-zsh", "complete-fish"]
        .map(|what| (what, folder.run(&["--generate", what]).found().replace(r"\-", "-")));
    for (what, text) in generated.into_iter().chain([("the manual", MANUAL.into())]) {
        let dashes = if what == "complete-fish" { "-l " } else { "--" };
        for option in &options {
            assert!(text.contains(&format!("{dashes}{option}")), "{what} lacks --{option}");
        }
    }
    assert_eq!(folder.run(&["--version"]).found(), format!("varmatch {}\n", varmatch::VERSION));
}
