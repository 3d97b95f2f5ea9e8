//! A string under an unknown XOR key, against `memchr` and YARA-X's `xor` modifier.

use anyhow::{Result, ensure};
use fastrand::Rng;

use super::super::two_speeds;
use super::{same_matches, time_listing};
use crate::answer::{self, Found};
use crate::bench::Bench;
use crate::measure::Timing;
use crate::pattern::{Mode, Query, Syntax, Unit, escaped};
use crate::peers::{self, python};
use crate::report::targets::Bound::AtLeast;
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};

const ONE_BYTE: Target =
    Target::each("a string under a one-byte key, share of `memchr`'s speed", AtLeast(0.5));
const UP_TO_EIGHT: Target =
    Target::each("a string under `xor:1-8`, × YARA-X with one byte", AtLeast(10.0));

const CORPORA: [&str; 2] = ["binary", "english"];
const STRINGS: [&str; 7] = [
    "password",
    "kernel32",
    "http://www.",
    "GetProcAddress",
    "cmd.exe /c del /f /q %s\\",
    "This program cannot be run in DOS mode",
    "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko)",
];
/// Only strings of this many bytes are searched under the longer keys.
const LONG_STRING: usize = 24;
/// A text gets this many copies of the string, and as many decoys.
const COPIES: usize = 64;

struct Row {
    label: String,
    corpus: &'static str,
    string: &'static str,
    longest_key: usize,
}

/// The text of a row, and the times on it.
struct Measured {
    text: Vec<u8>,
    matches: usize,
    ours: Timing,
    memchr: Timing,
    yara_x: Timing,
}

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table(
        "one-byte-key",
        cells![
            "row",
            "matches",
            "GB/s",
            "memchr GB/s",
            "YARA-X GB/s",
            "share of memchr",
            "× YARA-X"
        ],
    );
    for row in rows(bench, 1, 0) {
        let Measured { text, matches, ours, memchr, yara_x } = measure(bench, report, &row)?;
        let speeds =
            [ours, memchr, yara_x].map(|timing| figure(timing.gigabytes_per_second(&text)));
        let ratios = [ours.speedup(memchr), ours.speedup(yara_x)];
        report.row(cells![row.label, matches; speeds; ratios.map(figure)]);
        report.record(ONE_BYTE, &row.label, ours.speedup(memchr));
    }
    report.table("longer-keys", cells!["row", "matches", "GB/s", "YARA-X GB/s", "× YARA-X"]);
    for row in rows(bench, 8, LONG_STRING) {
        let Measured { text, matches, ours, yara_x, .. } = measure(bench, report, &row)?;
        let figures = two_speeds(&text, [ours, yara_x], ours.speedup(yara_x));
        report.row(cells![row.label, matches; figures]);
        report.record(UP_TO_EIGHT, &row.label, ours.speedup(yara_x));
    }
    Ok(())
}

fn rows(bench: &Bench, longest_key: usize, shortest_string: usize) -> Vec<Row> {
    let key = if longest_key == 1 { "xor".into() } else { format!("xor:1-{longest_key}") };
    let row = |corpus, string: &'static str| {
        let shown = if string.len() > 16 { format!("{}…", &string[..15]) } else { string.into() };
        let label = format!("{corpus}, {key}, {} bytes: `{shown}`", string.len());
        Row { label, corpus, string, longest_key }
    };
    let all = CORPORA.into_iter().flat_map(|corpus| STRINGS.map(|string| row(corpus, string)));
    all.filter(|row| row.string.len() >= shortest_string && bench.options.selects(&row.label))
        .collect()
}

fn measure(bench: &Bench, report: &mut Report, row: &Row) -> Result<Measured> {
    let Row { ref label, corpus, string, longest_key } = *row;
    let corpus = bench.corpora.get(corpus)?;
    let mut text =
        Unit::U8.slice(&corpus.bytes, 0, bench.options.size(usize::MAX, 200_000)).to_vec();
    plant(&mut text, string.as_bytes(), longest_key, &mut Rng::with_seed(bench.options.seed));

    let source: String = string.bytes().map(|byte| escaped(byte.into())).collect();
    let query = Query {
        longest_key: longest_key as u16,
        ..Query::new(&source, Syntax::Text, Mode::Injective, Unit::U8)
    };
    let (ours, found) = time_listing(bench, label, &query, |pattern| pattern.list(&text))?;
    let memchr = peers::memchr(corpus, text.len(), bench.timer)?;
    let yara_x = bench.cache.get_or_measure(("yara-x", string, answer::hash(&text)), || {
        python::yara_x(&bench.options, string, &text)
    })?;

    let under_one_byte: Vec<_> = found.iter().filter(|found| found.key.len() == 1).collect();
    same_matches(report, label, answer::hash(&under_one_byte), "YARA-X", yara_x.count);
    let expected = naive(&text, string.as_bytes(), longest_key);
    ensure!(expected.len() >= COPIES, "the text for {label} lacks some of its copies");
    same_matches(report, label, ours.count, "a plain loop", answer::hash(&expected));
    Ok(Measured { text, matches: found.len(), ours, memchr, yara_x })
}

/// Writes copies of `string` over the text, under random keys of each length in turn. Each is
/// followed by a decoy, in which one bit is wrong.
fn plant(text: &mut [u8], string: &[u8], longest_key: usize, rng: &mut Rng) {
    let room = text.len() / (2 * COPIES);
    for (index, part) in text.chunks_exact_mut(room).take(2 * COPIES).enumerate() {
        let key: Vec<_> = (0..=index / 2 % longest_key).map(|_| rng.u8(..)).collect();
        let copy = &mut part[rng.usize(..=room - string.len())..][..string.len()];
        for ((byte, plain), key) in copy.iter_mut().zip(string).zip(key.iter().cycle()) {
            *byte = plain ^ key;
        }
        if index % 2 == 1 {
            copy[rng.usize(..string.len())] ^= 1 << rng.u8(..8);
        }
    }
}

/// Tries each length of key at each start, the shortest first. YARA-X knows only keys of one byte.
fn naive(text: &[u8], string: &[u8], longest_key: usize) -> Vec<Found> {
    let at = |(start, window): (usize, &[u8])| {
        let key = |index: usize| window[index] ^ string[index];
        let fits = |&length: &usize| (length..string.len()).all(|at| key(at) == key(at - length));
        let length = (1..=longest_key).find(fits)?;
        Some(Found::new(start, start + string.len(), &(0..length).map(key).collect::<Vec<_>>()))
    };
    text.windows(string.len()).enumerate().filter_map(at).collect()
}
