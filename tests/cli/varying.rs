//! Patterns of varying length in the reports that grep does not have.

use serde_json::{Value, json};

use crate::support::{Folder, Run, gzip, search, utf16};

const DOUBLED: &str = r"\b{w:\w+} {w}\b";

fn ranges(run: &Run) -> Vec<(u64, u64)> {
    run.numbers("start").into_iter().zip(run.numbers("end")).collect()
}

fn members(run: &Run, name: &str) -> Value {
    run.objects().iter().map(|object| object[name].clone()).collect()
}

#[test]
fn json_has_spans_only_for_strings_and_groups() {
    let run = search(&["--json", "-P", "(a+)(?<no>x)?(b*);"], "-a;\n");
    assert_eq!(members(&run, "spans"), json!([{"1": [1, 2], "3": [2, 2]}]));
    assert_eq!(members(&run, "values"), json!([{"1": 97, "3": 0}]));
    let run = search(&["--json", "{x}{x}+"], "aaa\n");
    assert_eq!(ranges(&run), [(0, 3), (1, 3)]);
    assert!(!run.out.contains("spans"));
}

#[test]
fn spans_are_offsets_in_the_file_as_stored() {
    let spans = |args: &[&str], input: Vec<u8>| {
        members(&search(&[&["--json"], args].concat(), input), "spans")
    };
    assert_eq!(spans(&[DOUBLED], utf16("\u{feff}a\r\nné né")), json!([{"w": [8, 12]}]));
    assert_eq!(spans(&["-z", DOUBLED], gzip("a\r\nné né")), json!([{"w": [3, 6]}]));
    assert_eq!(
        spans(&["--fasta", "{m:.{3,}}{m}"], ">a\nAC\nGACG\n".into()),
        json!([{"m": [3, 7]}])
    );
    let shifted = [&[0], &utf16("ab ab")[..]].concat();
    let args = ["--unit=u16le", "--any-alignment", "{w:[a-z]+} {w}"];
    assert_eq!(spans(&args, shifted), json!([{"w": [1, 5]}]));
}

#[test]
fn values_are_the_text_of_strings_and_leave_out_the_unbound() {
    assert_eq!(search(&["--values", DOUBLED], "so né né\n").found(), "so né né\tw=né\n");
    let args = ["-o", "--values", "-P", r"(x)?(?<=(..))-(?=(.*))"];
    assert_eq!(search(&args, "ab-c d\n").found(), "-\t2=ab 3=c\\x20d\n");
    assert_eq!(search(&["--unit=u8", "-P", "(ab)(c?)"], "ab").found(), "0:61 62\t1=6162 2=\n");
}

#[test]
fn colours_follow_the_spans() {
    let painted = |color: &str, text: &str| format!("\x1b[01;{color}m\x1b[K{text}\x1b[m\x1b[K");
    let expected = [painted("32", "é"), painted("33", "bb"), painted("31", "-ébb")].concat();
    assert_eq!(
        search(&["--color=always", "-P", r"(é(b+))-\1"], "ébb-ébb!").found(),
        expected + "!\n"
    );
    let expected = [painted("31", "<"), painted("32", "a"), painted("31", "aa")].concat();
    assert_eq!(search(&["--color=always", "<{x}+"], "<aaa").found(), expected + "\n");
}

#[test]
fn an_empty_match_is_reported_once_and_never_after_the_last_line() {
    // Each read of this text ends at a line end, where the stream begins anew.
    let lines = 100_000;
    let text = "abc\n".repeat(lines);
    let cases: [(&[&str], usize); 5] = [
        (&["x*"], 4),
        (&["$"], 1),
        (&["^"], 1),
        (&["--non-overlapping", ".*"], 2),
        (&["-e", "$", "-e", r"\B", "-e", "b"], 4),
    ];
    for (args, each) in cases {
        let run = |report: &[&str], text: &str| search(&[&["-P"], report, args].concat(), text);
        assert_eq!(run(&["--count-matches"], &text).found(), format!("{}\n", each * lines));
        assert_eq!(run(&["--json"], &text).out.lines().count(), each * lines, "{args:?}");
        assert_eq!(run(&["--count-matches", "-m2"], &text).found(), format!("{}\n", each * 2));
        assert_eq!(run(&["-c"], &text).found(), format!("{lines}\n"));
        assert_eq!(run(&["--count-matches"], "").out, "0\n");
    }
    assert_eq!(ranges(&search(&["-P", "--json", "$"], "a\r\n\r\nb")), [(1, 1), (3, 3), (6, 6)]);
}

#[test]
fn input_without_lines_has_an_empty_match_at_its_end() {
    assert_eq!(search(&["-P", "--unit=u8", "a*"], "ba").found(), "0:\n1:61\n2:\n");
    assert_eq!(search(&["-Po", "--unit=u8", "a*"], "ba").found(), "1:61\n");
    let wide = ["-P", "--unit=u32", "--any-alignment", ""];
    assert_eq!(search(&wide, "b").found(), "0:\n1:\n");
    assert_eq!(search(&[&["-c"], &wide[..]].concat(), "b").found(), "2\n");
    let run = search(&["-P", "--fasta", "--json", "$"], ">a\nAC\n>b\n");
    assert_eq!(ranges(&run), [(5, 5), (8, 8)]);
}

#[test]
fn a_match_and_its_lookbehind_are_kept_across_reads() {
    let filler = "b".repeat(400_000);
    let text = format!(">r\n{}{filler}c", "a".repeat((128 << 10) - 3));
    let run = search(&["--fasta", "-P", "(?<=(a{50}))b+c"], text);
    assert!(run.found() == format!("r:131069:{filler}c\t1={}\n", "a".repeat(50)));
}

#[test]
fn alignments_are_merged_while_one_is_undecided() {
    let even = utf16(&format!("<{}>", "-".repeat(100_000)));
    let odd = [&[0], &utf16("<>")[..], &[0]].concat();
    let text = [&even[..100], &odd, &even[100..]].concat();
    let run = search(&["--json", "--unit=u16le", "--any-alignment", "<.*?>"], &text);
    assert_eq!(ranges(&run), [(0, text.len() as u64), (101, 105)]);
}

#[test]
fn a_pattern_of_a_set_goes_on_at_the_end_of_anothers_match() {
    let folder = Folder::new().with("patterns", "xa\n{r:a+}\n").with("text", "xaaa xa\n");
    let run = folder.run(&["-ob", "--values", "-f", "patterns", "text"]);
    assert_eq!(run.found(), "0:xa\t#0\n2:aa\tr=aa\t#1\n5:xa\t#0\n");
}

#[test]
fn a_long_run_is_shown_without_trying_each_of_its_starts() {
    let run = "a".repeat(2_000_000) + "\n";
    for patterns in [&["-e", "(a)+"][..], &["-e", "(a)+", "-e", r"(\w)\1*", "-e", "aa"]] {
        let output = |option| search(&[&["-P", option], patterns].concat(), &run).found();
        assert!(output("-o") == run);
        assert_eq!(output("-c"), "1\n");
    }
}

#[test]
fn a_long_match_that_is_passed_over_is_not_found_again_at_each_start() {
    let text = "éa".repeat(100_000) + "-aéaa\n";
    let out = search(&["-oP", "-e", "éa", "-e", "a[aé]*", "-e", "x*"], text).found();
    assert!(out == "éa\n".repeat(100_000) + "aéaa\n");
}
