//! Writes out the beginning of a pattern as problems of fixed length, for the SIMD engine.
//!
//! Every match begins with one of a pattern's *outlines*. That of `([a-z])\1{2,}` is three equal letters.
//! `(.{2,6})\1` has five, one for each length, or a single rough one if there is no room for five. If a
//! pattern has one outline which leaves nothing out, then that is the pattern.

mod branches;
mod images;
mod lower;

use crate::engine::{Link, Problem};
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
struct Outline {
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

impl Outline {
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

pub(super) struct Outliner<'a> {
    tree: &'a Tree,
    rules: &'a Rules,
    unit: Unit,
    /// The tree's classes, and unions of them.
    classes: ClassTable,
    longest: usize,
}

impl<'a> Outliner<'a> {
    /// Its outlines end after `longest` symbols.
    pub(super) fn new(
        tree: &'a Tree,
        rules: &'a Rules,
        unit: Unit,
        longest: usize,
    ) -> Result<Self> {
        Ok(Self { tree, rules, unit, classes: tree.classes.copy()?, longest })
    }

    /// The problem whose matches and spans are the pattern's, if there is one.
    pub(super) fn exact(mut self) -> Result<Option<Problem>> {
        let mut outline = self.outlines(1)?.remove(0);
        let span = |binding: &Binding| {
            if let Binding::At(at, length) = *binding { Some((at, length)) } else { None }
        };
        let spans = collected(outline.bindings.iter().map_while(span))?;
        let length = outline.slots.len() as u32;
        let is_whole = spans.len() == outline.bindings.len()
            && outline.unequal.iter().all(|pair| pair.1 < length)
            && outline.assertions.iter().all(|&(at, flags)| {
                // No line begins at the text's end, but that is no place for a symbol either.
                flags.plain()
                    == if at < length { flags.without(Assertions::NOT_AT_END) } else { flags }
            });
        if outline.is_rough || outline.has_ended || !is_whole {
            return Ok(None);
        }
        let images = std::mem::take(&mut outline.images);
        Ok(self.problem(outline)?.map(|problem| Problem { spans: Some(spans), images, ..problem }))
    }

    /// Up to `room` problems, one of which matches wherever the pattern does. There are none if one of
    /// them would ask nothing.
    pub(super) fn rough(mut self, room: usize) -> Result<Vec<Problem>> {
        let mut problems = Vec::new();
        let (mut all, mut needed) = (self.outlines(room)?, Vec::<Outline>::new());
        all.sort_unstable_by_key(|outline| outline.slots.len());
        for outline in all {
            if !needed.iter().any(|shorter| shorter.is_implied_by(&outline)) {
                needed.try_push(outline)?;
            }
        }
        for outline in needed {
            let asks = outline.slots.iter().any(|&slot| slot != Slot::Class(None))
                || !outline.assertions.is_empty()
                || outline.links.iter().any(|link| link.holds);
            match self.problem(outline)?.filter(|_| asks) {
                Some(problem) => problems.try_push(problem)?,
                None => return Ok(Vec::new()),
            }
        }
        Ok(problems)
    }

    fn outlines(&mut self, room: usize) -> Result<Vec<Outline>> {
        let bindings = filled(Binding::Unbound, self.tree.names.len())?;
        let images = filled(Image::SAME, self.rules.has_image.len())?;
        let mut all = collected([Outline { bindings, images, ..Outline::default() }])?;
        self.sequence(&mut all, &self.tree.root, room)?;
        Ok(all)
    }

    /// Adds `nodes` to each of the outlines, which may multiply until they are `room`.
    fn sequence(&mut self, all: &mut Vec<Outline>, nodes: &[Node], room: usize) -> Result<()> {
        for &node in nodes {
            let (count, open) =
                (all.len(), all.iter().filter(|outline| !outline.has_ended).count());
            let Some(spare) = room.saturating_sub(count).checked_div(open) else { break };
            for index in 0..count {
                if all[index].has_ended {
                    continue;
                }
                if node.is_deep() {
                    (all[index].is_rough, all[index].has_ended) = (true, true);
                    continue;
                }
                if node.body().is_none() {
                    self.element(&mut all[index], node)?;
                    continue;
                }
                let mut own = collected([std::mem::take(&mut all[index])])?;
                self.compound(&mut own, node, 1 + spare)?;
                all[index] = own.swap_remove(0);
                own.into_iter().try_for_each(|outline| all.try_push(outline))?;
            }
        }
        Ok(())
    }

