//! Lines of code and the matches in them, in grep's form and as JSON.

use std::ops::Range;

use bstr::ByteSlice;
use memchr::memchr_iter;

use super::json::{Object, array, string};
use super::line::Role;
use super::printer::{Place, Printer};
use crate::code::{Hit, Tokens};
use crate::input::Input;
use crate::style::{Color, EXCUSED, MATCHED, Out, decimal};

/// Some bytes of a file, and their colour.
type Paint = (Range<usize>, Color);

/// A file of code that is held whole. Its lines count from 0.
pub struct CodeFile<'a, I> {
    input: &'a I,
    tokens: &'a Tokens<'a>,
    /// The position of each line, and then that of the end.
    line_starts: Vec<usize>,
}

impl<'a, I: Input> CodeFile<'a, I> {
    pub fn new(input: &'a I, tokens: &'a Tokens<'a>) -> Self {
        let later = memchr_iter(b'\n', input.held().bytes).map(|end| end + 1);
        Self { input, tokens, line_starts: [0].into_iter().chain(later).collect() }
    }

    pub fn line_count(&self) -> usize {
        self.line_starts.len() - 1
    }

    fn line_of(&self, position: usize) -> usize {
        (self.line_starts.partition_point(|&start| start <= position) - 1)
            .min(self.line_count() - 1)
    }

    pub fn lines_of(&self, hit: &Hit<'_>) -> Range<usize> {
        let Range { start, end } = self.tokens.bytes(hit.found.range());
        self.line_of(start)..self.line_of(start.max(end.saturating_sub(1))) + 1
    }

    /// A line without its end.
    fn line(&self, line: usize) -> Range<usize> {
        self.line_starts[line]..self.line_starts[line + 1] - 1
    }

    fn text(&self, positions: Range<usize>) -> &'a [u8] {
        &self.input.held().bytes[positions]
    }

    fn offsets(&self, Range { start, end }: Range<usize>) -> [u64; 2] {
        let offsets = self.input.offsets(start as u64..end.max(start + 1) as u64);
        [offsets.start, if start < end { offsets.end } else { offsets.start }]
    }

    /// The variables that a match has bound: each one's number, its name, and the positions that it covers.
    fn bound<'h>(&self, hit: &'h Hit<'_>) -> impl Iterator<Item = (usize, &'h str, Range<usize>)> {
        let all = hit.found.spans().iter().zip(hit.names).enumerate();
        all.filter_map(|(variable, (span, name))| {
            Some((variable, &name[..], self.tokens.bytes(span.range()?)))
        })
    }
}

