//! Pattern files with names and comments.

use crate::support::{Folder, Run, saved_forms};

const NAMED: &str = "# Doubles = pairs\n\n  café pair\t= {x}{x}  \n  # indented\nsum=a=#\n";

fn run(patterns: impl AsRef<[u8]>, options: &[&str], text: &str) -> Run {
    let folder = Folder::new().with("named", patterns).with("text", text);
    folder.run(&[options, &["--named-patterns=named", "text"]].concat())
}

#[test]
fn names_follow_lines_and_matches() {
    let found = |options: &[&str]| run(NAMED, options, "no\noo a=#\n").found();
    assert_eq!(found(&[]), "oo a=#\t#café pair\t#sum\n");
    assert_eq!(found(&["-o"]), "oo\t#café pair\na=#\t#sum\n");
    assert_eq!(found(&["-o", "--values"]), "oo\tx=o\t#café pair\na=#\t#sum\n");
    assert_eq!(found(&["-v"]), "no\n");
    assert_eq!(
        found(&["--unit=u8", "-e", "n"]),
        "0:6e\t#0\n3:6f 6f\tx=6f\t#café pair\n6:61 3d 23\t#sum\n"
    );
}

#[test]
fn json_has_the_name_beside_the_number() {
    let objects = run(NAMED, &["--json", "-e", "n"], "na=#\n").objects();
    assert_eq!((&objects[0]["pattern"], objects[0].get("name")), (&0.into(), None));
    assert_eq!((&objects[1]["pattern"], &objects[1]["name"]), (&2.into(), &"sum".into()));
}

#[test]
fn bed_has_the_name_only_among_the_values() {
    let bed = |option: &str| run("EcoRI = GAATTC\n", &["--bed", option], ">a\nGAATTC\n").found();
    assert_eq!(bed("--dna"), "a\t0\t6\tGAATTC\t0\t+\n");
    assert_eq!(bed("--values"), "a\t0\t6\tGAATTC\t0\t+\t#EcoRI\n");
}

#[test]
fn the_file_reads_the_same_however_it_was_saved() {
    for (form, stored) in saved_forms(NAMED) {
        assert_eq!(run(stored, &["-o"], "oo a=#").found(), "oo\t#café pair\na=#\t#sum\n", "{form}");
    }
}

#[test]
fn an_escaped_space_at_the_end_is_kept() {
    assert_eq!(
        run("a = A\\  \nb = A\\\\ \n", &["--shape", "-o"], "x y\\\n").found(),
        "x \t#a\ny\\\t#b\n"
    );
}

#[test]
fn a_plain_pattern_file_has_neither_names_nor_comments() {
    let folder = Folder::new().with("plain", "# a\nb = c\n").with("text", "c\n# a\nb = c\n");
    assert_eq!(folder.run(&["-f", "plain", "text"]).found(), "# a\nb = c\n");
}

#[test]
fn a_faulty_line_is_refused_with_its_place() {
    for (line, cause) in [
        ("abc", "has no name"),
        (" = abc", "has no name"),
        ("a(?=b)", "`a(?` is no name"),
        ("a\x1b = b", r"`a\x1b` is no name"),
        ("a = ", "`a` has no pattern"),
        ("a = b)", "\n  b)\n   ^"),
    ] {
        let message = run(format!("# fine\nok = x\n{line}\n"), &[], "x\n").refused();
        assert!(message.starts_with("varmatch: named:3: ") && message.contains(cause), "{message}");
    }
    let empty = run("# nothing yet\n", &[], "x\n");
    assert!(empty.status == 1 && empty.err.contains("--named-patterns gave no patterns"));
}
