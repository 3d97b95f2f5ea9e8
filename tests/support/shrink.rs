//! Cuts a failing case down to one that a person can read.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::compile::{set_source, text_source};
use super::model::{Case, Rules, length};

const PATIENCE: Duration = Duration::from_secs(3);

/// A smaller case that still has a fault, and that fault.
pub fn shrink(
    case: &Case,
    fault: String,
    fault_of: impl Fn(&Case) -> Option<String>,
) -> (Case, String) {
    let deadline = Instant::now() + PATIENCE;
    let mut best = (case.clone(), fault);
    let mut cut_down = |size: fn(&Case) -> usize, cut: fn(&mut Case, Range<usize>)| {
        let mut step = size(&best.0).div_ceil(2);
        while step > 0 {
            let mut end = size(&best.0);
            let mut failures = 0;
            while end >= step && failures < 24 && Instant::now() < deadline {
                let mut smaller = best.0.clone();
                cut(&mut smaller, end - step..end);
                let lengths = smaller.patterns.iter().map(|pattern| length(pattern));
                match lengths.min().filter(|&least| least > 0).and_then(|_| fault_of(&smaller)) {
                    Some(fault) => best = (smaller, fault),
                    None => failures += 1,
                }
                end -= step;
            }
            step /= 2;
        }
    };
    for _ in 0..3 {
        cut_down(|case| case.patterns.len(), |case, part| drop(case.patterns.drain(part)));
        cut_down(|case| case.text.len() / case.rules.width(), cut_text);
        cut_down(|case| case.patterns[0].len(), |case, part| drop(case.patterns[0].drain(part)));
        cut_down(|_| 6, |case, part| part.for_each(|index| drop_rule(&mut case.rules, index)));
    }
    best
}

fn cut_text(case: &mut Case, part: Range<usize>) {
    let width = case.rules.width();
    case.text.drain(part.start * width..part.end * width);
}

pub fn drop_rule(rules: &mut Rules, index: usize) {
    match index {
        0 => (rules.lines, rules.line_by_line) = (false, false),
        1 => rules.ignore_case = false,
        2 => rules.non_overlapping = false,
        3 => rules.whole_word = false,
        4 => rules.whole_line = false,
        _ => rules.domain = None,
    }
}

pub fn show(case: &Case) -> String {
    let rules = Rules { domain: None, ..case.rules };
    let domain = case.rules.domain.as_ref().map_or("none".into(), set_source);
    let sources: Vec<String> = case.patterns.iter().map(|pattern| text_source(pattern)).collect();
    let (sources, text) = (sources.join("\n  "), case.text.escape_ascii().to_string());
    let size = case.text.len();
    format!(
        "{rules:?}\ndomain: {domain:.600}\npatterns:\n  {sources:.1500}\n\
         text, {size} bytes:\n  b\"{text:.1500}\""
    )
}
