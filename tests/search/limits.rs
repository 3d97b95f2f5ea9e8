//! Hostile patterns get a result or a clear refusal, within 1 GiB and 5 seconds.

use varmatch::Syntax::{Hex, Like, Shape, Text};
use varmatch::{Engine, ErrorKind, MAX_ELEMENTS, MAX_GROUP_DEPTH, Options, Pattern, Syntax, Unit};

use crate::allocator::measure;
use crate::cases::ENGINES;
use crate::child::{cap, each_in_a_process};
use crate::large::KINDS;

fn under_the_cap_on_each_engine<T: Copy>(parts: &[(&str, T)], work: impl Fn(T, Engine)) {
    let runs = parts.iter().flat_map(|&(name, part)| {
        ENGINES.map(|engine| (format!("{name}, {engine:?}"), (part, engine)))
    });
    each_in_a_process(runs, |(part, engine)| {
        cap(5, 1 << 30);
        work(part, engine);
    });
}

#[test]
fn a_pattern_past_a_limit_is_refused_before_it_is_expanded() {
    let too_deep = MAX_GROUP_DEPTH + 1;
    let sources = [
        (Text, "(({x}{4000}){4000}){4000}".into()),
        (Text, format!("{{x}}{{{}}}", MAX_ELEMENTS + 1)),
        (Text, format!("a{{{MAX_ELEMENTS}}}b")),
        (Text, "a{18446744073709551617}".into()),
        (Text, "(a{4294967296}){4294967296}".into()),
        (Text, "(((a{65536}){65536}){65536}){65536}".into()),
        (Text, "(".repeat(100_000)),
        (Text, "(".repeat(too_deep) + "a" + &")".repeat(too_deep)),
        (Hex, "00 [18446744073709551617]".into()),
        (Hex, format!("00 [{}]", u32::MAX)),
    ];
    for (syntax, source) in sources {
        for engine in ENGINES {
            let options = Options::new().syntax(syntax).engine(engine);
            let compile = || Pattern::compile(&source, &options).err().map(|error| error.kind());
            let usage = measure(|| assert_eq!(compile(), Some(ErrorKind::Limit), "{source:.80}"));
            assert!(usage.peak < 1 << 16, "{source:.80} takes {} bytes", usage.peak);
        }
    }
}

#[test]
fn a_pattern_at_a_limit_is_accepted() {
    let deep = "(".repeat(MAX_GROUP_DEPTH) + "a" + &")".repeat(MAX_GROUP_DEPTH);
    assert_eq!(Pattern::new(deep).unwrap().count("banana"), Ok(3));
    let long = Pattern::new(format!("{{x}}{{{MAX_ELEMENTS}}}")).unwrap();
    assert_eq!(long.count(&vec![7_u8; MAX_ELEMENTS + 2]), Ok(3));
}

#[test]
#[ignore = "heavy: run by .ci/run limits"]
fn a_source_of_100_megabytes() {
    /// The syntax, the start, what is repeated, and the end.
    type Source = (Syntax, &'static str, &'static str, &'static str);
    let sources: &[(&str, Source)] = &[
        ("constants", (Text, "", "a", "")),
        ("variables", (Text, "", "{x}", "")),
        ("sets", (Text, "", r"[\w-]", "")),
        ("one set", (Text, "[", "ac", "]")),
        ("one set of classes", (Text, "[", r"\w\S", "]")),
        ("one name", (Text, "{", "x", "}")),
        ("one count", (Text, "a{", "0", "1}")),
        ("assertions", (Text, "a", r"\b$", "")),
        ("open groups", (Text, "", "(", "")),
        ("nothing, many times", (Text, "a", r"(\w{x:\w}{4000000}){0}", "")),
        ("a shape", (Shape, "", "Ab", "")),
        ("a signature", (Hex, "", "4? ", "")),
        ("white space", (Hex, "00", " ", "00")),
        ("an example", (Like, "", "aé", "")),
    ];
    under_the_cap_on_each_engine(sources, |(syntax, start, middle, end), engine| {
        let source = [start, &middle.repeat(100_000_000 / middle.len()), end].concat();
        let unit = if syntax == Hex { Unit::U8 } else { Unit::Utf8 };
        let options = Options::new().syntax(syntax).unit(unit).ignore_case(true).engine(engine);
        match Pattern::compile(source, &options) {
            Ok(pattern) => assert!(pattern.count("\0\0a").unwrap() > 0),
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
                println!("\nrefused: {error}");
            }
        }
    });
}

/// A million elements, variables or ranges, and 100,000 patterns.
#[test]
#[ignore = "heavy: run by .ci/run limits"]
fn a_million_of_anything() {
    under_the_cap_on_each_engine(KINDS, |kind, engine| {
        let mut large = kind(1_000_000);
        large.options = large.options.engine(engine);
        if let Err(error) = large.search() {
            assert!(matches!(engine, Engine::Kmp | Engine::Fft), "{error}");
            assert!(matches!(error.kind(), ErrorKind::Limit | ErrorKind::Memory), "{error}");
            println!("\nrefused: {error}");
        }
    });
}
