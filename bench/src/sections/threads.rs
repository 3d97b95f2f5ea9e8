//! Two threads against one, by the wall clock.

use anyhow::Result;

use super::two_speeds;
use crate::bench::Bench;
use crate::build::Build;
use crate::pattern::Query;
use crate::peers;
use crate::report::targets::Bound::AtLeast;
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};

const TWO_THREADS: Target = Target::mean("two threads, × one", AtLeast(1.8));

/// A row that runs at this share of memchr's speed or more is taken to be bound by memory.
const MEMORY_BOUND: f64 = 0.5;

/// A shorter corpus is searched in about the time that starting a thread takes, so it is also
/// measured repeated up to this many bytes.
const LONG: usize = 32_000_000;

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table("threads", cells!["row", "one GB/s", "two GB/s", "× one", "× one, not repeated"]);
    for row in bench.rows(|_| true)? {
        let mut measure = |text: &[u8]| -> Result<_> {
            let time = |build: &Build, threads| {
                let pattern = build.compile(&Query { threads, ..row.query.clone() })?;
                bench.timer.wall(|| pattern.count(text))
            };
            let kind = format!("two threads on {} MB", text.len() / 1_000_000);
            let one = time(&bench.build, 1)?;
            let two = bench.time(&kind, &row.label, |build| time(build, 2))?;
            report.agree(&row.label, two.count, "on one thread", one.count);
            Ok((one, two))
        };
        let as_it_is = measure(row.text)?;
        if bench.count(&row.query, row.text)?.speedup(peers::memchr(
            row.corpus,
            row.text.len(),
            bench.timer,
        )?) >= MEMORY_BOUND
        {
            continue;
        }
        let text = row.text.repeat(bench.options.size(LONG, 1).div_ceil(row.text.len()));
        let (one, two) = if text.len() > row.text.len() { measure(&text)? } else { as_it_is };
        let short = as_it_is.1.speedup(as_it_is.0);
        report.row(
            cells![row.label; two_speeds(&text, [one, two], two.speedup(one)); [figure(short)]],
        );
        report.record(TWO_THREADS, &row.label, two.speedup(one));
    }
    Ok(())
}
