//! The parts of a pattern that multiply its outlines, as far as there is room: repeats and choices.

use super::{Binding, Outline, Outliner, Slot};
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::ranges::{self, Ranges};
use crate::pattern::{Cell, Class, Count, Node, Result};

impl Outliner<'_> {
    pub(super) fn repeat(
        &mut self,
        own: &mut Vec<Outline>,
        body: &[Node],
        count: Count,
        room: usize,
    ) -> Result<()> {
        for _ in 0..count.least {
            if own.iter().all(|outline| outline.has_ended) {
                return Ok(());
            }
            self.sequence(own, body, room)?;
        }
        let (each, first_copies) = (room / own.len(), own.len());
        for index in (0..first_copies).filter(|_| !count.is_exact()) {
            // An outline is left behind after each further copy. The last one stands for all the rest.
            let mut longer = collected([std::mem::take(&mut own[index])])?;
            longer[0].is_rough = true;
            let mut copies = count.least;
            while copies < count.most
                && ((copies - count.least) as usize) < each - 1
                && !longer[0].has_ended
            {
                own.try_push(longer[0].clone())?;
                self.sequence(&mut longer, body, 1)?;
                copies += 1;
            }
            longer[0].has_ended |= copies < count.most;
            own[index] = longer.swap_remove(0);
        }
        Ok(())
    }

    pub(super) fn choice(
        &mut self,
        own: &mut Vec<Outline>,
        branches: &[Node],
        room: usize,
    ) -> Result<()> {
        if branches.len() > room {
            return self.merged(own, branches);
        }
        let before = own.remove(0);
        for &branch in branches {
            let mut ways = collected([Outline { is_rough: true, ..before.clone() }])?;
            self.sequence(&mut ways, self.tree.inside(branch), room / branches.len())?;
            ways.into_iter().try_for_each(|outline| own.try_push(outline))?;
        }
        Ok(())
    }

    /// Adds, for each position that all branches have, the class of what any of them has there.
    fn merged(&mut self, own: &mut Vec<Outline>, branches: &[Node]) -> Result<()> {
        let (start, unequal, links) =
            (own[0].slots.len(), own[0].unequal.len(), own[0].links.len());
        let (assertions, distinct) = (own[0].assertions.len(), own[0].distinct.len());
        let last_assertion = own[0].assertions.last().copied();
        let (mut unions, mut lengths, mut has_ended) = (Vec::<Vec<_>>::new(), None, false);
        for &branch in branches {
            let nodes = self.tree.inside(branch);
            self.sequence(own, nodes, 1)?;
            let outline = &mut own[0];
            let added = &outline.slots[start..];
            has_ended |= outline.has_ended || lengths.is_some_and(|length| length != added.len());
            let length = added.len().min(lengths.unwrap_or(usize::MAX));
            lengths = Some(length);
            unions.try_resize(length, Vec::new())?;
            for (union, &slot) in unions.iter_mut().zip(added) {
                let class = match slot {
                    Slot::Constant(symbol) => {
                        union.try_push((symbol, symbol))?;
                        continue;
                    }
                    Slot::Class(class) => {
                        class.and_then(|class| self.classes.get(class).as_ranges())
                    }
                    Slot::Same(_) => None,
                };
                outline.is_rough |= class.is_none() && slot != Slot::Class(None);
                union.try_extend(class.unwrap_or(self.unit.all_symbols()))?;
                ranges::normalize(union);
            }
            outline.is_rough |=
                !matches!(nodes, [Node::Cell { cell, .. }] if !matches!(cell, Cell::Variable(_)));
            outline.slots.truncate(start);
            outline.unequal.truncate(unequal);
            outline.links.truncate(links);
            outline.distinct.truncate(distinct);
            outline.assertions.truncate(assertions);
            outline
                .assertions
                .iter_mut()
                .rev()
                .zip(last_assertion)
                .for_each(|(last, old)| *last = old);
            outline.has_ended = false;
            self.unbind_from(outline, start, nodes);
        }
        for mut union in unions {
            ranges::normalize(&mut union);
            let slot = match union[..] {
                [(first, last)] if first == last => Slot::Constant(first),
                _ => Slot::Class(Some(self.classes.add(Class::new(Ranges::Owned(union))?)?)),
            };
            self.push(&mut own[0], slot)?;
        }
        own[0].has_ended |= has_ended;
        Ok(())
    }

    /// Forgets what `nodes` have bound from the position `start` on.
    fn unbind_from(&self, outline: &mut Outline, start: usize, nodes: &[Node]) {
        for &node in nodes {
            if let Node::Capture { variable, .. }
            | Node::Bind { variable, .. }
            | Node::Image { variable, .. }
            | Node::Cell { cell: Cell::Variable(variable), .. } = node
            {
                let binding = &mut outline.bindings[variable as usize];
                if matches!(node, Node::Capture { .. })
                    || !matches!(*binding, Binding::At(at, _) if (at as usize) < start)
                {
                    *binding = Binding::Unknown;
                }
            }
            self.unbind_from(outline, start, self.tree.inside(node));
        }
    }
}
