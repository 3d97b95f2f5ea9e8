//! What is refused, with a message that names the cause.

use varmatch::{Engine, ErrorKind, Key, Options, Pattern, SymbolSet, Syntax};

fn key(source: &str) -> Options {
    Options::new().key(source.parse().unwrap())
}

#[test]
fn a_malformed_image_or_code_is_an_error_at_its_place() {
    let (plain, dna) = (Options::new(), Options::new().dna(true));
    for (source, options, offset, cause) in [
        ("a{x+}", &plain, 4, "needs a number"),
        ("a{x^5a}", &plain, 4, "needs a number"),
        ("a{x-0x10000000000000000}", &plain, 4, "64 bits"),
        ("{x+1:[a-z]}", &plain, 4, "plain name"),
        ("{~x+1}", &plain, 3, "one operation"),
        ("{w:ab}{w+1}", &plain, 6, "one-symbol variable"),
        ("{w:a{~w}}", &plain, 4, "part of itself"),
        ("GAXTC", &dna, 2, "`X` is no IUPAC code"),
        ("GA[CE]", &dna, 4, "`E` is no IUPAC code"),
        ("GA[^N]", &dna, 2, "leaves none"),
    ] {
        let error = Pattern::compile(source, options).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Syntax, Some(offset)), "{source}");
        assert!(error.to_string().contains(cause), "{source}: {error}");
    }
}

#[test]
fn options_that_do_not_fit_the_pattern_or_each_other_are_errors() {
    let letters = || SymbolSet::new([0x61..=0x7a]).unwrap();
    for (source, options, cause) in [
        ("a", key("xor"), "nothing to test"),
        ("abcd", key("xor:1-4"), "length 4 leaves nothing to test"),
        ("a..d", key("add:2"), "nothing to test"),
        ("ab{x}", key("xor"), "only constants and wildcards"),
        ("abcde[fg]", key("xor").mismatches(1), "only constants and wildcards"),
        ("ab|c", key("xor"), "nothing to test"),
        ("abc+", key("xor"), "only constants and wildcards"),
        ("^abc", key("xor"), "only constants and wildcards"),
        ("abcdef", key("xor").ignore_case(true).mismatches(1), "case"),
        ("ACG", key("xor").dna(true), "DNA"),
        ("abc", key("xor").whole_word(true), "words"),
        ("abc", key("xor").engine(Engine::Kmp), "under a key"),
        ("abc", key("xor").syntax(Syntax::Like).parameters(letters()), "no parameters"),
        ("{x}{x+1}", Options::new().engine(Engine::Fft), "has images"),
        ("abc", Options::new().parameters(letters()), "example"),
        ("41", Options::new().dna(true).syntax(Syntax::Hex), "not DNA"),
    ] {
        let error = Pattern::compile(source, &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Argument, "{source}: {error}");
        assert!(error.to_string().contains(cause), "{source}: {error}");
    }
}

#[test]
fn a_kind_of_key_is_read_as_it_is_written() {
    for source in ["xor", "add", "xor:4", "add:1-8", "xor:256"] {
        assert_eq!(source.parse::<Key>().unwrap().to_string(), source);
    }
    for source in
        ["", "rot", "xor:", "xor:0", "xor:257", "xor:8-1", "xor:1-", "xor:+1", "xor:1-2-3"]
    {
        assert_eq!(source.parse::<Key>().unwrap_err().kind(), ErrorKind::Argument, "{source}");
    }
}
