//! The symbols on either side of a match, for `--decode` and for context in raw reading.

use std::ops::Range;

use memchr::{memchr, memrchr};

use crate::input::Held;
use crate::settings::{Context, Reading, Settings};
use crate::symbols::Symbols;

#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    symbols: Symbols,
    reach: Context,
    /// They may hold more symbols than are asked for.
    before: &'a [u8],
    after: &'a [u8],
}

impl<'a> Surroundings<'a> {
    /// As many symbols as `reach` asks for, if the input has them. In text they end with the match's line.
    pub fn new(settings: &Settings, held: Held<'a>, matched: Range<u64>, reach: Context) -> Self {
        let (symbols, most) = (settings.symbols, reach.times(settings.symbols.widest()));
        let (mut before, mut after) =
            (held.slice(held.start..matched.start), held.since(matched.end));
        before = &before[before.len().saturating_sub(most.before)..];
        before = &before[before.len() % symbols.unit.bytes()..];
        after = &after[..most.after.min(after.len())];
        if settings.reading == Reading::Text {
            before = &before[memrchr(b'\n', before).map_or(0, |end| end + 1)..];
            after = &after[..memchr(b'\n', after).unwrap_or(after.len())];
        }
        Self { symbols, reach, before, after }
    }

    pub fn before(self) -> impl Iterator<Item = u64> {
        let too_early = self.symbols.split(self.before).count().saturating_sub(self.reach.before);
        self.symbols.split(self.before).skip(too_early).map(|symbol| symbol.value)
    }

    pub fn after(self) -> impl Iterator<Item = u64> {
        self.symbols.split(self.after).take(self.reach.after).map(|symbol| symbol.value)
    }
}
