//! Colours, and the escapes that keep a file from controlling the terminal.

use std::env;

/// A colour, as the parameters of its escape sequence.
#[derive(Clone, Copy, PartialEq)]
pub enum Color {
    Fixed(&'static str),
    /// That of the variable with this number.
    Variable(usize),
}

// These four are grep's.
pub const MATCHED: Color = Color::Fixed("01;31");
pub const NAME: Color = Color::Fixed("35");
pub const NUMBER: Color = Color::Fixed("32");
pub const SEPARATOR: Color = Color::Fixed("36");
/// A mismatch has the colour of a match as its background.
pub const EXCUSED: Color = Color::Fixed("01;07;31");

/// The first variables get colours that every terminal has.
const BASIC: [&str; 5] = ["01;32", "01;33", "01;34", "01;35", "01;36"];

#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub color: bool,
    /// Whether standard output is a terminal.
    pub terminal: bool,
}

/// A place that output is added to.
pub trait Out {
    fn add(&mut self, bytes: &[u8]);

    fn push(&mut self, byte: u8) {
        self.add(&[byte]);
    }
}

impl Out for Vec<u8> {
    fn add(&mut self, bytes: &[u8]) {
        self.extend_from_slice(bytes);
    }
}

impl Style {
    /// Adds what `write` adds, in a colour.
    pub fn paint<O: Out>(self, out: &mut O, color: Color, write: impl FnOnce(&mut O)) {
        if self.color {
            color.start(out);
        }
        write(out);
        if self.color {
            out.add(b"\x1b[m\x1b[K");
        }
    }

    /// Adds bytes from a file.
    pub fn text(self, out: &mut impl Out, bytes: &[u8]) {
        if self.terminal { escape(bytes, out, true) } else { out.add(bytes) }
    }

    /// Adds the name of a file or a record.
    pub fn name(self, out: &mut impl Out, name: &[u8]) {
        self.paint(out, NAME, |out| self.text(out, name));
    }

    pub fn separator(self, out: &mut impl Out, separator: &[u8]) {
        self.paint(out, SEPARATOR, |out| out.add(separator));
    }
}

impl Color {
    fn start(self, out: &mut impl Out) {
        out.add(b"\x1b[");
        match self {
            Self::Fixed(code) => out.add(code.as_bytes()),
            Self::Variable(index) if index < BASIC.len() => {
                out.add(BASIC[index].as_bytes());
            }
            Self::Variable(index) => {
                // The 125 colours of the 6×6×6 cube that have some of each primary, in an order
                // that keeps neighbours apart.
                let shade = (index * 37 % 125) as u64;
                let (red, green, blue) = (shade / 25 + 1, shade / 5 % 5 + 1, shade % 5 + 1);
                out.add(b"01;38;5;");
                decimal(out, 16 + 36 * red + 6 * green + blue);
            }
        }
        out.add(b"m\x1b[K");
    }
}

pub fn is_dumb_terminal() -> bool {
    env::var_os("TERM").is_some_and(|name| name == "dumb")
}

pub fn decimal(out: &mut impl Out, number: u64) {
    out.add(itoa::Buffer::new().format(number).as_bytes());
}

/// Adds an offset, in hex if that was asked for.
pub fn offset(out: &mut impl Out, offset: u64, in_hex: bool) {
    if !in_hex {
        return decimal(out, offset);
    }
    out.add(b"0x");
    hex(out, offset, offset.max(1).ilog2() as usize / 4 + 1);
}

/// Adds the low `digits` hex digits of `number`.
pub fn hex(out: &mut impl Out, number: u64, digits: usize) {
    let digit = |place: usize| b"0123456789abcdef"[(number >> (4 * place)) as usize % 16];
    (0..digits).rev().for_each(|place| out.push(digit(place)));
}

pub fn escape_byte(out: &mut impl Out, byte: u8) {
    out.add(b"\\x");
    hex(out, byte.into(), 2);
}

/// Adds `bytes`, with `\xHH` for those of control characters and those that are not UTF-8.
pub fn escape(bytes: &[u8], out: &mut impl Out, keep_tabs: bool) {
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            let mut buffer = [0; 4];
            let encoded = character.encode_utf8(&mut buffer).as_bytes();
            if character.is_control() && !(keep_tabs && character == '\t') {
                encoded.iter().for_each(|&byte| escape_byte(out, byte));
            } else {
                out.add(encoded);
            }
        }
        chunk.invalid().iter().for_each(|&byte| escape_byte(out, byte));
    }
}
