//! An example with its options worked in: what the unifier is asked to find.
//!
//! Each distinct symbol of the example is a *node* of the graph. The variables are the first nodes, in the
//! order of their first occurrence, and the constants follow.

use super::parameters::Parameters;
use crate::pattern::fallible::{Grow, filled};
use crate::pattern::numbering::Numbering;
use crate::pattern::rules::{allowed_values, in_line};
use crate::pattern::{Cell, Class, Flat, Mode, Names, Options, Result, Tree, Unify};
use crate::text::Symbols;
use crate::vector::ones;

pub(super) struct Example {
    /// The node at each position.
    pub(super) nodes: Vec<u32>,
    /// The symbol of each node, folded.
    pub(super) symbols: Vec<u64>,
    /// By variable.
    pub(super) first_occurrences: Vec<u32>,
    /// The symbols that are variables in the text.
    pub(super) parameters: Parameters,
    /// The constants that a variable may stand for, unless all are.
    allowed: Option<Class>,
    /// The symbols that may not stand just before or just after a match, if there are any.
    neighbours: Option<Class>,
    pub(super) unify: Unify,
    pub(super) injective: bool,
    /// Whether it has a line end, and each line is a text of its own.
    pub(super) never_matches: bool,
    /// Whether a match must be a whole line.
    pub(super) is_line: bool,
}

impl Example {
    pub(super) fn new(mut tree: Tree, unify: Unify, options: &Options) -> Result<(Self, Names)> {
        let cells = Flat::new(&tree)?.cells;
        let classes = &mut tree.classes;
        let set = options.parameters.as_ref().expect("unifying is refused without parameters");
        let (set, in_line) = (classes.add_set(set, options)?, in_line(classes, options)?);
        let parameters = classes.intersect(set, in_line)?;
        let allowed = allowed_values([].into_iter(), classes, options)?;
        let mut example = Self {
            nodes: Vec::new(),
            symbols: tree.parameters,
            first_occurrences: Vec::new(),
            parameters: Parameters::new(
                classes.get(parameters).try_clone()?,
                options.unit.max_symbol(),
            )?,
            allowed: allowed.map(|class| classes.get(class).try_clone()).transpose()?,
            neighbours: match (options.whole_line, options.whole_word) {
                (true, _) => Some(Class::in_line(options.unit)),
                (_, true) => Some(Class::word_symbols(options.unit)),
                _ => None,
            },
            unify,
            injective: options.mode != Mode::Function,
            never_matches: cells.iter().any(|cell| matches!(cell, Cell::Set(_))),
            is_line: options.whole_line,
        };
        example.number(&cells)?;
        Ok((example, tree.names))
    }

    /// Gives each position its node.
    fn number(&mut self, cells: &[Cell]) -> Result<()> {
        let (variables, mut constants) = (self.symbols.len() as u32, Numbering::default());
        self.nodes.try_reserve_exact(cells.len())?;
        for (position, &cell) in (0..).zip(cells) {
            self.nodes.push(match cell {
                Cell::Variable(node) => node,
                Cell::Constant(symbol) => variables + constants.number(symbol)?,
                // The builder makes an empty set of a line end that no line can hold.
                Cell::Set(_) | Cell::Any => variables + constants.number(0x0A)?,
            });
            if cell == Cell::Variable(self.first_occurrences.len() as u32) {
                self.first_occurrences.try_push(position)?;
            }
        }
        self.symbols.try_extend(constants.keys())
    }

    /// How often each node occurs.
    pub(super) fn occurrences(&self) -> Result<Vec<u32>> {
        let mut counts = filled(0, self.symbols.len())?;
        self.nodes.iter().for_each(|&node| counts[node as usize] += 1);
        Ok(counts)
    }

    /// For each position, the distance back to the last occurrence of its node, if there is one.
    pub(super) fn gaps(&self) -> Result<impl Iterator<Item = Option<u32>>> {
        let mut last_seen = filled(None, self.symbols.len())?;
        Ok((0..).zip(&self.nodes).map(move |(position, &node)| {
            last_seen[node as usize].replace(position).map(|last: u32| position - last)
        }))
    }

    pub(super) fn length(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub(super) fn is_variable(&self, node: u32) -> bool {
        (node as usize) < self.first_occurrences.len()
    }

    /// Whether the text has this node under the same name: a constant, or a variable of one substitution.
    #[inline]
    pub(super) fn shares(&self, node: u32) -> bool {
        self.unify == Unify::One || !self.is_variable(node)
    }

    pub(super) fn constants(&self) -> &[u64] {
        &self.symbols[self.first_occurrences.len()..]
    }

    /// Whether a variable may stand for this constant.
    #[inline]
    pub(super) fn allows(&self, constant: u64) -> bool {
        self.allowed.as_ref().is_none_or(|class| class.contains(constant))
    }

    pub(super) fn has_ends(&self) -> bool {
        self.neighbours.is_some()
    }

    /// Of the starts at `first` and each of the `bits`, those whose neighbours suit a whole word or line.
    #[inline]
    pub(super) fn with_ends(&self, text: Symbols<'_>, first: usize, bits: u64) -> u64 {
        let Some(barred) = &self.neighbours else { return bits };
        let suits = |at: usize| at >= text.len() || !barred.contains(text.get(at));
        let has_ends = |start: usize| suits(start.wrapping_sub(1)) && suits(start + self.length());
        ones(bits).filter(|bit| has_ends(first + bit)).fold(0, |all, bit| all | 1 << bit)
    }

    /// Roughly the bytes that it holds on the heap.
    pub(super) fn memory(&self) -> usize {
        size_of_val(&self.nodes[..])
            + size_of_val(&self.first_occurrences[..])
            + self.symbols.capacity() * size_of::<u64>()
            + self.parameters.memory()
            + self.allowed.as_ref().map_or(0, Class::memory)
    }
}
