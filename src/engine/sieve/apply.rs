//! Takes a section of text through the sieve, one tile at a time.

use std::cell::Cell;
use std::ops::Range;

use super::copies::Columns;
use super::markers::{self, WORDS};
use super::narrow::Narrowed;
use super::plan::Sieve;
use super::tile::Tile;
use crate::pattern::Result;
use crate::text::{Symbols, Width};
use crate::vector::{Isa, Kernel, Vector, ones_in};

/// The starts in a tile. The text under it goes three words further, since a start near a tile's end
/// could otherwise seldom be ruled out.
pub(crate) const TILE: usize = 64 * (WORDS - 3);
/// About the cycles that the sieve takes on a section of any size.
pub(crate) const SETUP_CYCLES: f32 = 300.0;
/// About the cycles that the gate takes for 64 bytes.
const GATE_CYCLES: usize = 5;

/// Its parts are large, so each is made when it is first needed.
#[derive(Default)]
pub(crate) struct Scratch {
    markers: Vec<markers::Scratch>,
    narrowed: Vec<Narrowed>,
    columns: Option<Columns>,
}

impl Scratch {
    /// About the cycles since the last call, apart from those for the check of a copy.
    pub(crate) fn take_work(&mut self) -> usize {
        self.markers.first_mut().map_or(0, |markers| std::mem::take(&mut markers.work))
    }
}

impl Sieve {
    /// Clears the bits in `live` of those `starts` that cannot match. Returns how many are left after
    /// the moves, and how many after the check of the first copy, which is made only if it `checks_copy`.
    pub(crate) fn apply(
        &self,
        isa: Isa,
        text: Symbols<'_>,
        starts: Range<usize>,
        live: &mut [u64],
        checks_copy: bool,
        scratch: &mut Scratch,
    ) -> Result<[u64; 2]> {
        debug_assert_eq!(live.len(), starts.len().div_ceil(64));
        isa.run(Apply { sieve: self, text, first: starts.start, live, checks_copy, scratch })
    }
}

struct Apply<'a> {
    sieve: &'a Sieve,
    text: Symbols<'a>,
    first: usize,
    live: &'a mut [u64],
    checks_copy: bool,
    scratch: &'a mut Scratch,
}

impl Kernel for Apply<'_> {
    type Output = Result<[u64; 2]>;

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(mut self, vector: V) -> Self::Output {
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || {
                let mut counts = [0; 2];
                for live in std::mem::take(&mut self.live).chunks_mut(TILE / 64) {
                    if live.iter().any(|&word| word != 0) {
                        let [sieved, checked] = self.tile(vector, live)?;
                        counts = [counts[0] + sieved, counts[1] + checked];
                    }
                    self.first += TILE;
                }
                Ok(counts)
            },
        )
    }
}

impl Apply<'_> {
    /// Takes the tile that begins at `self.first`.
    #[cfg_attr(optimised, inline(always))]
    fn tile<V: Vector>(&mut self, vector: V, live: &mut [u64]) -> Result<[u64; 2]> {
        let (sieve, Scratch { markers, columns, narrowed }) = (self.sieve, &mut *self.scratch);
        let markers = only(markers)?;
        let text = self.text.slice(self.first..self.text.len());
        let known = text.len().min(64 * (live.len() + WORDS) - TILE);
        let (before, has_fetched) =
            (self.first.checked_sub(1).map(|at| self.text.get(at)), Cell::new(false));
        let mut tile =
            Tile { vector, classes: &sieve.classes, text, before, narrowed: None, has_fetched };
        let (spared, first) = match &sieve.gate {
            None => (0, 0),
            Some(gate) => match tile.first_word_with(gate, known) {
                Ok(word) => (0, word),
                Err(word) => (gate.spared_moves, word),
            },
        };
        markers.work += first * GATE_CYCLES * text.width().bytes();
        if V::SHUFFLES && text.width() == Width::Two && 64 * first < known / 2 {
            let narrowed = only(narrowed)?;
            tile.narrowed =
                narrowed.take(vector, text.slice(0..known), &sieve.classes)?.then_some(narrowed);
        }
        markers.run(sieve, known, (spared, first), &tile)?;
        live.iter_mut().zip(&markers.markers.0).for_each(|(live, markers)| *live &= markers);
        let sieved = ones_in(live);
        let Some(copy) = sieve.copy.as_ref().filter(|_| self.checks_copy && sieved > 0) else {
            return Ok([sieved; 2]);
        };
        let first_live = live.iter().take_while(|&&word| word == 0).count();
        for run in &copy.runs {
            markers.need(run.class, first_live, known.div_ceil(64), &tile);
        }
        let columns = match columns {
            Some(columns) => columns,
            None => columns.insert(Columns::new()?),
        };
        tile.check(copy, known, (markers, columns), live);
        Ok([sieved, ones_in(live)])
    }
}

/// The one entry of `list`, which is made if need be. This stands apart so that the sieve's own frame need
/// not have room for it.
#[cfg_attr(optimised, inline(always))]
fn only<T: Default>(list: &mut Vec<T>) -> Result<&mut T> {
    #[inline(never)]
    fn make<T: Default>(list: &mut Vec<T>) -> Result<()> {
        list.try_reserve_exact(1)?;
        list.push(T::default());
        Ok(())
    }
    if list.is_empty() {
        make(list)?;
    }
    Ok(&mut list[0])
}
