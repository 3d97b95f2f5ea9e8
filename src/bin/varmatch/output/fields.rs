//! What is said of one match: its symbols, its values, its key, and what it decodes to.

use std::collections::HashMap;
use std::ops::Range;

use varmatch::{Pattern, Unit};

use super::found::Found;
use super::key::Key;
use super::surroundings::Surroundings;
use crate::input::Held;
use crate::matcher::Matcher;
use crate::settings::Settings;
use crate::style::{Color, EXCUSED, MATCHED, Out, decimal, escape_byte, hex};
use crate::symbols::{STRAY_BYTES, Symbol};

/// Stands for a symbol that cannot be decoded.
const UNKNOWN: char = '.';

#[derive(Clone, Copy)]
pub struct Fields<'a> {
    settings: &'a Settings,
    matcher: &'a Matcher,
    pub pattern: &'a Pattern,
    /// The pattern's index, if there are several patterns or they come from a file.
    pub index: Option<usize>,
    pub name: Option<&'a str>,
}

impl<'a> Fields<'a> {
    pub fn new(settings: &'a Settings, matcher: &'a Matcher, index: usize) -> Self {
        let patterns = matcher.patterns();
        let is_listed = patterns.len() > 1 || settings.args.has_pattern_files();
        let name = matcher.names.get(index).and_then(Option::as_deref);
        Self {
            settings,
            matcher,
            pattern: &patterns[index],
            index: is_listed.then_some(index),
            name,
        }
    }

