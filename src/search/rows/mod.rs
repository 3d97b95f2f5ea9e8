//! Searches many rows, each of which is a text of its own.
//!
//! Setting a search up takes longer than reading a short row. So short rows are joined into a block of lines, which
//! the pattern searches line by line in one call. A row that is long, or that holds a line end, is searched by itself.

mod block;

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use self::block::Block;
use super::pool::{MAX_THREADS, with_pool, work_through};
use super::searcher::Searcher;
use crate::pattern::fallible::collected;
use crate::pattern::{Error, ErrorKind, Excludes, Flags, Flow, Result, Settings, Stop, outcome};
use crate::strategy::{Input, Quick, Sink, State};

/// Each thread gets about so many bytes at least, with a row counting as some more than it has.
const BYTES_PER_THREAD: usize = 1 << 19;
const ROW_BYTES: usize = 16;
/// So many rows tell how long they are.
const SAMPLE: usize = 64;
const JOBS_PER_THREAD: usize = 16;
/// Fewer rows would not repay compiling the pattern for lines.
const MIN_JOINED: usize = 64;
/// If only the first match counts and a block has so many for each row, the rows of so many more blocks are
/// searched by themselves.
const CROWDED: usize = 4;
const CROWDED_BLOCKS: usize = 32;

/// What a search tells of one row. The default is that it has no match.
pub(crate) trait Answer: Copy + Default + Send {
    const NEEDS_ALL: bool;

    fn add(&mut self, matches: usize);
}

impl Answer for bool {
    const NEEDS_ALL: bool = false;

    #[cfg_attr(optimised, inline(always))]
    fn add(&mut self, matches: usize) {
        *self |= matches > 0;
    }
}

impl Answer for usize {
    const NEEDS_ALL: bool = true;

    #[cfg_attr(optimised, inline(always))]
    fn add(&mut self, matches: usize) {
        *self += matches;
    }
}

pub(crate) struct Rows<'a, 't> {
    pub(crate) searcher: &'a Searcher,
    /// The same pattern compiled to be searched line by line, if it can be.
    pub(crate) of_lines: &'a (dyn Fn() -> Option<&'a Searcher> + Sync),
    /// The bytes of the row with an index.
    pub(crate) row: &'a (dyn Fn(usize) -> &'t [u8] + Sync),
}

/// What one thread works with.
#[derive(Default)]
struct Memory {
    block: Block,
    state: State,
}

impl Rows<'_, '_> {
    /// Fills in an answer for each row. An error is that of the first row that has one.
    pub(crate) fn search<A: Answer>(
        &self,
        settings: &Settings<'_>,
        answers: &mut [A],
    ) -> Result<()> {
        let is_plain = settings.flags == Flags::NONE && settings.from == 0;
        let of_lines = (is_plain && answers.len() >= MIN_JOINED).then(self.of_lines).flatten();
        let threads = self.threads_for(answers.len());
        let mut helpers = collected((1..threads).map(|_| Memory::default()))?;
        let (mut own, size) =
            (Memory::default(), answers.len().div_ceil(threads * JOBS_PER_THREAD));
        let (failure, failed_job) = (Mutex::new(None), AtomicUsize::new(usize::MAX));
        let share = |pool: &_| {
            let jobs = answers.chunks_mut(size).enumerate();
            let jobs = jobs.take_while(|job| job.0 < failed_job.load(Relaxed));
            work_through(
                pool,
                jobs,
                (&mut own, &mut helpers),
                settings,
                |(job, answers), memory, settings| {
                    if let Err(error) =
                        self.search_part(of_lines, settings, memory, job * size, answers)
                        && let Ok(mut failure) = failure.lock()
                        && job < failed_job.fetch_min(job, Relaxed)
                    {
                        *failure = Some(error);
                    }
                },
            )
        };
        match (threads > 1).then(|| with_pool(threads - 1, share)).flatten() {
            Some(done) => done.and(failure.into_inner().ok().flatten().map_or(Ok(()), Err)),
            None => self.search_part(of_lines, settings, &mut own, 0, answers),
        }
    }

    fn threads_for(&self, count: usize) -> usize {
        let most = self.searcher.threads.min(MAX_THREADS).min(count);
        if most < 2 {
            return 1;
        }
        let sample = (0..count).step_by(count.div_ceil(SAMPLE));
        let mean = sample.clone().map(|it| (self.row)(it).len() / sample.len()).sum::<usize>();
        ((mean + ROW_BYTES).saturating_mul(count) / BYTES_PER_THREAD).clamp(1, most)
    }

