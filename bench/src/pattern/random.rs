//! Patterns cut from a text: each symbol of a stretch becomes a constant, a set or a variable that covers it,
//! so every pattern matches at least once.

use fastrand::Rng;

use super::{Element, Mode, Set, escaped, number};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Constant,
    Set,
    Variable,
}

/// Every choice of the kinds of element, with a name.
pub const MIXES: [(&str, &[Kind]); 7] = [
    ("variables", &[Kind::Variable]),
    ("constants", &[Kind::Constant]),
    ("sets", &[Kind::Set]),
    ("constants+variables", &[Kind::Constant, Kind::Variable]),
    ("sets+variables", &[Kind::Set, Kind::Variable]),
    ("constants+sets", &[Kind::Constant, Kind::Set]),
    ("all kinds", &[Kind::Constant, Kind::Set, Kind::Variable]),
];

/// A pattern that matches `stretch`. Sets take their other members from `alphabet`.
pub fn cut(
    stretch: &[u64],
    alphabet: &[u64],
    mix: &[Kind],
    mode: Mode,
    rng: &mut Rng,
) -> Vec<Element> {
    let weighted: Vec<Kind> = mix.iter().flat_map(|&kind| vec![kind; rng.usize(1..=5)]).collect();
    let (mut constants, mut values) = (Vec::new(), Vec::new());
    let element = |&symbol: &u64| {
        let kind = match weighted[rng.usize(..weighted.len())] {
            Kind::Constant if mode == Mode::Exclusive && values.contains(&symbol) => Kind::Variable,
            Kind::Variable if mode == Mode::Exclusive && constants.contains(&symbol) => {
                Kind::Constant
            }
            kind => kind,
        };
        match kind {
            Kind::Constant => {
                constants.push(symbol);
                Element::Constant(symbol)
            }
            Kind::Set => Element::Set(set_with(symbol, alphabet, rng)),
            Kind::Variable => {
                let restricted =
                    !values.contains(&symbol) && mix.contains(&Kind::Set) && rng.u8(..4) == 0;
                let set = if restricted { set_with(symbol, alphabet, rng) } else { Set::ANY };
                Element::Variable(number(&mut values, symbol), set)
            }
        }
    };
    stretch.iter().map(element).collect()
}

/// The wildcard, a range, a few symbols, or all but a few.
fn set_with(symbol: u64, alphabet: &[u64], rng: &mut Rng) -> Set {
    let others: Vec<u64> =
        (0..rng.usize(1..=4)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect();
    match rng.u8(..4) {
        0 => Set::ANY,
        1 => Set::range(symbol.min(others[0]), symbol.max(others[0])),
        2 => Set::of(others.into_iter().chain([symbol]), false),
        _ => Set::of(others.into_iter().filter(|&other| other != symbol), true),
    }
}

/// The pattern in the text syntax, each symbol passed through `map`.
pub fn source(elements: &[Element], map: fn(u64) -> u64) -> String {
    let source = |element: &Element| match element {
        Element::Constant(symbol) => escaped(map(*symbol)),
        Element::Set(set) => set.source(map),
        Element::Variable(variable, set) if *set == Set::ANY => format!("{{v{variable}}}"),
        Element::Variable(variable, set) => format!("{{v{variable}:{}}}", set.source(map)),
    };
    elements.iter().map(source).collect()
}

/// A hex signature of 8 to 32 bytes cut from `binary`: a run of 4 to 8 constants, and around it constants,
/// wildcards and nibbles, and variables too if `with_variables`. It starts and ends with a constant.
///
/// A `distinctive` one has mostly different bytes, as its author would choose them: it is not padding.
pub fn signature(binary: &[u8], distinctive: bool, with_variables: bool, rng: &mut Rng) -> String {
    let length = rng.usize(8..=32);
    let bytes = loop {
        let bytes = &binary[rng.usize(..binary.len() - length)..][..length];
        let different = (0..length).filter(|&at| !bytes[..at].contains(&bytes[at])).count();
        if !distinctive || 2 * different > length {
            break bytes;
        }
    };
    let run_length = rng.usize(4..=8);
    let run_start = rng.usize(..=length - run_length);
    let word = |(at, byte): (usize, &u8)| {
        let fixed =
            at == 0 || at + 1 == length || (run_start..run_start + run_length).contains(&at);
        match rng.u8(..8) {
            0 | 1 if !fixed => "??".into(),
            2 if !fixed => format!("{:x}?", byte >> 4),
            3 | 4 if !fixed && with_variables => format!("{{v{byte}}}"),
            _ => format!("{byte:02x}"),
        }
    };
    bytes.iter().enumerate().map(word).collect::<Vec<_>>().join(" ")
}

/// A distinctive signature in which one byte has become a jump, and another a choice of two lengths.
pub fn varying_signature(binary: &[u8], rng: &mut Rng) -> String {
    let mut words: Vec<String> =
        signature(binary, true, false, rng).split(' ').map(Into::into).collect();
    let jump = rng.usize(1..words.len() - 1);
    words[jump] = format!("[{}-{}]", rng.usize(..2), rng.usize(2..=16));
    let choice = (jump + rng.usize(1..words.len())) % words.len();
    words[choice] = format!("( {} | {:02x} {:02x} )", words[choice], rng.u8(..), rng.u8(..));
    words.join(" ")
}

/// A hex signature of 12 to 31 bytes, cut anywhere from `text`. Up to four of its inner bytes are wildcards.
pub fn with_wildcards(text: &[u8], rng: &mut Rng) -> String {
    let length = rng.usize(12..=31);
    let bytes = &text[rng.usize(..text.len() - length)..][..length];
    let mut words: Vec<_> = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
    for _ in 0..4 {
        words[rng.usize(1..length - 1)] = "??".into();
    }
    words.join(" ")
}
