//! Warns of variables that seem to be there only to read values, and that the default mode makes differ.
//!
//! In the text syntax, `{a}{b}{c}` is the usual way to ask for three different symbols, so only strings
//! count there.

use crate::pattern::{
    Cell, Mode, Node, Options, Remedy, Syntax, Tree, WarningKind, Warnings, ranges,
};

/// A pattern with more variables than this is not written by hand.
const MAX_VARIABLES: usize = 64;

/// A bit for each variable.
type Variables = u64;

pub(super) fn check(source: &[u8], options: &Options, tree: &Tree, warnings: &mut Warnings) {
    if options.is_mode_chosen || !(2..=MAX_VARIABLES).contains(&tree.names.len()) {
        return;
    }
    let (mut seen, mut repeated) = (0, 0);
    for &node in tree.root.iter().chain(&tree.inner) {
        let bit = variable_of(node).map_or(0, |variable| 1 << variable);
        (seen, repeated) = (seen | bit, repeated | seen & bit);
        if let Node::Repeat { body, count } = node
            && count.most > 1
        {
            let inside = tree.nodes(body).iter().filter_map(|&node| variable_of(node));
            repeated = inside.fold(repeated, |all, variable| all | 1 << variable);
        }
    }
    let counts =
        |&variable: &u32| options.syntax == Syntax::Hex || tree.definition(variable).is_some();
    let all =
        (0..tree.names.len() as u32).filter(counts).fold(0, |all, variable| all | 1 << variable);
    let single: Variables = all & !repeated;
    if single.count_ones() < 2 {
        return;
    }
    let Some(pair) = rivals(tree, &tree.root, single, &mut 0) else { return };
    let [one, other] = pair.map(|variable| tree.names.get(variable as usize).unwrap_or_default());
    let spellings = [format!("{{{other}}}"), format!("{{{other}:")];
    let offset = (0..source.len())
        .find(|&at| spellings.iter().any(|spelling| source[at..].starts_with(spelling.as_bytes())));
    warnings.add(
        WarningKind::DistinctVariables,
        offset.unwrap_or(0),
        format_args!(
            "different variables must have different values, so nothing matches where {{{one:.40}}} \
             equals {{{other:.40}}}"
        ),
        Remedy::Mode(Mode::Function).between("", " if they only read values"),
    );
}

fn variable_of(node: Node) -> Option<u32> {
    match node {
        Node::Cell { cell: Cell::Variable(variable), .. }
        | Node::Other { variable, .. }
        | Node::Copy { variable, .. }
        | Node::Image { variable, .. }
        | Node::Reversed { variable, .. }
        | Node::Bind { variable, .. } => Some(variable),
        _ => None,
    }
}

/// Two of the `single` variables that one match can pass, and that could be equal. It adds those of `nodes`
/// to the ones that a match may have `passed`.
fn rivals(
    tree: &Tree,
    nodes: &[Node],
    single: Variables,
    passed: &mut Variables,
) -> Option<[u32; 2]> {
    nodes.iter().filter(|node| !node.is_deep()).find_map(|&node| {
        if let Node::Choice(branches) = node {
            let before = *passed;
            return tree.nodes(branches).iter().find_map(|&branch| {
                let mut own = before;
                let pair = rivals(tree, tree.inside(branch), single, &mut own);
                *passed |= own;
                pair
            });
        }
        let Some(variable) = variable_of(node) else {
            return rivals(tree, tree.inside(node), single, passed);
        };
        if single >> variable & 1 == 0 || matches!(node, Node::Image { .. }) {
            return None;
        }
        let mut earlier = (0..variable).filter(|earlier| *passed >> earlier & 1 != 0);
        let rival = earlier.find(|&earlier| may_be_equal(tree, earlier, variable));
        *passed |= 1 << variable;
        rival.map(|earlier| [earlier, variable])
    })
}

/// It goes by the lengths and the first symbols alone.
fn may_be_equal(tree: &Tree, one: u32, other: u32) -> bool {
    let lengths = |variable| {
        let lengths = tree.definition(variable).map(|definition| definition.lengths);
        lengths.map_or((1, 1), |it| (it.least, it.greatest.unwrap_or(usize::MAX)))
    };
    let ((least, most), (other_least, other_most)) = (lengths(one), lengths(other));
    let overlap = |one: u32, other: u32| {
        let [one, other] = [one, other].map(|class| tree.classes.get(class).as_ranges());
        let common = one.zip(other).and_then(|(one, other)| ranges::intersection(one, other).ok());
        common.is_none_or(|common| !common.is_empty())
    };
    least <= other_most
        && other_least <= most
        && match (first_cell(tree, one), first_cell(tree, other)) {
            (Cell::Constant(one), Cell::Constant(other)) => one == other,
            (Cell::Constant(symbol), Cell::Set(class))
            | (Cell::Set(class), Cell::Constant(symbol)) => {
                tree.classes.get(class).contains(symbol)
            }
            (Cell::Set(one), Cell::Set(other)) => overlap(one, other),
            _ => true,
        }
}

/// What a variable's value begins with, as far as that is plain to see.
fn first_cell(tree: &Tree, variable: u32) -> Cell {
    let Some(definition) = tree.definition(variable) else {
        let restriction = tree.restrictions.iter().find(|pair| pair.0 == variable);
        return restriction.map_or(Cell::Any, |pair| Cell::Set(pair.1));
    };
    let mut nodes = tree.nodes(definition.body);
    loop {
        match nodes.first() {
            Some(&Node::Repeat { body, count }) if count.least > 0 => nodes = tree.nodes(body),
            Some(&Node::Cell { cell, .. }) => return cell,
            _ => return Cell::Any,
        }
    }
}
