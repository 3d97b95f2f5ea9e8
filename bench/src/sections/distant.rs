//! Copies at a distance: in a genome, in tokens and in one line of JSON.

use std::collections::{BTreeSet, HashMap};
use std::ops::RangeInclusive;

use anyhow::Result;

use crate::bench::Bench;
use crate::measure::Timing;
use crate::pattern::{Mode, Query, Syntax, Unit};
use crate::peers::palindrome;
use crate::peers::pcre2::Regex;
use crate::report::targets::Bound::AtLeast;
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};

const FIXED: Target = Target::each("distant copies, share of a fixed stem's speed", AtLeast(0.1));
const PALINDROME: Target = Target::each("hairpins, × `palindrome`", AtLeast(50.0));
const GAP: Target = Target::each("ten times the gap, share of the speed", AtLeast(0.333));

const FIXED_STEM: &str = "{w:.{12}}.{3,20}{~w}";
const HAIRPIN: &str = "{w:.{12,30}}.{3,20}{~w}";
/// A witness is slow, and reads only so many symbols.
const WITNESSED: usize = 300_000;

/// What tells the number of matches.
enum Witness {
    /// The lengths of an original, those of the gap after it, and whether its copy is a reverse complement.
    Pairs(RangeInclusive<usize>, RangeInclusive<usize>, bool),
    /// A regex for PCRE2 that matches once at each start.
    Regex(&'static str),
}

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    use Witness::Pairs;
    let genome = Unit::U8.slice(&bench.corpora.get("dna")?.bytes, 0, size(bench));
    let dna = |source: &str| Query { dna: true, ..query(source, Unit::U8) };
    let direct = "{w:.{20}}.{0,500}{w}";
    let folding = Query { ignores_case: true, ..query(direct, Unit::U8) };
    let array = Witness::Regex("(?=(.{23,47})(?:.{26,50}?\\1){2,}).");
    report.table("distant", cells!["row", "matches", "ms", "share"]);
    let fixed = bench.count(&dna(FIXED_STEM), genome)?;
    for (name, query, witness) in [
        ("a fixed stem", dna(FIXED_STEM), Pairs(12..=12, 3..=20, true)),
        ("a hairpin", dna(HAIRPIN), Pairs(12..=30, 3..=20, true)),
        ("a direct repeat", dna(direct), Pairs(20..=20, 0..=500, false)),
        ("the same in any case", folding, Pairs(20..=20, 0..=500, false)),
        (
            "terminal repeats",
            dna("{w:.{100}}.{1000,15000}?{w}"),
            Pairs(100..=100, 1000..=15000, false),
        ),
        ("a CRISPR array", dna("{r:.{23,47}}(.{26,50}?{r}){2,}"), array),
        ("a transposon", dna("{w:.{20}}.{700,2500}?{~w}"), Pairs(20..=20, 700..=2500, true)),
    ] {
        let Some((label, ours)) = row(bench, report, name, &query, genome, &witness)? else {
            continue;
        };
        show(report, &label, ours, Some(ours.speedup(fixed)));
        if query.source != FIXED_STEM {
            report.record(FIXED, &label, ours.speedup(fixed));
        }
        if query.source == HAIRPIN {
            let (label, found) =
                ("the same by `palindrome`", bench.build.compile(&query)?.list(genome)?);
            let (theirs, common) = palindrome::time(bench.timer, genome, 0, &found)?;
            report.agree(label, common, "palindrome", theirs.count);
            show(report, label, theirs, None);
            report.record(PALINDROME, label, ours.speedup(theirs));
        }
    }
    for (name, source, is_reversed) in [("direct", "{w}", false), ("inverted", "{~w}", true)] {
        let mut before: Option<Timing> = None;
        for gap in [500, 5000, 50_000, 500_000] {
            let query = dna(&format!("{{w:.{{20}}}}.{{0,{gap}}}?{source}"));
            let witness = Pairs(20..=20, 0..=gap, is_reversed);
            let Some((label, ours)) = row(bench, report, name, &query, genome, &witness)? else {
                continue;
            };
            let share = before.replace(ours).map(|before| ours.speedup(before));
            show(report, &label, ours, share);
            share.inspect(|&share| report.record(GAP, &label, share));
        }
    }
    without_a_bound(bench, report)
}

