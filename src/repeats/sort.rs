//! A sort that can be interrupted, since one group may hold every start of the text.

use crate::pattern::{Interrupt, Result};

/// So many items are sorted in about a millisecond.
const AT_ONCE: usize = 1 << 16;
/// About the cycles for each of them.
const ITEM_CYCLES: u64 = 40;

pub(super) fn sort<T: Ord>(mut items: &mut [T], interrupt: &Interrupt<'_>) -> Result<()> {
    while items.len() > AT_ONCE {
        // The starts in a run of the text come in order, and may be followed by lower ones in reverse.
        let rising = 1 + items.windows(2).take_while(|pair| pair[0] <= pair[1]).count();
        interrupt.ask()?;
        if items[rising..].iter().rev().chain(&items[..1]).is_sorted() {
            if rising < items.len() {
                items[..rising].reverse();
                items.reverse();
            }
            return Ok(());
        }
        let (lower, _, higher) = items.select_nth_unstable(items.len() / 2);
        sort(lower, interrupt)?;
        items = higher;
    }
    items.sort_unstable();
    interrupt.spend(ITEM_CYCLES * items.len() as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_rows_that_rise_and_then_fall_are_sorted() {
        let length = AT_ONCE as u32 + 9;
        for turn in [0, 1, 700, length] {
            for lowest in [0, turn / 2, turn] {
                let mut items = Vec::from_iter((lowest..length).chain((0..turn).rev()));
                let mut expected = items.clone();
                expected.sort_unstable();
                sort(&mut items, Interrupt::never()).unwrap();
                assert!(items == expected, "{turn} {lowest}");
            }
        }
    }
}
