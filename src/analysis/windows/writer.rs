//! The walk that writes a tree out as windows.

use super::window::{Ask, Budget, EXACT, Occurrence, Test, Window};
use crate::pattern::fallible::{Grow, collected, filled};
use crate::pattern::{Assertions, Cell, Count, Image, MAX_ELEMENTS, Node, Result, Rules, Tree};

/// A window that is being written.
struct Way {
    window: Window,
    /// The budget that is open.
    budget: u32,
    /// The positions at which the open definitions have begun.
    open: Vec<u32>,
    /// Whether it leaves out something that the pattern asks, and whether it has ended early.
    is_rough: bool,
    has_ended: bool,
    /// By variable, the position and the length of a string that is bound.
    strings: Vec<Option<(u32, u32)>>,
}

impl Way {
    fn try_clone(&self) -> Result<Self> {
        let (open, strings) =
            (collected(self.open.iter().copied())?, collected(self.strings.iter().copied())?);
        Ok(Self { window: self.window.try_clone()?, open, strings, ..*self })
    }

    fn end(&mut self) {
        (self.is_rough, self.has_ended) = (true, true);
    }

    fn ask(&mut self, ask: Ask, budget: u32) -> Result<()> {
        self.window.tests.try_push(Test { position: self.window.length, ask, budget })
    }
}

pub(crate) struct Writer<'a> {
    tree: &'a Tree,
    rules: &'a Rules,
    /// A window ends after so many symbols.
    longest: u32,
    /// Whether the windows are for a filter, which has no use for the tests that nearly every symbol passes.
    is_for_filter: bool,
}

impl<'a> Writer<'a> {
    /// The window that asks all that the pattern does, if there is one. `rules` must have been applied to the tree.
    pub(crate) fn exact(tree: &'a Tree, rules: &'a Rules) -> Result<Option<Window>> {
        let Some(length @ 1..=MAX_ELEMENTS) = tree.lengths.fixed() else { return Ok(None) };
        let longest = length as u32;
        let Way { mut window, is_rough, strings, .. } =
            Self { tree, rules, longest, is_for_filter: false }.ways(1)?.remove(0);
        let spans = (0..)
            .zip(strings)
            .filter_map(|(variable, span)| span.map(|(at, length)| (variable, at, length)));
        window.strings = collected(spans)?;
        // The mode's rule is left to the backtracker where it concerns a string.
        let mut lengths = collected(window.strings.iter().map(|string| string.2))?;
        lengths.try_extend(if window.occurrences.is_empty() { &[] } else { &[1] })?;
        lengths.sort_unstable();
        let has_rivals = rules.injective && lengths.windows(2).any(|pair| pair[0] == pair[1]);
        Ok((!is_rough && !has_rivals).then_some(window))
    }

    /// Up to `room` windows of up to `longest` symbols, one of which fits wherever the pattern matches.
    pub(crate) fn rough(
        tree: &'a Tree,
        rules: &'a Rules,
        room: usize,
        longest: u32,
    ) -> Result<Vec<Window>> {
        collected(
            Self { tree, rules, longest, is_for_filter: true }
                .ways(room)?
                .into_iter()
                .map(|way| way.window),
        )
    }

    fn ways(&self, room: usize) -> Result<Vec<Way>> {
        let (window, strings) = (Window::new()?, filled(None, self.tree.definitions.len())?);
        let first = Way {
            window,
            budget: EXACT,
            open: Vec::new(),
            is_rough: false,
            has_ended: false,
            strings,
        };
        let mut all = collected([first])?;
        self.sequence(&mut all, &self.tree.root, room, true)?;
        Ok(all)
    }

    /// Adds `nodes` to each way. These may multiply until they are `room`. Nothing follows if the nodes are `last`.
    fn sequence(&self, all: &mut Vec<Way>, nodes: &[Node], room: usize, last: bool) -> Result<()> {
        for (index, &node) in nodes.iter().enumerate() {
            if all.iter().all(|way| way.has_ended) {
                break;
            }
            match node.is_deep() {
                true => all.iter_mut().for_each(Way::end),
                false => self.node(all, node, room, last && index + 1 == nodes.len())?,
            }
        }
        Ok(())
    }

