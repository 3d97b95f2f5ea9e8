//! What the options mean together, and which of them exclude each other.
//!
//! The rest of the command asks two things of them most: how files are read, which is the [`Reading`],
//! and what is printed for each, which is the [`Report`].

use std::env;
use std::io::{self, IsTerminal};

use varmatch::{ByteOrder, Engine, Mode, Options, Syntax, Unify, Unit};

use crate::args::{Args, EngineName, ModeName, UnifyName, UnitName, When};
use crate::input::{Encoding, TextOptions};
use crate::style::{Style, is_dumb_terminal};
use crate::symbols::Symbols;
use crate::system::enable_escapes;
use crate::wildcards::Unexpanded;

/// How files are read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    Text,
    Raw,
    /// The records of FASTA or FASTQ.
    Fasta,
    /// The tokens of source code.
    Code,
}

/// What is printed for a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Report {
    Nothing,
    NameIfMatching,
    NameIfNotMatching,
    /// The number of lines, of records, or in raw reading of matches.
    Count,
    CountMatches,
    Lines,
    Records,
    /// A line of output for every match, overlapping ones too.
    Matches,
    Json,
    Bed,
}

/// The lines that are printed around a selected one, or the symbols around a match.
#[derive(Clone, Copy, Debug, Default)]
pub struct Context {
    pub before: usize,
    pub after: usize,
}

impl Context {
    /// From symbols to bytes.
    pub fn times(self, width: usize) -> Self {
        Self { before: self.before.saturating_mul(width), after: self.after.saturating_mul(width) }
    }
}

pub struct Settings {
    /// The options as typed, except that the first operand has joined the patterns or the paths.
    pub args: Args,
    /// The paths whose wildcards gave no files.
    pub unexpanded: Unexpanded,
    pub reading: Reading,
    pub report: Report,
    pub symbols: Symbols,
    pub context: Option<Context>,
    /// The search of a file ends after this many of the lines or matches that -m counts.
    pub limit: u64,
    pub style: Style,
}

impl Settings {
    pub fn new(mut args: Args) -> Result<Self, String> {
        place_first_operand(&mut args)?;
        let reading = match args.unit {
            _ if args.code.is_some() => Reading::Code,
            _ if record_option(&args).is_some() => Reading::Fasta,
            None if args.hex || args.like_file.is_some() || args.key.is_some() => Reading::Raw,
            None | Some(UnitName::Utf8) => Reading::Text,
            Some(_) => Reading::Raw,
        };
        let report = report(&args, reading);
        let (before, after) =
            (args.before_context.or(args.context), args.after_context.or(args.context));
        let context = before
            .or(after)
            .map(|_| Context { before: before.unwrap_or(0), after: after.unwrap_or(0) });
        let max_count = args.max_count.unwrap_or(u64::MAX);
        let limit = if report.needs_one_match() { max_count.min(1) } else { max_count };
        let symbols = symbols(args.unit, reading);
        let style = style(args.color);
        let unexpanded = Unexpanded::new();
        let settings = Self { args, unexpanded, reading, report, symbols, context, limit, style };
        let conflict = unify_conflict(&settings.args)
            .or_else(|| code_conflict(&settings.args))
            .or_else(|| settings.input_conflict())
            .or_else(|| settings.output_conflict());
        conflict.map_or(Ok(settings), Err)
    }

    pub fn syntax(&self) -> Syntax {
        match &self.args {
            Args { perl_regexp: true, .. } => Syntax::Regex,
            Args { shape: true, .. } => Syntax::Shape,
            Args { hex: true, .. } => Syntax::Hex,
            Args { like: true, .. } => Syntax::Like,
            _ => Syntax::Text,
        }
    }

