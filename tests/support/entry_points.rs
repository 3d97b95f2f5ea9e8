//! Each way to search, held against the naive matcher's answer.

use std::error::Error;
use std::fmt::Debug;
use std::ops::ControlFlow;

use varmatch::{Match, Pattern, PatternSet, Search, Span, Stream, Unit};

use super::dice::Dice;
use super::fence::Fence;
use super::model::{Case, Found, Piece, Rules, STRAY_BYTE, length};
use super::naive;

/// An error from the library, or how its answer differs.
pub type Outcome = Result<(), Box<dyn Error>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EntryPoint {
    Count,
    Scan,
    Stream,
    ScanAndStop,
    StreamAndStop,
    StreamCount,
    FindAll,
    FindIter,
    MatchAt,
    FindEach,
}

impl EntryPoint {
    /// Those of a set come first.
    const ALL: [Self; 10] = [
        Self::Count,
        Self::Scan,
        Self::Stream,
        Self::ScanAndStop,
        Self::StreamAndStop,
        Self::StreamCount,
        Self::FindAll,
        Self::FindIter,
        Self::MatchAt,
        Self::FindEach,
    ];
}

pub enum Searcher {
    One(Pattern),
    Set(PatternSet),
}

impl Searcher {
    pub fn entry_points(&self) -> &'static [EntryPoint] {
        match self {
            Self::One(_) => &EntryPoint::ALL,
            Self::Set(_) => &EntryPoint::ALL[..6],
        }
    }

    fn stream(&self) -> varmatch::Result<Stream> {
        match self {
            Self::One(pattern) => pattern.stream(),
            Self::Set(set) => set.stream(),
        }
    }
}

/// A case with its right answers.
pub struct Exam<'a> {
    rules: &'a Rules,
    text: &'a [u8],
    overlapping: &'a [Found],
    reported: Vec<&'a Found>,
    delay: Option<usize>,
    fence: Fence,
}

impl<'a> Exam<'a> {
    pub fn new(case: &'a Case, overlapping: &'a [Found]) -> Self {
        Self { delay: longest_delay(case), ..Self::of(&case.rules, &case.text, overlapping) }
    }

    /// For patterns whose streams promise no longest delay.
    pub fn of(rules: &'a Rules, text: &'a [u8], overlapping: &'a [Found]) -> Self {
        let reported = naive::reported(rules, overlapping, 0);
        Self { rules, text, overlapping, reported, delay: None, fence: Fence::new(text.len()) }
    }

    pub fn ask(&mut self, searcher: &Searcher, entry: EntryPoint, dice: &mut Dice) -> Outcome {
        let count = self.reported.len();
        let stop_after = (count > 0).then(|| dice.pick(&[1, count, dice.clone().size(1..=count)]));
        match (entry, searcher) {
            (EntryPoint::Count, _) => self.count(searcher, dice),
            (EntryPoint::Scan, _) => self.scan(searcher, None, dice),
            (EntryPoint::ScanAndStop, _) => self.scan(searcher, stop_after, dice),
            (EntryPoint::Stream, _) => self.stream(&mut searcher.stream()?, None, dice),
            (EntryPoint::StreamAndStop, _) => {
                let mut stream = searcher.stream()?;
                self.stream(&mut stream, stop_after, dice)?;
                stream.reset();
                self.stream(&mut stream, None, dice)
            }
            (EntryPoint::StreamCount, _) => self.stream_count(&mut searcher.stream()?, dice),
            (EntryPoint::FindAll, Searcher::One(pattern)) => self.find_all(pattern, dice),
            (EntryPoint::FindIter, Searcher::One(pattern)) => self.find_iter(pattern, dice),
            (EntryPoint::MatchAt, Searcher::One(pattern)) => self.match_at(pattern, dice),
            (EntryPoint::FindEach, Searcher::One(pattern)) => self.find_each(pattern, dice),
            (_, Searcher::Set(_)) => Err(format!("a set has no {entry:?}").into()),
        }
    }

    fn count(&mut self, searcher: &Searcher, dice: &mut Dice) -> Outcome {
        let text = self.fence.place(dice, self.text);
        let count = match searcher {
            Searcher::One(pattern) => pattern.count(text)?,
            Searcher::Set(set) => set.count(text)?,
        };
        same("the count", count, self.reported.len())
    }

    fn scan(&mut self, searcher: &Searcher, stop_after: Option<usize>, dice: &mut Dice) -> Outcome {
        let text = self.fence.place(dice, self.text);
        let mut listener = Listener::new(&self.reported, stop_after);
        let flow = match searcher {
            Searcher::One(pattern) => pattern.scan(text, |found| listener.hear(found))?,
            Searcher::Set(set) => set.scan(text, |found| listener.hear(found))?,
        };
        listener.finish(flow)
    }

