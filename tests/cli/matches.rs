//! Output by matches: raw reading, JSON, values, decoding and FASTA.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::{ABBA, Folder, gzip, search};

#[test]
fn json_and_counts_have_overlapping_matches_and_lines_do_not() {
    let run = search(&["--json", "{x}{x}"], "é aaa\n");
    let object = |start: u64| json!({"path": "(standard input)", "start": start, "end": start + 2, "values": {"x": 97}, "text": "aa"});
    assert_eq!(run.objects(), [object(3), object(4)]);
    assert_eq!(search(&["--count-matches", "{x}{x}"], "aaa\n").found(), "2\n");
    assert_eq!(search(&["-o", "{x}{x}"], "aaa\n").found(), "aa\n");
    assert_eq!(
        search(&["--json", "--non-overlapping", "{x}{x}"], "aaaaa").numbers("start"),
        [0, 2]
    );
    let none = search(&["--count-matches", "{x}{x}"], "a\n\n\na");
    assert_eq!((none.status, &none.out[..]), (1, "0\n"));
}

#[test]
fn every_listed_case_has_its_answer() {
    for line in include_str!("../cases.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let field = |name: &str| case[name].as_str();
        // Only text reading has the lines flag, and the cases with that flag are ASCII.
        let unit = if case["flags"] == json!(["lines"]) { "utf8" } else { field("unit").unwrap() };
        let width = unit[1..].parse().map_or(1, |bits: usize| bits / 8);
        let mut args = vec![
            "--json".into(),
            format!("--unit={unit}{}", if width > 1 { "le" } else { "" }),
            format!("--mode={}", field("mode").unwrap()),
            format!("--regexp={}", field("pattern").unwrap()),
        ];
        args.extend(field("syntax").filter(|&name| name != "text").map(|name| format!("--{name}")));
        args.extend(field("domain").map(|set| format!("--domain={set}")));
        // A short example gets a warning.
        args.extend((field("syntax") == Some("like")).then(|| "-s".into()));
        let numbers = |name: &str| case[name].as_array().unwrap().iter().flat_map(Value::as_u64);
        let text = field("text").map(Vec::from).unwrap_or_else(|| {
            numbers("text").flat_map(|symbol| symbol.to_le_bytes()[..width].to_vec()).collect()
        });
        let starts: Vec<_> = numbers("starts").map(|start| start * width as u64).collect();
        let run = search(&args, text);
        assert_eq!((run.numbers("start"), &run.err[..]), (starts, ""), "{line}");
    }
}

#[test]
fn max_count_goes_by_lines_in_text_and_by_matches_elsewhere() {
    let text = "aaa\nb\naa aa\naa\n";
    assert_eq!(search(&["--json", "-m2", "aa"], text).numbers("start"), [0, 1, 6, 9]);
    assert_eq!(search(&["--count-matches", "-m1", "aa"], text).found(), "2\n");
    assert_eq!(search(&["--unit=u8", "--json", "-m3", "aa"], text).numbers("start"), [0, 1, 6]);
    assert_eq!(search(&["--unit=u8", "-c", "aa"], text).found(), "5\n");
    assert_eq!(search(&["--unit=u8", "-l", "--label=in", "aa"], text).found(), "in\n");
}

#[test]
#[cfg(target_os = "linux")]
fn json_is_valid_for_any_bytes() {
    let name = OsStr::from_bytes(b"a\"\\\n\x1b\xff");
    let folder = Folder::new().with(name, b"\xff\x1b\"\\\n");
    let run = folder.run(&["--json".as_ref(), "--like".as_ref(), "\"\\\u{7f}\t".as_ref(), name]);
    let expected = json!({
        "path": "a\"\\\n\u{1b}\u{fffd}", "path_bytes": [97, 34, 92, 10, 27, 255], "start": 0, "end": 4,
        "values": {"\"": 0xdcff, "\\": 27, "\u{7f}": 34, "\t": 92}, "text": "\u{fffd}\u{1b}\"\\",
    });
    assert_eq!(run.objects(), [expected]);
    assert!(!run.out.trim_end().contains(char::is_control));
}

