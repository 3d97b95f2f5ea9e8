//! From the arguments and the pattern files to a compiled matcher.

mod caret;
mod hex_readings;
mod line_ends;
mod source;
mod weak_example;

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io;
use std::path::Path;

use varmatch::{Error, Options, Pattern, PatternSet, SymbolSet, Syntax, Unit};

use self::source::Source;
use crate::args::ModeName;
use crate::input::{PatternFile, composed};
use crate::matcher::{Compiled, Matcher};
use crate::output::{complain, describe, describe_malformed, shown, shown_path};
use crate::settings::{Reading, Settings};

pub fn compile(settings: &Settings) -> Result<Matcher, String> {
    let (args, mut options) = (&settings.args, settings.options());
    let domain = symbol_set("--domain", args.domain.as_deref(), settings)?;
    let parameters = symbol_set("--parameters", args.parameters.as_deref(), settings)?;
    options = domain.into_iter().fold(options, Options::domain);
    options = parameters.iter().cloned().fold(options, Options::parameters);
    let mut matcher = match &args.like_file {
        Some(path) => compile_example(path, options, settings)?,
        None => compile_sources(options, settings)?,
    };
    matcher.parameters = parameters;
    Ok(matcher)
}

fn compile_sources(options: Options, settings: &Settings) -> Result<Matcher, String> {
    let mut sources = from_arguments(settings).map_err(|error| describe(&error))?;
    for path in &settings.args.pattern_files {
        sources.extend(from_file(path, settings)?);
    }
    if sources.is_empty() && !settings.args.invert_match {
        warn(settings, "warning: -f gave no patterns, so nothing can match");
    }
    let mut compiled = compile_all(&sources, &options)?;
    if compiled.varies() && !settings.reports_each_match() {
        // Each start in a long run may have a match as long as the run, and a line needs none of them.
        compiled = compile_all(&sources, &options.non_overlapping(true))?;
    }
    let syntax = settings.syntax();
    if settings.reading == Reading::Text && matches!(syntax, Syntax::Text | Syntax::Regex) {
        sources.iter().try_for_each(|source| refuse_line_end(source, syntax))?;
    }
    if syntax == Syntax::Regex && restricts_variables(settings) {
        let warning = "warning: --mode and --domain do not apply to the groups of a regex; \
                       leave out -P, and write variables as in {x}";
        warn(settings, warning);
    }
    if syntax == Syntax::Hex
        && settings.symbols.unit == Unit::U8
        && let Some(warning) = sources.iter().find_map(hex_readings::warning)
    {
        warn(settings, &warning);
    }
    let mut matcher = Matcher::new(compiled);
    if syntax == Syntax::Like {
        let origins = sources.iter().map(|source| &source.origin[..]);
        warn_of_weak_example(origins.zip(matcher.patterns()), settings);
    }
    matcher.has_iupac_codes = sources.iter().any(|source| source.has_iupac_codes(syntax));
    matcher.heeds_encoding =
        settings.args.word_regexp || !sources.iter().all(|source| source.is_plain_ascii(syntax));
    Ok(matcher)
}

/// Each example comes with the start of a message about it.
fn warn_of_weak_example<'a>(
    examples: impl IntoIterator<Item = (&'a str, &'a Pattern)>,
    settings: &Settings,
) {
    let warning = examples.into_iter().find_map(|(origin, example)| {
        Some(format!("{origin}{}", weak_example::warning(example, settings)?))
    });
    warning.inspect(|warning| warn(settings, warning));
}

fn restricts_variables(settings: &Settings) -> bool {
    let args = &settings.args;
    args.domain.is_some() || args.mode.is_some_and(|mode| !matches!(mode, ModeName::Function))
}

fn compile_all(sources: &[Source], options: &Options) -> Result<Compiled, String> {
    let compiled = match sources {
        [only] => Pattern::compile(&only.text, options).map(Compiled::One),
        all => PatternSet::compile(all.iter().map(|one| &one.text), options).map(Compiled::Many),
    };
    compiled.map_err(|error| match (error.pattern_index(), sources) {
        (Some(index), _) => refusal(&sources[index], &error),
        (None, [only]) => refusal(only, &error),
        (None, _) => error.to_string(),
    })
}

/// The set that is the argument of an `option`, if that was given.
fn symbol_set(
    option: &str,
    argument: Option<&OsStr>,
    settings: &Settings,
) -> Result<Option<SymbolSet>, String> {
    let Some(argument) = argument else { return Ok(None) };
    let text =
        normalized(argument.as_encoded_bytes(), settings).map_err(|error| describe(&error))?;
    let source = Source { text, origin: format!("{option}: ") };
    let set = SymbolSet::parse(&source.text, &settings.options());
    set.map(Some).map_err(|error| refusal(&source, &error))
}

