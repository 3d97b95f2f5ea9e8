//! The command on one large file that the system has cached, by the wall clock.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::answer;
use crate::bench::Bench;
use crate::measure::Timing;
use crate::report::targets::Bound::{AtLeast, AtMost};
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};
use crate::scratch::Scratch;

const RIPGREP: Target = Target::mean("counting the lines with a literal, × `rg`", AtLeast(1.0));
const RIPGREP_BY_DEFAULT: Target =
    Target::mean("counting the lines with a literal on all cores, × `rg`", AtLeast(1.0));
const LINES: Target = Target::mean("by lines, time against raw reading", AtMost(1.3));
const TWO_CORES: Target = Target::mean("one file on two cores, × one core", AtLeast(1.7));
const SCRIPTS: Target =
    Target::mean("scripts of two and three bytes, share of the speed on English", AtLeast(0.6));

const BYTES: usize = 300_000_000;
const LITERALS: [&str; 4] = ["Shakespeare", "of or pertaining to the", "water", "the"];
const BY_LINES: [&[&str]; 3] =
    [&["Shakespeare"], &["--shape", "ABCBA"], &["--like", "mississippi"]];
/// Each counts lines in English, in Russian and in Japanese.
const IN_ANY_SCRIPT: [&[&str]; 6] = [
    &["--shape", "ABBA"],
    &["--shape", "ABCABC"],
    &["-w", "--shape", "ABCBA"],
    &["-i", "--shape", "ABBA"],
    &["--like", "mississippi"],
    &[r"\b{w:\w+} {w}\b"],
];
/// Searches that take far longer than reading the file does.
const ON_TWO_CORES: [&[&str]; 5] = [
    &["-c", "--shape", "ABCDEFGHIJKL"],
    &["-n", "-P", r"\b(\w+) +\1\b"],
    &["-P", r"(\w{3,})\1"],
    &["--count-matches", "-P", r"\b(\w)\w*\1\b"],
    &["--unit", "u8", "--shape", "ABCDEFGHIJKLMNOP"],
];

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    bench.build.library.cap_instruction_set(&bench.instruction_sets[0]);
    let (text, size) = (&bench.corpora.get("ascii")?.bytes, bench.options.size(BYTES, 20_000_000));
    let file = Scratch::with("large", &text.repeat(size.div_ceil(text.len()))[..size])?;
    let ours = |threads: &str, arguments: &[&str]| {
        time(
            bench,
            Command::new(&bench.build.command).args(["-j", threads]).args(arguments),
            &file.0,
        )
    };
    let label = |arguments: &[&str]| format!("`{}`", arguments.join(" "));
    let milliseconds = |timings: [Timing; 2]| timings.map(|timing| figure(timing.seconds * 1e3));

    report.table("literal-lines", cells!["row", "cores", "ms", "rg ms", "× rg"]);
    for literal in LITERALS.into_iter().filter(|literal| bench.options.selects(literal)) {
        for (threads, cores, target) in [("1", "one", RIPGREP), ("0", "all", RIPGREP_BY_DEFAULT)] {
            let (label, own) = (label(&[literal]), ours(threads, &["-c", literal])?);
            let rg = time(bench, Command::new("rg").args(["--no-config", "-c", literal]), &file.0)?;
            report.agree(&label, own.count, "rg", rg.count);
            report.row(cells![label, cores; milliseconds([own, rg]); [figure(own.speedup(rg))]]);
            report.record(target, &label, own.speedup(rg));
        }
    }
    report.table("lines-and-raw", cells!["row", "lines ms", "raw ms", "time ratio"]);
    for pattern in BY_LINES.into_iter().filter(|pattern| bench.options.selects(&label(pattern))) {
        let lines = ours("1", &[&["-c"], pattern].concat())?;
        let raw = ours("1", &[&["-c", "--unit", "u8"], pattern].concat())?;
        report
            .row(cells![label(pattern); milliseconds([lines, raw]); [figure(raw.speedup(lines))]]);
        report.record(LINES, &label(pattern), raw.speedup(lines));
    }
    report.table("two-cores", cells!["row", "one core ms", "two cores ms", "× one"]);
    for search in ON_TWO_CORES.into_iter().filter(|search| bench.options.selects(&label(search))) {
        let (label, one, two) = (label(search), ours("1", search)?, ours("2", search)?);
        report.agree(&label, two.count, "on one core", one.count);
        report.row(cells![label; milliseconds([one, two]); [figure(two.speedup(one))]]);
        report.record(TWO_CORES, &label, two.speedup(one));
    }
    drop(file);
    scripts(bench, report)
}

/// The speeds are in bytes of each file.
fn scripts(bench: &Bench, report: &mut Report) -> Result<()> {
    let size = bench.options.size(BYTES / 3, 2_000_000);
    let file_of = |name| {
        let text = &bench.corpora.get(name)?.bytes;
        let text = text.repeat(size.div_ceil(text.len()));
        let end = memchr::memrchr(b'\n', &text[..size]).map_or(size, |at| at + 1);
        anyhow::Ok((name, Scratch::with(name, &text[..end])?, end as f64))
    };
    let files = [file_of("ascii")?, file_of("russian")?, file_of("japanese")?];
    report.table("scripts", cells!["row", "English GB/s", "GB/s", "share"]);
    for search in IN_ANY_SCRIPT {
        let speed = |(_, file, bytes): &(_, Scratch, f64)| {
            let mut command = Command::new(&bench.build.command);
            let timing = time(bench, command.args(["-j", "1", "-c"]).args(search), &file.0)?;
            anyhow::Ok(bytes / timing.seconds / 1e9)
        };
        let english = speed(&files[0])?;
        for file in &files[1..] {
            let (label, own) = (format!("{} `{}`", file.0, search.join(" ")), speed(file)?);
            report.row(cells![label; [english, own, own / english].map(figure)]);
            report.record(SCRIPTS, &label, own / english);
        }
    }
    Ok(())
}

/// The count is a hash of what the command prints.
fn time(bench: &Bench, command: &mut Command, file: &Path) -> Result<Timing> {
    let (timing, printed) = bench.timer.command_by_wall(command.arg(file))?;
    Ok(Timing { count: answer::hash(&printed), ..timing })
}
