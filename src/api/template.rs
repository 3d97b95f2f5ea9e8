//! The template that replaces a match: text in the pattern's unit, with `$0`, `$1`, `${name}` and `$$`.

use std::ops::Range;

use crate::pattern::fallible::{Grow, collected};
use crate::pattern::{Error, Names, Result};
use crate::strategy::Match;
use crate::text::Encoding;

const HINT: &str =
    "write $0 for the match, $1 or ${name} for a variable, or $$ for the sign itself";

pub(super) struct Template<'t> {
    source: &'t [u8],
    parts: Vec<Part>,
    /// The bytes that an offset counts.
    size: usize,
}

enum Part {
    /// These offsets of the source.
    Literal(Range<usize>),
    Match,
    /// The first of these that is bound. There are several only if groups share a name.
    Variables(Vec<usize>),
}

impl<'t> Template<'t> {
    /// An error's offset is that of the `$` at fault.
    pub(super) fn new(source: &'t [u8], encoding: &Encoding, names: &Names) -> Result<Self> {
        let (length, mut parts, mut next) = (encoding.length(source), Vec::new(), 0);
        let symbol = |at: usize| (at < length).then(|| encoding.symbol(source, at));
        let is = |at: usize, sign: u8| symbol(at) == Some(sign.into());
        while let Some(dollar) = (next..length).find(|&at| is(at, b'$')) {
            if is(dollar + 1, b'$') {
                parts.try_push(Part::Literal(next..dollar + 1))?;
                next = dollar + 2;
                continue;
            }
            // Without braces, a number ends at its last digit.
            let (has_brace, mut name) = (is(dollar + 1, b'{'), String::new());
            let mut end = dollar + 1 + usize::from(has_brace);
            while let Some(letter) = symbol(end).and_then(|it| char::from_u32(it.try_into().ok()?))
                && if has_brace { letter != '}' } else { letter.is_ascii_digit() }
            {
                name.try_reserve(letter.len_utf8())?;
                name.push(letter);
                end = encoding.forward(source, end, 1);
            }
            if name.is_empty() || has_brace && !is(end, b'}') {
                let cause = "the template has a `$` that is followed by no number and no {name}";
                return Err(Error::syntax(dollar, cause).with_hint(HINT));
            }
            let is_number = name.bytes().all(|byte| byte.is_ascii_digit());
            let part = match name.parse::<usize>().ok().filter(|_| is_number) {
                Some(0) => Some(Part::Match),
                Some(number) if number > names.len() => None,
                Some(number) => Some(Part::Variables(collected([number - 1])?)),
                None => Some(collected(names.all_of(&name))?)
                    .filter(|all| !all.is_empty())
                    .map(Part::Variables),
            };
            let missing = || {
                let cause =
                    format!("the template names `{name:.40}`, which is no variable of the pattern");
                Error::syntax(dollar, cause).with_hint(HINT)
            };
            parts.try_push(Part::Literal(next..dollar))?;
            parts.try_push(part.ok_or_else(missing)?)?;
            next = end + usize::from(has_brace);
        }
        parts.try_push(Part::Literal(next..length))?;
        parts.retain(|part| !matches!(part, Part::Literal(offsets) if offsets.is_empty()));
        Ok(Self { source, parts, size: encoding.width.bytes() })
    }

    /// The bytes at some offsets of a text or of the source.
    pub(super) fn cut<'b>(&self, bytes: &'b [u8], offsets: Range<usize>) -> &'b [u8] {
        &bytes[offsets.start * self.size..offsets.end * self.size]
    }

    /// What replaces a match in `text`, in parts. A variable that the match has not passed gives nothing.
    pub(super) fn expand<'a>(
        &'a self,
        text: &'a [u8],
        found: &'a Match,
    ) -> impl Iterator<Item = &'a [u8]> {
        self.parts.iter().map(move |part| match part {
            Part::Literal(offsets) => self.cut(self.source, offsets.clone()),
            Part::Match => self.cut(text, found.range()),
            Part::Variables(all) => {
                let span = all.iter().find_map(|&index| found.spans()[index].range());
                self.cut(text, span.unwrap_or_default())
            }
        })
    }
}
