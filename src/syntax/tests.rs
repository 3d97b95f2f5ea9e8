//! The parsers, by example: each tree is written out as one line and compared.

use super::*;
use crate::pattern::{
    Assertion, Assertions, Cell, Class, Element, ErrorKind, Flat, Lengths, MAX_ELEMENTS, Names,
    SymbolSet, Unit,
};

/// Writes a pattern out. `classes_of` gives the classes of a variable.
pub(crate) fn written(
    cells: &[Cell],
    assertions: &[(u32, Assertions)],
    classes: &[Class],
    names: &Names,
    classes_of: impl Fn(u32) -> Vec<u32>,
) -> String {
    assert!(assertions.windows(2).all(|pair| pair[0].0 < pair[1].0), "{assertions:?}");
    let signs = [
        (Assertions::LINE_START, "^"),
        (Assertions::LINE_END, "$"),
        (Assertions::WORD_BOUNDARY, r"\b"),
        (Assertions::NOT_WORD_BOUNDARY, r"\B"),
        (Assertions::NO_WORD_BEFORE, "<"),
        (Assertions::NO_WORD_AFTER, ">"),
    ];
    let class = |index: u32| classes[index as usize].to_string();
    let mut line = String::new();
    for position in 0..=cells.len() {
        for (_, here) in assertions.iter().filter(|entry| entry.0 as usize == position) {
            line.extend(signs.iter().filter(|sign| here.contains(sign.0)).map(|sign| sign.1));
        }
        line += &match cells.get(position).copied() {
            None => String::new(),
            Some(Cell::Constant(symbol @ 0x21..0x7F)) => char::from(symbol as u8).to_string(),
            Some(Cell::Constant(symbol)) => format!("#{symbol:x};"),
            Some(Cell::Any) => "_".into(),
            Some(Cell::Set(index)) => class(index),
            Some(Cell::Variable(index)) => {
                let sets: String = classes_of(index).into_iter().map(class).collect();
                format!("{{{index}={}{sets}}}", names.get(index as usize).unwrap())
            }
        };
    }
    line
}

fn cells(tree: &Tree) -> Vec<Cell> {
    Flat::new(tree).unwrap().cells
}

fn shown(tree: Result<Tree>) -> String {
    let tree = tree.unwrap();
    let Flat { cells, assertions } = Flat::new(&tree).unwrap();
    assert_eq!(tree.lengths, Lengths::exactly(cells.len()));
    let Tree { restrictions, classes, names, .. } = tree;
    written(&cells, &assertions, &classes.into_classes(), &names, |variable| {
        restrictions.iter().filter(|pair| pair.0 == variable).map(|pair| pair.1).collect()
    })
}

#[track_caller]
fn assert_reads(options: &Options, cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        assert_eq!(shown(parse(source.as_bytes(), options)), *expected, "{source}");
    }
}

/// Each case is a source, the offset of its error, and a part of the message.
#[track_caller]
fn assert_refuses(options: &Options, kind: ErrorKind, cases: &[(&str, usize, &str)]) {
    for &(source, offset, words) in cases {
        let error = parse(source.as_bytes(), options).expect_err(source);
        assert_eq!((error.kind(), error.offset()), (kind, Some(offset)), "{source}: {error}");
        assert!(error.hint().is_some() && error.to_string().contains(words), "{source}: {error}");
    }
}

fn with(syntax: Syntax, unit: Unit) -> Options {
    Options::new().syntax(syntax).unit(unit)
}

#[test]
fn text_elements() {
    let cases = [
        ("{x}{first_2}{x}a{_}{é}", "{0=x}{1=first_2}{0=x}a{2=_}{3=é}"),
        (r"{d:[0-9]}{e:\s}{f:.}", r"{0=d[0-9]}{1=e[\x09-\x0d\x20]}{2=f}"),
        (r"\n\r\t\01\x41\x{000000000000000000ff}\.\ \«]}", "#a;#d;#9;#0;1A#ff;.#20;#c2;#ab;]}"),
        (r".\d\w\D", r"_[0-9][0-9A-Z_a-z][\x00-/:-\xff]"),
        (r"[]a][^]\x00-Z][a-][-a][--/][\]\\]", r"[\]a][\[-\\\^-\xff][\-a][\-a][\--/][\\-\]]"),
        (r"[\da\d][^\W_][[:a][^\s\S]", r"[0-9a][0-9A-Za-z][:\[a][]"),
        (r"^\ba\B$", r"^\ba$\B"),
    ];
    assert_reads(&Options::new(), &cases);
}

