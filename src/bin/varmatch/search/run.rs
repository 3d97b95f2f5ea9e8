//! What the threads of one run of the command share.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::{self, ScopedJoinHandle};
use std::{io, panic};

use same_file::Handle;

use super::halt;
use crate::files;
use crate::matcher::Matcher;
use crate::opened::regular_size;
use crate::output::{Printer, Progress, Queue, describe};
use crate::settings::Settings;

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
