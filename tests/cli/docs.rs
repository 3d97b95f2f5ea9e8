//! The manual and the README: their examples are run, and the manual must know every option.

use std::os::unix::fs::symlink;
use std::path::Path;

use crate::support::Folder;

const README: &str = include_str!("../../README.md");
const MANUAL: &str = include_str!("../../docs/command-line.md");
const COOKBOOK: &str = include_str!("../../docs/cookbook.md");

/// A folder in which the examples can run as they do in the root of the repository.
fn like_the_root() -> Folder {
    let folder = Folder::new();
    for name in ["docs", "examples"] {
        symlink(Path::new(env!("CARGO_MANIFEST_DIR")).join(name), folder.path(name)).unwrap();
    }
    folder
}

/// Runs each `$ ` line in the `console` blocks of `page`, and compares the lines after it. The
/// blocks must hold `at_least` so many lines to run.
fn run_examples(page: &str, at_least: usize) {
    let folder = like_the_root();
    let blocks = page.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap());
    let examples: Vec<_> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert!(examples.len() >= at_least);
    for example in examples {
        let (script, expected) = example.split_once('\n').unwrap_or((example, ""));
        let run = folder.shell(&format!("exec 2>&1; {script}"));
        assert_eq!(run.out.trim_end(), expected, "{script}");
    }
}

#[test]
fn the_readmes_first_command_prints_what_follows_it() {
    let (_, rest) = README.split_once("```sh\ncargo run --release -- ").unwrap();
    let arguments = rest.lines().next().unwrap();
    let (_, rest) = rest.split_once("```text\n").unwrap();
    let (expected, _) = rest.split_once("```").unwrap();
    assert_eq!(like_the_root().shell(&format!("varmatch {arguments}")).found(), expected);
}

#[test]
fn the_readmes_examples_are_true() {
    run_examples(README, 3);
}

#[test]
fn the_picture_is_of_a_real_run() {
    assert!(
        like_the_root().shell("sh docs/colours.sh").found()
            == include_str!("../../docs/colours.svg"),
        "docs/colours.svg is stale; run PATH=target/debug:$PATH sh docs/colours.sh > docs/colours.svg"
    );
}

#[test]
fn the_manuals_examples_are_true() {
    run_examples(MANUAL, 6);
}

#[test]
fn the_transcripts_are_true() {
    run_examples(include_str!("transcripts.txt"), 40);
}

#[test]
fn the_cookbooks_recipes_work() {
    run_examples(COOKBOOK, 6);
}

#[test]
fn the_examples_for_source_code_are_true() {
    run_examples(include_str!("../../docs/code.md"), 4);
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
