//! Searches many rows, each of which is a text of its own.
//!
//! Setting a search up takes longer than reading a short row. So short rows are joined into a block of lines, which
//! the pattern searches line by line in one call. A row that is long, or that holds a line end, is searched by itself.

mod block;

use std::ops::ControlFlow;

use self::block::Block;
use super::pool::{JOBS_AHEAD, MAX_THREADS, work_in_order};
use super::searcher::Searcher;
use crate::pattern::{Error, ErrorKind, Excludes, Flags, Flow, Result, Settings, Stop, outcome};
use crate::strategy::{Input, Quick, Regular, RegularCache, Sink, State};

/// Each thread gets about so many bytes at least, with a row counting as some more than it has.
const BYTES_PER_THREAD: usize = 1 << 19;
const ROW_BYTES: usize = 16;
/// So many rows tell how long they are.
const SAMPLE: usize = 64;
/// Fewer rows would not repay compiling the pattern for lines.
const MIN_JOINED: usize = 64;
/// If only the first match counts, a block may show that its rows are quicker to search one by one. That is then done
/// with so many times as many rows.
const APART: usize = 32;
/// About the cycles for joining a row, for a match in a block, and for a search of a row that soon has a match.
const JOIN_CYCLES: usize = 10;
const MATCH_CYCLES: [usize; 2] = [10, 150];
const ROW_CYCLES: usize = 600;
/// About the cycles for an offset that the automaton reads.
const STEP_CYCLES: usize = 7;

/// The same pattern, compiled to be searched line by line. Each form is made when it is first asked for.
pub(crate) trait OfLines: Sync {
    fn searcher(&self) -> Option<&Searcher>;
    fn regular(&self) -> Option<&Regular>;
}

/// What a search tells of one row. The default is that it has no match.
pub(crate) trait Answer: Copy + Default + PartialEq + Send {
    const NEEDS_ALL: bool;

    fn plus(self, matches: usize) -> Self;
}

impl Answer for bool {
    const NEEDS_ALL: bool = false;

    #[cfg_attr(optimised, inline(always))]
    fn plus(self, matches: usize) -> Self {
        self | (matches > 0)
    }
}

impl Answer for usize {
    const NEEDS_ALL: bool = true;

    #[cfg_attr(optimised, inline(always))]
    fn plus(self, matches: usize) -> Self {
        self + matches
    }
}

pub(crate) struct Rows<'a, F> {
    pub(crate) searcher: &'a Searcher,
    pub(crate) of_lines: Option<&'a dyn OfLines>,
    /// Gives the bytes of the row with an index.
    pub(crate) row: F,
}

/// What one thread works with.
#[derive(Default)]
struct Memory {
    block: Block,
    state: State,
    cache: Option<RegularCache>,
}

/// What the search of a block has cost.
struct Effort {
    cycles: usize,
    /// The offsets before the first match of each line, or before its end.
    unmatched: usize,
}

