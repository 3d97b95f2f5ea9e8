//! The cost of a call: finding the first match in 64 bytes, and finding the matches of a text one by one.

use anyhow::Result;

use super::plain_rows;
use crate::bench::Bench;
use crate::library::Pattern;
use crate::measure::heap;
use crate::pattern::Unit;
use crate::pattern::regex::Spelling;
use crate::peers::count_one_by_one;
use crate::peers::pcre2::Regex;
use crate::report::targets::Bound::{AtLeast, AtMost};
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};
use crate::rows::Row;

const SHORT_TEXT: Target = Target::mean("one call on 64 bytes, × PCRE2", AtLeast(1.0));
const ONE_BY_ONE: Target = Target::mean("one match per call, × PCRE2", AtLeast(1.0));
const ALLOCATIONS: Target = Target::each("allocations in these calls", AtMost(0.0));

const SHORT_BYTES: usize = 64;
/// Enough different texts that the processor cannot learn their branches.
const SHORT_TEXTS: usize = 4096;

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    let mut rows = plain_rows(bench)?;
    // PCRE2 would see half as many bytes.
    rows.retain(|row| row.query.unit != Unit::U64);
    let heading = cells!["row", "varmatch ns", "PCRE2 ns", "× PCRE2", "allocations"];
    report.table("short-texts", heading.clone());
    rows.iter().try_for_each(|row| short_texts(bench, report, row))?;
    report.table("one-by-one", heading);
    rows.into_iter().try_for_each(|row| one_by_one(bench, report, &row.first(2_000_000)))
}

fn short_texts(bench: &Bench, report: &mut Report, row: &Row) -> Result<()> {
    let regex = Regex::fastest(row, Spelling::ALL)?;
    let spacing = (row.text.len() / SHORT_BYTES / SHORT_TEXTS).max(1);
    let texts = row.text.chunks_exact(SHORT_BYTES).step_by(spacing).collect::<Vec<_>>().concat();
    let calls = (texts.len() / SHORT_BYTES) as u64;
    let varmatch = |pattern: &Pattern| sum_of_first_starts(&texts, |text| pattern.find(text, 0));
    compare(bench, report, row, ("64 bytes", SHORT_TEXT), calls, varmatch, || {
        sum_of_first_starts(&texts, |text| regex.find(text, 0))
    })
}

/// Starts count from 1, so that a match at 0 differs from none.
fn sum_of_first_starts(texts: &[u8], find: impl Fn(&[u8]) -> Result<Option<usize>>) -> Result<u64> {
    texts
        .chunks_exact(SHORT_BYTES)
        .map(|text| Ok(find(text)?.map_or(0, |start| start as u64 + 1)))
        .sum()
}

fn one_by_one(bench: &Bench, report: &mut Report, row: &Row) -> Result<()> {
    let calls = bench.build.compile(&row.query)?.count(row.text)? + 1;
    // With few matches this would time the search again, and not the calls.
    if calls < 100 {
        return Ok(());
    }
    let regex = Regex::fastest(row, Spelling::ALL)?;
    let varmatch = |pattern: &Pattern| count_one_by_one(|from| pattern.find(row.text, from));
    compare(bench, report, row, ("one by one", ONE_BY_ONE), calls, varmatch, || {
        regex.count(row.text)
    })
}

fn compare(
    bench: &Bench,
    report: &mut Report,
    row: &Row,
    (kind, target): (&str, Target),
    calls: u64,
    varmatch: impl Fn(&Pattern) -> Result<u64>,
    pcre2: impl Fn() -> Result<u64>,
) -> Result<()> {
    let pattern = bench.build.compile(&row.query)?;
    let allocations = heap::watch(|| varmatch(&pattern))?.1.allocations;
    let varmatch = bench.time(kind, &row.label, |build| {
        let pattern = build.compile(&row.query)?;
        bench.timer.cpu(|| varmatch(&pattern))
    })?;
    let pcre2 = bench.timer.cpu(pcre2)?;
    report.agree(&row.label, varmatch.count, "PCRE2", pcre2.count);
    let [ours, theirs] =
        [varmatch, pcre2].map(|timing| figure(timing.seconds * 1e9 / calls as f64));
    report.row(cells![row.label, ours, theirs, figure(varmatch.speedup(pcre2)), allocations]);
    report.record(target, &row.label, varmatch.speedup(pcre2));
    report.record(ALLOCATIONS, &row.label, allocations as f64);
    Ok(())
}
