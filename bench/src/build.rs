//! A build of varmatch to measure: that of the checkout, or that of a commit.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::library::{Library, Pattern};
use crate::options::{Options, Section, in_checkout};
use crate::pattern::Query;

const LIBRARY: &str = "target/release/libvarmatch.so";
const COMMAND: &str = "target/release/varmatch";

pub struct Build {
    pub library: Library,
    pub command: PathBuf,
    /// The value of `VARMATCH_ISA` for rows that name none.
    instruction_set: String,
}

impl Build {
    /// Builds the checkout, unless the options name all the files that the run needs.
    pub fn of_checkout(options: &Options, instruction_set: &str) -> Result<Self> {
        let needs_command = [Section::Command, Section::Related, Section::Mismatches]
            .into_iter()
            .any(|it| options.runs(it));
        if options.library.is_none() || (options.command.is_none() && needs_command) {
            build_release(&in_checkout("."))?;
        }
        let library = options.library.clone().unwrap_or_else(|| in_checkout(LIBRARY));
        let command = options.command.clone().unwrap_or_else(|| in_checkout(COMMAND));
        Self::open(&library, command, instruction_set)
    }

    /// Builds a commit under target/commits, where later runs find it again.
    pub fn of_commit(name: &str, instruction_set: &str) -> Result<Self> {
        let hash = git(&["rev-parse", "--verify", &format!("{name}^{{commit}}")])?;
        let folder = in_checkout("target/commits").join(hash.trim());
        if !folder.join(COMMAND).exists() {
            fs::create_dir_all(&folder)?;
            let archive = folder.with_extension("tar");
            git(&["archive", "--output", &archive.to_string_lossy(), hash.trim()])?;
            run(Command::new("tar").arg("-xf").arg(&archive).current_dir(&folder))?;
            fs::remove_file(archive)?;
            build_release(&folder)?;
        }
        Self::open(&folder.join(LIBRARY), folder.join(COMMAND), instruction_set)
    }

    fn open(library: &Path, command: PathBuf, instruction_set: &str) -> Result<Self> {
        let library = Library::open(library)?;
        Ok(Self { library, command, instruction_set: instruction_set.into() })
    }

    /// Compiles for the run's first instruction set.
    pub fn compile(&self, query: &Query) -> Result<Pattern<'_>> {
        self.compile_for(&self.instruction_set, query)
    }

    pub fn compile_for(&self, instruction_set: &str, query: &Query) -> Result<Pattern<'_>> {
        self.library.cap_instruction_set(instruction_set);
        let pattern = self.library.compile(query)?;
        pattern.ensure_instruction_set(instruction_set)?;
        Ok(pattern)
    }
}

fn build_release(folder: &Path) -> Result<()> {
    let mut cargo = Command::new(env!("CARGO"));
    run(cargo.args(["build", "--release", "--target-dir", "target"]).current_dir(folder))
}

fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(status.success(), "{command:?} ends with {status}");
    Ok(())
}

fn git(arguments: &[&str]) -> Result<String> {
    let output = Command::new("git").args(arguments).current_dir(in_checkout(".")).output();
    let output = output.context("cannot run git")?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "git {}: {}", arguments.join(" "), complaint.trim());
    Ok(String::from_utf8(output.stdout)?)
}
