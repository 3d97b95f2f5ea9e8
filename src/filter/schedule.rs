//! Chooses the stages that pay on the text at hand, and runs them.
//!
//! What a stage saves depends on the text, and on the stages before it. So now and then a section is a *sample*:
//! each stage runs on it alone, and their answers tell how many candidates every combination of them would leave.
//! The cheapest combination serves until the next sample. No rule here knows any stage.

use super::candidates::Candidates;
use super::stage::{Cost, Section, Stage};
use crate::confirm::Waste;
use crate::pattern::fallible::{Grow, collected, filled};
use crate::pattern::{AnyScratch, Flow, Result};
use crate::vector;

/// A sample has up to so many starts. One with fewer than the usual tells less, and is taken less often.
pub(super) const MAX_SAMPLE: usize = 4 * 1024;
const USUAL_SAMPLE: f32 = 512.0;
/// About the cycles that a sample takes for each combination.
const COMBINATION_CYCLES: f32 = 50.0;
/// A sample is due when the search has spent so many times its price. The factor grows for as long as samples
/// change nothing, so that they take about a hundredth of the time on a steady text.
const LEAST_PATIENCE: f32 = 2.0;
const MOST_PATIENCE: f32 = 128.0;
/// The weight of a new sample, or of new attempts, against all earlier ones.
const SAMPLE_WEIGHT: f32 = 0.4;
const ATTEMPT_WEIGHT: f32 = 0.5;
/// About the cycles that a candidate without a match takes, until that has been measured.
const FIRST_ATTEMPT_CYCLES: f32 = 60.0;

/// So many candidates must have failed before a stage is built. The cost of a few says little of the rest.
const FAILURES_TO_BUILD: u64 = 32;

/// A stage of one pattern.
pub(super) struct Member {
    pub(super) name: &'static str,
    pub(super) stage: Box<dyn Stage>,
    /// Whether it runs on every section, whatever it costs.
    pub(super) is_forced: bool,
}

/// A set of stages, with a bit for each.
type Combination = usize;

pub(super) struct Schedule {
    /// For each stage, its working memory and its cycles for each start.
    records: Vec<(AnyScratch, f32)>,
    /// For each combination, the share of all starts that it leaves. It is empty before the first sample.
    shares: Vec<f32>,
    chosen: Combination,
    /// The cycles that a candidate without a match has taken lately.
    pub(super) attempt_cycles: f32,
    /// The cycles since the last sample, and how many times its price they must be for the next.
    spent: f32,
    patience: f32,
    failures: u64,
}

impl Schedule {
    pub(super) fn new(members: &[Member]) -> Result<Self> {
        let record = |member: &Member| (AnyScratch::default(), member.stage.cost().per_start);
        Ok(Self {
            records: collected(members.iter().map(record))?,
            shares: Vec::new(),
            chosen: Combination::MAX,
            attempt_cycles: FIRST_ATTEMPT_CYCLES,
            spent: 0.0,
            patience: 1.0,
            failures: 0,
        })
    }

    /// Learns what the `candidates` have cost that the stages have left.
    pub(super) fn note_attempts(&mut self, waste: Waste, candidates: u64) {
        self.spent += waste.cycles as f32;
        self.failures += waste.failures;
        if waste.failures > 0 {
            // A candidate inside a match costs nothing if matches must not overlap.
            let tried = 1.0 - (waste.passed_over as f32 / candidates as f32).min(1.0);
            let cycles = tried * waste.cycles as f32 / waste.failures as f32;
            self.attempt_cycles += ATTEMPT_WEIGHT * (cycles - self.attempt_cycles);
        }
    }

    fn cost(&self, members: &[Member], index: usize, starts: f32) -> f32 {
        let Cost { build, setup, .. } = members[index].stage.cost();
        if build > 0.0 && self.failures < FAILURES_TO_BUILD {
            return f32::INFINITY;
        }
        build + setup + self.records[index].1 * starts
    }

    /// Whether the next section should be a sample, if it has so many starts.
    pub(super) fn wants_sample(&self, members: &[Member], starts: usize) -> bool {
        // Building is paid for only once, so it is not worth waiting for.
        let price = || {
            let costs = (0..members.len()).map(|it| (self.cost(members, it, starts as f32), it));
            let affordable = costs.filter(|&(cost, _)| cost < self.spent);
            affordable.map(|(cost, it)| cost - members[it].stage.cost().build).sum::<f32>()
        };
        let budget = self.spent / self.patience * (starts as f32 / USUAL_SAMPLE).min(1.0)
            - COMBINATION_CYCLES * (1 << members.len()) as f32;
        budget > 1.0 && (1.0..budget).contains(&price())
    }

