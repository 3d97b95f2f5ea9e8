//! A pattern that matches wherever a tree does, and is made of a few kinds of part.
//!
//! It leaves out what no filter can use: which way is tried first, what is atomic, the mode, and negative lookarounds.
//! It describes the text as the engines see it, which is folded if the whole pattern ignores case.

use crate::pattern::fallible::{Grow, collected};
use crate::pattern::ranges::{self, Ranges};
use crate::pattern::{Assertions, Cell, Class, ClassTable, Count, Lengths, Result, Unit};

/// Parts that hold more than so many others are taken to cover any symbol.
const MAX_ALPHABET_PARTS: usize = 256;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Part {
    pub(crate) kind: Kind,
    pub(crate) lengths: Lengths,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    /// One symbol. The cell is no variable.
    Symbol(Cell),
    /// Any string of the part's lengths, made of the symbols that these parts may cover, or of any.
    Unknown(Option<Parts>),
    /// What lies between these two is the variable's value.
    Open(u32),
    Close(u32),
    /// The variable's value again.
    Copy(u32),
    Assert(Assertions),
    /// A lookaround of one symbol. It is exact, since what it does not cover matters too.
    Peek {
        cell: Cell,
        behind: bool,
        negated: bool,
    },
    /// Lookarounds that must match.
    Ahead(Parts),
    Behind(Parts),
    Repeat(Parts, Count),
    /// Alternatives, each of which is a `Branch`.
    Choice(Parts),
    Branch(Parts),
}

/// Parts that follow each other, as a range of [`Relaxed::inner`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parts(pub(super) u32, pub(super) u32);

pub(crate) struct Relaxed<'a> {
    /// The parts that every match passes exactly once, in order.
    pub(crate) root: Vec<Part>,
    pub(super) inner: Vec<Part>,
    /// By variable, the parts of a definition.
    pub(super) definitions: Vec<Option<Parts>>,
    pub(crate) classes: &'a ClassTable,
    pub(crate) unit: Unit,
}

impl Part {
    pub(crate) fn is_empty(&self) -> bool {
        self.lengths.greatest == Some(0)
    }

    pub(crate) fn lengths_of(parts: &[Self]) -> Lengths {
        parts.iter().fold(Lengths::exactly(0), |all, part| all.then(part.lengths))
    }
}

impl Relaxed<'_> {
    pub(crate) fn parts(&self, Parts(start, end): Parts) -> &[Part] {
        &self.inner[start as usize..end as usize]
    }

    /// The parts whose symbols are those that `part` may cover, unless it may cover any. A symbol has none.
    pub(crate) fn made_of(&self, part: &Part) -> Option<&[Part]> {
        let parts = match part.kind {
            Kind::Symbol(_) | Kind::Open(_) | Kind::Close(_) => return Some(&[]),
            Kind::Assert(_) | Kind::Peek { .. } | Kind::Ahead(_) | Kind::Behind(_) => {
                return Some(&[]);
            }
            Kind::Unknown(parts) => parts,
            Kind::Copy(variable) => self.definitions[variable as usize],
            Kind::Repeat(parts, _) | Kind::Choice(parts) | Kind::Branch(parts) => Some(parts),
        };
        parts.map(|parts| self.parts(parts))
    }

    /// The class of the symbols that `parts` may cover, or `None` if they may cover any.
    pub(crate) fn alphabet(&self, parts: &[Part]) -> Result<Option<Class>> {
        let mut pending = collected(parts.iter().take(MAX_ALPHABET_PARTS + 1))?;
        let (mut members, mut classes) = (Vec::new(), Vec::new());
        for _ in 0..MAX_ALPHABET_PARTS {
            let Some(part) = pending.pop() else { break };
            let Some(inside) = self.made_of(part) else { return Ok(None) };
            inside.iter().take(MAX_ALPHABET_PARTS + 1).try_for_each(|it| pending.try_push(it))?;
            let Kind::Symbol(cell) = part.kind else { continue };
            match cell {
                Cell::Constant(symbol) => members.try_push((symbol, symbol))?,
                Cell::Set(class) if classes.contains(&class) => {}
                Cell::Set(class) => classes.try_push(class)?,
                Cell::Any | Cell::Variable(_) => return Ok(None),
            }
        }
        if !pending.is_empty() {
            return Ok(None);
        }
        if let (&[class], []) = (&classes[..], &members[..]) {
            return self.classes.get(class).try_clone().map(Some);
        }
        for class in classes {
            let Some(ranges) = self.classes.get(class).as_ranges() else { return Ok(None) };
            members.try_extend(ranges)?;
        }
        ranges::normalize(&mut members);
        Class::new(Ranges::Owned(members)).map(Some)
    }

    /// The root, where a lookahead at its end is taken to cover what it looks at.
    pub(crate) fn with_last_lookahead(&self) -> Result<Vec<Part>> {
        let mut parts = collected(self.root.iter().copied())?;
        let last = self.root.iter().enumerate().rev().take_while(|(_, part)| part.is_empty());
        for (index, part) in last {
            if let Kind::Ahead(body) = part.kind {
                parts.truncate(index);
                return parts.try_extend(self.parts(body)).map(|()| parts);
            }
        }
        Ok(parts)
    }

    /// All its parts, in no order.
    pub(crate) fn all(&self) -> impl Iterator<Item = &Part> {
        self.root.iter().chain(&self.inner)
    }

    pub(crate) fn has_copies(&self) -> bool {
        self.all().any(|part| matches!(part.kind, Kind::Copy(_)))
    }

    /// Whether every match begins at the text's start.
    pub(crate) fn is_anchored_at_start(&self) -> bool {
        self.leads_to(&self.root, Assertions::TEXT_START, false)
    }

    /// Whether every match begins where `\G` holds.
    pub(crate) fn is_anchored_at_search_start(&self) -> bool {
        self.leads_to(&self.root, Assertions::SEARCH_START, false)
    }

    /// Whether every match ends at the text's end.
    pub(crate) fn is_anchored_at_end(&self) -> bool {
        self.leads_to(&self.root, Assertions::TEXT_END, true)
    }

    /// Whether every way into `parts`, from their start or `backwards`, meets the assertion before any symbol.
    fn leads_to(&self, parts: &[Part], wanted: Assertions, backwards: bool) -> bool {
        for step in 0..parts.len() {
            let part = &parts[if backwards { parts.len() - 1 - step } else { step }];
            let inside = |parts| self.leads_to(parts, wanted, backwards);
            let is_met = match part.kind {
                Kind::Assert(assertions) => assertions.contains(wanted),
                Kind::Choice(branches) => self.parts(branches).chunks(1).all(inside),
                Kind::Branch(body) => inside(self.parts(body)),
                Kind::Repeat(body, count) => count.least > 0 && inside(self.parts(body)),
                Kind::Symbol(_) | Kind::Unknown(_) | Kind::Copy(_) => false,
                Kind::Open(_) | Kind::Close(_) | Kind::Peek { .. } => false,
                Kind::Ahead(_) | Kind::Behind(_) => false,
            };
            if is_met || !part.is_empty() {
                return is_met;
            }
        }
        false
    }
}
