//! Long periodic patterns with sets and domains, in nearly periodic texts of every width.

use fastrand::Rng;
use varmatch::{Engine, Mode, Options, SymbolSet, Text, Unit};

use crate::naive::{Piece, compile, expected, found};

/// A text that repeats a short word over `top - 15..=top`, apart from a few symbols.
fn nearly_periodic(rng: &mut Rng, top: u64, length: usize) -> Vec<u64> {
    let letters = rng.choice([1, 2, 4, 16]).unwrap();
    let word: Vec<u64> = (0..rng.usize(1..=24)).map(|_| top - rng.u64(..letters)).collect();
    let mut text: Vec<u64> = word.into_iter().cycle().take(length).collect();
    for _ in 0..rng.usize(..4) {
        text[rng.usize(..length)] ^= 1 << rng.u32(..4);
    }
    text
}

/// A pattern that covers `window`. What kind of piece stands where repeats with its own period.
fn covering(rng: &mut Rng, window: &[u64], mode: Mode) -> Vec<Piece> {
    let variety = rng.choice([1, 2, 4]).unwrap();
    let kinds: Vec<u8> = (0..rng.usize(1..=6)).map(|_| rng.u8(..variety)).collect();
    let names = if mode == Mode::Function { rng.u64(1..=2) } else { 1 };
    let piece = |(&symbol, &kind): (&u64, &u8)| match kind {
        0 => Piece::Variable(symbol % 16 + 16 * rng.u64(..names)),
        1 if symbol % 2 == 0 => Piece::Constant(symbol),
        1 => Piece::Variable(symbol % 16),
        2 => Piece::Between(symbol & !1, symbol | 1),
        _ => Piece::Any,
    };
    window.iter().zip(kinds.iter().cycle()).map(piece).collect()
}

fn agree_with_the_naive_matcher<T>(unit: Unit)
where
    T: Copy + Into<u64> + TryFrom<u64>,
    [T]: Text,
{
    let mut rng = Rng::with_seed(unit.bytes() as u64);
    let top = u64::MAX >> (64 - 8 * unit.bytes());
    let mut matches = 0;
    for round in 0..60 {
        let length = rng.usize(60..if round % 10 == 0 { 1500 } else { 200 });
        let symbols = nearly_periodic(&mut rng, top, if length < 200 { 3000 } else { 2 * length });
        let mode = rng.choice([Mode::Injective, Mode::Function, Mode::Exclusive]).unwrap();
        let mut pieces = covering(&mut rng, &symbols[round..][..length], mode);
        match round % 8 {
            1 => pieces[length - 1] = Piece::Variable(15),
            2 => pieces[rng.usize(..length)] = Piece::Any,
            3 => pieces[rng.usize(..length)] = Piece::Constant(top),
            _ => {}
        }
        let domain = rng.choice([0..=top, top - 3..=top]).unwrap();
        let options = Options::new().unit(unit).mode(mode);
        let options = options.domain(SymbolSet::new([domain.clone()]).unwrap());
        let text: Vec<T> = symbols.iter().filter_map(|&symbol| symbol.try_into().ok()).collect();
        let starts = expected(&pieces, mode, &domain, &text);
        matches += starts.len();
        for engine in [Engine::Kmp, Engine::Fft, Engine::Auto] {
            let pattern = compile(&pieces, &options.clone().engine(engine)).unwrap();
            assert_eq!(found(&pattern, &text), starts, "{engine:?} in round {round}");
        }
    }
    assert!(matches > 5000, "{matches}");
}

#[test]
fn in_bytes() {
    agree_with_the_naive_matcher::<u8>(Unit::U8);
}

#[test]
fn in_16_bits() {
    agree_with_the_naive_matcher::<u16>(Unit::U16);
}

#[test]
fn in_32_bits() {
    agree_with_the_naive_matcher::<u32>(Unit::U32);
}

#[test]
fn in_64_bits() {
    agree_with_the_naive_matcher::<u64>(Unit::U64);
}
