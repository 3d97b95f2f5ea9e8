//! The symbols that are variables in the text, in a form that is quick to ask about each symbol.
//!
//! A tokenizer may scatter its identifiers over thousands of ranges, and past the 65,536 symbols for which
//! a class has a bitmap. So this keeps a bitmap of its own, up to the last symbol at which membership changes.

use crate::pattern::fallible::filled;
use crate::pattern::{Class, Result, SymbolRange};

/// The most symbols in the bitmap, which then takes 256 KiB. That covers Unicode and any vocabulary in use.
const MAX_BITMAP: u64 = 1 << 21;

pub(super) struct Parameters {
    class: Class,
    bitmap: Vec<u64>,
}

impl Parameters {
    pub(super) fn new(class: Class) -> Result<Self> {
        let ranges = class.as_ranges().expect("a caller's set has no tests on bits");
        let bounds = ranges.iter().flat_map(|&(first, last)| [first, last]);
        let last = bounds.take_while(|&bound| bound < MAX_BITMAP).last().unwrap_or(0);
        let mut bitmap = filled(0, last as usize / 64 + 1)?;
        class.write_bitmap(&mut bitmap);
        Ok(Self { class, bitmap })
    }

    #[inline]
    pub(super) fn contains(&self, symbol: u64) -> bool {
        match usize::try_from(symbol / 64).ok().and_then(|word| self.bitmap.get(word)) {
            Some(word) => word >> (symbol % 64) & 1 != 0,
            None => self.class.contains(symbol),
        }
    }

    pub(super) fn ranges(&self) -> &[SymbolRange] {
        self.class.as_ranges().unwrap_or_default()
    }

    pub(super) fn byte_table(&self) -> [u64; 4] {
        self.class.byte_table()
    }

    pub(super) fn memory(&self) -> usize {
        self.class.memory() + size_of_val(&self.bitmap[..])
    }
}
