//! Sorting for lists that are made once for a pattern, and are usually short.
//!
//! The standard library's sort adds about 8 KB to the shared library for each type and key that it is used with.
//! This one adds under 2 KB, and is a few times as slow on a long list.

/// Up to so many items are sorted by insertion, which keeps equal ones in their order.
const SHORT: usize = 64;

#[inline(never)]
pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    if items.len() <= SHORT {
        sort_least_by_key(items, items.len(), key);
    } else if !items.is_sorted_by_key(&key) {
        heap_sort(items, key);
    }
}

/// Moves the `count` least items to the front, in order, by insertion. `count` should be small.
pub(crate) fn sort_least_by_key<T, K: Ord>(items: &mut [T], count: usize, key: impl Fn(&T) -> K) {
    for next in 1..items.len() {
        let (own, mut at) = (key(&items[next]), next);
        for earlier in (0..next.min(count)).rev() {
            if own >= key(&items[earlier]) {
                break;
            }
            items.swap(earlier, at);
            at = earlier;
        }
    }
}

/// The first steps build a heap from its last parent up, and each of the others takes out the greatest item.
fn heap_sort<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let length = items.len();
    for step in (0..length + length / 2).rev() {
        let (mut parent, end) = (step.saturating_sub(length), step.min(length));
        if step < length {
            items.swap(0, end);
        }
        while 2 * parent + 1 < end {
            let mut child = 2 * parent + 1;
            child += usize::from(child + 1 < end && key(&items[child]) < key(&items[child + 1]));
            if key(&items[parent]) >= key(&items[child]) {
                break;
            }
            items.swap(parent, child);
            parent = child;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_standard_sort() {
        let mut rng = fastrand::Rng::with_seed(1);
        for length in 0..300 {
            let mut items: Vec<(u8, usize)> = (0..length).map(|at| (rng.u8(..40), at)).collect();
            let mut right = items.clone();
            right.sort_unstable();
            let (mut partly, count) = (items.clone(), rng.usize(..=length.min(20)));
            sort_least_by_key(&mut partly, count, |&item| item);
            partly[count..].sort_unstable();
            assert_eq!(partly, right);
            sort_by_key(&mut items, |item| item.0);
            if length > SHORT {
                items.chunk_by_mut(|one, other| one.0 == other.0).for_each(<[_]>::sort_unstable);
            }
            assert_eq!(items, right);
        }
    }
}
