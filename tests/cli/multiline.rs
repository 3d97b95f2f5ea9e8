//! `-U`: matches that cross lines.

use fastrand::Rng;
use varmatch::{Options, Pattern, Syntax};

use crate::grep::random_text;
use crate::support::{Folder, saved_forms, search};

const DOUBLED: &str = r"\b{w:\w+}\s+{w}\b";

/// Each line that a match of the library touches, after its number.
fn touched(regex: &str, text: &str) -> String {
    let options = Options::new().syntax(Syntax::Regex).non_overlapping(true);
    let mut is_touched = vec![false; text.len()];
    for found in Pattern::compile(format!("(?m){regex}"), &options).unwrap().find_iter(text) {
        is_touched[found.unwrap().range()].fill(true);
    }
    let mut flags = is_touched.into_iter();
    let lines = (1..).zip(text.split_inclusive('\n'));
    let selected = lines.filter(|it| flags.by_ref().take(it.1.len()).filter(|&it| it).count() > 0);
    selected.map(|(number, line)| format!("{number}:{line}")).collect()
}

#[test]
fn a_match_selects_each_line_that_it_touches_across_the_edges_of_reads() {
    let text = random_text(&mut Rng::with_seed(1), 60_000, 30) + "\n";
    let folder = Folder::new().with("text", &text);
    for regex in
        [r"\b(\w+)\n\1\b", r"c\n\n+a", r"_B[^.]{20,200}?B_", r"^A\w*$\s+^b", r"(?s)___.*?___"]
    {
        let expected = touched(regex, &text);
        assert!(expected.lines().count() > 20, "{regex}");
        assert!(folder.run(&["-UnP", regex, "text"]).found() == expected, "{regex}");
    }
}

#[test]
fn files_give_the_same_lines_however_they_were_saved() {
    for (form, text) in saved_forms("one\nle café\ncafé noir\ntwo\n") {
        assert_eq!(search(&["-Un", DOUBLED], text).found(), "2:le café\n3:café noir\n", "{form}");
    }
}

#[test]
fn the_other_options_go_by_the_selected_lines() {
    let text = "a\nit is\nis so\nb\nc c\n";
    let run = |option| search(&["-U", option, DOUBLED], text).found();
    assert_eq!(run("-c"), "3\n");
    assert_eq!(run("-v"), "a\nb\n");
    assert_eq!(run("-on"), "2:is\n3:is\n5:c c\n");
    assert_eq!(run("-m1"), "it is\nis so\n");
    assert_eq!(run("-nB1"), "1-a\n2:it is\n3:is so\n4-b\n5:c c\n");
    assert_eq!(run("--replace=$w"), "it is so\nc\n");
    assert_eq!(run("--count-matches"), "2\n");
    let found = &search(&["-Un", "--json", DOUBLED], text).objects()[0];
    assert_eq!(
        (&found["text"], &found["strings"]["w"], &found["line"]),
        (&"is\nis".into(), &"is".into(), &2.into())
    );
}

#[test]
fn what_is_held_is_bounded_by_the_stream_limit() {
    let text = format!("<a\n>\n<{}", "long\n".repeat(100_000));
    let run = search(&["-U", "--stream-limit=1K", "<[^>]*>"], &text);
    assert_eq!((run.status, &run.out[..]), (2, "<a\n>\n"));
    assert!(
        run.err.contains("stopped at offset 5") && run.err.contains("--stream-limit"),
        "{}",
        run.err
    );
    assert_eq!(search(&["-U", "--stream-limit=1K", "<[^>]{0,99}>"], &text).found(), "<a\n>\n");
}

#[test]
fn a_pattern_with_a_line_break_is_sent_to_this_option() {
    assert!(search(&[r"a\nb"], "a\nb\n").refused().contains("with -U"));
    let run = search(&["-U", r"a\r\nb"], "a\r\nb\r\n");
    assert!(run.status == 1 && run.err.contains("--as-is"), "{run:?}");
    assert_eq!(search(&["-U", "--as-is", r"a\r\nb"], "a\r\nb\r\n").found(), "a\r\nb\r\n");
}
