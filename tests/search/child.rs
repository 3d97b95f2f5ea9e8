//! Work in a process of its own, where the system can cap it and an abort is only a failure.
#![allow(unsafe_code)]

use std::process::Command;
use std::time::Duration;
use std::{env, thread};

const PART: &str = "VARMATCH_TEST_PART";

/// Runs `work` on each part, each in a new process that runs the current test again.
pub fn each_in_a_process<T>(parts: impl Iterator<Item = (String, T)>, work: impl Fn(T)) {
    if let Ok(wanted) = env::var(PART) {
        let mut parts = parts.filter(|(name, _)| *name == wanted);
        work(parts.next().expect("the part exists").1);
        return println!("\nfinished in {:.2?}", processor_time());
    }
    let mut failures = Vec::new();
    for (name, _) in parts {
        let output = Command::new(env::current_exe().unwrap())
            .args([
                "--include-ignored",
                "--nocapture",
                "--exact",
                thread::current().name().unwrap(),
            ])
            .env(PART, &name)
            .output()
            .unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        let notes =
            printed.lines().filter(|l| l.starts_with("finished") || l.starts_with("refused"));
        println!("{name}: {}", notes.collect::<Vec<_>>().join(", "));
        if !output.status.success() || !printed.contains("\nfinished in") {
            let complaint = String::from_utf8_lossy(&output.stderr);
            failures.push(format!("{name}: {}\n{complaint:.1000}", output.status));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// Has the system end this process after so much processor time, and refuse it more memory.
pub fn cap(seconds: u64, bytes: u64) {
    for (resource, limit) in [(libc::RLIMIT_CPU, seconds), (libc::RLIMIT_AS, bytes)] {
        let limit = libc::rlimit { rlim_cur: limit, rlim_max: limit };
        // SAFETY: `limit` outlives the call.
        assert_eq!(unsafe { libc::setrlimit(resource, &limit) }, 0);
    }
}

/// Unlike the time of day, this does not depend on what else the machine is doing.
fn processor_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `time` outlives the call.
    assert_eq!(unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) }, 0);
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// The most memory that this process has had resident, in bytes.
pub fn peak_memory() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    line.trim_end_matches("kB").trim().parse::<usize>().unwrap() << 10
}
