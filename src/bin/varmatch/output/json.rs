//! One JSON object for one match: valid whatever the bytes, and free of control characters.

use std::ops::Range;

use bstr::ByteSlice;
use varmatch::Unit;

use super::fields::Fields;
use super::found::Found;
use super::printer::{Place, Printer};
use super::queue::Turn;
use super::surroundings::Surroundings;
use crate::input::Input;
use crate::style::{Out, decimal, hex};
use crate::symbols::Symbols;

/// jq and JavaScript read numbers as doubles, which cannot tell all larger integers apart.
const MAX_SAFE_INTEGER: u64 = (1 << 53) - 1;

impl Printer<'_> {
    pub(super) fn json(
        &mut self,
        fields: Fields<'_>,
        input: &impl Input,
        found: &Found<'_>,
        place: Place<'_>,
    ) {
        let (values, offsets) = (found.values, stored(input, found.positions.clone()));
        let mut object = Object::open(&mut self.turn);
        object.path(&self.name);
        decimal(object.member("start"), offsets.start);
        decimal(object.member("end"), offsets.end);

        let mut table = Object::open(object.member("values"));
        for (variable, name, _) in named(fields, found) {
            decimal(table.member(name), values[variable]);
        }
        table.close();
        if fields.has_strings() {
            let mut table = Object::open(object.member("spans"));
            for (_, name, positions) in named(fields, found) {
                let Range { start, end } = stored(input, positions);
                array(table.member(name), [start, end]);
            }
            table.close();
        }

        if fields.pattern.has_budget() || self.settings.args.mismatches.is_some() {
            decimal(object.member("mismatches"), found.excused.len() as u64);
        }
        if let Some(index) = fields.index {
            decimal(object.member("pattern"), index as u64);
        }
        if let Some(name) = fields.name {
            string(object.member("name"), name.as_bytes());
        }
        if let Some(line) = place.line {
            object.member("line").line_number(line);
        }
        if let Some(site) = place.site {
            string(object.member("record"), site.record);
            decimal(object.member("position"), site.start);
            if let Some(strand) = site.strand {
                string(object.member("strand"), &[strand]);
            }
        }
        let surroundings = fields.context(input.held(), found);
        if let Some(around) = surroundings {
            array(object.member("before"), around.before());
            array(object.member("after"), around.after());
        }
        if let Some(key) = fields.key(found) {
            string(object.member("key"), key.to_string().as_bytes());
        }
        if let Some(decoded) = fields.decoded(input.held(), found) {
            string(object.member("decoded"), decoded.as_bytes());
        }
        if self.settings.symbols.unit == Unit::U64 {
            exact_members(&mut object, fields, found, surroundings);
        }
        let (symbols, held) = (self.settings.symbols, input.held());
        text(object.member("text"), symbols, held.slice(found.positions.clone()));
        if fields.has_strings() {
            let mut table = Object::open(object.member("strings"));
            for (_, name, positions) in
                named(fields, found).filter(|it| fields.pattern.is_string_variable(it.0))
            {
                text(table.member(name), symbols, held.slice(positions));
            }
            table.close();
        }
        object.close();
        self.end_line();
    }
}

/// The variables that are bound, but only the first of those that share a name.
fn named<'a>(
    fields: Fields<'a>,
    found: &Found<'_>,
) -> impl Iterator<Item = (usize, &'a str, Range<u64>)> {
    fields.bound(found).filter(move |&(variable, name, _)| {
        let mut earlier = fields.pattern.variable_index(name).unwrap_or(variable)..variable;
        !earlier
            .any(|it| fields.pattern.variable_name(it) == Some(name) && found.span(it).is_some())
    })
}

