//! The search in code. A file is read whole, and a match selects all the lines that it touches.

use std::io::{self, Read};
use std::ops::Range;

use super::file::FileSearch;
use super::halt::Halt;
use crate::code::{Hit, MAX_TEXT};
use crate::input::{Input, TextOptions, TextReader};
use crate::output::{CodeFile, Role, TOO_LONG, describe_fault};
use crate::settings::Report;
use crate::snippets::{dialect, language_of};

/// Returns the number of lines or matches that were selected.
pub fn search(
    file: &mut FileSearch<'_, '_>,
    source: &mut dyn Read,
    options: TextOptions,
) -> io::Result<u64> {
    let (settings, args, matcher) = (file.settings, &file.settings.args, file.matcher);
    let mut input = TextReader::new(source, options);
    while file.fill(&mut input)? {
        if input.held().bytes.len() > MAX_TEXT {
            return Err(io::Error::other(TOO_LONG));
        }
    }
    if file.is_skipped() {
        return Ok(0);
    }
    let text = input.held().bytes;
    let dialect = dialect(&matcher.dialects, language_of(args, file.printer.path(), text));
    if let (Err(message), true) = (&dialect.query, file.is_named) {
        return Err(io::Error::other(format!("in {}, {message}", dialect.language.name())));
    }
    file.raise(dialect.doubt.as_ref());
    let Ok(query) = &dialect.query else { return Ok(0) };
    let Some(tokens) = query.read(text, args.invert_match) else { return Ok(0) };
    if let Some(warning) = describe_fault(&tokens, text, (file.is_named, input.findings())) {
        file.warn(&warning);
    }
    if !query.can_cover(&tokens) {
        return Err(io::Error::other("its brackets nest too deeply for holes and gaps"));
    }
    let needs_all = args.invert_match || !settings.report.needs_one_match();
    let (mut hits, failure) = query.search(&tokens, if needs_all { usize::MAX } else { 1 });
    if args.non_overlapping {
        let mut free_from = vec![0; matcher.names.len()];
        hits.retain(|hit| is_apart(hit, &mut free_from[hit.index]));
    }
    let selected = match hits.is_empty() && !args.invert_match {
        true => 0,
        false => {
            let code = CodeFile::new(&input, &tokens);
            limit(&mut hits, &code, if args.invert_match { u64::MAX } else { settings.limit });
            report(file, &code, &hits)
        }
    };
    let Some(error) = failure else { return Ok(selected) };
    let position = error.text_offset().and_then(|index| tokens.spans.get(index as usize));
    Err(Halt { position: position.map(|span| span[0].into()), ..Halt::new(&error, 0, 1) }
        .in_file(&input))
}

/// Whether a match begins after the last one for which this held.
fn is_apart(hit: &Hit<'_>, free_from: &mut u64) -> bool {
    (hit.found.start() >= *free_from).then(|| *free_from = hit.found.end()).is_some()
}

/// Keeps the matches that begin in the first so many lines in which any does.
fn limit(hits: &mut Vec<Hit<'_>>, code: &CodeFile<'_, impl Input>, most: u64) {
    let lines = hits.chunk_by(|one, other| code.lines_of(one).start == code.lines_of(other).start);
    if most < hits.len() as u64 {
        hits.truncate(lines.take(most as usize).map(<[_]>::len).sum());
    }
}

fn report(file: &mut FileSearch<'_, '_>, code: &CodeFile<'_, impl Input>, hits: &[Hit<'_>]) -> u64 {
    let (settings, args, printer) = (file.settings, &file.settings.args, &mut *file.printer);
    if let Some(which) = &file.which {
        let _ = hits.iter().try_for_each(|hit| which.note(hit.index));
    }
    if settings.report.goes_by_matches() {
        hits.iter()
            .filter(|_| settings.report == Report::Json)
            .for_each(|hit| printer.code_json(code, hit));
        return hits.len() as u64;
    }
    let mut selected = joined(hits.iter().map(|hit| code.lines_of(hit)));
    if args.invert_match {
        let bounds = Vec::from_iter(
            [0].into_iter()
                .chain(selected.iter().flat_map(|it| [it.start, it.end]))
                .chain([code.line_count()]),
        );
        let lines = bounds.chunks(2).flat_map(|pair| pair[0]..pair[1]);
        selected = joined(
            lines.take(settings.limit.try_into().unwrap_or(usize::MAX)).map(|line| line..line + 1),
        );
    }
    if settings.report == Report::Lines {
        // As in grep, a match that begins inside one that is shown is not shown itself.
        let mut free_from = 0;
        let shown = Vec::from_iter(hits.iter().filter(|hit| is_apart(hit, &mut free_from)));
        match args.only_matching {
            true => shown
                .iter()
                .filter(|_| !args.invert_match)
                .for_each(|hit| printer.code_match(code, hit)),
            false => print_lines(file, code, &selected, &shown),
        }
    }
    selected.iter().map(|lines| lines.len() as u64).sum()
}

fn print_lines(
    file: &mut FileSearch<'_, '_>,
    code: &CodeFile<'_, impl Input>,
    selected: &[Range<usize>],
    shown: &[&Hit<'_>],
) {
    let (context, paints) = (file.settings.context, file.printer.paints(code, shown));
    let (before, after) = context.map_or((0, 0), |it| (it.before, it.after));
    let widened = |it: &Range<usize>| {
        it.start.saturating_sub(before)..it.end.saturating_add(after).min(code.line_count())
    };
    for (index, group) in joined(selected.iter().map(widened)).into_iter().enumerate() {
        if context.is_some() {
            file.printer.group_separator(index == 0);
        }
        for line in group {
            let next = selected.get(selected.partition_point(|it| it.end <= line));
            let role = if next.is_some_and(|it| it.start <= line) {
                Role::Selected
            } else {
                Role::Context
            };
            let [first, end] = [line, line + 1]
                .map(|line| shown.partition_point(|hit| code.lines_of(hit).start < line));
            file.printer.code_line(code, (line, role), &paints, &shown[first..end]);
        }
    }
}

/// Joins the ranges that touch. Their starts must not fall.
fn joined(ranges: impl Iterator<Item = Range<usize>>) -> Vec<Range<usize>> {
    let mut all = Vec::<Range<usize>>::new();
    for range in ranges {
        match all.last_mut().filter(|last| range.start <= last.end) {
            Some(last) => last.end = last.end.max(range.end),
            None => all.push(range),
        }
    }
    all
}
