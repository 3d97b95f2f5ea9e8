//! One file for each thing that is measured, with its targets at the top.

mod calls;
mod command;
mod compile;
mod distant;
mod everyday;
mod jumps;
mod large_file;
mod listed;
mod mismatches;
mod one_search;
mod planner;
mod random;
mod related;
mod repeats;
mod scaling;
mod sets;
mod signatures;
mod streams;
mod threads;
mod unifying;
mod utf8;
mod varying;

use anyhow::Result;

use crate::bench::Bench;
use crate::measure::Timing;
use crate::options::Section;
use crate::pattern::Unit;
use crate::report::{Report, figure};
use crate::rows::Row;

pub fn run(section: Section, bench: &Bench, report: &mut Report) -> Result<()> {
    let run = match section {
        Section::Rows => listed::run,
        Section::Varying => varying::run,
        Section::Everyday => everyday::run,
        Section::Jumps => jumps::run,
        Section::Related => related::run,
        Section::Unifying => unifying::run,
        Section::Distant => distant::run,
        Section::Repeats => repeats::run,
        Section::Mismatches => mismatches::run,
        Section::Random => random::run,
        Section::Calls => calls::run,
        Section::OneSearch => one_search::run,
        Section::Compile => compile::run,
        Section::Utf8 => utf8::run,
        Section::Streams => streams::run,
        Section::Sets => sets::run,
        Section::Signatures => signatures::run,
        Section::Planner => planner::run,
        Section::Scaling => scaling::run,
        Section::Threads => threads::run,
        Section::Command => command::run,
        Section::LargeFile => large_file::run,
    };
    run(bench, report)
}

/// The listed rows of bytes and integers. Those in UTF-8 have a section and a target of their own.
fn plain_rows(bench: &Bench) -> Result<Vec<Row<'static>>> {
    bench.rows(|row| row.query.unit != Unit::Utf8)
}

/// A column title for each instruction set.
fn for_each_instruction_set(bench: &Bench, title: &str) -> Vec<String> {
    bench.instruction_sets.iter().map(|name| format!("{name} {title}")).collect()
}

/// Times a row with each instruction set, and checks the counts against PCRE2's and against the listed one.
fn count_and_check(
    bench: &Bench,
    report: &mut Report,
    row: &Row,
    pcre2: Timing,
) -> Result<Vec<Timing>> {
    if let Some(listed) = row.listed_matches {
        report.agree(
            &row.label,
            bench.build.compile(&row.query)?.count(&row.corpus.bytes)?,
            "the list",
            listed,
        );
    }
    let timings = bench.count_with_each(row)?;
    for (name, timing) in bench.instruction_sets.iter().zip(&timings) {
        report.agree(&format!("{} with {name}", row.label), timing.count, "PCRE2", pcre2.count);
    }
    Ok(timings)
}

/// The columns that `against_pcre2` fills.
fn against_pcre2_heading(bench: &Bench) -> Vec<String> {
    let (speeds, speedups) =
        (for_each_instruction_set(bench, "GB/s"), for_each_instruction_set(bench, "×"));
    [vec!["row".into(), "matches".into(), "PCRE2 GB/s".into()], speeds, speedups].concat()
}

fn against_pcre2(row: &Row, pcre2: Timing, timings: &[Timing]) -> Vec<String> {
    let speeds = [pcre2]
        .into_iter()
        .chain(timings.iter().copied())
        .map(|timing| timing.gigabytes_per_second(row.text));
    let speedups = timings.iter().map(|timing| timing.speedup(pcre2));
    [row.label.clone(), pcre2.count.to_string()]
        .into_iter()
        .chain(speeds.chain(speedups).map(figure))
        .collect()
}

/// The last cells of a row that compares two ways through one text: their speeds, and a ratio.
fn two_speeds(text: &[u8], timings: [Timing; 2], ratio: f64) -> [String; 3] {
    [timings[0].gigabytes_per_second(text), timings[1].gigabytes_per_second(text), ratio]
        .map(figure)
}
