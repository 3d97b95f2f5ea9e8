//! A set of 1,000 hex signatures, against a search for each and against YARA.

use anyhow::Result;
use fastrand::Rng;

use crate::bench::Bench;
use crate::measure::Timing;
use crate::pattern::random::signature;
use crate::pattern::{Mode, Query, Syntax, Unit};
use crate::peers::yara;
use crate::report::targets::Bound::AtLeast;
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};

const ONE_PASS: Target = Target::each("a set of 1,000 signatures, × 1,000 searches", AtLeast(20.0));

/// A label, whether the signatures avoid padding, and whether they have variables.
const KINDS: [(&str, bool, bool); 3] = [
    ("signatures with wildcards", true, false),
    ("signatures with wildcards and variables", true, true),
    ("signatures cut anywhere, from padding too", false, false),
];

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    let corpus = bench.corpora.get("binary")?;
    let text = Unit::U8.slice(
        &corpus.bytes,
        bench.options.size(0, 8_000_000),
        bench.options.size(usize::MAX, 500_000),
    );
    report.table(
        "signatures",
        cells!["row", "matches", "set ms", "searches ms", "YARA ms", "× searches", "× YARA"],
    );
    for (label, distinctive, with_variables) in
        KINDS.into_iter().filter(|kind| bench.options.selects(kind.0))
    {
        let mut rng = Rng::with_seed(bench.options.seed);
        let sources: Vec<_> =
            (0..1000).map(|_| signature(text, distinctive, with_variables, &mut rng)).collect();
        let queries: Vec<_> = sources
            .iter()
            .map(|hex| Query::new(hex, Syntax::Hex, Mode::Function, Unit::U8))
            .collect();

        let patterns =
            queries.iter().map(|query| bench.build.compile(query)).collect::<Result<Vec<_>>>()?;
        let apart = bench.timer.cpu(|| patterns.iter().map(|pattern| pattern.count(text)).sum())?;
        let together = bench.time("set", label, |build| {
            let set = build.library.compile_set(&queries)?;
            bench.timer.cpu(|| set.count(text))
        })?;
        report.agree(label, together.count, "in separate searches", apart.count);

        // YARA has no variables, and stops counting a signature at a million matches.
        let milliseconds = |timing: Timing| figure(timing.seconds * 1e3);
        let [mut yara_time, mut yara_speedup] = ["", ""].map(String::from);
        if distinctive && !with_variables {
            let key = ("yara", &sources, corpus.checksum, text.len());
            let yara =
                bench.cache.get_or_measure(key, || yara::count(&sources, text, bench.timer))?;
            report.agree(label, together.count, "YARA", yara.count);
            (yara_time, yara_speedup) = (milliseconds(yara), figure(together.speedup(yara)));
        }
        let times = [milliseconds(together), milliseconds(apart), yara_time];
        report.row(
            cells![label, together.count; times; [figure(together.speedup(apart)), yara_speedup]],
        );
        report.record(ONE_PASS, label, together.speedup(apart));
    }
    Ok(())
}
