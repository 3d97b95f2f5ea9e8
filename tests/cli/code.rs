//! `--code` with snippets and examples.

use serde_json::json;

use crate::support::{Folder, gzip, saved_forms, search};

/// What `-o` prints, with `|` between the lines.
fn matched(language: &str, snippet: &str, text: &str) -> String {
    let run = search(&[&format!("--code={language}"), "-oe", snippet], text);
    assert_eq!(run.err, "", "{snippet}");
    Vec::from_iter(run.out.lines()).join("|")
}

#[test]
fn tokens_holes_and_gaps() {
    let rows = [
        (
            "c",
            "f(a, 1)",
            "f /* c */ (a,1); \"f(a, 1)\"; ff(a, 1); x.f(a, 1); // f(a, 1)",
            "f /* c */ (a,1)",
        ),
        ("c", "f($A)", "f(); f(a, b); f(g(a, b)[1] + 2);", "f(g(a, b)[1] + 2)"),
        ("c", "f($A, $B)", "f(a, a); f(a, b);", "f(a, b)"),
        ("c", "f($_, $_)", "f(a, a);", "f(a, a)"),
        ("c", "f(...)", "f(); f(a, {b; c})", "f()|f(a, {b; c})"),
        (
            "c",
            "free($P); ... free($P);",
            "{ free(a); } free(a);\nfree(b); if (c) { d; } free(b);",
            "free(b); if (c) { d; } free(b);",
        ),
        ("c", "free($P); ... free($P);", "free(a); if (c) { free(a); }", ""),
        (
            "c",
            "if ($X == 0) $S;",
            "if (a || b == 0) c; if (a + 1 == 0) { b; } c; if (d == 0) e;",
            "if (d == 0) e;",
        ),
        ("c", "$T *$P = 0;", "char *p = 0; T *q = 0;", "char *p = 0;|T *q = 0;"),
        ("js", "f(...$A)", "f(a); f(...b)", "f(...b)"),
        ("js", "$O.$M(1)", "a.b + c(1); d.e.f(1)", "d.e.f(1)"),
        ("js", "<b>$X</b>", "a = <b>it's</b>", "<b>it's</b>"),
        ("js", "g($X)", "`f${g(1)} g(2)`", "g(1)"),
        (
            "php",
            "$this->$F = $value;",
            "<?php $this->a = $value; $this->b = $other;",
            "$this->a = $value;",
        ),
        ("rust", "f($A, $B)", "f(a, b,)", "f(a, b,)"),
        ("rust", "$X.unwrap()", "1 + a::b(c)?.d.unwrap()", "a::b(c)?.d.unwrap()"),
    ];
    for (language, snippet, text, right) in rows {
        assert_eq!(matched(language, snippet, text), right, "{snippet} in {text}");
    }
}

#[test]
fn a_hole_at_an_edge_covers_a_whole_operand() {
    for text in ["a.b[i] == a.b[i]", "*p == *p", "f(x)->y == f(x)->y", "(a + b) == (a + b)"] {
        assert_eq!(matched("c", "$X == $X", &format!("if (c && {text} || d)")), text);
    }
    for text in [
        "e.x == x",
        "x == x.y",
        "x == x(1)",
        "*p == p",
        "a - b == b",
        "b == b - a",
        "f(a) == (a)",
        "A::x == x",
    ] {
        assert_eq!(matched("c", "$X == $X", text), "", "{text}");
    }
    assert_eq!(matched("java", "throw $E", "throw new A(b).c; d;"), "throw new A(b).c");
    assert_eq!(search(&["--code=c", "--count-matches", "$X == 0"], "!*a.b[c] == 0").found(), "1\n");
}