/// In raw reading the symbols are in hex, as they are printed.
fn text(out: &mut Turn<'_>, symbols: Symbols, bytes: &[u8]) {
    if symbols.are_characters {
        return string(out, bytes);
    }
    out.push(b'"');
    for (index, symbol) in symbols.split(bytes).enumerate() {
        out.add(if index > 0 { b" " } else { b"" });
        hex(out, symbol.value, 2 * symbol.bytes.len());
    }
    out.push(b'"');
}

/// Repeats each member that has a number which a reader may round, with its numbers as strings.
fn exact_members(
    object: &mut Object<'_, '_>,
    fields: Fields<'_>,
    found: &Found<'_>,
    surroundings: Option<Surroundings<'_>>,
) {
    let values = || named(fields, found).map(|(variable, name, _)| (name, found.values[variable]));
    if values().any(|(_, value)| value > MAX_SAFE_INTEGER) {
        let mut table = Object::open(object.member("values_exact"));
        values().for_each(|(name, value)| quoted(table.member(name), value));
        table.close();
    }
    let Some(around) = surroundings else { return };
    if around.before().any(|symbol| symbol > MAX_SAFE_INTEGER) {
        array_of(object.member("before_exact"), around.before(), quoted);
    }
    if around.after().any(|symbol| symbol > MAX_SAFE_INTEGER) {
        array_of(object.member("after_exact"), around.after(), quoted);
    }
}

/// The offsets in the file of some positions, of which there may be none.
fn stored(input: &impl Input, positions: Range<u64>) -> Range<u64> {
    if !positions.is_empty() {
        return input.offsets(positions);
    }
    let offset = input.offset(positions.start);
    offset..offset
}

pub(super) struct Object<'a, 't> {
    out: &'a mut Turn<'t>,
    is_empty: bool,
}

impl<'a, 't> Object<'a, 't> {
    pub(super) fn open(out: &'a mut Turn<'t>) -> Self {
        out.push(b'{');
        Self { out, is_empty: true }
    }

    /// Starts a member, and returns the place for its value.
    pub(super) fn member(&mut self, name: &str) -> &mut Turn<'t> {
        if !std::mem::take(&mut self.is_empty) {
            self.out.push(b',');
        }
        string(self.out, name.as_bytes());
        self.out.push(b':');
        self.out
    }

    /// Adds the members for a file's name.
    pub(super) fn path(&mut self, name: &[u8]) {
        string(self.member("path"), name);
        if !name.is_utf8() {
            array(self.member("path_bytes"), name.iter().map(|&byte| byte.into()));
        }
    }

    pub(super) fn close(self) {
        self.out.push(b'}');
    }
}

/// Bytes that are not UTF-8 become U+FFFD.
pub(super) fn string(out: &mut Turn<'_>, bytes: &[u8]) {
    out.push(b'"');
    if bytes.iter().all(|byte| (b' '..=b'~').contains(byte) && !b"\"\\".contains(byte)) {
        out.add(bytes);
    } else {
        bytes.chars().for_each(|character| escaped(out, character));
    }
    out.push(b'"');
}

fn escaped(out: &mut Turn<'_>, character: char) {
    match character {
        '"' | '\\' => out.add(&[b'\\', character as u8]),
        _ if character.is_control() => {
            out.add(b"\\u");
            hex(out, character.into(), 4);
        }
        _ => out.add(character.encode_utf8(&mut [0; 4]).as_bytes()),
    }
}

fn quoted(out: &mut Turn<'_>, number: u64) {
    out.push(b'"');
    decimal(out, number);
    out.push(b'"');
}

pub(super) fn array(out: &mut Turn<'_>, numbers: impl IntoIterator<Item = u64>) {
    array_of(out, numbers, decimal);
}

fn array_of<'t>(
    out: &mut Turn<'t>,
    numbers: impl IntoIterator<Item = u64>,
    write: fn(&mut Turn<'t>, u64),
) {
    out.push(b'[');
    for (index, number) in numbers.into_iter().enumerate() {
        if index > 0 {
            out.push(b',');
        }
        write(out, number);
    }
    out.push(b']');
}