#[test]
fn text_repeats() {
    let cases = [
        ("a{3}b{1}c{2,2}", "aaabcc"),
        ("({x}(?:b{2})){2}c{2}{2}", "{0=x}bb{0=x}bbcccc"),
        ("é{2}", "#c3;#a9;#c3;#a9;"),
        (r"^({x:\d}\b){0}{y}{x}(){9}", "^{0=y}{1=x}"),
        (r"^(a){2}(\bc\Bd$){2}", r"^aa\bc\Bd$\bc\Bd$"),
        (r"((^)a){2}((\b){0}c){2}(a{0}$d){2}", "^a^acc$d$d"),
        (r"(\b){99999999999999999999999}a", r"\ba"),
    ];
    assert_reads(&Options::new(), &cases);
}

/// A random source, and the same with its repeats written out.
fn random_repeats(rng: &mut fastrand::Rng, depth: usize) -> (String, String) {
    let (mut source, mut plain) = (String::new(), String::new());
    for _ in 0..rng.usize(0..4) {
        if depth > 0 && rng.bool() {
            let ((inner, inner_plain), count) = (random_repeats(rng, depth - 1), rng.usize(0..4));
            source += &format!("({inner}){{{count}}}");
            plain += &inner_plain.repeat(count);
        } else {
            let piece = rng.choice(["a", ".", "{x}", "{y}", "{z}", "^", "$", r"\b"]).unwrap();
            source += piece;
            plain += piece;
        }
    }
    (source, plain)
}

#[test]
fn a_repeat_equals_its_copies() {
    let mut rng = fastrand::Rng::with_seed(2);
    let read = |source: String| shown(parse((source + "{y}").as_bytes(), &Options::new()));
    for _ in 0..3000 {
        let (source, plain) = random_repeats(&mut rng, 3);
        assert_eq!(read(source.clone()), read(plain), "{source}");
    }
}

#[test]
fn a_tree_is_no_larger_for_repeats_or_for_assertions_that_meet() {
    let nodes = |source: &str| {
        let tree = parse(source.as_bytes(), &Options::new()).unwrap();
        tree.root.len() + tree.inner.len()
    };
    assert_eq!(nodes("(a{2000}b){2000}"), 4);
    for piece in [r"\b$", r"(\b)", r"(^(\b){2})", "(b){0}^"] {
        assert_eq!(nodes(&format!("{}a", piece.repeat(100))), 2, "{piece}");
    }
    assert_eq!(nodes("^(^(^(^a$)$)$)$"), 3);
}

#[test]
fn many_variables_keep_their_numbers() {
    let all: String = (0..40).map(|index| format!("{{v{index}}}")).collect();
    let source = format!("({all}){{0}}{{v39}}{all}{all}");
    let tree = parse(source.as_bytes(), &Options::new()).unwrap();
    let numbers = || (1..40).chain([0]);
    assert!(
        cells(&tree).into_iter().eq([0]
            .into_iter()
            .chain(numbers())
            .chain(numbers())
            .map(Cell::Variable))
    );
}

#[test]
fn characters_follow_the_unit() {
    let expected = [
        (Unit::U8, "#f0;#9f;#99;#82;#e9;"),
        (Unit::U16, "#d83d;#de42;#e9;"),
        (Unit::U32, "#1f642;#e9;"),
        (Unit::Utf8, "#1f642;#e9;"),
    ];
    for (unit, symbols) in expected {
        assert_reads(&with(Syntax::Text, unit), &[(r"🙂\xe9", symbols)]);
    }
    let stray = |unit| parse(b"\xff[\xc3]", &with(Syntax::Text, unit));
    assert_eq!(shown(stray(Unit::U8)), r"#ff;[\xc3]");
    assert_eq!(shown(stray(Unit::Utf8)), r"#dcff;[\x{dcc3}]");
    assert_eq!(stray(Unit::U16).unwrap_err().offset(), Some(0));
}