    /// The library's options, all but the domain and the parameters.
    pub fn options(&self) -> Options {
        let args = &self.args;
        // The library warns of the default mode only if no mode was chosen.
        let options = match args.mode {
            None => Options::new(),
            Some(ModeName::Injective) => Options::new().mode(Mode::Injective),
            Some(ModeName::Function) => Options::new().mode(Mode::Function),
            Some(ModeName::Exclusive) => Options::new().mode(Mode::Exclusive),
        };
        let options = match args.unify {
            None => options,
            Some(UnifyName::One) => options.unify(Unify::One),
            Some(UnifyName::Two) => options.unify(Unify::Two),
        };
        let engine = match args.engine {
            EngineName::Auto => Engine::Auto,
            EngineName::Simd => Engine::Simd,
            EngineName::Kmp => Engine::Kmp,
            EngineName::Fft => Engine::Fft,
        };
        args.key
            .into_iter()
            .fold(options, Options::key)
            .syntax(self.syntax())
            .engine(engine)
            .unit(self.symbols.unit)
            .byte_order(self.symbols.byte_order)
            .line_by_line(self.reading == Reading::Text && !args.duplicates)
            .ignore_case(args.ignore_case)
            .dna(args.dna)
            .mismatches(args.mismatches.unwrap_or(0))
            .whole_word(args.word_regexp && !args.line_regexp)
            .whole_line(args.line_regexp)
            // Among the matches in a line the printer chooses as grep does, so it needs them all.
            .non_overlapping(args.non_overlapping && self.report != Report::Lines)
            .table_limit(args.table_limit.unwrap_or(varmatch::DEFAULT_TABLE_LIMIT))
            .work_limit(args.work_limit.unwrap_or(varmatch::DEFAULT_WORK_LIMIT))
            .stream_limit(self.stream_limit())
    }

    /// A line or a record bounds what is held by itself, and it would be held whole to be printed.
    pub fn stream_limit(&self) -> usize {
        let is_raw = self.reading == Reading::Raw;
        self.args.stream_limit.unwrap_or(if is_raw {
            varmatch::DEFAULT_STREAM_LIMIT
        } else {
            usize::MAX
        })
    }

    /// Whether every match is printed or counted. Otherwise matches only select lines, records or files.
    pub fn reports_each_match(&self) -> bool {
        self.report.goes_by_matches()
            || (self.report, self.reading) == (Report::Count, Reading::Raw)
    }

    /// The symbols that `--decode` reads on either side of a match.
    pub fn decoding(&self) -> Option<Context> {
        self.args.decode.map(|reach| Context { before: reach.into(), after: reach.into() })
    }

    /// The bytes that must be held on either side of a match that is printed by itself.
    pub fn margins(&self) -> Context {
        let context = self.context.filter(|_| self.report.prints_matches()).unwrap_or_default();
        let decoding = self.decoding().unwrap_or_default();
        let (before, after) =
            (context.before.max(decoding.before), context.after.max(decoding.after));
        Context { before, after }.times(self.symbols.widest())
    }

    /// Whether text is read as it is stored, so that a line may hold a CR.
    pub fn keeps_cr(&self) -> bool {
        self.args.as_is && self.reading == Reading::Text
    }

    pub fn text_options(&self) -> TextOptions {
        let args = &self.args;
        TextOptions {
            encoding: if self.keeps_cr() { Some(Encoding::Utf8) } else { args.encoding },
            normalize: !args.no_normalize && !args.as_is,
            exact_offsets: args.byte_offset || args.json,
        }
    }

