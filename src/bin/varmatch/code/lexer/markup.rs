//! The text around the code in JSX and in PHP. Each stretch of it is one literal.

use memchr::{memchr2, memmem};

use super::builder::{Builder, Inside};
use super::raw::{is_in_name, run_end, starts_name};
use crate::code::symbol::{Bracket, operator};

impl Builder<'_> {
    fn add_text(&mut self, start: usize, end: usize) {
        let start = end - self.text[start..end].trim_ascii_start().len();
        let end = start + self.text[start..end].trim_ascii_end().len();
        if start < end {
            self.add_literal(start..end);
        }
    }

    /// Reads the text from `at` up to PHP's next code, and returns the offset of that.
    pub fn add_page(&mut self, at: usize) -> usize {
        let rest = &self.text[at..];
        let tag = memmem::find_iter(rest, "<?").find(|&found| !rest[found..].starts_with(b"<?xml"));
        let tag = at + tag.unwrap_or(rest.len());
        self.end_statement();
        self.add_text(at, tag);
        self.end_statement();
        run_end(self.text, (tag + 2).min(self.text.len()), |byte| b"phpPHP=".contains(&byte))
    }

    /// Whether the `<` at `at` begins an element, and not the parameters of a type as in `<T>(x: T) => x`.
    pub fn starts_element(&self, at: usize) -> bool {
        let end = run_end(self.text, at + 1, is_in_name);
        let rest = self.text[end..].trim_ascii_start();
        match self.text.get(at + 1) {
            _ if self.after_operand => false,
            Some(&first) if starts_name(first) => {
                !matches!(rest, [b',' | b'=', ..] | [b':', b' ', ..] | [b'>', b'(', ..])
                    && !rest.starts_with(b"extends ")
            }
            next => next == Some(&b'>'),
        }
    }

    pub fn open_element(&mut self, at: usize) {
        self.open(Bracket::Markup, Inside::Tag { is_closing: false, angles: 1 }, at..at);
        self.add(operator(b"<"), at..at + 1);
    }

    /// Adds a `<` or a `>` in a tag.
    pub fn add_angle(&mut self, at: usize, is_closing: bool, angles: u32) {
        let (sign, ends) = (self.text[at], is_closing || self.last() == Some(operator(b"/")));
        self.add(operator(&[sign]), at..at + 1);
        match if sign == b'<' { angles + 1 } else { angles - 1 } {
            0 if ends => self.close_unwritten(),
            0 => self.enter(Inside::Children),
            angles => self.enter(Inside::Tag { is_closing, angles }),
        }
    }

    /// Reads an element's children from `at` up to the next code, and returns the offset of that.
    pub fn add_children(&mut self, at: usize) -> usize {
        let end = memchr2(b'<', b'{', &self.text[at..]).map_or(self.text.len(), |found| at + found);
        self.add_text(at, end);
        match self.text[end..] {
            [] => return end,
            [b'{', ..] => self.open(Bracket::Curly, Inside::Code, end..end + 1),
            [_, b'/', ..] => {
                self.enter(Inside::Tag { is_closing: true, angles: 1 });
                self.add(operator(b"<"), end..end + 1);
            }
            _ => self.open_element(end),
        }
        end + 1
    }

    fn enter(&mut self, inside: Inside<'static>) {
        self.open.last_mut().expect("an element is open").inside = inside;
    }
}
