//! What probes, tests and problems mean, worked out one position at a time.

use crate::analysis::Problem;
use crate::engine::candidates::Proved;
use crate::engine::fixtures::{Text, holds};
use crate::engine::simd::test::{Probe, Test};
use crate::pattern::Assertions;
use crate::vector::ones;

pub(super) fn answer(problem: &Problem, text: &Text, probe: Probe, at: isize) -> bool {
    let symbol = |at: isize| usize::try_from(at).ok().and_then(|at| text.symbols.get(at)).copied();
    let is_word = |at| {
        let byte = symbol(at).and_then(|symbol| u8::try_from(symbol).ok());
        byte.is_some_and(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    match probe {
        Probe::Gap(gap) => symbol(at).is_some() && symbol(at) == symbol(at + gap as isize),
        Probe::Equals(constant) => symbol(at) == Some(constant),
        Probe::In(class) => symbol(at).is_some_and(|s| problem.classes[class as usize].contains(s)),
        Probe::InLine => symbol(at).is_some_and(|symbol| symbol != 0x0A && symbol != 0x0D),
        Probe::WordSymbol => is_word(at),
        Probe::WordBoundary => is_word(at) != is_word(at + 1),
        Probe::Related(_) => {
            unreachable!("only unrolled patterns have links, and no case here is one")
        }
    }
}

pub(super) fn passes(problem: &Problem, text: &Text, test: &Test, start: usize) -> bool {
    let first = start as isize + test.offset as isize;
    let is_yes = |bit: usize| answer(problem, text, test.probe, first + bit as isize);
    if test.is_run() {
        return (0..test.run as usize).all(|bit| is_yes(bit) == (test.yes != 0));
    }
    ones(test.yes).all(is_yes) && !ones(test.no).any(is_yes)
}

pub(super) fn is_match(problem: &Problem, text: &Text, start: usize) -> bool {
    let assertion_holds = |&(position, flags): &(u32, Assertions)| {
        let after = (start + position as usize) as isize;
        let sides = |probe| [after - 1, after].map(|at| answer(problem, text, probe, at));
        let (in_line, word) = (sides(Probe::InLine), sides(Probe::WordSymbol));
        let meanings = [
            (Assertions::LINE_START, !in_line[0]),
            (Assertions::LINE_END, !in_line[1]),
            (Assertions::WORD_BOUNDARY, word[0] != word[1]),
            (Assertions::NOT_WORD_BOUNDARY, word[0] == word[1]),
            (Assertions::NO_WORD_BEFORE, !word[0]),
            (Assertions::NO_WORD_AFTER, !word[1]),
        ];
        meanings.iter().all(|&(flag, is_true)| is_true || !flags.contains(flag))
    };
    [Proved::Mode, Proved::Classes].iter().all(|&part| holds(problem, &text.symbols[start..], part))
        && problem.assertions.iter().all(assertion_holds)
}

pub(super) fn matches(problem: &Problem, text: &Text) -> Vec<usize> {
    text.starts(problem).filter(|&start| is_match(problem, text, start)).collect()
}

/// A word with bit `j` set if `is_set(j)`, for `j` below `count`.
pub(super) fn word(count: usize, is_set: impl Fn(usize) -> bool) -> u64 {
    (0..count).fold(0, |bits, bit| bits | u64::from(is_set(bit)) << bit)
}
