//! Works the options into a pattern: the mode, the domain, and the flags for lines, words and case.
//!
//! Afterwards every rule on one symbol is a class, and every rule on a match's ends is an assertion.
//! Only the injective rule is left, since it concerns several variables at once.

use super::fallible::{Grow, collected, filled};
use super::ranges::{self, Ranges};
use super::{
    Assertions, Cases, Cell, Class, ClassTable, Image, Mode, Node, Options, Result, Tree, Unit, dna,
};

/// What the options ask of a tree's variables, once the rest is worked into its nodes.
#[derive(Debug)]
pub(crate) struct Rules {
    /// By variable: the class of a one-symbol variable's value, or of each symbol of a string's.
    pub(crate) classes: Vec<Option<u32>>,
    /// Whether it has variables, which keep their values, and not groups.
    pub(crate) has_variables: bool,
    /// Whether different variables must have different values.
    pub(crate) injective: bool,
    /// The class of the symbols that `{!x}` or an image may cover.
    pub(crate) others: Option<u32>,
    /// The class of the symbols within a line, if the lines flag is set. No other symbol can be excused.
    pub(crate) in_line: Option<u32>,
    /// Whether every node ignores case, so that a folded text may stand for the real one. If not, no
    /// constant folds: it has become a class.
    pub(crate) folds: bool,
    pub(crate) cases: Cases,
    /// By variable, whether it has an image. It is empty if none has.
    pub(crate) has_image: Vec<bool>,
}

impl Rules {
    pub(crate) fn apply(tree: &mut Tree, options: &Options) -> Result<Self> {
        let has_image = gather_images(tree)?;
        let classes = variable_classes(tree, &has_image, options)?;
        let folds = folds_throughout(tree, options);
        let in_line = in_line(&mut tree.classes, options)?;
        for node in tree.root.iter_mut().chain(&mut tree.inner) {
            let Node::Cell { cell, folds: cell_folds } = node else { continue };
            *cell = match *cell {
                Cell::Constant(symbol) if *cell_folds && !folds => {
                    tree.classes.cases_of(symbol, options.cases())?.map_or(*cell, Cell::Set)
                }
                _ => keep_in_line(*cell, in_line, &mut tree.classes)?,
            };
        }
        if let Some((at_start, at_end)) = assertions_at_ends(options) {
            tree.root.try_extend(&[Node::Assert(at_end), Node::Assert(at_start)])?;
            tree.root.rotate_right(1);
        }
        let injective = options.mode != Mode::Function && options.has_variables();
        let mut others = in_line;
        if options.dna {
            let known = Ranges::Owned(dna::without_other_letters(options.unit.all_symbols())?);
            let known = tree.classes.add(Class::new(known)?)?;
            others = Some(tree.classes.intersect(known, in_line)?);
        }
        let (cases, has_variables) = (options.cases(), options.has_variables());
        Ok(Self { classes, has_variables, injective, others, in_line, folds, cases, has_image })
    }
}

/// By variable, whether it may be bound inside a budget. It is empty if there is no budget.
pub(crate) fn excusable_variables(tree: &Tree) -> Result<Vec<bool>> {
    let mut all = filled(false, if tree.has_budget { tree.names.len() } else { 0 })?;
    tree.each_excusable(&mut |node, _| {
        node.binds().inspect(|&(variable, _)| all[variable as usize] = true);
    });
    Ok(all)
}

/// Makes an image of every occurrence of a variable that has one, since its value need not be a symbol of
/// the text. Returns by variable whether it has, or nothing if none has.
///
/// `{!x}` counts as an image if an occurrence of `x` can be excused, since it may then come before the value is known.
fn gather_images(tree: &mut Tree) -> Result<Vec<bool>> {
    let (mut has_image, is_excusable) = (Vec::new(), excusable_variables(tree)?);
    for node in tree.root.iter().chain(&tree.inner) {
        let variable = match *node {
            Node::Image { variable, .. } => variable,
            Node::Other { variable, .. } if is_excusable.get(variable as usize) == Some(&true) => {
                variable
            }
            _ => continue,
        };
        has_image.try_resize(tree.names.len(), false)?;
        has_image[variable as usize] = true;
    }
    for node in tree.root.iter_mut().chain(&mut tree.inner) {
        if let Node::Cell { cell: Cell::Variable(variable), folds }
        | Node::Other { variable, folds } = *node
            && has_image.get(variable as usize) == Some(&true)
        {
            let negated = matches!(node, Node::Other { .. });
            *node = Node::Image { variable, image: Image::SAME, negated, folds };
        }
    }
    Ok(has_image)
}