fn compile_example(path: &Path, options: Options, settings: &Settings) -> Result<Matcher, String> {
    let origin = format!("{}: ", shown_path(path));
    let example = fs::read(path).map_err(|error| format!("{origin}{}", describe(&error)))?;
    let pattern =
        Pattern::from_example(&example, &options).map_err(|error| format!("{origin}{error}"))?;
    warn_of_weak_example([(&origin[..], &pattern)], settings);
    Ok(Matcher::new(Compiled::One(pattern)))
}

/// An argument is composed if the text is, so that the two can be equal.
fn normalized(argument: &[u8], settings: &Settings) -> io::Result<Vec<u8>> {
    let composes = settings.reading == Reading::Text && settings.text_options().normalize;
    if composes { composed(argument) } else { Ok(argument.to_vec()) }
}

/// Whether a source begins with flags that let it be laid out on several lines, as `(?x)` does.
fn is_laid_out(source: &[u8], syntax: Syntax) -> bool {
    let flags = source.trim_ascii_start().strip_prefix(b"(?").unwrap_or_default();
    matches!(syntax, Syntax::Text | Syntax::Regex)
        && flags.iter().take_while(|flag| flag.is_ascii_alphabetic()).any(|&flag| flag == b'x')
}

/// As in grep, an argument of several lines is several patterns. In raw reading it is one, and so it is
/// if it is laid out.
fn from_arguments(settings: &Settings) -> io::Result<Vec<Source>> {
    let mut sources = Vec::new();
    for argument in &settings.args.patterns {
        let text = normalized(argument.as_encoded_bytes(), settings)?;
        let is_list = settings.reading == Reading::Text && !is_laid_out(&text, settings.syntax());
        let text = if is_list || settings.reading != Reading::Text {
            &text
        } else {
            text.trim_ascii_start()
        };
        let is_line_end = |byte: &u8| is_list && b"\r\n".contains(byte);
        let mut lines: Vec<_> = text.split(is_line_end).filter(|line| !line.is_empty()).collect();
        if lines.is_empty() {
            lines.push(b"");
        }
        sources.extend(lines.iter().map(|line| Source { text: line.to_vec(), origin: "".into() }));
    }
    Ok(sources)
}

fn from_file(path: &Path, settings: &Settings) -> Result<Vec<Source>, String> {
    let options = settings.text_options();
    let (name, file) = if path == Path::new("-") {
        (shown(settings.args.label.as_encoded_bytes()), PatternFile::read(io::stdin(), options))
    } else {
        (shown_path(path), File::open(path).and_then(|file| PatternFile::read(file, options)))
    };
    let file = file.map_err(|error| format!("{name}: {}", describe(&error)))?;
    let sources: Vec<_> = (file.patterns.into_iter())
        .map(|(line, text)| Source { text, origin: format!("{name}:{line}: ") })
        .collect();

    if let Some(warning) = describe_malformed(file.findings, options) {
        warn(settings, &format!("{name}: {warning}"));
    } else if file.findings.binary {
        warn(
            settings,
            &format!("{name}: warning: it has NUL bytes; if it is UTF-16, add --encoding utf-16"),
        );
    }
    if let Some(source) = sources.iter().find(|source| source.ends_in_space(settings.syntax())) {
        let origin = &source.origin;
        warn(
            settings,
            &format!("{origin}warning: the white space at the end of this pattern must match too"),
        );
    }
    Ok(sources)
}

fn warn(settings: &Settings, warning: &str) {
    if !settings.args.no_messages {
        complain(warning);
    }
}

/// Such a pattern would silently match nothing in grep.
fn refuse_line_end(source: &Source, syntax: Syntax) -> Result<(), String> {
    let Some(offset) = line_ends::needed(&source.text, syntax) else { return Ok(()) };
    let cause = "text is searched line by line, so a pattern cannot hold a line end";
    let hint = "write $ for the end of a line, or search across lines with --unit u8";
    Err(format!("{}{cause}\n{}", source.origin, caret::point_at(&source.text, offset, hint)))
}

fn refusal(source: &Source, error: &Error) -> String {
    let cause = format!("{}{}", source.origin, shown(error.cause().as_bytes()));
    let hint = shown(error.hint().unwrap_or_default().as_bytes());
    match error.offset().filter(|_| !source.text.is_empty()) {
        Some(offset) => format!("{cause}\n{}", caret::point_at(&source.text, offset, &hint)),
        None if hint.is_empty() => cause,
        None => format!("{cause}; {hint}"),
    }
}
