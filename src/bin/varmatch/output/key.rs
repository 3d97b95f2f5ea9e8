//! The key of a match: how it is written, and how it reads the symbols around the match.
//!
//! With `--key` the library finds it. With `--like` alone it is worked out from the substitution table.

use std::fmt;

use varmatch::{KeyOperation, Unit};

use super::found::Found;

/// One value fits some key always, and two do so often by chance. So a table gives a key from three on.
const MIN_VALUES_FOR_KEY: usize = 3;

/// A rule that turns the pattern's symbols into the file's. It repeats from the match's start on.
pub struct Key {
    operation: KeyOperation,
    /// A symbol that lies only under wildcards is unknown.
    symbols: Vec<Option<u64>>,
    unit: Unit,
}

impl Key {
    /// The key of a match under `--key`, whose bound variables are the key's symbols.
    pub fn of_match(operation: KeyOperation, found: &Found<'_>, unit: Unit) -> Self {
        let symbols = found.values.iter().enumerate().map_while(|(index, &value)| {
            found.span(index).map(|span| (!span.is_empty()).then_some(value))
        });
        Self { operation, symbols: symbols.collect(), unit }
    }

    /// The key of one symbol that gives a whole table, which pairs each value with its plain symbol.
    pub fn of_table(table: &[(u64, u64)], unit: Unit) -> Option<Self> {
        let &(value, plain) = table.first().filter(|_| table.len() >= MIN_VALUES_FOR_KEY)?;
        let sum = value.wrapping_sub(plain) & mask(unit);
        [(KeyOperation::Xor, value ^ plain), (KeyOperation::Add, sum)]
            .into_iter()
            .filter(|&(_, number)| number <= mask(unit))
            .map(|(operation, number)| Self { operation, symbols: vec![Some(number)], unit })
            .find(|key| table.iter().all(|&(value, plain)| key.undo(value, 0) == Some(plain)))
    }

    /// The plain symbol for a `value` that stands `distance` symbols after the match's start.
    pub fn undo(&self, value: u64, distance: isize) -> Option<u64> {
        let symbol = self.symbols[distance.rem_euclid(self.symbols.len() as isize) as usize]?;
        Some(match self.operation {
            KeyOperation::Add => value.wrapping_sub(symbol) & mask(self.unit),
            _ => value ^ symbol,
        })
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.operation == KeyOperation::Add { "add" } else { "xor" })?;
        let digits = 2 * self.unit.bytes();
        self.symbols.iter().try_for_each(|symbol| match symbol {
            Some(symbol) => write!(f, " {symbol:0digits$x}"),
            None => write!(f, " {:?<digits$}", ""),
        })
    }
}

/// The bits within which sums wrap.
fn mask(unit: Unit) -> u64 {
    if unit == Unit::Utf8 { u32::MAX.into() } else { u64::MAX >> (64 - 8 * unit.bytes()) }
}
