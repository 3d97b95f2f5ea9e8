//! Searches that may take hours run in a forked child, which a CPU timer ends.

use std::io::{Read, Write};

use anyhow::{Result, bail, ensure};

use super::{Timer, Timing, heap, once, thread_seconds};
use crate::library::{OverLimit, Pattern};

const COMPILE_SECONDS: f64 = 10.0;

#[derive(Clone, Copy)]
pub enum Outcome {
    Finished(Search),
    /// The engine's tables would pass the limit.
    Refused,
    /// A search took more than this many seconds.
    CutOff(f64),
}

impl Outcome {
    /// The search, which is expected to finish.
    pub fn finished(self) -> Result<Search> {
        match self {
            Self::Finished(search) => Ok(search),
            Self::Refused => bail!("the pattern is refused"),
            Self::CutOff(limit) => bail!("the search takes over {limit} s"),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Search {
    pub timing: Timing,
    /// The first search's time and heap include any tables that are built on demand.
    pub first_seconds: f64,
    pub peak_bytes: u64,
}

/// Compiles a pattern and times counting in `text`, giving each run `limit` seconds of CPU time.
pub fn count<'a>(
    compile: impl FnOnce() -> Result<Pattern<'a>>,
    text: &[u8],
    limit: f64,
    timer: Timer,
) -> Result<Outcome> {
    let (mut reader, mut writer) = std::io::pipe()?;
    // SAFETY: no other thread is at work, so none holds a lock that the child needs.
    let child = unsafe { libc::fork() };
    ensure!(child >= 0, "cannot fork: {}", std::io::Error::last_os_error());
    if child == 0 {
        let message = search(compile, text, limit, timer).unwrap_or_else(|error| {
            match error.is::<OverLimit>() {
                true => "refused".into(),
                false => format!("{error:#}"),
            }
        });
        // SAFETY: the child ends without running the parent's destructors.
        unsafe { libc::_exit(writer.write_all(message.as_bytes()).is_err().into()) };
    }
    drop(writer);
    let (mut message, mut status) = (String::new(), 0);
    reader.read_to_string(&mut message)?;
    // SAFETY: `status` is valid for writing.
    unsafe { libc::waitpid(child, &mut status, 0) };
    if libc::WIFSIGNALED(status) && libc::WTERMSIG(status) == libc::SIGPROF {
        return Ok(Outcome::CutOff(limit));
    }
    Ok(match message.split(' ').collect::<Vec<_>>()[..] {
        ["refused"] => Outcome::Refused,
        ["finished", seconds, count, first_seconds, peak_bytes] => Outcome::Finished(Search {
            timing: Timing { seconds: seconds.parse()?, count: count.parse()? },
            first_seconds: first_seconds.parse()?,
            peak_bytes: peak_bytes.parse()?,
        }),
        _ => bail!("a search failed with wait status {status}: {message}"),
    })
}

fn search<'a>(
    compile: impl FnOnce() -> Result<Pattern<'a>>,
    text: &[u8],
    limit: f64,
    timer: Timer,
) -> Result<String> {
    end_after(COMPILE_SECONDS);
    let pattern = compile()?;
    end_after(limit);
    let (first, usage) = heap::watch(|| once(thread_seconds, || pattern.count(text)))?;
    end_after(0.0);
    // A slow search is long enough to time well, and repeating it would take up most of the benchmark.
    let best = if first.seconds > 0.25 { first } else { timer.cpu(|| pattern.count(text))? };
    Ok(format!("finished {} {} {} {}", best.seconds, best.count, first.seconds, usage.peak_bytes))
}

/// Ends the process after this much more CPU time; never, if it is zero.
fn end_after(seconds: f64) {
    let time = |seconds: f64| libc::timeval {
        tv_sec: seconds as _,
        tv_usec: (seconds.fract() * 1e6) as _,
    };
    let timer = libc::itimerval { it_interval: time(0.0), it_value: time(seconds) };
    // SAFETY: `timer` is valid for reading, and the old value is not asked for.
    unsafe { libc::setitimer(libc::ITIMER_PROF, &timer, std::ptr::null_mut()) };
}
