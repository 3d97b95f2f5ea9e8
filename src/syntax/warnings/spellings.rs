//! Warns of single elements whose spelling has another reading.

use super::dialects;
use crate::pattern::{Image, Options, Remedy, Syntax, Unit, WarningKind, Warnings};

/// So many suspects are kept, and a longer name is none.
const MAX_SUSPECTS: usize = 32;
const MAX_NAME: usize = 40;
const POSIX_CLASSES: [&str; 13] = [
    "alnum", "alpha", "blank", "cntrl", "digit", "graph", "lower", "print", "punct", "space",
    "upper", "word", "xdigit",
];

/// What looks like a variable where none can stand. Whether it was meant as one shows only once the whole
/// source has been read. Each name comes with its offset.
#[derive(Default)]
pub(in crate::syntax) struct Suspects<'a> {
    in_sets: Vec<(&'a str, usize)>,
    in_regex: Vec<(&'a str, usize)>,
}

impl<'a> Suspects<'a> {
    /// Looks at the `spelling` of a set or an escape of the text syntax or of a regex. Case is ignored there if
    /// it `folds`.
    pub(in crate::syntax) fn note(
        &mut self,
        (spelling, offset): (&'a [u8], usize),
        (options, folds): (&Options, bool),
        warnings: &mut Warnings,
    ) {
        if let [b'[', b':', name @ .., b':', b']'] = spelling
            && let Some(name) = POSIX_CLASSES.iter().find(|known| known.as_bytes() == name)
        {
            warnings.add(
                WarningKind::PosixClass,
                offset,
                format_args!("`[:{name}:]` is a set of a colon and a few letters"),
                format_args!("write [[:{name}:]] for the POSIX class"),
            );
        }
        let (is_set, is_regex) = (spelling[0] == b'[', options.syntax == Syntax::Regex);
        let mut at = 0;
        while let Some(rest) = spelling.get(at..) {
            let suspect = match rest {
                [b'\\', b'x', high, low, ..] if options.unit == Unit::Utf8 => {
                    byte_escape([*high, *low], offset + at, warnings);
                    None
                }
                [b'\\', b'1'..=b'7', next, ..] if is_set && is_regex && !next.is_ascii_digit() => {
                    str::from_utf8(&rest[1..2]).ok().filter(|_| *next != b'-')
                }
                [b'\\', b'p' | b'P', ..] if is_regex && folds => {
                    dialects::of_caseless_property(rest, offset + at, warnings);
                    None
                }
                [b'{', ..] if !is_regex => name_in_braces(rest, b"}"),
                _ => None,
            };
            let room = MAX_SUSPECTS - self.in_sets.len();
            self.in_sets.extend(suspect.map(|name| (name, offset + at)).into_iter().take(room));
            at += match rest {
                [b'\\', b'x' | b'o' | b'p' | b'P', b'{', ..] => 3,
                [b'\\', ..] => 2,
                _ => 1,
            };
        }
    }

    /// Looks at a brace of a regex that is a constant. `rest` is the source from there on.
    pub(in crate::syntax) fn note_brace(
        &mut self,
        rest: &'a [u8],
        offset: usize,
        warnings: &mut Warnings,
    ) {
        dialects::of_brace(rest, offset, warnings);
        let Some(name) = name_in_braces(rest, b"}:") else { return };
        match self.in_regex.iter().find(|suspect| suspect.0 == name) {
            Some(&(_, first)) => warnings.add(
                WarningKind::VariableInRegex,
                first,
                format_args!(
                    "a regex has no variables, so `{{{name}}}` matches those very characters"
                ),
                Remedy::Syntax(Syntax::Text)
                    .between("", r", or write a group and a backreference, as in (.)\1"),
            ),
            None if self.in_regex.len() < MAX_SUSPECTS => self.in_regex.push((name, offset)),
            None => {}
        }
    }

    /// `exists` tells whether the pattern has a variable with a name, or a group with a number.
    pub(in crate::syntax) fn judge(
        &self,
        is_regex: bool,
        exists: impl Fn(&str) -> bool,
        warnings: &mut Warnings,
    ) {
        let Some(&(name, offset)) = self.in_sets.iter().find(|suspect| exists(suspect.0)) else {
            return;
        };
        let (cause, hint) = match is_regex {
            true => (
                format!(r"in a set, `\{name}` is the symbol {name}, and no backreference"),
                format!(r"write (?!\{name}). for any symbol but the group's"),
            ),
            false => (
                format!("in a set, `{{{name}}}` is those very characters, and no variable"),
                format!("write {{!{name}}} for any symbol but the variable's value"),
            ),
        };
        warnings.add(WarningKind::VariableInSet, offset, cause, hint);
    }
}

/// The name after the brace that `rest` begins with, if one of the `ends` follows it.
fn name_in_braces<'a>(rest: &'a [u8], ends: &[u8]) -> Option<&'a str> {
    let length = rest[1..].iter().take(MAX_NAME).position(|byte| ends.contains(byte))?;
    let is_name = |name: &&str| {
        name.starts_with(|first: char| !first.is_numeric())
            && name.chars().all(|next| next == '_' || next.is_alphanumeric())
    };
    str::from_utf8(&rest[1..=length]).ok().filter(is_name)
}

fn byte_escape(digits: [u8; 2], offset: usize, warnings: &mut Warnings) {
    let number =
        str::from_utf8(&digits).ok().and_then(|digits| u8::from_str_radix(digits, 16).ok());
    if let Some(byte @ 0x80..) = number {
        warnings.add(
            WarningKind::ByteEscape,
            offset,
            format_args!(
                r"in UTF-8 text, `\x{byte:02x}` is the character U+{byte:04X}, and not a byte"
            ),
            Remedy::Unit(Unit::U8)
                .between("", &format!(r" for bytes, or write \x{{{byte:02x}}} for the character")),
        );
    }
}

/// Looks at an image as it is written. Case is ignored there if it `folds`.
pub(in crate::syntax) fn of_image(
    image: Image,
    offset: usize,
    unit: Unit,
    folds: bool,
    warnings: &mut Warnings,
) {
    let (Image::Add(number) | Image::Subtract(number) | Image::Xor(number)) = image else { return };
    if unit.wrap(number) != number {
        warnings.add(
            WarningKind::ImageNumber,
            offset,
            format_args!(
                "{number:#x} wraps to {:#x} in the unit {}",
                unit.wrap(number),
                unit.name()
            ),
            Remedy::WiderUnit.between("write a smaller number, or ", ""),
        );
    } else if folds && number == 0x20 {
        warnings.add(
            WarningKind::ImageNumber,
            offset,
            "case is ignored, so no letter has its other case as an image",
            Remedy::HeedCase,
        );
    }
}
