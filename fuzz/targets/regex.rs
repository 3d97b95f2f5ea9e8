//! The regex syntax. Parts that mean nothing do not change a regex, and neither does an alternative
//! that never matches, though it may change how the regex is searched.
#![no_main]

use varmatch::Syntax;
use varmatch_fuzz::Source;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let source = Source::new(input, Syntax::Regex);
    let Some(pattern) = source.compile() else { return };
    // Nothing may stand before an option such as `(*UCP)`.
    if source.bytes.starts_with(b"(*") {
        return;
    }
    source.assert_same_as(&pattern, &[b"(?#)a{0}(?:)", source.bytes].concat());
    source.assert_same_as(&pattern, &[b"(?!)a+|", source.bytes].concat());
    // An atomic group would keep a flag, or a call of the whole regex, from trying other ends.
    let tries_other_ends =
        source.rules.whole_word || source.rules.whole_line || source.calls_itself();
    if source.can_be_grouped() && !tries_other_ends {
        source.assert_same_as(&pattern, &[b"(?>", source.bytes, b")"].concat());
    }
});
