//! Holds repeats back, so that the longest are printed first.

use std::cmp::Reverse;

use varmatch::Repeat;

use super::corpus::Corpus;
use crate::output::RepeatPrinter;

/// With more places than this, the repeats so far are printed, and the order begins anew. That bounds memory.
const MAX_PLACES: usize = 1 << 23;

pub struct Ranking {
    repeats: Vec<Repeat>,
    places: usize,
    /// The most repeats that are printed.
    limit: u64,
    /// A shorter repeat is known not to be among those.
    least_length: u64,
}

impl Ranking {
    pub fn new(limit: u64) -> Self {
        Self { repeats: Vec::new(), places: 0, limit, least_length: 0 }
    }

    pub fn add(&mut self, repeat: &Repeat, corpus: &Corpus<'_>, printer: &mut RepeatPrinter<'_>) {
        if repeat.length() < self.least_length {
            return;
        }
        self.places += repeat.starts().len();
        self.repeats.push(repeat.clone());
        if self.places > MAX_PLACES || self.repeats.len() as u64 / 2 > self.limit {
            self.keep_longest(printer);
            if self.places > MAX_PLACES / 2 {
                self.print(corpus, printer);
            }
        }
    }

    /// Prints those that are held.
    pub fn print(&mut self, corpus: &Corpus<'_>, printer: &mut RepeatPrinter<'_>) {
        self.keep_longest(printer);
        self.places = 0;
        for repeat in self.repeats.drain(..) {
            let bytes = || repeat.ranges().map(|range| corpus.bytes(range));
            let first = &corpus.text[bytes().next().unwrap_or_default()];
            printer.print(repeat.length(), first, bytes().map(|bytes| corpus.occurrence(bytes)));
        }
    }

    fn keep_longest(&mut self, printer: &RepeatPrinter<'_>) {
        self.repeats.sort_unstable_by_key(|repeat| (Reverse(repeat.length()), repeat.starts()[0]));
        let room = (self.limit - printer.printed).try_into().unwrap_or(usize::MAX);
        if let Some(dropped) = self.repeats.get(room) {
            self.least_length = dropped.length();
            self.repeats.truncate(room);
        }
        self.places = self.repeats.iter().map(|repeat| repeat.starts().len()).sum();
    }
}
