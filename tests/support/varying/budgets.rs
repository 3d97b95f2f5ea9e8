//! Gives random parts of a model a budget of mismatches.

use varmatch::Syntax;

use super::model::{Model, Node, Variable};
use super::shrink::with_children;
use crate::support::dice::Dice;

/// The model with budgets of up to `most`, if some try at adding them is sound.
pub fn added(dice: &mut Dice, model: Model, most: usize) -> Model {
    let tries = (0..10).map(|_| {
        let mut changed = model.clone();
        for _ in 0..dice.pick(&[1, 1, 1, 2, 2, 3]) {
            let id = dice.below(4 * changed.variables.len() + 1);
            let part = match changed.variables.get_mut(id) {
                Some(Variable::String(body)) => body,
                _ => &mut changed.root,
            };
            *part = somewhere(dice, part, most, model.syntax);
        }
        changed
    });
    let sound = tries.into_iter().find(Model::is_sound);
    sound.unwrap_or(model)
}

fn somewhere(dice: &mut Dice, node: &Node, most: usize, syntax: Syntax) -> Node {
    let size = if dice.one_in(10) { 0 } else { dice.size(1..=most) };
    let (budget, mut children) =
        (|node| Node::Budget(size, Box::new(node)), node.children().to_vec());
    // A jump of the hex syntax has no body that could be written.
    if children.is_empty()
        || syntax == Syntax::Hex && matches!(node, Node::Repeat(..))
        || dice.one_in(6)
    {
        return budget(node.clone());
    }
    let first = dice.below(children.len());
    if matches!(node, Node::Sequence(_)) && !dice.one_in(4) {
        let (first, last) =
            (dice.pick(&[0, first, first]), dice.within(first..=children.len() - 1));
        let part = Node::sequence(children.drain(first..=last));
        children.insert(first, budget(part));
    } else {
        children[first] = somewhere(dice, &children[first], most, syntax);
    }
    with_children(node, children)
}
