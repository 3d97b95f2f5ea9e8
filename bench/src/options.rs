//! The command line.

use std::path::{Path, PathBuf};

use clap::{Parser, ValueEnum};

/// Measures varmatch against its peers, checks every count, and compares the figures with the targets.
///
/// The exit status is 1 if counts differ or something cannot run. A missed target does not change it.
#[derive(Parser)]
pub struct Options {
    /// The sections to run [default: all]
    pub sections: Vec<Section>,
    /// Run only rows whose label contains TEXT; repeat it to choose more rows
    #[arg(short, long, value_name = "TEXT")]
    filter: Vec<String>,
    /// Instruction sets to measure; most sections use the first [default: avx512,avx2 where available]
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    pub isa: Vec<String>,
    /// The seed of the random rows, signatures and periodic texts
    #[arg(long, default_value_t = 1)]
    pub seed: u64,
    /// How many random rows to cut
    #[arg(long, default_value_t = 210, value_name = "N")]
    pub random_rows: usize,
    /// The size of a text that the last cache cannot hold; with 0, random rows search only their short texts
    #[arg(long, default_value_t = 100, value_name = "MB")]
    pub large_megabytes: usize,
    /// Print the pattern of each random row
    #[arg(long)]
    pub sources: bool,
    /// Time the regexes in FILE, one a line, on source code [default: Pygments' with backreferences]
    #[arg(long, value_name = "FILE")]
    pub regexes: Option<PathBuf>,
    /// Measure this shared library instead of building one
    #[arg(long, value_name = "FILE")]
    pub library: Option<PathBuf>,
    /// Measure this varmatch command instead of building one
    #[arg(long, value_name = "FILE")]
    pub command: Option<PathBuf>,
    /// The Python that has the packages of bench/requirements.txt
    #[arg(long, default_value = "python3", value_name = "FILE")]
    pub python: PathBuf,
    /// Time every row on a build of COMMIT too, and print the ratios
    #[arg(long, value_name = "COMMIT")]
    pub baseline: Option<String>,
    /// Where the corpora are kept; missing ones are written [default: bench/target/corpora]
    #[arg(long, value_name = "DIR")]
    pub corpora: Option<PathBuf>,
    /// Keep the times and counts of the slow peers in FILE, and reuse them
    #[arg(long, value_name = "FILE")]
    pub cache: Option<PathBuf>,
    /// Check counts only, on small inputs; the times printed mean nothing
    #[arg(long)]
    pub quick: bool,
    /// Rewrite the tables and the chart of docs/performance.md
    #[arg(long, conflicts_with_all = ["filter", "cache", "quick"])]
    pub publish: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Section {
    /// The listed rows against PCRE2, memchr and memmem; collecting against counting
    Rows,
    /// Patterns of varying length against PCRE2
    Varying,
    /// The regexes of ua-parser, gitleaks and grok against PCRE2: line by line, on buffers and as sets
    Everyday,
    /// Signatures with jumps and alternatives against YARA and Hyperscan
    Jumps,
    /// Keys, microsatellites, motifs and loops against YARA-X, pytrf, seqkit and PCRE2
    Related,
    /// Examples in token streams with variables, and in hard texts, against a naive unifier
    Unifying,
    /// Copies at a distance against a hairpin with a fixed stem and EMBOSS palindrome, and as the gap grows
    Distant,
    /// All repeats against a suffix array, and as hard texts grow
    Repeats,
    /// Mismatches against Sassy, seqkit, fuzznuc, palindrome and a naive search
    Mismatches,
    /// Rows cut at random from each corpus, against PCRE2
    Random,
    /// One call on 64 bytes, and one match per call
    Calls,
    /// A loop of varmatch_find against a scan, a search anchored at the end, and interrupts
    OneSearch,
    /// Compiling 16 elements
    Compile,
    /// ASCII against bytes; Russian and Japanese against PCRE2
    Utf8,
    /// Chunks against one buffer
    Streams,
    /// Sets of 8 to 10,000 signatures against Hyperscan
    Sets,
    /// 1,000 signatures against 1,000 searches and YARA
    Signatures,
    /// Auto against each forced engine on periodic texts
    Planner,
    /// Time and memory as the text grows
    Scaling,
    /// Two threads against one
    Threads,
    /// The command against rg -P and grep -P
    Command,
    /// The command on one file of 300 MB: against rg, by lines against raw, on two cores, and in other scripts
    LargeFile,
}

impl Options {
    pub fn runs(&self, section: Section) -> bool {
        self.sections.is_empty() || self.sections.contains(&section)
    }

    pub fn runs_all(&self) -> bool {
        self.sections.is_empty() && self.filter.is_empty() && self.large_megabytes > 0
    }

    pub fn corpora(&self) -> PathBuf {
        self.corpora.clone().unwrap_or_else(|| in_checkout("bench/target/corpora"))
    }

    pub fn selects(&self, label: &str) -> bool {
        self.filter.is_empty() || self.filter.iter().any(|text| label.contains(text))
    }

    /// The size of an input: `full`, or `quick` when only counts are checked.
    pub fn size(&self, full: usize, quick: usize) -> usize {
        if self.quick { quick } else { full }
    }
}

/// A path in the checkout that this benchmark was built from.
pub fn in_checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(path)
}
