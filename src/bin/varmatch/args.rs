//! The options as they are typed. Their comments are the text of `--help` and of the man page.

use std::ffi::OsString;
use std::ops::Range;
use std::path::PathBuf;

use clap::{ArgAction, Parser, ValueHint};
use varmatch::Key;

use crate::arg_values::{
    BedName, Document, EngineName, ModeName, UnifyName, UnitName, When, parse_directory_glob,
    parse_encoding, parse_language, parse_name, parse_offsets, parse_percent,
};
use crate::code::{Language, by_name};
use crate::glob::Glob;
use crate::input::Encoding;
use crate::quantity::{parse_count, parse_max_count, parse_size};
use crate::usage::end_of_help;

const USAGE: &str = "varmatch [OPTIONS] PATTERN [PATH...]
       varmatch [OPTIONS] (-e PATTERN | -f FILE)... [PATH...]
       varmatch [OPTIONS] --duplicates [PATH...]";

// The headings of the help.
const PATTERNS: &str = "Patterns";
const MATCHING: &str = "What counts as a match";
const EXAMPLES: &str = "Examples and keys";
const SEQUENCES: &str = "DNA and other sequences";
const CODE: &str = "Source code and duplicates";
const FILES: &str = "Choosing files";
const READING: &str = "Reading files";
const SUMMARIES: &str = "Summing files up";
const PRINTING: &str = "Printing lines and matches";
const LIMITS: &str = "Speed and limits";
const OTHER: &str = "Other";

const SYNTAXES: [&str; 4] = ["shape", "hex", "like", "like_file"];

/// The options that have no meaning without a pattern.
#[rustfmt::skip]
const OF_PATTERNS: [&str; 41] = [
    "patterns", "pattern_files", "named_patterns", "pattern_encoding", "perl_regexp", "shape", "like",
    "like_file", "unify", "key", "mismatches", "mode", "domain", "word_regexp", "line_regexp", "invert_match",
    "non_overlapping", "any_alignment", "both_strands", "count_matches", "files_with_matches",
    "files_without_match", "records", "only_matching", "keep", "decode", "null", "after_context",
    "before_context", "context", "engine", "work_limit", "stream_limit", "explain", "extended_regexp",
    "fixed_strings", "at", "circular", "which", "replace", "passthru",
];

/// The options that have no meaning for tokens.
#[rustfmt::skip]
const NOT_FOR_CODE: [&str; 26] = [
    "perl_regexp", "shape", "hex", "parameters", "unify", "key", "dna", "domain", "ignore_case", "line_regexp",
    "unit", "any_alignment", "as_is", "fasta", "both_strands", "bed", "records", "decode", "engine", "stream_limit",
    "extended_regexp", "fixed_strings", "at", "circular", "replace", "passthru",
];

/// Search files for patterns of constants and variables
#[derive(Debug, Parser)]
#[command(name = "varmatch", version, override_usage = USAGE, max_term_width = 100)]
#[command(disable_help_flag = true, disable_version_flag = true, args_override_self = true)]
#[command(after_help = end_of_help())]
pub struct Args {
    /// What to find, such as '{x}{y}{y}{x}'. With -e or -f, this is the first path instead
    #[arg(value_name = "PATTERN")]
    pub first_operand: Option<OsString>,

    /// Files to search. Standard input is read for '-', and if there is no path
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,

    /// Search for PATTERN; may be repeated
    #[arg(short = 'e', long = "regexp", value_name = "PATTERN", allow_hyphen_values = true)]
    #[arg(help_heading = PATTERNS)]
    pub patterns: Vec<OsString>,

    /// Search for the patterns in FILE, one on each line; may be repeated
    #[arg(short = 'f', long = "file", value_name = "FILE", help_heading = PATTERNS)]
    pub pattern_files: Vec<PathBuf>,

    /// Like -f, but the lines of FILE are 'NAME = PATTERN' or '# comment', or FILE is FASTA. Matches show
    /// the names
    #[arg(long, value_name = "FILE", help_heading = PATTERNS)]
    pub named_patterns: Vec<PathBuf>,

    /// The encoding of pattern files without a byte-order mark
    #[arg(long, value_name = "NAME", value_parser = parse_encoding, help_heading = PATTERNS)]
    pub pattern_encoding: Option<Encoding>,

