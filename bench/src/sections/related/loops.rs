//! A loop of unknown period in a stream of 32-bit tokens, against PCRE2's JIT on one buffer.

use anyhow::{Result, ensure};
use fastrand::Rng;

use super::{same_matches, time_listing};
use crate::answer;
use crate::bench::Bench;
use crate::measure::Timing;
use crate::pattern::{Mode, Query, Syntax, Unit};
use crate::peers::pcre2::Regex;
use crate::report::targets::Bound::AtLeast;
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};

const PCRE2: Target = Target::each("a loop in a stream of tokens, × PCRE2", AtLeast(100.0));

const PATTERN: &str = "{p:.{1,1024}?}{p}{3,}";
const REGEX: &str = r"(?s)(.{1,1024}?)\1{3,}";

/// The periods of the loops that are written over each corpus.
const PERIODS: [(&str, &[usize]); 3] = [
    ("its own loops", &[]),
    ("added loops of 1 to 50", &[1, 2, 3, 5, 8, 13, 21, 50]),
    ("added loops of 100 to 1,024", &[100, 257, 600, 1024]),
];
/// The target is for writes of this many tokens, which fill 64 KiB.
const CHUNK: usize = 16 << 10;
const TOKEN: usize = size_of::<u32>();

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table(
        "loops",
        cells!["row", "matches", "ns", "PCRE2 ns", "× PCRE2", "ns, one token a write"],
    );
    for corpus in ["tokens", "source-tokens"] {
        for (name, periods) in PERIODS {
            let label = format!("{corpus}, {name}");
            if bench.options.selects(&label) {
                compare(
                    bench,
                    report,
                    &label,
                    &text(bench, corpus, periods)?,
                    !periods.is_empty(),
                )?;
            }
        }
    }
    Ok(())
}

/// Writes loops over a corpus at even spacing. Each has 4 to 8 copies of the tokens at its place, and
/// breaks off within a further copy.
fn text(bench: &Bench, corpus: &str, periods: &[usize]) -> Result<Vec<u8>> {
    let length = bench.options.size(1_000_000, 40_000);
    let spacing = bench.options.size(40_000, 10_000);
    let mut text = Unit::U32.slice(&bench.corpora.get(corpus)?.bytes, 0, length).to_vec();
    let mut rng = Rng::with_seed(bench.options.seed);
    for (part, &period) in text.chunks_exact_mut(spacing * TOKEN).zip(periods.iter().cycle()) {
        let length = rng.usize(4 * period..9 * period);
        let start = rng.usize(..=spacing - length);
        for byte in (start + period) * TOKEN..(start + length) * TOKEN {
            part[byte] = part[byte - period * TOKEN];
        }
    }
    Ok(text)
}

fn compare(
    bench: &Bench,
    report: &mut Report,
    label: &str,
    text: &[u8],
    has_loops: bool,
) -> Result<()> {
    let query = Query {
        non_overlapping: true,
        ..Query::new(PATTERN, Syntax::Text, Mode::Injective, Unit::U32)
    };
    let in_writes = |label: &str, tokens: usize| {
        time_listing(bench, label, &query, |pattern| pattern.list_in_chunks(text, tokens * TOKEN))
    };
    let (ours, found) = in_writes(label, CHUNK)?;
    let singly_label = format!("{label}, one token a write");
    let (singly, _) = in_writes(&singly_label, 1)?;
    let pcre2 = bench.cache.get_or_measure(("loops", REGEX, answer::hash(text)), || {
        let regex = Regex::as_written(REGEX, Unit::U32)?;
        Ok(answer::time(bench.timer, || regex.list_apart(text))?.0)
    })?;
    ensure!(!has_loops || !found.is_empty(), "varmatch finds nothing for {label}");
    same_matches(report, label, ours.count, "PCRE2", pcre2.count);
    same_matches(report, &singly_label, singly.count, "PCRE2", pcre2.count);
    let per_token = |timing: Timing| timing.seconds * 1e9 / (text.len() / TOKEN) as f64;
    let figures = [per_token(ours), per_token(pcre2), ours.speedup(pcre2), per_token(singly)];
    report.row(cells![label, found.len(); figures.map(figure)]);
    report.record(PCRE2, label, ours.speedup(pcre2));
    Ok(())
}
