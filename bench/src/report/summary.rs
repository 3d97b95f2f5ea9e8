//! The tables of docs/performance.md. Each line sums up all the rows of one measure.

use super::table::Table;
use super::targets::Tally;
use super::{cells, figure};

/// What a line is about, whom it is held against, and the measure that the sections record for it.
type Line = [&'static str; 3];

const FIXED: &[Line] = &[
    ["all rows, in the cache", "best regex", "all random rows, × PCRE2 (cache)"],
    ["all rows, from memory", "best regex", "all random rows, × PCRE2 (memory)"],
    ["a constant first, in the cache", "best regex", "random, constant-led, × PCRE2 (cache)"],
    ["a set first, in the cache", "best regex", "random, set-led, × PCRE2 (cache)"],
    ["a variable first, in the cache", "best regex", "random, variable-led, × PCRE2 (cache)"],
    [
        "those on bytes and tokens",
        "direct regex",
        "random, variable-led on bytes and tokens, × the direct regex (cache)",
    ],
    [
        "shapes on bytes, in the cache",
        "direct regex",
        "random shapes on bytes, × the direct regex (cache)",
    ],
    [
        "rare matches, in the cache",
        "`memchr`",
        "random, under 1 match in 10,000, share of memchr (cache)",
    ],
    [
        "rare matches, from memory",
        "`memchr`",
        "random, under 1 match in 10,000, share of memchr (memory)",
    ],
];
const VARYING: &[Line] = &[
    ["backreference idioms", "PCRE2", "backreference idioms, × PCRE2"],
    ["such idioms on 32-bit tokens", "PCRE2", "idioms on 32-bit tokens, × PCRE2"],
    ["such idioms on Russian text", "PCRE2", "idioms on UTF-8, × PCRE2"],
    [
        "Pygments' regexes with backreferences",
        "PCRE2",
        "regexes from a file, on source code, × PCRE2",
    ],
    ["everyday regexes, line by line", "PCRE2", "everyday regexes, line by line, × PCRE2"],
    ["everyday regexes on a buffer", "PCRE2", "everyday regexes on a buffer, × PCRE2"],
    [
        "which regexes of a set match a line",
        "a loop of PCRE2",
        "which of a set match a line, × a loop of PCRE2",
    ],
    ["1 to 1,000 signatures with jumps", "Hyperscan", "signatures with jumps, × Hyperscan"],
    ["the same", "YARA", "signatures with jumps, × YARA"],
];
const JOBS: &[Line] = &[
    ["sets of 8 to 10,000 signatures", "Hyperscan", "sets of 8 to 10,000 signatures, × Hyperscan"],
    ["compiling those sets", "Hyperscan", "compiling those sets, × Hyperscan"],
    [
        "a string under a key of one byte",
        "`memchr`",
        "a string under a one-byte key, share of `memchr`'s speed",
    ],
    ["a string under `xor:1-8`", "YARA-X", "a string under `xor:1-8`, × YARA-X with one byte"],
    ["microsatellites", "pytrf", "perfect microsatellites, × pytrf"],
    ["a motif, from FASTA to BED", "seqkit", "a motif from FASTA to BED, × `seqkit locate`"],
    ["a loop in a stream of tokens", "PCRE2", "a loop in a stream of tokens, × PCRE2"],
];
const COPIES: &[Line] = &[
    ["hairpins with a stem of 12 to 30", "`palindrome`", "hairpins, × `palindrome`"],
    ["distant copies in a genome", "a fixed stem", "distant copies, share of a fixed stem's speed"],
    ["ten times the gap", "the gap", "ten times the gap, share of the speed"],
    ["all repeats in tokens", "pydivsufsort", "all repeats, × a suffix array"],
];
const MISMATCHES: &[Line] = &[
    ["20 bases with 1 to 5 mismatches, in memory", "Sassy", "a 20-mer with mismatches, × Sassy"],
    [
        "the same on both strands, from FASTA to BED",
        "seqkit",
        "mismatches from FASTA to BED, × `seqkit locate`",
    ],
    ["the same", "`fuzznuc`", "mismatches from FASTA to BED, × `fuzznuc`"],
    ["1,000 guides as a set", "1,000 searches", "1,000 guides as a set, × single searches"],
    ["hairpins with one bad pair", "`palindrome`", "hairpins with a bad pair, × `palindrome`"],
    ["shapes of random letters", "naive", "shapes of random letters with mismatches, × naive"],
    ["shapes that are cut from the text", "naive", "shapes from the text with mismatches, × naive"],
];
const UNIFYING: &[Line] = &[
    [
        "tokens, with the parameters in one range",
        "naive",
        "unifying tokens, parameters in one range, × naive",
    ],
    [
        "tokens, with the parameters scattered",
        "naive",
        "unifying tokens, parameters scattered, × naive",
    ],
    ["hard texts that a fallback takes", "naive", "unifying hard texts with a fallback, × naive"],
    ["hard texts that none takes", "naive", "unifying hard texts with no fallback, × naive"],
];
const CALLS: &[Line] = &[
    ["one call on 64 bytes", "PCRE2", "one call on 64 bytes, × PCRE2"],
    ["one match a call", "PCRE2", "one match per call, × PCRE2"],
    ["compiling 16 elements", "PCRE2", "compiling 16 elements, × PCRE2 with JIT"],
    ["a stream of 64 KiB chunks", "one buffer", "64 KiB chunks, share of one buffer's speed"],
    ["two threads on one buffer", "one thread", "two threads, × one"],
];
const COMMAND: &[Line] = &[
    ["printing the lines with a shape", "`rg -P`", "the command printing lines, × `rg -P`"],
    [
        "counting the lines with a literal",
        "`rg`",
        "counting the lines with a literal on all cores, × `rg`",
    ],
    ["the same with `-j 1`", "`rg`", "counting the lines with a literal, × `rg`"],
    ["a slow search on two cores", "`-j 1`", "one file on two cores, × one core"],
    [
        "Russian and Japanese, with `-j 1`",
        "English",
        "scripts of two and three bytes, share of the speed on English",
    ],
];

/// A line is left out if its measure was not taken. Their number comes with the tables.
pub fn tables(tallies: &[Tally]) -> (Vec<Table>, usize) {
    let all = [
        ("fixed", FIXED),
        ("varying-lengths", VARYING),
        ("jobs", JOBS),
        ("copies", COPIES),
        ("mismatches", MISMATCHES),
        ("unifying", UNIFYING),
        ("calls", CALLS),
        ("the-command", COMMAND),
    ];
    let mut missing = 0;
    let tables = all.into_iter().map(|(name, lines)| {
        let rows: Vec<_> = lines.iter().filter_map(|line| row(line, tallies)).collect();
        missing += lines.len() - rows.len();
        Table::whole(name, cells!["search", "against", "rows", "mean", "worst"], 2, rows)
    });
    (tables.collect(), missing)
}

/// Of several instruction sets it takes the last, which by default is AVX2.
fn row(&[search, peer, measure]: &Line, tallies: &[Tally]) -> Option<Vec<String>> {
    let (rows, mean, worst) = tallies.iter().rfind(|tally| tally.measure() == measure)?.spread();
    Some(cells![search, peer, rows, figure(mean), figure(worst)])
}
