//! The cases of tests/cases.jsonl, on every engine and instruction set.

use std::ops::ControlFlow::Continue;

use serde_json::Value;
use varmatch::{Engine, InstructionSet, Match, Mode, Options, Pattern, SymbolSet, Syntax, Unit};

use crate::support::model::Rules;

pub const ENGINES: [Engine; 4] = [Engine::Auto, Engine::Simd, Engine::Kmp, Engine::Fft];

/// The one of `choices` that a field names.
pub fn named<T: Copy + std::fmt::Debug>(field: &Value, choices: &[T]) -> T {
    let is_named = |choice: &&T| *field == format!("{choice:?}").to_lowercase();
    *choices.iter().find(is_named).unwrap_or_else(|| panic!("{field} is not one of {choices:?}"))
}

pub fn numbers(list: &Value) -> Vec<u64> {
    list.as_array().unwrap().iter().map(|number| number.as_u64().unwrap()).collect()
}

/// The matches of a stream that gets one byte at a time.
pub fn streamed_bytewise(pattern: &Pattern, text: &[u8]) -> Vec<Match> {
    let (mut stream, mut streamed) = (pattern.stream().unwrap(), Vec::new());
    let mut keep = |found: &Match| {
        streamed.push(found.clone());
        Continue(())
    };
    for byte in text.chunks(1) {
        assert_eq!(stream.write(byte, &mut keep), Ok(Continue(())));
    }
    assert_eq!(stream.finish(&mut keep), Ok(Continue(())));
    streamed
}

pub fn options(case: &Value, unit: Unit) -> Options {
    let mut options = Options::new().unit(unit).syntax(named(
        &case["syntax"],
        &[Syntax::Text, Syntax::Shape, Syntax::Hex, Syntax::Like, Syntax::Regex],
    ));
    if let Some(mode) = case.get("mode") {
        options = options.mode(named(mode, &[Mode::Injective, Mode::Function, Mode::Exclusive]));
    }
    for flag in case["flags"].as_array().into_iter().flatten() {
        options = match flag.as_str().unwrap() {
            "lines" => options.lines(true),
            "line_by_line" => options.line_by_line(true),
            "whole_word" => options.whole_word(true),
            "ignore_case" => options.ignore_case(true),
            "dna" => options.dna(true),
            "non_overlapping" => options.non_overlapping(true),
            unknown => panic!("there is no flag {unknown}"),
        };
    }
    match case["domain"].as_str() {
        Some(domain) => options.clone().domain(SymbolSet::parse(domain, &options).unwrap()),
        None => options,
    }
}

fn run(case: &Value, engine: Engine, instruction_set: InstructionSet) {
    let about = format!("{}, on {engine:?} with {instruction_set:?}", case["about"]);
    let unit = named(&case["unit"], &[Unit::U8, Unit::U16, Unit::U32, Unit::U64, Unit::Utf8]);
    let text = match case["text"].as_str() {
        Some(text) => text.as_bytes().to_vec(),
        None => Rules { unit, ..Rules::default() }.encode(&numbers(&case["text"])),
    };
    let options = options(case, unit).engine(engine).instruction_set(instruction_set);
    let pattern = Pattern::compile(case["pattern"].as_str().unwrap(), &options).expect(&about);
    let found: Vec<Match> = pattern.find_iter(&text).map(Result::unwrap).collect();
    let starts: Vec<u64> = found.iter().map(Match::start).collect();
    assert_eq!(starts, numbers(&case["starts"]), "{about}");
    assert_eq!(pattern.count(&text).unwrap(), starts.len(), "{about}");
    if let Some(first) = found.first() {
        assert_eq!(first.values(), numbers(&case["first_values"]), "{about}");
    }
}

#[test]
fn every_case_has_its_listed_answer() {
    for line in include_str!("../cases.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        for instruction_set in InstructionSet::available() {
            ENGINES.into_iter().for_each(|engine| run(&case, engine, instruction_set));
        }
    }
}
