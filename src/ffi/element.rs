//! Patterns and sets of symbols given as arrays, for programs that hold integers.

use libc::size_t;

use super::pointer::array;
use super::status::Failure;
use crate::{Assertion, Element, Error, SymbolSet};
use varmatch_element_kind::*;

/// The symbols from `first` to `last`, both included.
#[repr(C)]
pub struct varmatch_range {
    /// The lowest symbol.
    pub first: u64,
    /// The highest symbol, which is not below `first`.
    pub last: u64,
}

/// What a varmatch_element is. The last four cover no symbol.
#[repr(C)]
pub enum varmatch_element_kind {
    /// The symbol `value`.
    VARMATCH_ELEMENT_CONSTANT = 0,
    /// The variable that the caller numbers `value`, restricted to `ranges` if there are any.
    VARMATCH_ELEMENT_VARIABLE = 1,
    /// Any symbol.
    VARMATCH_ELEMENT_ANY = 2,
    /// Any symbol in `ranges`.
    VARMATCH_ELEMENT_SET = 3,
    /// `^`: after a line end, or at the text's start.
    VARMATCH_ELEMENT_LINE_START = 4,
    /// `$`: before a line end, or at the text's end.
    VARMATCH_ELEMENT_LINE_END = 5,
    /// `\b`: between a word symbol and anything else.
    VARMATCH_ELEMENT_WORD_BOUNDARY = 6,
    /// `\B`: anywhere else.
    VARMATCH_ELEMENT_NOT_WORD_BOUNDARY = 7,
}

/// One element of a pattern, for varmatch_compile_elements. Fields that its kind does not name are ignored.
#[repr(C)]
pub struct varmatch_element {
    /// A varmatch_element_kind.
    pub kind: u32,
    /// A constant's symbol, or any number that stands for a variable at each of its occurrences. Whatever
    /// these numbers are, a match's values come in the order of first occurrence.
    pub value: u64,
    /// The symbols of a set or of a restricted variable, as ranges in any order.
    pub ranges: *const varmatch_range,
    /// How many ranges there are.
    pub range_count: size_t,
}

/// `elements` and the ranges in them are NULL or as long as their counts say.
pub(super) unsafe fn read_elements(
    elements: *const varmatch_element,
    count: usize,
) -> Result<Vec<Element>, Failure> {
    // SAFETY: the caller's contract.
    let given = unsafe { array(elements, count, "`elements`") }?;
    let mut elements = Vec::new();
    elements.try_reserve_exact(count)?;
    for (index, element) in given.iter().enumerate() {
        // SAFETY: the caller's contract.
        elements.push(
            unsafe { read_element(element) }.map_err(|failure| failure.into_error().at(index))?,
        );
    }
    Ok(elements)
}

unsafe fn read_element(element: &varmatch_element) -> Result<Element, Failure> {
    let is = |kind: varmatch_element_kind| element.kind == kind as u32;
    // SAFETY: the caller's contract.
    let set =
        || unsafe { symbol_set(element.ranges, element.range_count, "an element's `ranges`") };
    Ok(match element.range_count {
        _ if is(VARMATCH_ELEMENT_CONSTANT) => Element::Constant(element.value),
        0 if is(VARMATCH_ELEMENT_VARIABLE) => Element::Variable(element.value),
        _ if is(VARMATCH_ELEMENT_VARIABLE) => Element::Restricted(element.value, set()?),
        _ if is(VARMATCH_ELEMENT_ANY) => Element::Any,
        _ if is(VARMATCH_ELEMENT_SET) => Element::Set(set()?),
        _ if is(VARMATCH_ELEMENT_LINE_START) => Element::Assert(Assertion::LineStart),
        _ if is(VARMATCH_ELEMENT_LINE_END) => Element::Assert(Assertion::LineEnd),
        _ if is(VARMATCH_ELEMENT_WORD_BOUNDARY) => Element::Assert(Assertion::WordBoundary),
        _ if is(VARMATCH_ELEMENT_NOT_WORD_BOUNDARY) => Element::Assert(Assertion::NotWordBoundary),
        _ => {
            let cause = format!("an element's kind is {}, which is unknown", element.kind);
            return Err(Error::argument(cause)
                .with_hint("use a value of enum varmatch_element_kind")
                .into());
        }
    })
}

/// `ranges` is NULL or `count` long.
pub(super) unsafe fn symbol_set(
    ranges: *const varmatch_range,
    count: usize,
    name: &'static str,
) -> Result<SymbolSet, Failure> {
    // SAFETY: the caller's contract.
    let ranges = unsafe { array(ranges, count, name) }?;
    Ok(SymbolSet::new(ranges.iter().map(|range| range.first..=range.last))?)
}
