//! Patterns as lists of pieces, the definition of a match, and the library's answer.

use std::ops::RangeInclusive;

use varmatch::{Element, Mode, Options, Pattern, SymbolSet, Text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece {
    Constant(u64),
    Variable(u64),
    Any,
    /// The symbols from the first to the second.
    Between(u64, u64),
}

pub fn compile(pieces: &[Piece], options: &Options) -> varmatch::Result<Pattern> {
    let element = |piece: &Piece| match *piece {
        Piece::Constant(symbol) => Element::Constant(symbol),
        Piece::Variable(id) => Element::Variable(id),
        Piece::Any => Element::Any,
        Piece::Between(first, last) => Element::Set(SymbolSet::new([first..=last]).unwrap()),
    };
    Pattern::from_elements(&pieces.iter().map(element).collect::<Vec<_>>(), options)
}

/// The starts that the library finds.
pub fn found<T: Copy>(pattern: &Pattern, text: &[T]) -> Vec<usize>
where
    [T]: Text,
{
    let mut starts = vec![0; text.len()];
    let count = pattern.find_all(text, 0, &mut starts).unwrap();
    starts.truncate(count);
    starts
}

/// The starts that it should find. Variables are numbered below 32.
pub fn expected<T: Copy + Into<u64>>(
    pieces: &[Piece],
    mode: Mode,
    domain: &RangeInclusive<u64>,
    text: &[T],
) -> Vec<usize> {
    let matches = |window: &[T]| {
        let mut values = [None; 32];
        let fits = |(piece, &symbol): (&Piece, &T)| {
            let symbol = symbol.into();
            match *piece {
                Piece::Constant(constant) => symbol == constant,
                Piece::Variable(id) => *values[id as usize].get_or_insert(symbol) == symbol,
                Piece::Any => true,
                Piece::Between(first, last) => (first..=last).contains(&symbol),
            }
        };
        pieces.iter().zip(window).all(fits)
            && values.iter().flatten().all(|&value| {
                let is_shared =
                    || values.iter().flatten().filter(|&&other| other == value).count() > 1;
                domain.contains(&value)
                    && (mode == Mode::Function || !is_shared())
                    && (mode != Mode::Exclusive || !pieces.contains(&Piece::Constant(value)))
            })
    };
    let windows = text.windows(pieces.len()).enumerate();
    windows.filter(|(_, window)| matches(window)).map(|(start, _)| start).collect()
}