    /// Patterns are regexes as PCRE2 reads them, as in '(\w+) \1'
    #[arg(short = 'P', long, conflicts_with_all = SYNTAXES, help_heading = PATTERNS)]
    pub perl_regexp: bool,

    /// Patterns are POSIX's extended regexes. They are read as with -P, and refused where that would differ
    #[arg(short = 'E', long, conflicts_with_all = SYNTAXES, conflicts_with = "perl_regexp", help_heading = PATTERNS)]
    pub extended_regexp: bool,

    /// Patterns are plain strings, in which no character is special
    #[arg(short = 'F', long, conflicts_with_all = SYNTAXES, help_heading = PATTERNS)]
    #[arg(conflicts_with_all = ["perl_regexp", "extended_regexp"])]
    pub fixed_strings: bool,

    /// Patterns are shapes such as ABBA, in which A to Z are variables and all else is constant
    #[arg(long, conflicts_with_all = &SYNTAXES[1..], help_heading = PATTERNS)]
    pub shape: bool,

    /// Patterns are hex signatures, as in '8b {r} ?? 89 {r}'. This chooses raw reading, which
    /// searches the bytes as they are and prints every match in hex
    #[arg(long, conflicts_with_all = &SYNTAXES[2..], help_heading = PATTERNS)]
    pub hex: bool,

    /// Ignore the case of patterns and text
    #[arg(short, long, help_heading = MATCHING)]
    pub ignore_case: bool,

    /// Cancel an earlier -i
    #[arg(long, overrides_with = "ignore_case", help_heading = MATCHING)]
    pub no_ignore_case: bool,

    /// Match only where no letter, digit or '_' is next to the match
    #[arg(short, long, help_heading = MATCHING)]
    pub word_regexp: bool,

    /// Match only whole lines
    #[arg(short = 'x', long, help_heading = MATCHING)]
    pub line_regexp: bool,

    /// Let a match cross lines. It selects every line that it touches
    #[arg(short = 'U', long, help_heading = MATCHING)]
    pub multiline: bool,

    /// Select the lines, or with --fasta the records, that do not match
    #[arg(short = 'v', long, help_heading = MATCHING)]
    pub invert_match: bool,

    /// Let up to NUM symbols of a match differ; nothing is inserted or deleted. Unlike in seqkit, -m is
    /// not this option
    #[arg(long, value_name = "NUM", value_parser = parse_count::<usize>, help_heading = MATCHING)]
    pub mismatches: Option<usize>,

    /// Whether different variables must have different values (injective, the default), need not (function), or
    /// must also differ from the constants (exclusive)
    #[arg(long, help_heading = MATCHING)]
    pub mode: Option<ModeName>,

    /// Restrict every variable to a set, such as '[a-z]'
    #[arg(long, value_name = "SET", help_heading = MATCHING)]
    pub domain: Option<OsString>,

    /// After a match, go on searching at its end
    #[arg(long, help_heading = MATCHING)]
    pub non_overlapping: bool,

    /// Take only the matches that start at these byte offsets, or positions in a record, such as 0, 0x3c or 0..4096;
    /// may be repeated
    #[arg(long, value_name = "RANGE", value_delimiter = ',', value_parser = parse_offsets, help_heading = MATCHING)]
    #[arg(conflicts_with = "as_is")]
    pub at: Vec<Range<u64>>,

    /// Patterns are examples, to be found under any substitution
    #[arg(long, conflicts_with_all = &SYNTAXES[3..], help_heading = EXAMPLES)]
    pub like: bool,

    /// The symbols in FILE are the example; implies raw reading
    #[arg(long, value_name = "FILE", help_heading = EXAMPLES)]
    #[arg(conflicts_with_all = ["patterns", "pattern_files", "named_patterns"])]
    #[arg(conflicts_with_all = ["fasta", "both_strands", "bed", "records"])]
    pub like_file: Option<PathBuf>,

    /// In an example, or for --duplicates, only the symbols in SET are variables, and the others stay as
    /// they are
    #[arg(long, value_name = "SET", conflicts_with = "key", help_heading = EXAMPLES)]
    pub parameters: Option<OsString>,

    /// The --parameters are variables in the text too. Find where one substitution, or two, can make the
    /// example and the text equal
    #[arg(long, value_name = "HOW", help_heading = EXAMPLES)]
    pub unify: Option<UnifyName>,

