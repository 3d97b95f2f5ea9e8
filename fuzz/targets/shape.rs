//! The shape syntax, against a second reading of it.
#![no_main]

use varmatch::{Syntax, Unit};
use varmatch_fuzz::Source;
use varmatch_fuzz::support::model::Piece;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let source = Source::new(input, Syntax::Shape);
    let (Some(pattern), Ok(shape)) = (source.compile(), str::from_utf8(source.bytes)) else {
        return;
    };
    let (mut pieces, mut characters) = (Vec::new(), shape.chars());
    while let Some(first) = characters.next() {
        if first.is_ascii_uppercase() {
            pieces.push(Piece::Variable(first as usize, None));
            continue;
        }
        let constant = if first == '\\' { characters.next().unwrap() } else { first }.to_string();
        let symbols: Vec<u64> = match source.rules.unit {
            Unit::U8 => constant.bytes().map(u64::from).collect(),
            Unit::U16 => constant.encode_utf16().map(u64::from).collect(),
            _ => constant.chars().map(u64::from).collect(),
        };
        pieces.extend(symbols.into_iter().map(Piece::Constant));
    }
    source.assert_means(&pattern, pieces);
});