#[test]
fn case_is_folded_before_negation() {
    let options = Options::new().ignore_case(true);
    assert_reads(&options, &[(r"K\xc9[b-c][^\x00-a]", r"k#c9;[B-Cb-c][{-\xff]")]);
    assert_reads(&options.clone().unit(Unit::Utf8), &[("É[k]", r"#e9;[Kk\x{212a}]")]);
    assert_reads(&options.syntax(Syntax::Hex), &[("41 ~41", r"a[\x00-@B-`b-\xff]")]);
}

#[test]
fn text_errors() {
    let cases = [
        ("", 0, "no symbol"),
        ("^a{0}$", 0, "no symbol"),
        ("a*", 0, "without covering"),
        ("a|", 0, "without covering"),
        ("+a", 0, r"\+"),
        ("a**", 2, "nothing to repeat"),
        ("a{5,2}", 1, "backwards"),
        ("a{,}", 1, "{0,3}"),
        ("a{2x}", 1, "does not end"),
        (r"(.)\1", 3, "{x}{x}"),
        (r"(.)\1", 3, "regex syntax"),
        ("^{3}", 1, "nothing to repeat"),
        ("a{}", 1, r"\{"),
        ("a{x", 1, "not closed"),
        ("{x\u{1b}}", 2, r"`\u{1b}`"),
        ("{x:ab", 0, "not closed"),
        ("{x:a)}", 4, "closes no group"),
        ("{x}{x:ab}", 3, "used before"),
        ("{x:ab}{x:.}", 6, "used before"),
        ("{x:a{x}}", 4, "part of itself"),
        ("{!x}{x}", 0, "stands earlier"),
        ("{x:ab}{!x}", 6, "one-symbol"),
        ("(?<=a+)b", 0, "no bound"),
        ("(?<n>a)", 0, "regex syntax"),
        ("a(b(c)", 1, "not closed"),
        ("a)", 1, "closes no group"),
        ("a(?q)", 1, "flags"),
        ("a[b", 1, "not closed"),
        ("[]", 0, "not closed"),
        (r"[a\", 0, "not closed"),
        ("[az-a]", 2, "backwards"),
        (r"[a-\d]", 1, r"\-"),
        (r"[\b]", 1, "boundary"),
        ("[[:alfa:]]", 1, "POSIX"),
        (r"a\p{Klingon}", 1, "script"),
        ("[aé]", 2, "utf8"),
        (r"a\", 1, "ends with"),
        (r"a\q", 1, "not an escape"),
        (r"a\x4", 1, "two hex digits"),
        (r"a\x{}", 1, "two hex digits"),
        (r"a\x{100}", 1, "does not fit the unit u8"),
        (r"\x{10000000000000000}", 0, "does not fit"),
    ];
    assert_refuses(&Options::new(), ErrorKind::Syntax, &cases);
}

#[test]
fn regex_errors() {
    let cases = [
        (r"(a)\2", 3, "no group"),
        (r"\k<b>(?<a>.)", 0, "no group"),
        (r"(a)\g{-2}", 3, "no group"),
        ("(?<a>.)(?<a>.)", 7, "one name"),
        ("a(?1)", 1, "no group"),
        (r"(a)\g<b>", 3, "no group"),
        ("a(*COMMIT)", 1, "(*COMMIT)"),
        ("a(*SKIP:b)", 1, "(*SKIP:…)"),
        ("(*LF)(*UCP)a", 5, "Unicode"),
        ("a(?C1)", 1, "callouts"),
        ("(?|(?<a>.)|(?<b>.))", 11, "shares its number"),
        (r"a(?=\K)", 4, r"`\K` cannot stand in a lookaround"),
        (r"[\X]", 1, r"\X"),
        ("(?(?=a)*b)", 7, "nothing to repeat"),
        ("(?(DEFINE)a|b)", 11, "one branch"),
        ("b(?<=(?1))(a+)", 1, "no bound"),
        (r"(?|(a)|(b+))(?<=\1)", 12, "no bound"),
        ("(a)(?(1)b|c|d)", 11, "two branches"),
        ("[:alpha:]", 0, "[[:alpha:]]"),
        ("[[.a.]]", 1, "collating"),
        ("a(?#", 1, "not closed"),
    ];
    assert_refuses(&with(Syntax::Regex, Unit::U8), ErrorKind::Syntax, &cases);
}

#[test]
fn a_tree_knows_its_lengths() {
    let cases = [
        (Syntax::Text, "a(bc|d)?e{2,3}", 3, Some(6)),
        (Syntax::Text, r"{w:\w{2,4}}-{w}{2}(?=a+)", 7, Some(13)),
        (Syntax::Text, "{x}+", 1, None),
        (Syntax::Regex, r"(?:\2|(a)(bb))", 2, Some(3)),
        (Syntax::Regex, r"(a)?(?(1)b)", 0, Some(2)),
        (Syntax::Regex, "", 0, Some(0)),
        (Syntax::Hex, "41 [2-6] ( 42 | ) {d:[4]}", 7, Some(12)),
    ];
    for (syntax, source, least, greatest) in cases {
        let lengths = parse(source.as_bytes(), &with(syntax, Unit::U8)).unwrap().lengths;
        assert_eq!(lengths, Lengths { least, greatest }, "{source}");
    }
}

#[test]
fn limits_are_exact() {
    let nested = |depth| format!("{}a{}", "(".repeat(depth), ")".repeat(depth));
    assert_reads(&Options::new(), &[(&nested(64), "a")]);
    assert_eq!(cells(&parse(b"a(b{3}){1398101}", &Options::new()).unwrap()).len(), MAX_ELEMENTS);
    let cases = [
        (&nested(65)[..], 64, "64 deep"),
        ("a(b{3}){1398101}c", 16, "4194304"),
        ("aa(b{3}){1398101}", 8, "4194304"),
        ("(({x}{4000}){4000}){4000}", 12, "4194304"),
        ("(ab){18446744073709551617}", 4, "4194304"),
    ];
    assert_refuses(&Options::new(), ErrorKind::Limit, &cases);
    assert_refuses(
        &with(Syntax::Hex, Unit::U8),
        ErrorKind::Limit,
        &[("00 [4294967295]", 3, "4294967294"), ("00 [1-0x1_0000_0000]", 3, "4294967294")],
    );
}

#[test]
fn sets_have_one_budget() {
    let options = with(Syntax::Text, Unit::Utf8);
    let same = parse(r"[\w-]".repeat(20_000).as_bytes(), &options).unwrap();
    assert_eq!(same.classes.into_classes().len(), 1);
    let different: String = (0..20_000).map(|i| format!(r"[\w\x{{{:x}}}]", 0xF0000 + i)).collect();
    assert_eq!(parse(different.as_bytes(), &options).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn equal_sets_share_a_class() {
    let source: String = (10..40).map(|i| format!(r"[\x{i}][\x{{{i}}}]")).collect();
    let tree = parse(source.as_bytes(), &Options::new()).unwrap();
    assert!(cells(&tree).into_iter().eq((0..60).map(|index| Cell::Set(index / 2))));
}

#[test]
fn shapes() {
    let options = with(Syntax::Shape, Unit::Utf8);
    assert_reads(&options, &[(r"ZAZb\A\\.\nЯ", r"{0=Z}{1=A}{0=Z}bA\.n#42f;")]);
    assert_refuses(&options, ErrorKind::Syntax, &[(r"A\", 1, "ends with"), ("", 0, "no symbol")]);
}

#[test]
fn examples() {
    let options = with(Syntax::Like, Unit::U8);
    assert_reads(&options, &[("かな か\0", r"{0=か}{1=な}{2= }{0=か}{3=\x00}")]);
    assert_eq!(shown(parse(b"\xff\xfe\xff", &options)), r"{0=\xff}{1=\xfe}{0=\xff}");
    assert_reads(&options.ignore_case(true), &[("AnNaÉé", "{0=A}{1=n}{1=n}{0=A}{2=É}{3=é}")]);
    let example = |unit| {
        from_example([0x42F, 0x44F].into_iter(), &with(Syntax::Text, unit).ignore_case(true))
    };
    assert_eq!(shown(example(Unit::Utf8)), "{0=Я}{0=Я}");
    assert_eq!(shown(example(Unit::U16)), "{0=1071}{1=1103}");
}

#[test]
fn hex_strings() {
    let cases = [
        ("41 4a{r}??4? ~00 [2] {r}", r"AJ{0=r}_[@-O][\x01-\xff]__{0=r}"),
        (" /* a */ { 41 // b\n ? [ 1 - 1 ][0]\u{a0}4243 } // c", "A__BC"),
        ("{E8C3}", "#e8;#c3;"),
        ("{ab}41", "{0=ab}A"),
        ("{abc}", "{0=abc}"),
        ("{e8{r:4?}}", "#e8;{0=r[@-O]}"),
        ("{r:41}{s:??}{t:[0100 00..]}", "{0=r[A]}{1=s}{2=t[@-C]}"),
        (r"0x41, 0X4a,0x9 \x42\x43", "AJ#9;BC"),
        ("41..4. 53&F8 ~41 & FE", r"A_[@-O][P-W][\x00-?B-\xff]"),
        ("[0101 0... 01000001] [00000002] 01010101", "[P-W]A__#1;#1;#1;#1;"),
        (r#""MZ\x41\"" 'é'"#, "MZA\"#c3;#a9;"),
    ];
    assert_reads(&with(Syntax::Hex, Unit::U8), &cases);
    let wide = [("0041 ? ?? ???? 01?? {ab}", r"A___[\x{100}-\x{1ff}]{0=ab}")];
    assert_reads(&with(Syntax::Hex, Unit::U16), &wide);
    assert_reads(&with(Syntax::Hex, Unit::U64), &[("ffffffffffffffff", "#ffffffffffffffff;")]);
}

#[test]
fn jumps_as_yara_x_writes_them() {
    let options = with(Syntax::Hex, Unit::U8);
    let lengths = |source: &str| parse(source.as_bytes(), &options).unwrap().lengths;
    for (source, same) in [
        ("41 [0x0-0x1f] 42", "41 [0-31] 42"),
        ("41 [ 0o17 ] [010]", "41 [25]"),
        ("41 [1_000 - 2KB]", "41 [1000-2048]"),
        ("41 [0x2MB-]", "41 [2097152-]"),
    ] {
        assert_eq!(lengths(source), lengths(same), "{source}");
    }
    let refused =
        [("41 [0x]", 3, "numbers"), ("41 [0o8]", 3, "numbers"), ("41 [_1]", 3, "numbers")];
    assert_refuses(&options, ErrorKind::Syntax, &refused);
}

#[test]
fn a_signature_with_a_mask() {
    let cases = [
        (r#""\x41\x00\x43", "x?x""#, "A_C"),
        (r#"'\x41\x42' "\x43\x44" 'X.?x' // a call"#, "A__D"),
        (r"\x41\x2A\x2a\x44 x?xx", "A_*D"),
        (r#""A\x2A", "xx""#, "A*"),
        (r#"{ 0x41, 0x00, 0x43 }, "x?x""#, "A_C"),
        ("41 00 43 ??x", "__C"),
        (r#"41 42 "xx""#, "ABxx"),
        (r#""\x41" "x" 42"#, "AxB"),
        (r#""\x41" // "x?""#, "A"),
    ];
    let options = with(Syntax::Hex, Unit::U8);
    assert_reads(&options, &cases);
    let refused = [(r"\x41\x42 x?x", 9, "length is 3"), (r#""\x41\x2A" "x?x""#, 5, "SourceMod")];
    assert_refuses(&options, ErrorKind::Syntax, &refused);
}

#[test]
fn a_character_by_its_name_gets_the_same_advice_in_a_set() {
    let cases =
        [(r"\N{DASH}", 0, r"\N{U+"), (r"a[\N{DASH}]", 2, r"\N{U+"), (r"\N{U+}", 0, "in hex")];
    assert_refuses(&with(Syntax::Regex, Unit::Utf8), ErrorKind::Syntax, &cases);
}

#[test]
fn nibble_sets_hold_what_their_digits_say() {
    let words = ["?1", "4?", "???1", "?0?1", "004?", "1??F", "?04?", "00?1", "12??"];
    for (word, tilde) in words.iter().flat_map(|word| [(word, ""), (word, "~")]) {
        let unit = if word.len() == 2 { Unit::U8 } else { Unit::U16 };
        let options = with(Syntax::Hex, unit).ignore_case(true);
        let tree = parse(format!("{tilde}{word}").as_bytes(), &options).unwrap();
        let fits = |symbol: u64| {
            let digits = format!("{symbol:00$X}", word.len());
            digits.chars().zip(word.chars()).all(|(digit, wanted)| [digit, '?'].contains(&wanted))
        };
        for symbol in 0..=unit.max_symbol() {
            let is_letter = symbol < 128 && (symbol as u8).is_ascii_alphabetic();
            let expected = (fits(symbol) || is_letter && fits(symbol ^ 0x20)) == tilde.is_empty();
            assert_eq!(tree.classes.get(0).contains(symbol), expected, "{tilde}{word} {symbol:x}");
        }
    }
}

#[test]
fn hex_errors() {
    let cases = [
        ("48 8", 3, "2 hex digits"),
        ("48?", 2, "2 hex digits"),
        ("0x4889", 0, "2 hex digits"),
        (r"\x48\x2A", 4, "SourceMod"),
        (r#""\x48\x2a""#, 5, "SourceMod"),
        ("48 0100....", 3, "eight bits"),
        ("[0100 ...]", 0, "8 bits"),
        ("48 \"MZ", 3, "not closed"),
        ("48 zz", 3, "not a hex digit"),
        ("48 }", 3, "not a hex digit"),
        ("~??", 0, "no symbol"),
        ("48 ~", 4, "2 hex digits"),
        ("48 [4-2]", 3, "backwards"),
        ("[-]", 0, "without covering"),
        ("48 [x]", 3, "decimal"),
        ("48 (00|01", 3, "not closed"),
        ("48 | 49", 3, "parentheses"),
        ("{ 48", 0, "not closed"),
        ("{ 48 } 00", 7, "more after"),
        ("48 {3}", 3, "[4]"),
        ("48 /* a", 3, "*/"),
        ("{ }", 0, "no symbol"),
    ];
    assert_refuses(&with(Syntax::Hex, Unit::U8), ErrorKind::Syntax, &cases);
    let wide = [("0041 41", 5, "4 hex digits"), ("00410042", 0, "4 hex digits")];
    assert_refuses(&with(Syntax::Hex, Unit::U16), ErrorKind::Syntax, &wide);
    let utf8 = parse(b"48", &with(Syntax::Hex, Unit::Utf8));
    assert_eq!(utf8.unwrap_err().kind(), ErrorKind::Argument);
}

#[test]
fn arrays_of_elements() {
    let set = |last| SymbolSet::new([0x61..=last]).unwrap();
    let elements = [
        Element::Assert(Assertion::LineStart),
        Element::Variable(u64::MAX),
        Element::Constant(0x41),
        Element::Any,
        Element::Set(set(0x62)),
        Element::Restricted(7, set(0x63)),
    ];
    let folded = from_elements(&elements, &Options::new().ignore_case(true));
    assert_eq!(shown(folded), "^{0=18446744073709551615}a_[A-Ba-b]{1=7[A-Ca-c]}");
    let refusal = |elements: &[Element], options: Options| {
        let error = from_elements(elements, &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Argument);
        error.offset()
    };
    assert_eq!(refusal(&[Element::Any, Element::Constant(256)], Options::new()), Some(1));
    assert_eq!(refusal(&[Element::Set(set(256))], Options::new()), Some(0));
    assert_eq!(refusal(&elements[..1], Options::new()), None);
    assert_eq!(refusal(&elements, Options::new().domain(set(256))), None);
}

#[test]
fn a_set_on_its_own() {
    let read = |source| SymbolSet::parse(source, &Options::new().unit(Unit::U16));
    assert!(read(".").unwrap().ranges().eq([0..=0xFFFF]));
    assert!(read("[^a]").unwrap().ranges().eq([0..=0x60, 0x62..=0xFFFF]));
    for (source, offset) in [("", 0), ("a-z", 0), (r"\d\d", 2)] {
        assert_eq!(read(source).unwrap_err().offset(), Some(offset));
    }
}