    fn node(&self, all: &mut Vec<Way>, node: Node, room: usize, last: bool) -> Result<()> {
        let (body, rules) = (self.tree.inside(node), self.rules);
        let each = |all: &mut Vec<Way>, add: &dyn Fn(&mut Way) -> Result<()>| {
            all.iter_mut().filter(|way| !way.has_ended).try_for_each(add)
        };
        match node {
            Node::Cell { cell: Cell::Variable(variable), folds } => {
                each(all, &|way| self.occurrence(way, (variable, Image::SAME), folds))
            }
            Node::Image { variable, image, negated: false, folds } => {
                each(all, &|way| self.occurrence(way, (variable, image), folds))
            }
            Node::Cell { cell: Cell::Constant(symbol), .. } => {
                each(all, &|way| self.symbol(way, Some(Ask::Constant(symbol))))
            }
            Node::Cell { cell: Cell::Set(class), .. } if Some(class) != rules.in_line => {
                each(all, &|way| self.symbol(way, Some(Ask::Class(class))))
            }
            Node::Cell { .. } => each(all, &|way| self.symbol(way, None)),
            Node::Other { .. } | Node::Image { .. } => each(all, &|way| {
                way.is_rough = true;
                self.symbol(way, None)
            }),
            Node::Copy { variable, folds } => {
                each(all, &|way| self.copy(way, variable, false, folds))
            }
            Node::Reversed { variable, folds } => {
                each(all, &|way| self.copy(way, variable, true, folds))
            }
            Node::Assert(assertions) => each(all, &|way| {
                // No line begins at the text's end, but that is no place for a symbol either.
                let is_inside = way.window.length < self.longest;
                let own =
                    if is_inside { assertions.without(Assertions::NOT_AT_END) } else { assertions };
                way.is_rough |= own != own.plain();
                way.window.assertions.try_push((way.window.length, own.plain()))
            }),
            Node::Call(_) => each(all, &|way| {
                way.end();
                Ok(())
            }),
            Node::Look { .. } | Node::Verb(_) => each(all, &|way| {
                // What it binds is not known.
                way.has_ended |= self.tree.has(body, &|node| node.binds().is_some());
                way.is_rough = true;
                Ok(())
            }),
            Node::Repeat { count, .. } => self.repeat(all, body, count, room, last),
            Node::Choice(_) | Node::Condition { .. } => {
                let ways = body.iter().map(|&branch| (self.tree.inside(branch), 1));
                self.either(all, &collected(ways)?, room, last)
            }
            Node::Branch(_) | Node::Atomic(_) => self.sequence(all, body, room, last),
            Node::Budget { most, .. } => {
                each(all, &|way| {
                    let outer = Some(way.budget).filter(|&it| it != EXACT);
                    way.budget = way.window.budgets.len() as u32;
                    way.window.budgets.try_push(Budget { most, outer })
                })?;
                self.sequence(all, body, room, last)?;
                each(all, &|way| {
                    way.budget = way.window.budgets[way.budget as usize].outer.unwrap_or(EXACT);
                    Ok(())
                })
            }
            Node::Bind { variable, folds, .. } => {
                let is_bound = |way: &mut Way| way.strings[variable as usize].is_some();
                let mut bound = collected(all.extract_if(.., is_bound))?;
                each(&mut bound, &|way| self.copy(way, variable, false, folds))?;
                self.define(all, variable, body, room - bound.len(), last)?;
                bound.into_iter().try_for_each(|way| all.try_push(way))
            }
            Node::Capture { variable, .. } => self.define(all, variable, body, room, last),
        }
    }

    /// Adds a symbol, which may be any within a line if there is nothing to `ask`.
    fn symbol(&self, way: &mut Way, ask: Option<Ask>) -> Result<()> {
        if way.window.length == self.longest {
            way.end();
            return Ok(());
        }
        match (ask, self.rules.in_line) {
            (Some(ask), _) => way.ask(ask, way.budget)?,
            (None, Some(in_line)) if !self.is_for_filter => way.ask(Ask::Class(in_line), EXACT)?,
            (None, _) => {}
        }
        way.window.length += 1;
        Ok(())
    }

