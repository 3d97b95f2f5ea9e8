//! A sort that can be interrupted, since one group may hold every start of the text.

use crate::pattern::{Interrupt, Result};

/// So many items are sorted in about a millisecond.
const AT_ONCE: usize = 1 << 16;
/// About the cycles for each of them.
const ITEM_CYCLES: u64 = 40;

pub(super) fn sort<T: Ord>(mut items: &mut [T], interrupt: &Interrupt<'_>) -> Result<()> {
    while items.len() > AT_ONCE {
        // The starts in a run of the text come in order, or nearly so in reverse.
        if items.first() > items.last() {
            items.reverse();
        }
        interrupt.ask()?;
        if items.is_sorted() {
            return Ok(());
        }
        let (lower, _, higher) = items.select_nth_unstable(items.len() / 2);
        sort(lower, interrupt)?;
        items = higher;
    }
    items.sort_unstable();
    interrupt.spend(ITEM_CYCLES * items.len() as u64)
}
