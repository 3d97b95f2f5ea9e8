//! Patterns of varying length against PCRE2's JIT, counting matches that do not overlap.

use std::fs;

use anyhow::{Context, Result, bail};

use super::for_each_instruction_set;
use crate::bench::Bench;
use crate::library::OverLimit;
use crate::measure::{Timing, once, thread_seconds};
use crate::pattern::{Mode, Query, Syntax, Unit};
use crate::peers::pcre2::Regex;
use crate::peers::python;
use crate::report::targets::Bound::{AtLeast, AtMost};
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};

const LISTED: Target = Target::mean("backreference idioms, × PCRE2", AtLeast(20.0));
const EACH: Target = Target::each("backreference idioms, × PCRE2", AtLeast(1.5));
const TOKENS: Target = Target::mean("idioms on 32-bit tokens, × PCRE2", AtLeast(10.0));
const UTF8: Target = Target::mean("idioms on UTF-8, × PCRE2", AtLeast(10.0));
const REAL: Target = Target::mean("regexes from a file, on source code, × PCRE2", AtLeast(3.0));
const EACH_REAL: Target = Target::each("each regex from a file, × PCRE2", AtLeast(0.7));
const FIXED: Target = Target::each("a fixed regex, time against the text syntax", AtMost(1.1));

/// Regexes of fixed length, each with the same pattern in the text syntax.
const FIXED_LENGTH: [(&str, &str); 2] = [
    (r"(.)(?!\1)(.)\2\1", r"{x:\N}{y:\N}{y}{x}"),
    (r"(\w{3}) \1", r"{a:\w}{b:\w}{c:\w} {a}{b}{c}"),
];
/// A regex from a file searches this much of the source corpus. If PCRE2 takes longer than `SLOW` seconds
/// for the first hundredth of that, it searches only this hundredth.
const REAL_BYTES: usize = 2_000_000;
const SLOW: f64 = 0.002;

/// An idiom, with the regex that PCRE2 gets for it.
pub struct Idiom {
    pub label: String,
    pub query: Query,
    pub text: &'static [u8],
    regex: &'static str,
    checksum: u32,
}

/// The chosen rows of varying.tsv, which has only regexes, and then those of idioms.tsv.
pub fn rows(bench: &Bench) -> Result<Vec<Idiom>> {
    let mut rows = Vec::new();
    let lists = [include_str!("../../varying.tsv"), include_str!("../../idioms.tsv")];
    for line in lists.iter().flat_map(|list| list.lines().skip(1)) {
        let (corpus, idiom, source, syntax, regex) = match line.split('\t').collect::<Vec<_>>()[..]
        {
            [corpus, idiom, regex] => (corpus, idiom, regex, Syntax::Regex, regex),
            [corpus, idiom, pattern, regex] => (corpus, idiom, pattern, Syntax::Text, regex),
            _ => bail!("the row {line} has neither three columns nor four"),
        };
        let label = format!("{corpus}, {idiom}: `{source}`");
        if bench.options.selects(&label) {
            let corpus = bench.corpora.get(corpus)?;
            let text = corpus.unit.slice(&corpus.bytes, 0, bench.options.size(usize::MAX, 200_000));
            rows.push(Idiom {
                label,
                query: query(source, syntax, corpus.unit),
                text,
                regex,
                checksum: corpus.checksum,
            });
        }
    }
    Ok(rows)
}

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table("varying", heading(bench));
    for Idiom { label, query, text, regex, checksum } in rows(bench)? {
        let pcre2 = bench.cache.get_or_measure(("apart", regex, checksum, text.len()), || {
            let regex = Regex::as_written(regex, query.unit)?;
            bench.timer.cpu(|| regex.count_apart(text))
        })?;
        let targets: &[Target] = match query.unit {
            Unit::U8 => &[LISTED, EACH],
            Unit::Utf8 => &[UTF8],
            _ => &[TOKENS],
        };
        compare(bench, report, &label, &query, text, pcre2, targets)?;
    }
    fixed_length(bench, report)?;
    from_file(bench, report)
}

fn heading(bench: &Bench) -> Vec<String> {
    cells!["row", "matches", "PCRE2 GB/s"; for_each_instruction_set(bench, "GB/s"); for_each_instruction_set(bench, "×")]
}

