//! The command against `seqkit locate -d`: IUPAC motifs on both strands, from FASTA to BED.

use std::process::Command;

use anyhow::{Result, bail};

use super::same_matches;
use crate::answer;
use crate::bench::Bench;
use crate::build::Build;
use crate::corpus::fasta;
use crate::measure::Timing;
use crate::pattern::Unit;
use crate::report::targets::Bound::AtLeast;
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};
use crate::scratch::Scratch;

const SEQKIT: Target = Target::each("a motif from FASTA to BED, × `seqkit locate`", AtLeast(10.0));

/// The sites of ApoI, HinfI and BglI, the TATA box, and the primer 515F for 16S rRNA.
const MOTIFS: [&str; 5] = ["RAATTY", "GANTC", "GCCNNNNNGGC", "TATAWAWR", "GTGYCAGCMGCCGCGGTAA"];

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    bench.build.library.cap_instruction_set(&bench.instruction_sets[0]);
    report.table("motifs", cells!["row", "sites", "ms", "seqkit ms", "× seqkit"]);
    for corpus in ["dna", "fly"] {
        for motif in MOTIFS {
            let label = format!("{corpus}, motif `{motif}`");
            if bench.options.selects(&label) {
                compare(bench, report, &label, corpus, motif)?;
            }
        }
    }
    Ok(())
}

fn compare(
    bench: &Bench,
    report: &mut Report,
    label: &str,
    corpus: &str,
    motif: &str,
) -> Result<()> {
    let corpus = bench.corpora.get(corpus)?;
    let bases = Unit::U8.slice(&corpus.bytes, 0, bench.options.size(usize::MAX, 250_000));
    let input = Scratch::with("genome.fa", &fasta(corpus.name, bases))?;
    let varmatch = |build: &Build| {
        let mut command = Command::new(&build.command);
        command.args(["-j", "1", "--fasta", "--dna", "--both-strands", "--bed", motif]);
        time(bench, command.arg(&input.0))
    };
    let (_, sites) = varmatch(&bench.build)?;
    let ours = bench.time("command", label, |build| Ok(varmatch(build)?.0))?;
    let seqkit =
        bench.cache.get_or_measure(("seqkit", motif, corpus.checksum, bases.len()), || {
            let mut command = Command::new("seqkit");
            command.args(["locate", "-j", "1", "-d", "--bed", "-p", motif]).env("GOMAXPROCS", "1");
            Ok(time(bench, command.arg(&input.0))?.0)
        })?;
    same_matches(report, label, ours.count, "seqkit", seqkit.count);
    let milliseconds = [ours, seqkit].map(|timing| figure(timing.seconds * 1e3));
    report.row(cells![label, sites; milliseconds; [figure(ours.speedup(seqkit))]]);
    report.record(SEQKIT, label, ours.speedup(seqkit));
    Ok(())
}

/// Times a command that prints BED. The count is a hash of the sites; with it comes their number.
fn time(bench: &Bench, command: &mut Command) -> Result<(Timing, usize)> {
    let (timing, printed) = bench.timer.command(command)?;
    let printed = String::from_utf8(printed)?;
    let mut sites = printed.lines().map(site).collect::<Result<Vec<_>>>()?;
    sites.sort_unstable();
    Ok((Timing { count: answer::hash(&sites), ..timing }, sites.len()))
}

/// Leaves out the site's name, which for seqkit is the motif and for varmatch the matched text.
fn site(line: &str) -> Result<[&str; 5]> {
    let [record, start, end, _, score, strand] = line.split('\t').collect::<Vec<_>>()[..] else {
        bail!("`{line}` is not a line of BED6");
    };
    Ok([record, start, end, score, strand])
}
