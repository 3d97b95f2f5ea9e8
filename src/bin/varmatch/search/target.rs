//! The search of one file: opening it, handing it to its search, and summing it up.

use std::io::{self, Seek};

use super::division::Division;
use super::file::FileSearch;
use super::parts;
use super::reading::{Extent, Rewind, read};
use super::run::Run;
use crate::doubts::Doubt;
use crate::files::Target;
use crate::input::decompress;
use crate::opened::Opened;
use crate::output::Printer;
use crate::settings::Report;
use crate::system::{has_metadata, reader};

/// Returns the number of lines, records or matches that were selected.
pub fn search(run: &Run<'_>, printer: &mut Printer<'_>, target: Target) -> io::Result<u64> {
    let (settings, args) = (run.settings, &run.settings.args);
    let is_standard_input = matches!(target, Target::StandardInput);
    if is_standard_input {
        // It may be named twice, and then the first gets all of it.
        printer.turn.wait();
    }
    let is_named = !matches!(target, Target::Found(_));
    let opened = open(run, target)?;
    let mut file = opened.file();
    let rewinds = is_standard_input && args.max_count.is_some() && !args.search_zip;
    let origin = (rewinds && has_metadata(file)).then(|| file.stream_position().ok()).flatten();

    let mut search = FileSearch::new(settings, run.matcher, printer, is_named);
    let mut stored = run.progress.count(reader(file));
    let extent = Extent::Whole(origin.map(|origin| Rewind { file, origin }));
    let (selected, garbage) = if args.search_zip {
        let mut content = decompress(stored)?;
        if !content.is_plain() {
            run.matcher.doubts.greps_z.as_ref().and_then(Doubt::take);
        }
        (read(&mut search, &mut content, extent)?, content.trailing_garbage())
    } else if !is_standard_input && let Some(division) = Division::new(run, file)? {
        (parts::search(run, &mut search, division)?, None)
    } else {
        (read(&mut search, &mut stored, extent)?, None)
    };
    let selected = if search.is_skipped() { 0 } else { selected };
    search.warn_if_binary(selected);
    if let Some(which) = search.which.take().filter(|_| selected > 0) {
        search.printer.which(&which);
    }
    let prints = settings.report == Report::Lines || settings.report.prints_matches();
    search.warn_of_cr(prints && args.line_number && selected > 0);
    match settings.report {
        Report::Count | Report::CountMatches => printer.count(selected),
        Report::NameIfMatching if selected > 0 => printer.name(),
        Report::NameIfNotMatching if selected == 0 => printer.name(),
        _ => {}
    }
    if let Some(garbage) = garbage {
        run.fail(printer, &garbage);
    }
    Ok(selected)
}

fn open(run: &Run<'_>, target: Target) -> io::Result<Opened> {
    let (opened, about) = target.open()?;
    let Some(about) = about else { return Ok(opened) };
    let report = run.settings.report;
    let prints_content =
        report.prints_matches() || matches!(report, Report::Lines | Report::Records);
    if prints_content && run.output_file.as_ref().is_some_and(|output| opened.is(output)) {
        return Err(io::Error::other("input file is also the output"));
    }
    if !run.has_several_files {
        run.progress.expect(about.len());
    }
    Ok(opened)
}
