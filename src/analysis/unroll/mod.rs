//! Writes out the beginning of a pattern as problems of fixed length, for the SIMD engine.
//!
//! Every match begins with one of a pattern's prefixes. That of `([a-z])\1{2,}` is three equal letters.
//! `(.{2,6})\1` has five, one for each length, or a single rough one if there is no room for five. If a
//! pattern has one prefix which leaves nothing out, then that is the pattern.

mod branches;
mod images;
mod lower;

use super::problem::Problem;
use super::relation::Link;
use crate::pattern::fallible::{Grow, collected, filled};
use crate::pattern::{Assertions, Cell, ClassTable, Image, Node, Result, Rules, Tree, Unit};

/// In injective mode, up to this many variables are told apart pair by pair.
const MAX_DISTINCT: usize = 16;

/// What is asked of one symbol.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Slot {
    Constant(u64),
    /// `None` is the class of all symbols.
    Class(Option<u32>),
    /// It equals the symbol at this earlier position, whose slot is a class.
    Same(u32),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Binding {
    Unbound,
    /// Its position and its length.
    At(u32, u32),
    Unknown,
}

#[derive(Clone, Default)]
struct Prefix {
    slots: Vec<Slot>,
    assertions: Vec<(u32, Assertions)>,
    /// Pairs of positions whose symbols differ. The later one may be that of the next slot.
    unequal: Vec<(u32, u32)>,
    links: Vec<Link>,
    /// By variable. The images are those that have bound the variables, and are none if no variable has one.
    bindings: Vec<Binding>,
    images: Vec<Image>,
    /// The spans of the variables that the mode's rule applies to, with their images.
    distinct: Vec<(u32, u32, Image)>,
    /// Whether it leaves out something that the pattern asks, and whether it has ended early.
    is_rough: bool,
    has_ended: bool,
}

impl Prefix {
    /// Whether it matches wherever `other` does, as `aa` does for `aaa`.
    fn is_implied_by(&self, other: &Self) -> bool {
        other.slots.starts_with(&self.slots)
            && other.assertions.starts_with(&self.assertions)
            && other.unequal.starts_with(&self.unequal)
            && other.links.starts_with(&self.links)
    }

    fn image_of(&self, variable: u32) -> Image {
        self.images.get(variable as usize).copied().unwrap_or(Image::SAME)
    }
}

pub(crate) struct Unroller<'a> {
    tree: &'a Tree,
    rules: &'a Rules,
    unit: Unit,
    /// The tree's classes, and unions of them.
    classes: ClassTable,
    longest: usize,
}

impl<'a> Unroller<'a> {
    /// Its prefixes end after `longest` symbols.
    pub(crate) fn new(
        tree: &'a Tree,
        rules: &'a Rules,
        unit: Unit,
        longest: usize,
    ) -> Result<Self> {
        Ok(Self { tree, rules, unit, classes: tree.classes.copy()?, longest })
    }

    /// The problem whose matches and spans are the pattern's, if there is one.
    pub(crate) fn exact(mut self) -> Result<Option<Problem>> {
        let mut prefix = self.prefixes(1)?.remove(0);
        let span = |binding: &Binding| {
            if let Binding::At(at, length) = *binding { Some((at, length)) } else { None }
        };
        let spans = collected(prefix.bindings.iter().map_while(span))?;
        let length = prefix.slots.len() as u32;
        let is_whole = spans.len() == prefix.bindings.len()
            && prefix.unequal.iter().all(|pair| pair.1 < length)
            && prefix.assertions.iter().all(|&(at, flags)| {
                // No line begins at the text's end, but that is no place for a symbol either.
                flags.plain()
                    == if at < length { flags.without(Assertions::NOT_AT_END) } else { flags }
            });
        if prefix.is_rough || prefix.has_ended || !is_whole {
            return Ok(None);
        }
        let images = std::mem::take(&mut prefix.images);
        Ok(self.problem(prefix)?.map(|problem| Problem { spans: Some(spans), images, ..problem }))
    }

