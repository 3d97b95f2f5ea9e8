//! A strategy for the tests, with all that makes one hard to drive: its matches vary in length, its
//! reach may have no bound, it looks behind, and it has several patterns.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use fastrand::Rng;

use crate::pattern::{Error, Excludes, Flow, Lengths, Names, Options, Repeats, Settings, Stop};
use crate::search::Searcher;
use crate::strategy::{Input, Match, Properties, Sink, State, Strategy};
use crate::text::Encoding;
use crate::vector::Isa;

/// A match's start, its end and its pattern.
pub(super) type Found = (u64, u64, usize);

/// Pattern 0 is the regex `(?<!-)a{1,longest}`, and pattern 1 is `aa`. A search fails at a `!`.
pub(super) struct Runs {
    properties: Properties,
    /// What it is searched with.
    settings: Settings<'static>,
    /// The starts that have been searched, on all threads and on others than the caller's.
    pub(super) searched: AtomicUsize,
    pub(super) searched_by_helpers: AtomicUsize,
}

impl Runs {
    pub(super) fn new(longest: Option<usize>, non_overlapping: bool) -> Arc<Self> {
        let properties = Properties {
            encoding: Encoding::new(&Options::new(), Isa::Portable),
            lengths: Lengths { least: 1, greatest: longest },
            names: Names::default(),
            chaining: Default::default(),
            suits_threads: true,
            strings: Vec::new(),
            stream_limit: None,
            repeats: Repeats::Unbounded,
            behind: 1,
            reach: longest,
        };
        let excludes = if non_overlapping { Excludes::Overlapping } else { Excludes::None };
        let settings = Settings { excludes, ..Settings::plain().clone() };
        Arc::new(Self { properties, settings, searched: 0.into(), searched_by_helpers: 0.into() })
    }

    /// One of each kind.
    pub(super) fn all() -> [Arc<Self>; 4] {
        [(Some(5), false), (Some(5), true), (None, false), (None, true)]
            .map(|(longest, non_overlapping)| Self::new(longest, non_overlapping))
    }

    pub(super) fn searcher(self: &Arc<Self>, threads: usize) -> Searcher {
        let options = Options::new().non_overlapping(self.settings.excludes != Excludes::None);
        Searcher::new(Arc::clone(self) as Arc<dyn Strategy>, &options.threads(threads))
    }

    /// Every start of `text`.
    pub(super) fn whole<'t>(&'t self, text: &'t [u8]) -> Input<'t> {
        Input { settings: &self.settings, ..Input::buffer(text, 0..text.len() + 1) }
    }

    /// What one call finds in the whole of `text`, which every driver must find too.
    pub(super) fn matches(&self, text: &[u8]) -> Vec<Found> {
        let matches = collect(|sink| self.search_once(&self.whole(text), sink).map(drop));
        self.searched.store(0, Relaxed);
        matches
    }

    /// The length of each pattern's match at `start`, where 0 is none, if the text decides them.
    fn lengths_at(&self, input: &Input<'_>, start: usize) -> Option<[usize; 2]> {
        let (rest, longest) = (&input.text[start..], self.properties.reach.unwrap_or(usize::MAX));
        let run = rest.iter().take(longest).take_while(|&&byte| byte == b'a').count();
        assert!(start > 0 || input.base == 0, "the symbol before a start was not kept");
        let follows_dash = start > 0 && input.text[start - 1] == b'-';
        let lengths = [if follows_dash { 0 } else { run }, if run >= 2 { 2 } else { 0 }];
        (input.is_complete || run < rest.len() || run == longest).then_some(lengths)
    }
}

impl Strategy for Runs {
    fn properties(&self) -> &Properties {
        &self.properties
    }

    fn search(&self, input: &Input<'_>, state: &mut State, sink: &mut Sink<'_>) -> Flow<usize> {
        self.searched.fetch_add(input.starts.len(), Relaxed);
        if std::thread::current().name().is_some_and(|name| name.starts_with("varmatch-")) {
            self.searched_by_helpers.fetch_add(input.starts.len(), Relaxed);
        }
        // At ten cycles a start, threads pay on the shortest text that they are considered for.
        state.cache.work += 10 * input.starts.len() as u64;
        let mut found = Match::new();
        for start in input.starts.clone() {
            match input.text.get(start) {
                Some(b'!') => return Err(Error::limit("the text has a !").into()),
                Some(b'a') | None => {}
                Some(_) => continue,
            }
            let Some(lengths) = self.lengths_at(input, start) else { return Ok(start) };
            for (pattern, length) in lengths.into_iter().enumerate() {
                let (offset, resume) = (input.base + start as u64, state.resume.of(pattern)?);
                if length == 0 || offset < *resume {
                    continue;
                }
                found.place(offset, offset + length as u64, pattern);
                match sink {
                    Sink::Count(count) => **count += 1,
                    Sink::Starts(take) => take(&[start])?,
                    Sink::Matches(on_match) => {
                        if on_match(&found).is_break() {
                            return Err(Stop::Enough);
                        }
                    }
                }
                if input.settings.excludes != Excludes::None {
                    *resume = found.end();
                }
            }
        }
        Ok(input.starts.end)
    }

    fn explain(&self) -> String {
        "runs of a".into()
    }
}

pub(super) fn summary(found: &Match) -> Found {
    (found.start(), found.end(), found.pattern_index())
}

/// The matches that `search` reports, and how it ends.
pub(super) fn try_collect(search: impl FnOnce(&mut Sink<'_>) -> Flow) -> (Vec<Found>, Flow) {
    let mut all = Vec::new();
    let flow = search(&mut Sink::Matches(&mut |found| {
        all.push(summary(found));
        ControlFlow::Continue(())
    }));
    (all, flow)
}

pub(super) fn collect(search: impl FnOnce(&mut Sink<'_>) -> Flow) -> Vec<Found> {
    let (all, flow) = try_collect(search);
    assert_eq!(flow, Ok(()));
    all
}

/// Runs of up to `longest` of `a`, each after a dash or after up to `apart` dots.
pub(super) fn text(rng: &mut Rng, length: usize, longest: usize, apart: usize) -> Vec<u8> {
    let mut text = Vec::new();
    while text.len() < length {
        text.extend(if rng.usize(..4) == 0 {
            vec![b'-']
        } else {
            vec![b'.'; rng.usize(1..=apart)]
        });
        text.resize(text.len() + rng.usize(1..=longest), b'a');
    }
    text
}

#[test]
fn the_strategy_finds_what_its_regexes_would() {
    let text = b"aaa-aa";
    let overlapping = [(0, 3, 0), (0, 2, 1), (1, 3, 0), (1, 3, 1), (2, 3, 0), (4, 6, 1), (5, 6, 0)];
    assert_eq!(Runs::new(None, false).matches(text), overlapping);
    let apart = [(0, 2, 0), (0, 2, 1), (2, 3, 0), (4, 6, 1), (5, 6, 0)];
    assert_eq!(Runs::new(Some(2), true).matches(text), apart);
}
