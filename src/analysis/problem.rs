//! A pattern of fixed length with its mode and flags worked in: what the engines are asked to find.

use super::relation::Link;
use crate::pattern::fallible::{Grow, collected, filled};
use crate::pattern::rules::{allowed_values, assertions_at_ends, in_line, keep_in_line};
use crate::pattern::{
    Assertions, Cell, Class, Flat, Image, Mode, Names, Options, Result, Tree, Unit,
};

/// Constants are already folded, and every rule on a single variable (its restrictions, the
/// domain, the lines flag, exclusive mode) is part of its class.
#[derive(Debug)]
pub(crate) struct Problem {
    /// One for each symbol of a match. There is at least one.
    pub(crate) cells: Vec<Cell>,
    /// The variables, in order of first occurrence.
    pub(crate) variables: Vec<Variable>,
    /// What `Cell::Set` and `Variable::class` refer to. Each is in use, differs from the others
    /// and lacks some symbol. Under ignore-case, each holds all cases of its letters.
    pub(crate) classes: Vec<Class>,
    /// The assertions in front of a cell or at the pattern's end, by rising position.
    pub(crate) assertions: Vec<(u32, Assertions)>,
    /// Pairs of positions whose symbols must differ, the earlier first, besides what the mode asks.
    pub(crate) unequal: Vec<(u32, u32)>,
    /// What images ask of pairs of positions.
    pub(crate) links: Vec<Link>,
    /// Whether different variables must have different values.
    pub(crate) injective: bool,
    pub(crate) unit: Unit,
    /// The position and the length of each variable that callers see, if those are not `variables`.
    pub(crate) spans: Option<Vec<(u32, u32)>>,
    /// For each of those, the image of its value that stands there. It is empty if no variable has one.
    pub(crate) images: Vec<Image>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable {
    pub(crate) first_occurrence: u32,
    pub(crate) class: Option<u32>,
}

impl Problem {
    /// Lowers a plain tree. The variables' names, which no engine needs, are given back.
    pub(crate) fn new(tree: Tree, options: &Options) -> Result<(Self, Names)> {
        let mut flat = Flat::new(&tree)?;
        if let Some((at_start, at_end)) = assertions_at_ends(options) {
            flat.assert_at_start(at_start)?;
            flat.assert_at_end(at_end)?;
        }
        let Flat { mut cells, assertions } = flat;
        let Tree { restrictions, mut classes, names, .. } = tree;
        let mut variables = first_occurrences(&cells, names.len())?;
        for (variable, class) in restrictions {
            let restricted = &mut variables[variable as usize].class;
            *restricted = Some(classes.intersect(class, *restricted)?);
        }
        let with_folding = cells.iter().map(|&cell| (cell, options.ignores_case()));
        if !variables.is_empty()
            && let Some(allowed) = allowed_values(with_folding, &mut classes, options)?
        {
            for variable in &mut variables {
                variable.class = Some(classes.intersect(allowed, variable.class)?);
            }
        }
        if let in_line @ Some(_) = in_line(&mut classes, options)? {
            for cell in &mut cells {
                *cell = keep_in_line(*cell, in_line, &mut classes)?;
            }
        }
        let (injective, unit) = (options.mode != Mode::Function, options.unit);
        let plain = Self::of_cells(cells, classes.into_classes(), unit);
        let problem = Self { variables, assertions, injective, ..plain };
        Ok((problem.without_unused_classes()?, names))
    }

    /// The problem of finding a string of constants, which is not empty.
    pub(crate) fn literal(constants: impl Iterator<Item = u64>, unit: Unit) -> Result<Self> {
        Ok(Self::of_cells(collected(constants.map(Cell::Constant))?, Vec::new(), unit))
    }

