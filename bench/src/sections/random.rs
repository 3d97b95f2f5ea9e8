//! Rows cut at random, so that there is no list to tune to.
//!
//! Corpora, mixes and modes take turns: there are 8, 7 and 3, so 168 rows hold each combination once.

use std::collections::BTreeMap;

use anyhow::Result;
use fastrand::Rng;

use super::{against_pcre2, against_pcre2_heading, count_and_check, for_each_instruction_set};
use crate::bench::Bench;
use crate::measure::geometric_mean;
use crate::pattern::random::{MIXES, cut, source};
use crate::pattern::regex::Spelling;
use crate::pattern::{Mode, Query, Syntax, Unit, widen};
use crate::report::targets::Bound::AtLeast;
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};
use crate::rows::Row;

const NEVER_SLOWER: Target = Target::each("random rows, × PCRE2", AtLeast(1.0));
/// PCRE2 reads these texts in 32 bits, so equal bytes per second make half its speed.
const NEVER_SLOWER_U64: Target =
    Target::each("random u64 rows, × PCRE2 on half the bytes", AtLeast(0.5));

const CORPORA: [&str; 8] =
    ["english", "dna", "binary", "tokens16", "tokens", "tokens64", "russian", "japanese"];
const MODES: [Mode; 3] = [Mode::Injective, Mode::Function, Mode::Exclusive];
const SHORTEST: f64 = 4.0;
const LONGEST: f64 = 200.0;

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table("random", against_pcre2_heading(bench));
    let mut speedups_by_mix: BTreeMap<usize, Vec<Vec<f64>>> = BTreeMap::new();
    let mut rng = Rng::with_seed(bench.options.seed);
    for index in 0..bench.options.random_rows {
        let row = random_row(bench, index, &mut rng)?;
        if !bench.options.selects(&row.label) {
            continue;
        }
        let pcre2 = bench.pcre2(&row, Spelling::ALL)?;
        let timings = count_and_check(bench, report, &row, pcre2)?;
        report.agree(&row.label, timings[0].count.min(1), "the text it is cut from at least", 1);
        report.row(against_pcre2(&row, pcre2, &timings));
        if bench.options.sources {
            println!("    {}", row.query.source);
        }
        let speedups: Vec<_> = timings.iter().map(|timing| timing.speedup(pcre2)).collect();
        let target = if row.query.unit == Unit::U64 { NEVER_SLOWER_U64 } else { NEVER_SLOWER };
        for (name, &speedup) in bench.instruction_sets.iter().zip(&speedups) {
            report.record_for(target, name, &row.label, speedup);
        }
        speedups_by_mix.entry(index % MIXES.len()).or_default().push(speedups);
    }

    let (means, worsts) =
        (for_each_instruction_set(bench, "mean ×"), for_each_instruction_set(bench, "worst ×"));
    report.table("random-summary", cells!["elements", "rows"; means; worsts]);
    for (mix, rows) in speedups_by_mix {
        let columns =
            || (0..rows[0].len()).map(|column| rows.iter().map(move |speedups| speedups[column]));
        let worsts = columns().map(|column| column.fold(f64::INFINITY, f64::min));
        report.row(cells![MIXES[mix].0, rows.len(); columns().map(geometric_mean).chain(worsts).map(figure)]);
    }
    Ok(())
}

fn random_row(bench: &Bench, index: usize, rng: &mut Rng) -> Result<Row> {
    let corpus = bench.corpora.get(CORPORA[index % CORPORA.len()])?;
    let (unit, mode, (mix_name, mix)) =
        (corpus.unit, MODES[index % MODES.len()], MIXES[index % MIXES.len()]);
    let mut slice = |text: &'static [u8], length: usize| {
        let room = (text.len() / unit.bytes()).saturating_sub(length);
        unit.slice(text, rng.u64(..=room as u64) as usize, length)
    };
    let text = slice(&corpus.bytes, bench.options.size(1_000_000, 20_000));
    let mut symbols = unit.symbols(slice(text, 4000));
    if unit == Unit::U64 {
        symbols.iter_mut().for_each(|symbol| *symbol >>= 32);
    }
    // As many patterns have 4 to 28 elements as 28 to 200.
    let length = (SHORTEST * (LONGEST / SHORTEST).powf(rng.f64())).round() as usize;
    let elements = cut(&symbols[..length], &symbols, mix, mode, rng);
    let source = source(&elements, if unit == Unit::U64 { widen } else { |symbol| symbol });
    let label = format!("r{index:03} {}, {length} of {mix_name}, {}", corpus.name, mode.name());
    Ok(Row {
        label,
        query: Query::new(&source, Syntax::Text, mode, unit),
        elements,
        corpus,
        text,
        listed_matches: None,
        is_core: false,
    })
}
