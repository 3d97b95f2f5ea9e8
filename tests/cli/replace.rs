//! `--replace` and `--passthru`, also against ripgrep itself.

use fastrand::Rng;

use crate::grep::random_text;
use crate::support::{Folder, Run, search};

const REGEXES: [&str; 9] =
    ["a+", "(a)(b)?", r"(?P<w>\w+) (\w+)", "b*", "^", "(.)$", r"\b(c|B)", "a.*?b", r"(\.)|(_)"];
const ACROSS_LINES: [&str; 4] = [r"(a)\n(\w)", r"(?P<w>b)\s+", r"c[^c]*(B)", r"\n\n"];
const TEMPLATES: [&str; 7] = ["<$0>", "", "$1", "[${1}x$1]", "$$1 $", "$0$0", "-"];
const OPTIONS: [&str; 8] = ["-n", "-o", "-i", "-c", "-m2", "-A1", "-B2", "-H"];

fn has_ripgrep() -> bool {
    let found = Folder::new().program("rg").arg("--version").output().is_ok();
    assert!(found || std::env::var_os("VARMATCH_REQUIRE_GREP").is_none(), "ripgrep is missing");
    found
}

#[track_caller]
fn compare(folder: &Folder, args: &[&str]) {
    let mut theirs = folder.program("rg");
    theirs.args(["--no-config", "--include-zero"]);
    let [ours, theirs] = [folder.command(&["-Ps"]), theirs].map(|mut command| {
        let run = Run::from(command.args(args).arg("text").output().unwrap());
        (run.status, run.out)
    });
    assert_eq!(ours, theirs, "{args:?} on {:?}", std::fs::read_to_string(folder.path("text")));
}

#[test]
fn replaced_lines_are_ripgreps() {
    if !has_ripgrep() {
        return;
    }
    let mut rng = Rng::with_seed(1);
    for _ in 0..20 {
        let folder = Folder::new().with("text", random_text(&mut rng, 20, 12) + "\n");
        for _ in 0..20 {
            let mut args =
                Vec::from_iter((0..rng.usize(..3)).map(|_| rng.choice(OPTIONS).unwrap()));
            args.extend((args.len() < 2 && rng.bool()).then_some("--passthru"));
            // With -o or -m, context is printed as in grep, and -c counts lines even with -o.
            if args.contains(&"-o") || args.contains(&"-m2") {
                args.retain(|it| !["-A1", "-B2", "--passthru", "-c"].contains(it));
            }
            args.extend([
                "--replace",
                rng.choice(TEMPLATES).unwrap(),
                "-e",
                rng.choice(REGEXES).unwrap(),
            ]);
            compare(&folder, &args);
        }
    }
}

#[test]
fn matches_across_lines_select_ripgreps_lines() {
    if !has_ripgrep() {
        return;
    }
    let mut rng = Rng::with_seed(2);
    for _ in 0..15 {
        let folder = Folder::new().with("text", random_text(&mut rng, 20, 8) + "\n");
        for regex in ACROSS_LINES {
            // ripgrep 13 prints lines twice with --replace here, and its -v prints some lines that a match touches.
            for options in [&["-n"][..], &["-nC1"], &["--passthru"]] {
                compare(&folder, &[options, &["-U", regex]].concat());
            }
        }
    }
}

#[test]
fn a_template_takes_variables_by_name_and_by_number() {
    let replaced = |args: &[&str], text| search(args, text).found();
    assert_eq!(
        replaced(&["--replace", "$w", r"\b{w:\w+} {w}\b"], "it is is so\nno\n"),
        "it is so\n"
    );
    assert_eq!(replaced(&["--replace", "${y}$1$$", "{x}{y}{y}{x}"], "at noon\n"), "at on$\n");
    assert_eq!(
        replaced(&["-P", "--replace", "*", r"key=\K\w+"], "key=a key=bc\n"),
        "key=* key=*\n"
    );
    assert_eq!(replaced(&["--passthru", "--replace", "", "b"], "abc\nxyz\n"), "ac\nxyz\n");
    assert_eq!(
        replaced(&["--replace", "<$x>", "-e", "a{x}", "-e", "{y}{x}c"], "ab xyc\n"),
        "<b> <y>\n"
    );
    assert_eq!(replaced(&["-P", "--replace", "$n", "(?J)(?<n>a)1|(?<n>b)2"], "a1b2\n"), "ab\n");
}

#[test]
fn an_unknown_name_gets_a_warning_and_other_readings_are_refused() {
    let run = search(&["--replace", "$1st", "-P", "(a)"], "ab\n");
    assert_eq!(run.out, "b\n");
    assert!(run.err.contains("--replace names `1st`, which is no variable"), "{}", run.err);
    for other in ["--json", "--hex", "--fasta", "--count-matches"] {
        let message = search(&["--replace=x", other, "61"], "a\n").refused();
        assert!(message.contains("--replace prints lines of text"), "{message}");
    }
}

#[test]
fn the_file_is_not_changed() {
    let folder = Folder::new().with("text", "noon\n");
    assert_eq!(folder.run(&["--replace=x", "oo", "text"]).found(), "nxn\n");
    assert_eq!(std::fs::read(folder.path("text")).unwrap(), b"noon\n");
}

#[test]
fn a_backreference_as_sed_writes_it_gets_a_warning() {
    let run = search(&["-P", "--replace", r"\1", r"(\w+) \1"], "is is\n");
    assert!(run.out == "\\1\n" && run.err.contains("write $1"), "{}", run.err);
}