/// In DNA, a group that is copied covers only bases: two unknown letters are not known to be equal.
fn group_classes(tree: &mut Tree, options: &Options) -> Result<Vec<Option<u32>>> {
    let mut classes = filled(None, tree.names.len())?;
    if options.dna {
        let bases = tree.classes.add_static(dna::BASES)?;
        for node in tree.root.iter().chain(&tree.inner) {
            if let Node::Copy { variable, .. } = *node {
                classes[variable as usize] = Some(bases);
            }
        }
    }
    Ok(classes)
}

fn variable_classes(
    tree: &mut Tree,
    has_image: &[bool],
    options: &Options,
) -> Result<Vec<Option<u32>>> {
    if tree.names.len() == 0 || !options.has_variables() {
        return group_classes(tree, options);
    }
    let cells = tree.root.iter().chain(&tree.inner).filter_map(|node| match *node {
        Node::Cell { cell, folds } => Some((cell, folds)),
        _ => None,
    });
    let of_symbols = allowed_values(cells.clone(), &mut tree.classes, options)?;
    let of_strings = domain(&mut tree.classes, options)?;
    // The value behind an image may be a line end, and in UTF-8 any number of 32 bits.
    let mut of_images = None;
    if !has_image.is_empty() {
        let values = of_strings.map(|class| tree.classes.of_values(class, options.unit));
        let unit = if options.unit == Unit::Utf8 { Unit::U32 } else { options.unit };
        of_images = allowed_by_mode(cells, values.transpose()?, &mut tree.classes, options, unit)?;
    }
    let mut classes = collected((0..tree.names.len()).map(|variable| {
        match (tree.definition(variable as u32), has_image.get(variable)) {
            (Some(_), _) => of_strings,
            (_, Some(true)) => of_images,
            _ => of_symbols,
        }
    }))?;
    for &(variable, mut class) in &tree.restrictions {
        if has_image.get(variable as usize) == Some(&true) {
            class = tree.classes.of_values(class, options.unit)?;
        }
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
            options.cases().has_others(symbol).then_some(folds)
        }
        Node::Cell { folds, .. }
        | Node::Other { folds, .. }
        | Node::Copy { folds, .. }
        | Node::Image { folds, .. }
        | Node::Reversed { folds, .. }
        | Node::Bind { folds, .. } => Some(folds),
        _ => None,
    });
    // Only the option gives the domain the other cases of its letters.
    let may_fold = options.ignores_case() || options.domain.is_none();
    all.next().map_or(options.ignores_case(), |first| may_fold && first && all.all(|folds| folds))
}

/// The class that the domain, the lines flag and exclusive mode leave to every one-symbol variable.
/// Each of the pattern's `cells` comes with whether it folds.
pub(crate) fn allowed_values(
    cells: impl Iterator<Item = (Cell, bool)>,
    classes: &mut ClassTable,
    options: &Options,
) -> Result<Option<u32>> {
    let allowed =
        allowed_by_mode(cells, domain(classes, options)?, classes, options, options.unit)?;
    match in_line(classes, options)? {
        Some(in_line) => classes.intersect(in_line, allowed).map(Some),
        None => Ok(allowed),
    }
}

/// The class that every variable's symbols are in, if there is a domain or the text is DNA.
pub(crate) fn domain(classes: &mut ClassTable, options: &Options) -> Result<Option<u32>> {
    let domain = options.domain.as_ref().map(|set| classes.add_set(set, options)).transpose()?;
    if !options.dna {
        return Ok(domain);
    }
    let bases = classes.add_static(dna::BASES)?;
    classes.intersect(bases, domain).map(Some)
}

/// Of the symbols of `unit` that are `allowed`, the class that exclusive mode leaves.
fn allowed_by_mode(
    cells: impl Iterator<Item = (Cell, bool)>,
    mut allowed: Option<u32>,
    classes: &mut ClassTable,
    options: &Options,
    unit: Unit,
) -> Result<Option<u32>> {
    if options.mode == Mode::Exclusive {
        let (mut constants, mut folded) = (Vec::new(), Vec::new());
        for (cell, folds) in cells {
            if let Cell::Constant(symbol) = cell {
                if folds { &mut folded } else { &mut constants }.try_push((symbol, symbol))?;
            }
        }
        classes.normalize(&mut folded, Some(options.cases()))?;
        let mut constants = collected(constants.into_iter().chain(folded))?;
        ranges::normalize(&mut constants);
        let others = Ranges::Owned(ranges::complement(&constants, unit)?);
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
