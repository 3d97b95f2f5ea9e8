//! The `varmatch` command, run as a user runs it.
#![cfg(all(feature = "cli", unix))]

mod cases;
mod circular;
mod code;
mod code_copies;
mod compressed;
mod context;
mod crowded;
mod docs;
mod duplicates;
mod examples;
mod files;
mod grep;
mod keys;
mod limits;
mod matches;
mod mismatches;
mod multiline;
mod names;
mod parts;
mod patterns;
mod pipes;
mod records;
mod replace;
mod strands;
mod support;
mod terminal;
mod text_files;
mod unify;
mod usage;
mod varying;
mod walks;
mod warnings;
mod which;
