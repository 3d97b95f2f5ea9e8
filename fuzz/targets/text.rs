//! The text syntax. Parts that mean nothing do not change a pattern, and a set alone is a pattern.
#![no_main]

use varmatch::{Element, Pattern, SymbolSet, Syntax};
use varmatch_fuzz::Source;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let source = Source::new(input, Syntax::Text);
    let set = SymbolSet::parse(source.bytes, &source.options);
    let Some(pattern) = source.compile() else { return };
    if source.can_be_grouped() {
        source.assert_same_as(&pattern, &[b"a{0}(?:", source.bytes, b"){1}"].concat());
    }
    if let Ok(set) = set {
        let same = Pattern::from_elements(&[Element::Set(set)], &source.options).unwrap();
        assert_eq!(same.count(&source.text()), pattern.count(&source.text()));
    }
});
