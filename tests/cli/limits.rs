//! What is printed when a search reaches one of its limits.

use crate::support::{Folder, Run, search, utf16};

/// It matches `ok` at once, and tries every way to divide a run of letters that follows `<`.
const HARD: &str = r"ok|<(\w+)(\w+)(\w+)(\w+)\4\3\2\1[^!]";
const LOW: &str = "--work-limit=20000";

fn hard_text() -> String {
    let letters = (0..300u32).map(|index| char::from(b'a' + (index * index % 13) as u8));
    format!("<{}!", letters.collect::<String>())
}

/// The output of a search that stopped at `offset`.
#[track_caller]
fn stopped(run: Run, offset: usize) -> String {
    assert!(run.err.contains(&format!(": stopped at offset {offset}: ")), "{}", run.err);
    assert_eq!(run.status, 2);
    run.out
}

#[test]
fn what_came_before_is_printed_and_the_other_files_are_searched() {
    let folder = Folder::new().with("hard", format!("ok\nno\n{}\nok\n", hard_text()));
    let folder = folder.with("easy", "no\nok\n");
    let cases = [
        ("-n", "hard:1:ok\neasy:2:ok\n"),
        ("-s", "hard:ok\neasy:ok\n"),
        ("-v", "hard:no\neasy:no\n"),
        ("-A5", "hard:ok\nhard-no\n--\neasy:ok\n"),
        ("-c", "easy:1\n"),
        ("--count-matches", "easy:1\n"),
        ("--unit=u8", "hard:0:6f 6b\neasy:3:6f 6b\n"),
    ];
    for (option, expected) in cases {
        let run = folder.run(&["-P", LOW, option, HARD, "hard", "easy"]);
        assert!(run.err.starts_with("varmatch: hard: ") && run.err.contains("--work-limit"));
        assert_eq!(stopped(run, 6), expected, "{option}");
    }
    for (option, expected) in [("-m1", "ok\n"), ("-vm1", "no\n"), ("-l", "hard\n"), ("-q", "")] {
        assert_eq!(folder.run(&["-P", LOW, option, HARD, "hard"]).found(), expected);
    }
}

#[test]
fn a_limit_may_have_a_suffix() {
    assert_eq!(stopped(search(&["-P", "--work-limit=20k", HARD], hard_text()), 0), "");
    assert_eq!(search(&["--work-limit=10G", "--stream-limit=1GB", "o+"], "ok").found(), "ok\n");
}

#[test]
fn a_line_with_a_match_need_not_be_decided_to_its_end() {
    let text = format!("ok {}\nok\n", hard_text());
    assert_eq!(search(&["-P", LOW, HARD], &text).found(), text);
    assert_eq!(stopped(search(&["-Po", LOW, HARD], &text), 3), "ok\n");
    assert_eq!(stopped(search(&["-Po", LOW, "-e", HARD, "-e", "o+"], &text), 3), "ok\n");
    let run = search(&["-P", "--values", LOW, HARD], &text);
    assert_eq!(stopped(run, 3), format!("ok {}\n", hard_text()));
}

#[test]
fn the_offset_is_that_of_the_file_as_stored() {
    let lines = "é\r\n".repeat(100_000);
    let stored = utf16(&format!("\u{feff}{lines}é {}", hard_text()));
    for report in ["-n", "-c", "--json"] {
        assert_eq!(stopped(search(&["-P", LOW, report, HARD], &stored), 600_006), "");
    }
    let run = search(&["-P", LOW, "--fasta", HARD], format!(">a\nok\n>b\nAC\n{}", hard_text()));
    assert_eq!(stopped(run, 12), "a:0:ok\n");
    let shifted = [&utf16("ok")[..], &[0], &utf16(&hard_text()), &[0], &utf16("ok")].concat();
    let run = search(&["-P", LOW, "--unit=u16le", "--any-alignment", HARD], shifted);
    assert_eq!(stopped(run, 5), "0:006f 006b\n");
}

#[test]
fn a_pattern_of_one_length_can_reach_the_work_limit_too() {
    let regex = format!(r"ok{{24}}|{}(?!\1?\3?\5?\7?\9?).", "(?:(a)|(.))".repeat(24));
    let line = format!("o{}\n", "k".repeat(24));
    let run = search(&["-P", "--work-limit=500", &regex], format!("{line}{}!\n", "a".repeat(24)));
    assert_eq!(stopped(run, line.len()), line);
}

#[test]
fn the_stream_limit_bounds_what_is_held_of_a_line_that_is_not_printed() {
    let text = format!("<a>\n.<{}>\n", "b".repeat(3 << 20));
    for report in ["-c", "--count-matches", "--unit=u8"] {
        let run = search(&["--stream-limit=1M", report, "<.*?>"], &text);
        assert!(run.err.contains("--stream-limit"), "{}", run.err);
        assert_eq!(stopped(run, 5), if report == "--unit=u8" { "0:3c 61 3e\n" } else { "" });
    }
    assert_eq!(search(&["-c", "<.*?>"], &text).found(), "2\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_long_match_is_printed_or_refused_however_short_memory_is() {
    let (spaces, accents) = (" ".repeat(3 << 20), "e\u{301} ".repeat(1 << 19));
    let folder = Folder::new().with("spaces", format!("a{spaces}b\n"));
    let folder = folder.with("accents", format!("a{accents}b\n"));
    let searches = [
        "-o --values --color=always -P 'a(.*)b' spaces",
        "-n --values -P 'a(.*)b' spaces",
        "--json --hex -A9000000 61 spaces",
        "-b 'a.*b' accents",
    ];
    for search in searches {
        let whole = folder.shell(&format!("varmatch {search}")).found();
        let runs = [24, 32, 48, 96].map(|mebibytes| {
            folder.shell(&format!("ulimit -v {}; exec varmatch -j1 {search}", mebibytes << 10))
        });
        assert_eq!(runs[3].status, 0, "{search}: {}", runs[3].err);
        for run in runs {
            let is_refused = run.status == 2 && run.err.contains("memory");
            assert!(is_refused || run.found() == whole, "{search}");
        }
    }
}

#[test]
fn without_that_option_a_line_or_a_record_of_any_length_is_decided() {
    let folder = Folder::new().with("long", format!(">r\na{}b\n", "x".repeat(66 << 20)));
    let cases: [(&[&str], &str); 5] = [
        (&["-c"], "1\n"),
        (&["-l"], "long\n"),
        (&["-vc"], "1\n"),
        (&["--count-matches"], "1\n"),
        (&["--fasta", "-q"], ""),
    ];
    for (options, expected) in cases {
        assert_eq!(folder.run(&[options, &["a.*b", "long"]].concat()).found(), expected);
    }
    assert_eq!(stopped(folder.run(&["--unit=u8", "-c", "a.*b", "long"]), 3), "");
}
