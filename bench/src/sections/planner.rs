//! Auto against each forced engine, on the texts and patterns that are hardest for a filter.

use anyhow::Result;

use crate::bench::Bench;
use crate::measure::child::{self, Outcome};
use crate::pattern::periodic::{Case, Failure, Family};
use crate::pattern::{Engine, Query};
use crate::report::targets::Bound::AtMost;
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};

const NEAR_BEST: Target = Target::each("auto, time against the best forced engine", AtMost(2.0));
const LONGER: Target =
    Target::each("auto, up to 4 variables, time from m=100,000 to 1,000,000", AtMost(3.0));

const FAMILIES: [(Family, &[usize]); 4] = [
    (Family::FEW_IN_TURN, &[10, 1_000, 100_000, 1_000_000]),
    (Family::FEW_SHUFFLED, &[10, 1_000, 100_000, 1_000_000]),
    (Family::MANY_IN_TURN, &[10_000, 1_000_000]),
    (Family::MANY_SHUFFLED, &[10_000]),
];
const FORCED: [Engine; 3] = [Engine::Simd, Engine::Kmp, Engine::Fft];
/// Seconds after which auto is cut off.
const PATIENCE: f64 = 3.0;

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table("planner", cells!["ns per symbol", "auto"; FORCED.map(|engine| engine.name().into()); cells!["auto / best"]]);
    let longest = bench.options.size(usize::MAX, 10_000);
    for (family, lengths) in FAMILIES {
        for nearly in [false, true] {
            for failure in [Failure::Never, Failure::AtLast, Failure::AtRandom] {
                let cases = lengths.iter().map(|&length| Case { family, length, failure, nearly });
                let cases = cases
                    .filter(|case| case.length <= longest && bench.options.selects(&case.label()));
                growing_patterns(bench, report, cases)?;
            }
        }
    }
    Ok(())
}

fn growing_patterns(
    bench: &Bench,
    report: &mut Report,
    cases: impl Iterator<Item = Case>,
) -> Result<()> {
    let mut previous = None;
    for case in cases {
        let seconds = engines(bench, report, case)?;
        if let (Some((100_000, shorter)), 1_000_000, ..=4) =
            (previous, case.length, case.family.variables)
        {
            report.record(LONGER, &case.label(), seconds / shorter);
        }
        previous = Some((case.length, seconds));
    }
    Ok(())
}

/// Runs each engine on one case, and returns auto's time.
fn engines(bench: &Bench, report: &mut Report, case: Case) -> Result<f64> {
    let symbols = bench.options.size(4_000_000, 25_000);
    let (label, query) = (case.label(), case.query(bench.options.seed));
    let (text, matches) = case.text(symbols, bench.options.seed);
    let mut run = |engine: Engine, limit: f64| {
        let query = Query { engine, ..query.clone() };
        let outcome = child::count(|| bench.build.compile(&query), &text, limit, bench.timer)?;
        if let Outcome::Finished(search) = outcome {
            let label = format!("{label} with {}", engine.name());
            report.agree(&label, search.timing.count, "the text's construction", matches);
        }
        anyhow::Ok(outcome)
    };

    // A forced engine matters only while it may still beat auto.
    let auto = run(Engine::Auto, PATIENCE)?;
    if auto.finished().is_ok() {
        bench.compare("auto", &label, |build| {
            let outcome = child::count(|| build.compile(&query), &text, PATIENCE, bench.timer)?;
            Ok(outcome.finished()?.timing)
        })?;
    }
    let (auto_seconds, limit) = match auto {
        Outcome::Finished(search) => {
            (search.timing.seconds, (1.5 * search.first_seconds).max(0.04))
        }
        _ => (f64::INFINITY, PATIENCE / 2.0),
    };
    let forced = FORCED.iter().map(|&engine| run(engine, limit)).collect::<Result<Vec<_>>>()?;

    let seconds = |outcome: &Outcome| match outcome {
        Outcome::Finished(search) => search.timing.seconds,
        _ => limit,
    };
    let best = forced.iter().map(seconds).fold(limit, f64::min);
    let per_symbol = |seconds: f64| figure(seconds * 1e9 / symbols as f64);
    let times = [auto].into_iter().chain(forced).map(|outcome| match outcome {
        Outcome::Finished(search) => per_symbol(search.timing.seconds),
        Outcome::Refused => "refused".into(),
        Outcome::CutOff(limit) => format!("> {}", per_symbol(limit)),
    });
    let ratio = format!("{}{}", if best == limit { "< " } else { "" }, figure(auto_seconds / best));
    report.row(cells![label; times; [ratio]]);
    report.record(NEAR_BEST, &label, auto_seconds / best);
    Ok(auto_seconds)
}
