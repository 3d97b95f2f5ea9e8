//! From the arguments and the pattern files to a compiled matcher.

mod across_lines;
mod byte_escapes;
mod caret;
mod code;
mod extended;
mod fasta;
mod gather;
mod iupac;
mod named;
mod source;
mod warnings;
mod weak_example;

use std::ffi::OsStr;
use std::fs;
use std::path::Path;

use varmatch::{Engine, Error, Options, Pattern, PatternSet, SymbolSet, Syntax};

pub use self::gather::excluded_globs;
use self::gather::{labels, normalized};
use self::source::Source;
use crate::arg_values::ModeName;
use crate::matcher::{Compiled, Matcher};
use crate::output::{describe, shown, shown_path, warn};
use crate::remedies;
use crate::settings::{Reading, Settings};
use crate::template::{self, Template};

pub fn compile(settings: &Settings) -> Result<Matcher, String> {
    if settings.reading == Reading::Code {
        return code::compile(settings);
    }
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

fn compile_sources(mut options: Options, settings: &Settings) -> Result<Matcher, String> {
    let (args, mut sources) = (&settings.args, gather::sources(settings)?);
    let labels = labels(&sources, settings);
    if args.fixed_strings {
        sources.iter_mut().for_each(Source::escape);
    } else if args.extended_regexp {
        sources.iter().try_for_each(|source| extended::check(source, settings))?;
    }
    let compile =
        |options: &Options| match settings.crosses_lines() && settings.syntax() == Syntax::Regex {
            // An error is shown in the source as it was written.
            true => compile_with_flags(&sources, "(?m)", options)
                .or_else(|_| compile_all(&sources, options)),
            false => compile_all(&sources, options),
        };
    let mut compiled = compile(&options)?;
    // Each start in a long run may have a match as long as the run, and a line needs none of them.
    let is_wasteful = compiled.varies() || settings.crosses_lines() || args.which;
    if is_wasteful && !settings.reports_each_match() && args.at.is_empty() {
        options = options.non_overlapping(true);
        compiled = compile(&options)?;
    }
    let syntax = settings.syntax();
    let mut matcher = Matcher::new(compiled);
    across_lines::check(&sources, matcher.patterns(), settings)?;
    if syntax == Syntax::Regex && restricts_variables(settings) {
        let warning = "warning: --mode and --domain do not apply to the groups of a regex; \
                       leave out -P, and write variables as in {x}";
        warn(settings, warning);
    }
    if settings.keeps_cr() && !args.multiline {
        matcher.one_line = Some(compile_for_one_line(&sources, options, settings)?.into());
    }
    if syntax == Syntax::Like {
        let origins = sources.iter().map(|source| &source.origin[..]);
        warn_of_weak_example(origins.zip(matcher.patterns()), settings);
    }
    matcher.doubts = warnings::give(&sources, matcher.patterns(), settings);
    matcher.doubts.greps_z = across_lines::doubt_z(&sources, settings);
    matcher.heeds_encoding =
        settings.args.word_regexp || !sources.iter().all(|source| source.is_plain_ascii(syntax));
    (matcher.labels, matcher.templates) = (labels, templates(&matcher, settings)?);
    matcher.names = sources.into_iter().map(|source| source.name).collect();
    Ok(matcher)
}

/// In the library, -x and the text syntax's `^` and `$` hold at a CR too. So they become the ends of the text.
fn compile_for_one_line(
    sources: &[Source],
    options: Options,
    settings: &Settings,
) -> Result<Matcher, String> {
    let flags =
        if matches!(settings.syntax(), Syntax::Text | Syntax::Regex) { "(?-m)" } else { "" };
    let compiled =
        compile_with_flags(sources, flags, &options.line_by_line(false).engine(Engine::Auto))?;
    Ok(Matcher { is_whole: settings.args.line_regexp, ..Matcher::new(compiled) })
}

fn compile_with_flags(
    sources: &[Source],
    flags: &str,
    options: &Options,
) -> Result<Compiled, String> {
    compile_all(&Vec::from_iter(sources.iter().map(|source| source.with_flags(flags))), options)
}

fn templates(matcher: &Matcher, settings: &Settings) -> Result<Vec<Template>, String> {
    let Some(source) = &settings.args.replace else { return Ok(Vec::new()) };
    let source =
        normalized(source.as_encoded_bytes(), settings).map_err(|error| describe(&error))?;
    let (templates, unknown) = template::parse(&source, matcher.patterns());
    if let Some(name) = unknown.map(shown) {
        let cause =
            format!("--replace names `{name}`, which is no variable, and so stands for nothing");
        warn(
            settings,
            &format!("warning: {cause}; write ${{1}}a for $1 before a letter, or $$ for the sign"),
        );
    }
    if source.windows(2).any(|pair| matches!(pair, [b'\\', b'1'..=b'9'])) {
        warn(
            settings,
            r"warning: in --replace, `\1` is those very characters; write $1 for a group",
        );
    }
    Ok(templates)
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
        // Without a caret or a file's line, nothing else tells which pattern it is.
        (Some(index), _) if sources[index].origin.is_empty() && error.offset().is_none() => {
            let text = &sources[index].text;
            let origin = format!("pattern {index} (`{}`): ", caret::start_of(text));
            refusal(&Source::new(text.clone(), origin), &error)
        }
        (Some(index), _) => refusal(&sources[index], &error),
        (None, [only]) => refusal(only, &error),
        (None, _) => error.to_string(),
    })
}

/// The set that is the argument of an `option`, if that was given.
pub fn symbol_set(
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
    Ok(Matcher { labels: vec![shown_path(path)], ..Matcher::new(Compiled::One(pattern)) })
}

fn refusal(source: &Source, error: &Error) -> String {
    let cause = format!("{}{}", source.origin, shown(error.cause().as_bytes()));
    let hint = shown(remedies::hint(error).unwrap_or_default().as_bytes());
    match error.offset().filter(|_| !source.text.is_empty()) {
        Some(offset) => format!("{cause}\n{}", caret::point_at(&source.text, offset, &hint)),
        None if hint.is_empty() => cause,
        None => format!("{cause}; {hint}"),
    }
}
