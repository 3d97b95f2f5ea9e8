//! What is said of one match: its symbols, its values, and for `--like` what they decode to.

use std::collections::HashMap;
use std::fmt;
use std::ops::Range;

use varmatch::{Pattern, Unit};

use super::found::Found;
use crate::input::Held;
use crate::matcher::Matcher;
use crate::settings::Settings;
use crate::style::{Color, MATCHED, decimal, escape_byte, hex};
use crate::symbols::{STRAY_BYTES, Symbol};

/// Stands for a symbol that cannot be decoded.
const UNKNOWN: char = '.';
/// One value fits some key always, and two do so often by chance. So a key is shown from three on.
const MIN_VALUES_FOR_KEY: usize = 3;

#[derive(Clone, Copy)]
pub struct Fields<'a> {
    settings: &'a Settings,
    pub pattern: &'a Pattern,
    /// The pattern's index, if there are several patterns or they come from a file.
    pub index: Option<usize>,
}

/// A rule that gives a whole substitution table: from a character to its symbol.
#[derive(Clone, Copy)]
pub struct Key {
    operation: Operation,
    number: u64,
    /// The bytes of a symbol.
    width: usize,
}

#[derive(Clone, Copy)]
enum Operation {
    Xor,
    Add,
}

impl<'a> Fields<'a> {
    pub fn new(settings: &'a Settings, matcher: &'a Matcher, index: usize) -> Self {
        let patterns = matcher.patterns();
        let is_listed = patterns.len() > 1 || !settings.args.pattern_files.is_empty();
        Self { settings, pattern: &patterns[index], index: is_listed.then_some(index) }
    }

    fn names(self) -> impl Iterator<Item = &'a str> {
        (0..self.pattern.variable_count()).filter_map(|index| self.pattern.variable_name(index))
    }

    /// Whether the pattern has string variables or groups.
    pub fn has_strings(self) -> bool {
        (0..self.pattern.variable_count()).any(|index| self.pattern.is_string_variable(index))
    }

    /// The variables that a match has bound: each one's number, its name, and the positions that it covers.
    pub fn bound(self, found: &Found<'_>) -> impl Iterator<Item = (usize, &'a str, Range<u64>)> {
        let named = self.names().enumerate();
        named.filter_map(|(variable, name)| Some((variable, name, found.span(variable)?)))
    }

    /// Adds the matched symbols, each variable's in its colour.
    pub fn symbols(self, out: &mut Vec<u8>, held: Held<'_>, found: &Found<'_>) {
        let (style, symbols) = (self.settings.style, self.settings.symbols);
        let bytes = held.slice(found.positions.clone());
        if symbols.are_characters && !style.color {
            return style.text(out, bytes);
        }
        // Where variables have no fixed places, only the occurrences that bound them are known.
        let has_place = |index| self.pattern.variable_at(index).is_some();
        let by_spans =
            style.color && (self.has_strings() || !(0..self.pattern.min_length()).any(has_place));
        let mut position = found.positions.start;
        let colored = symbols.split(bytes).enumerate().map(|(index, symbol)| {
            let variable = if by_spans {
                found.variable_at(position)
            } else {
                self.pattern.variable_at(index)
            };
            position += symbol.bytes.len() as u64;
            (variable.map_or(MATCHED, Color::Variable), symbol)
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
                out.extend((printed > 0).then_some(b' '));
                style.paint(out, color, |out| hex(out, value, 2 * first.len()));
            }
            printed = end;
        }
    }

    /// Adds a tab and `x=a y=b`, then the pattern's index and the key, each after a tab.
    pub fn values(self, out: &mut Vec<u8>, held: Held<'_>, found: &Found<'_>) {
        for (count, (variable, name, positions)) in self.bound(found).enumerate() {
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
        if let Some(index) = self.index {
            out.extend_from_slice(b"\t#");
            decimal(out, index as u64);
        }
        if let Some(key) = self.key(found.values) {
            out.extend_from_slice(format!("\t{key}").as_bytes());
        }
    }

    fn value(self, out: &mut Vec<u8>, value: u64) {
        let symbols = self.settings.symbols;
        if !symbols.are_characters {
            return hex(out, value, 2 * symbols.unit.bytes());
        }
        match character(value).filter(|found| found.is_ascii() || symbols.unit == Unit::Utf8) {
            Some(character) => visible(out, character),
            None => escape_byte(out, (value % STRAY_BYTES) as u8),
        }
    }

    /// The XOR or the sum that turns the characters of a `--like` example into `values`, if the
    /// user asked for the table.
    pub fn key(self, values: &[u64]) -> Option<Key> {
        let (args, symbols) = (&self.settings.args, self.settings.symbols);
        let is_wanted = args.like && (args.values || args.decode.is_some());
        if !is_wanted || symbols.are_characters || values.len() < MIN_VALUES_FOR_KEY {
            return None;
        }
        let table = || self.table(values).map(|(value, plain)| (value, u64::from(plain)));
        let (value, plain) = table().next()?;
        let width = symbols.unit.bytes();
        let sum = value.wrapping_sub(plain) & mask(width);
        [
            Key { operation: Operation::Xor, number: value ^ plain, width },
            Key { operation: Operation::Add, number: sum, width },
        ]
        .into_iter()
        .find(|key| {
            key.number <= mask(width) && table().all(|(value, plain)| key.undo(value) == plain)
        })
    }

    /// `around` read with the table of a `--like` match.
    pub fn decoded(self, values: &[u64], around: &[u64]) -> String {
        let table: HashMap<u64, char> = self.table(values).collect();
        around.iter().map(|value| readable(table.get(value).copied())).collect()
    }

    /// Each value with the character that its variable is named after.
    fn table(self, values: &[u64]) -> impl Iterator<Item = (u64, char)> {
        let characters = self.names().map(|name| name.parse().unwrap_or(UNKNOWN));
        values.iter().copied().zip(characters)
    }
}

impl Key {
    /// `around` read with the key, which also knows the characters that the example lacks.
    pub fn decoded(self, around: &[u64]) -> String {
        let is_text = |found: &char| found.is_ascii() || self.width > 1;
        around.iter().map(|&value| readable(character(self.undo(value)).filter(is_text))).collect()
    }

    fn undo(self, value: u64) -> u64 {
        match self.operation {
            Operation::Xor => value ^ self.number,
            Operation::Add => value.wrapping_sub(self.number) & mask(self.width),
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operation = match self.operation {
            Operation::Xor => "xor",
            Operation::Add => "add",
        };
        write!(f, "{operation} {:0digits$x}", self.number, digits = 2 * self.width)
    }
}

fn mask(width: usize) -> u64 {
    u64::MAX >> (64 - 8 * width)
}

fn character(value: u64) -> Option<char> {
    char::from_u32(value.try_into().ok()?)
}

fn readable(character: Option<char>) -> char {
    character.filter(|character| !character.is_control()).unwrap_or(UNKNOWN)
}

/// Adds a character, or its escape in the text syntax if it would not show or would split a field.
fn visible(out: &mut Vec<u8>, character: char) {
    let is_hidden = character.is_control() || character.is_whitespace() || character == '\\';
    match u8::try_from(character) {
        _ if !is_hidden => out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
        Ok(byte) if byte.is_ascii() => escape_byte(out, byte),
        _ => out.extend_from_slice(format!("\\x{{{:x}}}", u32::from(character)).as_bytes()),
    }
}
