//! Runs jobs on threads, and hands what they send to the calling thread in the order of the jobs.
//!
//! A job that is ahead waits once it has sent a little, so memory does not grow with the results.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use std::{panic, thread};

use crate::pattern::fallible::collected;
use crate::pattern::{Flow, Interrupt, Result, Stop};

const MAX_THREADS: usize = 256;
/// So many messages of one job may wait, and so many jobs for each thread.
const WAITING: usize = 4;
/// While the calling thread waits, it asks so often whether the search is to end.
const PERIOD: Duration = Duration::from_millis(1);

pub(super) type Sender<'a> = dyn FnMut(&[u32]) -> Flow + 'a;
pub(super) type Job<'a> = Box<dyn FnOnce(&Interrupt<'_>, &mut Sender<'_>) -> Flow + Send + 'a>;
type Jobs<'i, 'j> = dyn Iterator<Item = Job<'j>> + Send + 'i;
type Message = Flow<Vec<u32>>;

pub(super) struct Workers<'a> {
    pub(super) threads: usize,
    pub(super) interrupt: &'a Interrupt<'a>,
}

impl Workers<'_> {
    pub(super) fn count(&self) -> usize {
        self.threads.clamp(1, MAX_THREADS)
    }

    /// Does the same with each of some items, which sends nothing.
    pub(super) fn for_each<T: Send>(
        &self,
        items: impl Iterator<Item = T> + Send,
        work: impl Fn(T, &Interrupt<'_>) -> Result<()> + Sync,
    ) -> Flow {
        let work = &work;
        let job = |item| {
            Box::new(move |interrupt: &Interrupt<'_>, _: &mut Sender<'_>| {
                Ok(work(item, interrupt)?)
            }) as Job<'_>
        };
        self.run(&mut items.map(job), &mut |_| Ok(()))
    }

    pub(super) fn run(&self, jobs: &mut Jobs<'_, '_>, take: &mut Sender<'_>) -> Flow {
        if self.count() > 1 {
            self.run_on_threads(jobs, take)?;
        }
        // If the system has refused all threads, all jobs are left.
        for job in jobs {
            job(self.interrupt, take)?;
        }
        Ok(())
    }

    fn run_on_threads(&self, jobs: &mut Jobs<'_, '_>, take: &mut Sender<'_>) -> Flow {
        let (jobs, has_ended) = (&Mutex::new(jobs), &AtomicBool::new(false));
        let (begun, in_order) = sync_channel(WAITING * self.count());
        thread::scope(|scope| {
            let start = move |number| {
                let (begun, builder) = (begun.clone(), thread::Builder::new());
                let named = builder.name(format!("varmatch-{number}"));
                named.spawn_scoped(scope, move || work(jobs, &begun, has_ended)).ok()
            };
            let threads = Vec::from_iter((0..self.count()).filter_map(start));
            let flow = self.take_all(in_order, take);
            has_ended.store(true, Relaxed);
            // A scope does not wait for its threads to exit, and the caller may fork or unload the library next.
            for thread in threads {
                thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
            }
            flow
        })
    }

    fn take_all(&self, jobs: Receiver<Receiver<Message>>, take: &mut Sender<'_>) -> Flow {
        while let Ok(job) = jobs.recv() {
            self.interrupt.ask()?;
            loop {
                match job.recv_timeout(PERIOD) {
                    Ok(message) => take(&message?)?,
                    Err(RecvTimeoutError::Timeout) => self.interrupt.ask()?,
                    Err(RecvTimeoutError::Disconnected) => break,
                }
            }
        }
        Ok(())
    }
}

/// What each thread does. Only the calling one asks the caller whether to end, and the others learn it from a flag.
fn work(
    jobs: &Mutex<&mut Jobs<'_, '_>>,
    begun: &SyncSender<Receiver<Message>>,
    has_ended: &AtomicBool,
) {
    let ask = || has_ended.load(Relaxed);
    let (interrupt, next) = (Interrupt::new(None, Some(&ask)), || {
        let mut jobs = jobs.lock().unwrap_or_else(PoisonError::into_inner);
        let (job, (sender, receiver)) = (jobs.next()?, sync_channel(WAITING));
        begun.send(receiver).ok().map(|()| (job, sender))
    });
    while let Some((job, sender)) = next() {
        let mut send = |words: &[u32]| {
            sender.send(Ok(collected(words.iter().copied())?)).map_err(|_| Stop::Enough)
        };
        if let Err(stop) = job(&interrupt, &mut send) {
            _ = sender.send(Err(stop));
        }
    }
}