    /// Find patterns under an unknown key: xor or add, with its lengths as in xor:4 or xor:1-8;
    /// implies raw reading
    #[arg(long, value_name = "KIND", help_heading = EXAMPLES)]
    #[arg(conflicts_with_all = ["dna", "word_regexp", "line_regexp"])]
    pub key: Option<Key>,

    /// With --key or --like, decode each match and NUM symbols on either side of it; 32 by default
    #[arg(long, value_name = "NUM", help_heading = EXAMPLES)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "32")]
    pub decode: Option<u16>,

    /// Letters are bases: case is ignored, U is T, and patterns may hold IUPAC codes such as R and N
    #[arg(long, conflicts_with = "hex", help_heading = SEQUENCES)]
    pub dna: bool,

    /// Search the sequence of each FASTA or FASTQ record, across its line breaks
    #[arg(long, help_heading = SEQUENCES)]
    pub fasta: bool,

    /// Search the reverse complement of each record too; implies --fasta
    #[arg(long, help_heading = SEQUENCES)]
    pub both_strands: bool,

    /// Join each record's end to its start; implies --fasta
    #[arg(long, conflicts_with_all = ["line_regexp", "as_is", "like_file"], help_heading = SEQUENCES)]
    pub circular: bool,

    /// Print each match as BED6: record, start, end, text, mismatches and strand; implies --fasta. --bed=names has
    /// the pattern's name in place of the text
    #[arg(long, value_name = "COLUMN", help_heading = SEQUENCES)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    #[arg(conflicts_with_all = ["json", "decode", "byte_offset", "with_filename"])]
    pub bed: Option<BedName>,

    /// Print the whole records that match, as they are written; implies --fasta
    #[arg(long, help_heading = SEQUENCES)]
    pub records: bool,

    /// Read source code as tokens, in the language that a file's name tells. Patterns are code with holes, as in
    /// '$P = realloc($P, $N);', and with --duplicates names may differ
    #[arg(long, value_name = "LANGUAGE", value_parser = parse_language, help_heading = CODE)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    #[arg(conflicts_with_all = NOT_FOR_CODE)]
    pub code: Option<String>,