    fn find_iter(&mut self, pattern: &Pattern, dice: &mut Dice) -> Outcome {
        let text = self.fence.place(dice, self.text);
        let first = pattern.find(text)?.as_ref().map(plain);
        same("find", first.as_ref(), self.reported.first().copied())?;
        let mut listener = Listener::new(&self.reported, None);
        for found in pattern.find_iter(text) {
            if listener.hear(&found?).is_break() {
                break;
            }
        }
        listener.finish(ControlFlow::Continue(()))
    }

    fn find_all(&mut self, pattern: &Pattern, dice: &mut Dice) -> Outcome {
        let all = self.reported.len();
        let mut calls = vec![(0, all + dice.below(2))];
        for _ in 0..3 {
            calls.push((self.position(dice), dice.pick(&[1, 2, dice.clone().size(0..=all + 1)])));
        }
        let text = self.fence.place(dice, self.text);
        for (from, capacity) in calls {
            let mut starts = vec![usize::MAX; capacity];
            let written = pattern.find_all(text, from, &mut starts)?;
            let mut spans = vec![Span::UNBOUND; capacity];
            same("the number of spans", pattern.find_spans(text, from, &mut spans)?, written)?;
            let right = naive::reported(self.rules, self.overlapping, from);
            for index in 0..capacity {
                let got = (index < written).then(|| (starts[index], pair(&spans[index])));
                let right = right.get(index).map(|it| (it.start, Some((it.start, it.end))));
                if got != right {
                    let call = format!("match {index} from {from} with capacity {capacity}");
                    return same(&call, got, right);
                }
            }
        }
        Ok(())
    }

    /// A loop of calls, which goes on after each match's start or at its end, and now and then elsewhere.
    fn find_each(&mut self, pattern: &Pattern, dice: &mut Dice) -> Outcome {
        let (last, mut from, mut from_end) =
            (self.text.len() / self.rules.width(), 0, dice.one_in(2));
        let (text, jumps) = (self.fence.place(dice, self.text), dice.pick(&[20, 300, 5000]));
        for _ in 0..3000 {
            let found = pattern.find_with(text, &Search::new().from(from))?.as_ref().map(plain);
            let right =
                self.overlapping.get(self.overlapping.partition_point(|it| it.start < from));
            same(&format!("the match from {from}"), found.as_ref(), right)?;
            let Some(found) = found else { break };
            from = if from_end { found.end.max(found.start + 1) } else { found.start + 1 };
            if dice.one_in(jumps) {
                (from, from_end) = (dice.within(found.start..=found.end + 5), dice.one_in(2));
            }
            if from > last {
                break;
            }
        }
        Ok(())
    }

    fn match_at(&mut self, pattern: &Pattern, dice: &mut Dice) -> Outcome {
        let starts: Vec<usize> = (0..12).map(|_| self.position(dice)).collect();
        let text = self.fence.place(dice, self.text);
        starts.into_iter().try_for_each(|start| {
            let found = pattern.match_at(text, start)?.as_ref().map(plain);
            let index = self.overlapping.binary_search_by_key(&start, |found| found.start);
            let right = index.ok().map(|index| &self.overlapping[index]);
            same(&format!("the match at {start}"), found.as_ref(), right)
        })
    }

    fn stream(&mut self, stream: &mut Stream, stop: Option<usize>, dice: &mut Dice) -> Outcome {
        let (ends, delay) = (self.chunk_ends(dice), self.delay);
        let mut listener = Listener::new(&self.reported, stop);
        let mut written = 0;
        for end in ends {
            let chunk = self.fence.place(dice, &self.text[written..end]);
            let flow = stream.write(chunk, |found| listener.hear(found))?;
            listener.check(flow).map_err(|fault| format!("{fault}, writing {written}..{end}"))?;
            written = end;
            let undecided = listener.awaited().map_or(usize::MAX, |next| next.start);
            if stream.decided() > undecided.min(end / self.rules.width() + 1) as u64 {
                return Err(format!("{} is decided after {end} bytes", stream.decided()).into());
            }
            if let Some(next) = listener.awaited()
                && delay.is_some_and(|delay| (next.end + delay) * self.rules.width() <= end)
            {
                return Err(format!("{next:?} is not reported after {end} bytes").into());
            }
        }
        let flow = stream.finish(|found| listener.hear(found))?;
        listener.finish(flow)
    }

    fn stream_count(&mut self, stream: &mut Stream, dice: &mut Dice) -> Outcome {
        let (mut count, mut written) = (0, 0);
        for end in self.chunk_ends(dice) {
            count += stream.write_count(self.fence.place(dice, &self.text[written..end]))?;
            written = end;
        }
        same("the count", count + stream.finish_count()?, self.reported.len() as u64)
    }

