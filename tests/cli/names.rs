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

const MOTIFS: &str = "; sites\n>gi|1|café first = one\nGATC\naa \n\n>m2\nC[AT]\n";

#[test]
fn each_record_of_fasta_is_a_pattern_however_it_was_saved() {
    for (form, stored) in saved_forms(MOTIFS) {
        let out = run(stored, &["--dna", "--bed=names"], ">s\nCCGATCAAGATC\n").found();
        assert_eq!(out, "s\t2\t8\tgi|1|café\t0\t+\ns\t5\t7\tm2\t0\t+\n", "{form}");
    }
    assert_eq!(run(">a\x1b\nAC>b\nGT", &["-o"], "ACGT").found(), "AC\t#a\\x1b\nGT\t#b\n");
    assert!(run(">p\nMKV*\n", &[], "MK").err.contains(r"record 1 (`p`): warning: the * at"));
    for (file, cause) in [
        (">a\nAC\n>b\n>c\nA", "named: record 2 (`b`) has no pattern"),
        (">\nAC\n", "named: record 1 (``) has no name"),
        (">a\nAC\n>b\nA\n)", "named: record 2 (`b`): "),
    ] {
        assert!(run(file, &[], "AC").refused().contains(cause), "{file}");
    }
}

#[test]
fn fasta_given_to_f_gets_a_warning() {
    let warns = |patterns: &str, option: &str| {
        let folder = Folder::new().with("plain", patterns).with("text", ">s\nGATC\n");
        folder.run(&[option, "-f", "plain", "text"]).err.contains("--named-patterns")
    };
    assert!(warns(MOTIFS, "--fasta") && warns(">m\nGATC\nttaa\n", "-c"));
    assert!(
        !warns(">quoted\nhello\n", "-c") && !warns(">s\n>t\n", "-c") && !warns("GATC", "--bed")
    );
}

#[test]
fn bed_rows_have_the_same_columns_and_names_that_fit() {
    let options = ["--bed=names", "--values", "-e", "C{x}|G"];
    assert_eq!(
        run("t = T\n", &options, ">s\nCTG\n").found(),
        "s\t0\t2\tC{x}|G\t0\t+\tx=T\t#0\ns\t1\t2\tt\t0\t+\t.\t#t\ns\t2\t3\tC{x}|G\t0\t+\t.\t#0\n"
    );
    let name = |patterns: String, option: &str, length: usize| {
        let out = run(patterns, &[option], &format!(">s\n{}\n", "A".repeat(length))).found();
        out.split('\t').nth(3).unwrap().to_owned()
    };
    assert_eq!(name("a = ^A+".into(), "--bed", 255), "A".repeat(255));
    assert_eq!(name("a = ^A+".into(), "--bed", 256), "A".repeat(252) + "...");
    let long = format!("x{} = A", "é".repeat(200));
    assert_eq!(name(long, "--bed=names", 1), format!("x{}...", "é".repeat(125)));
}
