//! All repeats of 32-bit ids: in real tokens against a suffix array, and in hard texts as they grow.

use anyhow::Result;
use fastrand::Rng;

use crate::answer;
use crate::bench::Bench;
use crate::measure::{Timing, heap};
use crate::parameters::numbered;
use crate::peers::python;
use crate::report::targets::Bound::{AtLeast, AtMost};
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};

const SUFFIX_ARRAY: Target = Target::each("all repeats, × a suffix array", AtLeast(1.0));
const MEMORY: Target = Target::each("all repeats, bytes for each symbol", AtMost(24.0));
const GROWTH: Target = Target::each("all repeats, time for ten times the text", AtMost(15.0));

const MIN_LENGTH: usize = 50;
/// In the hard texts, the ids from here on are the parameters.
const FIRST_NAME: u32 = 100;

/// Makes a text of so many symbols.
type Make = fn(usize) -> Vec<u32>;

const HARD: [(&str, Make); 5] = [
    ("a run", |length| vec![FIRST_NAME; length]),
    ("a table", |length| (FIRST_NAME..).flat_map(|name| [name, 1, 2, 3]).take(length).collect()),
    ("a Fibonacci word", fibonacci),
    ("10,000 copies", |length| copies(length, 0)),
    ("10,000 copies apart", |length| copies(length, 5)),
];

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table(
        "repeats",
        cells!["row", "symbols", "repeats", "ms", "bytes each", "peer ms", "× peer"],
    );
    for corpus in ["source", "english"].into_iter().filter(|it| bench.options.selects(it)) {
        let count = bench.options.size(usize::MAX, 100_000);
        let (text, names) = numbered(bench.corpora.get(corpus)?, count, true);
        let peer = python::suffix_array(&bench.options, MIN_LENGTH, &text)?;
        for (how, parameters) in [("equal", &[][..]), ("renamed", &names)] {
            let label = format!("{corpus}, {how}");
            let find = || bench.build.library.repeats(&text, MIN_LENGTH, parameters);
            let ((mut found, usage), ours) = (heap::watch(find)?, time(bench, &text, parameters)?);
            if parameters.is_empty() {
                found.sort();
                report.agree(
                    &format!("the hash of {label}"),
                    answer::hash(&found),
                    "pydivsufsort",
                    peer.count,
                );
            }
            let bytes = usage.peak_bytes as f64 / text.len() as f64;
            let figures = [ours.seconds * 1e3, bytes, peer.seconds * 1e3, ours.speedup(peer)];
            report.row(cells![label, text.len(), found.len(); figures.map(figure)]);
            report.record(SUFFIX_ARRAY, &label, ours.speedup(peer));
            report.record(MEMORY, &label, bytes);
        }
    }
    growth(bench, report)
}

fn growth(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table(
        "repeats-growth",
        cells!["row", "repeats", "ms", "repeats × 10", "ms × 10", "ratio"],
    );
    let length = bench.options.size(1_000_000, 20_000);
    for (name, make) in HARD {
        for (how, parameters) in
            [("equal", &[][..]), ("renamed", &[[FIRST_NAME.into(), u32::MAX.into()]])]
        {
            let label = format!("{name}, {how}");
            if bench.options.selects(&label) {
                let short = time(bench, &make(length), parameters)?;
                let long = time(bench, &make(10 * length), parameters)?;
                let both =
                    [short, long].map(|it| cells![it.count, figure(it.seconds * 1e3)]).concat();
                report.row(cells![label; both; [figure(short.speedup(long))]]);
                report.record(GROWTH, &label, short.speedup(long));
            }
        }
    }
    Ok(())
}

fn time(bench: &Bench, text: &[u32], parameters: &[[u64; 2]]) -> Result<Timing> {
    bench.timer.cpu(|| Ok(bench.build.library.repeats(text, MIN_LENGTH, parameters)?.len() as u64))
}

fn fibonacci(length: usize) -> Vec<u32> {
    let (mut word, mut shorter) = (vec![FIRST_NAME, FIRST_NAME + 1], 1);
    while word.len() < length {
        let longer = word.len();
        word.extend_from_within(..std::mem::replace(&mut shorter, longer));
    }
    word.truncate(length);
    word
}

/// One passage 10,000 times, with so many random ids after each copy.
fn copies(length: usize, between: usize) -> Vec<u32> {
    let mut rng = Rng::with_seed(1);
    let mut random = |count| Vec::from_iter((0..count).map(|_| rng.u32(..2 * FIRST_NAME)));
    let passage = random((length / 10_000).saturating_sub(between));
    (0..10_000).flat_map(|_| [passage.clone(), random(between)].concat()).collect()
}
