//! The search of all files: each thread takes the next file and searches it to its end.

mod file;
mod line_numbers;
mod lines;
mod matches;
mod scanner;

use std::io::{self, IsTerminal};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread;

use same_file::Handle;

use self::file::FileSearch;
use crate::files::{self, Target};
use crate::matcher::Matcher;
use crate::output::{Printer, Progress, Queue, describe, is_dumb_terminal};
use crate::settings::{Report, Settings};

#[derive(Default)]
pub struct Outcome {
    pub matched: bool,
    pub failed: bool,
}

/// What the threads share.
struct Run<'a> {
    settings: &'a Settings,
    matcher: &'a Matcher,
    has_several_files: bool,
    /// The regular file that the output goes to, which would grow for ever if it were searched.
    output_file: Option<Handle>,
    queue: Queue,
    progress: Progress,
    matched: AtomicBool,
    failed: AtomicBool,
}

pub fn search_all(settings: &Settings, matcher: &Matcher) -> Outcome {
    let selects_nothing =
        settings.limit == 0 || (matcher.patterns().is_empty() && !settings.args.invert_match);
    if selects_nothing && settings.report != Report::NameIfNotMatching {
        return Outcome::default();
    }
    let is_regular =
        |handle: &Handle| handle.as_file().metadata().is_ok_and(|about| about.is_file());
    let run = Run {
        settings,
        matcher,
        has_several_files: files::are_several(settings),
        output_file: Handle::stdout().ok().filter(is_regular),
        queue: Queue::default(),
        progress: Progress::default(),
        matched: AtomicBool::new(false),
        failed: AtomicBool::new(false),
    };
    thread::scope(|scope| {
        let (_running, done) = mpsc::channel();
        if run.shows_progress() {
            let run = &run;
            // If the system has no thread to spare, the search goes without progress.
            let _ = thread::Builder::new()
                .spawn_scoped(scope, move || run.progress.show(&run.queue, &done));
        }
        run.search_in_parallel();
    });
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
        thread::scope(|scope| {
            for _ in 1..self.threads() {
                // The threads that do start take over the share of one that does not.
                let _ = thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
    }

    fn search(&self, number: usize, target: Target) {
        let (settings, args) = (self.settings, &self.settings.args);
        let named = args.with_filename || (self.has_several_files && !args.no_filename);
        let turn = self.queue.turn(number);
        let mut printer = Printer::new(settings, self.matcher, turn, target.name(args), named);
        match FileSearch::run(self, &mut printer, target) {
            Ok(0) => {}
            Ok(_) if settings.report == Report::Nothing => self.queue.exit(crate::MATCH),
            Ok(_) => self.matched.store(true, Relaxed),
            Err(error) => {
                self.failed.store(true, Relaxed);
                if !args.no_messages {
                    printer.message(&describe(&error));
                }
            }
        }
    }

    fn threads(&self) -> usize {
        let args = &self.settings.args;
        let wanted = match args.threads {
            _ if !self.has_several_files => 1,
            0 => thread::available_parallelism().map_or(1, usize::from),
            threads => threads.into(),
        };
        if self.settings.is_recursive() { wanted } else { wanted.min(args.paths.len()) }
    }

    /// Not while the user types the input, where it would get in the way.
    fn shows_progress(&self) -> bool {
        let args = &self.settings.args;
        let reads_standard_input = args.paths.iter().any(|path| path.as_os_str() == "-")
            || (args.paths.is_empty() && !self.settings.is_recursive());
        let is_typed = reads_standard_input && io::stdin().is_terminal();
        !(args.no_progress || args.quiet || is_typed || is_dumb_terminal())
            && io::stderr().is_terminal()
    }
}
