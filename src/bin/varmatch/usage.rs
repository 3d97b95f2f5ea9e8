//! The examples with which `--help` and the man page end.

/// What each example finds, and its arguments. A command must fit in 80 columns, or `--help` would break it.
const EXAMPLES: [(&str, &str); 14] = [
    ("Lines with a word such as noon or deed", "-w '{x}{y}{y}{x}' draft.txt"),
    ("Doubled words, with their line numbers", r"-now '{w:\w+} {w}' draft.txt"),
    ("The same with a regex", r"-noP '\b(\w+) \1\b' draft.txt"),
    ("Words with the shape of letter and better", "-x --shape ABCCBD words.txt"),
    ("A signature in which one unknown byte occurs twice", "--hex '8b {r} ?? 89 {r}' program.bin"),
    (
        "A text under an unknown XOR key of up to 8 bytes, with the key",
        "--key xor:1-8 'This program cannot be run' dump.bin",
    ),
    (
        "A swap in source code, whatever its names are",
        "--code --like 't = a; a = b; b = t;' program.c",
    ),
    ("Comparisons of an operand with itself", "--code -n '$X == $X' program.c"),
    ("Copied code, even where it was renamed", "--code --duplicates -r"),
    (
        "Terms that unify with f(X,b), where capitals are variables in the text too",
        "--like --parameters '[A-Z]' --unify two --values 'f(X,b)' terms.txt",
    ),
    (
        "Passages of 20 characters or more that occur twice",
        "--duplicates --min-length 20 notes.txt",
    ),
    (
        "Tandem repeats in a compressed genome",
        "-z --fasta --dna --non-overlapping '{u:.{2,6}?}{u}{4,}' genome.fa.gz",
    ),
    ("The sites of a motif on both strands, as BED", "--dna --both-strands --bed RAATTY genome.fa"),
    ("The reads without an adapter", "--dna --records -v AGATCGGAAGAGC reads.fq"),
];

/// Each example's purpose, and its command as this system's shell takes it.
pub fn examples() -> impl Iterator<Item = (&'static str, String)> {
    let quote = if cfg!(windows) { "\"" } else { "'" };
    let command = move |arguments: &str| format!("varmatch {}", arguments.replace('\'', quote));
    EXAMPLES.into_iter().map(move |(purpose, arguments)| (purpose, command(arguments)))
}

pub fn end_of_help() -> String {
    let examples = examples().map(|(purpose, command)| format!("\n  # {purpose}\n  {command}\n"));
    format!("Examples:{}", examples.collect::<String>())
}
