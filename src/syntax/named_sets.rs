//! The sets that have a name: `\d` and its like, Unicode's properties, and POSIX's classes.
//!
//! Only the tables of `regex-syntax` are used here, for general categories, scripts, binary properties and the
//! classes of grapheme clusters.

use regex_syntax::hir::{Class, HirKind};

use super::cursor::Cursor;
use super::flags::SetFlags;
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::ranges::{self, Ranges};
use crate::pattern::{Error, Result, SymbolRange, Unit, unicode};

const HORIZONTAL_SPACE: &[SymbolRange] = &[
    (0x09, 0x09),
    (0x20, 0x20),
    (0xA0, 0xA0),
    (0x1680, 0x1680),
    (0x180E, 0x180E),
    (0x2000, 0x200A),
    (0x202F, 0x202F),
    (0x205F, 0x205F),
    (0x3000, 0x3000),
];
const VERTICAL_SPACE: &[SymbolRange] = &[(0x0A, 0x0D), (0x85, 0x85), (0x2028, 0x2029)];
/// No property has a longer name, even with spaces in it.
const MAX_NAME: usize = 64;

/// POSIX's classes: each name with its members in ASCII, and with those in the unit utf8.
const POSIX: [(&str, &str, &str); 11] = [
    ("alpha", "[A-Za-z]", r"\p{L}"),
    ("alnum", "[0-9A-Za-z]", r"[\p{L}\p{N}]"),
    ("upper", "[A-Z]", r"\p{Lu}"),
    ("lower", "[a-z]", r"\p{Ll}"),
    ("xdigit", "[0-9A-Fa-f]", "[0-9A-Fa-f]"),
    ("ascii", r"[\x00-\x7f]", r"[\x00-\x7f]"),
    ("cntrl", r"[\x00-\x1f\x7f]", r"\p{Cc}"),
    ("blank", r"[\t ]", r"[\t\p{Zs}\u180e]"),
    ("punct", r"[!-/:-@\[-`{-~]", r"[\p{P}!-/:-@\[-`{-~]"),
    ("graph", "[!-~]", r"[[\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}]--[\u061c\u180e\u2066-\u2069]]"),
    ("print", "[ -~]", r"[[\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}\p{Zs}]--[\u061c\u2066-\u2069]]"),
];

/// The properties that PCRE2 adds to Unicode's.
const SPECIAL: [(&str, &str); 7] = [
    ("l&", r"[\p{Lu}\p{Ll}\p{Lt}]"),
    ("lc", r"[\p{Lu}\p{Ll}\p{Lt}]"),
    ("xan", r"[\p{L}\p{N}]"),
    ("xwd", r"[\p{L}\p{N}_]"),
    ("xsp", r"[\p{Z}\t-\r\x85\u180e]"),
    ("xps", r"[\p{Z}\t-\r\x85\u180e]"),
    ("xuc", r"[$@`\xa0-\x{10ffff}]"),
];

/// Whether an escape for a set comes next.
pub(super) fn is_next(cursor: &Cursor, is_regex: bool) -> bool {
    matches!(cursor.rest(), [b'\\', letter, ..] if b"dDwWsShHvVNpP".contains(letter))
        && !(is_regex && cursor.rest().starts_with(br"\N{U+"))
}

/// Moves past the escape for a set that comes next.
pub(super) fn skip(cursor: &mut Cursor, is_regex: bool) -> Result<()> {
    let (start, letter) = (cursor.offset, cursor.rest()[1]);
    cursor.offset += 2;
    if letter == b'N' {
        return refuse_named_character(*cursor, is_regex).map_err(|error| error.at(start));
    }
    if !letter.eq_ignore_ascii_case(&b'p') {
        return Ok(());
    }
    let has_name = match cursor.eat("{") {
        true => !cursor.eat_while(|&byte| byte != b'}').is_empty() && cursor.eat("}"),
        false => {
            cursor.peek().is_some_and(|byte| byte.is_ascii_alphabetic()) && cursor.byte().is_some()
        }
    };
    if has_name { Ok(()) } else { Err(unknown_property().at(start)) }
}

/// Looks at what follows `\N`. Braces there are a count, or in the text syntax a variable.
fn refuse_named_character(ahead: Cursor, is_regex: bool) -> Result<()> {
    if !is_regex
        || !matches!(ahead.rest(), [b'{', next, ..] if !next.is_ascii_digit() && *next != b',')
    {
        return Ok(());
    }
    Err(Error::unplaced_syntax(r"`\N{…}` for a character by its name is not supported")
        .with_hint(r"write a symbol's number as in \N{U+20AC}"))
}

/// The spelling of what the flags make of a set with a name.
pub(super) fn meaning(spelling: &[u8], flags: SetFlags) -> &[u8] {
    match spelling {
        _ if !flags.has_ucp => spelling,
        br"\d" if !flags.ascii_digits => br"\p{Nd}",
        br"\D" if !flags.ascii_digits => br"\P{Nd}",
        b"[:digit:]" if !flags.ascii_posix_digits => br"\p{Nd}",
        b"[:^digit:]" if !flags.ascii_posix_digits => br"\P{Nd}",
        _ => spelling,
    }
}

/// Whether the flags keep a set with a name to ASCII.
pub(super) fn is_ascii(spelling: &[u8], flags: SetFlags) -> bool {
    match spelling {
        [b'[', ..] => flags.ascii_posix,
        [_, b'w' | b'W'] => flags.ascii_words,
        [_, b's' | b'S'] => flags.ascii_space,
        _ => false,
    }
}

