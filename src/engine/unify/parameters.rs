//! The symbols that are variables in the text, and the *codes* that the filter reads in place of symbols.
//!
//! A code is a byte. Its top bit tells whether the symbol is a variable, and the other seven are the symbol's
//! lowest. So equal symbols have equal codes, and the filter tests as many starts at once in any unit as in bytes.

use crate::pattern::fallible::filled;
use crate::pattern::{Class, Result, SymbolRange};
use crate::text::{Symbols, Width};
use crate::vector::{Isa, Kernel, Vector, low_bits};

pub(super) const IS_VARIABLE: u8 = 0x80;
/// Up to so many ranges are tested by vector comparisons. With more, each symbol is looked up.
const FEW_RANGES: usize = 4;
/// The most symbols in the table for that, which covers the vocabularies of language models.
const MAX_TABLE: u64 = 1 << 18;

pub(super) struct Parameters {
    class: Class,
    /// The top bit of each symbol's code, unless the ranges are few.
    table: Vec<u8>,
    /// Whether the symbols past the table are all like its last one. If not, the class must be asked for them.
    is_complete: bool,
}

#[cfg_attr(optimised, inline(always))]
pub(super) fn code(symbol: u64, is_variable: bool) -> u8 {
    symbol as u8 & !IS_VARIABLE | if is_variable { IS_VARIABLE } else { 0 }
}

impl Parameters {
    /// `largest` is the unit's last symbol.
    pub(super) fn new(class: Class, largest: u64) -> Result<Self> {
        let ranges = class.as_ranges().expect("a caller's set has no tests on bits");
        if (1..=FEW_RANGES).contains(&ranges.len()) {
            return Ok(Self { class, table: Vec::new(), is_complete: false });
        }
        let last_change = ranges
            .last()
            .map_or(0, |&(first, last)| if last == largest { first } else { last + 1 });
        let size = last_change.min(MAX_TABLE) + 1;
        let mut table = filled(0, size as usize)?;
        for &(first, last) in ranges.iter().take_while(|range| range.0 < size) {
            table[first as usize..=last.min(size - 1) as usize].fill(IS_VARIABLE);
        }
        Ok(Self { class, table, is_complete: last_change < size })
    }

    #[inline]
    pub(super) fn contains(&self, symbol: u64) -> bool {
        match usize::try_from(symbol).ok().and_then(|index| self.table.get(index)) {
            Some(&mark) => mark != 0,
            None => self.class.contains(symbol),
        }
    }

    /// Writes the code of each symbol of `text` to the start of `codes`.
    pub(super) fn write_codes(&self, isa: Isa, text: Symbols<'_>, codes: &mut [u8]) {
        let (ranges, largest) =
            (self.class.as_ranges().unwrap_or_default(), low_bits(8 * text.width().bytes()));
        // A block of UTF-8 may be narrower than the unit, and then needs fewer ranges.
        let ranges = &ranges[..ranges.partition_point(|range| range.0 <= largest)];
        let clipped = |index: usize| {
            let (first, last) = ranges[index.min(ranges.len() - 1)];
            (first, last.min(largest))
        };
        let method = match ranges.len() {
            1 => Method::OneRange([clipped(0)]),
            2..=FEW_RANGES => Method::FewRanges(std::array::from_fn(clipped)),
            _ if self.is_complete => Method::Table(&self.table),
            _ => Method::Ask(self),
        };
        isa.run_scans(WriteCodes { text, method, codes });
    }

    pub(super) fn memory(&self) -> usize {
        self.class.memory() + self.table.len()
    }
}

#[derive(Clone, Copy)]
enum Method<'a> {
    OneRange([SymbolRange; 1]),
    /// The last is repeated, if there are fewer.
    FewRanges([SymbolRange; FEW_RANGES]),
    Table(&'a [u8]),
    Ask(&'a Parameters),
}

/// The compiler vectorises the loops for ranges.
struct WriteCodes<'a> {
    text: Symbols<'a>,
    method: Method<'a>,
    codes: &'a mut [u8],
}

macro_rules! write_codes {
    ($kernel:ident, $integer:ty) => {{
        let symbols = $kernel.text.bytes().as_chunks().0.iter();
        let pairs = $kernel.codes.iter_mut().zip(symbols.map(|&it| <$integer>::from_ne_bytes(it)));
        let span = |(first, last): SymbolRange| (first as $integer, (last - first) as $integer);
        let in_ranges = |symbol: $integer, spans: &[($integer, $integer)]| {
            let is_in = spans
                .iter()
                .fold(false, |is_in, &(first, span)| is_in | (symbol.wrapping_sub(first) <= span));
            (symbol & 0x7f | <$integer>::from(is_in) << 7) as u8
        };
        match $kernel.method {
            Method::OneRange(ranges) => {
                let spans = ranges.map(span);
                pairs.for_each(|(code, symbol)| *code = in_ranges(symbol, &spans));
            }
            Method::FewRanges(ranges) => {
                let spans = ranges.map(span);
                pairs.for_each(|(code, symbol)| *code = in_ranges(symbol, &spans));
            }
            Method::Table(table) => {
                let Some(last) = table.len().checked_sub(1) else { return };
                for (to, symbol) in pairs {
                    let symbol = u64::from(symbol);
                    *to = code(symbol, false) | table[symbol.min(last as u64) as usize];
                }
            }
            Method::Ask(parameters) => {
                for (to, symbol) in pairs {
                    *to = code(symbol.into(), parameters.contains(symbol.into()));
                }
            }
        }
    }};
}

impl Kernel for WriteCodes<'_> {
    type Output = ();

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) {
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || match self.text.width() {
                Width::One => write_codes!(self, u8),
                Width::Two => write_codes!(self, u16),
                Width::Four => write_codes!(self, u32),
                Width::Eight => write_codes!(self, u64),
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::ranges::Ranges;

    #[test]
    fn every_method_gives_the_same_codes() {
        let scattered =
            |last: SymbolRange| (1..9).map(|it| (10 * it, 10 * it + 2)).chain([last]).collect();
        let all: [Vec<SymbolRange>; 8] = [
            vec![],
            vec![(70, 300)],
            vec![(70_000, u64::MAX)],
            vec![(0, 9), (65, 90), (250, 70_000)],
            scattered((200, 299)),
            scattered((200, u64::MAX)),
            scattered((MAX_TABLE - 9, MAX_TABLE - 1)),
            scattered((MAX_TABLE - 9, MAX_TABLE)),
        ];
        let near =
            |middle: u64| (0..400).map(move |step| middle.wrapping_add(step).wrapping_sub(20));
        let symbols: Vec<u64> = [0, 69_800, MAX_TABLE].into_iter().flat_map(near).collect();
        for ranges in all {
            let class = Class::new(Ranges::Owned(ranges)).unwrap();
            let parameters = Parameters::new(class.clone(), u64::MAX).unwrap();
            for (isa, bytes) in Isa::all().flat_map(|isa| [1, 2, 4, 8].map(|bytes| (isa, bytes))) {
                let text = Symbols::new(bytemuck::cast_slice(&symbols), Width::of(bytes));
                let mut codes = vec![0; text.len()];
                parameters.write_codes(isa, text, &mut codes);
                for (symbol, found) in (0..text.len()).map(|at| text.get(at)).zip(codes) {
                    assert_eq!(found, code(symbol, class.contains(symbol)), "{symbol} in {class}");
                    assert_eq!(parameters.contains(symbol), class.contains(symbol));
                }
            }
        }
    }
}
