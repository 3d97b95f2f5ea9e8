//! Patterns and sets of symbols given as arrays, for programs that hold integers.

use libc::size_t;

use super::pointer::array;
use super::status::Failure;
use crate::{Assertion, Element, Error, Image, Options, Pattern, SymbolSet};
use varmatch_element_kind::*;

/// The symbols from `first` to `last`, both included.
#[repr(C)]
pub struct varmatch_range {
    /// The lowest symbol.
    pub first: u64,
    /// The highest symbol, which is not below `first`.
    pub last: u64,
}

/// What a varmatch_element is. The first four cover one symbol, and the four assertions cover none.
///
/// The last four are images. Each follows a variable that has no ranges, and changes what that occurrence covers:
/// the variable x and then VARMATCH_ELEMENT_ADD with the value 1 are `{x+1}`. Numbers wrap at the unit's width,
/// which is 32 bits for UTF8.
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
    /// `{x+1}`: the variable before it, plus `value`.
    VARMATCH_ELEMENT_ADD = 8,
    /// `{x-3}`: the variable before it, minus `value`.
    VARMATCH_ELEMENT_SUBTRACT = 9,
    /// `{x^0x20}`: the variable before it, with the bits of `value` flipped.
    VARMATCH_ELEMENT_XOR = 10,
    /// `{~x}`: the base that pairs with the variable before it, in the same case.
    VARMATCH_ELEMENT_COMPLEMENT = 11,
}

/// One element of a pattern, for varmatch_compile_elements. Fields that its kind does not name are ignored.
#[repr(C)]
pub struct varmatch_element {
    /// A varmatch_element_kind.
    pub kind: u32,
    /// A constant's symbol, an image's number, or any number that stands for a variable at each of its
    /// occurrences. However the variables are numbered, a match's values come in the order of first occurrence.
    pub value: u64,
    /// The symbols of a set or of a restricted variable, as ranges in any order.
    pub ranges: *const varmatch_range,
    /// How many ranges there are.
    pub range_count: size_t,
}

/// The ranges in `given` are NULL or as long as their counts say.
pub(super) unsafe fn compile_elements(
    given: &[varmatch_element],
    options: &Options,
) -> Result<Pattern, Failure> {
    let mut elements = Vec::new();
    elements.try_reserve_exact(given.len())?;
    for (index, element) in given.iter().enumerate() {
        let read = match image(element) {
            Some(image) => image_of(elements.pop(), image).map_err(Failure::from),
            // SAFETY: the caller's contract.
            None => unsafe { read_element(element) },
        };
        elements.push(read.map_err(|failure| failure.into_error().at(index))?);
    }
    Ok(Pattern::from_elements(&elements, options).map_err(|error| placed_in(given, error))?)
}

fn image(element: &varmatch_element) -> Option<Image> {
    let images = [
        (VARMATCH_ELEMENT_ADD as u32, Image::Add(element.value)),
        (VARMATCH_ELEMENT_SUBTRACT as u32, Image::Subtract(element.value)),
        (VARMATCH_ELEMENT_XOR as u32, Image::Xor(element.value)),
        (VARMATCH_ELEMENT_COMPLEMENT as u32, Image::Complement),
    ];
    images.into_iter().find_map(|(kind, image)| (kind == element.kind).then_some(image))
}

/// What the element `before` an image becomes.
fn image_of(before: Option<Element>, image: Image) -> Result<Element, Error> {
    let (cause, hint) = match before {
        Some(Element::Variable(id)) => return Ok(Element::Image(id, image)),
        Some(Element::Restricted(..)) => (
            "an image follows a variable that has ranges",
            "restrict the variable at an occurrence that is no image, or with options.domain",
        ),
        Some(Element::Image(..)) => {
            ("an image follows another image", "give each occurrence of a variable at most one")
        }
        _ => ("an image follows no variable", "put a VARMATCH_ELEMENT_VARIABLE just before it"),
    };
    Err(Error::argument(cause).with_hint(hint))
}

/// The library takes a variable and its image as one element, so its indices fall behind the caller's.
fn placed_in(given: &[varmatch_element], error: Error) -> Error {
    let mut indices = (0..given.len()).filter(|&index| image(&given[index]).is_none());
    match error.offset().and_then(|offset| indices.nth(offset)) {
        Some(index) => error.moved_to(index),
        None => error,
    }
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
