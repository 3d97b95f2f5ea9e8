//! The starts that are worth trying for a snippet that begins with a hole.
//!
//! The library would try each operand in the text. But the tokens after the hole are quick to find, and the hole can only
//! begin in the operand before them.

use super::elements::Element;
use super::grammar::Grammar;
use super::holes::ANGLE_TOKENS;
use crate::code::symbol::{Bracket, Class, SEMICOLON, Symbol, flat, id, operator};

/// The tokens that follow a first hole in every match.
pub fn after_first_hole(elements: &[Element]) -> Vec<Symbol> {
    let [Element::Hole(_), rest @ ..] = elements else { return Vec::new() };
    // The text may lack a semicolon, or have one before a closing bracket.
    let fixed = |element: &Element| match *element {
        Element::Token(it) if it != SEMICOLON && Class::of(it) != Class::Close => Some(it),
        _ => None,
    };
    rest.iter().map_while(fixed).collect()
}

/// They rise, and are more than those of the matches.
pub fn starts(
    symbols: &[Symbol],
    anchor: &[Symbol],
    grammar: &Grammar,
) -> impl Iterator<Item = usize> + use<> {
    let mut is_start = vec![false; symbols.len()];
    let is_anchor =
        |window: &[Symbol]| window.iter().zip(anchor).all(|(&own, &wanted)| flat(own) == wanted);
    for (mut at, _) in symbols.windows(anchor.len()).enumerate().filter(|it| is_anchor(it.1)) {
        while let Some(before) =
            at.checked_sub(1).and_then(|last| step_back(&symbols[..=last], grammar))
            && !std::mem::replace(&mut is_start[before], true)
        {
            at = before;
        }
    }
    is_start.into_iter().enumerate().filter(|it| it.1).map(|it| it.0)
}

/// The start of the token or the pair of brackets with which `symbols` end, if an operand can hold that.
fn step_back(symbols: &[Symbol], grammar: &Grammar) -> Option<usize> {
    let (&last, before) = symbols.split_last()?;
    match Class::of(last) {
        Class::Close if flat(last) != last && Bracket::of(last)? != Bracket::Indent => {
            before.iter().rposition(|&it| it == Class::Open.with(id(last)))
        }
        Class::Operator if last == operator(b">") => {
            let mut depth = 1;
            let distance = before.iter().rev().take(4 * ANGLE_TOKENS).position(|&it| {
                depth += usize::from(it == last);
                depth -= usize::from(it == operator(b"<"));
                depth == 0
            });
            distance.map(|distance| before.len() - 1 - distance)
        }
        Class::Operator => grammar.is_in_operands(last).then_some(before.len()),
        class => class.is_word().then_some(before.len()),
    }
}
