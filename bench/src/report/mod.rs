//! What a run found: tables, which are printed as they grow, counts that differ, and the targets.

pub mod chart;
pub mod page;
mod summary;
mod table;
pub mod targets;

use anyhow::{Result, ensure};

use table::Table;
use targets::{Tally, Target};

/// The cells of a table's row or heading, from anything that can be displayed. More may follow a `;`.
macro_rules! cells {
    ($($cell:expr),+ $(,)? $(; $more:expr)*) => {
        [$($cell.to_string()),+].into_iter()$(.chain($more))*.collect::<Vec<String>>()
    };
}
pub(crate) use cells;

#[derive(Default)]
pub struct Report {
    tables: Vec<Table>,
    tallies: Vec<Tally>,
    pub chart: Vec<chart::Speeds>,
    comparisons: usize,
    differences: Vec<String>,
}

impl Report {
    /// Starts a table. A page of the docs shows it where it has a marker with this name.
    pub fn table(&mut self, name: &'static str, heading: Vec<String>) {
        self.tables.push(Table::new(name, heading));
    }

    /// Adds a row to the latest table.
    pub fn row(&mut self, cells: Vec<String>) {
        self.tables.last_mut().expect("a table is started before its rows").push(cells);
    }

    /// Checks that what varmatch `found` is what `witness` says.
    pub fn agree(&mut self, label: &str, found: u64, witness: &str, expected: u64) {
        self.comparisons += 1;
        if found != expected {
            let difference = format!("{label}: varmatch gives {found}, {witness} {expected}");
            println!("DIFFERENT: {difference}");
            self.differences.push(difference);
        }
    }

    /// Counts a row's figure towards a target.
    pub fn record(&mut self, target: Target, label: &str, value: f64) {
        self.record_for(target, "", label, value);
    }

    /// As `record`, for a target that each instruction set must meet apart.
    pub fn record_for(&mut self, target: Target, instruction_set: &str, label: &str, value: f64) {
        let tally = Tally::new(target, instruction_set);
        let index =
            self.tallies.iter().position(|known| known.name == tally.name).unwrap_or_else(|| {
                self.tallies.push(tally);
                self.tallies.len() - 1
            });
        self.tallies[index].add(label, value);
    }

    /// Adds the tables of the rows that fall short and of the targets.
    pub fn summarize(&mut self) {
        let short = targets::shortfalls(&self.tallies);
        self.tables.push(Table::whole(
            "weakest",
            cells!["row", "measure", "figure", "target"],
            2,
            short,
        ));
        let verdicts = self.tallies.iter().map(Tally::verdict).collect();
        self.tables.push(Table::whole(
            "targets",
            cells!["measure", "figure", "target", "result"],
            1,
            verdicts,
        ));
    }

    /// Adds the tables for the page of the docs. It fails if one of their lines is missing.
    pub fn sum_up(&mut self) -> Result<()> {
        let (tables, missing) = summary::tables(&self.tallies);
        self.tables.extend(tables);
        ensure!(missing == 0, "{missing} lines of the summary have no measure");
        Ok(())
    }

    pub fn verdict(&self) -> Result<()> {
        ensure!(self.differences.is_empty(), "results differ:\n{}", self.differences.join("\n"));
        ensure!(
            !self.tables.iter().all(Table::is_empty),
            "no row of these sections passes the filter"
        );
        println!("\nAll {} comparisons of results agree.", self.comparisons);
        Ok(())
    }
}

/// A number with three significant digits, or all the digits before its point.
pub fn figure(value: f64) -> String {
    let decimals = match value {
        _ if value.fract() == 0.0 && !(1.0..100.0).contains(&value) => 0,
        _ => (2.0 - value.log10().floor()).clamp(0.0, 4.0) as usize,
    };
    format!("{value:.decimals$}")
}
