//! The regex syntax. Parts that mean nothing do not change a regex, and neither does an alternative
//! that never matches, though it may change how the regex is searched.
#![no_main]

use varmatch::Syntax;
use varmatch_fuzz::Source;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let source = Source::new(input, Syntax::Regex);
    let Some(pattern) = source.compile() else { return };
    source.assert_same_as(&pattern, &[b"(?#)a{0}(?:)", source.bytes].concat());
    source.assert_same_as(&pattern, &[b"(?!)a+|", source.bytes].concat());
    // An atomic group would keep a flag from trying other ends.
    if source.can_be_grouped() && !source.rules.whole_word && !source.rules.whole_line {
        source.assert_same_as(&pattern, &[b"(?>", source.bytes, b")"].concat());
    }
});