    fn occurrence(
        &self,
        way: &mut Way,
        (variable, image): (u32, Image),
        folds: bool,
    ) -> Result<()> {
        if folds == self.rules.folds && way.window.length < self.longest {
            let (position, budget) = (way.window.length, way.budget);
            way.window.occurrences.try_push(Occurrence { variable, position, image, budget })?;
        } else {
            way.is_rough = true;
        }
        self.symbol(way, None)
    }

    fn copy(&self, way: &mut Way, variable: u32, complements: bool, folds: bool) -> Result<()> {
        let Some((start, length)) = way.strings.get(variable as usize).copied().flatten() else {
            way.end();
            return Ok(());
        };
        way.is_rough |= folds != self.rules.folds;
        for step in 0..length.min(self.longest - way.window.length + 1) {
            let of = if complements { start + length - 1 - step } else { start + step };
            self.symbol(way, (folds == self.rules.folds).then_some(Ask::Copy { of, complements }))?;
        }
        Ok(())
    }

    fn define(
        &self,
        all: &mut Vec<Way>,
        variable: u32,
        body: &[Node],
        room: usize,
        last: bool,
    ) -> Result<()> {
        all.iter_mut().try_for_each(|way| way.open.try_push(way.window.length))?;
        self.sequence(all, body, room, last)?;
        for way in all {
            let (start, end) = (way.open.pop().expect("it is open"), way.window.length);
            way.strings[variable as usize] = Some((start, end - start));
            // The domain applies to a string as a whole, so no budget excuses it.
            if let Some(class) =
                self.rules.classes[variable as usize].filter(|_| !self.is_for_filter)
            {
                for position in start..end {
                    way.window.tests.try_push(Test {
                        position,
                        ask: Ask::Class(class),
                        budget: EXACT,
                    })?;
                }
            }
        }
        Ok(())
    }

    fn repeat(
        &self,
        all: &mut Vec<Way>,
        body: &[Node],
        count: Count,
        room: usize,
        last: bool,
    ) -> Result<()> {
        self.copies(all, (body, count.least), room, false)?;
        let further = (count.most - count.least) as usize;
        if further > 0 && (last || further >= room) {
            all.iter_mut().for_each(Way::end);
        } else if further > 0 {
            self.either(
                all,
                &collected((0..=further as u32).map(|copies| (body, copies)))?,
                room,
                false,
            )?;
        }
        Ok(())
    }

    fn copies(
        &self,
        all: &mut Vec<Way>,
        (body, count): (&[Node], u32),
        room: usize,
        last: bool,
    ) -> Result<()> {
        if let ([Node::Cell { cell: Cell::Any, .. }], [way]) = (body, &mut all[..])
            && !way.has_ended
            && count <= self.longest - way.window.length
        {
            way.window.length += count;
            return Ok(());
        }
        for copy in 1..=count {
            if all.iter().all(|way| way.has_ended) {
                break;
            }
            self.sequence(all, body, room, last && copy == count)?;
        }
        Ok(())
    }

    /// Continues each way in each of some ways, which are so many copies of some nodes. They end if there is no room.
    fn either(
        &self,
        all: &mut Vec<Way>,
        ways: &[(&[Node], u32)],
        room: usize,
        last: bool,
    ) -> Result<()> {
        let open = collected(all.extract_if(.., |way| !way.has_ended))?;
        let share = (room - all.len()) / ways.len();
        if share < open.len() {
            return open
                .into_iter()
                .try_for_each(|way| all.try_push(Way { is_rough: true, has_ended: true, ..way }));
        }
        for &copies in ways {
            let mut own = Vec::new();
            open.iter()
                .try_for_each(|way| own.try_push(Way { is_rough: true, ..way.try_clone()? }))?;
            self.copies(&mut own, copies, share, last)?;
            own.into_iter().try_for_each(|way| all.try_push(way))?;
        }
        Ok(())
    }
}
