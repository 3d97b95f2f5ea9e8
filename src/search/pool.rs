//! Threads that live for one call, and work through a queue together with the calling thread.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::pattern::{Error, Interrupt, Result, Settings};

pub(super) const MAX_THREADS: usize = 256;
/// While the calling thread waits for the others, it asks so often whether the search is to end.
const PERIOD: Duration = Duration::from_millis(1);

/// Runs `work` with a pool of so many threads, unless the system refuses one. It returns only once they
/// have exited: a scope alone does not wait for that, and the caller may fork or unload the library next.
pub(super) fn with_pool<T>(threads: usize, work: impl FnOnce(&ThreadPool) -> T) -> Option<T> {
    thread::scope(|scope| {
        let mut handles = Vec::new();
        let builder = ThreadPoolBuilder::new().num_threads(threads).spawn_handler(|thread| {
            let named = thread::Builder::new().name(format!("varmatch-{}", thread.index()));
            named.spawn_scoped(scope, || thread.run()).map(|handle| handles.push(handle))
        });
        // Dropping the pool tells its threads to end.
        let result = builder.build().ok().map(|pool| work(&pool));
        for handle in handles {
            handle.join().expect("the pool catches the panics of its jobs");
        }
        result
    })
}

/// Gives each of the `jobs` to `work`, with the memory and the settings of the thread that takes it. It fails only if
/// the search is interrupted.
pub(super) fn work_through<J, M: Send>(
    pool: &ThreadPool,
    jobs: impl Iterator<Item = J> + Send,
    (own, helpers): (&mut M, &mut [M]),
    settings: &Settings<'_>,
    work: impl Fn(J, &mut M, &Settings<'_>) + Sync,
) -> Result<()> {
    let queue = Mutex::new(jobs);
    // Only this thread asks the caller whether the search is to end, and the others learn it from a flag.
    let (interrupt, has_ended) = (&settings.interrupt, AtomicBool::new(false));
    let told = || has_ended.load(Relaxed);
    let ask = || told() || interrupt.ask().inspect_err(|_| has_ended.store(true, Relaxed)).is_err();
    let work = |memory: &mut M, ask: &(dyn Fn() -> bool + Sync)| {
        let interrupt = Interrupt::new(None, interrupt.is_possible().then_some(ask));
        let settings = &Settings { interrupt, ..*settings };
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        while let Some(job) = next().filter(|_| !told()) {
            work(job, memory, settings);
        }
    };
    pool.in_place_scope(|scope| {
        let (caller, work, told) = (Arc::new(thread::current()), &work, &told);
        for helper in helpers {
            let busy = Arc::clone(&caller);
            scope.spawn(move |_| {
                work(helper, told);
                let caller = thread::Thread::clone(&busy);
                drop(busy);
                caller.unpark();
            });
        }
        work(own, &ask);
        while Arc::strong_count(&caller) > 1 && interrupt.is_possible() && !ask() {
            thread::park_timeout(PERIOD);
        }
    });
    if told() { Err(Error::interrupted()) } else { Ok(()) }
}
