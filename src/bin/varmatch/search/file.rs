//! The search of one file: opening it, choosing its reader and its search, and summing it up.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use same_file::Handle;

use super::Run;
use super::lines::LineSearch;
use super::matches::MatchSearch;
use crate::files::Target;
use crate::input::{FastaReader, Findings, Input, RawReader, TextOptions, TextReader, decompress};
use crate::matcher::Matcher;
use crate::output::{Printer, describe_malformed};
use crate::settings::{Reading, Report, Settings};

pub struct FileSearch<'a, 'p> {
    pub settings: &'a Settings,
    pub matcher: &'a Matcher,
    pub printer: &'a mut Printer<'p>,
    /// Whether the user named the file, and so expects it to be searchable.
    is_named: bool,
    has_warned: bool,
    findings: Findings,
}

impl<'a, 'p> FileSearch<'a, 'p> {
    /// Returns the number of lines, records or matches that were selected.
    pub(super) fn run(
        run: &'a Run<'_>,
        printer: &'a mut Printer<'p>,
        target: Target,
    ) -> io::Result<u64> {
        let (settings, args) = (run.settings, &run.settings.args);
        let is_standard_input = matches!(target, Target::StandardInput);
        if is_standard_input {
            // It may be named twice, and then the first gets all of it.
            printer.turn.wait();
        }
        let is_named = !matches!(target, Target::Found(_));
        let handle = open(run, target)?;
        let mut file = handle.as_file();
        let resumes = is_standard_input && args.max_count.is_some() && !args.search_zip;
        let origin = resumes.then(|| file.stream_position().ok()).flatten();

        let mut search = Self {
            settings,
            matcher: run.matcher,
            printer,
            is_named,
            has_warned: false,
            findings: Findings::default(),
        };
        let source = run.progress.count(file);
        let source = if args.search_zip { decompress(source)? } else { Box::new(source) };
        let selected = search.search(source, origin.map(|origin| (file, origin)))?;
        let selected = if search.is_skipped() { 0 } else { selected };
        search.warn_if_binary(selected);
        match settings.report {
            Report::Count | Report::CountMatches => search.printer.count(selected),
            Report::NameIfMatching if selected > 0 => search.printer.name(),
            Report::NameIfNotMatching if selected == 0 => search.printer.name(),
            _ => {}
        }
        Ok(selected)
    }

    /// As in grep, -m leaves standard input after the last selected line, for the next command to
    /// `resume` there: that is the file, and the offset at which this search began.
    fn search(&mut self, source: impl Read, resume: Option<(&File, u64)>) -> io::Result<u64> {
        let settings = self.settings;
        let options = settings.text_options();
        match (settings.reading, settings.report) {
            _ if settings.limit == 0 => Ok(0),
            (Reading::Raw, _) => MatchSearch::new(self)?.whole(&mut RawReader::new(source)),
            (Reading::Fasta, _) => {
                MatchSearch::new(self)?.records(&mut FastaReader::new(source, options))
            }
            (Reading::Text, report) if report.goes_by_matches() => {
                MatchSearch::new(self)?.whole(&mut TextReader::new(source, options))
            }
            (Reading::Text, _) => {
                let exact_offsets = options.exact_offsets || resume.is_some();
                let mut reader = TextReader::new(source, TextOptions { exact_offsets, ..options });
                let (selected, stop) = LineSearch::new(self).run(&mut reader)?;
                if let Some(((mut file, origin), stop)) = resume.zip(stop) {
                    file.seek(SeekFrom::Start(origin + stop))?;
                }
                Ok(selected)
            }
        }
    }

    /// Reads on, after writing the output so far, since a pipe may keep us waiting.
    /// Returns false if there is no more to search.
    pub fn fill(&mut self, input: &mut impl Input) -> io::Result<bool> {
        self.printer.turn.flush();
        let more = input.fill()?;
        let findings = input.findings();
        self.findings = findings;
        if self.has_warned || self.is_skipped() {
            return Ok(more && !self.is_skipped());
        }
        let is_text = !findings.binary || self.settings.args.text;
        if findings.compressed && self.is_named && !self.settings.args.search_zip {
            self.warn("warning: this is gzip data; add -z to search its content");
        } else if is_text
            && self.matcher.heeds_encoding
            && self.settings.reading == Reading::Text
            && let Some(warning) = describe_malformed(findings, self.settings.text_options())
        {
            self.warn(&warning);
        }
        Ok(more)
    }

    fn is_skipped(&self) -> bool {
        self.findings.binary && self.settings.args.skip_binary
    }

    /// Like grep, we say nothing of a binary file without a match. But whoever names one, and asks
    /// for its matches or for a disguised string, most likely meant its bytes.
    fn warn_if_binary(&mut self, selected: u64) {
        let (settings, args) = (self.settings, &self.settings.args);
        let is_binary_text = settings.reading == Reading::Text && self.findings.binary;
        let is_meant = args.text || args.skip_binary || !self.is_named;
        let is_miscounted = settings.report.goes_by_matches()
            && self.matcher.heeds_encoding
            && self.findings.malformed.is_some();
        let is_missed = args.like && selected == 0;
        if is_binary_text && !is_meant && !self.has_warned && (is_miscounted || is_missed) {
            self.warn(
                "warning: binary data was read as UTF-8 text; add --unit u8 to search its bytes",
            );
        }
    }

    pub fn warn(&mut self, warning: &str) {
        self.has_warned = true;
        if !self.settings.args.no_messages {
            self.printer.message(warning);
        }
    }
}

fn open(run: &Run<'_>, target: Target) -> io::Result<Handle> {
    let handle = target.open()?;
    let about = handle.as_file().metadata()?;
    if about.is_dir() {
        return Err(io::Error::other("Is a directory; add -r to search the files in it"));
    }
    let prints_content =
        matches!(run.settings.report, Report::Lines | Report::Matches | Report::Json);
    if prints_content && run.output_file.as_ref() == Some(&handle) {
        return Err(io::Error::other("input file is also the output"));
    }
    if !run.has_several_files {
        run.progress.expect(about.len());
    }
    Ok(handle)
}
