//! Reads as much of the four syntaxes as the listed rows use.

use anyhow::{Context, Result, bail};

use super::{Element, Query, Set, Syntax, number};

pub fn elements(query: &Query) -> Result<Vec<Element>> {
    let mut names = Vec::new();
    let mut variable =
        |name: &str, set| Element::Variable(number(&mut names, name.to_string()), set);
    let letter = |letter: char| match query.syntax == Syntax::Like || letter.is_ascii_uppercase() {
        true => variable(&letter.to_string(), Set::ANY),
        false => Element::Constant(letter.into()),
    };
    match query.syntax {
        Syntax::Regex => anyhow::bail!("a regex goes to PCRE2 as it is written"),
        Syntax::Shape | Syntax::Like => Ok(query.source.chars().map(letter).collect()),
        Syntax::Hex => query.source.split(' ').map(|word| hex_word(word, &mut variable)).collect(),
        Syntax::Text => text(&query.source, variable),
    }
}

fn hex_word(word: &str, mut variable: impl FnMut(&str, Set) -> Element) -> Result<Element> {
    Ok(if word.starts_with('{') {
        variable(word, Set::ANY)
    } else if word == "??" {
        Element::Set(Set::ANY)
    } else if let Some(digit) = word.strip_suffix('?') {
        let high = u64::from_str_radix(digit, 16)? << 4;
        Element::Set(Set::range(high, high | 0xf))
    } else {
        Element::Constant(u64::from_str_radix(word, 16)?)
    })
}

fn text(mut source: &str, mut variable: impl FnMut(&str, Set) -> Element) -> Result<Vec<Element>> {
    let mut elements: Vec<Element> = Vec::new();
    while let Some(first) = source.chars().next() {
        let length = match first {
            '{' => source.find('}').context("a `{` is not closed")? + 1,
            '[' => "[a-z]".len(),
            '\\' => r"\xHH".len(),
            _ => first.len_utf8(),
        };
        let (token, rest) =
            source.split_at_checked(length).context("the pattern ends too early")?;
        source = rest;
        let inside = token.trim_matches(['{', '}']);
        match (first, inside.parse::<usize>()) {
            ('{', Ok(count)) => {
                let repeated = elements.pop().context("nothing to repeat")?;
                elements.extend(vec![repeated; count]);
            }
            ('{', _) => {
                let (name, restriction) = inside.split_once(':').unwrap_or((inside, "."));
                elements.push(variable(name, set(restriction)?));
            }
            ('[' | '.', _) => elements.push(Element::Set(set(token)?)),
            ('\\', _) => elements.push(Element::Constant(u64::from_str_radix(&token[2..], 16)?)),
            _ => elements.push(Element::Constant(first.into())),
        }
    }
    Ok(elements)
}

fn set(source: &str) -> Result<Set> {
    match *source.as_bytes() {
        [b'.'] => Ok(Set::ANY),
        [b'[', first, b'-', last, b']'] => Ok(Set::range(first.into(), last.into())),
        _ => bail!("the benchmark reads only sets like `.` and `[a-z]`, not `{source}`"),
    }
}
