//! The like syntax, and compiling from an example buffer, against a second reading of them.
#![no_main]

use varmatch::{Pattern, Syntax};
use varmatch_fuzz::support::naive::fold;
use varmatch_fuzz::{Source, variables};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let source = Source::new(input, Syntax::Like);
    let Some(pattern) = source.compile() else { return };
    let folded = |symbols: Vec<u64>| symbols.into_iter().map(|symbol| fold(&source.rules, symbol));
    source.assert_means(&pattern, variables(folded(source.characters())));

    let whole = source.bytes.len() - source.bytes.len() % source.rules.width();
    if let example @ [_, ..] = &source.bytes[..whole] {
        let pattern = Pattern::from_example(example, &source.options).unwrap();
        source.assert_means(&pattern, variables(folded(source.rules.decode(example))));
    }
});
