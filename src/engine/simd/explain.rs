//! Describes the tests of a plan for people, as `--explain` shows them.

use std::fmt::{self, Write};

use super::plan::Plan;
use super::test::{Probe, Test};
use crate::analysis::Problem;
use crate::pattern::shown_symbol;
use crate::vector::ones;

const MAX_TESTS_SHOWN: usize = 16;
const MAX_OFFSETS_SHOWN: usize = 12;

impl Plan {
    /// One line for each of the first tests. `show` gives a constant as the user wrote it.
    pub(crate) fn explain(
        &self,
        problem: &Problem,
        show: impl Fn(u64) -> u64,
        out: &mut String,
    ) -> fmt::Result {
        let count = self.tests.len() + usize::from(self.distinct.is_some());
        writeln!(out, "constraints: {count}, where T[i] is the symbol at offset i of a match")?;
        for test in self.tests.iter().take(MAX_TESTS_SHOWN) {
            let (yes, no) = match test.probe {
                Probe::Gap(gap) => (format!("T[i] == T[i+{gap}]"), format!("T[i] != T[i+{gap}]")),
                Probe::Related(index) => {
                    let relation = self.relations[index as usize];
                    (relation.to_string(), format!("not {relation}"))
                }
                Probe::Equals(constant) => {
                    (format!("T[i] == {}", shown_symbol(show(constant))), String::new())
                }
                Probe::In(class) => {
                    (format!("T[i] in {}", problem.classes[class as usize]), String::new())
                }
                Probe::InLine => (String::new(), "T[i] is a line end or outside the text".into()),
                Probe::WordSymbol => (String::new(), "T[i] is no word symbol".into()),
                Probe::WordBoundary => {
                    ("a word boundary after T[i]".into(), "no word boundary after T[i]".into())
                }
            };
            let parts = [(yes, test.yes), (no, test.no)].into_iter().filter(|(_, mask)| *mask != 0);
            let parts: Vec<_> = parts
                .map(|(claim, mask)| format!("{claim} for i = {}", offsets(test, mask)))
                .collect();
            writeln!(out, "  {}", parts.join("; "))?;
        }
        if self.tests.len() > MAX_TESTS_SHOWN {
            writeln!(out, "  and {} more", self.tests.len() - MAX_TESTS_SHOWN)?;
        }
        if self.distinct.is_some() {
            writeln!(out, "  the values of all {} variables differ", problem.variables.len())?;
        }
        Ok(())
    }
}

fn offsets(test: &Test, mask: u64) -> String {
    if test.is_run() {
        return format!("{} to {}", test.offset, test.offset + test.run as i32 - 1);
    }
    let firsts = ones(mask & !(mask << 1));
    let stretches = firsts.zip(ones(mask & !(mask >> 1))).enumerate().take(MAX_OFFSETS_SHOWN + 1);
    let shown = stretches.map(|(index, (first, last))| {
        let (first, last) = (test.offset + first as i32, test.offset + last as i32);
        match last - first {
            _ if index == MAX_OFFSETS_SHOWN => "...".into(),
            0 => first.to_string(),
            1 => format!("{first}, {last}"),
            _ => format!("{first} to {last}"),
        }
    });
    shown.collect::<Vec<_>>().join(", ")
}
