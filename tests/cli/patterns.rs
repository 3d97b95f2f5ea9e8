//! Patterns, pattern files, and the messages for bad ones and for bad options.

use crate::support::{ABBA, Folder, saved_forms, search};

const TEXT: &str = "noon\ncafé\naaaa\n# note\nend \nother\n";

fn with_patterns(patterns: impl AsRef<[u8]>) -> Folder {
    Folder::new().with("patterns", patterns).with("text", TEXT)
}

#[test]
fn every_saved_form_of_a_pattern_file_gives_the_same_lines() {
    for (form, stored) in saved_forms("^{x}{y}{y}{x}$\n\n \t\n# note\ncafé\n") {
        let run = with_patterns(stored).run(&["-f", "patterns", "text"]);
        assert_eq!(run.found(), "noon\ncafé\n# note\n", "{form}");
    }
}

#[test]
fn pattern_files_joined_with_cat_lose_their_marks() {
    let run = with_patterns("\u{feff}noon\r\n\u{feff}other\r\n").run(&["-f", "patterns", "text"]);
    assert_eq!(run.found(), "noon\nother\n");
}

#[test]
fn a_pattern_file_in_a_code_page_needs_its_name() {
    let folder = with_patterns(b"caf\xe9\n").with("legacy", b"caf\xe9\n").with("modern", "café\n");
    let run = folder.run(&["-f", "patterns", "text"]);
    assert!(
        run.status == 1 && run.err.contains("patterns: warning") && run.err.contains("--encoding")
    );
    for patterns in ["patterns", "modern"] {
        assert_eq!(folder.run(&["--encoding=cp1252", "-f", patterns, "legacy"]).found(), "café\n");
    }
}

#[test]
fn a_space_at_the_end_of_a_line_counts_and_is_pointed_out() {
    let run = with_patterns("end \nnoon \n").run(&["-f", "patterns", "text"]);
    assert_eq!(run.out, "end \n");
    assert!(run.err.starts_with("varmatch: patterns:1: warning: the white space at the end"));
    assert_eq!(with_patterns(r"end\x20").run(&["-f", "patterns", "text"]).found(), "end \n");
}

#[test]
fn a_file_without_patterns_matches_nothing_and_says_so() {
    let run = with_patterns("\r\n \n").run(&["-f", "patterns", "text"]);
    assert!(run.status == 1 && run.out.is_empty() && run.err.contains("no patterns"));
}

#[test]
fn patterns_are_numbered_arguments_first() {
    let folder = with_patterns("\nnoon\n\naaaa\n");
    let run = folder.run(&["--json", "-f", "patterns", "-e", "other", "text"]);
    assert_eq!(run.numbers("pattern"), [1, 2, 0]);
    assert_eq!(folder.shell("echo noon | varmatch -f - text").found(), "noon\n");
    assert_eq!(search(&["-e", "-x"], "a-x\n").found(), "a-x\n");
}

#[test]
fn a_fault_is_shown_under_a_caret() {
    let message = search(&["{x}{x}("], "").refused();
    let lines: Vec<_> = message.lines().collect();
    assert!(lines[0].starts_with("varmatch: `(`"), "{message}");
    assert_eq!(lines[1], "  {x}{x}(");
    assert!(lines[2].starts_with("        ^ end the group"), "{message}");

    assert!(search(&["日本\u{1b})"], "").refused().contains("\n  日本\\x1b)\n          ^"));
    assert!(search(&["--domain", "[a-", ABBA], "").refused().starts_with("varmatch: --domain: "));
    let long = search(&[format!("{0}){0}", "a".repeat(5000))], "").refused();
    assert!(long.len() < 500 && long.contains(&format!("\n{}^", " ".repeat(65))), "{long}");
}

#[test]
fn a_fault_in_a_file_names_its_line() {
    let message = with_patterns("good\n\nba)d\n").run(&["-f", "patterns", "text"]).refused();
    assert!(message.starts_with("varmatch: patterns:3: ") && message.contains("\n  ba)d\n    ^"));
    assert!(
        search(&["-f", "missing"], "").refused().starts_with("varmatch: missing: No such file")
    );
}

#[test]
fn a_line_end_in_a_pattern_needs_raw_reading() {
    for pattern in [r"a\nb", r"a\x0Ab", r"a\x{00a}b", r"{x:[a]}\r"] {
        assert!(search(&[pattern], "a\nb").refused().contains("--unit u8"), "{pattern}");
    }
    for pattern in [r"a[^\n]", r"\\n", r"{x:[^}\r]}", r"\x{61}"] {
        assert_eq!(search(&[pattern], "a\\n\n").found(), "a\\n\n", "{pattern}");
    }
    assert_eq!(search(&["--unit=u8", r"a\nb"], "a\nb").found(), "0:61 0a 62\n");
}