    /// Runs the chosen stages. Returns the number of candidates that are left, and about the cycles that it took.
    pub(super) fn run(
        &mut self,
        members: &[Member],
        section: &Section<'_>,
        candidates: &mut Candidates,
    ) -> Flow<(u64, u64)> {
        let (starts, mut work) = (section.starts.len(), 0);
        let mut count = starts as u64;
        candidates.reset(section.starts.clone());
        for (index, Member { stage, is_forced, .. }) in members.iter().enumerate() {
            let at_stake = count as f32 * self.attempt_cycles;
            if *is_forced
                || self.chosen >> index & 1 == 1
                    && at_stake > self.cost(members, index, starts as f32)
            {
                work += stage.apply(section, candidates, &mut self.records[index].0)?;
                work += stage.cost().setup as u64;
                count = vector::count(section.isa, candidates.bits()?);
            }
        }
        self.spent += work as f32;
        Ok((count, work))
    }

    /// As `run`, for a sample. `usual` is the number of starts that the next sections will have.
    pub(super) fn sample(
        &mut self,
        members: &[Member],
        section: &Section<'_>,
        candidates: &mut Candidates,
        usual: usize,
    ) -> Flow<(u64, u64)> {
        let (starts, words) = (section.starts.len() as f32, section.starts.len().div_ceil(64));
        let weight = if self.shares.is_empty() { 1.0 } else { SAMPLE_WEIGHT };
        self.shares.try_resize(1 << members.len(), 0.0)?;
        // The candidates that each stage leaves, and after them those of the last combination of each size.
        let (mut all, mut work) = (filled(0, words * (2 * members.len() + 1))?, 0);
        let (alone, by_size) = all.split_at_mut(words * members.len());
        candidates.reset(section.starts.clone());
        by_size[..words].copy_from_slice(candidates.bits()?);
        for (index, Member { stage, is_forced, .. }) in members.iter().enumerate() {
            candidates.reset(section.starts.clone());
            // A stage that costs more than the search has spent could not have saved anything.
            if *is_forced || self.cost(members, index, starts) < self.spent {
                let (scratch, per_start) = &mut self.records[index];
                let cycles = stage.apply(section, candidates, scratch)?;
                *per_start += weight * (cycles as f32 / starts - *per_start);
                work += cycles;
            }
            alone[index * words..][..words].copy_from_slice(candidates.bits()?);
        }
        let mut count = 0;
        for (combination, share) in self.shares.iter_mut().enumerate() {
            // Without its first stage, it is the last combination of the next smaller size.
            let (smaller, left) = by_size.split_at_mut(words * combination.count_ones() as usize);
            if let Some(others) = smaller.rchunks(words).next() {
                let both =
                    others.iter().zip(&alone[words * combination.trailing_zeros() as usize..]);
                left.iter_mut().zip(both).for_each(|(word, (one, other))| *word = one & other);
            }
            count = vector::count(section.isa, &left[..words]);
            *share += weight * (count as f32 / starts - *share);
        }
        candidates.bits()?.copy_from_slice(&by_size[words * members.len()..]);
        self.choose(members, usual as f32);
        Ok((count, work))
    }

    /// Of equally cheap combinations it takes the largest. A stage that is not worth running on the usual section
    /// costs nothing there, and is at hand for one that has many more candidates.
    fn choose(&mut self, members: &[Member], starts: f32) {
        let total = |combination: Combination| {
            let (mut ran, mut cycles) = (0, 0.0);
            let attempts = |ran: Combination| self.shares[ran] * starts * self.attempt_cycles;
            for index in vector::ones(combination as u64) {
                let cost = self.cost(members, index, starts);
                if attempts(ran) > cost {
                    (ran, cycles) = (ran | 1 << index, cycles + cost);
                }
            }
            (cycles + attempts(ran), combination)
        };
        let best = (0..self.shares.len()).rev().map(total).min_by(|a, b| a.0.total_cmp(&b.0));
        let (least, best) = best.expect("there is the combination of no stages");
        let is_steady = total(self.chosen % self.shares.len()).0 < 1.25 * least;
        self.patience = (if is_steady { 4.0 } else { 0.5 } * self.patience)
            .clamp(LEAST_PATIENCE, MOST_PATIENCE);
        (self.chosen, self.spent) = (best, 0.0);
    }
}