fn without_a_bound(bench: &Bench, report: &mut Report) -> Result<()> {
    let span = query("{w:.{50}}(?=.*?{w})", Unit::U32);
    for name in ["tokens", "source-tokens"] {
        let text = Unit::U32.slice(&bench.corpora.get(name)?.bytes, 0, size(bench));
        let witness = Witness::Pairs(50..=50, 0..=usize::MAX, false);
        if let Some((label, ours)) = row(bench, report, name, &span, text, &witness)? {
            show(report, &label, ours, None);
        }
    }
    // Each thousandth name is that of the record half as far into the line, in capitals.
    let record = |id: usize| match id % 1000 {
        999 => format!(r#"{{"id":{id},"name":"USER{}"}},"#, id / 2),
        _ => format!(r#"{{"id":{id},"name":"user{id}"}},"#),
    };
    let line: String = (0..bench.options.size(300_000, 3000)).map(record).collect();
    let source = r#""name":"([^"]+)".*?"name":"\1""#;
    let query =
        Query { ignores_case: true, ..Query::new(source, Syntax::Regex, Mode::Function, Unit::U8) };
    let witness = Witness::Regex(r#"(?i)"(?=name":"([^"]+)".*?"name":"\1")"#);
    if let Some((label, ours)) = row(bench, report, "JSON", &query, line.as_bytes(), &witness)? {
        show(report, &label, ours, None);
    }
    Ok(())
}

fn size(bench: &Bench) -> usize {
    bench.options.size(usize::MAX, 100_000)
}

fn query(source: &str, unit: Unit) -> Query {
    Query::new(source, Syntax::Text, Mode::Injective, unit)
}

fn show(report: &mut Report, label: &str, ours: Timing, share: Option<f64>) {
    report.row(cells![
        label,
        ours.count,
        figure(ours.seconds * 1e3),
        share.map(figure).unwrap_or_default()
    ]);
}

/// Checks and times a row, if it is chosen.
fn row(
    bench: &Bench,
    report: &mut Report,
    name: &str,
    query: &Query,
    text: &[u8],
    witness: &Witness,
) -> Result<Option<(String, Timing)>> {
    let label = format!("{name}: {}", query.label());
    if !bench.options.selects(&label) {
        return Ok(None);
    }
    let part = query.unit.slice(text, 0, WITNESSED);
    let expected = match witness {
        Witness::Regex(regex) => Regex::as_written(regex, query.unit)?.count_apart(part)?,
        Witness::Pairs(lengths, gaps, is_reversed) => {
            pairs(&query.unit.symbols(part), lengths.clone(), gaps, *is_reversed)
        }
    };
    report.agree(&label, bench.build.compile(query)?.count(part)?, "its witness", expected);
    Ok(Some((label, bench.count(query, text)?)))
}

/// The number of starts of an original that has such a copy.
fn pairs(
    text: &[u64],
    lengths: RangeInclusive<usize>,
    gaps: &RangeInclusive<usize>,
    is_reversed: bool,
) -> u64 {
    let complement = |&base: &u64| b"ACGT".iter().zip(b"TGCA").find(|it| u64::from(*it.0) == base);
    let mut starts = BTreeSet::new();
    for length in lengths {
        let mut places = HashMap::<&[u64], Vec<usize>>::new();
        for (start, window) in text.windows(length).enumerate() {
            places.entry(window).or_default().push(start);
        }
        for (start, window) in text.windows(length).enumerate() {
            let copy: Vec<u64> = match is_reversed {
                true => {
                    window.iter().rev().filter_map(complement).map(|it| (*it.1).into()).collect()
                }
                false => window.into(),
            };
            let is_near = |place: &usize| {
                place.checked_sub(start + length).is_some_and(|gap| gaps.contains(&gap))
            };
            if places.get(&copy[..]).is_some_and(|places| places.iter().rev().any(is_near)) {
                starts.insert(start);
            }
        }
    }
    starts.len() as u64
}
