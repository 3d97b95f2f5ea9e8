//! The regexes that match where a pattern does.
//!
//! A variable is a capture group, and its later occurrences are back-references. That it differs from the
//! variables before it is a negative lookahead. Written directly, `ABBA` is `(.)(?!\1)(.)\2\1`. An expert
//! would also try the cheap equalities first and look back for the rest: `(.)(.)\2\1(?<=.(?!\1)...)`.

use super::{Element, Mode, Set, escaped};

#[derive(Clone, Copy, Hash)]
pub struct Spelling {
    /// Inequalities are tested after everything else.
    reordered: bool,
    /// `(?!\1)(?!\2)` for `(?!\1|\2)`.
    separate_lookaheads: bool,
    /// `\1{3}` for `\1\1\1`.
    counted_repeats: bool,
}

impl Spelling {
    pub const ALL: &[Self] = &[
        Self { reordered: false, separate_lookaheads: false, counted_repeats: false },
        Self { reordered: false, separate_lookaheads: false, counted_repeats: true },
        Self { reordered: false, separate_lookaheads: true, counted_repeats: false },
        Self { reordered: true, separate_lookaheads: false, counted_repeats: false },
        Self { reordered: true, separate_lookaheads: false, counted_repeats: true },
        Self { reordered: true, separate_lookaheads: true, counted_repeats: false },
    ];
    pub const DIRECT: &[Self] = Self::ALL.split_at(3).0;
    pub const REORDERED: &[Self] = Self::ALL.split_at(3).1;

    pub fn regex(self, elements: &[Element], mode: Mode) -> String {
        let groups = group_numbers(elements, mode);
        let mut atoms = Vec::new();
        let mut look_back = String::new();
        let mut bound = 0;
        for element in elements {
            atoms.push(match element {
                Element::Constant(symbol) => escaped(*symbol),
                Element::Set(set) => set.source(|symbol| symbol),
                Element::Variable(variable, _) if *variable < bound => {
                    reference(groups[*variable].unwrap_or(0))
                }
                Element::Variable(variable, set) => {
                    bound += 1;
                    let mut differs =
                        self.differs_from(if mode == Mode::Function { 0 } else { *variable });
                    if self.reordered {
                        look_back += &std::mem::take(&mut differs);
                    }
                    let value = allowed_values(set, elements, mode);
                    if groups[*variable].is_some() {
                        format!("{differs}({value})")
                    } else {
                        differs + &value
                    }
                }
            });
            look_back.push('.');
        }
        let regex = self.join(&atoms);
        if look_back.contains('!') { format!("{regex}(?<={look_back})") } else { regex }
    }

    /// Asserts that the next symbol is none of the first `count` groups.
    fn differs_from(self, count: usize) -> String {
        let separator = if self.separate_lookaheads { ")(?!" } else { "|" };
        let references: Vec<_> = (1..=count).map(reference).collect();
        if count == 0 { String::new() } else { format!("(?!{})", references.join(separator)) }
    }

    fn join(self, atoms: &[String]) -> String {
        let runs = atoms.chunk_by(|left, right| {
            self.counted_repeats && left == right && !left.starts_with('(')
        });
        runs.map(|run| {
            if run.len() > 1 { format!("{}{{{}}}", run[0], run.len()) } else { run[0].clone() }
        })
        .collect()
    }
}

/// Whether the reordered spellings differ from the direct ones.
pub fn has_inequalities(elements: &[Element], mode: Mode) -> bool {
    mode != Mode::Function
        && elements.iter().any(|element| matches!(element, Element::Variable(1, _)))
}

fn reference(group: usize) -> String {
    format!("\\g{{{group}}}")
}

/// Each variable's group. One that nothing refers to is not captured, which saves PCRE2 time.
fn group_numbers(elements: &[Element], mode: Mode) -> Vec<Option<usize>> {
    let mut occurrences: Vec<usize> = Vec::new();
    for element in elements {
        if let Element::Variable(variable, _) = *element {
            occurrences.resize(occurrences.len().max(variable + 1), 0);
            occurrences[variable] += 1;
        }
    }
    let mut numbers = 1..;
    let is_needed = |variable: usize| {
        occurrences[variable] > 1 || (mode != Mode::Function && variable + 1 < occurrences.len())
    };
    (0..occurrences.len())
        .map(|variable| if is_needed(variable) { numbers.next() } else { None })
        .collect()
}

/// A variable's set, without the pattern's constants in exclusive mode.
fn allowed_values(set: &Set, elements: &[Element], mode: Mode) -> String {
    let constants = elements.iter().filter_map(|element| match element {
        Element::Constant(symbol) if mode == Mode::Exclusive => Some(*symbol),
        _ => None,
    });
    let mut excluded = Set::of(constants, set.negated);
    let source = |set: &Set| set.source(|symbol| symbol);
    if set.negated {
        excluded.ranges.extend(&set.ranges);
        source(&excluded)
    } else if excluded.ranges.is_empty() {
        source(set)
    } else {
        format!("(?!{}){}", source(&excluded), source(set))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::{Query, Syntax, Unit, parse};

    fn regex(spelling: Spelling, shape: &str, mode: Mode) -> String {
        spelling.regex(
            &parse::elements(&Query::new(shape, Syntax::Shape, mode, Unit::U8)).unwrap(),
            mode,
        )
    }

    #[test]
    fn regexes_ask_no_more_of_pcre2_than_the_pattern_does() {
        let (direct, reordered) = (Spelling::DIRECT[0], Spelling::REORDERED[0]);
        assert_eq!(regex(direct, "ABBA", Mode::Injective), r"(.)(?!\g{1})(.)\g{2}\g{1}");
        assert_eq!(
            regex(reordered, "ABBA", Mode::Injective),
            r"(.)(.)\g{2}\g{1}(?<=.(?!\g{1})...)"
        );
        assert_eq!(regex(direct, "ABCB", Mode::Function), r".(.).\g{1}");
        assert_eq!(regex(direct, "AeB", Mode::Exclusive), r"([^e])e(?!\g{1})[^e]");
        assert_eq!(regex(Spelling::DIRECT[1], "AAAA", Mode::Injective), r"(.)\g{1}{3}");
    }
}