impl<'t, F: Fn(usize) -> &'t [u8] + Sync> Rows<'_, F> {
    /// Fills in an answer for each row. An error is that of the first row that has one.
    pub(crate) fn search<A: Answer>(
        &self,
        settings: &Settings<'_>,
        answers: &mut [A],
    ) -> Result<()> {
        let is_plain = settings.flags == Flags::NONE && settings.from == 0;
        let of_lines = self
            .of_lines
            .filter(|_| is_plain && answers.len() >= MIN_JOINED)
            .and_then(OfLines::searcher);
        let (threads, own) = (self.threads_for(answers.len()), &mut Memory::default());
        if threads == 1 {
            return self.search_part(of_lines, settings, own, 0, answers);
        }
        let size = answers.len().div_ceil(threads * JOBS_AHEAD);
        outcome(work_in_order(
            threads,
            answers.chunks_mut(size).enumerate(),
            (own, settings),
            |(job, answers), memory, settings| {
                self.search_part(of_lines, settings, memory, job * size, answers)
            },
            |done, _| Ok(done?),
        ))
        .map(drop)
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
            let rows = (first..first + answers.len()).map(&self.row);
            let count = memory.block.fill(rows, &self.searcher.encoding)?;
            settings.interrupt.spend((ROW_BYTES * count) as u64)?;
            let (done, apart, regular) =
                match search_block(of_lines, settings, memory, &mut answers[..count]) {
                    Ok(effort) => {
                        for &index in &memory.block.left_out {
                            answers[index] = self.answer(first + index, settings)?;
                        }
                        let is_less =
                            |cycles| !A::NEEDS_ALL && cycles < effort.cycles + JOIN_CYCLES * count;
                        let is_quicker =
                            is_less(STEP_CYCLES * effort.unmatched + 3 * JOIN_CYCLES * count);
                        let regular =
                            self.of_lines.filter(|_| is_quicker).and_then(OfLines::regular);
                        let is_crowded = regular.is_some()
                            || is_less(ROW_CYCLES * count)
                                && effort.unmatched < memory.block.text().len() / 8;
                        (count, usize::from(is_crowded) * APART * count, regular)
                    }
                    // The limits hold for each row, and not for a block.
                    Err(error) if error.kind() == ErrorKind::Limit => (0, count, None),
                    Err(error) => return Err(error),
                };
            if let (Some(regular), cache @ None) = (regular, &mut memory.cache) {
                *cache = regular.cache();
            }
            let (part, rest) = answers.split_at_mut(answers.len().min(done + apart));
            self.search_each(
                settings,
                regular.zip(memory.cache.as_mut()),
                first + done,
                &mut part[done..],
            )?;
            (first, answers) = (first + part.len(), rest);
        }
        self.search_each(settings, None, first, answers)
    }

    fn search_each<A: Answer>(
        &self,
        settings: &Settings<'_>,
        mut regular: Option<(&Regular, &mut RegularCache)>,
        first: usize,
        answers: &mut [A],
    ) -> Result<()> {
        for (index, answer) in (first..).zip(answers) {
            let text = (self.row)(index);
            settings.interrupt.spend((ROW_BYTES + text.len()) as u64)?;
            let regular = regular.as_mut().filter(|_| block::suits(text, &self.searcher.encoding));
            *answer = match regular.and_then(|(regular, cache)| regular.has_match(cache, text)) {
                Some(has_match) => A::default().plus(has_match.into()),
                None => self.answer(index, settings)?,
            };
        }
        Ok(())
    }

    fn answer<A: Answer>(&self, index: usize, settings: &Settings<'_>) -> Result<A> {
        match matches(self.searcher, (self.row)(index), settings, A::NEEDS_ALL) {
            Ok(matches) => Ok(A::default().plus(matches)),
            Err(error) if error.kind() == ErrorKind::Interrupted => Err(error),
            Err(error) => Err(error.in_row(index)),
        }
    }
}

/// The number of matches in a row, or else 1 if it has any.
fn matches(
    searcher: &Searcher,
    text: &[u8],
    settings: &Settings<'_>,
    needs_all: bool,
) -> Result<usize> {
    let Searcher { strategy, encoding, .. } = searcher;
    let length = encoding.length(text);
    if length * encoding.width.bytes() != text.len() {
        return Err(Error::argument(format!("the text ends inside a {}", encoding.unit.name())));
    }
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
    if searcher.screens_out(text, input.starts.start) {
        return Ok(0);
    }
    let (mut count, mut stop) = (0, |_: &[usize]| Err(Stop::Enough));
    let mut sink = if needs_all { Sink::Count(&mut count) } else { Sink::Starts(&mut stop) };
    Ok(match outcome(strategy.search_once(&input, &mut sink))? {
        ControlFlow::Break(()) => 1,
        ControlFlow::Continue(_) => count as usize,
    })
}

/// Fills in the answers for the lines of the block, and tells what that has cost.
fn search_block<A: Answer>(
    Searcher { strategy, encoding, .. }: &Searcher,
    settings: &Settings<'_>,
    Memory { block, state, .. }: &mut Memory,
    answers: &mut [A],
) -> Result<Effort> {
    let excludes = match strategy.properties().lengths.fixed() {
        _ if A::NEEDS_ALL => settings.excludes,
        Some(_) => Excludes::None,
        None => Excludes::Overlapping,
    };
    let (text, settings) = (block.text(), &Settings { excludes, ..settings.clone() });
    let input = Input { settings, ..Input::buffer(text, 0..encoding.length(text)) };
    let (mut line, mut matches, mut unmatched, work) =
        (0, 0, encoding.length(text), state.cache.work);
    answers.fill(A::default());
    let mut take = |starts: &[usize]| -> Flow {
        for &start in starts {
            line = block.line_at(start, line);
            unmatched -= if answers[line] == A::default() { block.end_of(line) - start } else { 0 };
            answers[line] = answers[line].plus(1);
        }
        matches += starts.len();
        Ok(())
    };
    state.resume.restore(&[])?;
    strategy.forget_text(state);
    let flow = outcome(strategy.search(&input, state, &mut Sink::Starts(&mut take)));
    let _ = flow.inspect_err(|_| *state = State::default())?;
    let cycles = MATCH_CYCLES[usize::from(excludes != Excludes::None)] * matches;
    Ok(Effort { cycles: cycles + (state.cache.work - work) as usize, unmatched })
}