impl Printer<'_> {
    /// The colours of some matches that do not overlap. There are none unless colours are wanted.
    pub fn paints(&self, code: &CodeFile<'_, impl Input>, hits: &[&Hit<'_>]) -> Vec<Paint> {
        let mut paints = Vec::<Paint>::new();
        for Hit { found, pattern, .. } in hits.iter().filter(|_| self.settings.style.color) {
            for (position, index) in found.range().enumerate() {
                let covers =
                    |span: &varmatch::Span| span.range().is_some_and(|it| it.contains(&index));
                let variable = match self.settings.args.has_example() {
                    true => pattern.variable_at(position),
                    false => found.spans().iter().position(covers),
                };
                let is_excused = found.excused().contains(&(index as u64));
                let color =
                    if is_excused { EXCUSED } else { variable.map_or(MATCHED, Color::Variable) };
                let bytes = code.tokens.bytes(index..index + 1);
                match paints.last_mut().filter(|last| position > 0 && last.1 == color) {
                    Some(last) => last.0.end = bytes.end,
                    None => paints.extend((!bytes.is_empty()).then_some((bytes, color))),
                }
            }
        }
        paints
    }

    /// Prints a line, with the values of the matches that begin in it.
    pub fn code_line(
        &mut self,
        code: &CodeFile<'_, impl Input>,
        (line, role): (usize, Role),
        paints: &[Paint],
        hits: &[&Hit<'_>],
    ) {
        self.code_text(code, (line, role), code.line(line), paints);
        hits.iter().for_each(|hit| self.annotate_code(code, hit));
        self.end_line();
    }

    /// Prints a match by itself, with a prefix before each of its lines.
    pub fn code_match(&mut self, code: &CodeFile<'_, impl Input>, hit: &Hit<'_>) {
        let (bytes, lines, paints) =
            (code.tokens.bytes(hit.found.range()), code.lines_of(hit), self.paints(code, &[hit]));
        for line in lines.clone() {
            let Range { start, end } = code.line(line);
            self.code_text(
                code,
                (line, Role::Selected),
                start.max(bytes.start)..end.min(bytes.end),
                &paints,
            );
            if line + 1 == lines.end {
                self.annotate_code(code, hit);
            }
            self.end_line();
        }
    }

    fn code_text(
        &mut self,
        code: &CodeFile<'_, impl Input>,
        (line, role): (usize, Role),
        text: Range<usize>,
        paints: &[Paint],
    ) {
        let (args, style) = (&self.settings.args, self.settings.style);
        let offset = args.byte_offset.then(|| code.offsets(text.clone())[0]);
        let place = Place { site: None, line: args.line_number.then_some(line as u64 + 1), offset };
        self.prefix(place, if role == Role::Selected { b":" } else { b"-" });
        let (later, mut printed) =
            (&paints[paints.partition_point(|it| it.0.end <= text.start)..], text.start);
        for (bytes, color) in later.iter().take_while(|it| it.0.start < text.end) {
            let own = bytes.start.max(text.start)..bytes.end.min(text.end);
            style.text(&mut self.turn, code.text(printed..own.start));
            printed = own.end;
            style.paint(&mut self.turn, *color, |out| style.text(out, code.text(own)));
        }
        style.text(&mut self.turn, code.text(printed..text.end));
    }

    /// In a value, any white space is shown as one space.
    fn annotate_code(&mut self, code: &CodeFile<'_, impl Input>, hit: &Hit<'_>) {
        let (args, style, out) = (&self.settings.args, self.settings.style, &mut self.turn);
        for (count, (variable, name, bytes)) in code.bound(hit).enumerate().filter(|_| args.values)
        {
            out.push(if count == 0 { b'\t' } else { b' ' });
            let value = bstr::join(
                " ",
                code.text(bytes).split(u8::is_ascii_whitespace).filter(|it| !it.is_empty()),
            );
            style.paint(out, Color::Variable(variable), |out| {
                style.text(out, &[name.as_bytes(), b"=", &value].concat())
            });
        }
        match &self.matcher.names[hit.index] {
            Some(name) => out.add(format!("\t#{name}").as_bytes()),
            None if args.values && self.lists_patterns() => {
                self.turn.add(format!("\t#{}", hit.index).as_bytes())
            }
            None => {}
        }
    }

    fn lists_patterns(&self) -> bool {
        self.matcher.names.len() > 1 || self.settings.args.has_pattern_files()
    }

    pub fn code_json(&mut self, code: &CodeFile<'_, impl Input>, hit: &Hit<'_>) {
        let (bytes, lines, is_listed) =
            (code.tokens.bytes(hit.found.range()), code.lines_of(hit), self.lists_patterns());
        let mut object = Object::open(&mut self.turn);
        object.path(&self.name);
        for (name, offset) in ["start", "end"].into_iter().zip(code.offsets(bytes.clone())) {
            decimal(object.member(name), offset);
        }
        let mut table = Object::open(object.member("values"));
        code.bound(hit).for_each(|(_, name, bytes)| string(table.member(name), code.text(bytes)));
        table.close();
        let mut table = Object::open(object.member("spans"));
        code.bound(hit).for_each(|(_, name, bytes)| array(table.member(name), code.offsets(bytes)));
        table.close();
        if self.settings.args.mismatches.is_some() {
            decimal(object.member("mismatches"), hit.found.mismatches() as u64);
        }
        if is_listed {
            decimal(object.member("pattern"), hit.index as u64);
        }
        if let Some(name) = &self.matcher.names[hit.index] {
            string(object.member("name"), name.as_bytes());
        }
        let edges = [
            (["line", "column"], lines.start, bytes.start),
            (["end_line", "end_column"], lines.end - 1, bytes.end),
        ];
        for ([line_name, column_name], line, position) in edges {
            object.member(line_name).line_number(line as u64 + 1);
            decimal(
                object.member(column_name),
                code.text(code.line_starts[line]..position).chars().count() as u64 + 1,
            );
        }
        string(object.member("text"), code.text(bytes));
        object.close();
        self.end_line();
    }
}
