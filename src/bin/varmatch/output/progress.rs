//! The line on a terminal that shows how far a long search has come.

use std::io::{self, Read};
use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::queue::show_status;

/// A search that is over by then shows nothing.
const DELAY: Duration = Duration::from_millis(500);

/// The time between two updates of the line.
const INTERVAL: Duration = Duration::from_millis(200);

/// The line goes when nothing is read for this long, as when a pager or a log is waited for.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Default)]
pub struct Progress {
    bytes: AtomicU64,
    files: AtomicU64,
    /// The size of the only file, or 0.
    total: AtomicU64,
    /// The number of all files, if that is known, or 0.
    total_files: AtomicU64,
    /// The number of repeats so far, once all is read and they are being looked for.
    repeats: OnceLock<AtomicU64>,
}

struct Counted<'a, R> {
    source: R,
    progress: &'a Progress,
}

impl Progress {
    /// `source`, with what is read of it counted.
    pub fn count<R: Read>(&self, source: R) -> impl Read {
        self.files.fetch_add(1, Relaxed);
        self.count_part(source)
    }

    /// As `count`, for a part of a file that has been counted.
    pub fn count_part<R: Read>(&self, source: R) -> impl Read {
        Counted { source, progress: self }
    }

    pub fn expect(&self, total: u64) {
        self.total.store(total, Relaxed);
    }

    pub fn expect_files(&self, total: u64) {
        self.total_files.store(total, Relaxed);
    }

    /// Says that the search for repeats has begun, and has found so many.
    pub fn set_repeats(&self, count: u64) {
        self.repeats.get_or_init(AtomicU64::default).store(count, Relaxed);
    }

    /// Keeps the line up to date until the sender of `done` is dropped.
    pub fn show(&self, done: &Receiver<()>) {
        let (mut pause, mut shown, mut changed) = (DELAY, (0, 0), Instant::now());
        let started = changed;
        while done.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
            let now = (self.bytes.load(Relaxed), self.files.load(Relaxed));
            if let Some(count) = self.repeats.get().map(|count| count.load(Relaxed)) {
                let (size, seconds) = (size(now.0), started.elapsed().as_secs());
                show_status(Some(&format!("found {count} repeats in {size} after {seconds} s")));
            } else if now != shown && now.0 > 0 {
                (shown, changed) = (now, Instant::now());
                let status = status(now.0, now.1, self.total.load(Relaxed));
                show_status(Some(&(bar(now.1, self.total_files.load(Relaxed)) + &status)));
            } else if changed.elapsed() > PATIENCE {
                show_status(None);
            }
            pause = INTERVAL;
        }
        show_status(None);
    }
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.source.read(buffer)?;
        self.progress.bytes.fetch_add(length as u64, Relaxed);
        Ok(length)
    }
}

/// It is empty if the total is not known.
fn bar(done: u64, total: u64) -> String {
    let Some(percent) = (100 * done.min(total)).checked_div(total) else { return String::new() };
    format!("[{:<20}] {percent}% ", "#".repeat(percent as usize / 5))
}

fn status(bytes: u64, files: u64, total: u64) -> String {
    let searched = format!("searched {}", size(bytes));
    match files {
        2.. => format!("{searched} in {files} files"),
        _ if bytes <= total => {
            format!(
                "{searched} of {} ({}%)",
                size(total),
                u128::from(bytes) * 100 / u128::from(total)
            )
        }
        _ => searched,
    }
}

fn size(bytes: u64) -> String {
    let power = bytes.max(1).ilog(1024).min(4);
    let name = ["bytes", "KiB", "MiB", "GiB", "TiB"][power as usize];
    let decimals = usize::from(power > 0);
    format!("{:.decimals$} {name}", bytes as f64 / 1024_f64.powi(power as i32))
}
