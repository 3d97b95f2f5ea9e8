//! Writes the licence notices of what is linked into the library or the command.
//!
//! The Makefile runs it through `main.rs`, and the Python package from its build script. So it needs
//! nothing but Cargo and the standard library.

mod crates;

use std::collections::BTreeMap;
use std::fmt::Write;

const INTRODUCTION: &str = "\
Third-party notices for varmatch

This build of varmatch holds the work of others, each under its own licence.

Rust's standard library is copyright The Rust Project Contributors, under MIT OR
Apache-2.0. The notices of its own parts come with Rust, in the file
share/doc/rust/COPYRIGHT-library.html.

The tables of character properties and case folding derive from the Unicode
Character Database, copyright Unicode, Inc., by way of the crate regex-syntax.
Their licence is that crate's file LICENSE-UNICODE, below.

These crates are linked in. The licence files in their sources follow.

";

/// The notices for the package in the current folder. Cargo gets `flags`, which choose the features.
pub fn text(cargo: &str, target: &str, flags: &[String]) -> crates::Result<String> {
    let crates = crates::linked(cargo, target, flags)?;
    let mut notices = INTRODUCTION.to_owned();
    // Many crates have the same text, which is given once.
    let mut owners: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for one in &crates {
        let remark = if one.files.is_empty() { " (its source has no licence file)" } else { "" };
        writeln!(notices, "  {}: {}{remark}", one.title, one.licence)?;
        for (path, text) in &one.files {
            owners.entry(text).or_default().push(format!("{}: {path}", one.title));
        }
    }
    let mut sections: Vec<_> =
        owners.iter().map(|(text, files)| (files.join("\n"), text)).collect();
    sections.sort();
    let rule = "=".repeat(80);
    for (files, text) in sections {
        writeln!(notices, "\n{rule}\n{files}\n{rule}\n\n{text}")?;
    }
    Ok(notices)
}