    /// The problem that asks for `cells`, and for nothing else. Not all `classes` need be in use yet.
    pub(crate) fn of_cells(cells: Vec<Cell>, classes: Vec<Class>, unit: Unit) -> Self {
        debug_assert!(!cells.is_empty());
        let (variables, assertions, unequal, links, spans, images) = Default::default();
        Self {
            cells,
            variables,
            classes,
            assertions,
            unequal,
            links,
            injective: false,
            unit,
            spans,
            images,
        }
    }

    /// As `clone`, but it can fail.
    pub(crate) fn try_clone(&self) -> Result<Self> {
        fn copy<T: Copy>(items: &[T]) -> Result<Vec<T>> {
            collected(items.iter().copied())
        }
        let mut classes = Vec::new();
        self.classes.iter().try_for_each(|class| classes.try_push(class.try_clone()?))?;
        Ok(Self {
            cells: copy(&self.cells)?,
            variables: copy(&self.variables)?,
            classes,
            assertions: copy(&self.assertions)?,
            unequal: copy(&self.unequal)?,
            links: copy(&self.links)?,
            spans: self.spans.as_deref().map(copy).transpose()?,
            images: copy(&self.images)?,
            ..*self
        })
    }

    /// Whether it asks for a line's start before its first cell, and for a line's end after its last.
    pub(crate) fn line_edges(&self) -> (bool, bool) {
        let asks = |found: Option<&(u32, Assertions)>, position: usize, flag| {
            found.is_some_and(|&(at, flags)| at as usize == position && flags.contains(flag))
        };
        (
            asks(self.assertions.first(), 0, Assertions::LINE_START),
            asks(self.assertions.last(), self.cells.len(), Assertions::LINE_END),
        )
    }

    /// The class that the symbol under `cell` must be in, if there is one.
    #[inline]
    pub(crate) fn class_of(&self, cell: Cell) -> Option<u32> {
        match cell {
            Cell::Set(class) => Some(class),
            Cell::Variable(index) => self.variables[index as usize].class,
            Cell::Constant(_) | Cell::Any => None,
        }
    }

    /// The most symbols from a start on that decide whether there is a match. An assertion at the
    /// pattern's end looks at one more than the match covers.
    pub(crate) fn reach(&self) -> usize {
        let length = self.cells.len();
        length + usize::from(self.assertions.last().is_some_and(|last| last.0 as usize == length))
    }

    /// Roughly the bytes that it holds on the heap.
    pub(crate) fn memory(&self) -> usize {
        self.cells.capacity() * size_of::<Cell>()
            + size_of_val(&self.variables[..])
            + size_of_val(&self.assertions[..])
            + size_of_val(&self.links[..])
            + size_of_val(&self.classes[..])
            + self.classes.iter().map(Class::memory).sum::<usize>()
    }

