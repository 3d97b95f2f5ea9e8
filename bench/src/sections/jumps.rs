//! Hex signatures with jumps and alternatives, alone and in sets, against YARA and Hyperscan.

use anyhow::Result;
use fastrand::Rng;

use crate::bench::Bench;
use crate::measure::Timing;
use crate::pattern::random::varying_signature;
use crate::pattern::{Mode, Query, Syntax, Unit};
use crate::peers::{hyperscan, yara};
use crate::report::targets::Bound::AtLeast;
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};

const YARA: Target = Target::each("signatures with jumps, × YARA", AtLeast(1.0));
const HYPERSCAN: Target = Target::each("signatures with jumps, × Hyperscan", AtLeast(1.0));

/// How many signatures are searched together, and how many such searches make the row.
const SIZES: [(usize, usize); 4] = [(1, 32), (8, 4), (64, 1), (1000, 1)];

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    let corpus = bench.corpora.get("binary")?;
    let text = Unit::U8.slice(
        &corpus.bytes,
        bench.options.size(0, 8_000_000),
        bench.options.size(usize::MAX, 200_000),
    );
    report.table(
        "jumps",
        cells!["row", "matches", "ms", "YARA ms", "Hyperscan ms", "× YARA", "× Hyperscan"],
    );
    for (size, searches) in SIZES {
        let label = format!("{searches} × {size} signatures with jumps");
        if !bench.options.selects(&label) {
            continue;
        }
        let mut rng = Rng::with_seed(bench.options.seed);
        let mut totals = [Timing::ZERO; 3];
        for _ in 0..searches {
            let sources: Vec<_> = (0..size).map(|_| varying_signature(text, &mut rng)).collect();
            let key = ("yara", &sources, corpus.checksum, text.len());
            let timings = [
                ours(bench, &sources, text)?,
                bench.cache.get_or_measure(key, || yara::count(&sources, text, bench.timer))?,
                hyperscan::cached(bench, &sources, corpus.checksum, text)?[0],
            ];
            for (total, one) in totals.iter_mut().zip(timings) {
                *total += one;
            }
        }
        let [ours, yara, hyperscan] = totals;
        report.agree(&label, ours.count, "YARA", yara.count);
        let milliseconds = totals.map(|timing| figure(timing.seconds * 1e3));
        report.row(cells![label, ours.count; milliseconds; [ours.speedup(yara), ours.speedup(hyperscan)].map(figure)]);
        report.record(YARA, &label, ours.speedup(yara));
        report.record(HYPERSCAN, &label, ours.speedup(hyperscan));
    }
    Ok(())
}

fn ours(bench: &Bench, sources: &[String], text: &[u8]) -> Result<Timing> {
    let queries: Vec<_> =
        sources.iter().map(|hex| Query::new(hex, Syntax::Hex, Mode::Function, Unit::U8)).collect();
    if let [only] = &queries[..] {
        return bench.count(only, text);
    }
    let set = bench.build.library.compile_set(&queries)?;
    bench.timer.cpu(|| set.count(text))
}
