//! Keys, DNA and loops of tokens, each against the tool that is usual for the job.
//!
//! Both sides list their matches, and the lists are compared by their hashes.

mod keys;
mod loops;
mod microsatellites;
mod motifs;

use std::cell::Cell;

use anyhow::Result;

use crate::answer::{self, Found};
use crate::bench::Bench;
use crate::library::Pattern;
use crate::measure::Timing;
use crate::pattern::Query;
use crate::report::Report;

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    keys::run(bench, report)?;
    microsatellites::run(bench, report)?;
    motifs::run(bench, report)?;
    loops::run(bench, report)
}

/// Times varmatch listing the matches of `query` with `search`, and returns them too.
fn time_listing(
    bench: &Bench,
    label: &str,
    query: &Query,
    search: impl Fn(&Pattern) -> Result<Vec<Found>>,
) -> Result<(Timing, Vec<Found>)> {
    let found = Cell::default();
    let timing = bench.time("listing", label, |build| {
        let pattern = build.compile(query)?;
        let (timing, list) = answer::time(bench.timer, || search(&pattern))?;
        if std::ptr::eq(build, &bench.build) {
            found.set(list);
        }
        Ok(timing)
    })?;
    Ok((timing, found.take()))
}

/// Checks that two answers have the same hash.
fn same_matches(report: &mut Report, label: &str, ours: u64, witness: &str, theirs: u64) {
    report.agree(&format!("the hash of the matches for {label}"), ours, witness, theirs);
}