fn query(source: &str, syntax: Syntax, unit: Unit) -> Query {
    Query { non_overlapping: true, ..Query::new(source, syntax, Mode::Function, unit) }
}

fn compare(
    bench: &Bench,
    report: &mut Report,
    label: &str,
    query: &Query,
    text: &[u8],
    pcre2: Timing,
    targets: &[Target],
) -> Result<()> {
    let mut timings = Vec::new();
    for name in &bench.instruction_sets {
        let timing = bench.time(name, &label.replace('|', r"\|"), |build| {
            let pattern = build.compile_for(name, query)?;
            bench.timer.cpu(|| pattern.count(text))
        });
        let timing = timing.with_context(|| label.to_owned())?;
        report.agree(&format!("{label} with {name}"), timing.count, "PCRE2", pcre2.count);
        targets
            .iter()
            .for_each(|&target| report.record_for(target, name, label, timing.speedup(pcre2)));
        timings.push(timing);
    }
    let speeds =
        [pcre2].into_iter().chain(timings.clone()).map(|timing| timing.gigabytes_per_second(text));
    let speedups = timings.iter().map(|timing| timing.speedup(pcre2));
    report.row(cells![label.replace('|', r"\|"), pcre2.count; speeds.chain(speedups).map(figure)]);
    Ok(())
}

fn fixed_length(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table("fixed-regexes", cells!["row", "text syntax GB/s", "regex GB/s", "time ratio"]);
    for (regex, pattern) in FIXED_LENGTH.into_iter().filter(|pair| bench.options.selects(pair.0)) {
        let text = Unit::U8.slice(
            &bench.corpora.get("english")?.bytes,
            0,
            bench.options.size(usize::MAX, 200_000),
        );
        let mode = if regex.contains("(?!") { Mode::Injective } else { Mode::Function };
        let count = |source, syntax| bench.count(&Query::new(source, syntax, mode, Unit::U8), text);
        let (timings, label) = (
            [count(pattern, Syntax::Text)?, count(regex, Syntax::Regex)?],
            format!("english `{regex}`"),
        );
        report.agree(&label, timings[1].count, "in the text syntax", timings[0].count);
        report.row(cells![label; super::two_speeds(text, timings, timings[0].speedup(timings[1]))]);
        report.record(FIXED, &label, timings[0].speedup(timings[1]));
    }
    Ok(())
}

/// A regex is left out, with a line that says so, if either library refuses it or gives up on the text.
fn from_file(bench: &Bench, report: &mut Report) -> Result<()> {
    let all = match &bench.options.regexes {
        Some(path) => {
            fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?
        }
        None => python::collection(&bench.options, "pygments.regexes")?.join("\n"),
    };
    let corpus = bench.corpora.get("source")?;
    let whole = Unit::U8.slice(
        &corpus.bytes,
        corpus.bytes.len() / 4,
        bench.options.size(REAL_BYTES, 100_000),
    );
    report.table("real", heading(bench));
    for (number, source) in (1..).zip(all.lines()) {
        let query = query(source, Syntax::Regex, Unit::U8);
        let label = format!("line {number}: `{}`", source.chars().take(44).collect::<String>());
        if !bench.options.selects(&label) {
            continue;
        }
        let measured = Regex::as_written(source, Unit::U8).and_then(|regex| {
            bench.build.compile(&query)?;
            let sample = &whole[..whole.len() / 100];
            let text = if once(thread_seconds, || regex.count_apart(sample))?.seconds > SLOW {
                sample
            } else {
                whole
            };
            let key = ("apart", source, corpus.checksum, text.len());
            Ok((
                text,
                bench.cache.get_or_measure(key, || bench.timer.cpu(|| regex.count_apart(text)))?,
            ))
        });
        match measured.map(|(text, pcre2)| {
            compare(bench, report, &label, &query, text, pcre2, &[REAL, EACH_REAL])
        }) {
            Ok(Err(error)) if error.is::<OverLimit>() => println!("(left out: {error:#})"),
            Ok(compared) => compared?,
            Err(error) => println!("(left out: line {number}: {:.100})", format!("{error:#}")),
        }
    }
    Ok(())
}
