//! Streams: large chunks against one buffer, and small chunks as the pattern grows.

use anyhow::Result;

use super::two_speeds;
use crate::bench::Bench;
use crate::measure::Timing;
use crate::pattern::{Mode, Query, Syntax, Unit};
use crate::report::targets::Bound::{AtLeast, AtMost};
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};

const LARGE_CHUNKS: Target =
    Target::mean("64 KiB chunks, share of one buffer's speed", AtLeast(0.8));
const SMALL_CHUNKS: Target =
    Target::each("16-byte chunks, time with 1,000 times the pattern", AtMost(10.0));

const SMALL_CHUNK: usize = 16;
const LENGTHS: [usize; 4] = [100, 1_000, 10_000, 100_000];

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table("streams", cells!["row", "buffer GB/s", "chunks GB/s", "share"]);
    for row in bench.rows(|_| true)? {
        let whole = bench.count(&row.query, row.text)?;
        let chunks = in_chunks(bench, &row.label, &row.query, row.text, 64 << 10)?;
        report.agree(&row.label, chunks.count, "in one buffer", whole.count);
        report.row(cells![row.label; two_speeds(row.text, [whole, chunks], chunks.speedup(whole))]);
        report.record(LARGE_CHUNKS, &row.label, chunks.speedup(whole));
    }

    report.table(
        "small-chunks",
        cells!["ns per 16-byte chunk"; LENGTHS.map(|length| format!("m={length}"))],
    );
    let english = &bench.corpora.get("ascii")?.bytes[..bench.options.size(2_000_000, 200_000)];
    let passage = |length| {
        (String::from_utf8_lossy(&english[english.len() / 3..][..length]).into(), Syntax::Like)
    };
    small_chunks(bench, report, "like m bytes of English, in English", english, passage)?;
    let run = |length| (format!("{{x}}{{{length}}}"), Syntax::Text);
    small_chunks(bench, report, "`{x}{m}` in a run of one byte", &vec![b'a'; english.len()], run)
}

fn small_chunks(
    bench: &Bench,
    report: &mut Report,
    label: &str,
    text: &[u8],
    pattern_of_length: impl Fn(usize) -> (String, Syntax),
) -> Result<()> {
    if !bench.options.selects(label) {
        return Ok(());
    }
    let mut nanoseconds = Vec::new();
    for length in LENGTHS {
        let (source, syntax) = pattern_of_length(length);
        let query = Query::new(&source, syntax, Mode::Injective, Unit::U8);
        let timing = in_chunks(bench, &format!("{label}, m={length}"), &query, text, SMALL_CHUNK)?;
        let whole = bench.build.compile(&query)?.count(text)?;
        report.agree(label, timing.count, "in one buffer", whole);
        nanoseconds.push(timing.seconds * 1e9 / (text.len() / SMALL_CHUNK) as f64);
    }
    report.record(SMALL_CHUNKS, label, nanoseconds[LENGTHS.len() - 1] / nanoseconds[0]);
    report.row(cells![label; nanoseconds.into_iter().map(figure)]);
    Ok(())
}

fn in_chunks(
    bench: &Bench,
    label: &str,
    query: &Query,
    text: &[u8],
    size: usize,
) -> Result<Timing> {
    bench.time(&format!("chunks of {size}"), label, |build| {
        let pattern = build.compile(query)?;
        bench.timer.cpu(|| pattern.count_in_chunks(text, size))
    })
}
