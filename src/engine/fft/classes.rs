//! Sets and restricted variables, where they are too many and too scattered for the verifier.
//!
//! Mark the symbols of the block that are outside a class. A start survives if none of the class's
//! elements stands on a mark, which is where the marks' correlation with those elements is 0. For
//! a class with fewer elements, shifting the marks under the starts a word at a time is cheaper.

use super::alive::Alive;
use super::signals::Signals;
use crate::analysis::Problem;
use crate::engine::transform::{Transformer, load, value};
use crate::pattern::fallible::{collected, filled};
use crate::pattern::{Cell, Interrupt, Result};
use crate::text::Symbols;

/// The verifier takes a run of one class at once. With more runs than this for each class, the
/// classes are tested here.
const MIN_RUNS_PER_CLASS: usize = 256;
/// How many shifted words cost as much as a correlation does for each symbol.
const WORDS_PER_CORRELATED_SYMBOL: usize = 24;

/// The class that each element asks for. A variable is tested where it first occurs.
fn element_classes(problem: &Problem) -> impl ExactSizeIterator<Item = Option<u32>> {
    problem.cells.iter().enumerate().map(|(position, cell)| match *cell {
        Cell::Set(class) => Some(class),
        Cell::Variable(index) => {
            let variable = problem.variables[index as usize];
            variable.class.filter(|_| variable.first_occurrence as usize == position)
        }
        Cell::Constant(_) | Cell::Any => None,
    })
}

/// How the elements with a class lie in a pattern.
#[derive(Clone, Copy, Default)]
pub(super) struct Scatter {
    pub(super) elements: usize,
    pub(super) runs: usize,
    pub(super) classes: usize,
}

impl Scatter {
    pub(super) fn new(problem: &Problem) -> Self {
        let mut scatter = Self::default();
        let mut seen = filled(false, problem.classes.len()).unwrap_or_default();
        let mut previous = None;
        for class in element_classes(problem) {
            if let Some(index) = class {
                let was_seen = seen.get_mut(index as usize).map(|s| std::mem::replace(s, true));
                scatter.classes += usize::from(was_seen != Some(true));
                scatter.elements += 1;
                scatter.runs += usize::from(class != previous);
            }
            previous = class;
        }
        scatter
    }

    /// Whether the classes are tested here.
    pub(super) fn is_wide(self) -> bool {
        self.runs > MIN_RUNS_PER_CLASS * self.classes
    }
}

pub(super) struct Classes {
    runs: usize,
    count: usize,
    /// The class and the position of each element that has a class, in rising order.
    elements: Vec<(u32, u32)>,
}

impl Classes {
    pub(super) fn new(problem: &Problem, scatter: Scatter) -> Result<Self> {
        let mut all =
            element_classes(problem).zip(0..).filter_map(|(class, at)| Some((class?, at)));
        let mut elements =
            collected((0..scatter.elements).map(|_| all.next().unwrap_or_default()))?;
        elements.sort_unstable();
        Ok(Self { runs: scatter.runs, count: scatter.classes, elements })
    }

    /// Keeps the starts of a block at which all classes hold, and returns true; or returns false
    /// if so few starts are alive that the verifier is quicker. `marks` has a word to spare.
    pub(super) fn retain_matches(
        &self,
        problem: &Problem,
        transform: Transformer<'_>,
        block: Symbols<'_>,
        (marks, signals): (&mut [u64], &mut Signals),
        alive: &mut Alive,
    ) -> Result<bool> {
        let live_words = alive.words().iter().filter(|&&word| word != 0).count();
        if live_words.saturating_mul(self.runs) < self.count.saturating_mul(block.len()) {
            return Ok(false);
        }
        let correlation_cost = WORDS_PER_CORRELATED_SYMBOL * transform.size().values();
        for elements in self.elements.chunk_by(|one, other| one.0 == other.0) {
            let class = &problem.classes[elements[0].0 as usize];
            transform.interrupt.spend(4 * block.len() as u64)?;
            marks.fill(0);
            for index in (0..block.len()).filter(|&index| !class.contains(block.get(index))) {
                marks[index / 64] |= 1 << (index % 64);
            }
            if marks.iter().all(|&word| word == 0) {
                continue;
            }
            if live_words.saturating_mul(elements.len()) <= correlation_cost {
                shift_marks(elements, marks, alive, transform.interrupt)?;
            } else {
                correlate_marks(elements, marks, transform, signals, alive)?;
            }
        }
        Ok(true)
    }
}

fn shift_marks(
    elements: &[(u32, u32)],
    marks: &[u64],
    alive: &mut Alive,
    interrupt: &Interrupt<'_>,
) -> Result<()> {
    for (index, word) in alive.words_mut().iter_mut().enumerate() {
        interrupt.spend(elements.len() as u64)?;
        for &(_, position) in elements {
            if *word == 0 {
                break;
            }
            let at = index + position as usize / 64;
            let pair = u128::from(marks[at + 1]) << 64 | u128::from(marks[at]);
            *word &= !((pair >> (position % 64)) as u64);
        }
    }
    Ok(())
}

/// Keeps the starts at which no element stands on a mark. The sums are counts of at most 2²², and off by far less than a half.
fn correlate_marks(
    elements: &[(u32, u32)],
    marks: &[u64],
    transform: Transformer<'_>,
    Signals { main: sums, spare: kernel, workspace }: &mut Signals,
    alive: &mut Alive,
) -> Result<()> {
    let indices = 0..transform.size().values();
    let mut positions = elements.iter().map(|&(_, position)| position as usize).peekable();
    load(kernel, indices.clone().map(|index| positions.next_if_eq(&index).is_some().into()));
    transform.forward_kernel(kernel, workspace)?;
    load(sums, indices.map(|index| (marks[index / 64] >> (index % 64) & 1 != 0).into()));
    transform.correlate(sums, kernel, workspace)?;
    alive.retain(|start| value(sums, start) < 0.5);
    Ok(())
}
