//! EMBOSS `palindrome`, for hairpins with a stem of 12 to 30 bases and a loop of 3 to 20.

use std::collections::BTreeSet;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::answer::Found;
use crate::corpus::fasta;
use crate::measure::{Timer, Timing};
use crate::scratch::Scratch;

/// Times it, with the number of its hairpins as the count. It lists only those whose stem cannot be longer, so all of
/// them must be among varmatch's, which are `found`. With the timing comes how many are.
pub fn time(
    timer: Timer,
    genome: &[u8],
    mismatches: u64,
    found: &[Found],
) -> Result<(Timing, u64)> {
    let input = Scratch::with("genome.fa", &fasta("dna", genome))?;
    let mut command = Command::new("palindrome");
    command
        .args("-auto -minpallen 12 -maxpallen 30 -gaplimit 20 -overlap -nummismatches".split(' '));
    command.arg(mismatches.to_string());
    let (theirs, printed) = timer.command(command.args(["-outfile", "stdout"]).arg(&input.0))?;
    let printed = String::from_utf8(printed)?;
    // Each arm is a line with the number of its outer base, its bases, and the number of its inner one.
    let arms =
        printed.lines().filter_map(|line| match line.split_whitespace().collect::<Vec<_>>()[..] {
            [outer, _, inner] => outer.parse::<u64>().ok().zip(inner.parse::<u64>().ok()),
            _ => None,
        });
    let arms: Vec<_> = arms.collect();
    let has_loop = |pair: &&[(u64, u64)]| pair[1].1 - pair[0].1 > 3;
    let listed: BTreeSet<u64> =
        arms.chunks_exact(2).filter(has_loop).map(|pair| pair[0].0 - 1).collect();
    ensure!(!listed.is_empty(), "palindrome finds no hairpin");
    let common = found.iter().filter(|it| listed.contains(&it.start)).count();
    Ok((Timing { count: listed.len() as u64, ..theirs }, common as u64))
}
