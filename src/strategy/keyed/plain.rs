//! A pattern as it stands before any key: what it asks of the text under a key of one length, and which
//! key a match has.

use crate::analysis::{Link, Problem};
use crate::engine::KeyPrefilter;
use crate::pattern::fallible::{Grow, collected, filled};
use crate::pattern::rules::{domain, in_line};
use crate::pattern::{
    Cell, ClassTable, Error, Flat, Image, Key, MAX_ELEMENTS, Options, Result, Tree,
};
use crate::strategy::found::{Match, Span};
use crate::strategy::input::Input;
use crate::text::Encoding;

pub(in crate::strategy) struct Plain {
    pub(super) key: Key,
    /// A constant for each symbol of a match, or none for a wildcard.
    constants: Vec<Option<u64>>,
}

impl Plain {
    /// There is none if the pattern has more than constants and wildcards, or ignores case.
    pub(in crate::strategy) fn new(
        tree: &Tree,
        key: Key,
        options: &Options,
    ) -> Result<Option<Self>> {
        let flat =
            (tree.is_plain && !options.ignores_case()).then(|| Flat::new(tree)).transpose()?;
        let is_allowed = |cell: &Cell| matches!(cell, Cell::Constant(_) | Cell::Any);
        let flat =
            flat.filter(|flat| flat.assertions.is_empty() && flat.cells.iter().all(is_allowed));
        let constants = flat.map(|flat| collected(flat.cells.iter().map(|cell| cell.constant())));
        constants.map(|constants| Self::of_constants(constants?, key)).transpose()
    }

    pub(in crate::strategy) fn of_constants(constants: Vec<Option<u64>>, key: Key) -> Result<Self> {
        let plain = Self { key, constants };
        key.check_testable(&plain.constants, Option::is_some).map(|()| plain)
    }

    pub(super) fn length(&self) -> usize {
        self.constants.len()
    }

    pub(super) fn memory(&self) -> usize {
        size_of_val(&self.constants[..])
    }

    /// The position and the image of each constant under the key's symbol with this index.
    fn under(&self, index: usize, key_length: usize) -> impl Iterator<Item = (u32, Image)> {
        let all = (0..).zip(&self.constants).skip(index).step_by(key_length);
        all.filter_map(|(position, constant)| Some((position, self.key.image((*constant)?))))
    }

    /// Refuses a pattern that is too long to be written out for so many lengths of the key.
    pub(in crate::strategy) fn check_size(&self, lengths: usize) -> Result<()> {
        if lengths * self.length() > MAX_ELEMENTS {
            let cause = format!(
                "the pattern has more than {MAX_ELEMENTS} elements, counting each length of the key"
            );
            return Err(Error::limit(cause)
                .with_hint("search for a shorter part of it, or try fewer lengths"));
        }
        Ok(())
    }

    /// The key drops out between two constants under one of its symbols, so each is linked to the last.
    pub(super) fn problem(&self, key_length: usize, options: &Options) -> Result<Problem> {
        let (mut classes, mut links, unit) = (ClassTable::default(), Vec::new(), options.unit);
        let (values, in_line) = (domain(&mut classes, options)?, in_line(&mut classes, options)?);
        let values = values.map(|class| classes.of_values(class, unit)).transpose()?;
        let mut cells = filled(in_line.map_or(Cell::Any, Cell::Set), self.length())?;
        for index in 0..key_length {
            let all = || self.under(index, key_length);
            for (earlier, later) in all().zip(all().skip(1)) {
                links.try_push(Link::new(earlier, later, true, unit))?;
            }
            if let Some((values, (position, image))) = values.zip(all().next()) {
                let images = classes.image(values, image, unit)?.ok_or_else(|| {
                    Error::limit("the domain has too many ranges to restrict a key")
                        .with_hint("give a simpler one, and check the key of each match")
                })?;
                cells[position as usize] = Cell::Set(classes.intersect(images, in_line)?);
            }
        }
        Problem { links, ..Problem::of_cells(cells, classes.into_classes(), unit) }
            .without_unused_classes()
    }

    /// A prefilter for keys of these two lengths, if the pattern is long enough.
    pub(super) fn prefilter(&self, key_lengths: [usize; 2]) -> Option<KeyPrefilter> {
        KeyPrefilter::new(&self.constants, key_lengths, self.key.operation())
    }

    /// Makes `found` the match at `start`, with the shortest key that fits there.
    pub(super) fn read(
        &self,
        encoding: &Encoding,
        input: &Input<'_>,
        start: usize,
        found: &mut Match,
    ) -> Result<()> {
        let (shortest, longest) = self.key.lengths().into_inner();
        let (values, spans) = found.variables_mut(longest)?;
        let (first, mut length) = (input.base + start as u64, shortest);
        loop {
            values.fill(0);
            spans[..length].fill(Span { start: first, end: first });
            // If no shorter key fits, the longest does.
            if self.read_key(
                encoding,
                input,
                start,
                (&mut values[..length], &mut spans[..length]),
                length < longest,
            ) {
                break;
            }
            length += 1;
        }
        spans[length..].fill(Span::UNBOUND);
        found.set_key_length(length);
        found.place(
            first,
            input.base + encoding.forward(input.text, start, self.length()) as u64,
            0,
        );
        Ok(())
    }

    /// Fills in a key, whose spans are empty at first. Returns whether it fits, if that `is_in_doubt`.
    fn read_key(
        &self,
        encoding: &Encoding,
        &Input { text, base, .. }: &Input<'_>,
        mut offset: usize,
        (values, spans): (&mut [u64], &mut [Span]),
        is_in_doubt: bool,
    ) -> bool {
        let mut unknown = values.len();
        for (constant, index) in self.constants.iter().zip((0..values.len()).cycle()) {
            let next = encoding.forward(text, offset, 1);
            match constant.map(|constant| encoding.value(text, offset, self.key.image(constant))) {
                _ if unknown == 0 && !is_in_doubt => break,
                Some(value) if spans[index].start == spans[index].end => {
                    let span = Span { start: base + offset as u64, end: base + next as u64 };
                    (values[index], spans[index], unknown) = (value, span, unknown - 1);
                }
                Some(value) if value != values[index] => return false,
                _ => {}
            }
            offset = next;
        }
        true
    }
}
