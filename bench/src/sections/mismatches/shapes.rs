//! Shapes with one or two mismatches, in bytes and in tokens, against a naive search.

use anyhow::Result;
use fastrand::Rng;

use crate::bench::Bench;
use crate::pattern::{Mode, Query, Syntax};
use crate::peers::naive_mismatches::NaiveMismatches;
use crate::report::targets::Bound::AtLeast;
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};

const RANDOM: Target =
    Target::mean("shapes of random letters with mismatches, × naive", AtLeast(20.0));
const CUT: Target = Target::mean("shapes from the text with mismatches, × naive", AtLeast(20.0));

const CORPORA: [&str; 5] = ["english", "binary", "dna", "tokens", "source-tokens"];
const LENGTHS: [usize; 4] = [8, 16, 32, 64];

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table("near-shapes", cells!["row", "matches", "ms", "naive ms", "× naive"]);
    let mut rng = Rng::with_seed(bench.options.seed);
    for (name, length) in CORPORA.into_iter().flat_map(|name| LENGTHS.map(|length| (name, length)))
    {
        let corpus = bench.corpora.get(name)?;
        let size = bench.options.size(1_000_000, 5000);
        let text =
            corpus.unit.slice(&corpus.bytes, rng.usize(..corpus.bytes.len() / 8 - size / 2), size);
        let ids = Vec::from_iter(corpus.unit.symbols(text).into_iter().map(|symbol| symbol as u32));
        for (most, is_cut) in [(1, false), (2, false), (1, true), (2, true)] {
            let (letters, mode) =
                (rng.u32(2..=length as u32 / 2), [Mode::Injective, Mode::Function][rng.usize(..2)]);
            let example = match is_cut {
                true => ids[rng.usize(..ids.len() - length)..][..length].to_vec(),
                false => Vec::from_iter((0..length).map(|_| rng.u32(..letters))),
            };
            let shape = Vec::from_iter(
                example.iter().filter_map(|one| example.iter().position(|it| it == one)),
            );
            let variables = (0..length).filter(|&at| shape[at] == at).count();
            let (target, kind) = if is_cut { (CUT, "cut") } else { (RANDOM, "random") };
            let label =
                format!("{name}, {kind}, {variables} in {length}, {}, {most} off", mode.name());
            if !bench.options.selects(&label) {
                continue;
            }
            let source: String = shape.iter().map(|variable| format!("{{v{variable}}}")).collect();
            let query =
                Query { mismatches: most, ..Query::new(&source, Syntax::Text, mode, corpus.unit) };
            let count = ids.iter().max().map_or(0, |&last| last as usize + 1);
            let mut naive = NaiveMismatches::new(&shape, mode == Mode::Injective, count);
            let theirs = bench.timer.briefly(|| Ok(naive.count(&ids, most)))?;
            for instruction_set in &bench.instruction_sets {
                let pattern = bench.build.compile_for(instruction_set, &query)?;
                let ours = bench.timer.briefly(|| pattern.count(text))?;
                report.agree(&label, ours.count, "the naive search", theirs.count);
                let figures = [ours.seconds * 1e3, theirs.seconds * 1e3, ours.speedup(theirs)];
                report.row(
                    cells![format!("{label} {instruction_set}"), ours.count; figures.map(figure)],
                );
                report.record_for(target, instruction_set, &label, ours.speedup(theirs));
            }
        }
    }
    Ok(())
}
