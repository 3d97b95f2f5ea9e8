//! Threads that live for one call, and work through a queue together with the calling thread.
//!
//! The calling thread takes the results in the order of the jobs, and does a job itself whenever the next result is not
//! ready. No thread runs far ahead of that result, so memory does not grow with the number of jobs.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use crate::pattern::{Error, Flow, Interrupt, Settings};

pub(super) const MAX_THREADS: usize = 256;
/// For each thread, so many jobs may have been begun whose results have not been taken.
pub(super) const JOBS_AHEAD: usize = 16;
/// Waking a thread can take longer than a job, so the calling thread waits so long before it sleeps.
const AWAKE: Duration = Duration::from_micros(100);
/// While it sleeps, it asks so often whether the search is to end.
const PERIOD: Duration = Duration::from_millis(1);
/// The others are woken by each change, and need no such period.
const LONG_SLEEP: Duration = Duration::from_secs(60);

/// Gives each of the `jobs` to `work`, with the memory and the settings of the thread that does it, and gives the
/// results to `take`. If the system refuses threads, the calling one does their part.
///
/// It returns only once the others have exited: a scope alone does not wait for that, and the caller may fork or unload
/// the library next.
pub(super) fn work_in_order<I: Iterator + Send, R: Send, M: Default>(
    threads: usize,
    jobs: I,
    (memory, settings): (&mut M, &Settings<'_>),
    work: impl Fn(I::Item, &mut M, &Settings<'_>) -> R + Sync,
    take: impl FnMut(R, &mut M) -> Flow,
) -> Flow {
    let (mut results, room) = (VecDeque::new(), threads * JOBS_AHEAD);
    results.try_reserve_exact(room)?;
    let pool = &Pool {
        queue: Mutex::new(Queue { jobs, results, taken: 0, room, sleepers: 0 }),
        changed: Condvar::new(),
        has_ended: AtomicBool::new(false),
        settings,
        work,
    };
    thread::scope(|scope| {
        let ending = Ending(|| pool.end());
        let start = |number| {
            let named = thread::Builder::new().name(format!("varmatch-{number}"));
            named.spawn_scoped(scope, || pool.help(&mut M::default())).ok()
        };
        let helpers = Vec::from_iter((0..threads - 1).map_while(start));
        let flow = pool.lead(memory, take);
        drop(ending);
        for helper in helpers {
            helper.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
        }
        flow
    })
}

/// Runs when it is dropped, so that no thread waits for one that has panicked.
struct Ending<F: Fn()>(F);

impl<F: Fn()> Drop for Ending<F> {
    fn drop(&mut self) {
        self.0();
    }
}

struct Queue<I, R> {
    jobs: I,
    /// An entry for each job that has been begun, after the first `taken`. It is `None` while the job runs.
    results: VecDeque<Option<R>>,
    taken: usize,
    room: usize,
    /// The threads that wait for a change.
    sleepers: usize,
}

impl<I: Iterator, R> Queue<I, R> {
    /// The next job with its number, if there is one and room for its result.
    fn begin(&mut self) -> Option<(usize, I::Item)> {
        let job = if self.results.len() == self.room { None } else { self.jobs.next() }?;
        self.results.push_back(None);
        Some((self.taken + self.results.len() - 1, job))
    }
}

struct Pool<'a, I, R, W> {
    queue: Mutex<Queue<I, R>>,
    changed: Condvar,
    /// Only the calling thread asks the caller whether the search is to end, and the others learn it from this.
    has_ended: AtomicBool,
    settings: &'a Settings<'a>,
    work: W,
}

impl<I: Iterator, R, W> Pool<'_, I, R, W> {
    /// What the calling thread does.
    fn lead<M>(&self, memory: &mut M, mut take: impl FnMut(R, &mut M) -> Flow) -> Flow
    where
        W: Fn(I::Item, &mut M, &Settings<'_>) -> R,
    {
        let (interrupt, has_ended) = (&self.settings.interrupt, &self.has_ended);
        let ask = || {
            has_ended.load(Relaxed)
                || interrupt.ask().inspect_err(|_| has_ended.store(true, Relaxed)).is_err()
        };
        let (settings, mut idle_since) = (self.settings_with(&ask), None);
        while !has_ended.load(Relaxed) {
            let mut queue = self.lock();
            if let Some(result) = queue.results.front_mut().and_then(Option::take) {
                queue.results.pop_front();
                queue.taken += 1;
                self.release(queue);
                take(result, memory)?;
                // If taking is the slow part, this thread does no job in which it would ask.
                ask();
            } else if let Some((number, job)) = queue.begin() {
                drop(queue);
                self.finish(number, (self.work)(job, memory, &settings));
            } else if queue.results.is_empty() {
                return Ok(());
            } else {
                if idle_since.get_or_insert_with(Instant::now).elapsed() < AWAKE {
                    drop(queue);
                    thread::yield_now();
                } else {
                    self.sleep(queue, PERIOD);
                    ask();
                }
                continue;
            }
            idle_since = None;
        }
        Err(Error::interrupted().into())
    }

    /// What each other thread does. It exits once no job is left and few results are, so that its exit overlaps with
    /// the last jobs.
    fn help<M>(&self, memory: &mut M)
    where
        W: Fn(I::Item, &mut M, &Settings<'_>) -> R,
    {
        let _ending = Ending(|| {
            if thread::panicking() {
                self.end();
            }
        });
        let has_ended = &self.has_ended;
        let told = || has_ended.load(Relaxed);
        let settings = self.settings_with(&told);
        loop {
            let mut queue = self.lock();
            if told() {
                return;
            } else if let Some((number, job)) = queue.begin() {
                drop(queue);
                self.finish(number, (self.work)(job, memory, &settings));
            } else if queue.results.len() > JOBS_AHEAD / 2 {
                self.sleep(queue, LONG_SLEEP);
            } else {
                return;
            }
        }
    }

    fn settings_with<'s>(&'s self, ask: &'s (dyn Fn() -> bool + Sync)) -> Settings<'s> {
        let ask = self.settings.interrupt.is_possible().then_some(ask);
        Settings { interrupt: Interrupt::new(None, ask), ..*self.settings }
    }

    fn finish(&self, number: usize, result: R) {
        let mut queue = self.lock();
        let index = number - queue.taken;
        queue.results[index] = Some(result);
        self.release(queue);
    }

    fn end(&self) {
        self.has_ended.store(true, Relaxed);
        self.release(self.lock());
    }

    fn lock(&self) -> MutexGuard<'_, Queue<I, R>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Unlocks the queue after a change.
    fn release(&self, queue: MutexGuard<'_, Queue<I, R>>) {
        if queue.sleepers > 0 {
            drop(queue);
            self.changed.notify_all();
        }
    }

    fn sleep(&self, mut queue: MutexGuard<'_, Queue<I, R>>, longest: Duration) {
        queue.sleepers += 1;
        let woken = self.changed.wait_timeout(queue, longest);
        woken.unwrap_or_else(PoisonError::into_inner).0.sleepers -= 1;
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicUsize;

    use super::*;

    #[test]
    fn results_come_in_order_and_no_job_runs_far_ahead() {
        let (begun, mut next) = (AtomicUsize::new(0), 0);
        let work = |job: usize, _: &mut (), _: &Settings<'_>| {
            begun.fetch_add(1, Relaxed);
            thread::sleep(Duration::from_micros(if job % 200 == 7 { 3000 } else { 0 }));
            job
        };
        let take = |job, _: &mut ()| {
            assert!(job == next && begun.load(Relaxed) <= job + 1 + 3 * JOBS_AHEAD);
            next += 1;
            Ok(())
        };
        assert_eq!(work_in_order(3, 0..1000, (&mut (), Settings::plain()), work, take), Ok(()));
        assert_eq!(next, 1000);
    }

    #[test]
    fn the_caller_is_asked_even_if_taking_is_the_slow_part() {
        let taken = AtomicUsize::new(0);
        let ask = || taken.load(Relaxed) >= 10;
        let settings =
            Settings { interrupt: Interrupt::new(None, Some(&ask)), ..*Settings::plain() };
        let take = |(), _: &mut ()| {
            thread::sleep(Duration::from_micros(200));
            taken.fetch_add(1, Relaxed);
            Ok(())
        };
        let flow = work_in_order(3, 0..1000, (&mut (), &settings), |_, _, _| (), take);
        assert_eq!((flow, taken.load(Relaxed)), (Err(Error::interrupted().into()), 10));
    }

    #[test]
    fn a_panic_on_any_thread_reaches_the_caller() {
        for failing in 0..40 {
            let work = |job: usize, _: &mut (), _: &Settings<'_>| {
                thread::sleep(Duration::from_micros(50));
                assert_ne!(job, failing);
            };
            let run = || work_in_order(3, 0.., (&mut (), Settings::plain()), work, |(), _| Ok(()));
            assert!(panic::catch_unwind(run).is_err());
        }
    }
}