    /// Keeps the classes that something refers to, and renumbers the references.
    pub(crate) fn without_unused_classes(mut self) -> Result<Self> {
        debug_assert!(self.assertions.is_sorted_by(|one, other| one.0 < other.0));
        debug_assert!(!self.cells.is_empty());
        let mut classes = std::mem::take(&mut self.classes);
        if classes.is_empty() {
            return Ok(self);
        }
        let mut numbers: Vec<Option<u32>> = filled(None, classes.len())?;
        let in_sets = self.cells.iter().filter_map(|cell| match cell {
            Cell::Set(class) => Some(*class),
            Cell::Constant(_) | Cell::Any | Cell::Variable(_) => None,
        });
        for class in in_sets.chain(self.variables.iter().filter_map(|variable| variable.class)) {
            numbers[class as usize] = Some(0);
        }
        let (mut unnumbered, mut kept) = (numbers.iter_mut(), 0..);
        classes.retain(|class| {
            let number = unnumbered.next().expect("one number for each class");
            *number = number.filter(|_| !class.is_everything(self.unit)).and_then(|_| kept.next());
            number.is_some()
        });
        for cell in &mut self.cells {
            if let Cell::Set(class) = *cell {
                *cell = numbers[class as usize].map_or(Cell::Any, Cell::Set);
            }
        }
        for variable in &mut self.variables {
            variable.class = variable.class.and_then(|class| numbers[class as usize]);
        }
        Ok(Self { classes, ..self })
    }
}

fn first_occurrences(cells: &[Cell], count: usize) -> Result<Vec<Variable>> {
    let mut variables = Vec::new();
    variables.try_reserve_exact(count)?;
    let mut cells = cells.iter().zip(0..);
    for variable in (0..count as u32).map(Cell::Variable) {
        let (_, first_occurrence) =
            cells.find(|(cell, _)| **cell == variable).expect("numbered by first occurrence");
        variables.push(Variable { first_occurrence, class: None });
    }
    Ok(variables)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::{ErrorKind, SymbolSet, Syntax};
    use crate::syntax::{parse, tests::written};

    fn compile(source: &str, options: &Options) -> Result<(Problem, Names)> {
        Problem::new(parse(source.as_bytes(), options)?, options)
    }

    fn shown(source: &str, options: Options) -> String {
        let (problem, names) = compile(source, &options).unwrap();
        written(&problem.cells, &problem.assertions, &problem.classes, &names, |variable| {
            problem.variables[variable as usize].class.into_iter().collect()
        })
    }

    #[test]
    fn every_rule_on_a_variable_becomes_its_class() {
        let domain = Options::new().domain(SymbolSet::new([0x61..=0x66, 0x0A..=0x0A]).unwrap());
        assert_eq!(
            shown("{x:[b-z]}{y}{x:[^e]}", domain.clone()),
            r"{0=x[b-df]}{1=y[\x0aa-f]}{0=x[b-df]}"
        );
        let strict = domain.lines(true).mode(Mode::Exclusive).ignore_case(true);
        assert_eq!(shown("{x}C[e]", strict), "{0=x[A-BD-Fa-bd-f]}c[Ee]");
    }

    #[test]
    fn lines_keep_sets_off_line_ends() {
        let expected = r"[\x00-\x09\x0b-\x0c\x0e-\xff][\x09\x0b-\x0c\x20]#a;[0-9]";
        assert_eq!(shown(r".\s\n\d", Options::new().lines(true)), expected);
    }

    #[test]
    fn keeps_only_classes_that_are_used_and_lack_a_symbol() {
        let source = r"[a]{0}[\s\S]a{x:[\x00-\xff]}{y:[b-c]}{y:[c-d]}[c]";
        let (problem, _) = compile(source, &Options::new()).unwrap();
        assert_eq!(problem.classes.len(), 1);
        assert!(problem.variables.iter().map(|variable| variable.first_occurrence).eq([2, 3]));
        assert_eq!(shown(source, Options::new()), "_a{0=x}{1=y[c]}{1=y[c]}[c]");
    }

    #[test]
    fn whole_words_and_lines_are_assertions() {
        assert_eq!(shown(r"a\Bb", Options::new().whole_word(true)), r"<a\Bb>");
        let both = Options::new().whole_word(true).whole_line(true);
        assert_eq!(shown(r"\ba\b", both), r"^\b<a$\b>");
    }

    #[test]
    fn wide_nibble_sets_combine_up_to_a_limit() {
        let options = Options::new().syntax(Syntax::Hex).unit(Unit::U16).mode(Mode::Exclusive);
        let (problem, _) = compile("{r:???F} {r:~?1??} 020F", &options).unwrap();
        for symbol in 0..=0xFFFF {
            let expected = symbol & 0xF == 0xF && symbol & 0xF00 != 0x100 && symbol != 0x20F;
            assert_eq!(problem.classes[0].contains(symbol), expected, "{symbol:x}");
        }
        let many: String = (1..=17).map(|value| format!("{{r:~?{value:02x}?}}")).collect();
        assert_eq!(compile(&many, &options).unwrap_err().kind(), ErrorKind::Limit);
    }
}
