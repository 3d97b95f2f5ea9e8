//! What the threads of one run of the command share.

use std::io::{self, IsTerminal};
use std::panic;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc;
use std::thread::{self, ScopedJoinHandle};

use same_file::Handle;

use super::halt;
use crate::files;
use crate::matcher::Matcher;
use crate::opened::regular_size;
use crate::output::{Printer, Progress, Queue, describe};
use crate::settings::Settings;
use crate::style::is_dumb_terminal;
use crate::system::enable_escapes;

pub struct Run<'a> {
    pub settings: &'a Settings,
    pub matcher: &'a Matcher,
    pub has_several_files: bool,
    /// The regular file that the output goes to, which would grow for ever if it were searched.
    pub output_file: Option<Handle>,
    pub queue: Queue,
    pub progress: Progress,
    /// Whether any file has matched, and whether any has failed.
    pub matched: AtomicBool,
    pub failed: AtomicBool,
}

impl<'a> Run<'a> {
    pub fn new(settings: &'a Settings, matcher: &'a Matcher) -> Self {
        let is_regular = |handle: &Handle| regular_size(handle.as_file()).is_some();
        Self {
            settings,
            matcher,
            has_several_files: files::are_several(settings),
            output_file: Handle::stdout().ok().filter(is_regular),
            queue: Queue::default(),
            progress: Progress::default(),
            matched: AtomicBool::new(false),
            failed: AtomicBool::new(false),
        }
    }

    /// Reports that a file could not be searched whole.
    pub fn fail(&self, printer: &mut Printer<'_>, error: &io::Error) {
        self.failed.store(true, Relaxed);
        if !self.settings.args.no_messages || halt::is_limit(error) {
            printer.message(&describe(error));
        }
    }
}

/// Runs `work`, and meanwhile shows its `progress` if there is a terminal for that.
pub fn with_progress<T>(settings: &Settings, progress: &Progress, work: impl FnOnce() -> T) -> T {
    thread::scope(|scope| {
        let (running, done) = mpsc::channel();
        let start = || thread::Builder::new().spawn_scoped(scope, move || progress.show(&done));
        let shower = shows_progress(settings).then(start);
        let result = work();
        drop(running);
        // If the system had no thread to spare, the work went without progress.
        if let Some(Ok(shower)) = shower {
            join(shower);
        }
        result
    })
}

/// Progress would get in the way of a user who types the input.
fn shows_progress(settings: &Settings) -> bool {
    let args = &settings.args;
    let reads_standard_input = args.paths.iter().any(|path| path.as_os_str() == "-")
        || (args.paths.is_empty() && !settings.is_recursive());
    let is_typed = reads_standard_input && io::stdin().is_terminal();
    !(args.no_progress || args.quiet || is_typed || is_dumb_terminal())
        && enable_escapes(io::stderr())
}

/// Runs `work` on so many threads, of which this is one. Those that do start take over the share of one that
/// does not.
pub fn on_threads(threads: usize, work: impl Fn() + Sync) {
    thread::scope(|scope| {
        let start = |_| thread::Builder::new().spawn_scoped(scope, &work).ok();
        let others: Vec<_> = (1..threads).filter_map(start).collect();
        work();
        others.into_iter().for_each(join);
    });
}

/// A scope waits only for a thread's work. Wine may kill a process that exits while a thread is still ending.
pub fn join(thread: ScopedJoinHandle<'_, ()>) {
    thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
}
