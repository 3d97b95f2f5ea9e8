//! Gathers the patterns as they are written, from the arguments and the pattern files.

use std::fs::File;
use std::io;
use std::path::Path;

use varmatch::Syntax;

use super::named::{self, Named};
use super::source::Source;
use crate::input::{PatternFile, composed};
use crate::output::{describe, describe_malformed, shown, shown_path, warn};
use crate::settings::{Reading, Settings};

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

/// An argument is composed if the text is, so that the two can be equal.
pub fn normalized(argument: &[u8], settings: &Settings) -> io::Result<Vec<u8>> {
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
        sources.extend(lines.iter().map(|line| Source::new(line.to_vec(), "".into())));
    }
    Ok(sources)
}

/// The lines of a pattern file that are not blank.
fn read_lines(path: &Path, settings: &Settings) -> Result<Vec<Source>, String> {
    let options = settings.text_options();
    let (name, file) = if path == Path::new("-") {
        (shown(settings.args.label.as_encoded_bytes()), PatternFile::read(io::stdin(), options))
    } else {
        (shown_path(path), File::open(path).and_then(|file| PatternFile::read(file, options)))
    };
    let file = file.map_err(|error| format!("{name}: {}", describe(&error)))?;
    let sources: Vec<_> = (file.patterns.into_iter())
        .map(|(line, text)| Source::new(text, format!("{name}:{line}: ")))
        .collect();

    if let Some(warning) = describe_malformed(file.findings, options) {
        warn(settings, &format!("{name}: {warning}"));
    } else if file.findings.binary {
        warn(
            settings,
            &format!("{name}: warning: it has NUL bytes; if it is UTF-16, add --encoding utf-16"),
        );
    }
    Ok(sources)
}

fn from_named_file(path: &Path, settings: &Settings) -> Result<Vec<Source>, String> {
    let mut sources = Vec::new();
    for Source { text, origin, .. } in read_lines(path, settings)? {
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
    let sources = read_lines(path, settings)?;
    if let Some(source) = sources.iter().find(|source| source.ends_in_space(settings.syntax())) {
        let origin = &source.origin;
        warn(
            settings,
            &format!("{origin}warning: the white space at the end of this pattern must match too"),
        );
    }
    Ok(sources)
}
