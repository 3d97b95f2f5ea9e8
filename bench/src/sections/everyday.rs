//! Collections of regexes that programs run on one line at a time, against PCRE2's JIT.

use anyhow::Result;

use crate::bench::Bench;
use crate::measure::{Timing, geometric_mean, heap};
use crate::pattern::{Mode, Query, Syntax, Unit};
use crate::peers::pcre2::Regex;
use crate::peers::python;
use crate::report::targets::Bound::{AtLeast, AtMost};
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};

const LINES: Target = Target::mean("everyday regexes, line by line, × PCRE2", AtLeast(1.3));
const EACH: Target = Target::each("a collection of them, line by line, × PCRE2", AtLeast(0.9));
const BUFFERS: Target = Target::mean("everyday regexes on a buffer, × PCRE2", AtLeast(3.0));
const WHICH: Target = Target::mean("which of a set match a line, × a loop of PCRE2", AtLeast(10.0));
const MEMORY: Target = Target::mean("kilobytes for an unused regex", AtMost(7.5));

const COLLECTIONS: [&str; 3] = ["ua-parser", "gitleaks", "grok"];
/// A buffer is the lines, as often as it takes to have so many bytes.
const BUFFER_BYTES: usize = 200_000;
const MAX_GROUPS: usize = 128;

/// Marks the regexes that match a line.
type Marker<'a> = dyn Fn(&[u8], &mut [u8]) -> Result<()> + 'a;

struct Row {
    label: String,
    query: Query,
    regex: Regex,
}

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    let mut sums = Vec::new();
    for name in COLLECTIONS {
        let mut lines = python::collection(&bench.options, &format!("{name}.lines"))?;
        lines.truncate(bench.options.size(usize::MAX, 30));
        let rows = rows(bench, name)?;
        if rows.is_empty() {
            continue;
        }
        let buffer = lines.join("\n") + "\n";
        let buffer = buffer.repeat(bench.options.size(BUFFER_BYTES, 1).div_ceil(buffer.len()));
        report
            .table(name, cells!["row", "ns a line", "PCRE2 ns", "× PCRE2", "on a buffer, × PCRE2"]);
        let each = rows.iter().map(|row| compare(bench, report, row, &lines, buffer.as_bytes()));
        let speedups = each.collect::<Result<Vec<_>>>()?;
        let [by_line, on_buffer] =
            [0, 1].map(|kind| geometric_mean(speedups.iter().map(|row| row[kind])));
        report.record(EACH, name, by_line);
        let (which, [microseconds, kilobytes]) =
            (which(bench, report, name, &rows, &lines)?, compiling(bench, name, &rows)?);
        report.record(MEMORY, name, kilobytes);
        sums.push(cells![name, rows.len(); [by_line, on_buffer, which, microseconds, kilobytes].map(figure)]);
    }
    let heading =
        cells!["collection", "regexes", "line by line", "buffer", "which", "µs to compile", "KB"];
    report.table("collections", heading);
    sums.into_iter().for_each(|row| report.row(row));
    Ok(())
}

/// A regex is left out, with a line that says so, if either library refuses it.
fn rows(bench: &Bench, name: &str) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (number, source) in
        (1..).zip(python::collection(&bench.options, &format!("{name}.regexes"))?)
    {
        let label = format!("{name} {number}: `{}`", source.chars().take(44).collect::<String>());
        let query = Query {
            non_overlapping: true,
            ..Query::new(&source, Syntax::Regex, Mode::Function, Unit::U8)
        };
        if bench.options.selects(&label) {
            match bench.build.compile(&query).and_then(|_| Regex::with_groups(&source)) {
                Ok(regex) => rows.push(Row { label: label.replace('|', r"\|"), query, regex }),
                Err(error) => println!("(left out: {label}: {:.100})", format!("{error:#}")),
            }
        }
    }
    Ok(rows)
}

