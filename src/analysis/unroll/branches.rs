//! The parts of a pattern that multiply its prefixes, as far as there is room: repeats and choices.

use super::{Binding, Prefix, Slot, Unroller};
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::ranges::{self, Ranges};
use crate::pattern::{Cell, Class, Count, Node, Result};

impl Unroller<'_> {
    pub(super) fn repeat(
        &mut self,
        own: &mut Vec<Prefix>,
        body: &[Node],
        count: Count,
        room: usize,
    ) -> Result<()> {
        for _ in 0..count.least {
            if own.iter().all(|prefix| prefix.has_ended) {
                return Ok(());
            }
            self.sequence(own, body, room)?;
        }
        let (each, first_copies) = (room / own.len(), own.len());
        for index in (0..first_copies).filter(|_| !count.is_exact()) {
            // a prefix is left behind after each further copy. The last one stands for all the rest.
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
        own: &mut Vec<Prefix>,
        branches: &[Node],
        room: usize,
    ) -> Result<()> {
        if branches.len() > room {
            return self.merged(own, branches);
        }
        let before = own.remove(0);
        for &branch in branches {
            let mut ways = collected([Prefix { is_rough: true, ..before.clone() }])?;
            self.sequence(&mut ways, self.tree.inside(branch), room / branches.len())?;
            ways.into_iter().try_for_each(|prefix| own.try_push(prefix))?;
        }
        Ok(())
    }

    /// Adds, for each position that all branches have, the class of what any of them has there.
    fn merged(&mut self, own: &mut Vec<Prefix>, branches: &[Node]) -> Result<()> {
        let (start, unequal, links) =
            (own[0].slots.len(), own[0].unequal.len(), own[0].links.len());
        let (assertions, distinct) = (own[0].assertions.len(), own[0].distinct.len());
        let last_assertion = own[0].assertions.last().copied();
        let (mut unions, mut lengths, mut has_ended) = (Vec::<Vec<_>>::new(), None, false);
        for &branch in branches {
            let nodes = self.tree.inside(branch);
            self.sequence(own, nodes, 1)?;
            let prefix = &mut own[0];
            let added = &prefix.slots[start..];
            has_ended |= prefix.has_ended || lengths.is_some_and(|length| length != added.len());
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
                prefix.is_rough |= class.is_none() && slot != Slot::Class(None);
                union.try_extend(class.unwrap_or(self.unit.all_symbols()))?;
                ranges::normalize(union);
            }
            prefix.is_rough |=
                !matches!(nodes, [Node::Cell { cell, .. }] if !matches!(cell, Cell::Variable(_)));
            prefix.slots.truncate(start);
            prefix.unequal.truncate(unequal);
            prefix.links.truncate(links);
            prefix.distinct.truncate(distinct);
            prefix.assertions.truncate(assertions);
            prefix
                .assertions
                .iter_mut()
                .rev()
                .zip(last_assertion)
                .for_each(|(last, old)| *last = old);
            prefix.has_ended = false;
            self.unbind_from(prefix, start, nodes);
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
    fn unbind_from(&self, prefix: &mut Prefix, start: usize, nodes: &[Node]) {
        for &node in nodes {
            if let Some((variable, is_anew)) = node.binds() {
                let binding = &mut prefix.bindings[variable as usize];
                if is_anew || !matches!(*binding, Binding::At(at, _) if (at as usize) < start) {
                    *binding = Binding::Unknown;
                }
            }
            self.unbind_from(prefix, start, self.tree.inside(node));
        }
    }
}
