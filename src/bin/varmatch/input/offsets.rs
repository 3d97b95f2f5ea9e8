//! The way back from the output of a rewriting stage to its input.
//!
//! A stage works in steps, each of which turns some bytes into some others. Equal steps in a row
//! share one entry: a file that needs no rewriting has one, and so has ASCII stored as UTF-16.

use std::collections::VecDeque;
use std::io;
use std::ops::Range;

#[derive(Default)]
pub struct OffsetMap {
    runs: VecDeque<Run>,
    /// How much the stage has taken and given so far.
    input: u64,
    output: u64,
}

/// The way from all of a reader's positions to offsets, when the reader is gone. It has the map of each stage
/// that changed anything, the last one first.
#[derive(Default)]
pub struct Offsets(Vec<OffsetMap>);

impl Offsets {
    pub fn new(stages: impl IntoIterator<Item = OffsetMap>) -> Self {
        let is_copy =
            |run: &Run| (run.input, run.input_step, run.output_step) == (run.output, 1, 1);
        let is_idle = |stage: &OffsetMap| stage.runs.iter().all(is_copy);
        Self(stages.into_iter().filter(|stage| !is_idle(stage)).collect())
    }

    /// The offsets that a non-empty range of positions came from.
    pub fn of(&self, positions: Range<u64>) -> Range<u64> {
        self.0.iter().fold(positions, |range, stage| stage.source(range))
    }
}

/// A row of equal steps. It begins at `input` and `output`, and ends where the next run's output begins.
struct Run {
    input: u64,
    output: u64,
    input_step: u64,
    output_step: u64,
}

impl Run {
    /// The input of the step that gave the byte at `output`.
    fn step_of(&self, output: u64) -> Range<u64> {
        let start = self.input + (output - self.output) / self.output_step * self.input_step;
        start..start + self.input_step
    }
}

impl OffsetMap {
    /// Records `count` steps that each turned `input_step` bytes into `output_step` bytes.
    pub fn record(
        &mut self,
        count: usize,
        input_step: usize,
        output_step: usize,
    ) -> io::Result<()> {
        let (count, input_step, output_step) =
            (count as u64, input_step as u64, output_step as u64);
        let continues = self.runs.back().is_some_and(|run| {
            (run.input_step, run.output_step) == (input_step, output_step)
                && self.input.wrapping_sub(run.input).wrapping_mul(output_step)
                    == (self.output - run.output) * input_step
        });
        if !continues && count * output_step > 0 {
            let (input, output) = (self.input, self.output);
            self.runs.try_reserve(1)?;
            self.runs.push_back(Run { input, output, input_step, output_step });
        }
        self.input += count * input_step;
        self.output += count * output_step;
        Ok(())
    }

    /// Records bytes that passed unchanged.
    pub fn copied(&mut self, length: usize) -> io::Result<()> {
        self.record(length, 1, 1)
    }

    /// Records that the input up to `offset` gave no further output.
    pub fn skip_to(&mut self, offset: u64) {
        debug_assert!(self.runs.back().is_none_or(|run| run.input <= offset));
        self.input = offset;
    }

    /// Records bytes that gave no output.
    pub fn dropped(&mut self, length: usize) {
        self.skip_to(self.input + length as u64);
    }

    /// The input of all steps that had a part in `output`, which is not empty.
    pub fn source(&self, output: Range<u64>) -> Range<u64> {
        self.step_of(output.start).start..self.step_of(output.end.max(output.start + 1) - 1).end
    }

    /// Forgets the output before `position`, and returns the input that goes with it.
    pub fn release(&mut self, position: u64) -> u64 {
        while self.runs.get(1).is_some_and(|next| next.output <= position) {
            self.runs.pop_front();
        }
        self.step_of(position).start
    }

    fn step_of(&self, output: u64) -> Range<u64> {
        if output >= self.output {
            return self.input..self.input;
        }
        self.runs[self.runs.partition_point(|run| run.output <= output) - 1].step_of(output)
    }
}
