//! Refuses options that exclude each other, or that lack another, where the parser cannot tell that by itself.

use crate::arg_values::{EngineName, ModeName, UnitName};
use crate::args::Args;
use crate::settings::{Reading, Report, Settings, first, record_option};

pub fn check(settings: &Settings) -> Result<(), String> {
    let conflict = unify_conflict(&settings.args)
        .or_else(|| code_conflict(&settings.args))
        .or_else(|| input_conflict(settings))
        .or_else(|| output_conflict(settings));
    conflict.map_or(Ok(()), Err)
}

/// The message for options that do not fit the way of reading or the kind of pattern.
fn input_conflict(settings: &Settings) -> Option<String> {
    let args = &settings.args;
    let unit_fits = match (settings.reading, args.unit) {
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
    } else if args.any_alignment && settings.reading != Reading::Raw {
        Some("--any-alignment is for wide units; add one, such as --unit u16le".into())
    } else if args.encoding.is_some() && settings.reading == Reading::Raw {
        let message = "--encoding is for text, and raw reading takes the bytes as they are";
        (!args.has_pattern_files()).then(|| format!("{message}; leave out --encoding"))
    } else {
        None
    }
}

/// The message for options that do not fit what is printed.
fn output_conflict(settings: &Settings) -> Option<String> {
    let args = &settings.args;
    let raw = first(&[(settings.reading == Reading::Raw, "raw reading (--hex, --key, --unit)")]);
    let lineless = raw.or(record_option(args));
    let by_match = raw.or(first(&[
        (settings.report == Report::Json, "--json"),
        (settings.report == Report::Bed, "--bed"),
        (settings.report == Report::CountMatches, "--count-matches"),
        (settings.report == Report::Which, "--which"),
        (settings.report == Report::Matches && args.decode.is_some(), "--decode"),
    ]));
    let prints_matches = settings.report.prints_matches();
    let decoration = first(&[
        (args.only_matching, "-o"),
        (args.values, "--values"),
        (args.decode.is_some(), "--decode"),
        (args.line_number, "-n"),
        (args.byte_offset, "-b"),
        (args.with_filename, "-H"),
        (settings.context.is_some(), "-A, -B and -C"),
    ]);
    let has_lines_of_context = settings.context.is_some() && settings.reading != Reading::Raw;
    let selector = first(&[(args.invert_match, "-v"), (args.records, "--records")]);
    let rewriter = first(&[(args.replace.is_some(), "--replace"), (args.passthru, "--passthru")]);

    if let Some((rewriter, other)) = rewriter.zip(lineless.or(by_match)) {
        Some(format!(
            "{rewriter} prints lines of text, and {other} does not; leave out one of them"
        ))
    } else if let Some((selector, other)) = selector.zip(by_match) {
        let what = if settings.reading == Reading::Fasta { "records" } else { "lines" };
        Some(format!(
            "{selector} selects {what}, and {other} goes by matches; leave out one of them"
        ))
    } else if let Some(other) = decoration.filter(|_| settings.report == Report::Records) {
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