    fn push(&self, outline: &mut Outline, slot: Slot) -> Result<()> {
        outline.has_ended |= outline.slots.len() == self.longest;
        if outline.has_ended { Ok(()) } else { outline.slots.try_push(slot) }
    }

    fn element(&mut self, outline: &mut Outline, node: Node) -> Result<()> {
        let here = outline.slots.len() as u32;
        match node {
            Node::Cell { cell: Cell::Constant(symbol), .. } => {
                self.push(outline, Slot::Constant(symbol))
            }
            Node::Cell { cell: Cell::Any, .. } => self.push(outline, Slot::Class(None)),
            Node::Cell { cell: Cell::Set(class), .. } => {
                self.push(outline, Slot::Class(Some(class)))
            }
            Node::Cell { cell: Cell::Variable(variable), folds } => {
                if outline.bindings[variable as usize] != Binding::Unbound {
                    return self.copy(outline, variable, folds);
                }
                self.push(outline, Slot::Class(self.rules.classes[variable as usize]))?;
                self.admit(outline, variable, (here, 1), folds)
            }
            Node::Other { variable, folds } => {
                self.differ(outline, variable, folds)?;
                self.push(outline, Slot::Class(self.rules.others))
            }
            Node::Copy { variable, folds } => self.copy(outline, variable, folds),
            Node::Image { variable, image, negated, folds } => {
                self.image(outline, (variable, image), negated, folds)
            }
            Node::Reversed { variable, folds } => self.reversed(outline, variable, folds),
            Node::Assert(added) => match outline.assertions.last_mut() {
                Some((last, there)) if *last == here => {
                    *there |= added;
                    Ok(())
                }
                _ => outline.assertions.try_push((here, added)),
            },
            _ => unreachable!("it has no body"),
        }
    }

    /// Adds a node with a body to `own`, which is one outline at first.
    fn compound(&mut self, own: &mut Vec<Outline>, node: Node, room: usize) -> Result<()> {
        let (body, outline) = (self.tree.inside(node), &mut own[0]);
        let here = outline.slots.len() as u32;
        match node {
            Node::Repeat { count, .. } => self.repeat(own, body, count, room),
            Node::Choice(_) | Node::Condition { .. } => {
                outline.is_rough |= matches!(node, Node::Condition { .. });
                self.choice(own, body, room)
            }
            Node::Look { behind, negated, .. } => self.look(outline, body, !behind && negated),
            Node::Bind { variable, folds, .. }
                if outline.bindings[variable as usize] != Binding::Unbound =>
            {
                self.forget(outline, body);
                self.copy(outline, variable, folds)
            }
            _ => {
                self.sequence(own, body, room)?;
                own.iter_mut().try_for_each(|outline| {
                    let span = (here, outline.slots.len() as u32 - here);
                    match node {
                        Node::Capture { variable, .. } => {
                            self.restrict(outline, variable, span.0)?;
                            outline.bindings[variable as usize] = Binding::At(span.0, span.1);
                        }
                        Node::Bind { variable, folds, .. } => {
                            self.restrict(outline, variable, span.0)?;
                            self.admit(outline, variable, span, folds)?;
                        }
                        _ => {}
                    }
                    Ok(())
                })
            }
        }
    }

    /// Holds the slots from `start` on to the class of the string variable that covers them.
    fn restrict(&mut self, outline: &mut Outline, variable: u32, start: u32) -> Result<()> {
        let Some(allowed) = self.rules.classes[variable as usize] else { return Ok(()) };
        for slot in &mut outline.slots[start as usize..] {
            match slot {
                Slot::Class(class) => *class = Some(self.classes.intersect(allowed, *class)?),
                Slot::Constant(symbol) => {
                    outline.is_rough |= !self.classes.get(allowed).contains(*symbol)
                }
                Slot::Same(original) => outline.is_rough |= *original < start,
            }
        }
        Ok(())
    }