#[test]
fn raw_reading_prints_offset_symbols_and_values() {
    let code = b"\xef\xbb\xbf\r\n\x8b\x45\n\x89\x45";
    assert_eq!(search(&["--hex", "8b {r} ?? 89 {r}"], code).found(), "5:8b 45 0a 89 45\tr=45\n");
    assert_eq!(
        search(&["--hex", "-H", "-e", "89", "-e", "0d"], code).found(),
        "(standard input):3:0d\t#1\n(standard input):8:89\t#0\n"
    );
    let wide = [9, 9, 1, 2, 3, 4, 1, 2];
    assert_eq!(
        search(&["--unit=u16be", "--shape", "ABA"], wide).found(),
        "2:0102 0304 0102\tA=0102 B=0304\n"
    );
    assert_eq!(search(&["--unit=u16le", "--hex", "0403"], wide).found(), "4:0403\n");
    let largest = search(&["--unit=u64", "--json", "{x}"], [0xff; 8]);
    assert_eq!(largest.objects()[0]["values"]["x"], u64::MAX);
}

#[test]
fn raw_input_that_ends_inside_an_integer_gets_a_warning() {
    let run = search(&["--unit=u32", "--count-matches", "{x}{x}"], [7; 11]);
    assert_eq!((run.status, &run.out[..]), (0, "1\n"));
    assert!(run.err.contains("ends inside an integer") && run.err.contains("last 3 bytes"));
}

#[test]
fn wide_units_are_found_across_reads_at_one_alignment_or_all() {
    let mut rng = Rng::with_seed(1);
    let data: Vec<u8> = (0..300_001).map(|_| u8::from(rng.u8(..5) == 0)).collect();
    for (unit, width) in [("u8", 1), ("u16le", 2), ("u32be", 4), ("u64", 8)] {
        let symbol = |start: usize, index: usize| &data[start + index * width..][..width];
        let all: Vec<u64> = (0..=data.len() - 4 * width)
            .filter(|&at| symbol(at, 0) == symbol(at, 3) && symbol(at, 1) == symbol(at, 2))
            .filter(|&at| symbol(at, 0) != symbol(at, 1))
            .map(|at| at as u64)
            .collect();
        let aligned: Vec<u64> = all.iter().copied().filter(|at| at % width as u64 == 0).collect();
        for (option, expected) in [("--any-alignment", all), ("--no-messages", aligned)] {
            let run = |report: &str| search(&["--unit", unit, option, report, ABBA], &data);
            assert!(run("--json").numbers("start") == expected, "{unit} {option}");
            assert_eq!(run("--count-matches").found(), format!("{}\n", expected.len()));
            let offsets = run("-b").found();
            let offsets = offsets.lines().map(|line| line.split(':').next().unwrap().parse());
            assert!(offsets.eq(expected.into_iter().map(Ok)), "{unit} {option}");
        }
    }
}

#[test]
fn a_match_longer_than_a_read_is_printed_whole_by_every_engine() {
    let data = [vec![1; 200_000], vec![7; 150_000], vec![2; 900_000]].concat();
    for engine in ["auto", "simd", "fft"] {
        let args = ["--unit=u8", "--engine", engine, r"\x01\x07{150000}{x}", "-m1"];
        let expected = format!("199999:01{} 02\tx=02\n", " 07".repeat(150_000));
        assert!(search(&args, &data).found() == expected, "{engine}");
    }
}

#[test]
fn values_follow_their_line_or_match() {
    let text = "noon a  a\n";
    assert_eq!(search(&["--values", ABBA], text).found(), "noon a  a\tx=n y=o\tx=a y=\\x20\n");
    assert_eq!(search(&["--values", "-oi", ABBA], "Anna\n").found(), "Anna\tx=A y=n\n");
    assert_eq!(
        search(&["-s", "--values", "--like", "to t"], "ab=a\n").found(),
        "ab=a\tt=a o=b \\x20==\n"
    );
}

