//! What every section works with: the options, the builds, the corpora and the clock.

use anyhow::Result;

use crate::baseline::Baseline;
use crate::build::Build;
use crate::corpus::Corpora;
use crate::measure::{Timer, Timing};
use crate::options::Options;
use crate::pattern::Query;
use crate::pattern::regex::Spelling;
use crate::peers::cache::Cache;
use crate::peers::pcre2::Regex;
use crate::rows::{self, Row};

pub struct Bench {
    pub options: Options,
    pub build: Build,
    pub baseline: Option<Baseline>,
    pub corpora: Corpora,
    pub cache: Cache,
    pub timer: Timer,
    /// Values of `VARMATCH_ISA`, never empty.
    pub instruction_sets: Vec<String>,
}

impl Bench {
    pub fn new(options: Options) -> Result<Self> {
        let instruction_sets =
            if options.isa.is_empty() { best_instruction_sets() } else { options.isa.clone() };
        let first = &instruction_sets[0];
        let baseline = options.baseline.as_ref().map(|commit| Build::of_commit(commit, first));
        Ok(Self {
            baseline: baseline.transpose()?.map(Baseline::new),
            build: Build::of_checkout(&options, first)?,
            corpora: Corpora::new(options.corpora()),
            cache: Cache::open(options.cache.as_deref())?,
            timer: Timer { once: options.quick },
            instruction_sets,
            options,
        })
    }

    /// The chosen listed rows that `keep` accepts.
    pub fn rows(&self, keep: impl Fn(&Row) -> bool) -> Result<Vec<Row<'static>>> {
        let listed = rows::listed(&self.corpora, |label| self.options.selects(label))?;
        let length = self.options.size(usize::MAX, 200_000);
        Ok(listed.into_iter().filter(keep).map(|row| row.first(length)).collect())
    }

    /// Times something that varmatch does, on the baseline too if there is one. `kind` says what is
    /// done with the row that `label` names.
    pub fn time(
        &self,
        kind: &str,
        label: &str,
        time: impl Fn(&Build) -> Result<Timing>,
    ) -> Result<Timing> {
        match &self.baseline {
            Some(baseline) => baseline.compare(format!("{kind}: {label}"), &self.build, time),
            None => time(&self.build),
        }
    }

    /// As `time`, for a row that has been timed in another way and only needs comparing.
    pub fn compare(
        &self,
        kind: &str,
        label: &str,
        time: impl Fn(&Build) -> Result<Timing>,
    ) -> Result<()> {
        self.baseline.as_ref().map_or(Ok(()), |_| self.time(kind, label, time).map(drop))
    }

    /// Times varmatch counting the matches in `text`, for a figure that others are held against.
    pub fn count(&self, query: &Query, text: &[u8]) -> Result<Timing> {
        let pattern = self.build.compile(query)?;
        self.timer.cpu(|| pattern.count(text))
    }

    /// Times varmatch counting a row's matches with each instruction set.
    pub fn count_with_each(&self, row: &Row) -> Result<Vec<Timing>> {
        let count = |name: &String| {
            self.time(name, &row.label, |build| {
                let pattern = build.compile_for(name, &row.query)?;
                self.timer.cpu(|| pattern.count(row.text))
            })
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
