//! The command against `rg -P` and `grep -P`, printing the matching lines of the ASCII corpus into a file.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::answer;
use crate::bench::Bench;
use crate::build::Build;
use crate::measure::Timing;
use crate::pattern::regex::Spelling;
use crate::pattern::{Query, Syntax};
use crate::peers::pcre2::Regex;
use crate::report::targets::Bound::AtLeast;
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};
use crate::rows::Row;
use crate::scratch::Scratch;

const RIPGREP: Target = Target::mean("the command printing lines, × `rg -P`", AtLeast(10.0));

const PATTERNS: [&str; 5] = ["ABBA", "ABCBA", "ABCABC", "mississippi", "{a:[a-z]}{b:[a-z]}{a}{b}"];

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    bench.build.library.cap_instruction_set(&bench.instruction_sets[0]);
    report.table(
        "command",
        cells!["row", "lines", "varmatch ms", "rg ms", "grep ms", "× rg", "× grep"],
    );
    for row in bench
        .rows(|row| row.corpus.name == "english" && PATTERNS.contains(&row.query.source.as_str()))?
    {
        printing_lines(bench, report, &row)?;
    }
    for row in super::plain_rows(bench)? {
        let mut command = varmatch(&bench.build, &row.query);
        command.args(["--count-matches", "--unit", row.query.unit.name()]).arg(&row.corpus.path);
        if let Some(listed) = row.listed_matches {
            let printed = String::from_utf8(command.output()?.stdout)?;
            let count = printed
                .trim()
                .parse()
                .with_context(|| format!("{command:?} prints {printed:?}"))?;
            report.agree(&format!("the command on {}", row.label), count, "the list", listed);
        }
    }
    Ok(())
}

fn printing_lines(bench: &Bench, report: &mut Report, row: &Row) -> Result<()> {
    let corpus = bench.corpora.get("ascii")?;
    let input = Scratch::with("input", &corpus.bytes[..row.text.len()])?;
    let (_, lines) = time(bench, &mut varmatch(&bench.build, &row.query), &input.0)?;
    let ours = bench.time("command", &row.label, |build| {
        Ok(time(bench, &mut varmatch(build, &row.query), &input.0)?.0)
    })?;

    // The text is ASCII, so the peers may leave out Unicode, which makes them faster.
    let mut peer = |program: &str, options: &[&str]| {
        let timing = bench.cache.get_or_measure((program, row.identity()), || {
            let regex = Regex::fastest(row, Spelling::ALL)?;
            let mut command = Command::new(program);
            Ok(time(
                bench,
                command.args(options).args(["-P", "-e", &regex.source]).env("LC_ALL", "C"),
                &input.0,
            )?
            .0)
        })?;
        report.agree(
            &format!("the hash of the lines for {}", row.label),
            ours.count,
            program,
            timing.count,
        );
        anyhow::Ok(timing)
    };
    let peers = [peer("rg", &["--no-config", "--no-unicode"])?, peer("grep", &[])?];
    let times = [ours, peers[0], peers[1]].map(|timing| figure(timing.seconds * 1e3));
    report.row(cells![row.label, lines; times; peers.map(|peer| figure(ours.speedup(peer)))]);
    report.record(RIPGREP, &row.label, ours.speedup(peers[0]));
    Ok(())
}

fn varmatch(build: &Build, query: &Query) -> Command {
    let mut command = Command::new(&build.command);
    if query.syntax != Syntax::Text {
        command.arg(format!("--{}", query.syntax.name()));
    }
    command.args(["--mode", query.mode.name(), "-e", &query.source]);
    command
}

/// Times a command. The count is a hash of what it prints; with it comes the number of lines.
fn time(bench: &Bench, command: &mut Command, input: &Path) -> Result<(Timing, usize)> {
    let (timing, printed) = bench.timer.command(command.arg(input))?;
    let count = answer::hash(&printed);
    Ok((Timing { count, ..timing }, memchr::memchr_iter(b'\n', &printed).count()))
}
