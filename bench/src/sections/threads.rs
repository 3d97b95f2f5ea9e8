//! Two threads against one, by the wall clock.

use anyhow::Result;

use super::two_speeds;
use crate::bench::Bench;
use crate::pattern::Query;
use crate::peers;
use crate::report::targets::Bound::AtLeast;
use crate::report::targets::Target;
use crate::report::{Report, cells};

const TWO_THREADS: Target = Target::mean("two threads, × one", AtLeast(1.7));

/// A row that runs at this share of memchr's speed or more is taken to be bound by memory.
const MEMORY_BOUND: f64 = 0.5;

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table("threads", cells!["row", "one GB/s", "two GB/s", "× one"]);
    for row in bench.rows(|_| true)? {
        let time = |threads| {
            let pattern = bench.compile(&Query { threads, ..row.query.clone() })?;
            bench.timer.wall(|| pattern.count(row.text))
        };
        let (one, two) = (time(1)?, time(2)?);
        report.agree(&row.label, two.count, "on one thread", one.count);
        if bench.count(&row.query, row.text)?.speedup(peers::memchr(&row, bench.timer)?)
            < MEMORY_BOUND
        {
            report.row(cells![row.label; two_speeds(row.text, [one, two], two.speedup(one))]);
            report.record(TWO_THREADS, &row.label, two.speedup(one));
        }
    }
    Ok(())
}
