//! Substitutes a template for the matches of a pattern.

use std::ops::ControlFlow;

use super::buffer::input_with;
use super::pattern::Pattern;
use super::template::Template;
use super::text::{Text, text_bytes};
use crate::pattern::fallible::Grow;
use crate::pattern::{Excludes, Flags, Result, Search, Settings};
use crate::strategy::Match;

impl Pattern {
    /// The text with a template in place of its first `most` matches, and the number of those. With
    /// [`usize::MAX`] it replaces all.
    ///
    /// The template is text in the pattern's unit. In it `$0` stands for the match, `$1` for the first variable,
    /// `${name}` or `${1}` for any variable, and `$$` for `$`. A variable that a match has not passed stands for
    /// nothing. The result has the bytes of that unit too.
    ///
    /// Each search goes on where the last match has ended. After an empty match it takes no other empty one there.
    ///
    /// ```
    /// use varmatch::{Pattern, Search};
    ///
    /// let doubled = Pattern::new(r"\b{word:\w+} {word}\b")?;
    /// let (text, count) = doubled.replace("so so it it goes", "${word}", usize::MAX, &Search::new())?;
    /// assert_eq!((&text[..], count), (&b"so it goes"[..], 2));
    /// # Ok::<(), varmatch::Error>(())
    /// ```
    pub fn replace(
        &self,
        text: &(impl Text + ?Sized),
        template: &(impl Text + ?Sized),
        most: usize,
        search: &Search<'_>,
    ) -> Result<(Vec<u8>, usize)> {
        let (encoding, mut out) = (&self.0.encoding, Vec::new());
        let texts = (text_bytes(text, encoding)?, text_bytes(template, encoding)?);
        let count = self.write_replaced(texts, most, search, &mut |part| out.try_extend(part))?;
        Ok((out, count))
    }

    /// As `replace`, but it gives the result to `write` in parts.
    pub(crate) fn write_replaced(
        &self,
        (text, template): (&[u8], &[u8]),
        most: usize,
        search: &Search<'_>,
        write: &mut dyn FnMut(&[u8]) -> Result<()>,
    ) -> Result<usize> {
        let (searcher, properties) = (&self.0, self.0.strategy.properties());
        let template = Template::new(template, &searcher.encoding, &properties.names)?;
        let (mut count, mut copied, mut written) = (0, 0, Ok(()));
        let mut settings =
            Settings { excludes: Excludes::Overlapping, ..searcher.settings_for(search) };
        // A scan gives the same matches as one search after the other, unless one of these makes them depend on where
        // a search begins.
        let is_one_scan = self.min_length() > 0 && !settings.flags.has(Flags::ANCHORED);
        let mut next = Some((settings.from, settings.flags));
        while let Some((from, flags)) = next.take() {
            (settings.from, settings.flags) = (from, flags);
            let input = input_with(text, &settings, searcher)?;
            if most == 0 {
                break;
            }
            let mut replace = |found: &Match| {
                let before = template.cut(text, copied..found.range().start);
                written = write(before)
                    .and_then(|()| template.expand(text, found).try_for_each(&mut *write));
                (count, copied) = (count + 1, found.range().end);
                written.is_ok() && count < most
            };
            if is_one_scan {
                let flow = |goes_on| {
                    if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
                };
                _ = searcher.scan(input, &mut |found| flow(replace(found)))?;
            } else {
                searcher.find(input, &mut |found| {
                    let flags = match found.range().is_empty() {
                        true => search.flags.with(Flags::NOT_EMPTY_AT_START),
                        false => search.flags.without(Flags::NOT_EMPTY_AT_START),
                    };
                    next = replace(found).then_some((found.end(), flags));
                })?;
            }
        }
        written?;
        write(template.cut(text, copied..searcher.encoding.length(text))).map(|()| count)
    }
}
