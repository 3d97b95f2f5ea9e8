//! The hex syntax. White space around a signature and, without names, strings,
//! prefixes or budgets, letter case mean nothing.
#![no_main]

use varmatch::Syntax;
use varmatch_fuzz::Source;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let source = Source::new(input, Syntax::Hex);
    let Some(pattern) = source.compile() else { return };
    source.assert_same_as(&pattern, &[b" \t", source.bytes, b"\r\n"].concat());
    if pattern.variable_count() == 0 && !source.has_any(&["\"", "'", "x", "0o", "s<"]) {
        source.assert_same_as(&pattern, &source.bytes.to_ascii_uppercase());
    }
});
