//! The cases of tests/varying_cases.jsonl, on every instruction set, whole and as a stream.
//!
//! `matches` holds each match's start and end, and `first` the text of each variable that the first
//! match binds. In the unit u8, a character of a text stands for the byte with its number.

use std::collections::BTreeMap;

use serde_json::Value;
use varmatch::{InstructionSet, Match, Pattern, Span, Unit};

use crate::cases::{named, numbers, options, streamed_bytewise};

fn run(case: &Value, instruction_set: InstructionSet) {
    let about = format!("{}, with {instruction_set:?}", case["about"]);
    let unit = named(&case["unit"], &[Unit::U8, Unit::Utf8]);
    let bytes = |text: &Value| -> Vec<u8> {
        let text = text.as_str().unwrap();
        let byte = |character| u8::try_from(character).unwrap();
        if unit == Unit::U8 { text.chars().map(byte).collect() } else { text.into() }
    };
    let (text, options) = (bytes(&case["text"]), options(case, unit));
    let source = case["pattern"].as_str().unwrap();
    let pattern =
        Pattern::compile(source, &options.instruction_set(instruction_set)).expect(&about);

    let found: Vec<Match> = pattern.find_iter(&text).map(Result::unwrap).collect();
    let ends: Vec<_> = found.iter().map(|found| vec![found.start(), found.end()]).collect();
    let listed: Vec<_> = case["matches"].as_array().unwrap().iter().map(numbers).collect();
    assert_eq!(ends, listed, "{about}");
    assert_eq!(pattern.count(&text), Ok(found.len()), "{about}");

    let spans = found.first().map_or(&[][..], Match::spans).iter().enumerate();
    let bound = spans.filter(|(_, span)| **span != Span::UNBOUND).map(|(index, span)| {
        (
            pattern.variable_name(index).unwrap(),
            text[span.start as usize..span.end as usize].to_vec(),
        )
    });
    let listed = case["first"].as_object().into_iter().flatten();
    let listed: BTreeMap<_, _> = listed.map(|(name, text)| (name.as_str(), bytes(text))).collect();
    assert_eq!(bound.collect::<BTreeMap<_, _>>(), listed, "{about}");

    assert_eq!(streamed_bytewise(&pattern, &text), found, "{about}");
}

#[test]
fn every_case_has_its_listed_answer() {
    for line in include_str!("../../varying_cases.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        InstructionSet::available().into_iter().for_each(|set| run(&case, set));
    }
}
