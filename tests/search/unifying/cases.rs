//! Worked examples, what is refused, and the limits of a search.

use std::cell::Cell;

use varmatch::{Engine, ErrorKind, Mode, Options, Pattern, SymbolSet, Syntax, Unify, Unit};

use crate::allocator::{measure, with_budget};

/// The capital letters are the variables.
fn unifying(unify: Unify, mode: Mode) -> Options {
    let capitals = SymbolSet::new([0x41..=0x5a]).unwrap();
    Options::new().syntax(Syntax::Like).parameters(capitals).unify(unify).mode(mode)
}

/// The values with which the example matches the whole text.
fn values(example: &str, text: &str, options: &Options) -> Option<String> {
    let found = Pattern::compile(example, options).unwrap().match_at(text, 0).unwrap()?;
    assert_eq!(found.range(), 0..text.len());
    Some(found.values().iter().map(|&value| char::from_u32(value as u32).unwrap()).collect())
}

#[test]
fn the_four_problems_differ() {
    let problems = [Unify::One, Unify::Two]
        .map(|unify| [Mode::Injective, Mode::Function].map(|mode| unifying(unify, mode)));
    for (example, text, right) in [
        ("Xb", "aY", [Some("a"); 4]),
        ("Xb", "aX", [None, None, Some("a"), Some("a")]),
        ("XY", "YX", [None, Some("YY"), Some("YX"), Some("YX")]),
        ("XX", "YZ", [None, Some("Y"), None, Some("Y")]),
        ("XY", "aa", [None, Some("aa"), None, Some("aa")]),
        ("Xa", "YY", [None, Some("a"), Some("a"), Some("a")]),
        ("Xa", "aX", [Some("a"); 4]),
        ("XXb", "aYY", [None; 4]),
        // The constant `a` is one node, so it brings X and Y together.
        ("XaY", "ZZa", [None, Some("aa"), None, Some("aa")]),
    ] {
        let found = problems.as_flattened().iter().map(|options| values(example, text, options));
        assert_eq!(found.collect::<Vec<_>>(), right.map(|it| it.map(String::from)), "{example}");
    }
}

#[test]
fn lines_and_a_domain_restrict_the_variables_of_both_sides() {
    let plain = unifying(Unify::Two, Mode::Injective);
    let (lines, digits) = (plain.clone().lines(true), SymbolSet::new([0x30..=0x39]).unwrap());
    let domain = plain.clone().domain(digits);
    for (example, text, options, matches) in [
        ("X", "\n", &plain, true),
        ("X", "\n", &lines, false),
        ("\n", "X", &lines, false),
        ("X\n", "Y\n", &lines, true),
        ("X7a", "7Ya", &domain, true),
        ("X", "a", &domain, false),
        ("a", "X", &domain, false),
    ] {
        assert_eq!(values(example, text, options).is_some(), matches, "{example:?} in {text:?}");
    }
}

#[test]
fn a_value_stands_as_in_the_text_and_may_be_wider_than_any_symbol_there() {
    let digits = SymbolSet::new([0x30..=0x39]).unwrap();
    let options = unifying(Unify::Two, Mode::Function).parameters(digits).unit(Unit::Utf8);
    assert_eq!(values("1🙂", "22", &options).unwrap(), "🙂");
    assert_eq!(values("111", "2Éé", &options.clone().ignore_case(true)).unwrap(), "É");
    assert_eq!(values("1É", "22", &options.ignore_case(true)).unwrap(), "é");
}

#[test]
fn options_that_do_not_fit_are_errors() {
    let options = || unifying(Unify::One, Mode::Injective);
    for (options, cause) in [
        (Options::new().unify(Unify::One), "needs parameters"),
        (Options::new().syntax(Syntax::Like).unify(Unify::Two), "needs parameters"),
        (options().syntax(Syntax::Text), "example"),
        (options().mode(Mode::Exclusive), "exclusive mode"),
        (options().dna(true), "DNA"),
        (options().key("xor".parse().unwrap()), "key"),
        (options().engine(Engine::Kmp), "is unified"),
        (options().engine(Engine::Fft), "is unified"),
    ] {
        let error = Pattern::compile("ACA", &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Argument, "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
}

/// Examples that match at every start of a text of the variable Z: one that takes the sums, and one that slides.
fn hard_searches() -> [(Pattern, Pattern); 2] {
    let options = unifying(Unify::Two, Mode::Injective).interrupt(|| IS_INTERRUPTED.get());
    let mut random = fastrand::Rng::with_seed(1);
    let mixed: String = (0..8000).map(|_| if random.bool() { 'X' } else { 'a' }).collect();
    [mixed, "Xa".repeat(4000)].map(|example| {
        let compile = |engine| Pattern::compile(&example, &options.clone().engine(engine)).unwrap();
        (compile(Engine::Auto), compile(Engine::Simd))
    })
}

#[test]
fn a_fallback_takes_only_whole_words_if_they_are_wanted() {
    // Spaces are variables too, so every start unifies, and the two constants keep the verifier busy.
    let variables = SymbolSet::new([0x20..=0x5a]).unwrap();
    let options = unifying(Unify::Two, Mode::Function).parameters(variables).whole_word(true);
    let pattern = Pattern::compile("ab".repeat(400), &options).unwrap();
    let text = [" !".repeat(3000), "YZ".repeat(400), " !".repeat(3000)].concat();
    let is_apart = |byte: Option<&u8>| !byte.is_some_and(u8::is_ascii_alphabetic);
    let is_whole = |&start: &usize| {
        is_apart(text.as_bytes()[..start].last()) && is_apart(text.as_bytes().get(start + 800))
    };
    assert_eq!(pattern.count(&text), Ok((0..=text.len() - 800).filter(is_whole).count()));
}

thread_local! {
    static IS_INTERRUPTED: Cell<bool> = const { Cell::new(false) };
}

#[test]
fn a_hard_search_is_interrupted_within_its_first_starts() {
    let text = "Z".repeat(12_000);
    IS_INTERRUPTED.set(true);
    for pattern in hard_searches().iter().flat_map(|(auto, simd)| [auto, simd]) {
        assert_eq!(pattern.count(&text).unwrap_err().kind(), ErrorKind::Interrupted);
    }
    IS_INTERRUPTED.set(false);
}

#[test]
fn a_fallback_takes_memory_for_the_example_alone_and_reports_when_that_is_refused() {
    let text = "Z".repeat(200_000);
    for (pattern, _) in hard_searches() {
        let peak =
            |text: &str| measure(|| assert_eq!(pattern.count(text), Ok(text.len() - 7999))).peak;
        let (short, long) = (peak(&text[..50_000]), peak(&text));
        assert!(short > 64_000 && long <= short + short / 8, "{short} bytes, and then {long}");
        let (mut budget, mut refusals) = (0, 0);
        loop {
            let (count, usage) = with_budget(budget, || pattern.count(&text[..30_000]));
            let Some(wanted) = usage.wanted else { break };
            assert_eq!(count.unwrap_err().kind(), ErrorKind::Memory);
            (budget, refusals) = (wanted, refusals + 1);
        }
        assert!(refusals > 0);
    }
}
