//! `--which`: the patterns that match in a file.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use super::json::{Object, string};
use super::printer::{Place, Printer};
use crate::style::{MATCHED, Out, decimal};

/// The searches of all parts of a file share it.
pub struct Which {
    has_matched: Vec<AtomicBool>,
    left: AtomicUsize,
}

impl Which {
    pub fn new(patterns: usize) -> Self {
        Self { has_matched: (0..patterns).map(|_| false.into()).collect(), left: patterns.into() }
    }

    /// Notes a match of a pattern. It breaks once all have had one.
    pub fn note(&self, pattern: usize) -> ControlFlow<()> {
        let has_matched = &self.has_matched[pattern];
        if !has_matched.load(Relaxed) && !has_matched.swap(true, Relaxed) {
            self.left.fetch_sub(1, Relaxed);
        }
        if self.left.load(Relaxed) == 0 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

impl Printer<'_> {
    /// Prints a line for each pattern that has matched.
    pub fn which(&mut self, which: &Which) {
        for index in (0..which.has_matched.len()).filter(|&it| which.has_matched[it].load(Relaxed))
        {
            let label = self.matcher.labels[index].as_bytes();
            if self.settings.args.json {
                let mut object = Object::open(&mut self.turn);
                object.path(&self.name);
                decimal(object.member("pattern"), index as u64);
                string(object.member("name"), label);
                object.close();
            } else {
                self.prefix(Place::default(), b":");
                self.settings.style.paint(&mut self.turn, MATCHED, |out| out.add(label));
            }
            self.end_line();
        }
    }
}
