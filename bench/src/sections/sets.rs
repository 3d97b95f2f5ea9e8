//! Sets of signatures with wildcards, from few to many, against Hyperscan.

use anyhow::Result;
use fastrand::Rng;

use crate::bench::Bench;
use crate::measure::Timing;
use crate::pattern::random::with_wildcards;
use crate::pattern::{Mode, Query, Syntax, Unit};
use crate::peers::hyperscan;
use crate::report::targets::Bound::AtLeast;
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};

const SEARCHING: &str = "sets of 8 to 10,000 signatures, × Hyperscan";
const MEAN: Target = Target::mean(SEARCHING, AtLeast(2.0));
const EACH: Target = Target::each(SEARCHING, AtLeast(1.0));
const COMPILING: Target = Target::each("compiling those sets, × Hyperscan", AtLeast(20.0));

/// How many signatures are searched together, and how many such searches make the row.
const SIZES: [(usize, usize); 4] = [(8, 8), (64, 2), (1000, 1), (10_000, 1)];

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table(
        "sets",
        cells!["row", "matches", "GB/s", "Hyperscan GB/s", "× Hyperscan", "× in compiling"],
    );
    for name in ["binary", "english"] {
        for (size, searches) in SIZES {
            let label = format!("{name}, {size} signatures");
            // Hyperscan takes too long to compile the most for a quick check.
            if bench.options.selects(&label) && size <= bench.options.size(usize::MAX, 1000) {
                row(bench, report, &label, name, (size, searches))?;
            }
        }
    }
    Ok(())
}

fn row(
    bench: &Bench,
    report: &mut Report,
    label: &str,
    corpus: &str,
    (size, searches): (usize, usize),
) -> Result<()> {
    let corpus = bench.corpora.get(corpus)?;
    let (start, length) =
        (bench.options.size(0, 8_000_000), bench.options.size(usize::MAX, 200_000));
    let text = Unit::U8.slice(&corpus.bytes, start, length);
    let mut rng = Rng::with_seed(bench.options.seed);
    let mut totals = [Timing::ZERO; 4];
    for _ in 0..searches {
        let sources: Vec<_> = (0..size).map(|_| with_wildcards(text, &mut rng)).collect();
        let query = |hex: &String| Query::new(hex, Syntax::Hex, Mode::Function, Unit::U8);
        let queries: Vec<_> = sources.iter().map(query).collect();
        let ours = bench.time("set", label, |build| {
            let set = build.library.compile_set(&queries)?;
            bench.timer.cpu(|| set.count(text))
        })?;
        let compiling = bench.timer.cpu(|| bench.build.library.compile_set(&queries).map(|_| 0))?;
        let [theirs, their_compiling] = hyperscan::cached(bench, &sources, corpus.checksum, text)?;
        for (total, one) in totals.iter_mut().zip([ours, theirs, compiling, their_compiling]) {
            *total += one;
        }
    }
    let [ours, theirs, compiling, their_compiling] = totals;
    report.agree(label, ours.count, "Hyperscan", theirs.count);
    let speeds = [ours, theirs].map(|timing| timing.gigabytes_per_second(text) * searches as f64);
    let ratios = [ours.speedup(theirs), compiling.speedup(their_compiling)];
    report.row(cells![label, ours.count; speeds.map(figure); ratios.map(figure)]);
    report.record(MEAN, label, ratios[0]);
    report.record(EACH, label, ratios[0]);
    report.record(COMPILING, label, ratios[1]);
    Ok(())
}