#[test]
fn the_table_or_its_key_decodes_the_surroundings() {
    let decode = |change: fn(u8) -> u8| {
        let data: Vec<u8> = b"so: see the sheets?".iter().copied().map(change).collect();
        let out = search(&["--unit=u8", "-s", "--like", "--decode=5", "see the"], data).found();
        out.trim_end().split('\t').skip(2).collect::<Vec<_>>().join("|")
    };
    assert_eq!(decode(|byte| byte ^ 0x9c), "xor 9c|so: see the shee");
    assert_eq!(decode(|byte| byte.wrapping_add(0xf3)), "add f3|so: see the shee");
    assert_eq!(decode(|byte| byte.wrapping_mul(77)), "s.. see the shee");
    let text = search(&["--like", "--decode", "-sn", "hello"], "ю\nыбввг ыгвб!\nы\n").found();
    assert_eq!(text, "2:ыбввг\th=ы e=б l=в o=г\thello.hole.\n");
}

#[test]
fn decoding_reaches_across_reads() {
    for start in [(128 << 10) - 12, (128 << 10) - 5, (128 << 10) + 2] {
        let data = [&vec![0; start][..], b"gggg hello wwww", &[0; 50]].concat();
        let run = search(&["--unit=u8", "--like", "--decode=5", "--json", " hello "], data);
        assert_eq!(run.objects()[0]["decoded"], ".gggg hello wwww.");
    }
}

const FASTA: &str = ">one first\nTTGAC\nGACGA\nCAA\n>two\nAAGAC\n>three\nGACgac\n";

#[test]
fn fasta_records_are_searched_across_line_breaks_and_apart() {
    let twice = "({a}{b}{c}){2}";
    let expected = "one:2:GACGAC\ta=G b=A c=C\n";
    for stored in [FASTA.into(), FASTA.replace('\n', "\r\n").into(), gzip(FASTA)] {
        assert_eq!(
            search(&["-z", "--fasta", "--non-overlapping", twice], stored).found(),
            expected
        );
    }
    let first = json!({
        "path": "(standard input)", "start": 13, "end": 20, "values": {"a": 71, "b": 65, "c": 67},
        "record": "one", "position": 2, "text": "GACGAC",
    });
    assert_eq!(search(&["--fasta", "--json", "-m1", twice], FASTA).objects(), [first]);
    assert_eq!(search(&["--fasta", "--count-matches", "-i", twice], FASTA).found(), "5\n");
    assert_eq!(search(&["--fasta", "-ci", twice], FASTA).found(), "2\n");
    assert_eq!(search(&["--fasta", "-b", "GAC$"], FASTA).found(), "two:2:34:GAC\n");
}

#[test]
fn a_long_fasta_record_keeps_its_positions() {
    let stored = format!(">long\n{}GG\n", "ACGTACGTAG\n".repeat(40_000));
    let run = search(&["--fasta", "--json", "GGG"], stored);
    assert_eq!([run.numbers("position"), run.numbers("start")], [[399_999], [6 + 440_000 - 2]]);
}

#[test]
fn other_files_are_not_taken_for_fasta() {
    assert!(search(&["--fasta", "A"], "ACGT\n").refused().contains("not a FASTA file"));
    assert!(search(&["--fasta", "A"], gzip(FASTA)).refused().contains("add -z"));
}

#[test]
fn json_repeats_numbers_that_a_double_would_round_as_strings() {
    let object = |args: &[&str], symbols: &[u64]| {
        let stored: Vec<_> = symbols.iter().flat_map(|symbol| symbol.to_le_bytes()).collect();
        search(&[&["--json", "--unit=u64le"], args].concat(), stored).objects().remove(0)
    };
    let (safe, large) = ((1 << 53) - 1, (1 << 53) + 1);
    let found = object(&["-C1", "{x}{y}{x}"], &[safe, large, 7, large, u64::MAX]);
    assert_eq!(found["values"], json!({"x": large, "y": 7}));
    assert_eq!(found["values_exact"], json!({"x": "9007199254740993", "y": "7"}));
    assert_eq!(found["after_exact"], json!(["18446744073709551615"]));
    assert_eq!(found.get("before_exact"), None);
    assert_eq!(object(&["{x}{x}"], &[safe, safe]).get("values_exact"), None);
    let found = object(&["--key=xor", "abc"], &[97, 98, 99].map(|plain| plain ^ large));
    assert_eq!(found["values_exact"], json!({"k0": "9007199254740993"}));
    assert_eq!(found["key"], "xor 0020000000000001");
}
