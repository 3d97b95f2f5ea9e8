//! Text as people save it.

use crate::support::{ABBA, Folder, saved_forms, search, utf16};

const CLEAN: &str = "noon\nthe café\nélle\nnothing\nsome éttél\n🙂ßß🙂\nétté\n";

#[test]
fn every_saved_form_gives_the_lines_of_a_clean_file() {
    let searches: [(&[&str], &str); 6] = [
        (&["-n", ABBA], "1:noon\n5:some éttél\n6:🙂ßß🙂\n7:étté\n"),
        (&["-x", ABBA], "noon\n🙂ßß🙂\nétté\n"),
        (&["café$"], "the café\n"),
        (&["cafe\u{301}$"], "the café\n"),
        (&["-cv", "e"], "4\n"),
        (&["--count-matches", "^."], "7\n"),
    ];
    for (form, stored) in saved_forms(CLEAN) {
        for (args, expected) in searches {
            assert_eq!(search(args, &stored).found(), expected, "{form}: {args:?}");
        }
    }
}

#[test]
fn offsets_are_bytes_of_the_file_as_stored() {
    let cases: [(&[&str], Vec<u8>, [u64; 3]); 5] = [
        (&[], "\u{feff}é\r\na étté".into(), [7, 9, 15]),
        (&[], "e\u{301}\na e\u{301}tte\u{301}".into(), [4, 6, 14]),
        (&[], utf16("\u{feff}🙂\r\na e\u{301}tté"), [10, 14, 24]),
        (&["--encoding=latin1"], b"\xe9\na \xe9tt\xe9".into(), [2, 4, 8]),
        (&["--encoding=shift_jis"], b"\x95\x5c\na \x95\x5ctt\x95\x5c".into(), [3, 5, 11]),
    ];
    for (options, stored, [line, start, end]) in cases {
        let run = |report: &str| search(&[options, &[report, ABBA]].concat(), &stored);
        assert!(run("-b").found().starts_with(&format!("{line}:a ")), "{stored:x?}");
        assert!(run("-ob").found().starts_with(&format!("{start}:")), "{stored:x?}");
        assert_eq!(
            [run("--json").numbers("start"), run("--json").numbers("end")],
            [[start], [end]]
        );
    }
}

#[test]
fn offsets_and_line_numbers_stay_right_in_a_long_file() {
    let line = "cafe\u{301} 🙂 noon\r\n";
    let stored = utf16(&format!("\u{feff}{}", line.repeat(20_000)));
    let run = search(&["--json", "-n", ABBA], stored);
    let starts: Vec<u64> = (0..20_000).map(|index| 2 + 30 * index + 18).collect();
    assert!(run.numbers("start") == starts);
    assert!(run.numbers("line").into_iter().eq(1..=20_000));
}

#[test]
fn a_file_that_is_not_utf8_gets_one_warning_if_it_matters() {
    let stored = b"le caf\xe9\nun caf\xe9\n";
    let run = search(&["café"], stored);
    assert_eq!((run.status, run.err.lines().count()), (1, 1));
    assert!(run.err.contains("not valid UTF-8 at byte 6") && run.err.contains("--encoding"));
    for args in [&["caf."][..], &["-w", "caf"], &["--count-matches", "{x}"], &["--shape", "cAf"]] {
        assert!(search(args, stored).err.contains("--encoding"), "{args:?}");
    }
    assert_eq!(search(&["--encoding", "cp1252", "café"], stored).found(), "le café\nun café\n");
    assert_eq!(search(&["-c", "--encoding=utf-8", "caf."], stored).found(), "2\n");
    assert_eq!(search(&["-cs", "caf."], stored).found(), "2\n");
    let plain = search(&["le"], stored);
    assert_eq!((&plain.bytes[..], &plain.err[..]), (&b"le caf\xe9\n"[..], ""));
}

#[test]
fn a_mark_counts_for_more_than_the_option() {
    assert_eq!(search(&["--encoding=cp1251", "é"], utf16("\u{feff}é\n")).found(), "é\n");
    assert!(search(&["--encoding=klingon", "a"], "").refused().contains("shift_jis"));
    assert!(search(&["--encoding=shift_jis", "é"], b"\x81\n").err.contains("not valid Shift_JIS"));
}

#[test]
fn normalizing_can_be_turned_off() {
    let stored = "cafe\u{301}\ncafé\n";
    assert_eq!(search(&["--no-normalize", r"e\x{301}"], stored).found(), "cafe\u{301}\n");
    assert_eq!(search(&["--no-normalize", "-n", "é"], stored).found(), "2:café\n");
}

#[test]
fn a_binary_file_is_reported_with_a_way_out() {
    let folder = Folder::new().with("data", b"\x7fELF\0\xff noon\n");
    let run = folder.run(&[ABBA, "data"]);
    assert_eq!((run.status, &run.out[..], run.err.lines().count()), (0, "", 1));
    assert!(
        run.err.starts_with("varmatch: data: binary file matches") && run.err.contains("--unit u8")
    );
    let run = folder.run(&["{x}{x}{x}", "data"]);
    assert_eq!((run.status, &run.err[..]), (1, ""));
    assert_eq!(folder.run(&["--json", ABBA, "data"]).numbers("start"), [7]);
}

