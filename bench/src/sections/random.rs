//! Rows cut at random, so that there is no list to tune to.
//!
//! Corpora, mixes and modes take turns: there are 10, 7 and 3, so 210 rows hold each combination once.
//! Each row searches a text that fits the last cache, and that text repeated until it does not.

use anyhow::Result;
use fastrand::Rng;

use super::{against_pcre2, against_pcre2_heading, count_and_check};
use crate::bench::Bench;
use crate::measure::Timing;
use crate::pattern::random::{MIXES, cut, source};
use crate::pattern::regex::{Spelling, has_inequalities};
use crate::pattern::{Element, Mode, Query, Set, Syntax, Unit, widen};
use crate::peers::{self, pcre2::Regex};
use crate::report::targets::Bound::AtLeast;
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};
use crate::rows::Row;

/// The targets for the texts of one size.
struct Targets {
    variable_led: Target,
    /// Those rows against the regex as most people write it, and the ones of them that are plain shapes.
    direct: Target,
    shapes: Target,
    constant_led: Target,
    set_led: Target,
    each: Target,
    sparse: Target,
}

macro_rules! targets {
    ($place:literal, $sparse:literal) => {{
        macro_rules! mean {
            ($measure:literal, $least:literal) => {
                Target::mean(concat!($measure, " (", $place, ")"), AtLeast($least))
            };
        }
        Targets {
            variable_led: mean!("random, variable-led, × PCRE2", 1.0),
            direct: mean!("random, variable-led on bytes and tokens, × the direct regex", 200.0),
            shapes: mean!("random shapes on bytes, × the direct regex", 250.0),
            constant_led: mean!("random, constant-led, × PCRE2", 2.0),
            set_led: mean!("random, set-led, × PCRE2", 1.0),
            each: Target::each(concat!("all random rows, × PCRE2 (", $place, ")"), AtLeast(1.0)),
            sparse: mean!("random, under 1 match in 10,000, share of memchr", $sparse),
        }
    }};
}
const IN_CACHE: Targets = targets!("cache", 0.55);
const IN_MEMORY: Targets = targets!("memory", 0.8);

const CORPORA: [&str; 10] = [
    "english", "dna", "binary", "tokens16", "tokens", "tokens64", "russian", "japanese", "source",
    "html",
];
const MODES: [Mode; 3] = [Mode::Injective, Mode::Function, Mode::Exclusive];
const SHORTEST: f64 = 4.0;
const LONGEST: f64 = 200.0;
/// Below so many GB/s, PCRE2 does not wait for memory. Its time for a repeated text is then taken to be
/// that many times its time for one copy, which is the least that it can be.
const SLOW_PEER: f64 = 2.0;

/// What the peers take for one text.
struct Peers {
    best: Timing,
    direct: Timing,
    memchr: Timing,
}

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table("random", [against_pcre2_heading(bench), cells!["of memchr"]].concat());
    let mut rng = Rng::with_seed(bench.options.seed);
    for index in 0..bench.options.random_rows {
        let row = random_row(bench, index, &mut rng)?;
        if !bench.options.selects(&row.label) {
            continue;
        }
        if bench.options.sources {
            println!("    {}", row.query.source);
        }
        let mut best = bench.pcre2(&row, Spelling::ALL)?;
        let direct = match row.is_variable_led() && has_inequalities(&row.elements, row.query.mode)
        {
            true => bench.pcre2(&row, Spelling::DIRECT)?,
            false => best,
        };
        best.seconds = best.seconds.min(direct.seconds);
        let (absent, plain) = row.corpus.absent_byte();
        let plain = &plain[row.offset()..][..row.text.len()];
        let peers = Peers { best, direct, memchr: peers::memchr_in(absent, plain, bench.timer)? };
        report.agree(&row.label, best.count.min(1), "the text it is cut from at least", 1);
        compare(bench, report, &row, &peers, &IN_CACHE)?;

        let copies = bench.options.size(bench.options.large_megabytes * 1_000_000, 100_000);
        let copies = copies.div_ceil(row.text.len());
        if copies > 1 {
            let memchr = peers::memchr_in(absent, &plain.repeat(copies), bench.timer)?;
            let (label, text) = (format!("{}, repeated", row.label), row.text.repeat(copies));
            let large = Row { label, text: &text, ..row.clone() };
            let peers = Peers { memchr, ..on_copies(bench, &row, &large, peers)? };
            compare(bench, report, &large, &peers, &IN_MEMORY)?;
        }
    }
    Ok(())
}

/// PCRE2's times and count for the `large` row, whose text is that of `row` several times.
fn on_copies(bench: &Bench, row: &Row, large: &Row, one: Peers) -> Result<Peers> {
    let copies = (large.text.len() / row.text.len()) as u64;
    let best = bench.cache.get_or_measure(("copies", row.identity(), copies), || {
        let regex = Regex::fastest(row, Spelling::ALL)?;
        if one.best.gigabytes_per_second(row.text) >= SLOW_PEER {
            let text = large.peer_text();
            return bench.timer.cpu(|| regex.count(&text));
        }
        // Each further copy adds as many matches as the second does.
        let two = regex.count(&row.peer_text().repeat(2))?;
        let count = one.best.count + (copies - 1) * (two - one.best.count);
        Ok(Timing { seconds: one.best.seconds * copies as f64, count })
    })?;
    let seconds = best.seconds.max(one.direct.seconds * copies as f64);
    Ok(Peers { best, direct: Timing { seconds, ..best }, ..one })
}

fn compare(
    bench: &Bench,
    report: &mut Report,
    row: &Row,
    peers: &Peers,
    targets: &Targets,
) -> Result<()> {
    let timings = count_and_check(bench, report, row, peers.best)?;
    let share = figure(timings[0].speedup(peers.memchr));
    report.row([against_pcre2(row, peers.best, &timings), vec![share]].concat());
    let is_plain =
        |element: &Element| matches!(element, Element::Variable(_, set) if *set == Set::ANY);
    for (name, timing) in bench.instruction_sets.iter().zip(&timings) {
        let mut record =
            |target, peer| report.record_for(target, name, &row.label, timing.speedup(peer));
        match row.elements[0] {
            Element::Variable(..) => {
                record(targets.variable_led, peers.best);
                if row.query.unit != Unit::Utf8 {
                    record(targets.direct, peers.direct);
                }
            }
            Element::Constant(_) => record(targets.constant_led, peers.best),
            Element::Set(_) => record(targets.set_led, peers.best),
        }
        if row.query.unit == Unit::U8 && row.elements.iter().all(is_plain) {
            record(targets.shapes, peers.direct);
        }
        record(targets.each, peers.best);
        if timing.count * 10_000 < row.length() as u64 {
            record(targets.sparse, peers.memchr);
        }
    }
    Ok(())
}

fn random_row(bench: &Bench, index: usize, rng: &mut Rng) -> Result<Row<'static>> {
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
