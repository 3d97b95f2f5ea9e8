//! Asks one question of the text at chosen words of 64 positions, and gives the answers as bits.
//!
//! This is all of the unifier that is compiled for each instruction set and width.

use super::parameters::Parameters;
use crate::engine::lanes::{Comparison, Equals, Gap, InRange, InTable, Lanes};
use crate::text::{Symbols, Width};
use crate::vector::{Isa, Kernel, Vector, each_lane, low_bits};

/// Each range of the parameters is a pass of its own, so with more than this many they are looked up.
const MAX_VECTOR_RANGES: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Probe {
    Equals(u64),
    /// The symbol equals the one so many places on.
    Gap(usize),
    InRange(u64, u64),
}

/// For each of `words`, sets in its place in `answers` the bits of the positions at which the probe holds.
/// The word with index `i` begins at the position `at + 64 * i`. Past the text's end the answer is no.
pub(super) fn ask(
    isa: Isa,
    probe: Probe,
    text: Symbols<'_>,
    at: usize,
    words: &[u8],
    answers: &mut [u64],
) {
    let largest = low_bits(8 * text.width().bytes());
    let (probe, gap) = match probe {
        Probe::Equals(first) | Probe::InRange(first, _) if first > largest => {
            return answers.fill(0);
        }
        Probe::InRange(first, last) => (Probe::InRange(first, last.min(largest)), 0),
        Probe::Gap(gap) => (probe, gap),
        Probe::Equals(_) => (probe, 0),
    };
    let positions = text.len().saturating_sub(at + gap);
    let whole = words.len()
        - words.iter().rev().take_while(|&&it| 64 * usize::from(it) + 64 > positions).count();
    let (question, rest) = (Question::Probe(probe), text.slice(at.min(text.len())..text.len()));
    isa.run(Ask { question, text: rest, words: &words[..whole], answers });
    for (&word, answer) in words.iter().zip(answers).skip(whole) {
        let first = 64 * usize::from(word);
        let holds = |position: usize| match (probe, rest.get(position)) {
            (Probe::Equals(constant), symbol) => symbol == constant,
            (Probe::Gap(gap), symbol) => symbol == rest.get(position + gap),
            (Probe::InRange(first, last), symbol) => (first..=last).contains(&symbol),
        };
        *answer = (first..positions).rev().fold(0, |bits, it| bits << 1 | u64::from(holds(it)));
    }
}

/// Sets the bits of the text's variables from the position `at` on. `words` counts from 0.
pub(super) fn mark_variables(
    isa: Isa,
    parameters: &Parameters,
    text: Symbols<'_>,
    at: usize,
    words: &[u8],
    marks: &mut [u64],
    spare: &mut [u64],
) {
    let (ranges, rest) = (parameters.ranges(), text.slice(at..text.len()));
    let largest = low_bits(8 * text.width().bytes());
    let ranges = &ranges[..ranges.partition_point(|range| range.0 <= largest)];
    marks.fill(0);
    let mut done = 0;
    if text.width() == Width::One && isa.has_shuffles() && ranges.len() > 1 {
        done = words.len().min(rest.len() / 64);
        let question = Question::InTable(parameters.byte_table());
        isa.run(Ask { question, text: rest, words: &words[..done], answers: marks });
    } else if ranges.len() <= MAX_VECTOR_RANGES {
        for &(first, last) in ranges {
            ask(isa, Probe::InRange(first, last), text, at, words, spare);
            marks.iter_mut().zip(&*spare).for_each(|(marks, answers)| *marks |= answers);
        }
        return;
    }
    let contains = |symbol| parameters.contains(symbol);
    let chunks = rest.bytes().chunks(64 * text.width().bytes());
    for (marks, bytes) in marks.iter_mut().zip(chunks).skip(done) {
        *marks = match text.width() {
            Width::One => each_lane::<1>(bytes, contains),
            Width::Two => each_lane::<2>(bytes, contains),
            Width::Four => each_lane::<4>(bytes, contains),
            Width::Eight => each_lane::<8>(bytes, contains),
        };
    }
}

#[derive(Clone, Copy)]
enum Question {
    Probe(Probe),
    /// It is asked only of bytes, and only with shuffles.
    InTable([u64; 4]),
}

/// As `ask`, from the text's start, for words that lie wholly inside the text.
struct Ask<'a> {
    question: Question,
    text: Symbols<'a>,
    words: &'a [u8],
    answers: &'a mut [u64],
}

impl Kernel for Ask<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, vector: V) {
        vector.enter(
            #[inline(always)]
            move || match self.text.width() {
                Width::One => self.at_width::<V, 1>(vector),
                Width::Two => self.at_width::<V, 2>(vector),
                Width::Four => self.at_width::<V, 4>(vector),
                Width::Eight => self.at_width::<V, 8>(vector),
            },
        );
    }
}

impl Ask<'_> {
    #[inline(always)]
    fn at_width<V: Vector, const W: usize>(self, vector: V) {
        let lanes = Lanes::<V, W> { vector, text: self.text.bytes() };
        match self.question {
            Question::Probe(Probe::Equals(constant)) => self.sweep(lanes, Equals(constant)),
            Question::Probe(Probe::Gap(gap)) => self.sweep(lanes, Gap(gap)),
            Question::Probe(Probe::InRange(first, last)) => self.sweep(lanes, InRange(first, last)),
            Question::InTable(table) if W == 1 && V::SHUFFLES => self.sweep(lanes, InTable(table)),
            Question::InTable(_) => unreachable!("a table needs bytes and shuffles"),
        }
    }

    #[inline(always)]
    fn sweep<V: Vector, const W: usize>(self, lanes: Lanes<'_, V, W>, what: impl Comparison<V>) {
        for (&word, answer) in self.words.iter().zip(self.answers) {
            let here = &lanes.text[64 * W * usize::from(word)..];
            let there = &here[what.gap() * W..][..64 * W];
            *answer = lanes.compare_whole_word(what, &here[..64 * W], there);
        }
    }
}
