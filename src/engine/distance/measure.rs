//! Takes one start through a window's tests, and then chooses the values of its variables.

use super::offers::{Bidder, DistanceScratch, Offer, Values};
use super::{matching, trials};
use crate::analysis::windows::{Ask, EXACT, Window};
use crate::pattern::fallible::Grow;
use crate::pattern::{Class, Result, Settings, Unit, dna};
use crate::text::Symbols;

/// Up to so many values are compared pair by pair, and more are sorted.
const FEW_VALUES: usize = 24;

/// A window that is ready to be held against a text.
pub(crate) struct Measure {
    /// Its occurrences are ordered by variable, and then by position.
    pub(crate) window: Window,
    most: u32,
    /// Whether the occurrences that can be excused have different budgets.
    has_several_budgets: bool,
    /// Whether no line end can be excused.
    keeps_lines: bool,
    unit: Unit,
    /// It is there if the window has assertions.
    word_symbols: Option<Box<Class>>,
}

impl Measure {
    pub(crate) fn new(mut window: Window, keeps_lines: bool, unit: Unit) -> Self {
        window.occurrences.sort_unstable_by_key(|it| (it.variable, it.position));
        let mut budgets = window.occurrences.iter().map(|it| it.budget).filter(|&it| it != EXACT);
        let has_several_budgets = budgets.next().is_some_and(|first| budgets.any(|it| it != first));
        let word_symbols =
            (!window.assertions.is_empty()).then(|| Box::new(Class::word_symbols(unit)));
        Self { most: window.most(), window, has_several_budgets, keeps_lines, unit, word_symbols }
    }

    /// Whether there is a match at `start`. The scratch then tells what it excuses and binds.
    pub(crate) fn fits(
        &self,
        (text, start): (Symbols<'_>, usize),
        (classes, values): (&[Class], &Values),
        (scratch, settings): (&mut DistanceScratch, &Settings<'_>),
    ) -> Result<bool> {
        let window = &self.window;
        if window.length as usize > text.len() - start {
            return Ok(false);
        }
        scratch.used.clear();
        scratch.used.try_resize(window.budgets.len(), 0)?;
        scratch.excused.clear();
        scratch.bidders.clear();
        let own = text.slice(start..start + window.length as usize);
        let fits = self.assertions_hold(text, start)
            && self.gather_offers(own, (classes, values), scratch)?
            && self.passes_tests(own, classes, scratch)?
            && self.choose(values.injective, scratch, settings)?;
        scratch.excused.sort_unstable();
        Ok(fits)
    }

    fn assertions_hold(&self, text: Symbols<'_>, start: usize) -> bool {
        let Some(word_symbols) = &self.word_symbols else { return true };
        self.window.assertions.iter().all(|&(position, assertions)| {
            let at = start + position as usize;
            let symbols =
                [at.wrapping_sub(1), at].map(|at| (at < text.len()).then(|| text.get(at)));
            assertions.hold_between(symbols, word_symbols)
        })
    }

    fn passes_tests(
        &self,
        text: Symbols<'_>,
        classes: &[Class],
        scratch: &mut DistanceScratch,
    ) -> Result<bool> {
        for test in &self.window.tests {
            let symbol = text.get(test.position as usize);
            scratch.steps += 1;
            let passes = match test.ask {
                Ask::Constant(constant) => symbol == constant,
                Ask::Class(class) => classes[class as usize].contains(symbol),
                Ask::Copy { of, complements: false } => text.get(of as usize) == symbol,
                Ask::Copy { of, complements: true } => {
                    dna::complement(text.get(of as usize)) == Some(symbol)
                }
            };
            let is_line_end = || self.keeps_lines && matches!(symbol, 0x0A | 0x0D);
            if !passes
                && (is_line_end() || !scratch.excuse(&self.window, test.position, test.budget)?)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Lets each variable take its best offer. Returns false once those lose more than all budgets allow.
    fn gather_offers(
        &self,
        text: Symbols<'_>,
        (classes, values): (&[Class], &Values),
        scratch: &mut DistanceScratch,
    ) -> Result<bool> {
        let DistanceScratch { bidders, offers, kept_by, steps, .. } = scratch;
        let is_in = |class: Option<u32>, symbol| {
            class.is_none_or(|it| classes[it as usize].contains(symbol))
        };
        let (all, most) = (&self.window.occurrences, u64::from(self.most));
        offers.clear();
        kept_by.try_resize(all.len(), None)?;
        let (mut lost, mut next) = (0, 0);
        for group in all.chunk_by(|one, other| one.variable == other.variable) {
            let (class, first) =
                (values.classes.get(group[0].variable as usize).copied().flatten(), offers.len());
            let (mut total, mut best) = (0, 0);
            for (index, occurrence) in (next..).zip(group) {
                let symbol = text.get(occurrence.position as usize);
                let weight = if occurrence.budget == EXACT { most + 1 } else { 1 };
                let value = occurrence.image.value_of(symbol, self.unit);
                kept_by[index] = None;
                if let Some(value) =
                    value.filter(|&it| is_in(class, it) && is_in(values.symbols, symbol))
                {
                    let known = offers[first..].iter().position(|offer| offer.value == value);
                    let offer = known.map_or(offers.len(), |known| first + known);
                    if known.is_none() {
                        offers.try_push(Offer {
                            value,
                            weight: 0,
                            first: index as u32,
                            position: occurrence.position,
                        })?;
                    }
                    offers[offer].weight += weight;
                    (best, kept_by[index]) = (best.max(offers[offer].weight), Some(offer as u32));
                }
                (total, *steps) = (total + weight, *steps + 2 + (offers.len() - first) as u64 / 4);
                if lost + total - best > most {
                    return Ok(false);
                }
            }
            let taken = (first..offers.len()).find(|&offer| offers[offer].weight == best);
            bidders.try_push(Bidder {
                occurrences: next..next + group.len(),
                offers: first..offers.len(),
                taken,
            })?;
            (lost, next) = (lost + total - best, next + group.len());
        }
        Ok(true)
    }

    fn choose(
        &self,
        injective: bool,
        scratch: &mut DistanceScratch,
        settings: &Settings<'_>,
    ) -> Result<bool> {
        if injective {
            match shared_values(scratch)? {
                0 => {}
                // Each variable that gives way loses an occurrence, or one of its others is lost already.
                shared if shared + scratch.excused.len() > self.most as usize => return Ok(false),
                _ => matching::choose(scratch, &settings.interrupt)?,
            }
        }
        let (all, mut fits) = (0..scratch.bidders.len(), true);
        for bidder in all.clone() {
            fits &= scratch.charge(&self.window, bidder)?;
        }
        if fits || !self.has_several_budgets || scratch.excused.len() > self.most as usize {
            return Ok(fits);
        }
        all.rev().for_each(|bidder| scratch.refund(&self.window, bidder));
        trials::choose(&self.window, injective, scratch, settings)
    }
}

/// How many variables have taken a value that an earlier one has.
fn shared_values(
    DistanceScratch { bidders, offers, values, steps, .. }: &mut DistanceScratch,
) -> Result<usize> {
    values.clear();
    values.try_reserve(bidders.len())?;
    values.extend(bidders.iter().filter_map(|it| Some(offers[it.taken?].value)));
    *steps += 4 * values.len() as u64;
    if values.len() <= FEW_VALUES {
        return Ok((1..values.len())
            .filter(|&index| values[..index].contains(&values[index]))
            .count());
    }
    values.sort_unstable();
    Ok(values.windows(2).filter(|pair| pair[0] == pair[1]).count())
}
