//! Examples that are unified with a text of 32-bit ids that has variables too, against a naive unifier.

mod hard;
mod tokens;

use anyhow::Result;

use super::for_each_instruction_set;
use crate::bench::Bench;
use crate::measure::Timing;
use crate::pattern::{Mode, Query, Syntax, Unify, Unifying, Unit};
use crate::peers::naive_unifier::NaiveUnifier;
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};

const PROBLEMS: [(Unify, Mode); 4] = [
    (Unify::One, Mode::Injective),
    (Unify::One, Mode::Function),
    (Unify::Two, Mode::Injective),
    (Unify::Two, Mode::Function),
];

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    let (times, speedups) =
        (for_each_instruction_set(bench, "ns"), for_each_instruction_set(bench, "×"));
    report.table("unifying-rows", cells!["row", "matches", "naive ns"; times; speedups]);
    tokens::run(bench, report)?;
    hard::run(bench, report)
}

/// Times both sides on one row, if it is chosen.
fn compare(
    bench: &Bench,
    report: &mut Report,
    (target, name): (Target, &str),
    (unifying, mode): (Unifying, Mode),
    text: &[u32],
) -> Result<()> {
    let (length, unify) = (unifying.example.len(), unifying.unify.name());
    let label = format!("{name}, {length} long, {unify}, {}", mode.name());
    if !bench.options.selects(&label) {
        return Ok(());
    }
    let ids = text.iter().chain(&unifying.example).max().map_or(0, |last| last + 1);
    let mut peer = NaiveUnifier::new(&unifying, mode, ids);
    let naive = bench.timer.cpu(|| Ok(peer.count(text)))?;
    let query = Query { unifying: Some(unifying), ..Query::new("", Syntax::Like, mode, Unit::U32) };
    let (bytes, mut timings): (Vec<u8>, Vec<Timing>) =
        (text.iter().flat_map(|id| id.to_ne_bytes()).collect(), Vec::new());
    for name in &bench.instruction_sets {
        let timing = bench.time(name, &label, |build| {
            let pattern = build.compile_for(name, &query)?;
            bench.timer.cpu(|| pattern.count(&bytes))
        })?;
        report.agree(&format!("{label} with {name}"), timing.count, "the naive one", naive.count);
        report.record_for(target, name, &label, timing.speedup(naive));
        timings.push(timing);
    }
    let per_start =
        |timing: &Timing| figure(timing.seconds * 1e9 / (text.len() + 1 - length) as f64);
    let speedups = timings.iter().map(|timing| figure(timing.speedup(naive)));
    report.row(
        cells![label, naive.count, per_start(&naive); timings.iter().map(per_start); speedups],
    );
    Ok(())
}
