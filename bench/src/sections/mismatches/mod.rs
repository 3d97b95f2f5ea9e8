//! Searches with a budget of mismatches, each against the tool that is usual for the job.

mod dna;
mod shapes;

use anyhow::Result;

use crate::bench::Bench;
use crate::report::Report;

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    dna::run(bench, report)?;
    shapes::run(bench, report)
}
