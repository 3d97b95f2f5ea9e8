//! What every section works with: the options, the library, the corpora and the clock.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::corpus::Corpora;
use crate::library::{Library, Pattern};
use crate::measure::{Timer, Timing};
use crate::options::{Options, Section, in_checkout};
use crate::pattern::Query;
use crate::pattern::regex::Spelling;
use crate::peers::cache::Cache;
use crate::peers::pcre2::Regex;
use crate::rows::{self, Row};

pub struct Bench {
    pub options: Options,
    pub library: Library,
    pub command: PathBuf,
    pub corpora: Corpora,
    pub cache: Cache,
    pub timer: Timer,
    /// Values of `VARMATCH_ISA`, never empty.
    pub instruction_sets: Vec<String>,
}

impl Bench {
    pub fn new(options: Options) -> Result<Self> {
        if options.library.is_none()
            || (options.command.is_none() && options.runs(Section::Command))
        {
            build_release()?;
        }
        let or_default =
            |path: &Option<PathBuf>, default| path.clone().unwrap_or_else(|| in_checkout(default));
        Ok(Self {
            library: Library::open(&or_default(&options.library, "target/release/libvarmatch.so"))?,
            command: or_default(&options.command, "target/release/varmatch"),
            corpora: Corpora::new(or_default(&options.corpora, "bench/target/corpora")),
            cache: Cache::open(options.cache.as_deref())?,
            timer: Timer { once: options.quick },
            instruction_sets: if options.isa.is_empty() {
                best_instruction_sets()
            } else {
                options.isa.clone()
            },
            options,
        })
    }

    /// The chosen listed rows that `keep` accepts.
    pub fn rows(&self, keep: impl Fn(&Row) -> bool) -> Result<Vec<Row>> {
        let listed = rows::listed(&self.corpora, |label| self.options.selects(label))?;
        let length = self.options.size(usize::MAX, 200_000);
        Ok(listed.into_iter().filter(keep).map(|row| row.first(length)).collect())
    }

    /// Compiles for the first instruction set.
    pub fn compile(&self, query: &Query) -> Result<Pattern<'_>> {
        self.compile_for(&self.instruction_sets[0], query)
    }

    pub fn compile_for(&self, instruction_set: &str, query: &Query) -> Result<Pattern<'_>> {
        self.library.cap_instruction_set(instruction_set);
        let pattern = self.library.compile(query)?;
        pattern.ensure_instruction_set(instruction_set)?;
        Ok(pattern)
    }

    /// Times varmatch counting the matches in `text`.
    pub fn count(&self, query: &Query, text: &[u8]) -> Result<Timing> {
        let pattern = self.compile(query)?;
        self.timer.cpu(|| pattern.count(text))
    }

    /// Times varmatch counting a row's matches with each instruction set.
    pub fn count_with_each(&self, row: &Row) -> Result<Vec<Timing>> {
        let count = |name: &String| {
            let pattern = self.compile_for(name, &row.query)?;
            self.timer.cpu(|| pattern.count(row.text))
        };
        self.instruction_sets.iter().map(count).collect()
    }

    /// Times PCRE2 counting a row's matches, with the fastest of `spellings`.
    pub fn pcre2(&self, row: &Row, spellings: &[Spelling]) -> Result<Timing> {
        self.cache.get_or_measure(("pcre2", row.identity(), spellings), || {
            let regex = Regex::fastest(row, spellings)?;
            let text = row.peer_text();
            self.timer.cpu(|| regex.count(&text))
        })
    }
}

fn build_release() -> Result<()> {
    let status = Command::new(env!("CARGO"))
        .args(["build", "--release", "--target-dir", "target"])
        .current_dir(in_checkout("."))
        .status()
        .context("cannot run cargo")?;
    ensure!(status.success(), "cannot build varmatch");
    Ok(())
}

fn best_instruction_sets() -> Vec<String> {
    #[cfg(target_arch = "x86_64")]
    let names: &[&str] =
        match (is_x86_feature_detected!("avx512bw"), is_x86_feature_detected!("avx2")) {
            (true, _) => &["avx512", "avx2"],
            (_, true) => &["avx2"],
            _ => &["sse2"],
        };
    #[cfg(not(target_arch = "x86_64"))]
    let names = [if cfg!(target_arch = "aarch64") { "neon" } else { "portable" }];
    names.iter().map(|name| name.to_string()).collect()
}
