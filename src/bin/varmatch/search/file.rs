//! What the searches by lines and by matches share while they read one file.
//!
//! They read through it, so that it can pass output on before each read, and warn once if the file is not
//! the kind of text that it is read as.

use std::io;

use crate::input::{Findings, Held, Input};
use crate::matcher::Matcher;
use crate::output::{Printer, describe_malformed};
use crate::settings::{Reading, Settings};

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
    pub fn new(
        settings: &'a Settings,
        matcher: &'a Matcher,
        printer: &'a mut Printer<'p>,
        is_named: bool,
    ) -> Self {
        let findings = Findings::default();
        Self { settings, matcher, printer, is_named, has_warned: false, findings }
    }

    /// Reads on. It first writes the output so far, since a read from a pipe may take long.
    /// Returns false if there is no more to search.
    pub fn fill(&mut self, input: &mut impl Input) -> io::Result<bool> {
        if input.may_wait() {
            self.printer.turn.flush();
        }
        let more = input.fill()?;
        let findings = input.findings();
        self.findings = findings;
        if self.has_warned || self.is_skipped() {
            return Ok(more && !self.is_skipped());
        }
        let is_text = !findings.binary || self.settings.args.text;
        if findings.compressed && self.is_named && !self.settings.args.search_zip {
            self.warn("warning: this is gzip data; add -z to search its content");
        } else if self.is_unread_fasta(input.held()) {
            self.warn(
                "warning: this looks like FASTA or FASTQ; add --fasta to search its sequences alone, \
                 and across their line breaks",
            );
        } else if is_text
            && self.matcher.heeds_encoding
            && self.settings.reading == Reading::Text
            && let Some(warning) = describe_malformed(findings, self.settings.text_options())
        {
            self.warn(&warning);
        }
        Ok(more)
    }

    /// Whether DNA is searched in a file that starts with a record's header, and is not read as records.
    fn is_unread_fasta(&self, held: Held<'_>) -> bool {
        self.settings.args.dna
            && self.settings.reading != Reading::Fasta
            && held.start == 0
            && matches!(held.bytes.trim_ascii_start(), [b'>' | b'@', ..])
    }

    /// Whether the file has turned out to be binary, and such files are to be left out.
    pub fn is_skipped(&self) -> bool {
        self.findings.binary && self.settings.args.skip_binary
    }

    /// Like grep, the command says nothing of a binary file without a match. But a user who names one,
    /// and asks for its matches or uses `--like`, most likely meant to search its bytes.
    pub fn warn_if_binary(&mut self, selected: u64) {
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
