//! From the arguments and the pattern files to a compiled matcher.

mod caret;
mod gather;
mod hex_readings;
mod line_ends;
mod named;
mod source;
mod weak_example;

use std::ffi::OsStr;
use std::fs;
use std::path::Path;

use varmatch::{Error, Options, Pattern, PatternSet, SymbolSet, Syntax, Unit};

use self::gather::normalized;
use self::source::Source;
use crate::args::ModeName;
use crate::matcher::{Compiled, Matcher};
use crate::output::{describe, shown, shown_path, warn};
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
    let sources = gather::sources(settings)?;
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
    matcher.names = sources.into_iter().map(|source| source.name).collect();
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
    let source = Source::new(text, format!("{option}: "));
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
