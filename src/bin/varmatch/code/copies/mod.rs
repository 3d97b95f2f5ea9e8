//! Finds the renamed copies in a tree of code.
//!
//! The library lists the repeats in the `corpus`. Each is cut to whole `statements`, and dropped unless it has `substance`.
//! The `selection` then gives each token to one group at most.

mod corpus;
mod omissions;
mod selection;
mod statements;
mod substance;

use std::ops::ControlFlow;

use varmatch::{Options, Result, Search, SymbolSet, Unit, find_repeats};

pub use self::corpus::{Corpus, Document, Place};
pub use self::omissions::is_generated;
pub use self::selection::Group;
use self::selection::Judge;
use self::substance::Lengths;
use super::symbol::Class;

/// Short runs of statements are mostly idioms, which nobody would merge.
const DEFAULT_LENGTHS: Lengths = Lengths { function: 50, statements: 75 };

/// The groups of copies with at least `least` tokens, the most repeated code first. `on_repeat` is called for each of
/// the library's repeats.
pub fn find(
    corpus: &Corpus,
    least: Option<usize>,
    options: Options,
    mut on_repeat: impl FnMut(),
) -> Result<Vec<Group>> {
    let names = u64::from(Class::Name.with(0))..=u64::from(*Class::Member.all().end());
    let options = options.unit(Unit::U32).parameters(SymbolSet::new([names])?);
    let lengths = least.map_or(DEFAULT_LENGTHS, |it| Lengths { function: it, statements: it });
    let (judge, least, mut candidates) =
        (Judge::new(corpus, lengths), lengths.function, Vec::new());
    let _ = find_repeats(
        &corpus.symbols,
        &corpus.breaks(),
        least,
        &options,
        &Search::new(),
        |repeat| {
            on_repeat();
            let starts = repeat.starts().iter().map(|&start| start as usize).collect();
            candidates.extend(judge.admit(Group { length: repeat.length() as usize, starts }));
            ControlFlow::Continue(())
        },
    )?;
    Ok(judge.select(candidates))
}