#[test]
fn holes_cover_whole_types_and_operands_in_each_language() {
    let rows = [
        ("java", "List<String>", "Map<K, List<String>> m;", "List<String>"),
        (
            "rust",
            "Arc<Mutex<$T>>",
            "Arc<Mutex<Map<K, Vec<V>>>>",
            "Arc<Mutex<Map<K, Vec<V>>>>\tT=Map<K, Vec<V>>",
        ),
        ("c", "if ($A > $B)", "if (a >> b) if (a >>= b) if (c > d)", "if (c > d)\tA=c B=d"),
        (
            "rust",
            "$X.len()",
            "s.parse::<u32>().len()",
            "s.parse::<u32>().len()\tX=s.parse::<u32>()",
        ),
        (
            "csharp",
            "$X.Result",
            "a = Get<A, B<C>>(d)!.e.Result",
            "Get<A, B<C>>(d)!.e.Result\tX=Get<A, B<C>>(d)!.e",
        ),
        ("ts", "$X.push(1)", "a.b!.push(1)", "a.b!.push(1)\tX=a.b!"),
        ("go", "$X.String()", "x := T{A: 1}.String()", "T{A: 1}.String()\tX=T{A: 1}"),
        ("php", "$X->c()", r"\A\B::x()->c()", "\\A\\B::x()->c()\tX=\\A\\B::x()"),
        ("php", "new $T", r"new \A", "new \\A\tT=\\A"),
        ("php", "$X = $X", "$s = $s . 'x';", ""),
        ("php", "$GLOBALS[$K]", "$a[1]", ""),
        ("python", "$X = $X", "k = k @ w\nx = x if x else 0", ""),
        ("python", "case 1: a()", "match x:\n case 1:\n  a()", "case 1:\n  a()"),
        ("c", "$P = f(); g($P);", "char **p = f(); g(p);", "p = f(); g(p);\tP=p"),
        ("c", "$P = f(); g($P);", "else *p = f(); g(p);", ""),
        ("java", "catch ($T $E)", "catch (final a.B e)", "catch (final a.B e)\tT=final a.B E=e"),
        ("js", "a = b", "a\u{a0}=\u{a0}b", "a\u{a0}=\u{a0}b"),
    ];
    for (language, snippet, text, right) in rows {
        let run = |option: &str| {
            search(&[&format!("--code={language}"), option, "--values", snippet], text).out
        };
        assert_eq!(run("-o").trim_end(), right, "{snippet}");
        assert_eq!(
            run("--count-matches"),
            if right.is_empty() { "0\n" } else { "1\n" },
            "{snippet}"
        );
    }
}

#[test]
fn a_line_end_can_stand_for_a_semicolon_and_indentation_for_brackets() {
    let rows = [
        ("go", "if $C { return $E }", "if a { b() }\nif c {\nreturn d\n}", "if c {|return d|}"),
        ("js", "a = $X; b();", "a = 1 +\n2\nb()", "a = 1 +|2|b()"),
        (
            "python",
            "if $X is None: $X = $V",
            "if a is None:\n  # c\n  a = []\n  b",
            "if a is None:|  # c|  a = []",
        ),
        ("python", "a = 1; b = 2", "if c:\n  a = 1\nb = 2", ""),
        (
            "python",
            "try:\n  ...\nexcept: pass",
            "try:\n if a:\n  b\nexcept:\n pass",
            "try:| if a:|  b|except:| pass",
        ),
        (
            "python",
            "$F.open()\n...\n$F.close()",
            "f.open()\nif a:\n g.close()\nf.close()",
            "f.open()|if a:| g.close()|f.close()",
        ),
    ];
    for (language, snippet, text, right) in rows {
        assert_eq!(matched(language, snippet, text), right, "{snippet}");
    }
}