    /// The `answers` are those of the rows from `first` on.
    fn search_part<A: Answer>(
        &self,
        of_lines: Option<&Searcher>,
        settings: &Settings<'_>,
        memory: &mut Memory,
        mut first: usize,
        mut answers: &mut [A],
    ) -> Result<()> {
        while let Some(of_lines) = of_lines.filter(|_| !answers.is_empty()) {
            let rows = (first..first + answers.len()).map(self.row);
            let count = memory.block.fill(rows, &self.searcher.encoding)?;
            settings.interrupt.spend((ROW_BYTES * count) as u64)?;
            let (done, alone) =
                match search_block(of_lines, settings, memory, &mut answers[..count]) {
                    Ok(matches) => {
                        for &index in &memory.block.left_out {
                            answers[index] = self.answer(first + index, settings)?;
                        }
                        let is_crowded = !A::NEEDS_ALL && matches > CROWDED * count;
                        (count, usize::from(is_crowded) * CROWDED_BLOCKS * count)
                    }
                    // The limits hold for each row, and not for a block.
                    Err(error) if error.kind() == ErrorKind::Limit => (0, count),
                    Err(error) => return Err(error),
                };
            let (part, rest) = answers.split_at_mut(answers.len().min(done + alone));
            self.search_each(settings, first + done, &mut part[done..])?;
            (first, answers) = (first + part.len(), rest);
        }
        self.search_each(settings, first, answers)
    }

    fn search_each<A: Answer>(
        &self,
        settings: &Settings<'_>,
        first: usize,
        answers: &mut [A],
    ) -> Result<()> {
        for (index, answer) in (first..).zip(answers) {
            *answer = self.answer(index, settings)?;
        }
        Ok(())
    }

    #[cfg_attr(optimised, inline(always))]
    fn answer<A: Answer>(&self, index: usize, settings: &Settings<'_>) -> Result<A> {
        let mut answer = A::default();
        let matches = self.matches((self.row)(index), settings, A::NEEDS_ALL);
        answer.add(matches.map_err(|error| match error.kind() {
            ErrorKind::Interrupted => error,
            _ => error.in_row(index),
        })?);
        Ok(answer)
    }

    /// The number of matches in a row, or else 1 if it has any.
    fn matches(&self, text: &[u8], settings: &Settings<'_>, needs_all: bool) -> Result<usize> {
        let Searcher { strategy, encoding, .. } = self.searcher;
        let length = encoding.length(text);
        if length * encoding.width.bytes() != text.len() {
            return Err(Error::argument(format!(
                "the text ends inside a {}",
                encoding.unit.name()
            )));
        }
        settings.interrupt.spend((ROW_BYTES + text.len() / 8) as u64)?;
        let input = Input { settings, ..Input::buffer(text, 0..length + 1) };
        let mut input = input.narrowed(|| strategy.properties());
        if input.starts.is_empty() {
            return Ok(0);
        }
        if !needs_all && settings.flags == Flags::NONE {
            match strategy.first_quickly(text, input.starts.start) {
                Quick::Found(_) => return Ok(1),
                Quick::NoneBefore(next) if next > length => return Ok(0),
                Quick::NoneBefore(next) => input.starts.start = next,
            }
        }
        if self.searcher.screens_out(text, input.starts.start) {
            return Ok(0);
        }
        let (mut count, mut stop) = (0, |_: &[usize]| Err(Stop::Enough));
        let mut sink = if needs_all { Sink::Count(&mut count) } else { Sink::Starts(&mut stop) };
        Ok(match outcome(strategy.search_once(&input, &mut sink))? {
            ControlFlow::Break(()) => 1,
            ControlFlow::Continue(_) => count as usize,
        })
    }
}

/// Fills in the answers for the lines of the block, and returns how many matches that took.
fn search_block<A: Answer>(
    Searcher { strategy, encoding, .. }: &Searcher,
    settings: &Settings<'_>,
    Memory { block, state }: &mut Memory,
    answers: &mut [A],
) -> Result<usize> {
    let excludes = match strategy.properties().lengths.fixed() {
        _ if A::NEEDS_ALL => settings.excludes,
        Some(_) => Excludes::None,
        None => Excludes::Overlapping,
    };
    let (text, settings) = (block.text(), &Settings { excludes, ..settings.clone() });
    let input = Input { settings, ..Input::buffer(text, 0..encoding.length(text)) };
    let (mut line, mut matches) = (0, 0);
    answers.fill(A::default());
    let mut take = |starts: &[usize]| -> Flow {
        for &start in starts {
            line = block.line_at(start, line);
            answers[line].add(1);
        }
        matches += starts.len();
        Ok(())
    };
    state.resume.restore(&[])?;
    strategy.forget_text(state);
    let flow = outcome(strategy.search(&input, state, &mut Sink::Starts(&mut take)));
    flow.inspect_err(|_| *state = State::default()).map(|_| matches)
}
