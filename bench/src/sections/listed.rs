//! The listed rows, on whole corpora.

use anyhow::Result;

use super::{against_pcre2, against_pcre2_heading, count_and_check, plain_rows, two_speeds};
use crate::bench::Bench;
use crate::measure::{Timing, heap};
use crate::pattern::regex::{Spelling, has_inequalities};
use crate::peers;
use crate::report::chart::Speeds;
use crate::report::targets::Bound::{AtLeast, AtMost};
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};
use crate::rows::Row;

const ABBA: Target = Target::each("`ABBA` in English, × PCRE2", AtLeast(50.0));
const SPARSE: Target =
    Target::mean("listed, under 1 match in 10,000, share of memchr", AtLeast(0.6));
const LITERAL: Target = Target::mean("constants alone, share of memmem's speed", AtLeast(0.8));
const COLLECTING: Target =
    Target::mean("collecting all starts, time against counting", AtMost(1.5));
const HEAP: Target = Target::each("heap while searching a whole corpus, KiB", AtMost(1024.0));

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    let mut rows = plain_rows(bench)?;
    rows.sort_by_key(|row| (!row.is_core, !row.is_variable_led()));
    for (name, is_core) in [("core-rows", true), ("further-rows", false)] {
        report.table(
            name,
            [against_pcre2_heading(bench), cells!["× best regex", "of memchr"]].concat(),
        );
        rows.iter()
            .filter(|row| row.is_core == is_core)
            .try_for_each(|row| counting(bench, report, row))?;
    }
    report.table("literals", cells!["row", "memmem GB/s", "varmatch GB/s", "share"]);
    rows.iter().try_for_each(|row| literal(bench, report, row))?;
    report.table("collecting", cells!["row", "counting GB/s", "collecting GB/s", "time ratio"]);
    rows.iter().try_for_each(|row| collecting(bench, report, row))
}

fn counting(bench: &Bench, report: &mut Report, row: &Row) -> Result<()> {
    let pcre2 = bench.pcre2(row, Spelling::DIRECT)?;
    let mut best_regex = pcre2;
    if has_inequalities(&row.elements, row.query.mode) {
        best_regex = bench.pcre2(row, Spelling::REORDERED)?;
        best_regex.seconds = best_regex.seconds.min(pcre2.seconds);
    }
    let memchr = peers::memchr(row.corpus, row.text.len(), bench.timer)?;
    let timings = count_and_check(bench, report, row, pcre2)?;
    let first = timings[0];
    report.agree(&row.label, first.count, "PCRE2's reordered regex", best_regex.count);
    let shares = [first.speedup(best_regex), first.speedup(memchr)].map(figure);
    report.row([against_pcre2(row, pcre2, &timings), shares.into()].concat());

    for (name, timing) in bench.instruction_sets.iter().zip(&timings) {
        for target in targets_against_pcre2(row, name) {
            report.record_for(target, name, &row.label, timing.speedup(pcre2));
        }
    }
    if row.label == "english `ABBA`" {
        report.record(ABBA, &row.label, first.speedup(pcre2));
    }
    if first.count * 10_000 < row.length() as u64 {
        report.record(SPARSE, &row.label, first.speedup(memchr));
    }
    let speed = |timing: &Timing| timing.gigabytes_per_second(row.text);
    let varmatch = timings.iter().map(speed).collect();
    report.chart.push(Speeds {
        label: row.label.clone(),
        varmatch,
        pcre2: speed(&pcre2),
        memchr: speed(&memchr),
    });
    Ok(())
}

fn targets_against_pcre2(row: &Row, instruction_set: &str) -> [Target; 2] {
    let measure = match (row.is_core, row.is_variable_led()) {
        (true, true) => "variable-led core rows, × PCRE2",
        (true, false) => "constant-led core rows, × PCRE2",
        (false, true) => "further variable-led rows, × PCRE2",
        (false, false) => "further constant-led rows, × PCRE2",
    };
    let (mean, each) = match (row.is_variable_led(), instruction_set) {
        (true, "avx512") => (150.0, 30.0),
        (true, _) => (100.0, 30.0),
        (false, _) => (5.0, 2.0),
    };
    [Target::mean(measure, AtLeast(mean)), Target::each(measure, AtLeast(each))]
}

fn literal(bench: &Bench, report: &mut Report, row: &Row) -> Result<()> {
    let Some(needle) = row.literal() else { return Ok(()) };
    let memmem = peers::memmem(&needle, row.text, bench.timer)?;
    let counted = bench.count(&row.query, row.text)?;
    report.agree(&row.label, counted.count, "memmem", memmem.count);
    report.row(cells![row.label; two_speeds(row.text, [memmem, counted], counted.speedup(memmem))]);
    report.record(LITERAL, &row.label, counted.speedup(memmem));
    Ok(())
}

fn collecting(bench: &Bench, report: &mut Report, row: &Row) -> Result<()> {
    let pattern = bench.build.compile(&row.query)?;
    let (count, usage) = heap::watch(|| pattern.count(row.text))?;
    report.record(HEAP, &row.label, usage.peak_bytes as f64 / 1024.0);
    if count * 100 >= row.length() as u64 {
        return Ok(());
    }
    let counted = bench.timer.cpu(|| pattern.count(row.text))?;
    let collected = bench.time("collecting", &row.label, |build| {
        // Room for one more, so that the search goes on to the end of the text.
        let (pattern, mut starts) = (build.compile(&row.query)?, vec![0; count as usize + 1]);
        bench.timer.cpu(|| Ok(pattern.find_all(row.text, 0, &mut starts)? as u64))
    })?;
    report.agree(&row.label, collected.count, "counting", count);
    report.row(
        cells![row.label; two_speeds(row.text, [counted, collected], counted.speedup(collected))],
    );
    report.record(COLLECTING, &row.label, counted.speedup(collected));
    Ok(())
}
