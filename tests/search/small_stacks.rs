//! Searches on 128 KiB of stack. `.ci/run dependent` also runs this file in a build without any optimisation.

use std::thread;

use varmatch::{
    Engine, InstructionSet, Key, KeyOperation, Options, PatternSet, SymbolSet, Syntax, Unify, Unit,
};

/// The threads race to build the tables that are made on first use.
#[test]
fn threads_with_small_stacks_share_a_pattern() {
    let text = "яё".repeat(10_000);
    for engine in [Engine::Auto, Engine::Simd, Engine::Kmp, Engine::Fft] {
        let options = Options::new().unit(Unit::Utf8).ignore_case(true).engine(engine);
        let set = PatternSet::compile(["({x}{y}){200}", "яёяё"], &options).unwrap();
        thread::scope(|scope| {
            for _ in 0..4 {
                let search = || {
                    assert_eq!(set.patterns()[0].count(&text), Ok(19_601));
                    assert_eq!(set.count(&text), Ok(19_601 + 9999));
                };
                thread::Builder::new().stack_size(128 << 10).spawn_scoped(scope, search).unwrap();
            }
        });
    }
}

#[test]
fn each_strategy_fits_on_a_small_stack_with_each_instruction_set() {
    let text = "noon is is, f(a,Y) и да да ababababab 12-12-12\n".repeat(1000);
    let words: Vec<String> = (0..300).map(|n| format!("word{n}")).chain(["noon".into()]).collect();
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let capitals = SymbolSet::new([b'X'.into()..=b'Z'.into()]).unwrap();
    let (plain, utf8) = (Options::new(), Options::new().unit(Unit::Utf8));
    let (regex, like) = (utf8.clone().syntax(Syntax::Regex), plain.clone().syntax(Syntax::Like));
    let cases: [(&[&str], Options, usize); 9] = [
        (&["{x}{y}{y}{x}"], plain.clone(), 1000),
        (&["{x}{y}{y}{x}", "{x}{y}-{x}{y}"], utf8, 3000),
        (&words, plain.clone(), 1000),
        (&[r"\b(\w+) \1\b", r"(\d+)-\1-\1"], regex.clone().ignore_case(true), 3000),
        (&["(moon is is){s<=1}", "({x}{y}{y}{x} is is, g){s<=1}"], plain.clone(), 2000),
        (&[r"(\b{w:\w+} {w}; f){s<=1}"], plain.clone(), 1000),
        (&[r"(.{2,100}?)\1{4,}"], regex, 1000),
        (&["noon is is"], plain.key(Key::new(KeyOperation::Xor, 1..=3).unwrap()), 1000),
        (&["f(X,b)"], like.parameters(capitals).unify(Unify::Two), 1000),
    ];
    for (sources, options, count) in cases {
        for instruction_set in InstructionSet::available() {
            let options = options.clone().instruction_set(instruction_set);
            let search = || {
                let set = PatternSet::compile(sources, &options).unwrap();
                let alone = set.patterns().iter().map(|one| one.find_iter(&text).count());
                (set.count(&text), alone.sum())
            };
            let found = thread::scope(|scope| {
                let small = thread::Builder::new().stack_size(128 << 10);
                small.spawn_scoped(scope, search).unwrap().join().unwrap()
            });
            assert_eq!(found, (Ok(count), count), "{}", sources[0]);
        }
    }
}