    /// Up to `room` problems, one of which matches wherever the pattern does. There are none if one of
    /// them would ask nothing.
    pub(crate) fn rough(mut self, room: usize) -> Result<Vec<Problem>> {
        let mut problems = Vec::new();
        let (mut all, mut needed) = (self.prefixes(room)?, Vec::<Prefix>::new());
        all.sort_unstable_by_key(|prefix| prefix.slots.len());
        for prefix in all {
            if !needed.iter().any(|shorter| shorter.is_implied_by(&prefix)) {
                needed.try_push(prefix)?;
            }
        }
        for prefix in needed {
            let asks = prefix.slots.iter().any(|&slot| slot != Slot::Class(None))
                || !prefix.assertions.is_empty()
                || prefix.links.iter().any(|link| link.holds);
            match self.problem(prefix)?.filter(|_| asks) {
                Some(problem) => problems.try_push(problem)?,
                None => return Ok(Vec::new()),
            }
        }
        Ok(problems)
    }

    fn prefixes(&mut self, room: usize) -> Result<Vec<Prefix>> {
        let bindings = filled(Binding::Unbound, self.tree.names.len())?;
        let images = filled(Image::SAME, self.rules.has_image.len())?;
        let mut all = collected([Prefix { bindings, images, ..Prefix::default() }])?;
        self.sequence(&mut all, &self.tree.root, room)?;
        Ok(all)
    }

    /// Adds `nodes` to each of the prefixes, which may multiply until they are `room`.
    fn sequence(&mut self, all: &mut Vec<Prefix>, nodes: &[Node], room: usize) -> Result<()> {
        for &node in nodes {
            let (count, open) = (all.len(), all.iter().filter(|prefix| !prefix.has_ended).count());
            let Some(spare) = room.saturating_sub(count).checked_div(open) else { break };
            for index in 0..count {
                if all[index].has_ended {
                    continue;
                }
                if node.is_deep() {
                    (all[index].is_rough, all[index].has_ended) = (true, true);
                    continue;
                }
                if self.element(&mut all[index], node)? {
                    continue;
                }
                let mut own = collected([std::mem::take(&mut all[index])])?;
                self.compound(&mut own, node, 1 + spare)?;
                all[index] = own.swap_remove(0);
                own.into_iter().try_for_each(|prefix| all.try_push(prefix))?;
            }
        }
        Ok(())
    }

    fn push(&self, prefix: &mut Prefix, slot: Slot) -> Result<()> {
        prefix.has_ended |= prefix.slots.len() == self.longest;
        if prefix.has_ended { Ok(()) } else { prefix.slots.try_push(slot) }
    }

    /// Adds a node that has no body. Returns false, and adds nothing, for any other.
    fn element(&mut self, prefix: &mut Prefix, node: Node) -> Result<bool> {
        let here = prefix.slots.len() as u32;
        let added = match node {
            Node::Cell { cell: Cell::Constant(symbol), .. } => {
                self.push(prefix, Slot::Constant(symbol))
            }
            Node::Cell { cell: Cell::Any, .. } => self.push(prefix, Slot::Class(None)),
            Node::Cell { cell: Cell::Set(class), .. } => {
                self.push(prefix, Slot::Class(Some(class)))
            }
            Node::Cell { cell: Cell::Variable(variable), folds } => {
                if prefix.bindings[variable as usize] != Binding::Unbound {
                    return self.copy(prefix, variable, folds).map(|()| true);
                }
                self.push(prefix, Slot::Class(self.rules.classes[variable as usize]))?;
                self.admit(prefix, variable, (here, 1), folds)
            }
            Node::Other { variable, folds } => {
                self.differ(prefix, variable, folds)?;
                self.push(prefix, Slot::Class(self.rules.others))
            }
            Node::Copy { variable, folds } => self.copy(prefix, variable, folds),
            Node::Image { variable, image, negated, folds } => {
                self.image(prefix, (variable, image), negated, folds)
            }
            Node::Reversed { variable, folds } => self.reversed(prefix, variable, folds),
            Node::Call(_) | Node::Verb(_) => {
                self.anything(prefix, self.tree.lengths_of(&[node]).fixed())
            }
            Node::Assert(added) => match prefix.assertions.last_mut() {
                Some((last, there)) if *last == here => {
                    *there |= added;
                    Ok(())
                }
                _ => prefix.assertions.try_push((here, added)),
            },
            Node::Repeat { .. } | Node::Choice(_) | Node::Branch(_) | Node::Condition { .. } => {
                return Ok(false);
            }
            Node::Atomic(_) | Node::Look { .. } | Node::Capture { .. } | Node::Bind { .. } => {
                return Ok(false);
            }
            Node::Budget { .. } => return Ok(false),
        };
        added.map(|()| true)
    }