#[test]
fn an_example_has_a_variable_for_each_name() {
    let text = "q = realloc(q, n);\nq = resize(q, n);\nq = resize(r, n);\nx.x = x;\n";
    let run =
        |args: &[&str]| search(&[&["--code=c", "--like", "-no"], args].concat(), text).found();
    assert_eq!(
        run(&["--keep", "size, .realloc", "-s", "p = realloc(p, m);"]),
        "1:q = realloc(q, n);\n"
    );
    assert_eq!(run(&["-c", "p = f(p, m);"]), "2\n");
    assert_eq!(run(&["-c", "--mismatches", "1", "p = f(p, m);"]), "3\n");
    assert_eq!(run(&["--values", "a.b = a;"]), "4:x.x = x;\ta=x .b=x\n");
    let folder = Folder::new()
        .with("a.py", "def f(x):\n  return x\n")
        .with("b.py", "class A:\n\tdef g(y): return y\n");
    assert_eq!(
        folder.run(&["--code", "-n", "--like-file", "a.py", "b.py"]).found(),
        "2:\tdef g(y): return y\n"
    );
}

#[test]
fn mismatches_and_the_mode_apply_to_holes() {
    let run = |option: &str| {
        search(&["--code=c", "--json", option, "f($A, $B, $A);"], "f(a, a, a); f(a.b, c, a.d);")
    };
    assert_eq!(run("--mode=function").numbers("start"), [0]);
    let near = run("--mismatches=1");
    assert_eq!([near.numbers("start"), near.numbers("mismatches")], [[12], [1]]);
}

#[test]
fn greps_options_go_by_the_lines_that_a_match_touches() {
    let text = "a;\nf(1,\n  2);\nb;\nc;\nd; f(3); f(f(4));\n";
    let run = |options: &[&str]| search(&[&["--code=c", "f(...)"], options].concat(), text).found();
    assert_eq!(run(&["-nb"]), "2:3:f(1,\n3:8:  2);\n6:20:d; f(3); f(f(4));\n");
    assert_eq!(run(&["-nB1"]), "1-a;\n2:f(1,\n3:  2);\n--\n5-c;\n6:d; f(3); f(f(4));\n");
    assert_eq!(run(&["-no"]), "2:f(1,\n3:  2)\n6:f(3)\n6:f(f(4))\n");
    assert_eq!([run(&["-m1"]), run(&["-vm2"])], ["f(1,\n  2);\n", "a;\nb;\n"]);
    assert_eq!([run(&["-c"]), run(&["-vc"]), run(&["--count-matches"])], ["3\n", "3\n", "4\n"]);
    assert_eq!(
        [run(&["--count-matches", "--non-overlapping"]), run(&["-l"])],
        ["3\n", "(standard input)\n"]
    );
    assert_eq!(search(&["--code=c", "-v", "absent"], text).found(), text);
    assert_eq!(
        search(&["--code=c", "--values", "-e", "g($A)", "-e", "b"], "b; g(1 +\n 2)").found(),
        "b; g(1 +\t#1\tA=1 + 2\t#0\n 2)\n"
    );
}

#[test]
fn json_has_lines_columns_and_the_text_of_each_hole() {
    let object = json!({
        "path": "(standard input)", "start": 7, "end": 15, "values": {"A": "a\n+ b"}, "spans": {"A": [9, 14]},
        "line": 2, "column": 4, "end_line": 3, "end_column": 5, "text": "f(a\n+ b)",
    });
    assert_eq!(search(&["--code=c", "--json", "f($A)"], ";\r\né; f(a\n+ b)").objects(), [object]);
}

#[test]
fn each_variable_has_its_colour() {
    let paint = |color: &str, text: &str| format!("\x1b[01;{color}m\x1b[K{text}\x1b[m\x1b[K");
    let run = search(&["--code=c", "--color=always", "--like", "a = b = a"], "; x = y = x");
    let [x, y, sign] = [paint("32", "x"), paint("33", "y"), paint("31", "=")];
    assert_eq!(run.found(), format!("; {x} {sign} {y} {sign} {x}\n"));
}

