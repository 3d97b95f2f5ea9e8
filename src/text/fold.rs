//! Folds the case of decoded UTF-8. The commonest scripts need only arithmetic, which the compiler vectorises, and
//! the others are looked up one symbol at a time.

use crate::pattern::Cases;
use crate::vector::{Kernel, Vector};

/// So many symbols are folded together.
const GROUP: usize = 32;

pub(super) struct Fold<'a, T> {
    pub(super) symbols: &'a mut [T],
    pub(super) cases: Cases,
}

impl<T: Copy + From<u16> + Into<u32> + TryFrom<u32>> Kernel for Fold<'_, T> {
    type Output = ();

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) {
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || {
                let (groups, rest) = self.symbols.as_chunks_mut::<GROUP>();
                for group in groups {
                    let mut is_simple = size_of::<T>() == 2 && self.cases != Cases::Dna;
                    for &symbol in &*group {
                        is_simple &= has_simple_cases(symbol.into() as u16);
                    }
                    if !is_simple {
                        look_up(group, self.cases);
                        continue;
                    }
                    for symbol in group {
                        *symbol = folded((*symbol).into() as u16).into();
                    }
                }
                look_up(rest, self.cases);
            },
        );
    }
}

#[inline(never)]
fn look_up<T: Copy + Into<u32> + TryFrom<u32>>(symbols: &mut [T], cases: Cases) {
    for symbol in symbols {
        // Folding keeps a symbol within 16 bits if it was.
        *symbol = T::try_from(cases.fold((*symbol).into().into()) as u32).unwrap_or(*symbol);
    }
}

#[cfg_attr(optimised, inline(always))]
fn is_within(symbol: u16, first: u16, last: u16) -> bool {
    symbol.wrapping_sub(first) <= last - first
}

/// Latin-1 and Cyrillic, and the long ranges without case: Hebrew to Thai, punctuation, Chinese, Japanese and Korean.
#[cfg_attr(optimised, inline(always))]
fn has_simple_cases(symbol: u16) -> bool {
    is_within(symbol, 0, 0xff)
        | is_within(symbol, 0x400, 0x45f)
        | is_within(symbol, 0x590, 0x109f)
        | is_within(symbol, 0x2000, 0x2125)
        | is_within(symbol, 0x2d30, 0xa63f)
        | is_within(symbol, 0xac00, 0xfaff)
        | is_within(symbol, 0xfe00, 0xff20)
}

#[cfg_attr(optimised, inline(always))]
fn folded(symbol: u16) -> u16 {
    let is_upper_case = is_within(symbol, b'A'.into(), b'Z'.into())
        | is_within(symbol, 0xc0, 0xde) & (symbol != 0xd7)
        | is_within(symbol, 0x410, 0x42f);
    symbol + 0x20 * u16::from(is_upper_case) + 0x50 * u16::from(is_within(symbol, 0x400, 0x40f))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::Unit;
    use crate::vector::Isa;

    #[test]
    fn every_symbol_folds_as_in_the_table() {
        for cases in [Cases::Of(Unit::Utf8), Cases::Dna] {
            for (symbol, isa) in (0..=u16::MAX).zip(Isa::all().collect::<Vec<_>>().repeat(1 << 16))
            {
                let mut symbols = [symbol; GROUP + 1];
                isa.run(Fold { symbols: &mut symbols, cases });
                assert_eq!(symbols, [cases.fold(symbol.into()) as u16; GROUP + 1], "{symbol:#x}");
            }
        }
    }
}