    /// Adds a node with a body to `own`, which is one prefix at first.
    fn compound(&mut self, own: &mut Vec<Prefix>, node: Node, room: usize) -> Result<()> {
        let (body, prefix) = (self.tree.inside(node), &mut own[0]);
        let here = prefix.slots.len() as u32;
        match node {
            Node::Repeat { count, .. } => self.repeat(own, body, count, room),
            Node::Choice(_) | Node::Condition { .. } => {
                prefix.is_rough |= matches!(node, Node::Condition { .. });
                self.choice(own, body, room)
            }
            Node::Look { behind, negated, .. } => self.look(prefix, body, !behind && negated),
            Node::Bind { variable, folds, .. }
                if prefix.bindings[variable as usize] != Binding::Unbound =>
            {
                self.forget(prefix, body);
                self.copy(prefix, variable, folds)
            }
            Node::Budget { .. } => {
                self.forget(prefix, body);
                self.anything(prefix, self.tree.lengths_of(body).fixed())
            }
            Node::Branch(_) | Node::Atomic(_) => self.sequence(own, body, room),
            Node::Capture { variable, .. } | Node::Bind { variable, .. } => {
                self.sequence(own, body, room)?;
                own.iter_mut().try_for_each(|prefix| {
                    let span = (here, prefix.slots.len() as u32 - here);
                    self.restrict(prefix, variable, here)?;
                    prefix.bindings[variable as usize] = Binding::At(span.0, span.1);
                    let Node::Bind { folds, .. } = node else { return Ok(()) };
                    self.admit(prefix, variable, span, folds)
                })
            }
            Node::Cell { .. } | Node::Other { .. } | Node::Copy { .. } | Node::Call(_) => {
                unreachable!("it has a body")
            }
            Node::Image { .. } | Node::Reversed { .. } | Node::Assert(_) | Node::Verb(_) => {
                unreachable!("it has a body")
            }
        }
    }

    /// Holds the slots from `start` on to the class of the string variable that covers them.
    fn restrict(&mut self, prefix: &mut Prefix, variable: u32, start: u32) -> Result<()> {
        let Some(allowed) = self.rules.classes[variable as usize] else { return Ok(()) };
        for slot in &mut prefix.slots[start as usize..] {
            match slot {
                Slot::Class(class) => *class = Some(self.classes.intersect(allowed, *class)?),
                Slot::Constant(symbol) => {
                    prefix.is_rough |= !self.classes.get(allowed).contains(*symbol)
                }
                Slot::Same(original) => prefix.is_rough |= *original < start,
            }
        }
        Ok(())
    }

