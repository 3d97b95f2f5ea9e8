//! The benchmark of varmatch. README.md describes its method, and docs/performance.md sums up its results.
//!
//! A section (`sections/`) takes rows, times the shared library (`library`) and the peers (`peers/`) on
//! them, and hands counts, table rows and ratios to the report (`report/`).

mod answer;
mod baseline;
mod bench;
mod build;
mod corpus;
mod library;
mod measure;
mod options;
mod parameters;
mod pattern;
mod peers;
mod report;
mod rows;
mod scratch;
mod sections;

use std::time::Instant;

use anyhow::{Result, ensure};
use clap::{Parser, ValueEnum};

use bench::Bench;
use measure::heap;
use options::{Options, Section};
use pattern::{Mode, Query, Syntax, Unit};
use report::Report;

fn main() -> Result<()> {
    let options = Options::parse();
    ensure!(options.runs_all() || !options.publish, "--publish needs all sections");
    let bench = Bench::new(options)?;
    let query = Query::new("ABBA", Syntax::Shape, Mode::Injective, Unit::U8);
    heap::ensure_visible(|| bench.build.library.compile(&query))?;
    let mut report = Report::default();
    for &section in Section::value_variants().iter().filter(|&&section| bench.options.runs(section))
    {
        let started = Instant::now();
        sections::run(section, &bench, &mut report)?;
        println!("({section:?} took {:.1} s)", started.elapsed().as_secs_f64());
    }
    if let Some(baseline) = &bench.baseline {
        baseline.report(&mut report);
    }
    if !bench.options.quick {
        report.summarize();
    }
    if bench.options.runs_all() {
        report.sum_up()?;
    }
    report.verdict()?;
    if bench.options.publish {
        report::page::publish(&bench, &mut report)?;
    }
    Ok(())
}
