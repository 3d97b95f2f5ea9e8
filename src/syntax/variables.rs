//! Adds variables and groups to a tree, and holds them to the rules on where they may stand.
//!
//! A string variable is bound by the first occurrence that a match passes. Where an earlier one is sure
//! to be passed, an occurrence is only a copy. Anywhere else it carries the definition with it. So a
//! definition may be passed far from its own place, and can be sure only of the variables defined in it.

use super::builder::{Builder, Mark, StringVariable};
use super::key::Key;
use crate::pattern::fallible::Grow;
use crate::pattern::{Cell, Definition, Error, Image, Node, Result};

/// What a string variable or a group counts as against the limit on elements, apart from its content.
const DEFINITION_SIZE: usize = 3;

impl<K: Key> Builder<'_, K> {
    pub(super) fn variable_count(&self) -> usize {
        self.variables.keys().len()
    }

    fn string(&self, variable: u32) -> StringVariable {
        self.strings.get(variable as usize).copied().unwrap_or_default()
    }

    /// Adds an occurrence of a variable, which `class` restricts if it stands for one symbol.
    pub(super) fn variable(&mut self, key: K, class: Option<u32>) -> Result<()> {
        let (variable, folds) = (self.variables.number(key)?, self.folds);
        match self.string(variable) {
            StringVariable::None => {
                self.cell(Cell::Variable(variable), folds)?;
                class.map_or(Ok(()), |class| self.tree.restrictions.try_push((variable, class)))
            }
            StringVariable::Open => Err(part_of_itself()),
            StringVariable::Defined { is_bound: true, .. }
                if self.being_defined.last().is_none_or(|&around| around < variable) =>
            {
                self.add(Node::Copy { variable, folds })
            }
            StringVariable::Defined { size, is_bound } => {
                let body = self.tree.definition(variable).expect("it is defined").body;
                self.grow(size)?;
                if !is_bound {
                    self.bind(variable, size)?;
                }
                self.add(Node::Bind { variable, body, folds })
            }
        }
    }

    /// Refuses a set after the name of a string variable, even one that holds every symbol.
    pub(super) fn check_restrictable(&self, key: &K) -> Result<()> {
        match self.variables.find(key).map(|variable| self.string(variable)) {
            None | Some(StringVariable::None) => Ok(()),
            Some(_) => Err(defined_twice()),
        }
    }

    /// Adds any symbol but the value of a variable.
    pub(super) fn other_than(&mut self, key: &K) -> Result<()> {
        let is_symbol = |&variable: &u32| matches!(self.string(variable), StringVariable::None);
        let variable = self.variables.find(key).filter(is_symbol).ok_or_else(|| {
            Error::unplaced_syntax("`{!` needs a one-symbol variable that stands earlier")
                .with_hint("write it as in {q}{!q}; the text syntax has (?!{w}) for a string")
        })?;
        self.add(Node::Other { variable, folds: self.folds })
    }

    /// Adds an image of a variable. That of a string can only be its reverse complement.
    pub(super) fn image(&mut self, key: K, image: Image) -> Result<()> {
        let (variable, folds) = (self.variables.number(key)?, self.folds);
        match (self.string(variable), image) {
            (StringVariable::None, _) => {
                let image = image.normalized(self.options.unit);
                self.add(Node::Image { variable, image, negated: false, folds })
            }
            (StringVariable::Open, _) => Err(part_of_itself()),
            (_, Image::Complement) => self.add(Node::Reversed { variable, folds }),
            _ => Err(Error::unplaced_syntax("only a one-symbol variable can take a number")
                .with_hint("write a variable for each symbol, as in {a}{b}{a+1}{b+1}")),
        }
    }

    /// Numbers a string variable or a group, whose definition comes next.
    pub(super) fn open_definition(&mut self, key: K) -> Result<u32> {
        let known = self.variable_count();
        let variable = self.variables.number(key)?;
        if (variable as usize) < known {
            return Err(defined_twice());
        }
        // Besides its node, a definition has entries in several tables.
        self.grow(DEFINITION_SIZE)?;
        self.strings.try_resize(known, StringVariable::None)?;
        self.strings.try_push(StringVariable::Open)?;
        self.tree.definitions.try_resize(known + 1, None)?;
        self.being_defined.try_push(variable)?;
        Ok(variable)
    }

    /// Begins a further group with the number of an earlier one.
    pub(super) fn reopen_definition(&mut self, variable: u32) -> Result<()> {
        self.grow(DEFINITION_SIZE)?;
        self.being_defined.try_push(variable)
    }

    /// Makes everything since `from` the definition of a string variable or a group.
    pub(super) fn close_definition(&mut self, variable: u32, from: &Mark) -> Result<()> {
        let (size, folds) = (self.size - from.size, self.folds);
        self.being_defined.pop();
        let is_group = !self.options.has_variables();
        let body = self.wrap(from, |body| match is_group {
            true => Node::Capture { variable, body },
            false => Node::Bind { variable, body, folds },
        })?;
        let lengths = self.tree.lengths_of(self.tree.nodes(body));
        let variables_end = self.variable_count() as u32;
        self.tree.definitions[variable as usize] = Some(match self.tree.definition(variable) {
            Some(first) => {
                Definition { lengths: lengths.or(first.lengths), is_shared: true, ..first }
            }
            None => Definition { body, lengths, variables_end, is_shared: false },
        });
        self.bind(variable, size)
    }

    fn bind(&mut self, variable: u32, size: usize) -> Result<()> {
        self.strings[variable as usize] = StringVariable::Defined { size, is_bound: true };
        self.bound.try_push(variable)
    }
}

fn part_of_itself() -> Error {
    Error::unplaced_syntax("a variable cannot be part of itself")
        .with_hint("give the inner one another name")
}

fn defined_twice() -> Error {
    Error::unplaced_syntax(
        "this name has been used before, and a string is defined at its first use",
    )
    .with_hint("write the name alone to repeat the string, or choose another name")
}