    /// The most threads that may search.
    pub fn threads(&self) -> usize {
        match self.args.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads.into(),
        }
    }

    pub fn is_recursive(&self) -> bool {
        self.args.recursive || self.args.dereference_recursive
    }

    /// The message for options that do not fit the way of reading or the kind of pattern.
    fn input_conflict(&self) -> Option<String> {
        let args = &self.args;
        let unit_fits = match (self.reading, args.unit) {
            (Reading::Fasta, unit) => matches!(unit, None | Some(UnitName::U8)),
            (Reading::Text, _) => args.like_file.is_none(),
            (Reading::Raw | Reading::Code, _) => true,
        };
        if !unit_fits {
            let option = record_option(args).unwrap_or("--like-file");
            Some(format!("{option} does not work in this unit; leave out --unit"))
        } else if args.decode.is_some() && !args.like && args.key.is_none() {
            Some("--decode reads with a key or a table; add --key or --like".into())
        } else if args.parameters.is_some() && !args.has_example() && !args.duplicates {
            let message = "--parameters chooses the variables of an example";
            Some(format!("{message}; add --like or --like-file, or use --domain instead"))
        } else if args.min_length.is_some() && !args.duplicates {
            Some("--min-length is for --duplicates; add that, or leave out --min-length".into())
        } else if args.min_length == Some(0) {
            Some("--min-length is 0; give 1 or more".into())
        } else if args.pattern_encoding.is_some() && !args.has_pattern_files() {
            let message = "--pattern-encoding is for the files of -f and --named-patterns";
            Some(format!("{message}; name the encoding of the searched files with --encoding"))
        } else if args.any_alignment && self.reading != Reading::Raw {
            Some("--any-alignment is for wide units; add one, such as --unit u16le".into())
        } else if args.encoding.is_some() && self.reading == Reading::Raw {
            let message = "--encoding is for text, and raw reading takes the bytes as they are";
            (!args.has_pattern_files()).then(|| format!("{message}; leave out --encoding"))
        } else {
            None
        }
    }

    /// The message for options that do not fit what is printed.
    fn output_conflict(&self) -> Option<String> {
        let args = &self.args;
        let raw = first(&[(self.reading == Reading::Raw, "raw reading (--hex, --key, --unit)")]);
        let lineless = raw.or(record_option(args));
        let by_match = raw.or(first(&[
            (self.report == Report::Json, "--json"),
            (self.report == Report::Bed, "--bed"),
            (self.report == Report::CountMatches, "--count-matches"),
            (self.report == Report::Matches && args.decode.is_some(), "--decode"),
        ]));
        let prints_matches = self.report.prints_matches();
        let decoration = first(&[
            (args.only_matching, "-o"),
            (args.values, "--values"),
            (args.decode.is_some(), "--decode"),
            (args.line_number, "-n"),
            (args.byte_offset, "-b"),
            (args.with_filename, "-H"),
            (self.context.is_some(), "-A, -B and -C"),
        ]);
        let has_lines_of_context = self.context.is_some() && self.reading != Reading::Raw;
        let selector = first(&[(args.invert_match, "-v"), (args.records, "--records")]);

        if let Some((selector, other)) = selector.zip(by_match) {
            let what = if self.reading == Reading::Fasta { "records" } else { "lines" };
            Some(format!(
                "{selector} selects {what}, and {other} goes by matches; leave out one of them"
            ))
        } else if let Some(other) = decoration.filter(|_| self.report == Report::Records) {
            Some(format!("records are printed as they are written; leave out {other}"))
        } else if let Some(other) =
            lineless.or(by_match).filter(|_| has_lines_of_context && prints_matches)
        {
            Some(format!("-A, -B and -C print lines, and {other} prints matches; leave them out"))
        } else {
            let other = lineless.filter(|_| args.line_number && prints_matches)?;
            Some(format!("-n numbers lines, and {other} has none; leave out -n"))
        }
    }
}

impl Reading {
    pub fn has_lines(self) -> bool {
        matches!(self, Self::Text | Self::Code)
    }
}

impl Report {
    /// Whether it needs every match even in a text file, where otherwise lines are selected.
    pub fn goes_by_matches(self) -> bool {
        self == Self::CountMatches || self.prints_matches()
    }

    /// Whether it has a line of output for every match.
    pub fn prints_matches(self) -> bool {
        matches!(self, Self::Matches | Self::Json | Self::Bed)
    }

    /// Whether a file is done with at its first match.
    pub fn needs_one_match(self) -> bool {
        matches!(self, Self::Nothing | Self::NameIfMatching | Self::NameIfNotMatching)
    }
}

fn place_first_operand(args: &mut Args) -> Result<(), String> {
    let has_patterns =
        !args.patterns.is_empty() || args.has_pattern_files() || args.like_file.is_some();
    let needs_pattern = !has_patterns && !args.duplicates;
    match args.first_operand.take() {
        Some(pattern) if needs_pattern => args.patterns.push(pattern),
        Some(path) => args.paths.insert(0, path.into()),
        None if !needs_pattern => {}
        None => {
            let example = if cfg!(windows) { "\"{x}{y}{y}{x}\"" } else { "'{x}{y}{y}{x}'" };
            return Err(format!(
                "no pattern was given\n\
                Usage: varmatch [OPTIONS] PATTERN [PATH...]\n\
                Try varmatch {example} FILE, or varmatch --help."
            ));
        }
    }
    Ok(())
}

