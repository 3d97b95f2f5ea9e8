//! `--mismatches` and budgets, and how the command tells a match's mismatches.

use serde_json::json;

use crate::support::{Folder, search};

#[test]
fn the_option_serves_each_syntax_and_json_has_the_number() {
    let text = "noon noob book\n";
    let rows: [&[&str]; 5] = [
        &["{x}{y}{y}{x}"],
        &["--shape", "ABBA"],
        &["--like", "abba"],
        &["-P", r"(\w)(\w)\2\1"],
        &["({x}{y}{y}{x}){s<=1}"],
    ];
    for pattern in rows {
        let run = search(&[&["--json", "-w", "--mismatches", "1"], pattern].concat(), text);
        assert_eq!([run.numbers("start"), run.numbers("mismatches")], [[0, 5, 10], [0, 1, 1]]);
    }
    let run = search(&["--json", "--hex", "(6e 6f 6f 6e){s<=1} 20"], text);
    assert_eq!([run.numbers("start"), run.numbers("mismatches")], [[0, 5], [0, 1]]);
}

#[test]
fn json_has_the_member_only_where_mismatches_were_asked_for() {
    let member = |args: &[&str]| search(args, "noon\n").objects()[0].get("mismatches").cloned();
    assert_eq!(member(&["--json", "noon"]), None);
    assert_eq!(member(&["--json", "--mismatches", "0", "noon"]), Some(json!(0)));
}

#[test]
fn the_score_in_bed_is_the_number_on_either_strand_and_across_line_breaks() {
    let genome = ">one\nTTGATTA\nCAGGTTCCTGT\nAATGAA\n";
    assert_eq!(
        search(&["--dna", "--both-strands", "--bed", "(GATTACA){s<=1}GG"], genome).found(),
        "one\t2\t11\tGATTACAGG\t0\t+\none\t13\t22\tCATTACAGG\t1\t-\n"
    );
}

#[test]
fn each_pattern_of_a_set_has_the_budget() {
    let run =
        search(&["-o", "--mismatches", "1", "-e", "house", "-e", "garden"], "mouse, warden\n");
    assert_eq!(run.found(), "mouse\nwarden\n");
}

#[test]
fn a_key_takes_mismatches() {
    let hidden = Vec::from_iter(b"the pa55word is".map(|byte| byte ^ 0x5a));
    let run = |most| search(&["--json", "--key", "xor", "--mismatches", most, "password"], &hidden);
    assert_eq!((run("1").status, run("2").numbers("mismatches")), (1, vec![2]));
}

#[test]
fn excused_symbols_stand_out() {
    let paint = |color: &str, text: &str| format!("\x1b[01;{color}m\x1b[K{text}\x1b[m\x1b[K");
    let run = search(&["--color=always", "--mismatches", "1", "café!"], "a cafë!\n");
    let parts = [paint("31", "caf"), paint("07;31", "ë"), paint("31", "!")];
    assert_eq!(run.found(), format!("a {}\n", parts.concat()));
}

#[test]
fn a_budget_that_excuses_everything_gets_a_warning() {
    let run = search(&["-c", "--mismatches", "3", "abc"], "xyz\n");
    assert!(run.out == "1\n" && run.err.contains("nearly any text matches"), "{run:?}");
}

#[test]
fn a_budget_in_a_regex_is_text_and_gets_a_warning() {
    let run = search(&["-P", "(ab){s<=1}"], "ax\nab{s<=1}\n");
    assert!(run.out == "ab{s<=1}\n" && run.err.contains("mismatches"), "{run:?}");
}

#[test]
fn what_takes_no_mismatches_says_so() {
    let refused = |args: &[&str]| search(&[&["--mismatches", "1"], args].concat(), "").refused();
    assert!(
        refused(&["--like", "fX", "--parameters", "[A-Z]", "--unify", "one"])
            .contains("--mismatches")
    );
    assert!(refused(&["--duplicates"]).contains("--mismatches"));
    assert!(search(&["--mismatches", "two", "abc"], "").refused().contains("--mismatches"));
    assert!(Folder::new().run(&["--help"]).found().contains("seqkit"));
}
