//! Probes, guides and hairpins in two genomes. The probes and the guides are cut from those at random.

use std::process::Command;

use anyhow::{Result, bail};
use fastrand::Rng;

use crate::answer::{self, Found};
use crate::bench::Bench;
use crate::corpus::fasta;
use crate::measure::Timing;
use crate::pattern::{Mode, Query, Syntax, Unit};
use crate::peers::{palindrome, python};
use crate::report::targets::Bound::AtLeast;
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};
use crate::scratch::Scratch;

const SASSY: Target = Target::each("a 20-mer with mismatches, × Sassy", AtLeast(2.0));
const SEQKIT: Target =
    Target::each("mismatches from FASTA to BED, × `seqkit locate`", AtLeast(100.0));
const FUZZNUC: Target = Target::each("mismatches from FASTA to BED, × `fuzznuc`", AtLeast(10.0));
const SET: Target = Target::each("1,000 guides as a set, × single searches", AtLeast(10.0));
const PALINDROME: Target = Target::each("hairpins with a bad pair, × `palindrome`", AtLeast(20.0));

const LENGTH: usize = 20;
const HAIRPIN: &str = "{w:.{12,30}}.{3,20}({~w}){s<=1}";

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table("near-sites", cells!["row", "matches", "ms", "peer ms", "× peer"]);
    let mut rng = Rng::with_seed(bench.options.seed);
    for name in ["dna", "fly"] {
        let genome = Unit::U8.slice(
            &bench.corpora.get(name)?.bytes,
            0,
            bench.options.size(usize::MAX, 60_000),
        );
        let mut rows = Rows { bench, report, name, genome };
        for most in 1..=5 {
            let probe = cut(genome, &mut rng, b"");
            rows.in_memory(&probe, most)?;
            rows.fasta_as_bed(&probe, most)?;
        }
        rows.guides(&Vec::from_iter(
            (0..bench.options.size(1000, 100)).map(|_| cut(genome, &mut rng, b"GG")),
        ))?;
        if name == "dna" {
            rows.hairpins()?;
        }
    }
    Ok(())
}

/// Known bases, which one more and then `tail` follow.
fn cut(genome: &[u8], rng: &mut Rng, tail: &[u8]) -> String {
    loop {
        let site = &genome[rng.usize(..genome.len() - 2 * LENGTH)..];
        if site[LENGTH + 1..].starts_with(tail)
            && site[..LENGTH].iter().all(|base| b"ACGT".contains(base))
        {
            return String::from_utf8_lossy(&site[..LENGTH]).into();
        }
    }
}

fn query(source: &str, mismatches: u64) -> Query {
    Query { dna: true, mismatches, ..Query::new(source, Syntax::Text, Mode::Injective, Unit::U8) }
}

struct Rows<'a> {
    bench: &'a Bench,
    report: &'a mut Report,
    name: &'a str,
    genome: &'a [u8],
}

