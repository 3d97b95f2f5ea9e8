//! Patterns from an array of elements.

use super::builder::{Builder, empty_array};
use super::check_fits;
use crate::pattern::numbering::KnownClasses;
use crate::pattern::ranges::Span;
use crate::pattern::{Draft, Element, Options, Result, SymbolSet};

/// Up to this many ranges, a set is recognised by them and not by its address.
const SMALL_SET: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum SetKey<'a> {
    Ranges(&'a [Span]),
    Address(*const Span),
}

struct Reader<'a> {
    builder: Builder<'a, u64>,
    sets: KnownClasses<SetKey<'a>>,
}

/// An error's offset is the index of the element at fault.
pub(crate) fn from_elements(elements: &[Element], options: &Options) -> Result<Draft> {
    let builder = Builder::new(options, elements.len())?;
    let mut reader = Reader { builder, sets: KnownClasses::default() };
    for (index, element) in elements.iter().enumerate() {
        reader.add(element).map_err(|error| error.at(index))?;
    }
    reader.builder.finish(empty_array)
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
            Element::Assert(assertion) => {
                self.builder.assert(assertion.into());
                Ok(())
            }
        }
    }

    fn class(&mut self, set: &'a SymbolSet) -> Result<u32> {
        let Builder { classes, options, .. } = &mut self.builder;
        if let Some(span) = set.spans.last() {
            check_fits("the set's symbol", span.1, options.unit)?;
        }
        let key = match set.spans.len() {
            ..=SMALL_SET => SetKey::Ranges(&set.spans),
            _ => SetKey::Address(set.spans.as_ptr()),
        };
        self.sets.get_or_add(key, || classes.add_set(set, options))
    }
}
