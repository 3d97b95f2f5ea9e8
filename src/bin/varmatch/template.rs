//! The template of `--replace`. It is read as ripgrep reads one, and so takes more than the library's does: `$name`
//! needs no braces, and a `$` that begins no name stands for itself.

use std::ops::Range;

use bstr::ByteSlice;
use varmatch::Pattern;

pub struct Template(pub Vec<Part>);

pub enum Part {
    Literal(Vec<u8>),
    Match,
    /// The first of these that is bound. There are several if groups share a name, and none if it is unknown.
    Variables(Vec<usize>),
}

/// The literal text at the start of `source`, the name after it if one follows, and what is left.
fn next_name(source: &[u8]) -> (&[u8], Option<&[u8]>, &[u8]) {
    let Some((before, after)) = source.split_once_str("$") else { return (source, None, &[]) };
    let length = |name: &[u8]| {
        name.iter().take_while(|&&it| it.is_ascii_alphanumeric() || it == b'_').count()
    };
    let (name, rest): (Range<usize>, usize) = match after {
        [b'$', rest @ ..] => return (&source[..=before.len()], None, rest),
        [b'{', inside @ ..] => {
            inside.find_byte(b'}').map_or((0..0, 0), |end| (1..end + 1, end + 2))
        }
        _ => (0..length(after), length(after)),
    };
    match name.is_empty() {
        true => (&source[..=before.len()], None, after),
        false => (before, Some(&after[name]), &after[rest..]),
    }
}

fn part(name: &[u8], pattern: &Pattern) -> Part {
    let (name, variables) = (name.to_str_lossy(), 0..pattern.variable_count());
    let number = name.parse::<usize>().ok();
    let is_meant = |&index: &usize| match number {
        Some(number) => index + 1 == number,
        None => pattern.variable_name(index) == Some(&name),
    };
    if number == Some(0) {
        Part::Match
    } else {
        Part::Variables(variables.filter(is_meant).collect())
    }
}

/// One template for each pattern, and the first name that none of them knows.
pub fn parse<'s>(mut source: &'s [u8], patterns: &[Pattern]) -> (Vec<Template>, Option<&'s [u8]>) {
    let (mut templates, mut unknown) =
        (Vec::from_iter(patterns.iter().map(|_| Template(Vec::new()))), None);
    while !source.is_empty() {
        let (literal, name, rest) = next_name(source);
        let mut is_known = patterns.is_empty();
        for (Template(parts), pattern) in templates.iter_mut().zip(patterns) {
            parts.extend((!literal.is_empty()).then(|| Part::Literal(literal.to_vec())));
            let part = name.map(|name| part(name, pattern));
            is_known |= !matches!(&part, Some(Part::Variables(all)) if all.is_empty());
            parts.extend(part);
        }
        (source, unknown) = (rest, unknown.or(name.filter(|_| !is_known)));
    }
    (templates, unknown)
}
