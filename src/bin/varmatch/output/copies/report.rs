//! What all forms of the report have in common.

use std::ops::Range;

use crate::code::copies::{Corpus, Group};

pub struct CopyReport<'a> {
    pub corpus: &'a Corpus,
    /// Those that are listed, which -m may have made fewer than all.
    pub groups: &'a [Group],
    pub group_count: usize,
    /// The lines with code in each copy but the first of its group.
    pub duplicated_lines: usize,
    /// The files that are generated or minified.
    pub skipped: usize,
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl<'a> CopyReport<'a> {
    pub fn new(corpus: &'a Corpus, groups: &'a [Group], most: u64, skipped: usize) -> Self {
        let copies = groups.iter().flat_map(|group| group.places().skip(1));
        Self {
            corpus,
            groups: &groups[..most.min(groups.len() as u64) as usize],
            group_count: groups.len(),
            duplicated_lines: copies.map(|copy| corpus.place(copy).code_lines).sum(),
            skipped,
        }
    }

    pub fn percent(&self) -> f64 {
        100.0 * self.duplicated_lines as f64 / self.corpus.code_lines().max(1) as f64
    }

    pub(super) fn heading(&self, group: &Group) -> String {
        let lines =
            group.places().map(|copy| self.corpus.place(copy).code_lines).next().unwrap_or(0);
        format!(
            "{} copies of {}, {}",
            group.starts.len(),
            counted(lines, "line"),
            counted(group.length, "token")
        )
    }

    /// Each name of a group's first copy that another one spells otherwise, with that spelling.
    pub(super) fn renaming(&self, group: &Group, copy: &Range<usize>) -> Vec<[String; 2]> {
        let first = group.starts[0];
        let offsets = self.corpus.renamed(first..first + group.length, copy.start).into_iter();
        offsets
            .map(|offset| [first, copy.start].map(|start| self.corpus.name(start + offset)))
            .collect()
    }

    pub fn summary(&self) -> String {
        format!(
            "{} of copies in {}: {} of {} duplicated ({:.1}%)",
            counted(self.group_count, "group"),
            counted(self.corpus.file_count(), "file"),
            self.duplicated_lines,
            counted(self.corpus.code_lines(), "line"),
            self.percent()
        )
    }

    pub fn omission(&self) -> Option<String> {
        (self.skipped > 0)
            .then(|| format!("skipped {}", counted(self.skipped, "generated or minified file")))
    }
}
