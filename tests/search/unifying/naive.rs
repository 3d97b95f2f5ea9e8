//! The naive unifier: one union-find for each window, written straight from the manual.

use varmatch::{Mode, Unify};

use crate::support::model::{Found, Rules, Set};
use crate::support::naive::{covers, ends_line, fold, is_whole, lower};

pub struct Question<'a> {
    pub rules: &'a Rules,
    pub parameters: &'a Set,
    pub unify: Unify,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Term {
    Constant(u64),
    /// With the number of its substitution.
    Variable(usize, u64),
}

impl Question<'_> {
    /// All matches of all examples, overlapping ones too.
    pub fn matches(&self, examples: &[Vec<u64>], text: &[u64]) -> Vec<Found> {
        let (offsets, mut all) = (self.rules.offsets(text), Vec::new());
        let of_text: Vec<Term> = text.iter().map(|&symbol| self.in_text(symbol)).collect();
        for (pattern, example) in examples.iter().enumerate() {
            if self.rules.line_by_line && example.iter().any(|&it| self.is_constant_line_end(it)) {
                continue;
            }
            let own: Vec<Term> = example.iter().map(|&symbol| self.in_example(symbol)).collect();
            let mut terms = [&own[..], &of_text].concat();
            terms.sort();
            terms.dedup();
            let numbers = |all: &[Term]| -> Vec<usize> {
                all.iter().map(|term| terms.binary_search(term).unwrap()).collect()
            };
            let (own, of_text) = (numbers(&own), numbers(&of_text));
            let is_first = |&at: &usize| {
                matches!(terms[own[at]], Term::Variable(..)) && !own[..at].contains(&own[at])
            };
            let firsts: Vec<usize> = (0..own.len()).filter(is_first).collect();
            for (start, window) in of_text.windows(own.len()).enumerate() {
                let end = start + own.len();
                let Some(roots) = self.components(&terms, &own, window) else { continue };
                let value = |&first: &usize| {
                    let is_inside = |&term: &usize| roots[term] == roots[own[first]];
                    let is_constant = |&term: &usize| matches!(terms[term], Term::Constant(_));
                    let holds_value = |term: &usize| is_inside(term) && is_constant(term);
                    match (window.iter().position(holds_value), own.iter().position(holds_value)) {
                        (Some(at), _) => text[start + at],
                        (_, Some(at)) => lower(self.rules, example[at]),
                        _ => text[start + window.iter().position(is_inside).unwrap()],
                    }
                };
                if is_whole(self.rules, text, start, end) {
                    let span = |at: &usize| Some((offsets[start + at], offsets[start + at + 1]));
                    let values = firsts.iter().map(value).collect();
                    let spans = firsts.iter().map(span).collect();
                    all.push(Found {
                        excused: Vec::new(),
                        start: offsets[start],
                        pattern,
                        end: offsets[end],
                        values,
                        spans,
                    });
                }
            }
        }
        all.sort();
        all
    }

    /// The root of each term once all positions are joined, unless some component is not allowed.
    fn components(&self, terms: &[Term], own: &[usize], window: &[usize]) -> Option<Vec<usize>> {
        let mut parents: Vec<usize> = (0..terms.len()).collect();
        let root = |parents: &mut [usize], mut term: usize| {
            while parents[term] != term {
                (parents[term], term) = (parents[parents[term]], parents[term]);
            }
            term
        };
        for (&one, &other) in own.iter().zip(window) {
            let (one, other) = (root(&mut parents, one), root(&mut parents, other));
            parents[one] = other;
        }
        let roots: Vec<usize> = (0..terms.len()).map(|term| root(&mut parents, term)).collect();
        // For each component: its constants, and its variables of each substitution.
        let mut counts = vec![[0; 3]; terms.len()];
        for (term, &root) in terms.iter().zip(&roots) {
            counts[root][if let Term::Variable(side, _) = term { 1 + side } else { 0 }] += 1;
        }
        let most_variables = if self.rules.mode == Mode::Function { usize::MAX } else { 1 };
        let is_allowed = |(term, &root): (&Term, &usize)| match (*term, counts[root]) {
            (Term::Constant(_), [(2..), _, _]) => false,
            (Term::Constant(_), [_, 0, 0]) => true,
            (Term::Constant(symbol), _) => covers(self.rules, self.rules.domain.as_ref(), symbol),
            (Term::Variable(side, _), counts) => counts[1 + side] <= most_variables,
        };
        terms.iter().zip(&roots).all(is_allowed).then_some(roots)
    }

    pub fn is_parameter(&self, symbol: u64) -> bool {
        let anywhere = Rules { lines: false, domain: None, ..*self.rules };
        covers(&anywhere, Some(self.parameters), symbol)
    }

    fn is_constant_line_end(&self, symbol: u64) -> bool {
        ends_line(symbol) && !self.is_parameter(symbol)
    }

    fn in_example(&self, symbol: u64) -> Term {
        let folded = fold(self.rules, symbol);
        if self.is_parameter(symbol) { Term::Variable(0, folded) } else { Term::Constant(folded) }
    }

    fn in_text(&self, symbol: u64) -> Term {
        let (folded, side) = (fold(self.rules, symbol), usize::from(self.unify == Unify::Two));
        match covers(self.rules, Some(self.parameters), symbol) {
            true => Term::Variable(side, folded),
            false => Term::Constant(folded),
        }
    }
}
