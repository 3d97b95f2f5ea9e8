//! The definitions of images and of the letters of DNA. They call nothing in the library.

use varmatch::{Image, Unit};

use super::model::Rules;

/// Each IUPAC code, and the bases that it stands for.
const CODES: [(u8, &str); 15] = [
    (b'A', "A"),
    (b'C', "C"),
    (b'G', "G"),
    (b'T', "T"),
    (b'U', "T"),
    (b'R', "AG"),
    (b'Y', "CT"),
    (b'S', "CG"),
    (b'W', "AT"),
    (b'K', "GT"),
    (b'M', "AC"),
    (b'B', "CGT"),
    (b'D', "AGT"),
    (b'H', "ACT"),
    (b'V', "ACG"),
];

/// An ASCII letter in upper case.
pub fn letter(symbol: u64) -> Option<u8> {
    u8::try_from(symbol).ok().filter(u8::is_ascii_alphabetic).map(|it| it.to_ascii_uppercase())
}

pub fn is_base(symbol: u64) -> bool {
    letter(symbol).is_some_and(|letter| b"ACGTU".contains(&letter))
}

/// Whether a constant of a pattern covers a symbol of DNA.
pub fn stands_for(code: u64, symbol: u64) -> bool {
    let (Some(code), Some(letter)) = (letter(code), letter(symbol)) else { return code == symbol };
    let base = if letter == b'U' { 'T' } else { letter.into() };
    code == b'N' || CODES.iter().any(|known| known.0 == code && known.1.contains(base))
}

/// The letters that count as the same in DNA, in rising order. Empty for any other symbol.
pub fn dna_cases(symbol: u64) -> Vec<u64> {
    match letter(symbol) {
        Some(b'T' | b'U') => b"TUtu".map(u64::from).into(),
        Some(upper) => vec![upper.into(), upper.to_ascii_lowercase().into()],
        None => Vec::new(),
    }
}

pub fn image_of(rules: &Rules, image: Image, value: u64) -> Option<u64> {
    let all = if rules.unit == Unit::Utf8 { u32::MAX.into() } else { rules.largest_symbol() };
    match image {
        Image::Add(number) => Some(value.wrapping_add(number) & all),
        Image::Subtract(number) => Some(value.wrapping_sub(number) & all),
        Image::Xor(number) => Some((value ^ number) & all),
        Image::Complement => {
            let known = if rules.dna { &b"ACGTacgtUu"[..] } else { b"ACGTacgt" };
            let index = known.iter().position(|&base| u64::from(base) == value)?;
            Some(b"TGCAtgcaAa"[index].into())
        }
        _ => panic!("the naive matcher does not know {image:?}"),
    }
}

/// The value that has `symbol` as this image.
pub fn value_of(rules: &Rules, image: Image, symbol: u64) -> Option<u64> {
    let inverse = match image {
        Image::Add(number) => Image::Subtract(number),
        Image::Subtract(number) => Image::Add(number),
        _ => image,
    };
    image_of(rules, inverse, symbol)
}
