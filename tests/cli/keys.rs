//! Patterns under an unknown key, and images of variables.

use serde_json::json;

use crate::support::{Folder, search, utf16};

const SECRET: &[u8] = b"user=root;password=hunter2;port=22";

fn xor(plain: &[u8], key: &[u8]) -> Vec<u8> {
    plain.iter().zip(key.iter().cycle()).map(|(byte, key)| byte ^ key).collect()
}

/// The offset of each match, and the fields after its symbols.
fn fields(args: &[&str], data: impl AsRef<[u8]>) -> Vec<String> {
    let out = search(args, data).found();
    let field = |line: &str| {
        let (offset, rest) = line.split_once(':').unwrap();
        format!("{offset} {}", rest.split_once('\t').unwrap().1.replace('\t', "|"))
    };
    out.lines().map(field).collect()
}

#[test]
fn a_key_implies_raw_reading_and_is_printed_in_place_of_the_values() {
    let data = [b"\xff\xfe\r\n", &xor(b"MZ\x90", &[0x5a])[..]].concat();
    for args in [&["--key=xor", r"MZ\x90"][..], &["--key=xor", "--values", "--hex", "4d 5a 90"]] {
        assert_eq!(search(args, &data).found(), "4:17 00 ca\txor 5a\n");
    }
    let object = json!({
        "path": "(standard input)", "start": 4, "end": 7, "values": {"k0": 0x5a}, "key": "xor 5a", "text": "17 00 ca",
    });
    assert_eq!(search(&["--key=xor", "--json", r"MZ\x90"], &data).objects(), [object]);
}

#[test]
fn the_shortest_key_is_given_from_the_start_of_the_match() {
    let args = ["--key=xor:1-8", "password=hunter2"];
    assert_eq!(fields(&args, SECRET), ["10 xor 00"]);
    assert_eq!(fields(&args, xor(SECRET, b"\xbe\xef\xde\xad")), ["10 xor de ad be ef"]);
    assert_eq!(fields(&["--key=xor:2", "password"], xor(SECRET, &[7])), ["10 xor 07 07"]);
    assert_eq!(search(&["--key=xor", "password"], xor(SECRET, &[1, 2])).status, 1);
}

#[test]
fn the_domain_restricts_the_key() {
    let data = [SECRET, &xor(SECRET, &[3])].concat();
    assert_eq!(fields(&["--key=xor", r"--domain=[^\0]", "password"], data), ["44 xor 03"]);
}

#[test]
fn the_surroundings_are_decoded_in_step_with_the_key() {
    let args = ["--key=xor:1-4", "--decode=7", "password="];
    assert_eq!(fields(&args, xor(SECRET, b"abc")), ["10 xor 62 63 61|r=root;password=hunter2"]);
    let added: Vec<_> = SECRET.iter().map(|byte| byte.wrapping_add(0xf0)).collect();
    let run = search(&["--key=add", "--like", "--decode", "--json", "password"], added);
    assert_eq!(run.objects()[0]["key"], "add f0");
    assert_eq!(run.objects()[0]["decoded"], str::from_utf8(SECRET).unwrap());
}

#[test]
fn a_symbol_of_the_key_under_wildcards_alone_is_unknown() {
    let (args, data) = (["--key=xor:3", "--decode=2", "p.ss.or.="], xor(SECRET, b"abc"));
    assert_eq!(fields(&args, &data), ["10 xor 62 ?? 61|.;p.ss.or.=h."]);
    let run = search(&[&args[..], &["--json"]].concat(), &data);
    assert_eq!(run.objects()[0]["values"], json!({"k0": 0x62, "k2": 0x61}));
}

#[test]
fn wide_text_is_found_under_a_key_at_any_alignment() {
    let data = [&[0][..], &xor(&utf16("ваш пароль: 17"), &[0x5a])].concat();
    let args = ["--key=xor", "--unit=u16le", "--any-alignment", "--decode=4", "пароль"];
    assert_eq!(fields(&args, data), ["9 xor 5a5a|ваш пароль: 17"]);
}

#[test]
fn examples_and_sets_of_patterns_take_a_key() {
    let folder = Folder::new().with("example", "root;pass").with("data", xor(SECRET, &[0x80]));
    let out = folder.run(&["--key=xor", "--decode=2", "--like-file=example", "data"]).found();
    assert!(out.starts_with("5:f2 ") && out.ends_with("\txor 80\tr=root;passwo\n"), "{out}");
    let args = ["--key=xor:1-2", "-e", "hunter2", "-e", "user=root"];
    assert_eq!(fields(&args, xor(SECRET, &[1, 2])), ["0 #1|xor 01 02", "19 #0|xor 02 01"]);
}

#[test]
fn text_is_searched_under_a_key_if_the_unit_says_so() {
    let args = ["--key=add", "--unit=utf8", "-n", "--values", "HAL 9"];
    assert_eq!(search(&args, "x\nIBM!:\n").found(), "2:IBM!:\tadd 01\n");
    let args = ["--key=add", "--unit=utf8", "--decode", "IBM"];
    assert_eq!(search(&args, "HAL@\n").found(), "HAL\tadd ffffffff\tIBMA\n");
}

#[test]
fn a_key_that_cannot_work_is_refused_with_the_cause() {
    let cases: [(&[&str], &str); 10] = [
        (&["--key=rot", "abc"], "write xor or add"),
        (&["--key=xor:0", "abc"], "1 to 256"),
        (&["--key=xor:4-2", "abc"], "backwards"),
        (&["--key=xor:1-8", "password"], "nothing to test"),
        (&["--key=xor", "a{x}b"], "only constants and wildcards"),
        (&["--key=xor", "ab+"], "only constants and wildcards"),
        (&["--key=xor", "-i", "--mismatches=1", "abcdef"], "case"),
        (&["--key=xor", "-w", "abc"], "--word-regexp"),
        (&["--key=xor", "--dna", "ACGT"], "--dna"),
        (&["--key=xor", "-v", "abc"], "--key"),
    ];
    for (args, named) in cases {
        let message = search(args, "").refused();
        assert!(message.contains(named), "{args:?}: {message}");
    }
}

#[test]
fn the_value_of_an_image_is_that_of_its_variable() {
    assert_eq!(search(&["-o", "--values", "{x+1}{x+2}"], "a bc\n").found(), "bc\tx=a\n");
    assert_eq!(search(&["--hex", "{k^0x4d} {k^0x5a}"], b"\x4c\x5b").found(), "0:4c 5b\tk=01\n");
    assert_eq!(search(&["--values", "{x+98}"], "a\n").found(), "a\tx=\\x{ffffffff}\n");
}

#[test]
fn the_pattern_that_is_too_short_for_the_key_is_named() {
    let message = search(&["--key=xor:4", "-e", "long enough", "-e", "abc"], "").refused();
    assert!(message.starts_with("varmatch: pattern 1 (`abc`): a key of length 4"), "{message}");
}