    /// Binds a variable, and applies the mode's rule as far as single symbols can.
    fn admit(
        &self,
        prefix: &mut Prefix,
        variable: u32,
        span: (u32, u32),
        folds: bool,
    ) -> Result<()> {
        prefix.bindings[variable as usize] = Binding::At(span.0, span.1);
        if !self.rules.injective || prefix.has_ended {
            return Ok(());
        }
        if prefix.distinct.len() == MAX_DISTINCT || folds != self.rules.folds {
            prefix.is_rough = true;
            return Ok(());
        }
        let image = prefix.image_of(variable);
        for &(other, _, its_image) in prefix.distinct.iter().filter(|other| other.1 == span.1) {
            if span.1 != 1 || other >= span.0 {
                prefix.is_rough = true;
            } else if its_image == image {
                prefix.unequal.try_push((other, span.0))?;
            } else {
                prefix.links.try_push(Link::new(
                    (other, its_image),
                    (span.0, image),
                    false,
                    self.unit,
                ))?;
            }
        }
        prefix.distinct.try_push((span.0, span.1, image))
    }

    fn copy(&mut self, prefix: &mut Prefix, variable: u32, folds: bool) -> Result<()> {
        if let Binding::At(start, length) = prefix.bindings[variable as usize]
            && folds == self.rules.folds
        {
            return (start..start + length).try_for_each(|original| {
                match prefix.slots[original as usize] {
                    Slot::Class(_) => self.push(prefix, Slot::Same(original)),
                    slot @ (Slot::Constant(_) | Slot::Same(_)) => self.push(prefix, slot),
                }
            });
        }
        self.unknown_copy(prefix, variable)
    }

    /// Adds as many symbols of any kind as a variable covers, or ends the prefix if that may vary.
    fn unknown_copy(&mut self, prefix: &mut Prefix, variable: u32) -> Result<()> {
        let length =
            self.tree.definition(variable).map_or(Some(1), |string| string.lengths.fixed());
        self.anything(prefix, length)
    }

    /// Adds so many symbols of any kind, or ends the prefix if their number is not known.
    fn anything(&self, prefix: &mut Prefix, length: Option<usize>) -> Result<()> {
        (prefix.is_rough, prefix.has_ended) = (true, length.is_none());
        (0..length.unwrap_or(0).min(self.longest + 1))
            .try_for_each(|_| self.push(prefix, Slot::Class(None)))
    }

    /// Asks that the next symbol differ from a variable's, if that is one symbol at a known position.
    fn differ(&self, prefix: &mut Prefix, variable: u32, folds: bool) -> Result<()> {
        match prefix.bindings[variable as usize] {
            Binding::At(other, 1) if folds == self.rules.folds => {
                prefix.unequal.try_push((other, prefix.slots.len() as u32))?;
            }
            Binding::At(..) | Binding::Unbound | Binding::Unknown => prefix.is_rough = true,
        }
        Ok(())
    }

    /// Of all lookarounds, only `(?!\1)` and `(?!\1|\2)` are kept.
    fn look(&mut self, prefix: &mut Prefix, body: &[Node], is_negative_ahead: bool) -> Result<()> {
        match *body {
            [
                Node::Copy { variable, folds }
                | Node::Cell { cell: Cell::Variable(variable), folds },
            ] if is_negative_ahead => self.differ(prefix, variable, folds),
            [Node::Choice(branches)] if is_negative_ahead => {
                let tree = self.tree;
                tree.nodes(branches)
                    .iter()
                    .try_for_each(|&one| self.look(prefix, tree.inside(one), true))
            }
            _ => {
                prefix.is_rough = true;
                self.forget(prefix, body);
                Ok(())
            }
        }
    }

    /// Notes that `nodes` may or may not have bound their variables.
    fn forget(&self, prefix: &mut Prefix, nodes: &[Node]) {
        for &node in nodes {
            if let Some((variable, is_anew)) = node.binds() {
                let binding = &mut prefix.bindings[variable as usize];
                if is_anew || *binding == Binding::Unbound {
                    *binding = Binding::Unknown;
                }
            }
            self.forget(prefix, self.tree.inside(node));
        }
    }
}
