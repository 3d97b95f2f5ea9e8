//! The search of one file: opening it, choosing its reader and its kind of search, and summing it up.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use same_file::Handle;

use super::file::FileSearch;
use super::lines::LineSearch;
use super::matches::MatchSearch;
use super::records;
use super::run::Run;
use crate::files::Target;
use crate::input::{RawReader, TextOptions, TextReader, decompress};
use crate::output::Printer;
use crate::settings::{Reading, Report};

/// As in grep, -m leaves standard input just after the last selected line, so that the next command
/// can go on from there.
struct Rewind<'a> {
    file: &'a File,
    /// The offset at which this search began.
    origin: u64,
}

/// Returns the number of lines, records or matches that were selected.
pub fn search(run: &Run<'_>, printer: &mut Printer<'_>, target: Target) -> io::Result<u64> {
    let (settings, args) = (run.settings, &run.settings.args);
    let is_standard_input = matches!(target, Target::StandardInput);
    if is_standard_input {
        // It may be named twice, and then the first gets all of it.
        printer.turn.wait();
    }
    let is_named = !matches!(target, Target::Found(_));
    let handle = open(run, target)?;
    let mut file = handle.as_file();
    let rewinds = is_standard_input && args.max_count.is_some() && !args.search_zip;
    let origin = rewinds.then(|| file.stream_position().ok()).flatten();

    let mut search = FileSearch::new(settings, run.matcher, printer, is_named);
    let source = run.progress.count(file);
    let source = if args.search_zip { decompress(source)? } else { Box::new(source) };
    let selected = read(&mut search, source, origin.map(|origin| Rewind { file, origin }))?;
    let selected = if search.is_skipped() { 0 } else { selected };
    search.warn_if_binary(selected);
    match settings.report {
        Report::Count | Report::CountMatches => printer.count(selected),
        Report::NameIfMatching if selected > 0 => printer.name(),
        Report::NameIfNotMatching if selected == 0 => printer.name(),
        _ => {}
    }
    Ok(selected)
}

fn open(run: &Run<'_>, target: Target) -> io::Result<Handle> {
    let handle = target.open()?;
    let about = handle.as_file().metadata()?;
    if about.is_dir() {
        return Err(io::Error::other("Is a directory; add -r to search the files in it"));
    }
    let report = run.settings.report;
    let prints_content =
        report.prints_matches() || matches!(report, Report::Lines | Report::Records);
    if prints_content && run.output_file.as_ref() == Some(&handle) {
        return Err(io::Error::other("input file is also the output"));
    }
    if !run.has_several_files {
        run.progress.expect(about.len());
    }
    Ok(handle)
}

fn read(
    search: &mut FileSearch<'_, '_>,
    source: impl Read,
    rewind: Option<Rewind<'_>>,
) -> io::Result<u64> {
    let settings = search.settings;
    let mut options = settings.text_options();
    // The message for a limit names an offset.
    options.exact_offsets |= search.matcher.varies;
    match (settings.reading, settings.report) {
        _ if settings.limit == 0 => Ok(0),
        (Reading::Raw, _) => MatchSearch::new(search)?.whole(&mut RawReader::new(source)),
        (Reading::Fasta, _) => records::search(search, source, options),
        (Reading::Text, report) if report.goes_by_matches() => {
            MatchSearch::new(search)?.whole(&mut TextReader::new(source, options))
        }
        (Reading::Text, _) => {
            let exact_offsets = options.exact_offsets || rewind.is_some();
            let mut reader = TextReader::new(source, TextOptions { exact_offsets, ..options });
            let (selected, stop) = LineSearch::new(search).run(&mut reader)?;
            if let Some((Rewind { mut file, origin }, stop)) = rewind.zip(stop) {
                file.seek(SeekFrom::Start(origin + stop))?;
            }
            Ok(selected)
        }
    }
}
