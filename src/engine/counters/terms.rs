//! Chooses what is counted for one window.
//!
//! A test is a term by itself. For variables a term is a pair of occurrences, of which one must be excused: two of one
//! variable that disagree, or in injective mode two of different variables that agree.

use crate::analysis::windows::{Ask, EXACT, Occurrence, Window};
use crate::analysis::{Link, Relation};
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::{Image, Result, Unit};

/// A counter has at most eight bits.
const MAX_MOST: u32 = 255;
/// A count has so many terms beyond four for each mismatch. That leaves few starts even in DNA.
const SPARE_TERMS: usize = 12;
/// The most counts for one window.
const MAX_COUNTS: usize = 12;

/// Only the first tests and occurrences of a window are looked at.
const MAX_EXAMINED: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Question {
    Is(u64),
    IsIn(u32),
    /// Whether the symbol differs from the one so far on.
    Differs(u32),
    Relates(Relation),
}

/// The most that a count may be, and for each of its terms a position and what is asked there.
type Count = (u32, Vec<(u32, Question)>);

/// The counts for a window, those that are likely to rule out most starts first.
pub(super) fn counts(window: &Window, injective: bool, unit: Unit) -> Result<Vec<Count>> {
    let (mut all, mut further) = (Vec::new(), Vec::new());
    let occurrences = &window.occurrences[..window.occurrences.len().min(MAX_EXAMINED)];
    for (budget, most) in (0..).zip(window.budgets.iter().map(|it| it.most)).take(MAX_COUNTS) {
        let is_inside = |own: u32| window.around(own).any(|it| it == budget);
        let mut terms = Vec::new();
        for test in window.tests.iter().take(MAX_EXAMINED).filter(|test| is_inside(test.budget)) {
            terms.try_push(match test.ask {
                Ask::Constant(symbol) => (test.position, Question::Is(symbol)),
                Ask::Class(class) => (test.position, Question::IsIn(class)),
                Ask::Copy { of, complements } => {
                    let image = if complements { Image::Complement } else { Image::SAME };
                    related((of, Image::SAME), (test.position, image), unit)
                }
            })?;
        }
        // The order is from the end of a reverse complement, which is the same for all lengths of its original.
        terms
            .sort_by_key(|&(position, question)| (matches!(question, Question::IsIn(_)), position));
        // An occurrence that is never excused can be the other half of any number of pairs.
        let own = |it: &&Occurrence| it.budget == EXACT || is_inside(it.budget);
        let own = collected(occurrences.iter().filter(own).copied())?;
        let mut by_variable = collected(own.iter().copied())?;
        by_variable.sort_unstable_by_key(|it| (it.variable, it.budget != EXACT, it.position));
        let mut others = Vec::new();
        for group in by_variable.chunk_by(|one, other| one.variable == other.variable) {
            let pair = |one: &Occurrence, other: &Occurrence| {
                related((one.position, one.image), (other.position, other.image), unit)
            };
            if group[0].budget == EXACT {
                let mut inside = group[1..].iter().filter(|it| is_inside(it.budget));
                inside.try_for_each(|it| terms.try_push(pair(&group[0], it)))?;
                continue;
            }
            for (pairs, first) in [(&mut terms, 0), (&mut others, 1)] {
                let shifted = collected(group[first..].iter().chain(&group[..first]))?;
                shifted
                    .as_chunks()
                    .0
                    .iter()
                    .try_for_each(|[one, other]| pairs.try_push(pair(one, other)))?;
            }
        }
        if others.iter().any(|term| !terms.contains(term)) {
            further.try_push((most, others))?;
        }
        all.try_push((most, terms))?;
        if injective {
            further.try_push((most, unequal_pairs(own)?))?;
        }
    }
    all.sort_by_key(|(most, terms)| {
        2 * *most as isize - terms.len().min(SPARE_TERMS + 4 * *most as usize) as isize
    });
    let useful = all
        .into_iter()
        .chain(further)
        .filter(|(most, terms)| *most <= MAX_MOST && terms.len() > *most as usize);
    collected(useful.take(MAX_COUNTS).map(|(most, mut terms)| {
        terms.truncate(SPARE_TERMS + 4 * most as usize);
        (most, terms)
    }))
}

/// Whether the symbols at two positions are these images of one value.
fn related(one: (u32, Image), other: (u32, Image), unit: Unit) -> (u32, Question) {
    let (earlier, later) = if one.0 < other.0 { (one, other) } else { (other, one) };
    (earlier.0, Question::Relates(Link::new(earlier, later, true, unit).relation))
}

/// Pairs of neighbours that belong to different variables. They rule out the runs, in which all other pairs agree.
fn unequal_pairs(occurrences: Vec<Occurrence>) -> Result<Vec<(u32, Question)>> {
    let (mut pairs, mut unpaired) = (Vec::new(), Vec::<Occurrence>::new());
    for later in occurrences {
        match unpaired.pop_if(|it| it.variable != later.variable && it.image == later.image) {
            Some(earlier) => pairs.try_push((
                earlier.position,
                Question::Differs(later.position - earlier.position),
            ))?,
            None => unpaired.try_push(later)?,
        }
    }
    Ok(pairs)
}
