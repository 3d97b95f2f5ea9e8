//! Gathers the patterns as they are written, from the arguments and the pattern files.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use varmatch::Syntax;

use super::fasta;
use super::named::{self, Named};
use super::source::Source;
use crate::arg_values::BedName;
use crate::glob::Glob;
use crate::input::{PatternFile, TextOptions, composed};
use crate::output::{describe, describe_malformed, describe_misread, shown, shown_path, warn};
use crate::settings::{Reading, Settings};

const EXAMPLE_OF_LINES: &str = "warning: each line of the example is a pattern of its own; to find \
    them together, put them in a file for --like-file";
const CR_BEFORE_END: &str = "warning: a CR ends a line of patterns, so the `$` after it is a \
    pattern of its own; to find CRLF line ends, add --as-is, or search for '\\r\\n' with --unit u8";
const FASTA_AS_LINES: &str = "warning: this looks like FASTA, and -f takes each of its lines for a \
    pattern; read it with --named-patterns";
const STOP_AS_REPEAT: &str = "warning: the * at the end repeats the letter before it; leave it out, \
    or write \\* for a stop";
const IN_SINGLE_QUOTES: &str = "warning: the single quotes are part of the pattern; cmd.exe \
    removes only double quotes";

/// All patterns, in the order of their numbers.
pub fn sources(settings: &Settings) -> Result<Vec<Source>, String> {
    let mut sources = from_arguments(settings).map_err(|error| describe(&error))?;
    for path in &settings.args.pattern_files {
        sources.extend(from_plain_file(path, settings)?);
    }
    for path in &settings.args.named_patterns {
        sources.extend(from_named_file(path, settings)?);
    }
    if sources.is_empty() && !settings.args.invert_match {
        let option = if settings.args.pattern_files.is_empty() { "--named-patterns" } else { "-f" };
        warn(settings, &format!("warning: {option} gave no patterns, so nothing can match"));
    }
    Ok(sources)
}

/// What stands for each pattern in the output, if anything must: its name, or else its source.
pub fn labels(sources: &[Source], settings: &Settings) -> Vec<String> {
    let is_wanted = settings.args.which || settings.args.bed == Some(BedName::Names);
    let label = |source: &Source| source.name.clone().unwrap_or_else(|| shown(&source.text));
    sources.iter().filter(|_| is_wanted).map(label).collect()
}

/// The globs in the files of `--exclude-from`.
pub fn excluded_globs(paths: &[PathBuf]) -> Result<Vec<Glob>, String> {
    let mut globs = Vec::new();
    for path in paths {
        let (name, options) = (shown_path(path), TextOptions::default());
        let file = match path == Path::new("-") {
            true => PatternFile::read(io::stdin(), None, options),
            false => File::open(path).and_then(|file| PatternFile::read(file, None, options)),
        };
        for (line, text) in file.map_err(|error| format!("{name}: {}", describe(&error)))?.patterns
        {
            let glob = Glob::new(&text.trim_ascii_end().to_str_lossy());
            globs
                .push(glob.map_err(|cause| format!("{name}:{line}: {}", shown(cause.as_bytes())))?);
        }
    }
    Ok(globs)
}

/// An argument is composed if the text is, so that the two can be equal.
pub fn normalized(argument: &[u8], settings: &Settings) -> io::Result<Vec<u8>> {
    let composes = settings.reading.has_lines() && settings.text_options().normalize;
    if composes { composed(argument) } else { Ok(argument.to_vec()) }
}

/// Whether a source begins with flags that let it be laid out on several lines, as `(?x)` does.
fn is_laid_out(source: &[u8], syntax: Syntax) -> bool {
    let flags = source.trim_ascii_start().strip_prefix(b"(?").unwrap_or_default();
    matches!(syntax, Syntax::Text | Syntax::Regex)
        && flags.iter().take_while(|flag| flag.is_ascii_alphabetic()).any(|&flag| flag == b'x')
}

