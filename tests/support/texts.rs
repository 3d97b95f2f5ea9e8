//! Texts made of stretches that differ in alphabet and texture, so that a search has to change
//! its method on the way.

use varmatch::Unit;

use super::dice::Dice;
use super::model::{Rules, STRAY_BYTE};

/// Letters in both cases, the neighbours of the letters and digits, and the line ends.
const ASCII: &str = "aabbAABBkKsSzZ09/:@[`{_  \t\x0b\n\n\r\0\x7f";

/// The ends of each encoded length; letters whose cases differ in length or number more than two;
/// and code points that differ from another symbol only above their lowest 8 or 16 bits.
const BEYOND_ASCII: &str = "\u{80}\u{85}\u{a0}éÉÿŸµμſıİšяЯσΣςßǅǆȺ\u{301}\u{345}ι٣\u{7ff}\
    \u{800}ⱥẞ\u{212a}\u{2028}€あ漢\u{d7ff}\u{e000}\u{fffd}\u{ffff}\
    \u{10000}\u{1000a}\u{10061}\u{10400}\u{10428}\u{1dc80}🙂\u{10ffff}";

/// Side by side these make truncated, overlong, surrogate and too large sequences, and valid ones.
const STRAY_BYTES: &[u8] = b"\x80\x80\x8f\x90\x9f\xa0\xbf\xc0\xc1\xc2\xe0\xe2\xed\xf0\xf4\xf5\xff";

/// Up to `size` different symbols, among them those that a careless comparison would confuse.
pub fn alphabet(dice: &mut Dice, rules: &Rules, size: usize) -> Vec<u64> {
    let variety = dice.below(4);
    let mut symbols: Vec<u64> = Vec::new();
    while symbols.len() < size.min(24) {
        let symbol = match dice.below(variety + 1) {
            0 => dice.pick(ASCII.as_bytes()).into(),
            kind if rules.unit == Unit::Utf8 => utf8_symbol(dice, kind),
            _ => integer(dice, rules, &symbols),
        };
        symbols.push(symbol);
    }
    let first = dice.pick(&[0x21, 0x21, 0x100, 0x4e00, 0xff00, 0x2_0000]);
    let spread = if rules.width() > 1 { dice.pick(&[1, 257, (1 << 32) + 1]) } else { 1 };
    let mask = if rules.unit == Unit::Utf8 { u64::MAX } else { rules.largest_symbol() };
    symbols.extend((symbols.len()..size).map(|index| (first + index as u64 * spread) & mask));
    let mut seen = std::collections::HashSet::new();
    symbols.retain(|&symbol| seen.insert(symbol));
    symbols
}

fn utf8_symbol(dice: &mut Dice, kind: usize) -> u64 {
    let largest = match kind {
        1 => '\u{ffff}',
        2 => char::MAX,
        _ => return STRAY_BYTE + u64::from(dice.pick(STRAY_BYTES)),
    };
    let characters: Vec<char> = BEYOND_ASCII.chars().filter(|&c| c <= largest).collect();
    dice.pick(&characters).into()
}

fn integer(dice: &mut Dice, rules: &Rules, others: &[u64]) -> u64 {
    let (largest, bits) = (rules.largest_symbol(), 8 * rules.width());
    let other = if others.is_empty() { b'a'.into() } else { dice.pick(others) };
    match dice.below(5) {
        0 => dice.pick(&[largest, largest - 1, largest / 2, largest / 2 + 1]),
        1 => other ^ 1 << dice.below(bits),
        2 => other ^ 1 << (bits - 1),
        3 => other.swap_bytes() >> (64 - bits),
        _ => dice.up_to(largest),
    }
}

/// `length` symbols in up to six stretches.
pub fn text(dice: &mut Dice, alphabet: &[u64], length: usize, periodic: bool) -> Vec<u64> {
    let mut ends: Vec<usize> = (0..dice.below(6)).map(|_| dice.below(length + 1)).collect();
    ends.push(length);
    ends.sort_unstable();
    let mut text = Vec::new();
    let mut period = period(dice, alphabet);
    for end in ends {
        if dice.one_in(3) {
            period = self::period(dice, alphabet);
        }
        let start = text.len();
        if dice.one_in(4) != periodic {
            text.extend(period.iter().cycle().take(end - start));
        } else {
            let (letters, mut dice) = (some_of(dice, alphabet), dice.fork());
            text.extend((start..end).map(|_| dice.pick(&letters)));
        }
        if end > start && dice.one_in(2) {
            for _ in 0..dice.size(1..=4) {
                text[dice.within(start..=end - 1)] = dice.pick(alphabet);
            }
        }
    }
    text
}

/// A period with repeated symbols, or without any.
fn period(dice: &mut Dice, alphabet: &[u64]) -> Vec<u64> {
    let letters = some_of(dice, alphabet);
    if dice.one_in(2) {
        return letters;
    }
    let longest = dice.pick(&[3, 8, 300]);
    let (length, mut dice) = (dice.size(1..=longest), dice.fork());
    (0..length).map(|_| dice.pick(&letters)).collect()
}

/// The whole alphabet, a slice of it, or the part that a narrower encoding could hold.
fn some_of(dice: &mut Dice, alphabet: &[u64]) -> Vec<u64> {
    let first = dice.below(alphabet.len());
    let bound = match dice.below(6) {
        0 => return alphabet[first..dice.within(first + 1..=alphabet.len())].to_vec(),
        1 => 0x80,
        2 => 0xd800,
        _ => return alphabet.to_vec(),
    };
    let narrow: Vec<u64> = alphabet.iter().copied().filter(|&symbol| symbol < bound).collect();
    if narrow.is_empty() { alphabet.to_vec() } else { narrow }
}
