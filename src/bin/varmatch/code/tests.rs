//! The lexer on each language's hard cases and on noise, and holes and gaps against a naive matcher.

use fastrand::Rng;
use varmatch::{Options, Unit};

use super::symbol::{Bracket, Class};
use super::{Kind, LANGUAGES, Query, by_name, lex};

/// The tokens with `|` between them. A name has its class before it, and what is not written is in angle quotes.
fn tokens(language: &str, text: &str) -> String {
    let tokens = lex(text.as_bytes(), by_name(language).unwrap());
    let shown = tokens.symbols.iter().enumerate().map(|(index, &symbol)| {
        let written = &text[tokens.bytes(index..index + 1)];
        match Class::of(symbol) {
            Class::Open if written.is_empty() => "«".into(),
            Class::Close if written.is_empty() => "»".into(),
            _ if written.is_empty() => "‹;›".into(),
            Class::Name => format!("n:{written}"),
            Class::Member => format!("m:{written}"),
            _ => written.into(),
        }
    });
    Vec::from_iter(shown).join("|")
}

#[test]
fn each_language_reads_its_hard_cases() {
    let rows = [
        ("c", "a->b /* ' */ <-1.f; // \"", "n:a|->|m:b|<|-|1.f|;"),
        (
            "c",
            "#include <a/b.h>\n#define A \\\n L'\"'\nx",
            "#|n:include|<a/b.h>|‹;›|#|n:define|n:A|L'\"'|‹;›|n:x",
        ),
        ("c", "**p = 0xe+1e+3 + .5", "*|*|n:p|=|0xe|+|1e+3|+|.5"),
        ("cpp", "R\"x(a)\" )x\" 1'000 new", "R\"x(a)\" )x\"|1'000|new"),
        ("csharp", "@\"a\"\"\\\" @class?.x", "@\"a\"\"\\\"|n:@class|?.|m:x"),
        (
            "csharp",
            "$\"{{{a:x}}}\" \"\"\"\" \"\"\" \"\"\"\"",
            "«|$\"{{{|n:a|:x}}}\"|»|\"\"\"\" \"\"\" \"\"\"\"",
        ),
        ("java", "x -> \"\"\"\n\"a\" \"\"\".class", "n:x|->|\"\"\"\n\"a\" \"\"\"|.|m:class"),
        ("js", "a / b / c; if (a) /[/]'/g.x", "n:a|/|n:b|/|n:c|;|if|(|n:a|)|/[/]'/g|.|m:x"),
        ("js", "`a${ {b: `${c}`} }d`", "«|`a${|{|n:b|:|«|`${|n:c|}`|»|}|}d`|»"),
        (
            "js",
            "a = 1\nb(c,\nd,)\n.e\nthis.#f",
            "n:a|=|1|‹;›|n:b|(|n:c|,|n:d|)|.|m:e|‹;›|this|.|m:#f",
        ),
        (
            "js",
            "<a b='\\'>don't //{c}<i/></a> < 2",
            "«|<|n:a|n:b|=|'\\'|>|don't //|{|n:c|}|«|<|n:i|/|>|»|<|/|n:a|>|»|<|2",
        ),
        ("ts", "<T>x! / 2 / y", "<|n:T|>|n:x|!|/|2|/|n:y"),
        ("tsx", "<T,>(x)", "<|n:T|,|>|(|n:x|)"),
        (
            "go",
            "x := <-c +\n`\\`\nreturn\n{\ni++\n}",
            "n:x|:=|<-|n:c|+|`\\`|‹;›|return|‹;›|{|n:i|++|}",
        ),
        ("rust", "&'a 'a' '\\'' 'é' /* /* */ */ 1..2", "&|n:'a|'a'|'\\''|'é'|1|..|2"),
        ("rust", "br#\"\"\\\"# 1.max(t.0) -> T", "br#\"\"\\\"#|1|.|m:max|(|n:t|.|0|)|->|n:T"),
        (
            "python",
            "if a: b\nelse:\n\tc(\n1)\n\td # '\ne",
            "if|n:a|:|«|n:b|»|else|:|«|n:c|(|1|)|‹;›|n:d|»|n:e",
        ),
        ("python", "while lambda: a[1:]: pass", "while|lambda|:|n:a|[|1|:|]|:|«|pass|»"),
        (
            "python",
            "f'{{{a!r:#>{w}}' r'\\'' a//b",
            "«|f'{{{|n:a|!r:#>{|n:w|}}'|»|r'\\''|n:a|//|n:b",
        ),
        ("python", "from . import x", "from|.|import|n:x"),
        ("php", "it's<?php $a.b // ?>x<?= #[c]", "it's|‹;›|n:$a|.|n:b|‹;›|x|‹;›|#|[|n:c|]"),
        (
            "php",
            "\"$a {$b[\"c\"]}\" <<<'E'\n$EE\n E;",
            "«|\"|n:$a| {|n:$b|[|\"c\"|]|}\"|»|<<<'E'\n$EE\n E|;",
        ),
        ("plain", "it's // \"a b\"", "n:it|'|n:s|/|/|\"a b\""),
    ];
    for (language, text, right) in rows {
        assert_eq!(tokens(language, text), right, "{language}");
    }
}

