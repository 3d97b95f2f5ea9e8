//! Patterns that a program gives as an array of elements, with no source to parse.

use super::builder::{Builder, empty_array};
use super::conflicts;
use super::fit::check_fits;
use crate::pattern::numbering::KnownClasses;
use crate::pattern::{Element, Options, Result, SymbolRange, SymbolSet, Tree};

/// Up to this many ranges, a set is recognised by them and not by its address.
const SMALL_SET: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum SetKey<'a> {
    Ranges(&'a [SymbolRange]),
    Address(*const SymbolRange),
}

struct Reader<'a> {
    builder: Builder<'a, u64>,
    sets: KnownClasses<SetKey<'a>>,
}

/// An error's offset is the index of the element at fault.
pub(crate) fn from_elements(elements: &[Element], options: &Options) -> Result<Tree> {
    conflicts::check(options, false)?;
    let builder = Builder::new(options, elements.len())?;
    let mut reader = Reader { builder, sets: KnownClasses::default() };
    for (index, element) in elements.iter().enumerate() {
        reader.add(element).map_err(|error| error.at(index))?;
    }
    reader.builder.finish(Some(empty_array))
}

impl<'a> Reader<'a> {
    fn add(&mut self, element: &'a Element) -> Result<()> {
        let class = match element {
            Element::Set(set) | Element::Restricted(_, set) => Some(self.class(set)?),
            _ => None,
        };
        match *element {
            Element::Constant(symbol) => {
                check_fits("the constant", symbol, self.builder.options.unit)?;
                self.builder.constant(symbol)
            }
            Element::Any | Element::Set(_) => self.builder.set(class),
            Element::Variable(id) | Element::Restricted(id, _) => self.builder.variable(id, class),
            Element::Image(id, image) => self.builder.image(id, image),
            Element::Assert(assertion) => self.builder.assert(assertion.into()),
        }
    }

    fn class(&mut self, set: &'a SymbolSet) -> Result<u32> {
        let (classes, options) = (&mut self.builder.tree.classes, self.builder.options);
        if let Some(range) = set.ranges.last() {
            check_fits("the set's symbol", range.1, options.unit)?;
        }
        let key = match set.ranges.len() {
            ..=SMALL_SET => SetKey::Ranges(&set.ranges),
            _ => SetKey::Address(set.ranges.as_ptr()),
        };
        self.sets.get_or_add(key, || classes.add_set(set, options))
    }
}
