//! What the options mean together.
//!
//! The rest of the command asks two things of them most: how files are read, which is the [`Reading`],
//! and what is printed for each, which is the [`Report`].

use std::env;
use std::io::{self, IsTerminal};
use std::ops::Range;

use varmatch::{ByteOrder, Engine, Mode, Options, Syntax, Unify, Unit};

use crate::arg_values::{EngineName, ModeName, UnifyName, UnitName, When};
use crate::args::Args;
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
    /// The patterns that match.
    Which,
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
        args.byte_offset |= args.hex_offsets;
        args.text |= args.passthru && !args.skip_binary;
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
        Ok(Self { args, unexpanded, reading, report, symbols, context, limit, style })
    }

    pub fn syntax(&self) -> Syntax {
        match &self.args {
            Args { perl_regexp: true, .. } | Args { extended_regexp: true, .. } => Syntax::Regex,
            // Only a regex may be empty.
            Args { fixed_strings: true, .. } => Syntax::Regex,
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
            .line_by_line(self.reading == Reading::Text && !args.duplicates && !args.multiline)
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
        let is_unbounded = self.reading == Reading::Raw || self.crosses_lines();
        self.args.stream_limit.unwrap_or(if is_unbounded {
            varmatch::DEFAULT_STREAM_LIMIT
        } else {
            usize::MAX
        })
    }

    /// Whether text is read, in which a match may cross lines.
    pub fn crosses_lines(&self) -> bool {
        self.args.multiline && self.reading == Reading::Text
    }

    /// Whether `--at` takes a match that starts at this offset.
    pub fn takes_start(&self, offset: impl FnOnce() -> u64) -> bool {
        let offset = (!self.args.at.is_empty()).then(offset);
        offset.is_none_or(|offset| self.args.at.iter().any(|range| range.contains(&offset)))
    }

    /// The offsets from the first to the last that `--at` takes, if it was given.
    pub fn starts(&self) -> Option<Range<u64>> {
        self.args
            .at
            .iter()
            .cloned()
            .reduce(|all, one| all.start.min(one.start)..all.end.max(one.end))
    }

    /// Whether every match is printed or counted. Otherwise matches only select lines, records, files or patterns.
    pub fn reports_each_match(&self) -> bool {
        self.report.goes_by_matches() && self.report != Report::Which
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
            exact_offsets: args.byte_offset || args.json || !args.at.is_empty(),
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
}

impl Reading {
    pub fn has_lines(self) -> bool {
        matches!(self, Self::Text | Self::Code)
    }
}

impl Report {
    /// Whether it needs every match even in a text file, where otherwise lines are selected.
    pub fn goes_by_matches(self) -> bool {
        matches!(self, Self::CountMatches | Self::Which) || self.prints_matches()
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
    let needs_pattern = !args.needs_no_operand();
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

/// The first of the options that have files read as records, if any was given.
pub fn record_option(args: &Args) -> Option<&'static str> {
    first(&[
        (args.fasta, "--fasta"),
        (args.both_strands, "--both-strands"),
        (args.bed.is_some(), "--bed"),
        (args.records, "--records"),
        (args.circular, "--circular"),
    ])
}

pub fn first(options: &[(bool, &'static str)]) -> Option<&'static str> {
    options.iter().find(|(given, _)| *given).map(|&(_, name)| name)
}

fn report(args: &Args, reading: Reading) -> Report {
    match args {
        Args { quiet: true, .. } => Report::Nothing,
        Args { files_with_matches: true, .. } => Report::NameIfMatching,
        Args { files_without_match: true, .. } => Report::NameIfNotMatching,
        Args { count: true, .. } => Report::Count,
        Args { count_matches: true, .. } => Report::CountMatches,
        Args { which: true, .. } => Report::Which,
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
