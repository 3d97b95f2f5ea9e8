//! Takes a section of text through the sieve, one tile at a time.

use std::cell::Cell;
use std::fmt::{self, Write};

use super::copies::Columns;
use super::markers::{self, WORDS};
use super::narrow::Narrowed;
use super::plan::{Move, Sieve};
use super::planes::Planes;
use super::tile::Tile;
use crate::filter::candidates::Candidates;
use crate::filter::stage::{Cost, Section, Source, Stage};
use crate::pattern::{AnyScratch, Flow, Names, Result};
use crate::text::{Symbols, Width};
use crate::vector::{Kernel, Vector};

/// The starts in a tile. The text under it goes three words further, since a start near a tile's end
/// could otherwise seldom be ruled out.
pub(in crate::filter) const TILE: usize = 64 * (WORDS - 3);
/// About the cycles that the sieve takes on a section of any size.
const SETUP_CYCLES: f32 = 300.0;
/// About the cycles that the search for the required constants takes for 64 bytes.
const CONSTANTS_CYCLES: usize = 5;

/// Its parts are large, so each is made when it is first needed.
#[derive(Default)]
struct SieveScratch {
    markers: Vec<markers::Markers>,
    narrowed: Vec<Narrowed>,
    planes: Vec<Planes>,
    columns: Option<Columns>,
}

struct Sieving(Sieve, Cost);

impl Sieving {
    /// At best it takes a word of each class and of each move for 64 bytes, or else only finds no required constants.
    fn stage(sieve: Sieve, source: &Source<'_>) -> Box<dyn Stage> {
        let Sieve { moves, classes, required, .. } = &sieve;
        let stars = moves.iter().filter(|step| matches!(step, Move::Star(_))).count();
        let of_all = 4 * classes.len() + moves.len() + 3 * stars;
        let per_word = of_all.min(if required.is_some() { 12 } else { usize::MAX });
        let per_start = (per_word * source.encoding.width.bytes()) as f32 / 64.0;
        Box::new(Self(sieve, Cost { build: 0.0, setup: SETUP_CYCLES, per_start }))
    }
}

pub(in crate::filter) fn alone(source: &Source<'_>) -> Result<Option<Box<dyn Stage>>> {
    let sieve = Sieve::new(source.relaxed, source.required, false)?;
    let asks = |step: &Move| matches!(step, Move::Step(Some(_)) | Move::Between { .. });
    let asks_anything = sieve.moves.iter().any(asks);
    Ok(asks_anything.then(|| Sieving::stage(sieve, source)))
}

/// The check of the first copy reads the sieve's streams, so the two are one stage.
pub(in crate::filter) fn with_copies(source: &Source<'_>) -> Result<Option<Box<dyn Stage>>> {
    if !source.relaxed.has_copies() {
        return Ok(None);
    }
    let sieve = Sieve::new(source.relaxed, source.required, true)?;
    Ok(sieve.copy.is_some().then(|| Sieving::stage(sieve, source)))
}

impl Stage for Sieving {
    fn cost(&self) -> Cost {
        self.1
    }

    fn apply(
        &self,
        section: &Section<'_>,
        candidates: &mut Candidates,
        scratch: &mut AnyScratch,
    ) -> Flow<u64> {
        let (scratch, live) = (scratch.get(|| Ok(SieveScratch::default()))?, candidates.bits()?);
        let (text, first) = (section.text, section.starts.start);
        section.isa.run(Apply { sieve: &self.0, text, first, live, scratch })?;
        Ok(scratch
            .markers
            .first_mut()
            .map_or(0, |markers| std::mem::take(&mut markers.work) as u64))
    }

    fn explain(&self, names: &Names, out: &mut String) -> fmt::Result {
        let Sieve { moves, classes, copy, .. } = &self.0;
        match copy.as_ref().and_then(|copy| names.get(copy.variable as usize)) {
            Some(name) => writeln!(
                out,
                "the sieve, and the first symbols of {{{name}}} against those of its first copy"
            ),
            None => writeln!(
                out,
                "the pattern with its copies relaxed (moves: {}, sets: {})",
                moves.len(),
                classes.len()
            ),
        }
    }
}

struct Apply<'a> {
    sieve: &'a Sieve,
    text: Symbols<'a>,
    first: usize,
    live: &'a mut [u64],
    scratch: &'a mut SieveScratch,
}

impl Kernel for Apply<'_> {
    type Output = Result<()>;

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(mut self, vector: V) -> Self::Output {
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || {
                for live in std::mem::take(&mut self.live).chunks_mut(TILE / 64) {
                    if live.iter().any(|&word| word != 0) {
                        self.tile(vector, live)?;
                    }
                    self.first += TILE;
                }
                Ok(())
            },
        )
    }
}

impl Apply<'_> {
    /// Takes the tile that begins at `self.first`.
    #[cfg_attr(optimised, inline(always))]
    fn tile<V: Vector>(&mut self, vector: V, live: &mut [u64]) -> Result<()> {
        let (sieve, SieveScratch { markers, planes, columns, narrowed }) =
            (self.sieve, &mut *self.scratch);
        let markers = only(markers)?;
        let text = self.text.slice(self.first..self.text.len());
        let known = text.len().min(64 * (live.len() + WORDS) - TILE);
        let (before, has_fetched) =
            (self.first.checked_sub(1).map(|at| self.text.get(at)), Cell::new(false));
        let mut tile =
            Tile { vector, classes: &sieve.classes, text, before, narrowed: None, has_fetched };
        let (spared, first) = match &sieve.required {
            None => (0, 0),
            Some(required) => match tile.first_word_with(required, known) {
                Ok(word) => (0, word),
                Err(word) => (required.spared_moves, word),
            },
        };
        markers.work += first * CONSTANTS_CYCLES * text.width().bytes();
        if V::SHUFFLES && text.width() == Width::Two && 64 * first < known / 2 {
            let narrowed = only(narrowed)?;
            tile.narrowed =
                narrowed.take(vector, text.slice(0..known), &sieve.classes)?.then_some(narrowed);
        }
        markers.run(sieve, known, (spared, first), &tile)?;
        live.iter_mut().zip(&markers.markers.0).for_each(|(live, markers)| *live &= markers);
        let Some(copy) = &sieve.copy else { return Ok(()) };
        let Some(first_live) = live.iter().position(|&word| word != 0) else { return Ok(()) };
        for run in &copy.runs {
            markers.need(run.class, first_live, known.div_ceil(64), &tile);
        }
        let columns = match columns {
            Some(columns) => columns,
            None => columns.insert(Columns::new()?),
        };
        markers.work += tile.check(copy, known, (markers, only(planes)?, columns), live);
        Ok(())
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
