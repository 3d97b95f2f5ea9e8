//! Applies the first few relations of a plan to a tile in one pass.
//!
//! A pattern under a key has a relation for each pair of its symbols, and no two share a stream of
//! answers. So the differences of three pairs are merged in a register, and only the result leaves it.

use super::prober::Prober;
use super::state::State;
use super::test::{Probe, Test};
use super::tile::{TILE_WORDS, Tile};
use crate::vector::{Prefetch, Vector, ones};

/// Three pairs leave about one start in 20,000 of ordinary text, so that most tiles have none.
const PAIRS: usize = 3;

/// The symbol at `changed` from a start, with `add` added and `flip` flipped, equals that at `other`.
#[derive(Clone, Copy, Default)]
struct Pair {
    changed: usize,
    other: usize,
    add: u64,
    flip: u64,
}

/// Rejects the starts of a fresh tile that fail the pairs, and returns how many steps those have decided.
/// It does nothing if the best tests have too few pairs, or the tile's words reach past the text.
#[inline(never)]
pub(super) fn apply_fused<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    state: &mut State<'_>,
    tile: &mut Tile,
) -> Option<usize> {
    let leading = prober.plan.leading;
    let (mut pairs, mut count, mut decided) = ([Pair::default(); PAIRS], 0, 0);
    for step in 0..leading.min(PAIRS) {
        let test = &prober.plan.tests[state.tuning.test_at(step, leading)];
        let Some(pair) = first_pair(prober, test) else { break };
        // Each later test gives a pair too, and is a better guess than the same relation further on.
        let room = (PAIRS - count).saturating_sub(leading - step - 1).max(1);
        for bit in ones(test.yes).take(room) {
            pairs[count] = Pair { changed: pair.changed + bit, other: pair.other + bit, ..pair };
            count += 1;
        }
        let is_whole = test.no == 0 && test.yes.count_ones() as usize <= room;
        decided += usize::from(is_whole && decided == step && !prober.is_narrowed());
        if count == PAIRS {
            break;
        }
    }
    if count < 2 {
        return None;
    }
    let first = pairs[0];
    pairs[count..].fill(first);

    let size = tile.words * 64 * W;
    let view = |offset: usize| prober.text.get((tile.first + offset) * W..)?.get(..size);
    let mut views = [[&prober.text[..0]; 2]; PAIRS];
    for (views, pair) in views.iter_mut().zip(&pairs) {
        *views = [view(pair.changed)?, view(pair.other)?];
    }
    state.work += (PAIRS * size / V::BYTES) as u64;
    let vector = prober.vector;
    vector.enter(
        #[inline(always)]
        move || sweep::<V, W>(vector, &pairs, views, tile),
    );
    Some(decided)
}

/// What a test asks at the lowest bit of its masks, if its probe compares two symbols as numbers.
#[inline(always)]
fn first_pair<V: Vector, const W: usize>(prober: &Prober<'_, V, W>, test: &Test) -> Option<Pair> {
    let here = usize::try_from(test.offset).ok().filter(|_| test.yes != 0)?;
    let relation = match test.probe {
        Probe::Gap(gap) => {
            return Some(Pair { changed: here, other: here + gap as usize, add: 0, flip: 0 });
        }
        Probe::Related(index) => prober.plan.relations[index as usize],
        _ => return None,
    };
    let (there, add, flip) = (here + relation.gap as usize, relation.add, relation.flip);
    let (changed, other) = if relation.changes_later { (there, here) } else { (here, there) };
    (!relation.complements).then_some(Pair { changed, other, add, flip })
}

#[inline(always)]
fn sweep<V: Vector, const W: usize>(
    vector: V,
    pairs: &[Pair; PAIRS],
    views: [[&[u8]; 2]; PAIRS],
    tile: &mut Tile,
) {
    let (mut adds, mut flips) = ([vector.zero(); PAIRS], [vector.zero(); PAIRS]);
    for index in 0..PAIRS {
        adds[index] = vector.splat::<W>(pairs[index].add);
        flips[index] = vector.splat::<W>(pairs[index].flip);
    }
    // With lengths that are known to be equal, the loop has no checks of bounds.
    let words = tile.words.min(TILE_WORDS);
    let mut lines = [[&[[[0; W]; 64]; 0][..]; 2]; PAIRS];
    for (lines, view) in lines.as_flattened_mut().iter_mut().zip(views.as_flattened()) {
        *lines = &view.as_chunks::<W>().0.as_chunks::<64>().0[..words];
    }
    for word in 0..words {
        Prefetch::all_ahead_of(vector, lines[0][0][word].as_flattened());
        let mut bits = 0;
        for at in (0..64 * W).step_by(V::BYTES) {
            let mut differences = vector.zero();
            for (index, [changed, other]) in lines.into_iter().enumerate() {
                let (changed, other) = (changed[word].as_flattened(), other[word].as_flattened());
                let sum = vector.add::<W>(vector.load(&changed[at..]), adds[index]);
                let difference =
                    vector.xor(vector.xor(sum, flips[index]), vector.load(&other[at..]));
                differences = vector.or(differences, difference);
            }
            bits |= vector.equal::<W>(differences, vector.zero()) << (at / W);
        }
        tile.live.0[word] &= bits;
    }
    tile.drop_dead_words(vector);
}
