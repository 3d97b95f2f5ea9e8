//! Time and memory.

pub mod child;
pub mod heap;

use std::fs::{self, File};
use std::hint::black_box;
use std::ops::AddAssign;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::scratch::Scratch;

/// The best time of some work, and what the work counted.
#[derive(Clone, Copy)]
pub struct Timing {
    pub seconds: f64,
    pub count: u64,
}

impl AddAssign for Timing {
    fn add_assign(&mut self, other: Self) {
        *self = Self { seconds: self.seconds + other.seconds, count: self.count + other.count };
    }
}

impl Timing {
    pub const ZERO: Self = Self { seconds: 0.0, count: 0 };

    /// How many times as fast as `other`.
    pub fn speedup(self, other: Self) -> f64 {
        other.seconds / self.seconds
    }

    pub fn gigabytes_per_second(self, text: &[u8]) -> f64 {
        text.len() as f64 / self.seconds / 1e9
    }
}

/// Takes the best of several runs: three to 100, which fill 50 ms if they can, or two that fill a second.
#[derive(Clone, Copy)]
pub struct Timer {
    /// One run is enough when only counts matter.
    pub once: bool,
}

impl Timer {
    /// By the calling thread's CPU time, which other processes disturb less than they do the wall clock.
    ///
    /// Work of under a millisecond goes by the wall clock all the same. Some of its runs are not interrupted,
    /// and under a hypervisor the CPU clock can lose that much, which taking the best would seek out.
    pub fn cpu(self, mut work: impl FnMut() -> Result<u64>) -> Result<Timing> {
        let mut best_wall = f64::INFINITY;
        let timing = self.best(thread_seconds, || {
            let run = once(wall_seconds, &mut work)?;
            best_wall = best_wall.min(run.seconds);
            Ok(run.count)
        })?;
        Ok(if best_wall < 1e-3 { Timing { seconds: best_wall, ..timing } } else { timing })
    }

    /// The best of a few runs by the wall clock, for a section with thousands of rows.
    pub fn briefly(self, mut work: impl FnMut() -> Result<u64>) -> Result<Timing> {
        let (mut best, mut spent) = (once(wall_seconds, &mut work)?, 0.0);
        for _ in (0..4).take_while(|_| !self.once) {
            let next = once(wall_seconds, &mut work)?;
            (best.seconds, spent) = (best.seconds.min(next.seconds), spent + next.seconds);
            if spent > 0.01 {
                break;
            }
        }
        Ok(best)
    }

    pub fn wall(self, work: impl FnMut() -> Result<u64>) -> Result<Timing> {
        self.best(wall_seconds, work)
    }

    /// By the CPU time of a search command that prints into a file, all its threads together.
    /// With the time comes what it printed. As for grep, the status 1 is no failure.
    pub fn command(self, command: &mut Command) -> Result<(Timing, Vec<u8>)> {
        self.command_by(children_seconds, command)
    }

    /// As `command`, by the wall clock.
    pub fn command_by_wall(self, command: &mut Command) -> Result<(Timing, Vec<u8>)> {
        self.command_by(wall_seconds, command)
    }

    fn command_by(self, clock: fn() -> f64, command: &mut Command) -> Result<(Timing, Vec<u8>)> {
        let output = Scratch::new("output");
        let timing = self.best(clock, || {
            let status = command.stdout(File::create(&output.0)?).status();
            let status = status.with_context(|| format!("cannot run {command:?}"))?;
            ensure!(matches!(status.code(), Some(0 | 1)), "{command:?} ends with {status}");
            Ok(0)
        })?;
        Ok((timing, fs::read(&output.0)?))
    }

    fn best(self, clock: fn() -> f64, mut work: impl FnMut() -> Result<u64>) -> Result<Timing> {
        let mut best = once(clock, &mut work)?;
        let (mut runs, mut spent) = (1, best.seconds);
        while !self.once && !matches!((runs, spent), (100.., _) | (3.., 0.05..) | (2.., 1.0..)) {
            let next = once(clock, &mut work)?;
            ensure!(
                next.count == best.count,
                "one run counted {} and another {}",
                best.count,
                next.count
            );
            best.seconds = best.seconds.min(next.seconds);
            (runs, spent) = (runs + 1, spent + next.seconds);
        }
        Ok(best)
    }
}

pub fn once(clock: fn() -> f64, work: impl FnOnce() -> Result<u64>) -> Result<Timing> {
    let started = clock();
    let count = black_box(work()?);
    Ok(Timing { seconds: clock() - started, count })
}

pub fn thread_seconds() -> f64 {
    seconds(libc::CLOCK_THREAD_CPUTIME_ID)
}

fn wall_seconds() -> f64 {
    seconds(libc::CLOCK_MONOTONIC)
}

fn seconds(clock: libc::clockid_t) -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `time` is valid for writing.
    unsafe { libc::clock_gettime(clock, &mut time) };
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

fn children_seconds() -> f64 {
    // SAFETY: `rusage` holds only integers, and is valid for writing.
    let usage = unsafe {
        let mut usage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    };
    [usage.ru_utime, usage.ru_stime]
        .iter()
        .map(|time| time.tv_sec as f64 + time.tv_usec as f64 / 1e6)
        .sum()
}

pub fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}
