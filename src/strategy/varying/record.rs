//! What a stage of the filter has done lately, from which its worth on the next section is judged.

/// A stage that is left out is expected to be this much better each time, so that it is tried again now
/// and then.
const RECOVERY: f32 = 0.002;

#[derive(Clone, Copy)]
pub(super) struct Record {
    /// The share of its candidates that it ruled out.
    pub(super) rejects: f32,
    /// Its cycles for each start of a section.
    pub(super) cycles: f32,
}

impl Record {
    /// A stage is tried before it is judged.
    pub(super) fn new(cycles: f32) -> Self {
        Self { rejects: 1.0, cycles }
    }

    /// Notes the candidates before and after the stage.
    pub(super) fn note(&mut self, before: u64, after: u64) {
        self.rejects =
            0.25 * self.rejects + 0.75 * before.saturating_sub(after) as f32 / before.max(1) as f32;
    }

    /// Notes the cycles for a section. A short one, whose `weight` is low, says little of a long one.
    pub(super) fn note_cycles(&mut self, cycles: f32, weight: f32) {
        self.cycles += weight * (cycles - self.cycles);
    }

    /// Whether the stage would save more than `cost`, if each of the `candidates` costs `each` later.
    pub(super) fn pays(&mut self, candidates: u64, each: f32, cost: f32) -> bool {
        let pays = self.rejects * candidates as f32 * each > cost;
        if !pays {
            self.rejects += RECOVERY * (1.0 - self.rejects);
            self.cycles *= 1.0 - RECOVERY;
        }
        pays
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stage_that_rules_out_nothing_is_left_out_and_later_tried_again() {
        let mut record = Record::new(1.0);
        assert!(record.pays(100, 50.0, 1000.0));
        (0..4).for_each(|_| record.note(100, 100));
        let left_out = (0..1000).take_while(|_| !record.pays(100, 50.0, 1000.0)).count();
        assert!((50..200).contains(&left_out), "{left_out}");
    }
}