/// Whether `spelling` names a property. Those alone need not hold all cases of their letters.
pub(super) fn is_property(spelling: &[u8]) -> bool {
    matches!(spelling, [b'\\', b'p' | b'P', ..])
}

/// The members of an escape such as `\d` or `\p{Greek}`, or of a class such as `[:alpha:]`, and whether
/// they are to be negated.
pub(super) fn members(spelling: &[u8], unit: Unit, ignore_case: bool) -> Result<(Ranges, bool)> {
    let (ranges, negated) = match spelling {
        [b'[', b':', b'^', name @ .., b':', b']'] => (posix(name, unit, ignore_case)?, true),
        [b'[', b':', name @ .., b':', b']'] => (posix(name, unit, ignore_case)?, false),
        [_, letter, b'{', b'^', name @ .., b'}'] => (property(name)?, *letter == b'p'),
        [_, letter, b'{', name @ .., b'}'] | [_, letter, name @ ..] if !name.is_empty() => {
            (property(name)?, *letter == b'P')
        }
        [_, letter, ..] => (Ranges::Static(escaped(*letter, unit)), letter.is_ascii_uppercase()),
        _ => unreachable!("a spelling has a backslash and a letter"),
    };
    Ok((within(ranges, unit)?, negated))
}

/// Those of `ranges` that fit the unit.
fn within(ranges: Ranges, unit: Unit) -> Result<Ranges> {
    if ranges.last().is_none_or(|range| range.1 <= unit.max_symbol()) {
        return Ok(ranges);
    }
    ranges::intersection(&ranges, &[(0, unit.max_symbol())]).map(Ranges::Owned)
}

fn escaped(letter: u8, unit: Unit) -> &'static [SymbolRange] {
    match letter.to_ascii_lowercase() {
        b'd' => unicode::DIGIT,
        b'w' => unicode::word_symbols(unit),
        b's' => unicode::space(unit),
        b'h' => HORIZONTAL_SPACE,
        b'v' => VERTICAL_SPACE,
        _ => &[(0x0A, 0x0A)],
    }
}

fn posix(name: &[u8], unit: Unit, ignore_case: bool) -> Result<Ranges> {
    let name = match name {
        b"digit" | b"word" | b"space" => return Ok(Ranges::Static(escaped(name[0], unit))),
        b"upper" | b"lower" if ignore_case => b"alpha",
        name => name,
    };
    let &(_, ascii, wide) =
        POSIX.iter().find(|class| class.0.as_bytes() == name).ok_or_else(|| {
            Error::unplaced_syntax("this is no POSIX class").with_hint(
                r"write one such as [:alpha:] or [:digit:], or \[ for the bracket itself",
            )
        })?;
    Ok(table(if unit == Unit::Utf8 { wide } else { ascii })?.expect("the table is built in"))
}

/// As in PCRE2, a script's name alone stands for all characters that are used with the script.
fn property(name: &[u8]) -> Result<Ranges> {
    let is_valid = |byte: &u8| byte.is_ascii_alphanumeric() || b" _-&:=".contains(byte);
    if name.len() > MAX_NAME || !name.iter().all(is_valid) {
        return Err(unknown_property());
    }
    let letters = name.iter().filter(|byte| !b" _-".contains(byte));
    let name: String = letters.map(|byte| char::from(byte.to_ascii_lowercase())).collect();
    let found = match (name.split_once([':', '=']), SPECIAL.iter().find(|known| known.0 == name)) {
        (_, Some((_, members))) => table(members)?,
        (Some(("sc" | "script", script)), _) => table(&format!(r"\p{{sc={script}}}"))?,
        (Some(("scx" | "scriptextensions", script)), _) => used_with(script)?,
        (Some(("gcb" | "graphemeclusterbreak", class)), _) => {
            table(&format!(r"\p{{gcb={class}}}"))?
        }
        (Some(_), _) => None,
        _ if name == "any" => Some(Ranges::Static(&[(0, u64::MAX)])),
        _ if name == "cs" => Some(Ranges::Static(&[(0xD800, 0xDFFF)])),
        // A general category or a binary property.
        _ => used_with(&name)?
            .map_or_else(|| table(&format!(r"\p{{{name}}}")), |set| Ok(Some(set)))?,
    };
    found.ok_or_else(unknown_property)
}

fn used_with(script: &str) -> Result<Option<Ranges>> {
    table(&format!(r"[\p{{sc={script}}}\p{{scx={script}}}]"))
}

/// The members of a class in the notation of `regex-syntax`, if it knows the class.
fn table(class: &str) -> Result<Option<Ranges>> {
    let mut members = match regex_syntax::parse(class).map(|hir| hir.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => {
            collected(class.iter().map(|range| (range.start().into(), range.end().into())))?
        }
        Ok(HirKind::Literal(only)) => {
            let mut members = Vec::new();
            for character in String::from_utf8_lossy(&only.0).chars() {
                members.try_push((character.into(), character.into()))?;
            }
            members
        }
        _ => return Ok(None),
    };
    ranges::normalize(&mut members);
    Ok(Some(Ranges::Owned(members)))
}

fn unknown_property() -> Error {
    Error::unplaced_syntax("this names no general category, script or binary property of Unicode")
        .with_hint(r"write one as in \p{L}, \p{Greek} or \p{Emoji}")
}
