//! The cases of tests/related_cases.jsonl, on every instruction set, whole and as a stream.
//!
//! A case has a part of an `error`'s message, or else a `text` and its `matches`. A text is a string,
//! which is searched in UTF-8, or a list of symbols. A match is its start, its end and its values, or
//! under a key that key. The tests of the C API and of the Python package read the same table.

use serde_json::{Value, json};
use varmatch::{InstructionSet, Match, Pattern, SymbolSet, Unit};

use crate::cases::{named, numbers, options, streamed_bytewise};
use crate::support::model::Rules;

fn run(case: &Value, instruction_set: InstructionSet) {
    let about = format!("{}, with {instruction_set:?}", case["about"]);
    let unit = named(&case["unit"], &[Unit::U8, Unit::U16, Unit::U32, Unit::U64, Unit::Utf8]);
    let mut options = options(case, unit).instruction_set(instruction_set);
    if let Some(parameters) = case["parameters"].as_str() {
        options = options.clone().parameters(SymbolSet::parse(parameters, &options).unwrap());
    }
    if let Some(key) = case["key"].as_str() {
        options = options.key(key.parse().unwrap());
    }
    let compiled = Pattern::compile(case["pattern"].as_str().unwrap(), &options);
    if let Some(part) = case["error"].as_str() {
        let message = compiled.expect_err(&about).to_string();
        assert!(message.contains(part), "{about}: {message}");
        return;
    }
    let pattern = compiled.expect(&about);
    let text = match case["text"].as_str() {
        Some(text) => text.as_bytes().to_vec(),
        None => Rules { unit, ..Rules::default() }.encode(&numbers(&case["text"])),
    };

    let found: Vec<Match> = pattern.find_iter(&text).map(Result::unwrap).collect();
    let values = if case["key"].is_null() { Match::values } else { Match::key };
    let listed = found.iter().map(|found| json!([found.start(), found.end(), values(found)]));
    assert_eq!(listed.collect::<Value>(), case["matches"], "{about}");
    assert_eq!(pattern.count(&text), Ok(found.len()), "{about}");

    assert_eq!(streamed_bytewise(&pattern, &text), found, "{about}");
}

#[test]
fn every_case_has_its_listed_answer() {
    for line in include_str!("../../related_cases.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        InstructionSet::available().into_iter().for_each(|set| run(&case, set));
    }
}
