//! Each `c` block in the manual is a whole program, and the `text` block after it is what it prints.

use std::fs;

use crate::compiler::{compile_and_run, scratch};
use crate::root;

fn check_page(page: &str) {
    let markdown = fs::read_to_string(root().join(page)).unwrap();
    let blocks: Vec<&str> = markdown.split("\n```").skip(1).step_by(2).collect();
    let programs: Vec<_> = (0..)
        .zip(&blocks)
        .filter_map(|(at, block)| Some((at, block.strip_prefix("c\n")?)))
        .collect();
    assert!(!programs.is_empty(), "{page} has no C example");
    for (at, program) in programs {
        let expected = blocks[at..]
            .iter()
            .find_map(|block| block.strip_prefix("text\n"))
            .expect("a block of output");
        let folder = scratch(&format!("{page}-{at}"));
        let source = folder.join("example.c");
        fs::write(&source, format!("{program}\n")).unwrap();
        assert_eq!(
            compile_and_run(&folder, &[source]).trim_end(),
            expected,
            "block {at} of {page}"
        );
    }
}

#[test]
fn c_page() {
    check_page("docs/c.md");
}

#[test]
fn readme() {
    check_page("README.md");
}
