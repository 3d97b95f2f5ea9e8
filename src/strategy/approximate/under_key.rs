//! Under a key, each symbol of the key is a variable, and each constant of the pattern an image of one.

use crate::analysis::windows::{Ask, EXACT, Occurrence, Test, Window};
use crate::engine::distance::Values;
use crate::pattern::fallible::{Grow, filled};
use crate::pattern::rules::domain;
use crate::pattern::{Error, Key, Options, Result, Rules, Tree};
use crate::strategy::keyed::Plain;

/// A window for each length of the key, from the shortest on, and what is asked of the key's symbols. The tree gets
/// their names. `plain` is the pattern's own window, if it has one.
pub(super) fn windows(
    plain: Option<Window>,
    key: Key,
    (tree, rules): (&mut Tree, &Rules),
    options: &Options,
) -> Result<(Vec<Window>, Values)> {
    let is_allowed = |test: &Test| match test.ask {
        Ask::Constant(_) => true,
        Ask::Class(class) => Some(class) == rules.in_line,
        Ask::Copy { .. } => false,
    };
    let plain = plain.filter(|it| {
        tree.names.len() == 0 && it.assertions.is_empty() && it.tests.iter().all(is_allowed)
    });
    let Some(mut plain) = plain.filter(|_| !rules.folds) else {
        let cause = "under a key and with mismatches, a pattern heeds case, and has only constants and \
                     wildcards, and one length";
        return Err(Error::argument(cause).with_hint("leave out the rest, or allow no mismatches"));
    };
    let (mut constants, mut all) = (filled(None, plain.length as usize)?, Vec::new());
    let mut occurrences = Vec::new();
    for Test { position, ask, budget } in std::mem::take(&mut plain.tests) {
        if let Ask::Constant(constant) = ask {
            constants[position as usize] = Some(constant);
            occurrences.try_push(Occurrence {
                variable: 0,
                position,
                image: key.image(constant),
                budget,
            })?;
        }
        if let Some(in_line) = rules.in_line {
            plain.tests.try_push(Test { position, ask: Ask::Class(in_line), budget: EXACT })?;
        }
    }
    let checked = Plain::of_constants(constants, key)?;
    checked.check_size(key.lengths().count())?;
    (tree.names, plain.occurrences) = (key.names()?, occurrences);
    for length in key.lengths() {
        let mut own = plain.try_clone()?;
        own.occurrences.iter_mut().for_each(|it| it.variable = it.position % length as u32);
        all.try_push(own)?;
    }
    let class = domain(&mut tree.classes, options)?
        .map(|class| tree.classes.of_values(class, options.unit));
    Ok((
        all,
        Values { classes: filled(class.transpose()?, tree.names.len())?, ..Values::default() },
    ))
}
