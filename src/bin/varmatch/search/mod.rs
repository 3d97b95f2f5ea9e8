//! The search of all files: each thread takes the next file and searches it to its end.
//!
//! `target` opens a file, and `reading` chooses how it is searched: by `lines`, as grep does, by `matches`, or by
//! `records`. All read through a `FileSearch`, which warns of input that seems to be misread. If there is only
//! one file and it is large, the threads search the `parts` of its `division` instead.

mod division;
mod file;
mod halt;
mod lane;
mod line_numbers;
mod lines;
mod matches;
mod matching_lines;
mod parts;
mod reading;
mod records;
mod run;
mod scanner;
mod target;

use std::io::{self, IsTerminal};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread;

use self::run::{Run, join, on_threads};
use crate::doubts::Doubt;
use crate::exit;
use crate::files::{self, Target};
use crate::matcher::Matcher;
use crate::output::{Printer, end_command, shown, warn};
use crate::settings::{Report, Settings};
use crate::style::is_dumb_terminal;
use crate::system::enable_escapes;

#[derive(Default)]
pub struct Outcome {
    pub matched: bool,
    pub failed: bool,
}

pub fn search_all(settings: &Settings, matcher: &Matcher) -> Outcome {
    let selects_nothing =
        settings.limit == 0 || (matcher.patterns().is_empty() && !settings.args.invert_match);
    if selects_nothing && settings.report != Report::NameIfNotMatching {
        return Outcome::default();
    }
    let run = Run::new(settings, matcher);
    thread::scope(|scope| {
        let (run, (running, done)) = (&run, mpsc::channel());
        let start = || thread::Builder::new().spawn_scoped(scope, move || run.progress.show(&done));
        let progress = run.shows_progress().then(start);
        run.search_in_parallel();
        drop(running);
        // If the system had no thread to spare, the search went without progress.
        if let Some(Ok(progress)) = progress {
            join(progress);
        }
    });
    if let Some(warning) = matcher.doubts.greps_z.as_ref().and_then(Doubt::take) {
        warn(settings, warning);
    }
    Outcome { matched: run.matched.into_inner(), failed: run.failed.into_inner() }
}

impl Run<'_> {
    fn search_in_parallel(&self) {
        let targets = Mutex::new(files::targets(self.settings).enumerate());
        let next = || targets.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = || {
            while let Some((number, target)) = next() {
                self.search(number, target);
            }
        };
        on_threads(self.threads(), work);
    }

    fn search(&self, number: usize, target: Target) {
        let (settings, args) = (self.settings, &self.settings.args);
        let named = args.with_filename || (self.has_several_files && !args.no_filename);
        let turn = self.queue.turn(number);
        let mut printer = Printer::new(settings, self.matcher, turn, target.name(args), named);
        if let Target::PassedOver(_, warning) = &target {
            if !args.no_messages {
                printer.message(&shown(warning.as_bytes()));
            }
            return;
        }
        match target::search(self, &mut printer, target) {
            Ok(0) => {}
            Ok(_) if settings.report == Report::Nothing => {
                printer.turn.flush();
                end_command(exit::MATCH)
            }
            Ok(_) => self.matched.store(true, Relaxed),
            Err(error) => self.fail(&mut printer, &error),
        }
    }

    fn threads(&self) -> usize {
        let wanted = if self.has_several_files { self.settings.threads() } else { 1 };
        if self.settings.is_recursive() {
            wanted
        } else {
            wanted.min(self.settings.args.paths.len())
        }
    }

    /// Whether to show progress. It would get in the way of a user who types the input.
    fn shows_progress(&self) -> bool {
        let args = &self.settings.args;
        let reads_standard_input = args.paths.iter().any(|path| path.as_os_str() == "-")
            || (args.paths.is_empty() && !self.settings.is_recursive());
        let is_typed = reads_standard_input && io::stdin().is_terminal();
        !(args.no_progress || args.quiet || is_typed || is_dumb_terminal())
            && enable_escapes(io::stderr())
    }
}
