//! Runs tests/related_cases.jsonl in C, by writing each case as a call for `ctest/cases.c`.

use std::fs;

use serde_json::Value;
use varmatch::Key;

use crate::compiler::{compile_and_run, scratch};
use crate::root;

/// A C string, or NULL for a field that the case lacks.
fn literal(field: &Value) -> String {
    let escaped = |text: &str| String::from_iter(text.bytes().map(|byte| format!("\\{byte:03o}")));
    field.as_str().map_or("NULL".into(), |text| format!("\"{}\"", escaped(text)))
}

fn options(case: &Value) -> String {
    let constant = |kind: &str, name: &str| format!("VARMATCH_{kind}_{name}").to_uppercase();
    let mut fields = Vec::from_iter(["syntax", "unit", "mode"].into_iter().filter_map(|field| {
        Some(format!(".{field} = {}", constant(field, case[field].as_str()?)))
    }));
    if let Some(flags) = case["flags"].as_array() {
        let flags = flags.iter().map(|flag| constant("flag", flag.as_str().unwrap()));
        fields.push(format!(".flags = {}", Vec::from_iter(flags).join(" | ")));
    }
    if let Some(key) = case["key"].as_str().map(|key| key.parse::<Key>().unwrap()) {
        let (least, greatest) = key.lengths().into_inner();
        fields.push(format!(".key = {}", constant("key", &format!("{:?}", key.operation()))));
        fields.push(format!(".key_min_length = {least}, .key_max_length = {greatest}"));
    }
    format!("(varmatch_options){{{}}}", fields.join(", "))
}

/// A pointer and a length.
fn text(case: &Value) -> String {
    let Some(symbols) = case["text"].as_array() else {
        return format!(
            "{}, {}",
            literal(&case["text"]),
            case["text"].as_str().map_or(0, str::len)
        );
    };
    let bits = &case["unit"].as_str().unwrap()[1..];
    let items = String::from_iter(symbols.iter().map(|symbol| format!("{symbol}u,")));
    format!("(uint{bits}_t[]){{{items}}}, {}", symbols.len())
}

#[test]
fn every_case_has_its_listed_answer() {
    let lines = include_str!("../related_cases.jsonl").lines();
    let cases: Vec<Value> = lines.map(|line| serde_json::from_str(line).unwrap()).collect();
    let calls = cases.iter().map(|case| {
        let strings = ["domain", "parameters", "pattern"].map(|field| literal(&case[field]));
        format!("run({}, {}, {});\n", options(case), strings.join(", "), text(case))
    });
    let folder = scratch("cases");
    fs::write(folder.join("cases.inc"), String::from_iter(calls)).unwrap();

    let sources = ["ctest/cases.c", "ctest/harness/check.c"].map(|path| root().join(path));
    let output = compile_and_run(&folder, &sources);
    assert_eq!(output.lines().count(), cases.len());
    for (case, line) in cases.iter().zip(output.lines()) {
        match case["error"].as_str() {
            Some(part) => assert!(line.contains(part), "{}: {line}", case["about"]),
            None => assert_eq!(line, case["matches"].to_string(), "{}", case["about"]),
        }
    }
}