#[test]
fn what_is_not_closed_is_noted_and_hides_nothing() {
    let rows = [
        ("c", "a /* b", 2),
        ("c", "a \" c\nb", 2),
        ("rust", "a \"\nb", 2),
        ("python", "a '''\nb", 2),
        ("python", "a f'''{c}\nb", 8),
        ("js", "a `\nb", 2),
        ("php", "a <<<E\nb", 2),
    ];
    for (language, text, offset) in rows {
        assert!(tokens(language, text).ends_with("n:b"), "{text}");
        assert_eq!(
            lex(text.as_bytes(), by_name(language).unwrap()).fault.unwrap().offset,
            offset,
            "{text}"
        );
    }
    assert_eq!(tokens("python", "f(a\ndef g(): b"), "n:f|(|n:a|‹;›|def|n:g|(|)|:|«|n:b|»");
}

#[test]
fn any_bytes_give_tokens_in_order_whose_brackets_pair_by_height() {
    let pieces = r#"( ) [ ] { } " ' ` """ ''' / /* */ // \ $ ${ {$ f" $" @" r#" R"( <<<E E <? ?> <a > </ /> # : ! , . 1 a if def é"#;
    let pieces = Vec::from_iter(
        pieces
            .split(' ')
            .chain([" ", "\n", "\n  "])
            .map(str::as_bytes)
            .chain([&b"\xff"[..], b"\0"]),
    );
    let mut rng = Rng::with_seed(1);
    for language in LANGUAGES.iter().cycle().take(36_000) {
        let text = Vec::from_iter(
            (0..rng.usize(..24)).flat_map(|_| pieces[rng.usize(..pieces.len())]).copied(),
        );
        let (tokens, about) =
            (lex(&text, language), format!("{}: {}", language.name(), text.escape_ascii()));
        assert!(
            tokens.spans.as_flattened().iter().chain(&[text.len() as u32]).is_sorted(),
            "{about}"
        );
        let mut open = Vec::new();
        for &symbol in &tokens.symbols {
            let Some(bracket) = Bracket::of(symbol) else { continue };
            match (Class::of(symbol), symbol - bracket.symbol(Class::of(symbol), 0)) {
                (_, 0) => {}
                (Class::Open, height) => {
                    assert!(
                        height <= open.last().map_or(tokens.height, |&(_, outer)| outer - 1),
                        "{about}"
                    );
                    open.push((bracket, height));
                }
                (_, height) => assert_eq!(open.pop(), Some((bracket, height)), "{about}"),
            }
        }
        assert!(open.is_empty(), "{about}");
    }
}