    /// Where chunks end, in bytes: runs of single bytes, empty chunks, long ones, and cuts in and
    /// around matches.
    fn chunk_ends(&self, dice: &mut Dice) -> Vec<usize> {
        let size = self.text.len();
        let mut ends = vec![size];
        if size <= 1000 && dice.one_in(4) {
            ends.extend(0..size);
        }
        for _ in 0..dice.size(0..=12) {
            let first = self.position(dice) * self.rules.width();
            let step = if dice.one_in(2) { 1 } else { dice.size(1..=size + 1) };
            ends.extend((first..=size).step_by(step).take(dice.size(1..=40)));
        }
        ends.sort_unstable();
        ends
    }

    /// An offset in the text, often close to an end of a match.
    fn position(&self, dice: &mut Dice) -> usize {
        let last = self.text.len() / self.rules.width();
        if self.overlapping.is_empty() || dice.one_in(3) {
            return dice.within(0..=last);
        }
        let found = &self.overlapping[dice.below(self.overlapping.len())];
        let edge = dice.pick(&[found.start, found.start, found.end]);
        (edge + dice.pick(&[0, 1, 1, 2])).saturating_sub(1).min(last)
    }
}

/// How far past a match's end a stream may read before it reports it, where that is promised.
fn longest_delay(case: &Case) -> Option<usize> {
    let (rules, [pattern]) = (&case.rules, &case.patterns[..]) else { return None };
    let is_stray = |&symbol: &u64| symbol & !0xff == STRAY_BYTE;
    let is_utf8 = rules.unit == Unit::Utf8;
    let looks_ahead = rules.whole_word
        || rules.whole_line
        || matches!(pattern.last(), Some(Piece::Assert(_)))
        || (is_utf8 && rules.decode(&case.text).iter().any(is_stray));
    (length(pattern) <= 256).then_some(usize::from(looks_ahead) * if is_utf8 { 4 } else { 1 })
}

/// A callback that compares each match with the next one expected.
struct Listener<'a> {
    expected: &'a [&'a Found],
    stops: bool,
    heard: usize,
    outcome: Outcome,
}

impl<'a> Listener<'a> {
    fn new(all: &'a [&'a Found], stop_after: Option<usize>) -> Self {
        let expected = &all[..stop_after.unwrap_or(all.len())];
        Self { expected, stops: stop_after.is_some(), heard: 0, outcome: Ok(()) }
    }

    fn awaited(&self) -> Option<&'a Found> {
        self.expected.get(self.heard).copied()
    }

    fn has_stopped(&self) -> bool {
        self.outcome.is_err() || (self.stops && self.awaited().is_none())
    }

    fn hear(&mut self, found: &Match) -> ControlFlow<()> {
        let is_right = self.awaited().is_some_and(|right| {
            (found.start(), found.end(), found.pattern_index(), found.values())
                == (right.start as u64, right.end as u64, right.pattern, &right.values)
                && found.spans().iter().map(pair).eq(right.spans.iter().copied())
                && found.excused().iter().map(|&it| it as usize).eq(right.excused.iter().copied())
        });
        if !is_right && self.outcome.is_ok() {
            let which = format!("match {}", self.heard);
            self.outcome = same(&which, Some(&plain(found)), self.awaited());
        }
        self.heard += 1;
        if self.has_stopped() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn check(&mut self, flow: ControlFlow<()>) -> Outcome {
        std::mem::replace(&mut self.outcome, Ok(()))?;
        same("whether the search says that it stopped", flow.is_break(), self.has_stopped())
    }

    fn finish(mut self, flow: ControlFlow<()>) -> Outcome {
        self.check(flow)?;
        same(&format!("match {}", self.heard), None, self.awaited())
    }
}

pub fn plain(found: &Match) -> Found {
    Found {
        start: found.start() as usize,
        pattern: found.pattern_index(),
        end: found.end() as usize,
        values: found.values().to_vec(),
        spans: found.spans().iter().map(pair).collect(),
        excused: found.excused().iter().map(|&offset| offset as usize).collect(),
    }
}

fn pair(span: &Span) -> Option<(usize, usize)> {
    (*span != Span::UNBOUND).then_some((span.start as usize, span.end as usize))
}

pub fn same<T: PartialEq + Debug>(what: &str, got: T, right: T) -> Outcome {
    if got == right {
        return Ok(());
    }
    let (got, right) = (format!("{got:?}"), format!("{right:?}"));
    Err(format!("{what} is {got:.300}, and should be {right:.300}").into())
}
