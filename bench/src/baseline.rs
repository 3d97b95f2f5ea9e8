//! The comparison with another commit: each row is timed on both builds in turn.

use std::cell::RefCell;

use anyhow::Result;

use crate::build::Build;
use crate::measure::Timing;
use crate::report::targets::Bound::AtMost;
use crate::report::targets::Target;
use crate::report::{Report, cells, figure};

/// Two copies of one build differ by up to this factor on some row, for the places of their code
/// and data in memory.
const NOISE: f64 = 1.1;
const NO_ROW_SLOWER: Target = Target::each("time against the baseline", AtMost(NOISE));
const NOT_SLOWER: Target = Target::mean("time against the baseline", AtMost(1.01));

/// A row is timed again, up to `MAX_TURNS` times, while the two builds differ by more than this
/// factor in either direction.
const CLOSE: f64 = 1.03;
const MAX_TURNS: usize = 6;

pub struct Baseline {
    build: Build,
    rows: RefCell<Vec<Comparison>>,
}

struct Comparison {
    label: String,
    ours: Timing,
    /// An older build may refuse a row's pattern.
    theirs: Result<Timing>,
}

impl Baseline {
    pub fn new(build: Build) -> Self {
        Self { build, rows: RefCell::default() }
    }

    /// Times `build` and the baseline in turn, and returns the best time of `build`.
    pub fn compare(
        &self,
        label: String,
        build: &Build,
        time: impl Fn(&Build) -> Result<Timing>,
    ) -> Result<Timing> {
        let (mut theirs, mut ours) = (time(&self.build), time(build)?);
        if let Ok(theirs) = &mut theirs {
            for _ in 1..MAX_TURNS {
                if (1.0 / CLOSE..=CLOSE).contains(&theirs.speedup(ours)) {
                    break;
                }
                theirs.seconds = theirs.seconds.min(time(&self.build)?.seconds);
                ours.seconds = ours.seconds.min(time(build)?.seconds);
            }
        }
        self.rows.borrow_mut().push(Comparison { label, ours, theirs });
        Ok(ours)
    }

    /// Adds the table of all rows that were compared, and checks their counts.
    pub fn report(&self, report: &mut Report) {
        report.table("baseline", cells!["row", "baseline ms", "this build ms", "time ratio"]);
        let milliseconds = |timing: &Timing| figure(timing.seconds * 1e3);
        for Comparison { label, ours, theirs } in self.rows.borrow().iter() {
            let Ok(theirs) = theirs else {
                report.row(cells![label, "fails", milliseconds(ours), ""]);
                continue;
            };
            let ratio = theirs.speedup(*ours);
            report.agree(label, ours.count, "the baseline", theirs.count);
            report.row(cells![label, milliseconds(theirs), milliseconds(ours), figure(ratio)]);
            report.record(NO_ROW_SLOWER, label, ratio);
            report.record(NOT_SLOWER, label, ratio);
        }
    }
}