#[test]
fn a_walk_takes_the_files_of_code_that_are_not_ignored() {
    let names = ["a.c", "b.PY", "c.txt", "ignored.c", ".hidden/d.c"];
    let folder = names.iter().fold(Folder::new(), |folder, name| folder.with(name, "f(1) # f(2)"));
    let folder = folder.with(".gitignore", "ignored.c\n").with("e.gz", gzip("f(1)"));
    let run =
        |options: &[&str]| folder.run(&[options, &["--count-matches", "f($X)"]].concat()).found();
    assert_eq!(run(&["--code", "-r"]), "a.c:2\nb.PY:1\n");
    assert_eq!(run(&["--code=c", "-r", "--no-ignore"]), ".hidden/d.c:2\na.c:2\nignored.c:2\n");
    assert_eq!(run(&["--code=py", "-r", "--include=*.txt"]), "c.txt:1\n");
    assert_eq!(
        folder.run(&["--code", "-zc", "f($X)", "c.txt", "e.gz"]).found(),
        "c.txt:1\ne.gz:1\n"
    );
}

#[test]
fn a_file_is_searched_however_it_was_saved() {
    for (form, bytes) in saved_forms("# a\nif café:\n    g(café)\n") {
        let run = search(&["--code=python", "-ns", "if café: g($_)"], bytes);
        assert_eq!(run.found(), "2:if café:\n3:    g(café)\n", "{form}");
    }
    let run = search(&["--code=c", "-c", "f($X)"], b"} f(\"\xff\0\"); { g(\n/* f(1);\nf(2);");
    assert!(run.out == "3\n" && run.err.contains("the comment in line 2 is not closed"), "{run:?}");
}

#[test]
fn a_hole_covers_brackets_of_any_usual_depth_and_says_when_it_cannot() {
    let run = |depth| {
        search(
            &["--code=c", "-c", "f($X);"],
            format!("f({}{});", "[".repeat(depth), "]".repeat(depth)),
        )
    };
    assert_eq!([15, 16, 1000].map(|depth| run(depth).found()), ["1\n"; 3]);
    assert!(run(9000).refused().contains("nest too deeply"));
}

#[test]
fn a_faulty_snippet_is_refused_with_its_place() {
    let rows = [
        ("f(a, [b)", "this bracket has no partner\n  f(a, [b)\n       ^"),
        ("a;\nb }", "this bracket has no partner, in line 2\n  b }\n    ^"),
        ("f(\"a)", "this quote is not closed\n  f(\"a)\n    ^"),
        ("f($$$A)", "write ... for any number"),
        ("...", "has no tokens"),
    ];
    for (snippet, message) in rows {
        assert!(search(&["--code", snippet], "").refused().contains(message), "{snippet}");
    }
    assert!(search(&["--code=c", "--like", "f(a, ...)"], "").err.contains("leave out --like"));
    let run = search(&["--code=c", "f($x)"], "f(1)");
    assert!(run.status == 1 && run.err.contains("write a hole in capitals"), "{run:?}");
}

#[test]
fn a_snippet_that_one_language_cannot_read_still_serves_the_others() {
    let folder = Folder::new().with("a.c", "x").with("b.c", "x").with("c.rs", "&'a T");
    let run = folder.run(&["--code", "-r", "&'a $T"]);
    assert_eq!(
        (run.status, &run.out[..], run.err.matches("no c is searched").count()),
        (0, "c.rs:&'a T\n", 1)
    );
    assert!(folder.run(&["--code", "&'a $T", "a.c"]).refused().contains("in c, this quote"));
}

#[test]
fn options_that_do_not_fit_are_refused() {
    let rows: [(&[&str], &str); 6] = [
        (&["--code=cobol", "a"], "known are c, cpp"),
        (&["--code", "-P", "a"], "--perl-regexp"),
        (&["--code", "--keep", "a", "a"], "add --like"),
        (&["--code", "--sarif", "a"], "add --code --duplicates"),
        (&["--duplicates", "--html", "page"], "add --code --duplicates"),
        (&["--code", "--duplicates", "--fail-above", "101"], "from 0 to 100"),
    ];
    for (args, message) in rows {
        assert!(search(args, "").refused().contains(message), "{args:?}");
    }
}