/// The message for what `--unify` lacks, or for an option that it excludes.
fn unify_conflict(args: &Args) -> Option<String> {
    args.unify?;
    let excluded = first(&[
        (args.key.is_some(), "--key"),
        (args.dna, "--dna"),
        (args.mismatches > Some(0), "--mismatches"),
        (matches!(args.mode, Some(ModeName::Exclusive)), "--mode exclusive"),
        (matches!(args.engine, EngineName::Kmp), "--engine kmp"),
        (matches!(args.engine, EngineName::Fft), "--engine fft"),
    ]);
    if let Some(other) = excluded {
        return Some(format!("--unify does not work with {other}; leave out one of them"));
    }
    let message = match (args.has_example(), args.parameters.is_some()) {
        (false, false) => {
            "--unify needs an example and its variables; add --like or --like-file, and \
             --parameters SET"
        }
        (false, true) => "--unify needs an example; add --like or --like-file",
        (true, false) => {
            "--unify needs to know which symbols are variables; add --parameters SET, such as [A-Z]"
        }
        _ if args.decode.is_some() => {
            "--decode reads with a table of the text's symbols, and --unify gives none; use --values"
        }
        _ => return None,
    };
    Some(message.into())
}

/// The message for an option that lacks the others which it needs for source code.
fn code_conflict(args: &Args) -> Option<String> {
    let of_copies = first(&[
        (args.sarif, "--sarif"),
        (args.html.is_some(), "--html"),
        (args.fail_above.is_some(), "--fail-above"),
        (args.values && args.duplicates, "--values"),
    ]);
    match of_copies.filter(|_| !args.duplicates || args.code.is_none()) {
        Some("--values") => Some("--duplicates has --values only with --code; leave it out".into()),
        Some(option) => {
            Some(format!("{option} is for the copies in source code; add --code --duplicates"))
        }
        None => (!args.keep.is_empty() && !args.has_example())
            .then(|| "--keep is for the names of an example; add --like or --like-file".into()),
    }
}

/// The first of the options that have files read as records, if any was given.
fn record_option(args: &Args) -> Option<&'static str> {
    first(&[
        (args.fasta, "--fasta"),
        (args.both_strands, "--both-strands"),
        (args.bed.is_some(), "--bed"),
        (args.records, "--records"),
    ])
}

fn first(options: &[(bool, &'static str)]) -> Option<&'static str> {
    options.iter().find(|(given, _)| *given).map(|&(_, name)| name)
}

fn report(args: &Args, reading: Reading) -> Report {
    match args {
        Args { quiet: true, .. } => Report::Nothing,
        Args { files_with_matches: true, .. } => Report::NameIfMatching,
        Args { files_without_match: true, .. } => Report::NameIfNotMatching,
        Args { count: true, .. } => Report::Count,
        Args { count_matches: true, .. } => Report::CountMatches,
        Args { json: true, .. } => Report::Json,
        Args { bed: Some(_), .. } => Report::Bed,
        Args { records: true, .. } => Report::Records,
        Args { invert_match: true, .. } if reading == Reading::Fasta => Report::Records,
        Args { decode: None, .. } if reading.has_lines() => Report::Lines,
        _ => Report::Matches,
    }
}

fn symbols(name: Option<UnitName>, reading: Reading) -> Symbols {
    use UnitName::*;
    let name = name.unwrap_or(if reading.has_lines() { Utf8 } else { U8 });
    let unit = match name {
        Utf8 => Unit::Utf8,
        U8 => Unit::U8,
        U16 | U16le | U16be => Unit::U16,
        U32 | U32le | U32be => Unit::U32,
        U64 | U64le | U64be => Unit::U64,
    };
    let byte_order = match name {
        U16le | U32le | U64le => ByteOrder::Little,
        U16be | U32be | U64be => ByteOrder::Big,
        _ => ByteOrder::Native,
    };
    Symbols { unit, byte_order, are_characters: reading != Reading::Raw }
}

fn style(when: When) -> Style {
    let terminal = io::stdout().is_terminal();
    let refused = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let shows_color = terminal && enable_escapes(io::stdout());
    let color = match when {
        When::Auto => shows_color && !refused && !is_dumb_terminal(),
        When::Always => true,
        When::Never => false,
    };
    Style { color, terminal }
}
