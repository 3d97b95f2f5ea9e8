//! Ten times the text should cost ten times the time and no more memory.

use anyhow::{Context, Result};

use crate::bench::Bench;
use crate::build::Build;
use crate::measure::child::{self, Search};
use crate::pattern::periodic::{Case, Failure, Family};
use crate::pattern::{Engine, Query};
use crate::report::targets::Bound::AtMost;
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};

/// The bound leaves a quarter for noise and for the smaller text's better use of the caches.
const TIME: Target = Target::mean("ten times the text, time", AtMost(12.5));
const MEMORY: Target = Target::each("ten times the text, further heap in KiB", AtMost(0.0));

const CASES: [(Engine, Family, usize); 7] = [
    (Engine::Auto, Family::FEW_IN_TURN, 1_000),
    (Engine::Auto, Family::FEW_IN_TURN, 100_000),
    (Engine::Auto, Family::FEW_SHUFFLED, 1_000),
    (Engine::Auto, Family::FEW_SHUFFLED, 100_000),
    (Engine::Auto, Family::MANY_IN_TURN, 10_000),
    (Engine::Kmp, Family::FEW_IN_TURN, 1_000),
    (Engine::Fft, Family::FEW_IN_TURN, 1_000),
];
const PATIENCE: f64 = 20.0;

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    let symbols = bench.options.size(4_000_000, 10_000);
    report.table(
        "scaling",
        cells!["row", "short ms", "long ms", "time ratio", "short heap KiB", "long heap KiB"],
    );
    for (engine, family, length) in CASES {
        let case = Case { family, length, failure: Failure::Never, nearly: true };
        let label = format!("{}: {}", engine.name(), case.label());
        if length > symbols || !bench.options.selects(&label) {
            continue;
        }
        let query = Query { engine, ..case.query(bench.options.seed) };
        let mut search = |symbols| -> Result<Search> {
            let (text, matches) = case.text(symbols, bench.options.seed);
            let run = |build: &Build| {
                let outcome = child::count(|| build.compile(&query), &text, PATIENCE, bench.timer)?;
                outcome.finished().with_context(|| label.clone())
            };
            let search = run(&bench.build)?;
            bench.compare(&format!("{symbols} symbols"), &label, |build| Ok(run(build)?.timing))?;
            report.agree(&label, search.timing.count, "the text's construction", matches);
            Ok(search)
        };
        let searches = [search(symbols)?, search(10 * symbols)?];
        let [short, long] = searches.map(|search| search.timing.seconds * 1e3);
        let heaps = searches.map(|search| search.peak_bytes.div_ceil(1024));
        report.row(cells![
            label,
            figure(short),
            figure(long),
            figure(long / short),
            heaps[0],
            heaps[1]
        ]);
        report.record(TIME, &label, long / short);
        // The allocator's rounding may differ by a few bytes.
        report.record(
            MEMORY,
            &label,
            (searches[1].peak_bytes.saturating_sub(searches[0].peak_bytes) / 1024) as f64,
        );
    }
    Ok(())
}
