//! Small runs that are written as data, one on each line of `cases.jsonl`.
//!
//! `stdin`, `files` and `stdout` are bytes, written as Latin-1. `warns` is a word that standard error must hold.
//! Where a case has both `stdout` and `warns`, either will do.

use std::fs::File;

use serde_json::Value;

use crate::support::{Folder, Run};

fn bytes(text: &Value) -> Vec<u8> {
    text.as_str().unwrap_or("").chars().map(|byte| byte.try_into().unwrap()).collect()
}

#[test]
fn every_case_gives_its_output_or_its_warning() {
    let cases = include_str!("cases.jsonl").lines();
    assert!(cases.clone().count() >= 10);
    for case in cases.map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let files = case["files"].as_object().into_iter().flatten();
        let folder = files.fold(Folder::new(), |folder, (name, it)| folder.with(name, bytes(it)));
        let folder = folder.with("stdin", bytes(&case["stdin"]));
        let args: Vec<String> = serde_json::from_value(case["argv"].clone()).unwrap();
        let stdin = File::open(folder.path("stdin")).unwrap();
        let run = Run::from(folder.command(&args).stdin(stdin).output().unwrap());
        let prints = case.get("stdout").is_some_and(|out| run.bytes == bytes(out));
        let warns = case["warns"].as_str().is_some_and(|word| run.err.contains(word));
        assert!(run.status < 2 && (prints || warns), "{}: {run:?}", case["what"]);
    }
}