impl Rows<'_> {
    fn label(&self, what: &str) -> Option<String> {
        Some(format!("{}, {what}", self.name)).filter(|label| self.bench.options.selects(label))
    }

    fn show(
        &mut self,
        (target, instruction_set): (Target, &str),
        label: &str,
        ours: Timing,
        theirs: Timing,
    ) {
        let figures = [ours.seconds * 1e3, theirs.seconds * 1e3, ours.speedup(theirs)];
        self.report
            .row(cells![format!("{label} {instruction_set}"), ours.count; figures.map(figure)]);
        self.report.record_for(target, instruction_set, label, ours.speedup(theirs));
    }

    fn in_memory(&mut self, probe: &str, most: u64) -> Result<()> {
        let Some(label) = self.label(&format!("{most} mismatches, Sassy")) else { return Ok(()) };
        let (bench, genome) = (self.bench, self.genome);
        let distance = |site: &[u8]| {
            site.iter().zip(probe.as_bytes()).filter(|pair| pair.0 != pair.1).count() as u64
        };
        let (sites, sassy) = (
            genome.windows(LENGTH).map(distance),
            python::sassy(&bench.options, probe, most, genome)?,
        );
        // Sassy takes N for any base, so its exact matches are compared only where there is none.
        if !genome.contains(&b'N') {
            let exact = sites
                .clone()
                .enumerate()
                .filter(|it| it.1 == 0)
                .map(|(at, _)| Found::new(at, at + LENGTH, &[]));
            self.report.agree(&label, answer::hash(&Vec::from_iter(exact)), "Sassy", sassy.count);
        }
        let expected = sites.filter(|&own| own <= most).count() as u64;
        for name in &bench.instruction_sets {
            let pattern = bench.build.compile_for(name, &query(probe, most))?;
            let ours = bench.timer.cpu(|| pattern.count(genome))?;
            self.report.agree(&label, ours.count, "a count of each window", expected);
            self.show((SASSY, name), &label, ours, sassy);
        }
        Ok(())
    }

    fn fasta_as_bed(&mut self, probe: &str, most: u64) -> Result<()> {
        let Some(label) = self.label(&format!("{most} mismatches, to BED")) else { return Ok(()) };
        let (bench, most) = (self.bench, &most.to_string());
        let input = Scratch::with("genome.fa", &fasta(self.name, self.genome))?;
        let run = |command: &mut Command,
                   site: fn(&[&str]) -> Result<Site>|
         -> Result<(Timing, Vec<Site>)> {
            let (timing, printed) =
                bench.timer.command(command.arg(&input.0).env("GOMAXPROCS", "1"))?;
            let printed = String::from_utf8(printed)?;
            let lines = printed.lines().filter(|line| line.starts_with(self.name));
            let mut sites = lines
                .map(|line| site(&Vec::from_iter(line.split('\t'))))
                .collect::<Result<Vec<_>>>()?;
            sites.sort_unstable();
            Ok((Timing { count: sites.len() as u64, ..timing }, sites))
        };
        bench.build.library.cap_instruction_set(&bench.instruction_sets[0]);
        let arguments =
            ["-j", "1", "--dna", "--both-strands", "--bed", "--mismatches", most, probe];
        let (ours, sites) = run(Command::new(&bench.build.command).args(arguments), of_bed)?;
        let arguments = ["locate", "-j", "1", "--bed", "-m", most, "-p", probe];
        let (seqkit, of_seqkit) = run(Command::new("seqkit").args(arguments), of_bed)?;
        let arguments =
            ["-auto", "-complement", "-rformat", "excel", "-outfile", "stdout", "-pmismatch", most];
        let (fuzznuc, of_fuzznuc) = run(
            Command::new("fuzznuc").args(arguments).args(["-pattern", probe, "-sequence"]),
            of_report,
        )?;
        // seqkit's score is always 0.
        let places =
            |sites: &[Site]| answer::hash(&Vec::from_iter(sites.iter().map(|it| (it.0, &it.1))));
        self.report.agree(
            &format!("the hash of {label}"),
            places(&sites),
            "seqkit",
            places(&of_seqkit),
        );
        self.report.agree(
            &format!("the hash of {label}"),
            answer::hash(&sites),
            "fuzznuc",
            answer::hash(&of_fuzznuc),
        );
        self.show((SEQKIT, ""), &format!("{label}, seqkit"), ours, seqkit);
        self.show((FUZZNUC, ""), &format!("{label}, fuzznuc"), ours, fuzznuc);
        Ok(())
    }

    fn guides(&mut self, guides: &[String]) -> Result<()> {
        let Some(label) = self.label("guides as a set") else { return Ok(()) };
        let queries =
            Vec::from_iter(guides.iter().map(|guide| query(&format!("({guide}){{s<=3}}NGG"), 0)));
        let (bench, genome) = (self.bench, self.genome);
        for name in &bench.instruction_sets {
            let each = queries
                .iter()
                .map(|query| bench.build.compile_for(name, query))
                .collect::<Result<Vec<_>>>()?;
            let set = bench.build.library.compile_set(&queries)?;
            let ours = bench.timer.cpu(|| set.count(genome))?;
            let singly =
                bench.timer.cpu(|| each.iter().map(|pattern| pattern.count(genome)).sum())?;
            self.report.agree(&label, ours.count, "single searches", singly.count);
            self.show((SET, name), &label, ours, singly);
        }
        Ok(())
    }

    fn hairpins(&mut self) -> Result<()> {
        let Some(label) = self.label("hairpins") else { return Ok(()) };
        let (bench, genome, query) = (self.bench, self.genome, query(HAIRPIN, 0));
        let (theirs, common) =
            palindrome::time(bench.timer, genome, 1, &bench.build.compile(&query)?.list(genome)?)?;
        self.report.agree(&label, common, "palindrome", theirs.count);
        for name in &bench.instruction_sets {
            let pattern = bench.build.compile_for(name, &query)?;
            self.show(
                (PALINDROME, name),
                &label,
                bench.timer.cpu(|| pattern.count(genome))?,
                theirs,
            );
        }
        Ok(())
    }
}

/// The start, the strand and the number of mismatches.
type Site = (u64, String, u64);

fn of_bed(columns: &[&str]) -> Result<Site> {
    let &[_, start, _, _, score, strand] = columns else {
        bail!("{columns:?} is not a line of BED6")
    };
    Ok((start.parse()?, strand.into(), score.parse()?))
}

/// fuzznuc counts from 1, and writes a dot for no mismatch.
fn of_report(columns: &[&str]) -> Result<Site> {
    let &[_, start, _, _, strand, _, mismatches] = columns else {
        bail!("{columns:?} is not a line of fuzznuc")
    };
    Ok((start.parse::<u64>()? - 1, strand.into(), mismatches.replace('.', "0").parse()?))
}