/// As in grep, an argument of several lines is several patterns. In raw reading, in code and with -U it is one, and
/// so it is if it is laid out.
fn from_arguments(settings: &Settings) -> io::Result<Vec<Source>> {
    let (mut sources, mut warning) = (Vec::new(), None);
    for argument in &settings.args.patterns {
        let text = normalized(argument.as_encoded_bytes(), settings)?;
        let has_layout = settings.reading == Reading::Text
            && !settings.args.fixed_strings
            && is_laid_out(&text, settings.syntax());
        let is_list = settings.reading == Reading::Text && !has_layout && !settings.args.multiline;
        let text = if has_layout { text.trim_ascii_start() } else { &text };
        let is_line_end =
            |byte: &u8| is_list && (*byte == b'\n' || *byte == b'\r' && !settings.keeps_cr());
        if settings.reading == Reading::Code {
            sources.push(Source::new(text.replace("\r\n", "\n"), "".into()));
            continue;
        }
        let mut lines: Vec<_> = text.split(is_line_end).filter(|line| !line.is_empty()).collect();
        if lines.is_empty() {
            lines.push(b"");
        }
        if settings.args.like && lines.len() > 1 {
            warning = Some(EXAMPLE_OF_LINES);
        } else if is_list && !settings.keeps_cr() && text.ends_with(b"\r$") {
            warning = Some(CR_BEFORE_END);
        } else if cfg!(windows) && matches!(text, [b'\'', .., b'\'']) {
            warning = Some(IN_SINGLE_QUOTES);
        }
        sources.extend(lines.iter().map(|line| Source::new(line.to_vec(), "".into())));
    }
    warning.inspect(|warning| warn(settings, warning));
    Ok(sources)
}

/// The name of a pattern file for messages, and its lines that are not blank.
fn read_lines(path: &Path, settings: &Settings) -> Result<(String, Vec<Source>), String> {
    let (own, options) = (settings.args.pattern_encoding, settings.text_options());
    let (name, file) = if path == Path::new("-") {
        (
            shown(settings.args.label.as_encoded_bytes()),
            PatternFile::read(io::stdin(), own, options),
        )
    } else {
        (shown_path(path), File::open(path).and_then(|file| PatternFile::read(file, own, options)))
    };
    let file = file.map_err(|error| format!("{name}: {}", describe(&error)))?;
    let sources: Vec<_> = (file.patterns.into_iter())
        .map(|(line, text)| Source::new(text, format!("{name}:{line}: ")))
        .collect();

    if let Some((line, other)) = file.ambiguous_line.zip(options.encoding) {
        let other = other.to_string().to_lowercase();
        let cause = format!("this line was read as UTF-8, and is other text in {other}");
        let hint = format!("add --pattern-encoding {other} or --pattern-encoding utf-8");
        warn(settings, &format!("{name}:{line}: warning: {cause}; {hint}"));
    } else if let Some(format) = file.findings.compressed {
        let warning = format!("warning: this is {format} data; unpack it, and pipe it to -f -");
        warn(settings, &format!("{name}: {warning}"));
    } else if let Some(warning) = describe_malformed(
        file.findings,
        TextOptions { encoding: own.or(options.encoding), ..options },
    ) {
        let option = if own.is_some() { "--pattern-encoding" } else { "--encoding" };
        warn(settings, &format!("{name}: {}", warning.replace("--encoding", option)));
    } else if let Some(encoding) = file.findings.misread_as {
        warn(settings, &format!("{name}: {}", describe_misread(encoding, false)));
    } else if file.findings.binary {
        warn(
            settings,
            &format!("{name}: warning: it has NUL bytes; if it is UTF-16, add --encoding utf-16"),
        );
    }
    Ok((name, sources))
}

fn from_named_file(path: &Path, settings: &Settings) -> Result<Vec<Source>, String> {
    let (file, lines) = read_lines(path, settings)?;
    if let Some(lines) = fasta::from_first_header(&lines) {
        let records = fasta::records(&file, lines).map_err(|error| format!("{file}: {error}"))?;
        let has_repeats = matches!(settings.syntax(), Syntax::Text | Syntax::Regex);
        if let Some(record) = records.iter().find(|it| has_repeats && fasta::ends_in_stop(it)) {
            warn(settings, &format!("{}{STOP_AS_REPEAT}", record.origin));
        }
        return Ok(records);
    }
    let mut sources = Vec::new();
    for Source { text, origin, .. } in lines {
        let line = named::parse(&text).map_err(|cause| format!("{origin}{cause}"))?;
        sources.extend(line.map(|Named { name, pattern }| Source {
            text: pattern,
            origin,
            name: Some(name),
        }));
    }
    Ok(sources)
}

fn from_plain_file(path: &Path, settings: &Settings) -> Result<Vec<Source>, String> {
    let (file, sources) = read_lines(path, settings)?;
    let is_fasta = |lines| settings.reading == Reading::Fasta || fasta::has_sequences(lines);
    if fasta::from_first_header(&sources).is_some_and(is_fasta) {
        warn(settings, &format!("{file}: {FASTA_AS_LINES}"));
    } else if let Some(source) = sources
        .iter()
        .find(|it| settings.reading != Reading::Code && it.ends_in_space(settings.syntax()))
    {
        let origin = &source.origin;
        warn(
            settings,
            &format!("{origin}warning: the white space at the end of this pattern must match too"),
        );
    }
    Ok(sources)
}
