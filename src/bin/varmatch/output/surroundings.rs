//! The symbols on either side of a match, for `--decode` and for context in raw reading.

use std::ops::Range;

use memchr::{memchr, memrchr};

use crate::input::Held;
use crate::settings::{Context, Reading, Settings};

pub struct Surroundings {
    pub before: Vec<u64>,
    pub after: Vec<u64>,
}

impl Surroundings {
    /// As many symbols as `reach` asks for, if the input has them. In text they end with the match's line.
    pub fn new(settings: &Settings, held: Held<'_>, matched: Range<u64>, reach: Context) -> Self {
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
        let too_early = symbols.split(before).count().saturating_sub(reach.before);
        let values = |bytes| symbols.split(bytes).map(|symbol| symbol.value);
        Self {
            before: values(before).skip(too_early).collect(),
            after: values(after).take(reach.after).collect(),
        }
    }
}
