//! The utf8 unit: on ASCII against bytes, and on Russian and Japanese against PCRE2's UTF mode.

use anyhow::Result;

use super::{against_pcre2, against_pcre2_heading, count_and_check, two_speeds};
use crate::bench::Bench;
use crate::pattern::regex::Spelling;
use crate::pattern::{Query, Unit};
use crate::report::targets::Bound::AtLeast;
use crate::report::targets::Target;
use crate::report::{Report, cells};

const ASCII: Target = Target::mean("ASCII as utf8, share of the speed on bytes", AtLeast(0.8));
const RUSSIAN: Target = Target::mean("Russian, × PCRE2 in UTF mode", AtLeast(10.0));
const JAPANESE: Target = Target::mean("Japanese, × PCRE2 in UTF mode", AtLeast(10.0));

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table("ascii", cells!["row", "u8 GB/s", "utf8 GB/s", "share"]);
    for row in bench.rows(|row| row.corpus.name == "english")? {
        let text = &bench.corpora.get("ascii")?.bytes[..row.text.len()];
        let bytes = bench.count(&row.query, text)?;
        let utf8 = bench.time("ASCII as utf8", &row.label, |build| {
            let pattern = build.compile(&Query { unit: Unit::Utf8, ..row.query.clone() })?;
            bench.timer.cpu(|| pattern.count(text))
        })?;
        report.agree(&row.label, utf8.count, "in bytes", bytes.count);
        report.row(cells![row.label; two_speeds(text, [bytes, utf8], utf8.speedup(bytes))]);
        report.record(ASCII, &row.label, utf8.speedup(bytes));
    }

    report.table("utf8", against_pcre2_heading(bench));
    for row in bench.rows(|row| row.query.unit == Unit::Utf8)? {
        let pcre2 = bench.pcre2(&row, Spelling::ALL)?;
        let timings = count_and_check(bench, report, &row, pcre2)?;
        report.row(against_pcre2(&row, pcre2, &timings));
        let target = if row.corpus.name == "russian" { RUSSIAN } else { JAPANESE };
        for (name, timing) in bench.instruction_sets.iter().zip(timings) {
            report.record_for(target, name, &row.label, timing.speedup(pcre2));
        }
    }
    Ok(())
}
