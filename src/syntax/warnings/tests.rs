//! Each kind of warning, with sources that must get it and near ones that must not.

use crate::pattern::Syntax::{Hex, Regex, Shape, Text};
use crate::pattern::{Mode, Options, Syntax, Unit, WarningKind};
use crate::syntax::parse;

/// Each of the `warned` comes with its offset, and with a part of the message.
#[track_caller]
fn check(kind: WarningKind, options: &Options, warned: &[(&str, usize, &str)], quiet: &[&str]) {
    let of = |source: &str| parse(source.as_bytes(), options).expect(source).warnings.0;
    for &(source, offset, part) in warned {
        let [only] = &of(source)[..] else { panic!("{source} has {:?}", of(source)) };
        assert_eq!((only.kind(), only.offset()), (kind, offset), "{source}");
        assert!(only.to_string().contains(part), "{source}: {only}");
    }
    for source in quiet {
        assert_eq!(of(source), [], "{source}");
    }
}

fn syntax(syntax: Syntax) -> Options {
    Options::new().syntax(syntax)
}

#[test]
fn variables_that_only_read_values() {
    let (kind, call) = (WarningKind::DistinctVariables, "E8 {a} {b} {c} {d}");
    let warned = [
        (call, 7, "{a} equals {b}"),
        ("{r} {a:4?} {r} ( 00 | {b} )", 22, "function mode"),
        ("{a:[2]} {b:[1-2]}", 8, "{a} equals {b}"),
    ];
    let quiet = ["{a} {b} {a}", "{a:0?} {b:1?}", "( {a} | {b} )", "{a} {b:[4]}", "{a} {b} {b+1}"];
    check(kind, &syntax(Hex), &warned, &quiet);
    check(kind, &syntax(Hex).mode(Mode::Injective), &[], &[call]);
    let quiet = ["{a}{b}{c}", r"{a:\d+}{b:[a-z]+}", r"{a:\w+} {b:\w+} {a}", r"{a:\w+}+={b:\w+}"];
    check(kind, &syntax(Text), &[(r"{k:\w+}={v:\w+}", 8, "{k} equals {v}")], &quiet);
}

#[test]
fn escapes_that_are_characters_in_utf8() {
    let warned = [(r"\x48\x83\xEC", 4, "U+0083"), (r"a[\x00-\xff]", 7, "unit u8")];
    let quiet = [r"\x48", r"\x{e9}", r"\\xe9", r"[\\xe9]", r"\Q\xe9\E", r"[^\x00-\x7f]"];
    for options in [syntax(Text), syntax(Regex)] {
        check(WarningKind::ByteEscape, &options, &[], &[warned[0].0]);
        check(WarningKind::ByteEscape, &options.unit(Unit::Utf8), &warned, &quiet);
    }
}