#[test]
fn text_reading_does_not_silently_miss_a_disguised_string() {
    let secret = b"password".map(|byte| byte ^ 0x7d);
    let folder = Folder::new().with("data", [b"\0\xff", &secret[..]].concat());
    assert_eq!(folder.run(&["--unit=u8", "-sc", "--like", "password", "data"]).found(), "1\n");
    for args in [&["--like", "password", "data"], &["--count-matches", "{x}", "data"]] {
        assert!(folder.run(args).err.contains("add --unit u8"), "{args:?}");
    }
    assert!(!folder.run(&["-r", "--like", "password"]).err.contains("--unit u8"));
}

#[test]
fn lines_before_a_late_nul_are_printed() {
    let stored = format!("noon\n{}\0deed\n", "filler\n".repeat(100_000));
    let run = search(&[ABBA], stored);
    assert_eq!((run.status, &run.out[..]), (0, "noon\n"));
    assert!(run.err.contains("binary file matches"));
}

#[test]
fn a_file_that_only_starts_like_wide_text_gets_a_warning() {
    let (wide, lines) = (utf16("\u{feff}first line\r\n"), "the boot banner is here\n".repeat(4));
    let files: [&[&[u8]]; 9] = [
        &[b"\xff\xfe\0\xea\x01\x02boot banner v2\0\0"],
        &[b"\xff\xfe\0\0", b"boot"],
        &[b"\xff\xfe", b"bootloader"],
        &[b"\xff\xfe", b"boots\n"],
        &[b"\xfe\xff", b"boots\n"],
        &[&wide, "boot в UTF-8 \r\n".as_bytes()],
        &[&wide, b"boot\n"],
        &[&wide, lines.as_bytes(), &wide],
        &[&wide[2..].repeat(20), lines.as_bytes()],
    ];
    for stored in files.map(<[_]>::concat) {
        for option in ["-c", "-ac", "--count-matches"] {
            let run = search(&[option, "boot"], &stored);
            assert!(run.err.contains("--unit u8") && run.err.lines().count() == 1, "{stored:x?}");
        }
        assert_eq!(search(&["-q", "--unit=u8", "boot"], &stored).status, 0);
    }
}

#[test]
fn true_wide_text_gets_no_such_warning() {
    let texts = ["あいうえおかきくけこさしすせそたち…", "………………", "═╤══", "नमसतठ", "我在楼上", "é"];
    for text in texts.into_iter().flat_map(|text| [1, 9].map(|times| text.repeat(times))) {
        let text = format!("\u{feff}noon {text}");
        for stored in [utf16(&text), text.encode_utf16().flat_map(u16::to_be_bytes).collect()] {
            assert_eq!(search(&["-c", "noon"], stored).found(), "1\n", "{text}");
        }
    }
}

#[test]
fn a_lone_cr_among_lfs_gets_a_warning_where_line_numbers_are_shown() {
    let filler = "filler\n".repeat(700_000);
    let folder = Folder::new().with("log", "10%\r100%\nfail\n");
    let folder = folder.with("large", format!("fail\n{filler}a\r\r\n{filler}fail\n"));
    for name in ["log", "large"] {
        for options in [&["-n"][..], &["-n", "-j3"], &["-no"], &["-n", "--json"], &["-nm2"]] {
            let run = folder.run(&[options, &["fail", name]].concat());
            assert_eq!((run.status, run.err.matches("add --as-is").count()), (0, 1), "{options:?}");
        }
    }
    for options in [["-b", "fail"], ["-nc", "fail"], ["-nl", "fail"], ["-ns", "fail"], ["-n", "z"]]
    {
        assert_eq!(folder.run(&[&options[..], &["log"]].concat()).err, "", "{options:?}");
    }
    assert_eq!(search(&["-n", "b"], "a\nb\r").found(), "2:b\n");
    let out = folder.run(&["--as-is", "-n", "-j3", r"fail|\r$", "large"]).found();
    assert_eq!(out, "1:fail\n700002:a\r\r\n1400003:fail\n");
}

#[test]
fn as_is_decodes_and_composes_nothing() {
    let stored = "\u{feff}cafe\u{301}\r\nab\rba\r\n\n\rabba\r";
    let run = |args: &[&str]| search(&[&["--as-is"], args].concat(), stored);
    assert_eq!(run(&["-b", "^.cafe\u{301}"]).found(), "0:\u{feff}cafe\u{301}\r\n");
    for pattern in ["café", "^cafe", "ab$"] {
        assert_eq!(run(&[pattern]).status, 1, "{pattern}");
    }
    assert_eq!(run(&["-o", "--values", "b{x}b"]).found(), "b\rb\tx=\\x0d\n");
    assert_eq!(run(&["-xn", "--shape", "CABBAC"]).found(), "4:\rabba\r\n");
    assert_eq!(run(&["-xc", "--shape", "ABBA"]).out, "0\n");
    assert_eq!(run(&["-xcP", r"(?x) .abba. # a comment"]).found(), "1\n");
    assert_eq!(run(&["--count-matches", r"\r"]).found(), "5\n");
    assert_eq!(run(&["--count-matches", "-m2", r"\r"]).found(), "3\n");
    let ends = run(&["--json", "-nP", "$"]);
    assert_eq!([ends.numbers("start"), ends.numbers("line")], [[10, 17, 18, 25], [1, 2, 3, 4]]);
    assert!(run(&[r"a\n"]).refused().contains("line by line"));
    assert!(run(&["--encoding=latin1", "a"]).refused().contains("--encoding"));
    assert!(search(&[r"a\r"], stored).refused().contains("--as-is"));
    assert_eq!(search(&["--as-is", "-a", "ab"], b"\xff\xfeab\n").bytes, b"\xff\xfeab\n");
}