#[test]
fn only_a_line_end_that_every_match_needs_is_refused() {
    let needed =
        [r"a\n+", r"(a\n){2}", r"a(?:\n|\r)", r"a(?=\u000a)", r"[[:alpha:]]\cJ", r"a\n{1,2}?"];
    let optional = [
        r"a\n?",
        r"a(?:\n|$)",
        r"a|\n",
        r"\n|a",
        r"a(\r\n)*",
        r"a\n{0,2}",
        r"a(?!\n)",
        r"[[:alpha:]\n]",
        r"[]\na]",
        r"(?x) a \n ?",
        r"a(?#\n)",
    ];
    for syntax in ["-P", "--mode=injective"] {
        for pattern in needed {
            assert!(
                search(&[syntax, pattern], "a\nb").refused().contains("--unit u8"),
                "{pattern}"
            );
        }
        for pattern in optional {
            assert_eq!(search(&[syntax, "-om1", pattern], "a\nb").found(), "a\n", "{pattern}");
        }
    }
    assert!(search(&[r"{w:a\n}{w}"], "").refused().contains("--unit u8"));
    assert_eq!(search(&[r"a{w:b|\n}"], "ab").found(), "ab\n");
    assert_eq!(search(&[r"\Q\n\E"], r"\n").found(), "\\n\n");
}

#[test]
fn hex_that_could_be_bits_keeps_its_reading_with_a_warning() {
    let run = search(&["--hex", "01010101"], [1; 4]);
    assert_eq!((run.status, &run.out[..]), (0, "0:01 01 01 01\n"));
    assert!(run.err.contains("four bytes; write 01 01 01 01 for that, or 55 for"), "{}", run.err);
    let run = search(&["--hex", "-c", "01 [00001000]"], [1; 1001]);
    assert_eq!(run.out, "1\n");
    assert!(run.err.contains("a jump; write [1000] for that, or 08 for"), "{}", run.err);
    let plain: [&[&str]; 6] = [
        &["0101 0101"],
        &["0101010101"],
        &["01 /* 01010101 */"],
        &[r#"( 01 | "\" 01010101 " )"#],
        &["--unit=u32", "01010101"],
        &["-s", "01010101"],
    ];
    for args in plain {
        assert_ne!(search(&[&["--hex"], args].concat(), [1; 8]).found(), "", "{args:?}");
    }
}

#[test]
fn a_regex_that_is_laid_out_on_several_lines_is_one_pattern() {
    assert_eq!(search(&["-P", "\n(?x)\nq+ # first\nz\n"], "foo\nqqz\nz\n").found(), "qqz\n");
    assert_eq!(search(&["-P", "q+\nz"], "foo\nqq\nz\n").found(), "qq\nz\n");
}

#[test]
fn a_mode_or_a_domain_with_a_regex_gets_a_warning() {
    for option in ["--mode=injective", "--domain=[a-z]"] {
        let run = search(&["-oP", option, r"(.)\1"], "aa 11\n");
        assert!(run.out == "aa\n11\n" && run.err.contains("do not apply"), "{}", run.err);
    }
    assert_eq!(search(&["-oP", "--mode=function", r"(.)\1"], "aa\n").found(), "aa\n");
}

#[test]
fn a_regex_of_ascii_constants_needs_no_warning_about_the_encoding() {
    assert_eq!(search(&["-cP", r"(c|a)\1?f+\.?"], b"caf\xe9\n").found(), "1\n");
    for regex in ["caf.", r"caf\w", r"caf\351"] {
        assert!(search(&["-cP", regex], b"caf\xe9\n").err.contains("--encoding"), "{regex}");
    }
}

#[test]
fn syntaxes_modes_and_domains_reach_the_library() {
    let count =
        |args: &[&str]| search(&[&["--count-matches"], args].concat(), "ababbbb 1212\n").out;
    assert_eq!(count(&["--shape", "ABAb"]), "2\n");
    assert_eq!(count(&["--shape", "--mode", "function", "ABAb"]), "3\n");
    assert_eq!(count(&["--shape", "--mode", "exclusive", "ABAb"]), "0\n");
    assert_eq!(count(&["-s", "--like", "mama"]), "2\n");
    assert_eq!(count(&["--like", "--domain", r"\d", "mama"]), "1\n");
    assert_eq!(count(&["--hex", "{ 62\n 62 }"]), "3\n");
    assert_eq!(count(&["--non-overlapping", "bb"]), "2\n");
}

#[test]
fn every_engine_finds_the_same_and_explains_itself() {
    for engine in ["auto", "simd", "kmp", "fft"] {
        assert_eq!(search(&["--engine", engine, "-n", ABBA], TEXT).found(), "1:noon\n");
        let plan = search(&["--engine", engine, "--explain", ABBA], TEXT).found().to_lowercase();
        assert!(plan.contains(engine) && !plan.contains("noon"), "{plan}");
    }
    let args = ["--engine=kmp", "--table-limit=1K", "({x}{y}){500}"];
    assert!(search(&args, "").refused().contains("limit"));
}

#[test]
fn options_that_exclude_each_other_are_named() {
    let cases: [(&[&str], &str); 12] = [
        (&[], "no pattern"),
        (&[""], "no symbol"),
        (&["--json", "-v", "a"], "--json"),
        (&["--json", "-c", "a"], "--json"),
        (&["--count-matches", "-v", "a"], "--count-matches"),
        (&["--hex", "-n", "00"], "raw reading"),
        (&["--fasta", "-n", "A"], "--fasta"),
        (&["--fasta", "--unit=u16", "A"], "--unit"),
        (&["--any-alignment", "a"], "--unit u16le"),
        (&["--unit=u8", "--encoding=cp1252", "a"], "--encoding"),
        (&["-P", "--hex", "00"], "--hex"),
        (&["--decode", "a"], "--like"),
    ];
    for (args, named) in cases {
        let message = search(args, "").refused();
        assert!(message.contains(named), "{args:?}: {message}");
    }
}
