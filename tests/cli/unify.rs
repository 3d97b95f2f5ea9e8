//! `--unify`: an example against a text that has variables too.

use serde_json::json;

use crate::support::{Folder, Run, search, utf16};

/// Searches `text`, with capitals as the variables.
fn unify(how: &str, args: &[&str], text: impl AsRef<[u8]>) -> Run {
    search(&[&["--like", "--parameters=[A-Z]", "--unify", how], args].concat(), text)
}

#[test]
fn one_substitution_shares_the_variables_and_two_do_not() {
    let terms = "f(a,X)\nf(a,Y)\nf(a,b)\nf(a,c)\n";
    assert_eq!(unify("one", &["f(X,b)"], terms).found(), "f(a,Y)\nf(a,b)\n");
    assert_eq!(unify("two", &["f(X,b)"], terms).found(), "f(a,X)\nf(a,Y)\nf(a,b)\n");
    assert_eq!(unify("two", &["-vn", "f(X,b)"], terms).found(), "4:f(a,c)\n");
    assert_eq!(unify("one", &["f(X,b)"], "f(a,X)\n").status, 1);
}

#[test]
fn the_mode_and_the_domain_apply() {
    let terms = "f(a,a)\nf(a,b)\nf(P,P)\nf(P,Q)\n";
    assert_eq!(unify("two", &["f(X,Y)"], terms).found(), "f(a,b)\nf(P,Q)\n");
    assert_eq!(unify("two", &["--mode=function", "f(X,Y)"], terms).found(), terms);
    assert_eq!(unify("two", &["--domain=[ab]", "f(X)"], "f(a)\nf(c)\n").found(), "f(a)\n");
}

#[test]
fn a_value_need_not_be_the_symbol_under_its_variable() {
    // X gets a constant from later in the text, one from the example, and a variable of the text.
    let terms = "f(P,a,b)\nf(P,P,P)\nf(P,P,b)\n";
    let values = unify("two", &["--values", "f(X,X,b)"], terms).found();
    assert_eq!(values, "f(P,a,b)\tX=a\nf(P,P,P)\tX=b\nf(P,P,b)\tX=P\n");
    let objects = unify("two", &["--json", "f(X,X,b)"], terms).objects();
    let expected = [(0, b'a'), (9, b'b'), (18, b'P')].map(|(start, value)| {
        json!({"path": "(standard input)", "start": start, "end": start + 8, "values": {"X": value}, "text": &terms[start..start + 8]})
    });
    assert_eq!(objects, expected);
}

#[test]
fn a_symbol_has_the_colour_of_what_the_example_has_there() {
    let painted = |color: u8, text: &str| format!("\x1b[01;{color}m\x1b[K{text}\x1b[m\x1b[K");
    let out = unify("two", &["--color=always", "--values", "(X,Y,b)"], "f(é,P,Q)\n").found();
    let parts = [(31, "("), (32, "é"), (31, ","), (33, "P"), (31, ",Q)")];
    let matched = parts.map(|(color, text)| painted(color, text)).concat();
    assert_eq!(out, format!("f{matched}\t{} {}\n", painted(32, "X=é"), painted(33, "Y=P")));
}

#[test]
fn values_that_differ_from_their_names_by_one_number_are_no_key() {
    let args = ["--unit=u8", "--values", "(ABC)"];
    let out = unify("two", &args, "(abc)").found();
    assert_eq!(out, "0:28 61 62 63 29\tA=61 B=62 C=63\n");
    let object = &unify("two", &[&args[..], &["--json"]].concat(), "(abc)").objects()[0];
    assert_eq!(object.get("key"), None);
}

#[test]
fn no_variable_stands_for_a_line_end_in_text() {
    assert_eq!(unify("two", &["-c", "aXb"], "a\nb\na\r\nb\n").out, "0\n");
    assert_eq!(unify("two", &["-c", "--unit=u8", "aXb"], "a\nb\n").found(), "1\n");
    assert_eq!(unify("two", &["-ow", "aXb"], "za-b P-b\n").found(), "P-b\n");
    assert_eq!(unify("two", &["-x", "aXb"], "a-b;\na-Q\n").found(), "a-Q\n");
    assert_eq!(unify("two", &["-ob", "aXb"], utf16("\u{feff}й\r\nPйb\r\n")).found(), "8:Pйb\n");
}

#[test]
fn case_can_be_ignored() {
    let args = ["--like", "--parameters=[0-9]", "--unify=two", "-i", "f(1,b)"];
    assert_eq!(search(&args, "F(a,2)\nF(a,B)\nF(a,C)\n").found(), "F(a,2)\nF(a,B)\n");
}

