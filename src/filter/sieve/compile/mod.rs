//! Compiles a relaxed pattern to the sieve's moves. Whatever is too long to follow is left out, which only lets
//! more starts pass.

mod moves;
mod way;

use self::moves::Compiler;
use self::way::Way;
use super::plan::{Constants, Move, Sieve};
use crate::analysis::Relaxed;
use crate::analysis::required::Required;
use crate::pattern::Result;
use crate::pattern::fallible::Grow;

impl Sieve {
    /// It plans the check of the first copy only if it `checks_copy`.
    pub(super) fn new(
        relaxed: &Relaxed<'_>,
        required: &[Required],
        checks_copy: bool,
    ) -> Result<Self> {
        let (moves, classes) = Default::default();
        let mut compiler = Compiler { relaxed, moves, classes, depth: 0, has_filled: false };
        // For each part that a marker can reach the start from, the moves that come before it.
        let (mut way, mut moves_before) = (Way::new(checks_copy), Vec::new());
        for part in &relaxed.root {
            if !compiler.has_filled {
                moves_before.try_push(compiler.moves.len())?;
            }
            let run = way.follow(part, &mut compiler)?;
            if !compiler.sequence(&[*part])? {
                break;
            }
            run.map_or(Ok(()), |run| compiler.moves.try_push(Move::Save(run)))?;
        }
        let (Compiler { mut moves, classes, .. }, copy) = (compiler, way.check);
        // Markers begin everywhere, so these would change nothing at the pattern's end.
        let is_needless = |last: &mut Move| {
            matches!(last, Move::Optional(_) | Move::Spread(_) | Move::Star(_))
                || matches!(last, Move::Step(None) | Move::Fill)
        };
        while moves.pop_if(is_needless).is_some() {}
        moves.reverse();
        moves.drain(..wasted(&moves));
        let spared = |part: usize| moves.len().checked_sub(*moves_before.get(part)?);
        let offers = required.iter().filter_map(|it| Some((&it.cells[..], spared(it.part?)?)));
        Ok(Self { required: Constants::choose(offers), moves, classes, copy })
    }
}

/// The number of first moves whose work a later one throws away.
fn wasted(moves: &[Move]) -> usize {
    let (mut wasted, mut depth) = (0, 0);
    for (count, step) in (1..).zip(moves) {
        match step {
            Move::Fork | Move::Hold => depth += 1,
            Move::Join | Move::Meet => depth -= 1,
            Move::Fill if depth == 0 => wasted = count,
            Move::Save(_) => break,
            _ => {}
        }
    }
    wasted
}