    /// With --code and an example, these names stay as they are; separate them with commas
    #[arg(
        long,
        value_name = "NAMES",
        value_delimiter = ',',
        requires = "code",
        help_heading = CODE
    )]
    #[arg(value_parser = parse_name)]
    pub keep: Vec<String>,

    /// Take no pattern, and list all that the files hold twice or more, the longest first
    #[arg(long, conflicts_with_all = OF_PATTERNS, help_heading = CODE)]
    pub duplicates: bool,

    /// The fewest symbols in a stretch that --duplicates lists; 50 by default, and 75 for code that holds no whole
    /// function
    #[arg(long, value_name = "NUM", value_parser = parse_count::<usize>, help_heading = CODE)]
    pub min_length: Option<usize>,

    /// With --code --duplicates, print the report as SARIF
    #[arg(long, conflicts_with_all = ["json", "count"], help_heading = CODE)]
    pub sarif: bool,

    /// With --code --duplicates, also write a page to FILE that shows the copies side by side
    #[arg(long, value_name = "FILE", help_heading = CODE)]
    pub html: Option<PathBuf>,

    /// With --code --duplicates, exit with 1 if more than PERCENT of the lines are duplicated, and otherwise with 0
    #[arg(long, value_name = "PERCENT", value_parser = parse_percent, help_heading = CODE)]
    pub fail_above: Option<f64>,

    /// Search directories. Without a path, search the current one
    #[arg(short, long, help_heading = FILES)]
    pub recursive: bool,

    /// Like -r, but follow all symbolic links
    #[arg(short = 'R', long, help_heading = FILES)]
    pub dereference_recursive: bool,

    /// In directories, skip hidden files and what .gitignore and .ignore files name
    #[arg(long, help_heading = FILES)]
    pub skip_ignored: bool,

    /// With --code, also read the files that are hidden, ignored, generated or minified
    #[arg(long, overrides_with = "skip_ignored", help_heading = FILES)]
    pub no_ignore: bool,

    /// Search only the files whose name matches GLOB
    #[arg(long, value_name = "GLOB", value_parser = Glob::new, help_heading = FILES)]
    pub include: Vec<Glob>,

    /// Skip the files whose name matches GLOB
    #[arg(long, value_name = "GLOB", value_parser = Glob::new, help_heading = FILES)]
    pub exclude: Vec<Glob>,

    /// Skip the files whose name matches a glob in FILE, which has one on each line
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    pub exclude_from: Vec<PathBuf>,

    /// Skip the directories whose name matches GLOB
    #[arg(long, value_name = "GLOB", value_parser = parse_directory_glob, help_heading = FILES)]
    pub exclude_dir: Vec<Glob>,

    /// Treat binary files as having no match
    #[arg(short = 'I', overrides_with = "text", help_heading = FILES)]
    pub skip_binary: bool,

    /// What a symbol is. The default is utf8, and any other unit implies raw reading
    #[arg(long, help_heading = READING)]
    pub unit: Option<UnitName>,

    /// Search wide units from every byte, not only from multiples of their width
    #[arg(long, help_heading = READING)]
    pub any_alignment: bool,

    /// The encoding of text without a byte-order mark, such as cp1252 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = parse_encoding, help_heading = READING)]
    pub encoding: Option<Encoding>,

    /// Leave decomposed accents in text and patterns as they are
    #[arg(long, help_heading = READING)]
    pub no_normalize: bool,

    /// Read text as grep does: only LF ends a line, and nothing is decoded or composed
    #[arg(long, help_heading = READING)]
    #[arg(conflicts_with_all = ["encoding", "fasta", "both_strands", "bed", "records"])]
    pub as_is: bool,

    /// Search the content of gzip, xz, lzma, bzip2 and zstd files
    #[arg(short = 'z', long, help_heading = READING)]
    pub search_zip: bool,

    /// Print the lines of binary files too
    #[arg(short = 'a', long, help_heading = READING)]
    pub text: bool,

    /// Print each file's number of selected lines
    #[arg(short, long, help_heading = SUMMARIES)]
    pub count: bool,

    /// Print each file's number of matches, overlapping ones too
    #[arg(long, overrides_with = "count", help_heading = SUMMARIES)]
    pub count_matches: bool,

    /// Print only the names of files with a selected line
    #[arg(short = 'l', long, help_heading = SUMMARIES)]
    pub files_with_matches: bool,

    /// Print only the names of files without a selected line
    #[arg(short = 'L', long, overrides_with = "files_with_matches", help_heading = SUMMARIES)]
    pub files_without_match: bool,

    /// Print, for each file, the patterns that match in it
    #[arg(long, help_heading = SUMMARIES)]
    #[arg(conflicts_with_all = ["count", "count_matches", "bed", "records", "max_count", "values", "decode"])]
    pub which: bool,

    /// Print nothing, and exit at the first match
    #[arg(short, long, alias = "silent", help_heading = SUMMARIES)]
    pub quiet: bool,

    /// Print the matches in place of their lines
    #[arg(short, long, help_heading = PRINTING)]
    pub only_matching: bool,

    /// Print the variables' values. With --key, print the key
    #[arg(long, help_heading = PRINTING)]
    pub values: bool,

    /// Print a JSON object for each match, overlapping ones too
    #[arg(long, help_heading = PRINTING)]
    #[arg(conflicts_with_all = ["count", "count_matches", "files_with_matches", "files_without_match"])]
    pub json: bool,

    /// Print TEMPLATE in place of each match. In it $0 is the match, $1 or ${name} a variable, and $$ a dollar sign.
    /// Files are never changed
    #[arg(long, value_name = "TEMPLATE", allow_hyphen_values = true, help_heading = PRINTING)]
    pub replace: Option<OsString>,

    /// Print all lines, whether or not they match
    #[arg(long, alias = "passthrough", help_heading = PRINTING)]
    #[arg(overrides_with_all = ["after_context", "before_context", "context"])]
    pub passthru: bool,

    /// Stop searching a file after NUM selected lines. For mismatches, see --mismatches
    #[arg(short, long, value_name = "NUM", allow_negative_numbers = true, help_heading = PRINTING)]
    #[arg(value_parser = parse_max_count)]
    pub max_count: Option<u64>,

    /// Print line numbers
    #[arg(short = 'n', long, help_heading = PRINTING)]
    pub line_number: bool,

    /// Print the byte offset of each line, or with -o of each match
    #[arg(short, long, help_heading = PRINTING)]
    pub byte_offset: bool,

    /// Print byte offsets in hex; implies -b
    #[arg(long, conflicts_with_all = ["json", "bed"], help_heading = PRINTING)]
    pub hex_offsets: bool,

    /// Print file names, also for a single file
    #[arg(short = 'H', long, help_heading = PRINTING)]
    pub with_filename: bool,

    /// Print no file names before lines. Without a pattern, -h prints a short help
    #[arg(short = 'h', long, overrides_with = "with_filename", help_heading = PRINTING)]
    pub no_filename: bool,

    /// End file names with a NUL
    #[arg(short = 'Z', long, help_heading = PRINTING)]
    pub null: bool,

    /// The name of standard input
    #[arg(long, value_name = "NAME", default_value = "(standard input)", help_heading = PRINTING)]
    pub label: OsString,

    /// Print NUM lines after each selected line; in raw reading, NUM symbols after each match
    #[arg(short = 'A', long, value_name = "NUM", help_heading = PRINTING)]
    #[arg(value_parser = parse_count::<usize>)]
    pub after_context: Option<usize>,

    /// Print NUM lines before each selected line; in raw reading, NUM symbols before each match
    #[arg(short = 'B', long, value_name = "NUM", help_heading = PRINTING)]
    #[arg(value_parser = parse_count::<usize>)]
    pub before_context: Option<usize>,

    /// Print NUM lines, or in raw reading NUM symbols, both before and after; -NUM does the same
    #[arg(short = 'C', long, value_name = "NUM", help_heading = PRINTING)]
    #[arg(value_parser = parse_count::<usize>)]
    pub context: Option<usize>,

    /// Print no '--' between groups of lines
    #[arg(long, help_heading = PRINTING)]
    pub no_group_separator: bool,

    /// When to colour matches, each variable in its own colour
    #[arg(
        long,
        alias = "colour",
        value_name = "WHEN",
        default_value = "auto",
        help_heading = PRINTING
    )]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    pub color: When,

    /// Accepted for grep's sake: output is always written before more input is waited for.
    #[arg(long, hide = true)]
    pub line_buffered: bool,

    /// Search up to NUM files, or parts of one large file, at a time; 0 means one for each core
    #[arg(short = 'j', long, value_name = "NUM", default_value_t = 0, help_heading = LIMITS)]
    pub threads: u16,

    /// The search method. All of them find the same matches
    #[arg(long, default_value = "auto", help_heading = LIMITS)]
    pub engine: EngineName,

    /// The most bytes that an engine's tables may take, with an optional K, M or G
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = LIMITS)]
    pub table_limit: Option<usize>,

    /// The steps that a search for a pattern of varying length may take, with an optional K, M or G; 500M by
    /// default
    #[arg(long, value_name = "NUM", value_parser = parse_count::<u64>, help_heading = LIMITS)]
    pub work_limit: Option<u64>,

    /// The most bytes that are held to decide one match, with an optional K, M or G; by default 64M in raw
    /// reading and with -U, and otherwise a whole line or record
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = LIMITS)]
    pub stream_limit: Option<usize>,

    /// Print the constraints, the engine and the instruction set, and search nothing
    #[arg(long, help_heading = LIMITS)]
    pub explain: bool,

    /// Say nothing of files that cannot be read, and give no warnings
    #[arg(short = 's', long, help_heading = OTHER)]
    pub no_messages: bool,

    /// Show no progress on a terminal
    #[arg(long, help_heading = OTHER)]
    pub no_progress: bool,

    /// Print the man page or a shell's completions
    #[arg(long, value_name = "WHAT", exclusive = true, help_heading = OTHER)]
    pub generate: Option<Document>,

    /// Print this help
    #[arg(long, action = ArgAction::HelpShort, help_heading = OTHER)]
    help: (),

    /// Print the version
    #[arg(short = 'V', long, action = ArgAction::Version, help_heading = OTHER)]
    version: (),
}

impl Args {
    pub fn has_pattern_files(&self) -> bool {
        !self.pattern_files.is_empty() || !self.named_patterns.is_empty()
    }

    /// Whether patterns have been given in another way than as the first operand, or none is needed.
    pub fn needs_no_operand(&self) -> bool {
        !self.patterns.is_empty()
            || self.has_pattern_files()
            || self.like_file.is_some()
            || self.duplicates
    }

    pub fn has_example(&self) -> bool {
        self.like || self.like_file.is_some()
    }

    /// The language of all files, if one was named.
    pub fn language(&self) -> Option<&'static Language> {
        by_name(self.code.as_ref()?)
    }

    /// Whether a line of text is followed by its matches' values or names.
    pub fn annotates_matches(&self) -> bool {
        self.values || !self.named_patterns.is_empty()
    }
}