#[test]
fn every_example_of_a_pattern_file_unifies() {
    let folder = Folder::new()
        .with("plain", "f(X,b)\ng(X,X)\n")
        .with("named", "first = f(X,b)\nsecond = g(X,X)\n")
        .with("terms", "f(a,Y)\ng(a,b)\ng(Y,c)\nH(b,b)\n");
    let run = |file: &str| {
        let args = ["--like", "--parameters=[A-Z]", "--unify=two", "--values", file, "terms"];
        folder.run(&args).found()
    };
    assert_eq!(run("--file=plain"), "f(a,Y)\tX=a\t#0\ng(Y,c)\tX=c\t#1\nH(b,b)\tX=b\t#0\n");
    assert_eq!(
        run("--named-patterns=named"),
        "f(a,Y)\tX=a\t#first\ng(Y,c)\tX=c\t#second\nH(b,b)\tX=b\t#first\n"
    );
    let args = ["--count-matches", "-e", "f(X,b)", "-e", "g(X,X)"];
    assert_eq!(unify("two", &args, "H(b,b)\n").found(), "2\n");
}

#[test]
fn wide_units_unify_in_either_byte_order_and_at_any_alignment() {
    for (width, unit) in [(2, "u16"), (4, "u32"), (8, "u64")] {
        for order in ["le", "be"] {
            let encode = |id: &u64| match order {
                "le" => id.to_le_bytes()[..width].to_vec(),
                _ => id.to_be_bytes()[8 - width..].to_vec(),
            };
            let tokens = |ids: &[u64]| Vec::from_iter(ids.iter().flat_map(encode));
            let folder = Folder::new()
                .with("example", tokens(&[1, 300, 2, 300, 3]))
                .with("terms", [vec![9], tokens(&[1, 4, 2, 5, 3, 1, 400, 2, 7, 401])].concat());
            let unit = format!("--unit={unit}{order}");
            let run = folder.run(&[
                &unit,
                r"--parameters=[\x{12c}-\x{1ff}]",
                "--unify=two",
                "--like-file=example",
                "--any-alignment",
                "--json",
                "terms",
            ]);
            assert_eq!(run.numbers("start"), [1 + 5 * width as u64], "{unit}");
            assert_eq!(run.objects()[0]["values"], json!({"300": 7}), "{unit}");
        }
    }
}

#[test]
fn a_pipe_and_the_parts_of_a_large_file_give_every_match() {
    // The line's odd length lets the ends of reads and parts fall inside matches.
    const LINES: usize = 350_000;
    let folder = Folder::new().with("terms", "f(a,X) f(a,P)f(a,c)\n.".repeat(LINES));
    for unit in ["utf8", "u8"] {
        let command = format!(
            "varmatch --like --parameters '[A-Z]' --unify one --unit {unit} --count-matches 'f(X,b)'"
        );
        for script in [format!("cat terms | {command}"), format!("{command} -j3 terms")] {
            assert_eq!(folder.shell(&script).found(), format!("{LINES}\n"), "{script}");
        }
    }
}

#[test]
fn records_unify_across_their_line_breaks() {
    let args = ["--fasta", "--like", "--parameters=[x-z]", "--unify=two", "AxxT"];
    assert_eq!(search(&args, ">r\nGAy\nCzG\n").found(), "r:1:AyCz\tx=C\n");
}

#[test]
fn only_an_example_without_constants_is_weak() {
    let run = unify("two", &["-c", "XYX"], "eve\n");
    assert_eq!((run.status, &run.out[..], run.err.lines().count()), (0, "1\n", 1));
    assert!(run.err.contains("only one repeat") && run.err.contains("out of --parameters"));
    assert!(!run.err.contains("--key"), "{}", run.err);
    for args in [&["XvX"][..], &["-w", "XYX"]] {
        assert_eq!(unify("two", args, "eve\n").found(), "eve\n");
    }
}

#[test]
fn the_explanation_tells_one_substitution_from_two() {
    for how in ["one", "two"] {
        let explanation = unify(how, &["--explain", "f(X,b)"], "").found();
        assert!(explanation.contains(&format!("{how} substitution")), "{explanation}");
    }
}

#[test]
fn a_refusal_names_the_options_at_fault() {
    let cases: [(&[&str], &str); 4] = [
        (&[], "add --like or --like-file, and --parameters SET"),
        (&["--parameters=[A-Z]"], "needs an example; add --like or --like-file\n"),
        (&["--like"], "add --parameters SET"),
        (&["--like", "--key=xor"], "does not work with --key"),
    ];
    for (args, part) in cases {
        let message = search(&[args, &["--unify=one", "f(X)"]].concat(), "").refused();
        assert!(message.starts_with("varmatch: --unify ") && message.contains(part), "{message}");
    }
    for other in ["--dna", "--decode", "--mode exclusive", "--engine kmp", "--engine fft"] {
        let args = Vec::from_iter(other.split(' ').chain(["f(X)"]));
        let message = unify("two", &args, "").refused();
        assert!(message.contains("--unify") && message.contains(other), "{message}");
    }
    assert!(unify("three", &["f(X)"], "").refused().contains("one, two"));
    assert_eq!(unify("two", &["--engine=simd", "f(X)"], "f(a)\n").found(), "f(a)\n");
}
