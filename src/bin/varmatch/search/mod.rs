//! The search of all files: each thread takes the next file and searches it to its end.
//!
//! `target` opens a file, and `reading` chooses how it is searched: by `lines`, as grep does, `across` lines,
//! by `matches`, by `records`, or as `code`. All read through a `FileSearch`, which warns of input that seems to be misread. If there is only
//! one file and it is large, the threads search the `parts` of its `division` instead.

mod across;
mod code;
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

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use self::run::Run;
pub use self::run::{on_threads, with_progress};
use crate::doubts::Doubt;
use crate::exit;
use crate::files::{self, Target};
use crate::matcher::Matcher;
use crate::output::{Printer, end_command, shown, warn};
use crate::settings::{Report, Settings};

#[derive(Default)]
pub struct Outcome {
    pub matched: bool,
    pub failed: bool,
}

pub fn search_all(settings: &Settings, matcher: &Matcher) -> Outcome {
    let needs_patterns = !settings.args.invert_match && !settings.args.passthru;
    let selects_nothing = settings.limit == 0 || (matcher.is_empty() && needs_patterns);
    if selects_nothing && settings.report != Report::NameIfNotMatching {
        return Outcome::default();
    }
    let run = Run::new(settings, matcher);
    with_progress(settings, &run.progress, || run.search_in_parallel());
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
}
