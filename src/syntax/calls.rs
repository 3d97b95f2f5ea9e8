//! Calls of a group, of a string variable or of the whole pattern, and what can be worked out only once all that
//! they call has been read.

use super::parser::Parser;
use super::references::no_string_variable;
use crate::pattern::fallible::filled;
use crate::pattern::{Definition, Error, Lengths, MAX_ELEMENTS, Node, Result, Tree, Verb};

/// Lengths are passed along a chain of up to so many calls. A longer one has no greatest length.
const MAX_PASSES: usize = 32;

impl Parser<'_> {
    /// Reads the rest of the call that begins at `offset`, up to `end`.
    pub(super) fn call(&mut self, end: &str, offset: usize) -> Result<()> {
        let mut ahead = self.cursor;
        let is_relative = ahead.eat("+") || ahead.eat("-");
        let is_whole = self.cursor.since(offset) == b"(?" && ahead.eat("R") || ahead.eat("0");
        let group = if is_whole && !is_relative && ahead.eat(end) {
            self.cursor = ahead;
            0
        } else {
            let group = self.group_before(end);
            self.variables_of(group, offset)?[0] + 1
        };
        self.first_call.get_or_insert(offset);
        self.builder.add(Node::Call(group))
    }

    /// Completes a tree that has calls, or groups that share a number.
    pub(super) fn settle(&mut self) -> Result<()> {
        let tree = &mut self.builder.tree;
        let has_shared = tree.definitions.iter().flatten().any(|it| it.is_shared);
        if self.first_call.is_none() && !has_shared {
            return Ok(());
        }
        if all(tree).any(|node| node == Node::Call(0)) {
            let root = std::mem::take(&mut tree.root);
            let (body, variables_end) =
                (tree.store(&root)?, self.builder.variables.keys().len() as u32);
            tree.whole =
                Some(Definition { body, lengths: Lengths::ANY, variables_end, is_shared: false });
            tree.root = root;
        }
        if has_shared {
            // What was worked out from one of the groups may not hold for the next.
            tree.definitions.iter_mut().flatten().for_each(|it| it.lengths = Lengths::ANY);
        }
        for _ in 0..MAX_PASSES {
            if !narrow_lengths(tree)? {
                break;
            }
        }
        for node in all(tree) {
            if let Node::Look { body, behind: true, .. } = node
                && !has_bound(tree, tree.nodes(body))
            {
                let place = self.lookbehinds.iter().rfind(|it| it.0 == body);
                return Err(unbounded_lookbehind(place.map_or(0, |it| it.1)));
            }
        }
        self.first_call.map_or(Ok(()), |offset| check_calls(tree, offset))
    }
}

fn all(tree: &Tree) -> impl Iterator<Item = Node> {
    tree.root.iter().chain(&tree.inner).copied()
}

/// Works the lengths of each definition out from those of the others, and tells whether any has changed.
fn narrow_lengths(tree: &mut Tree) -> Result<bool> {
    let mut found = filled(None::<Lengths>, tree.definitions.len())?;
    for node in all(tree) {
        if let Node::Capture { variable, body } | Node::Bind { variable, body, .. } = node {
            let (known, own) = (&mut found[variable as usize], tree.lengths_of(tree.nodes(body)));
            *known = Some(known.map_or(own, |known| known.or(own)));
        }
    }
    let whole = Some(tree.lengths_of(&tree.root));
    let mut has_changed = false;
    for pair in tree.definitions.iter_mut().zip(found).chain([(&mut tree.whole, whole)]) {
        // The least length of a group that always calls itself would rise for ever.
        if let (Some(Definition { lengths, .. }), Some(found)) = pair
            && (lengths.least == 0 || found.greatest.is_some())
        {
            has_changed |= std::mem::replace(lengths, found) != found;
        }
    }
    Ok(has_changed)
}

/// Refuses what no call can do, and notes how far the calls look.
fn check_calls(tree: &mut Tree, offset: usize) -> Result<()> {
    let mut is_called = filled(false, tree.definitions.len() + 1)?;
    for node in all(tree) {
        if let Node::Call(group) = node {
            tree.called(group).ok_or_else(|| no_string_variable(offset))?;
            is_called[group as usize] = true;
        }
    }
    let groups = (0..).zip(&is_called).filter(|pair| *pair.1).map(|pair| pair.0);
    let body = |tree: &Tree, group| tree.called(group).expect("it is defined").body;
    let looks = |tree: &Tree| {
        let each = groups.clone().map(|group| tree.looks(tree.nodes(body(tree, group))));
        each.fold((0, Some(0)), |all, one| {
            (one.0.max(all.0), one.1.zip(all.1).map(|(one, all)| one.max(all)))
        })
    };
    let direct = looks(tree);
    tree.looks_of_calls = Some(direct);
    let nested = looks(tree);
    tree.looks_of_calls = Some((direct.0, direct.1.filter(|_| nested.1 == direct.1)));
    let is_in_call = |verb| {
        groups
            .clone()
            .any(|group| tree.has(tree.nodes(body(tree, group)), &|it| it == Node::Verb(verb)))
    };
    let is_calling_lookaround = |node| {
        matches!(node, Node::Look { .. }) && tree.has(&[node], &|it| matches!(it, Node::Call(_)))
    };
    let cause = match () {
        () if nested.0 > direct.0 => "a group that is called has a call in a lookbehind",
        () if is_in_call(Verb::Skip) => "a group that is called has `(*SKIP)`",
        () if is_in_call(Verb::Keep) && all(tree).any(is_calling_lookaround) => {
            r"a group that is called has `\K`, and a lookaround has a call"
        }
        () => return Ok(()),
    };
    Err(Error::syntax(offset, format!("{cause}, which is not supported"))
        .with_hint("write the group out in place of its call"))
}

pub(super) fn has_bound(tree: &Tree, nodes: &[Node]) -> bool {
    tree.lengths_of(nodes).greatest.is_some_and(|most| most <= MAX_ELEMENTS)
}

pub(super) fn unbounded_lookbehind(offset: usize) -> Error {
    Error::syntax(offset, "this lookbehind has no bound on its length").with_hint(
        "give its repeats a maximum, as in {1,20}, and refer only to groups that have ended",
    )
}