/// The speedups line by line, and on the buffer.
fn compare(
    bench: &Bench,
    report: &mut Report,
    row: &Row,
    lines: &[String],
    buffer: &[u8],
) -> Result<[f64; 2]> {
    let (Row { label, query, regex }, mut spans) = (row, [[u64::MAX; 2]; MAX_GROUPS]);
    let pattern = bench.build.compile(query)?;
    let mut find = pattern.group_finder()?;
    let mut differences = 0;
    for line in lines {
        let count = if find(line.as_bytes(), &mut spans)? { MAX_GROUPS } else { 0 };
        let theirs =
            regex.groups(line.as_bytes())?.iter().map(|span| span.map(|offset| offset as u64));
        let is_set = |(_, span): &(usize, [u64; 2])| span[0] != u64::MAX;
        let ours = spans[..count].iter().copied().enumerate().filter(is_set);
        differences += u64::from(!ours.eq(theirs.enumerate().filter(is_set)));
    }
    report.agree(&format!("the lines with other groups for {label}"), differences, "PCRE2", 0);
    let ours = bench
        .timer
        .briefly(|| lines.iter().map(|it| Ok(u64::from(find(it.as_bytes(), &mut spans)?))).sum())?;
    let theirs = bench
        .timer
        .briefly(|| lines.iter().map(|it| Ok(regex.groups(it.as_bytes())?.len() as u64)).sum())?;
    let whole = bench.time("buffer", label, |build| {
        let pattern = build.compile(query)?;
        bench.timer.briefly(|| pattern.count(buffer))
    })?;
    let without_groups = Regex::as_written(&query.source, Unit::U8)?;
    let their_whole = bench.timer.briefly(|| without_groups.count_apart(buffer))?;
    report.agree(label, whole.count, "PCRE2", their_whole.count);
    let speedups = [ours.speedup(theirs), whole.speedup(their_whole)];
    let nanoseconds = [ours, theirs].map(|timing| timing.seconds * 1e9 / lines.len() as f64);
    report.row(cells![label; nanoseconds.map(figure); speedups.map(figure)]);
    report.record(LINES, label, speedups[0]);
    report.record(BUFFERS, label, speedups[1]);
    Ok(speedups)
}

fn which(
    bench: &Bench,
    report: &mut Report,
    name: &str,
    rows: &[Row],
    lines: &[String],
) -> Result<f64> {
    let set = bench
        .build
        .library
        .compile_set(&rows.iter().map(|row| row.query.clone()).collect::<Vec<_>>())?;
    let (mark, mut matched) = (set.marker()?, vec![0; rows.len()]);
    let mut time = |mark: &Marker<'_>| {
        let mut hash =
            |line: &String| mark(line.as_bytes(), &mut matched).map(|()| crc32(&matched));
        bench.timer.briefly(|| lines.iter().map(&mut hash).sum())
    };
    let ours = time(&mark)?;
    let theirs = time(&|line, matched| {
        let mut each = rows.iter().zip(matched);
        each.try_for_each(|(row, place)| {
            row.regex.groups(line).map(|all| *place = u8::from(!all.is_empty()))
        })
    })?;
    report.agree(&format!("the set of {name}"), ours.count, "PCRE2", theirs.count);
    report.record(WHICH, name, ours.speedup(theirs));
    Ok(ours.speedup(theirs))
}

fn crc32(bytes: &[u8]) -> u64 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum().into()
}

/// The microseconds and the kilobytes that a regex takes on average.
fn compiling(bench: &Bench, name: &str, rows: &[Row]) -> Result<[f64; 2]> {
    let Timing { seconds, .. } = bench.time("compiling", name, |build| {
        bench.timer.briefly(|| rows.iter().map(|row| build.compile(&row.query).map(|_| 1)).sum())
    })?;
    let (_, usage) = heap::watch(|| {
        rows.iter().map(|row| bench.build.compile(&row.query)).collect::<Result<Vec<_>>>()
    })?;
    Ok([seconds * 1e6, usage.kept_bytes as f64 / 1e3].map(|all| all / rows.len() as f64))
}
