//! Holds the README's table of speeds to the published figures.

const README: &str = include_str!("../README.md");
const PUBLISHED: &str = include_str!("../docs/performance.md");

#[test]
fn each_speed_in_the_readme_is_a_published_line() {
    let (_, section) = README.split_once("\n## Speed\n").unwrap();
    let lines = section.lines().skip_while(|line| !line.starts_with('|'));
    let rows: Vec<_> = lines.take_while(|line| line.starts_with('|')).skip(2).collect();
    for row in &rows {
        assert!(PUBLISHED.lines().any(|line| line == *row), "docs/performance.md lacks: {row}");
    }
    // A fixed pattern begins with one of these, so no random row is left out.
    for first in ["a variable first", "a set first", "a constant first"] {
        assert!(rows.iter().any(|row| row.contains(first)), "the README lacks: {first}");
    }
}
