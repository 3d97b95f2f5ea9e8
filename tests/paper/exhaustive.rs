//! Every pattern of up to 5 elements over 3 variables and 2 constants, against every text of up
//! to 7 symbols over 3 letters, in both of the paper's modes.

use varmatch::{Engine, Mode, Options};

use crate::naive::{Piece, compile, expected, found};

const PIECES: [Piece; 5] = [
    Piece::Variable(0),
    Piece::Variable(1),
    Piece::Variable(2),
    Piece::Constant(b'a' as u64),
    Piece::Constant(b'b' as u64),
];

/// All strings of up to `longest` letters, the empty one first.
fn strings<T: Copy>(letters: &[T], longest: u32) -> Vec<Vec<T>> {
    let base = letters.len();
    let spell = |number: usize, length| {
        (0..length).map(|place| letters[number / base.pow(place) % base]).collect()
    };
    (0..=longest).flat_map(|length| (0..base.pow(length)).map(move |n| spell(n, length))).collect()
}

/// Compares each pattern on one text in `stride`, and returns the number of pairs compared.
fn compare(mode: Mode, stride: usize) -> usize {
    let texts = strings(b"abc", 7);
    let mut compared = 0;
    for (index, pieces) in strings(&PIECES, 5).iter().enumerate().skip(1) {
        let engines = [Engine::Kmp, Engine::Fft].map(|engine| {
            (engine, compile(pieces, &Options::new().mode(mode).engine(engine)).unwrap())
        });
        for text in texts.iter().skip(index % stride).step_by(stride) {
            let starts = expected(pieces, mode, &(0..=u64::MAX), text);
            for (engine, pattern) in &engines {
                assert_eq!(found(pattern, text), starts, "{engine:?} {mode:?} {pieces:?} {text:?}");
            }
            compared += 1;
        }
    }
    compared
}

#[test]
fn a_sample_in_both_modes() {
    for mode in [Mode::Injective, Mode::Function] {
        assert_eq!(compare(mode, 82), 3905 * 40);
    }
}

#[test]
#[ignore = "13 million cases"]
fn all_in_injective_mode() {
    assert_eq!(compare(Mode::Injective, 1), 3905 * 3280);
}

#[test]
#[ignore = "13 million cases"]
fn all_in_function_mode() {
    assert_eq!(compare(Mode::Function, 1), 3905 * 3280);
}
