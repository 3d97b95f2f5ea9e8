//! Works the options into a pattern: the mode, the domain, and the flags for lines, words and case.
//!
//! Afterwards every rule on one symbol is a class, and every rule on a match's ends is an assertion.
//! Only the injective rule is left, since it concerns several variables at once.

use super::fallible::{Grow, collected, filled};
use super::ranges::{self, Ranges};
use super::{Assertions, Cell, Class, ClassTable, Mode, Node, Options, Result, Tree, unicode};

/// What the options ask of a tree's variables, once the rest is worked into its nodes.
#[derive(Debug)]
pub(crate) struct Rules {
    /// By variable: the class of a one-symbol variable's value, or of each symbol of a string's.
    pub(crate) classes: Vec<Option<u32>>,
    /// Whether different variables must have different values.
    pub(crate) injective: bool,
    /// The class of the symbols that `{!x}` may cover.
    pub(crate) others: Option<u32>,
    /// Whether every node ignores case, so that a folded text may stand for the real one. If not, no
    /// constant folds: it has become a class.
    pub(crate) folds: bool,
}

impl Rules {
    pub(crate) fn apply(tree: &mut Tree, options: &Options) -> Result<Self> {
        let classes = variable_classes(tree, options)?;
        let folds = folds_throughout(tree, options);
        let in_line = in_line(&mut tree.classes, options)?;
        for node in tree.root.iter_mut().chain(&mut tree.inner) {
            let Node::Cell { cell, folds: cell_folds } = node else { continue };
            *cell = match *cell {
                Cell::Constant(symbol) if *cell_folds && !folds => {
                    tree.classes.cases_of(symbol, options.unit)?.map_or(*cell, Cell::Set)
                }
                _ => keep_in_line(*cell, in_line, &mut tree.classes)?,
            };
        }
        if let Some((at_start, at_end)) = assertions_at_ends(options) {
            tree.root.try_extend(&[Node::Assert(at_end), Node::Assert(at_start)])?;
            tree.root.rotate_right(1);
        }
        let injective = options.mode != Mode::Function && options.has_variables();
        Ok(Self { classes, injective, others: in_line, folds })
    }
}

fn variable_classes(tree: &mut Tree, options: &Options) -> Result<Vec<Option<u32>>> {
    let mut classes = filled(None, tree.names.len())?;
    if classes.is_empty() || !options.has_variables() {
        return Ok(classes);
    }
    let cells = tree.root.iter().chain(&tree.inner).filter_map(|node| match *node {
        Node::Cell { cell, folds } => Some((cell, folds)),
        _ => None,
    });
    let allowed = allowed_values(cells, &mut tree.classes, options)?;
    let domain =
        options.domain.as_ref().map(|set| tree.classes.add_set(set, options)).transpose()?;
    for (variable, class) in (0..).zip(&mut classes) {
        *class = if tree.definition(variable).is_some() { domain } else { allowed };
    }
    for &(variable, class) in &tree.restrictions {
        let restricted = &mut classes[variable as usize];
        *restricted = Some(tree.classes.intersect(class, *restricted)?);
    }
    Ok(classes)
}

/// Whether all nodes to which case matters ignore it. If it matters to none, the options decide.
fn folds_throughout(tree: &Tree, options: &Options) -> bool {
    let mut all = tree.root.iter().chain(&tree.inner).filter_map(|node| match *node {
        Node::Cell { cell: Cell::Any, .. } => None,
        Node::Cell { cell: Cell::Constant(symbol), folds } => {
            unicode::has_cases(options.unit, symbol).then_some(folds)
        }
        Node::Cell { folds, .. }
        | Node::Other { folds, .. }
        | Node::Copy { folds, .. }
        | Node::Bind { folds, .. } => Some(folds),
        _ => None,
    });
    // Only the option gives the domain the other cases of its letters.
    let may_fold = options.ignore_case || options.domain.is_none();
    all.next().map_or(options.ignore_case, |first| may_fold && first && all.all(|folds| folds))
}

/// The class that the domain, the lines flag and exclusive mode leave to every one-symbol variable.
/// Each of the pattern's `cells` comes with whether it folds.
pub(crate) fn allowed_values(
    cells: impl Iterator<Item = (Cell, bool)>,
    classes: &mut ClassTable,
    options: &Options,
) -> Result<Option<u32>> {
    let mut allowed =
        options.domain.as_ref().map(|set| classes.add_set(set, options)).transpose()?;
    if let Some(in_line) = in_line(classes, options)? {
        allowed = Some(classes.intersect(in_line, allowed)?);
    }
    if options.mode == Mode::Exclusive {
        let (mut constants, mut folded) = (Vec::new(), Vec::new());
        for (cell, folds) in cells {
            if let Cell::Constant(symbol) = cell {
                if folds { &mut folded } else { &mut constants }.try_push((symbol, symbol))?;
            }
        }
        classes.normalize(&mut folded, options.unit, true)?;
        let mut constants = collected(constants.into_iter().chain(folded))?;
        ranges::normalize(&mut constants);
        let others = Ranges::Owned(ranges::complement(&constants, options.unit)?);
        let others = classes.add(Class::new(others)?)?;
        allowed = Some(classes.intersect(others, allowed)?);
    }
    Ok(allowed)
}

/// The class of the symbols within a line, if the lines flag is set.
pub(crate) fn in_line(classes: &mut ClassTable, options: &Options) -> Result<Option<u32>> {
    options.keeps_lines().then(|| classes.add(Class::in_line(options.unit))).transpose()
}

/// Under the lines flag, no set and no wildcard covers a line end.
pub(crate) fn keep_in_line(
    cell: Cell,
    in_line: Option<u32>,
    classes: &mut ClassTable,
) -> Result<Cell> {
    Ok(match (cell, in_line) {
        (Cell::Any, Some(in_line)) => Cell::Set(in_line),
        (Cell::Set(class), Some(in_line)) => Cell::Set(classes.intersect(in_line, Some(class))?),
        _ => cell,
    })
}

/// What the whole-word and whole-line options ask of a match's start and of its end.
pub(crate) fn assertions_at_ends(options: &Options) -> Option<(Assertions, Assertions)> {
    let words = (Assertions::NO_WORD_BEFORE, Assertions::NO_WORD_AFTER);
    let lines = (Assertions::LINE_START, Assertions::LINE_END);
    let wanted = [options.whole_word.then_some(words), options.whole_line.then_some(lines)];
    wanted.into_iter().flatten().reduce(|one, other| (one.0 | other.0, one.1 | other.1))
}
