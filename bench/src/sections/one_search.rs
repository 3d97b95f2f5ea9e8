//! `varmatch_find`: a loop of it against a scan, a search at the end of a growing text, and interrupts.

use std::time::Duration;

use anyhow::Result;

use super::{plain_rows, varying};
use crate::bench::Bench;
use crate::library::finding::{END_ANCHORED, NOT_EMPTY_AT_START};
use crate::pattern::{Engine, Mode, Query, Syntax, Unify, Unifying, Unit};
use crate::report::targets::Bound::{AtLeast, AtMost};
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};

const LOOP: Target = Target::each("a loop of varmatch_find, time against a scan", AtMost(1.5));
const AT_END: Target =
    Target::each("a loop at the end of the tokens, × a reversed copy", AtLeast(4.0));
const PAUSE: Target = Target::each("milliseconds until an interrupt is noticed", AtMost(50.0));

/// Four copies of up to 1,024 tokens, which take up to `WINDOW`.
const FOUR_COPIES: &str = "{p:.{1,1024}?}{p}{3}";
const WINDOW: usize = 4096;

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table("find-loops", cells!["row", "matches", "scan ms", "loop ms", "time ratio"]);
    for row in plain_rows(bench)? {
        let row = row.first(4_000_000);
        find_loop(bench, report, &row.label, &row.query, row.text)?;
    }
    for row in varying::rows(bench)? {
        let text = row.query.unit.slice(row.text, 0, 4_000_000);
        find_loop(bench, report, &row.label, &row.query, text)?;
    }
    report.table("at-end", cells!["row", "matches", "ns a token", "reversed, ns a token", "×"]);
    for corpus in ["tokens", "source-tokens"].into_iter().filter(|it| bench.options.selects(it)) {
        at_end(bench, report, corpus)?;
    }
    interrupts(bench, report)
}

fn find_loop(
    bench: &Bench,
    report: &mut Report,
    label: &str,
    query: &Query,
    text: &[u8],
) -> Result<()> {
    let pattern = bench.build.compile(&Query { non_overlapping: true, ..query.clone() })?;
    let (scan, find) = (bench.timer.cpu(|| pattern.count_by_scan(text))?, pattern.finder()?);
    let each = bench.timer.cpu(|| {
        let (mut count, mut from, mut flags) = (0, 0, 0);
        while let Some([start, end]) = find(text, from, flags)? {
            (count, from, flags) =
                (count + 1, end, if start == end { NOT_EMPTY_AT_START } else { 0 });
        }
        Ok(count)
    })?;
    report.agree(label, each.count, "a scan", scan.count);
    let figures = [scan.seconds * 1e3, each.seconds * 1e3, scan.speedup(each)];
    report.row(cells![label.replace('|', r"\|"), scan.count; figures.map(figure)]);
    report.record(LOOP, label, scan.speedup(each));
    Ok(())
}

/// After each token, it asks whether the text so far ends in a loop. The other way to ask is at the start of the
/// reversed tokens, which are made before they are timed.
fn at_end(bench: &Bench, report: &mut Report, corpus: &str) -> Result<()> {
    let length = bench.options.size(50_000, 6000);
    let text = Unit::U32.slice(&bench.corpora.get(corpus)?.bytes, 200_000, length);
    let reversed = text.rchunks(size_of::<u32>()).collect::<Vec<_>>().concat();
    let compile = |source: &str| {
        bench.build.compile(&Query::new(source, Syntax::Text, Mode::Injective, Unit::U32))
    };
    let (forward, backward) = (compile(FOUR_COPIES)?, compile(&format!(r"\A{FOUR_COPIES}"))?);
    let (find, find_first) = (forward.finder()?, backward.finder()?);
    let for_each_token = |ends_in_loop: &dyn Fn(usize) -> Result<Option<[usize; 2]>>| {
        bench
            .timer
            .cpu(|| (WINDOW..length).map(|end| Ok(u64::from(ends_in_loop(end)?.is_some()))).sum())
    };
    let ours = for_each_token(&|end| find(Unit::U32.slice(text, 0, end), 0, END_ANCHORED))?;
    let other =
        for_each_token(&|end| find_first(Unit::U32.slice(&reversed, length - end, WINDOW), 0, 0))?;
    report.agree(corpus, ours.count, "the reversed text", other.count);
    let [ns, reversed_ns] =
        [ours, other].map(|timing| timing.seconds * 1e9 / (length - WINDOW) as f64);
    report.row(cells![corpus, ours.count; [ns, reversed_ns, ours.speedup(other)].map(figure)]);
    report.record(AT_END, corpus, ours.speedup(other));
    Ok(())
}

/// Each pattern is new, so the tables that its first search builds count too.
fn interrupts(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table("interrupts", cells!["row", "longest pause, ms"]);
    let (length, duration) = (bench.options.size(1 << 20, 1 << 10), bench.options.size(1500, 20));
    let periodic: Vec<u8> = (0..16 * length)
        .map(|at| if at % (length + 7) == 0 { b'c' } else { b"ab"[at % 2] })
        .collect();
    let unknown: Vec<u8> =
        (0..4 * length as u32).flat_map(|at| (1000 + at % 997).to_ne_bytes()).collect();
    let query = |source: &str, syntax| Query::new(source, syntax, Mode::Function, Unit::U8);
    let long = |engine, length: usize| Query {
        engine,
        ..query(&format!("({{x}}{{y}}){{{}}}", length / 2), Syntax::Text)
    };
    let unifying = |unify| {
        let example = (0..length as u32 / 4)
            .map(|at| if at % 3 == 0 { 1000 + at % 500 } else { at % 7 })
            .collect();
        let unifying = Some(Unifying { example, parameters: vec![[1000, 1999]], unify });
        Query { unifying, ..Query::new("", Syntax::Like, Mode::Function, Unit::U32) }
    };
    let rows = [
        ("a long pattern", long(Engine::Auto, length), &periodic),
        ("a long pattern, SIMD", long(Engine::Simd, length), &periodic),
        ("a long pattern, FFT", long(Engine::Fft, length), &periodic),
        ("a long pattern, KMP", long(Engine::Kmp, length.min(2000)), &periodic),
        ("unifying, one substitution", unifying(Unify::One), &unknown),
        ("unifying, two substitutions", unifying(Unify::Two), &unknown),
        ("backtracking", query(r"(.*)(.*)(.*)\3\2\1cc", Syntax::Regex), &periodic),
        ("long runs and copies", query(r"(?s)(.+)\1cc", Syntax::Regex), &periodic),
        ("periods", query(r"(?s)(.{1,60000}?)\1{3}cc", Syntax::Regex), &periodic),
        (
            "a key",
            Query { longest_key: 8, ..query("abababababababababab", Syntax::Text) },
            &periodic,
        ),
    ];
    for (label, query, text) in rows.into_iter().filter(|row| bench.options.selects(row.0)) {
        let pause = bench
            .build
            .compile(&query)?
            .longest_pause(text, Duration::from_millis(duration as u64))?;
        report.row(cells![label, figure(pause.as_secs_f64() * 1e3)]);
        report.record(PAUSE, label, pause.as_secs_f64() * 1e3);
    }
    Ok(())
}