    /// Binds a variable, and applies the mode's rule as far as single symbols can.
    fn admit(
        &self,
        outline: &mut Outline,
        variable: u32,
        span: (u32, u32),
        folds: bool,
    ) -> Result<()> {
        outline.bindings[variable as usize] = Binding::At(span.0, span.1);
        if !self.rules.injective || outline.has_ended {
            return Ok(());
        }
        if outline.distinct.len() == MAX_DISTINCT || folds != self.rules.folds {
            outline.is_rough = true;
            return Ok(());
        }
        let image = outline.image_of(variable);
        for &(other, _, its_image) in outline.distinct.iter().filter(|other| other.1 == span.1) {
            if span.1 != 1 || other >= span.0 {
                outline.is_rough = true;
            } else if its_image == image {
                outline.unequal.try_push((other, span.0))?;
            } else {
                outline.links.try_push(Link::new(
                    (other, its_image),
                    (span.0, image),
                    false,
                    self.unit,
                ))?;
            }
        }
        outline.distinct.try_push((span.0, span.1, image))
    }

    fn copy(&mut self, outline: &mut Outline, variable: u32, folds: bool) -> Result<()> {
        if let Binding::At(start, length) = outline.bindings[variable as usize]
            && folds == self.rules.folds
        {
            return (start..start + length).try_for_each(|original| {
                match outline.slots[original as usize] {
                    Slot::Class(_) => self.push(outline, Slot::Same(original)),
                    slot => self.push(outline, slot),
                }
            });
        }
        self.unknown_copy(outline, variable)
    }

    /// Adds as many symbols of any kind as a variable covers, or ends the outline if that may vary.
    fn unknown_copy(&mut self, outline: &mut Outline, variable: u32) -> Result<()> {
        let length =
            self.tree.definition(variable).map_or(Some(1), |string| string.lengths.fixed());
        (outline.is_rough, outline.has_ended) = (true, length.is_none());
        (0..length.unwrap_or(0).min(self.longest + 1))
            .try_for_each(|_| self.push(outline, Slot::Class(None)))
    }

    /// Asks that the next symbol differ from a variable's, if that is one symbol at a known position.
    fn differ(&self, outline: &mut Outline, variable: u32, folds: bool) -> Result<()> {
        match outline.bindings[variable as usize] {
            Binding::At(other, 1) if folds == self.rules.folds => {
                outline.unequal.try_push((other, outline.slots.len() as u32))?;
            }
            _ => outline.is_rough = true,
        }
        Ok(())
    }

    /// Of all lookarounds, only `(?!\1)` and `(?!\1|\2)` are kept.
    fn look(
        &mut self,
        outline: &mut Outline,
        body: &[Node],
        is_negative_ahead: bool,
    ) -> Result<()> {
        match *body {
            [
                Node::Copy { variable, folds }
                | Node::Cell { cell: Cell::Variable(variable), folds },
            ] if is_negative_ahead => self.differ(outline, variable, folds),
            [Node::Choice(branches)] if is_negative_ahead => {
                let tree = self.tree;
                tree.nodes(branches)
                    .iter()
                    .try_for_each(|&one| self.look(outline, tree.inside(one), true))
            }
            _ => {
                outline.is_rough = true;
                self.forget(outline, body);
                Ok(())
            }
        }
    }

    /// Notes that `nodes` may or may not have bound their variables.
    fn forget(&self, outline: &mut Outline, nodes: &[Node]) {
        for &node in nodes {
            match node {
                Node::Capture { variable, .. } => {
                    outline.bindings[variable as usize] = Binding::Unknown
                }
                Node::Bind { variable, .. }
                | Node::Image { variable, .. }
                | Node::Cell { cell: Cell::Variable(variable), .. }
                    if outline.bindings[variable as usize] == Binding::Unbound =>
                {
                    outline.bindings[variable as usize] = Binding::Unknown;
                }
                _ => {}
            }
            self.forget(outline, self.tree.inside(node));
        }
    }
}