    fn variable_names(self) -> impl Iterator<Item = &'a str> {
        (0..self.pattern.variable_count()).filter_map(|index| self.pattern.variable_name(index))
    }

    /// Whether the pattern has string variables or groups.
    pub fn has_strings(self) -> bool {
        (0..self.pattern.variable_count()).any(|index| self.pattern.is_string_variable(index))
    }

    /// The variables that a match has bound: each one's number, its name, and the positions that it covers.
    /// The unknown symbols of a key are not among them.
    pub fn bound(self, found: &Found<'_>) -> impl Iterator<Item = (usize, &'a str, Range<u64>)> {
        let has_key = self.settings.args.key.is_some();
        self.variable_names().enumerate().filter_map(move |(variable, name)| {
            let span = found.span(variable).filter(|span| !(has_key && span.is_empty()))?;
            Some((variable, name, span))
        })
    }

    /// Adds the matched symbols, each variable's in its colour.
    pub fn symbols(self, out: &mut impl Out, held: Held<'_>, found: &Found<'_>) {
        self.part(out, held, found, found.positions.clone());
    }

    /// The same for those at some of the match's positions.
    pub fn part(
        self,
        out: &mut impl Out,
        held: Held<'_>,
        found: &Found<'_>,
        positions: Range<u64>,
    ) {
        let (style, symbols) = (self.settings.style, self.settings.symbols);
        let bytes = held.slice(positions.clone());
        if symbols.are_characters && !style.color {
            return style.text(out, bytes);
        }
        // Where variables have no fixed places, only the occurrences that bound them are known.
        let has_place = |index| self.pattern.variable_at(index).is_some();
        let by_spans =
            style.color && (self.has_strings() || !(0..self.pattern.min_length()).any(has_place));
        let before =
            if by_spans { &[] } else { held.slice(found.positions.start..positions.start) };
        let mut position = positions.start;
        let colored =
            (symbols.split(before).count()..).zip(symbols.split(bytes)).map(|(index, symbol)| {
                let variable = if self.settings.args.key.is_some() {
                    None
                } else if by_spans {
                    found.variable_at(position)
                } else {
                    self.pattern.variable_at(index)
                };
                let color = if found.is_excused(position) {
                    EXCUSED
                } else {
                    variable.map_or(MATCHED, Color::Variable)
                };
                position += symbol.bytes.len() as u64;
                (color, symbol)
            });
        let (mut rest, mut printed) = (colored.peekable(), 0);
        while let Some((color, Symbol { value, bytes: first })) = rest.next() {
            let mut end = printed + first.len();
            if symbols.are_characters {
                while let Some((_, next)) = rest.next_if(|&(next, _)| next == color) {
                    end += next.bytes.len();
                }
                style.paint(out, color, |out| style.text(out, &bytes[printed..end]));
            } else {
                if printed > 0 {
                    out.push(b' ');
                }
                style.paint(out, color, |out| hex(out, value, 2 * first.len()));
            }
            printed = end;
        }
    }

    /// Adds a tab and `x=a y=b`, then the pattern's name or index and the key, each after a tab. Under
    /// `--key` the values are the key, and are given only as that.
    pub fn values(self, out: &mut impl Out, held: Held<'_>, found: &Found<'_>) {
        let listed = self.bound(found).take_while(|_| self.settings.args.key.is_none());
        for (count, (variable, name, positions)) in listed.enumerate() {
            out.push(if count == 0 { b'\t' } else { b' ' });
            self.settings.style.paint(out, Color::Variable(variable), |out| {
                name.chars().for_each(|character| visible(out, character));
                out.push(b'=');
                if self.pattern.is_string_variable(variable) {
                    let covered = self.settings.symbols.split(held.slice(positions));
                    covered.for_each(|symbol| self.value(out, symbol.value));
                } else {
                    self.value(out, found.values[variable]);
                }
            });
        }
        self.pattern_name(out);
        if let (Some(index), None) = (self.index, self.name) {
            out.add(b"\t#");
            decimal(out, index as u64);
        }
        if let Some(key) = self.key(found) {
            out.add(format!("\t{key}").as_bytes());
        }
    }

    /// Adds what follows a line of text for one of its matches.
    pub fn annotate(self, out: &mut impl Out, held: Held<'_>, found: &Found<'_>) {
        if self.settings.args.values {
            self.values(out, held, found)
        } else {
            self.pattern_name(out)
        }
    }

    /// Adds a tab and `#name`, if the pattern has a name.
    fn pattern_name(self, out: &mut impl Out) {
        if let Some(name) = self.name {
            out.add(b"\t#");
            out.add(name.as_bytes());
        }
    }

    fn value(self, out: &mut impl Out, value: u64) {
        let symbols = self.settings.symbols;
        if !symbols.are_characters {
            return hex(out, value, 2 * symbols.unit.bytes());
        }
        let is_stray = (STRAY_BYTES + 0x80..=STRAY_BYTES + 0xff).contains(&value);
        match self.character(value) {
            Some(character) => visible(out, character),
            None if is_stray || symbols.unit != Unit::Utf8 => escape_byte(out, value as u8),
            // The variable of an image may have a value that is no character.
            None => escape_number(out, value),
        }
    }

    /// The key of a match under `--key`. With `--like` alone, it is the XOR or the sum that turns the
    /// example into the match, if the user asked for the table.
    pub fn key(self, found: &Found<'_>) -> Option<Key> {
        let (args, symbols) = (&self.settings.args, self.settings.symbols);
        if let Some(kind) = args.key {
            return Some(Key::of_match(kind.operation(), found, symbols.unit));
        }
        let is_wanted = args.like && (args.values || args.decode.is_some());
        if !is_wanted || symbols.are_characters || args.parameters.is_some() {
            return None;
        }
        let table = self.table(found).map(|(value, plain)| (value, u64::from(plain)));
        Key::of_table(&table.collect::<Vec<_>>(), symbols.unit)
    }

    /// The symbols that -A, -B and -C ask for in raw reading.
    pub fn context<'h>(self, held: Held<'h>, found: &Found<'_>) -> Option<Surroundings<'h>> {
        let reach = self.settings.context?;
        Some(Surroundings::new(self.settings, held, found.positions.clone(), reach))
    }

    /// What `--decode` makes of a match and its surroundings. It reads with the key if there is one, since
    /// that also knows the characters that the example lacks, and otherwise with the table.
    pub fn decoded(self, held: Held<'_>, found: &Found<'_>) -> Option<String> {
        let (settings, positions) = (self.settings, found.positions.clone());
        let around = Surroundings::new(settings, held, positions.clone(), settings.decoding()?);
        let first = -(around.before().count() as isize);
        let matched = settings.symbols.split(held.slice(positions)).map(|symbol| symbol.value);
        let values = around.before().chain(matched).chain(around.after());
        if let Some(key) = self.key(found) {
            let plain = values.zip(first..).map(|(value, distance)| key.undo(value, distance));
            return Some(
                plain
                    .map(|plain| readable(plain.and_then(|plain| self.character(plain))))
                    .collect(),
            );
        }
        let table: HashMap<u64, char> = self.table(found).collect();
        let read = |value| table.get(&value).copied().or_else(|| self.constant(value));
        Some(values.map(read).map(readable).collect())
    }

    /// Each value with the character that its variable is named after.
    fn table(self, found: &Found<'_>) -> impl Iterator<Item = (u64, char)> {
        let characters = self.variable_names().map(|name| name.parse().unwrap_or(UNKNOWN));
        found.values.iter().copied().zip(characters)
    }

    /// The character of a symbol that stands for itself, as those outside `--parameters` do.
    fn constant(self, value: u64) -> Option<char> {
        let is_parameter =
            self.matcher.parameters.as_ref()?.ranges().any(|range| range.contains(&value));
        self.character(value).filter(|_| !is_parameter)
    }

    /// A single byte is a character only if it is ASCII.
    fn character(self, value: u64) -> Option<char> {
        let character = char::from_u32(value.try_into().ok()?)?;
        (character.is_ascii() || self.settings.symbols.unit != Unit::U8).then_some(character)
    }
}

fn readable(character: Option<char>) -> char {
    character.filter(|character| !character.is_control()).unwrap_or(UNKNOWN)
}

/// Adds a character, or its escape in the text syntax if it would not show or would split a field.
fn visible(out: &mut impl Out, character: char) {
    let is_hidden = character.is_control() || character.is_whitespace() || character == '\\';
    match u8::try_from(character) {
        _ if !is_hidden => out.add(character.encode_utf8(&mut [0; 4]).as_bytes()),
        Ok(byte) if byte.is_ascii() => escape_byte(out, byte),
        _ => escape_number(out, character.into()),
    }
}

fn escape_number(out: &mut impl Out, number: u64) {
    out.add(format!("\\x{{{number:x}}}").as_bytes());
}
