//! A target is a bound on the geometric mean of some rows' figures, or on the worst of them.

use std::collections::HashSet;

use super::{cells, figure};
use crate::measure::geometric_mean;

/// How many of the rows that fall short of a target are listed.
const SHORTFALLS_SHOWN: usize = 3;

#[derive(Clone, Copy)]
pub enum Bound {
    AtLeast(f64),
    AtMost(f64),
}

#[derive(Clone, Copy)]
pub struct Target {
    measure: &'static str,
    bound: Bound,
    for_each_row: bool,
}

impl Target {
    pub const fn mean(measure: &'static str, bound: Bound) -> Self {
        Self { measure, bound, for_each_row: false }
    }

    pub const fn each(measure: &'static str, bound: Bound) -> Self {
        Self { measure, bound, for_each_row: true }
    }

    fn is_met_by(self, value: f64) -> bool {
        match self.bound {
            Bound::AtLeast(least) => value >= least,
            Bound::AtMost(most) => value <= most,
        }
    }

    fn goal(self) -> String {
        match self.bound {
            Bound::AtLeast(least) => format!("≥ {least}"),
            Bound::AtMost(most) => format!("≤ {most}"),
        }
    }
}

/// A target, and the rows' figures from worst to best.
pub struct Tally {
    pub name: String,
    target: Target,
    rows: Vec<(String, f64)>,
}

impl Tally {
    pub fn new(target: Target, instruction_set: &str) -> Self {
        let summary = if target.for_each_row { "worst" } else { "mean" };
        let separator = if instruction_set.is_empty() { "" } else { ", " };
        let name = format!("{} ({instruction_set}{separator}{summary})", target.measure);
        Self { name, target, rows: Vec::new() }
    }

    pub fn add(&mut self, label: &str, value: f64) {
        let place = self.rows.partition_point(|&(_, other)| match self.target.bound {
            Bound::AtLeast(_) => other <= value,
            Bound::AtMost(_) => other >= value,
        });
        self.rows.insert(place, (label.into(), value));
    }

    pub fn measure(&self) -> &str {
        self.target.measure
    }

    /// The number of rows, their mean, and the worst of them.
    pub fn spread(&self) -> (usize, f64, f64) {
        (self.rows.len(), geometric_mean(self.rows.iter().map(|row| row.1)), self.rows[0].1)
    }

    fn value(&self) -> f64 {
        let (_, mean, worst) = self.spread();
        if self.target.for_each_row { worst } else { mean }
    }

    pub fn verdict(&self) -> Vec<String> {
        let result = if self.target.is_met_by(self.value()) { "met" } else { "**missed**" };
        cells![self.name, figure(self.value()), self.target.goal(), result]
    }
}

/// The worst rows that are beyond a bound: a few where the target is missed, and one where the mean meets it.
/// Where a measure has several targets, a row is named once, under a bound for each row if it misses one.
pub fn shortfalls(tallies: &[Tally]) -> Vec<Vec<String>> {
    let mut tallies: Vec<_> = tallies.iter().collect();
    tallies.sort_by_key(|tally| !tally.target.for_each_row);
    let (mut named, mut table) = (HashSet::new(), Vec::new());
    for tally @ Tally { name, target, rows } in tallies {
        let shown = if target.is_met_by(tally.value()) { 1 } else { SHORTFALLS_SHOWN };
        for (label, value) in rows.iter().take(shown).filter(|row| !target.is_met_by(row.1)) {
            if named.insert((target.measure, label)) {
                table.push(cells![label, name, figure(*value), target.goal()]);
            }
        }
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tally(target: Target) -> Tally {
        let mut tally = Tally::new(target, "");
        [("middle", 4.0), ("high", 16.0), ("low", 1.0)]
            .into_iter()
            .for_each(|(label, value)| tally.add(label, value));
        tally
    }

    #[test]
    fn a_mean_can_meet_a_bound_that_a_row_misses() {
        let mean = tally(Target::mean("speed", Bound::AtLeast(3.0)));
        assert_eq!(mean.verdict(), ["speed (mean)", "4.00", "≥ 3", "met"]);
        assert_eq!(shortfalls(&[mean]), [["low", "speed (mean)", "1.00", "≥ 3"]]);
        assert_eq!(
            tally(Target::each("speed", Bound::AtLeast(3.0))).verdict()[1..],
            ["1.00", "≥ 3", "**missed**"]
        );
        assert_eq!(
            tally(Target::each("time", Bound::AtMost(8.0))).verdict()[1..],
            ["16.0", "≤ 8", "**missed**"]
        );
    }
}