#[test]
fn variables_where_none_can_stand() {
    let warned = [("{x}[^{x}]{x}", 5, "{!x}"), ("{y:[a{x}]}{x}", 5, "{!x}")];
    let quiet = ["[{x}]", r"{x}[\{x}]", "{x}[{}x]", r"{L}[\p{L}]", r"{e9}[\x{e9}]"];
    check(WarningKind::VariableInSet, &syntax(Text), &warned, &quiet);
    let quiet = [r"[^\1]", r"(a)[\2]", r"(a)[\101]", r"(a)[\1-\7]", r"(a)[\\1]"];
    check(
        WarningKind::VariableInSet,
        &syntax(Regex),
        &[(r#"(["'])[^\1]*\1"#, 8, r"(?!\1).")],
        &quiet,
    );
    let warned = [(r"\b{w:\w+} {w}", 2, "text syntax"), ("{x}{y}{y}{x}", 3, "`{y}`")];
    check(WarningKind::VariableInRegex, &syntax(Regex), &warned, &["{x}", r"\{x}\{x}", "a{2}b{2}"]);
}

#[test]
fn a_posix_class_without_its_set() {
    let warned = [("a[:digit:]+", 1, "[[:digit:]]")];
    check(WarningKind::PosixClass, &syntax(Text), &warned, &["[[:digit:]]", "[:,:]", "[:digit]"]);
}

#[test]
fn hex_that_could_be_bits() {
    let warned = [
        ("48 01010101", 3, "01 01 01 01 for that, or 55"),
        ("48 [ 00001000 ] 00", 3, "[1000] for that, or 08"),
        ("48 0100 1...", 3, "[0100 1...]"),
    ];
    let quiet = [
        "0101010102",
        "0201010101",
        "[0100 1...]",
        "00 /* 01010101 */",
        "\"01010101\"",
        "0100 01..",
        "[1000]",
    ];
    check(WarningKind::Bits, &syntax(Hex), &warned, &quiet);
    check(WarningKind::Bits, &syntax(Hex).unit(Unit::U32), &[], &["01010101"]);
}

#[test]
fn sources_in_another_notation() {
    let warned = [("48 8B ?? 05", 0, "hex syntax")];
    check(WarningKind::LooksLikeHex, &syntax(Text), &warned, &["48 8b", "be ?", "ab ?cd ef"]);
    check(WarningKind::NoVariables, &syntax(Shape), &[("abba", 0, "capital")], &["ABba", "abc"]);
    let warned = [("GAATTC", 0, "DNA"), ("RAATTY", 0, "DNA"), ("TATA", 0, "DNA")];
    let quiet = ["ABCABCABC", "ABACA", "AAAA", "CVCC", "CAT", "XYYX"];
    check(WarningKind::SequenceLetters, &syntax(Shape), &warned, &quiet);
    check(WarningKind::SequenceLetters, &syntax(Shape).dna(true), &[("ATG", 0, "bases")], &["ABC"]);
    let warned = [("N{P}[ST]{P}", 1, "[^P]"), ("C-x(2)-{DE}", 7, "[^DE]")];
    let quiet = ["{A}{C}{C}{A}", "N{p}", "GA{3}", "Hi {A}{A}"];
    check(WarningKind::SequenceLetters, &syntax(Text), &warned, &quiet);
}

#[test]
fn numbers_that_an_image_cannot_use() {
    let (kind, other_case) = (WarningKind::ImageNumber, "{x}{x^0x20}");
    check(
        kind,
        &syntax(Text),
        &[("{x}{x^0x1234}", 3, "wraps to 0x34")],
        &["{x}{x-255}", other_case],
    );
    check(kind, &syntax(Text).ignore_case(true), &[(other_case, 3, "case")], &["{x}{x+1}"]);
}

#[test]
fn forms_that_later_versions_of_pcre2_read_in_another_way() {
    let (kind, regex) = (WarningKind::RegexVersion, syntax(Regex));
    let warned = [
        ("a{1, 2}", 1, "write {1,2} "),
        ("(ab){ 3 }", 4, "write {3} "),
        ("a{2,\t}", 1, "write {2,} "),
        ("a{ ,2}", 1, "write {0,2} "),
        (r"(?i)a\p{Lu}", 5, r"\p{L&}"),
        (r"(?i)[\d\P{^l_l}]", 7, r"`\P{^l_l}`"),
    ];
    let quiet =
        ["a{1,2}", r"a\{1, 2}", "a{1 2}", "a{ , }", "{1, 2, 3}", r"\p{Lu}", r"(?i)\p{L}\pL\p{Lo}"];
    check(kind, &regex, &warned, &quiet);
    let quiet = [r"(?-i:\p{Lu})", r"\p{L&}", r"\\p{Lu}"];
    check(kind, &regex.ignore_case(true), &[(r"\p{Lt}", 0, "heeds case")], &quiet);
    check(kind, &syntax(Text).ignore_case(true), &[], &[r"\p{Lu}"]);
}

#[test]
fn a_budget_of_errors_in_a_regex() {
    let warned = [
        ("(?:ACGT){s<=2}", 8, "`{s<=2}`"),
        ("(a){1<=e<3}", 3, "no errors"),
        ("(a){i<=1, 2d+1s<=4}", 3, "no errors"),
        ("(a){~2}", 3, "no errors"),
    ];
    let quiet = [r"a\{s<=2}", "{x<=2}", "{s}", "{1<2}", "{~}"];
    check(WarningKind::ErrorBudgetInRegex, &syntax(Regex), &warned, &quiet);
}

#[test]
fn a_mask_of_the_wrong_length() {
    let warned = [(r#""\xE8\x00", "x?x""#, 12, "length is 3"), (r#"E8 00 48 "x?""#, 9, "is 3")];
    let quiet = [r#""\xE8\x00", "x?""#, r#"41 "xx""#, r#""x?x""#, r#"41 [2-3] "x?""#];
    check(WarningKind::MaskLength, &syntax(Hex), &warned, &quiet);
}

#[test]
fn line_ends_that_a_search_line_by_line_never_meets() {
    let by_line = |chosen| syntax(chosen).line_by_line(true);
    let feeds = [
        (r"a\r\n", 1, "needs a line end"),
        (r"a\n?b(\x0a)+", 6, "write $"),
        (r"(a\n|b[\n])(?=c)", 2, ""),
        (r"(?x) a \n {2}", 7, ""),
        (r"a(?=\n)", 4, ""),
    ];
    let quiet = [
        r"a\n?",
        r"a|\n",
        r"(\n){0,3}a",
        r"a(?!\n)",
        r"[\n ]",
        r"(a)?(?(1)\n)",
        r"(?x) a \n # c
        ?",
    ];
    check(WarningKind::NeedsLineFeed, &by_line(Regex), &feeds, &quiet);
    check(WarningKind::NeedsLineFeed, &by_line(Text), &[(r"{x:[\n]}", 3, "")], &[r"{x:[\n]?a}"]);
    let others = [(r"a\r", 1, ""), (r"a[\r\n]", 1, ""), (r"a\R", 1, ""), (r"(\n|\r)", 1, "")];
    check(WarningKind::NeedsLineEnd, &by_line(Regex), &others, &[]);
    check(WarningKind::NeedsLineFeed, &syntax(Regex), &[], &[r"a\n"]);
}
