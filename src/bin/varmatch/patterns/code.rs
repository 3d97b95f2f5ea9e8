//! Reads the patterns as snippets of code, in each language that a file may turn out to have.

use std::fs::File;
use std::path::Path;

use varmatch::{PatternSet, Syntax, Unit};

use super::source::Source;
use super::{caret, gather};
use crate::code::{Kind, LANGUAGES, Language, Query, Refusal, lex};
use crate::doubts::Doubt;
use crate::input::{Input, TextReader};
use crate::matcher::{Compiled, Matcher};
use crate::output::{describe, shown, shown_path, warn};
use crate::settings::Settings;
use crate::snippets::Dialect;

pub fn compile(settings: &Settings) -> Result<Matcher, String> {
    let args = &settings.args;
    let sources = match &args.like_file {
        Some(path) => vec![read_example(path, settings)?],
        None => gather::sources(settings)?,
    };
    let kind =
        if args.has_example() { Kind::Example { kept: args.keep.clone() } } else { Kind::Holes };
    let options = settings
        .options()
        .syntax(Syntax::Text)
        .unit(Unit::U32)
        .whole_word(false)
        .non_overlapping(false);
    let texts = Vec::from_iter(sources.iter().map(|source| source.text.clone()));
    let dialect = |language: &'static Language| {
        let query = Query::new(&texts, language, &kind, (&options, args.mismatches > Some(0)));
        let name = language.name();
        let doubt = match &query {
            Ok(query) => query
                .warning
                .as_ref()
                .map(|it| format!("warning: in {name}, {}", message(it, &sources))),
            Err(it) => Some(format!(
                "warning: no {name} is searched, since there {}",
                message(it, &sources)
            )),
        };
        Dialect {
            language,
            query: query.map_err(|it| message(&it, &sources)),
            doubt: doubt.map(Doubt::new),
        }
    };
    let dialects = Vec::from_iter(
        args.language().map_or(LANGUAGES.to_vec(), |it| vec![it]).into_iter().map(dialect),
    );
    if let (Err(message), true) = (&dialects[0].query, dialects.iter().all(|it| it.query.is_err()))
    {
        return Err(message.clone());
    }
    let has_name = |name: &String| {
        texts
            .iter()
            .any(|text| lex(text, dialects[0].language).words.spellings.contains(&name.as_bytes()))
    };
    if let Some(name) = args.keep.iter().find(|name| !has_name(name)) {
        warn(
            settings,
            &format!("warning: the example has no name `{}` for --keep", shown(name.as_bytes())),
        );
    }
    let none = PatternSet::compile([""; 0], &options).map_err(|error| error.to_string())?;
    Ok(Matcher {
        heeds_encoding: texts.iter().any(|text| !text.is_ascii()),
        labels: gather::labels(&sources, settings),
        names: sources.into_iter().map(|source| source.name).collect(),
        dialects,
        ..Matcher::new(Compiled::Many(none))
    })
}

fn read_example(path: &Path, settings: &Settings) -> Result<Source, String> {
    let origin = format!("{}: ", shown_path(path));
    let read = || {
        let mut reader = TextReader::new(File::open(path)?, settings.text_options());
        while reader.fill()? {}
        Ok(Source::new(reader.whole().to_vec(), origin.clone()))
    };
    read().map_err(|error| format!("{origin}{}", describe(&error)))
}

/// It shows the line of the snippet that the fault is in.
fn message(Refusal { pattern, offset, cause, hint }: &Refusal, sources: &[Source]) -> String {
    let Source { text, origin, .. } = &sources[*pattern];
    let start = memchr::memrchr(b'\n', &text[..*offset]).map_or(0, |end| end + 1);
    let line = text[start..].split(|&byte| byte == b'\n').next().unwrap_or_default();
    let number = memchr::memchr_iter(b'\n', &text[..start]).count() + 1;
    let place = if text.contains(&b'\n') { format!(", in line {number}") } else { String::new() };
    format!("{origin}{cause}{place}\n{}", caret::point_at(line, offset - start, hint))
}