/// The end of the first match at `at`. Each character is a token, a capital is a hole, and `~` is a gap.
fn naive<'t>(
    pattern: &[u8],
    text: &'t [u8],
    at: usize,
    bound: &mut Vec<(u8, &'t [u8])>,
) -> Option<usize> {
    let Some((&first, rest)) = pattern.split_first() else { return Some(at) };
    let known = bound.iter().find(|it| it.0 == first).map(|it| it.1);
    if first != b'~' && (!first.is_ascii_uppercase() || known.is_some()) {
        let wanted = known.unwrap_or(&pattern[..1]);
        return text[at..]
            .starts_with(wanted)
            .then(|| naive(rest, text, at + wanted.len(), bound))?;
    }
    let mut depth = 0;
    for end in at..=text.len() {
        let value = &text[at..end];
        if depth == 0 && (first == b'~' || end > at && bound.iter().all(|it| it.1 != value)) {
            let count = bound.len();
            bound.extend((first != b'~').then_some((first, value)));
            if let Some(end) = naive(rest, text, end, bound) {
                return Some(end);
            }
            bound.truncate(count);
        }
        match text.get(end)? {
            b'(' | b'[' => depth += 1,
            b')' | b']' if depth == 0 => break,
            b')' | b']' => depth -= 1,
            b',' | b';' if depth == 0 && first != b'~' => break,
            _ => {}
        }
    }
    None
}

fn balanced(rng: &mut Rng, atoms: &[u8], depth: usize) -> Vec<u8> {
    let item = |_| match rng.usize(..4) {
        0 if depth > 0 => {
            let pair = [b"()", b"[]"][rng.usize(..3) / 2];
            [&pair[..1], &balanced(rng, atoms, depth - 1), &pair[1..]].concat()
        }
        1 => vec![b",;"[rng.usize(..2)], b'f'],
        _ => vec![atoms[rng.usize(..atoms.len())]],
    };
    (0..1 + depth % 3).flat_map(item).collect()
}

#[test]
fn holes_and_gaps_match_as_the_naive_matcher_says() {
    let (mut rng, mut matches) = (Rng::with_seed(2), 0);
    let spelt = |tokens: &[u8]| {
        let one = |&token: &u8| match token {
            b'~' => "... ".into(),
            b'A'..=b'Z' => format!("${} ", char::from(token)),
            _ => format!("{} ", char::from(token)),
        };
        String::from_iter(tokens.iter().map(one)).into_bytes()
    };
    for _ in 0..150 {
        let depth = rng.usize(1..3);
        let pattern = [&b"f("[..], &balanced(&mut rng, b"AAB~a", depth), b")"].concat();
        let options = (&Options::new().unit(Unit::U32), false);
        let query =
            Query::new(&[spelt(&pattern)], by_name("c").unwrap(), &Kind::Holes, options).unwrap();
        let mut text = Vec::new();
        for _ in 0..12 {
            // Some values nest more deeply than the first pattern for a snippet allows.
            let deep = |rng: &mut Rng, times: usize| {
                [b"(".repeat(times), balanced(rng, b"ab", 3), b")".repeat(times)].concat()
            };
            let times = [1, 1, 1, 1, 20][rng.usize(..5)];
            let values = [balanced(&mut rng, b"ab", 1), deep(&mut rng, times)];
            for &token in &pattern {
                text.extend(match token {
                    b'A' | b'B' if rng.usize(..6) > 0 => values[usize::from(token - b'A')].clone(),
                    b'A' | b'B' | b'~' => balanced(&mut rng, b"ab", 2),
                    _ => vec![token],
                });
            }
        }
        let right = Vec::from_iter(
            (0..text.len()).filter_map(|at| Some(at..naive(&pattern, &text, at, &mut Vec::new())?)),
        );
        let source = spelt(&text);
        let (hits, failure) = query.search(&query.read(&source, true).unwrap(), usize::MAX);
        let found = Vec::from_iter(hits.iter().map(|hit| hit.found.range()));
        assert_eq!(
            (&found, failure),
            (&right, None),
            "{} in {}",
            pattern.escape_ascii(),
            text.escape_ascii()
        );
        matches += right.len();
    }
    assert!(matches > 600, "{matches}");
}
