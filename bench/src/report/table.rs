//! A table, for the terminal and as Markdown.

/// A growing table cannot know its widest cells, so it leaves this much room for labels and for figures.
const LABEL_WIDTH: usize = 60;
const FIGURE_WIDTH: usize = 8;

pub struct Table {
    pub name: &'static str,
    heading: Vec<String>,
    rows: Vec<Vec<String>>,
    widths: Vec<usize>,
    /// The columns after these hold figures, and are aligned to the right.
    text_columns: usize,
}

impl Table {
    pub fn new(name: &'static str, heading: Vec<String>) -> Self {
        let mut widths: Vec<_> =
            heading.iter().map(|title| title.chars().count().max(FIGURE_WIDTH)).collect();
        widths[0] = LABEL_WIDTH;
        Self { name, heading, rows: Vec::new(), widths, text_columns: 1 }
    }

    /// Makes and prints a table whose rows are all known.
    pub fn whole(
        name: &'static str,
        heading: Vec<String>,
        text_columns: usize,
        rows: Vec<Vec<String>>,
    ) -> Self {
        let width = |column: usize| {
            rows.iter().chain([&heading]).map(|row| row[column].chars().count()).max()
        };
        let widths = (0..heading.len()).filter_map(width).collect();
        let mut table = Self { name, heading, rows: Vec::new(), widths, text_columns };
        rows.into_iter().for_each(|row| table.push(row));
        table
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Adds a row and prints it.
    pub fn push(&mut self, cells: Vec<String>) {
        if self.is_empty() {
            println!("\n== {}", self.name);
            self.print(&self.heading);
        }
        self.print(&cells);
        self.rows.push(cells);
    }

    fn print(&self, cells: &[String]) {
        let pad = |(column, (cell, &width)): (usize, (&String, &usize))| match column
            < self.text_columns
        {
            true => format!("{cell:<width$}"),
            false => format!("{cell:>width$}"),
        };
        println!(
            "{}",
            cells.iter().zip(&self.widths).enumerate().map(pad).collect::<Vec<_>>().join("  ")
        );
    }

    pub fn markdown(&self) -> String {
        if self.is_empty() {
            return "None in this run.\n".into();
        }
        let alignment =
            |column| if column < self.text_columns { "---" } else { "---:" }.to_string();
        let rule = (0..self.heading.len()).map(alignment).collect();
        let lines = [&self.heading, &rule].into_iter().chain(&self.rows);
        lines.map(|cells| format!("| {} |\n", cells.join(" | "))).collect()
    }
}
