//! The short help of `-h`, and the examples with which `--help` and the man page end.

/// The options that most people need. With its first and last lines, the help fits on a screen of 24 lines.
const COMMON: [(&str, &str); 20] = [
    ("-e, --regexp PATTERN", "Search for PATTERN; may be repeated"),
    ("-f, --file FILE", "Search for the patterns in FILE, one on each line"),
    ("-P, --perl-regexp", r"Patterns are regexes, as in '(\w+) \1'"),
    ("-F, --fixed-strings", "Patterns are plain strings"),
    ("    --hex", "Patterns are hex signatures, as in '8b {r} 89 {r}'"),
    ("    --code", "Patterns are source code, as in '$X == $X'"),
    ("    --duplicates", "Take no pattern, and list what the files hold twice"),
    ("-i, --ignore-case", "Ignore case"),
    ("-w, --word-regexp", "Match only whole words"),
    ("-v, --invert-match", "Select the lines that do not match"),
    ("-U, --multiline", "Let a match cross lines"),
    ("    --mismatches NUM", "Let up to NUM symbols of a match differ"),
    ("-r, --recursive", "Search directories"),
    ("-n, --line-number", "Print line numbers"),
    ("-o, --only-matching", "Print the matches in place of their lines"),
    ("-c, --count", "Print the number of selected lines in each file"),
    ("-l, --files-with-matches", "Print only the names of files that match"),
    ("-C, --context NUM", "Print NUM lines around each selected line"),
    ("    --values", "Print the values of the variables"),
    ("    --replace TEMPLATE", "Print TEMPLATE, such as '${x}', for each match"),
];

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

pub fn short_help() -> String {
    let options = COMMON.map(|(option, purpose)| format!("  {option:26}{purpose}\n")).concat();
    let help = format!(
        "Usage: varmatch [OPTIONS] PATTERN [PATH...]\n\
         A pattern has constants and variables: '{{x}}{{y}}{{y}}{{x}}' finds abba and noon.\n\
         {options}\
         varmatch --help lists all options, with examples.\n"
    );
    if cfg!(windows) { help.replace('\'', "\"") } else { help }
}
