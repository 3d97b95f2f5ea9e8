//! What the searches by lines and by matches share while they read one file.
//!
//! They read through it, so that it can pass output on before each read, and warn once if the file is not
//! the kind of text that it is read as.

use std::io;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use memchr::memchr_iter;

use crate::doubts::Doubt;
use crate::input::{Findings, Held, Input};
use crate::matcher::Matcher;
use crate::output::{BINARY_AS_TEXT, Printer, STRAY_CR, Suspect, Which};
use crate::settings::{Reading, Report, Settings};

pub struct FileSearch<'a, 'p> {
    pub settings: &'a Settings,
    pub matcher: &'a Matcher,
    pub printer: &'a mut Printer<'p>,
    /// Whether the user named the file, and so expects it to be searchable.
    pub is_named: bool,
    pub said: Said,
    /// It is there if the patterns that match are to be printed.
    pub which: Option<Arc<Which>>,
    sharing: Option<Sharing<'a>>,
}

/// What has been seen of a file, and said about it.
#[derive(Clone, Copy, Default)]
pub struct Said {
    pub findings: Findings,
    has_warned: bool,
    has_warned_of_cr: bool,
}

/// How the search of a part of a file keeps in step with the others. Only the part whose turn it is may change
/// what they share.
pub struct Sharing<'a> {
    said: &'a Mutex<Said>,
    /// The offset up to which the part is read.
    end: &'a AtomicU64,
    is_first: bool,
    /// The part's lines have been counted up to this position.
    counted_to: u64,
}

impl<'a> Sharing<'a> {
    pub fn new(said: &'a Mutex<Said>, end: &'a AtomicU64, is_first: bool) -> Self {
        Self { said, end, is_first, counted_to: 0 }
    }

    fn said(&self) -> MutexGuard<'a, Said> {
        self.said.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<'a, 'p> FileSearch<'a, 'p> {
    pub fn new(
        settings: &'a Settings,
        matcher: &'a Matcher,
        printer: &'a mut Printer<'p>,
        is_named: bool,
    ) -> Self {
        let which =
            (settings.report == Report::Which).then(|| Which::new(matcher.labels.len()).into());
        Self { settings, matcher, printer, is_named, said: Said::default(), which, sharing: None }
    }

    /// The search of a part of the same file.
    pub fn for_part<'b, 'q>(
        &'b self,
        printer: &'b mut Printer<'q>,
        sharing: Sharing<'b>,
    ) -> FileSearch<'b, 'q> {
        let search = FileSearch::new(self.settings, self.matcher, printer, self.is_named);
        let said = *sharing.said();
        FileSearch { said, which: self.which.clone(), sharing: Some(sharing), ..search }
    }

    /// Reads on. It first writes the output so far, since a read from a pipe may take long.
    /// Returns false if there is no more to search.
    pub fn fill(&mut self, input: &mut impl Input) -> io::Result<bool> {
        if input.may_wait() {
            self.printer.turn.flush();
        }
        let more = input.fill()?;
        let (findings, is_first) =
            (input.findings(), self.sharing.as_ref().is_none_or(|it| it.is_first));
        let is_news = self.said.findings.and_then(findings) != self.said.findings
            || is_first && input.held().start == 0
            || self.owes_warning_of_cr(self.printer.turn.has_line_numbers);
        if !self.keep_in_step(input.held(), is_news.then_some(findings)) {
            return Ok(false);
        }
        if is_news {
            self.said.findings = self.said.findings.and_then(findings);
            self.remark(input.held(), is_first);
            self.warn_of_cr(self.printer.turn.has_line_numbers);
            self.sharing.iter().for_each(|sharing| *sharing.said() = self.said);
        }
        Ok(more && !self.is_skipped())
    }

    /// Counts the lines of a part, and waits for its turn if it has `news`. Returns false if the part is void.
    fn keep_in_step(&mut self, held: Held<'_>, news: Option<Findings>) -> bool {
        let Some(sharing) = &mut self.sharing else { return true };
        let turn = &mut self.printer.turn;
        if self.settings.args.line_number {
            let fresh = held.since(std::mem::replace(&mut sharing.counted_to, held.end()));
            turn.tally().lines += memchr_iter(b'\n', fresh).count() as u64;
        }
        if let Some(findings) = news {
            turn.wait();
            self.said = *sharing.said();
            if findings.binary && turn.close_queue() {
                sharing.end.store(u64::MAX, Relaxed);
            }
        }
        !turn.is_void()
    }

    /// Gives the warnings that the findings call for. `is_first` tells whether positions count from the file's start.
    fn remark(&mut self, held: Held<'_>, is_first: bool) {
        let findings = self.said.findings;
        if self.is_skipped() {
            return;
        }
        let doubts = &self.matcher.doubts;
        let is_bytes = findings.binary || findings.malformed.is_some();
        if is_bytes || (findings.beyond_ascii && doubts.escape_is_no_letter) {
            self.raise(doubts.byte_escape.as_ref());
        }
        if self.said.has_warned {
            return;
        }
        let head = if is_first && held.start == 0 { held.bytes } else { &[] };
        let file = Suspect { findings, head, is_named: self.is_named };
        if let Some(warning) = file.warning(self.settings, self.matcher.heeds_encoding) {
            self.warn(&warning);
        }
    }

    fn owes_warning_of_cr(&self, shows_numbers: bool) -> bool {
        let Said { findings, has_warned_of_cr, .. } = self.said;
        let is_text = !findings.binary || self.settings.args.text;
        shows_numbers && findings.stray_cr && is_text && !has_warned_of_cr
    }

    /// Warns once if the file's line numbers are shown, and may not be those that other tools give.
    pub fn warn_of_cr(&mut self, shows_numbers: bool) {
        if self.owes_warning_of_cr(shows_numbers) {
            self.said.has_warned_of_cr = true;
            if !self.settings.args.no_messages {
                self.printer.message(STRAY_CR);
            }
        }
    }

    /// Whether the file has turned out to be binary, and such files are to be left out.
    pub fn is_skipped(&self) -> bool {
        self.said.findings.binary && self.settings.args.skip_binary
    }

    /// Like grep, the command says nothing of a binary file without a match. But a user who names one,
    /// and asks for its matches or uses `--like`, most likely meant to search its bytes.
    pub fn warn_if_binary(&mut self, selected: u64) {
        let (settings, args) = (self.settings, &self.settings.args);
        let is_binary_text = settings.reading == Reading::Text && self.said.findings.binary;
        let is_meant = args.text || args.skip_binary || !self.is_named;
        let is_miscounted = settings.report.goes_by_matches()
            && self.matcher.heeds_encoding
            && self.said.findings.malformed.is_some();
        let is_missed = args.like && selected == 0;
        if is_binary_text && !is_meant && !self.said.has_warned && (is_miscounted || is_missed) {
            self.warn(BINARY_AS_TEXT);
        }
    }

    /// Gives a warning about the patterns, unless another file has.
    pub fn raise(&mut self, doubt: Option<&Doubt>) {
        if let Some(warning) = doubt.and_then(Doubt::take)
            && !self.settings.args.no_messages
        {
            self.printer.turn.message(warning.into());
        }
    }

    pub fn warn(&mut self, warning: &str) {
        self.said.has_warned = true;
        if !self.settings.args.no_messages {
            self.printer.message(warning);
        }
    }
}
