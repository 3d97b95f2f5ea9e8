//! The flags that `(?…)` sets.

use super::cursor::Cursor;
use crate::pattern::{Error, Result};

/// All but ignoring case, which the builder holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Flags {
    /// `m`: `^` and `$` hold at the ends of each line.
    pub(super) multiline: bool,
    /// `s`: `.` covers `\n`.
    pub(super) dot_all: bool,
    /// `x`: white space and `#` comments mean nothing.
    pub(super) extended: bool,
    /// `n`: only a group with a name captures.
    pub(super) names_only: bool,
    /// `U`: repeats are lazy unless a `?` follows them.
    pub(super) ungreedy: bool,
    /// `J`: groups may share a name.
    pub(super) shares_names: bool,
    pub(super) of_sets: SetFlags,
}

/// The flags that change what a set covers.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct SetFlags {
    /// `xx`: spaces and tabs in brackets mean nothing.
    pub(super) extended: bool,
    /// `aW`, `aS` and `aP`: `\w` and `\b`, `\s`, and POSIX's classes know only ASCII.
    pub(super) ascii_words: bool,
    pub(super) ascii_space: bool,
    pub(super) ascii_posix: bool,
    /// `aD` and `aT`: the same for `\d` and `[:digit:]`, which know more only after `(*UCP)`.
    pub(super) ascii_digits: bool,
    pub(super) ascii_posix_digits: bool,
    pub(super) has_ucp: bool,
}

impl Flags {
    /// These flags, and whether case is ignored, after the changes that come next. It reads those up to `)` or `:`.
    pub(super) fn changed(self, mut folds: bool, cursor: &mut Cursor) -> Result<(Self, bool)> {
        let (mut flags, mut value) = (self, true);
        if cursor.eat("^") {
            (folds, flags.multiline, flags.dot_all) = (false, false, false);
            (flags.extended, flags.of_sets.extended, flags.names_only) = (false, false, false);
        }
        loop {
            let (next, sets) = (cursor.peek(), &mut flags.of_sets);
            cursor.offset += usize::from(next.is_some());
            match next {
                Some(b'i') => folds = value,
                Some(b'm') => flags.multiline = value,
                Some(b's') => flags.dot_all = value,
                Some(b'x') => {
                    let is_double = !cursor.eat_while(|&flag| flag == b'x').is_empty();
                    (flags.extended, sets.extended) = (value, value && is_double);
                }
                Some(b'n') => flags.names_only = value,
                Some(b'U') => flags.ungreedy = value,
                Some(b'J') => flags.shares_names = value,
                Some(b'a') if cursor.eat("D") => sets.ascii_digits = value,
                Some(b'a') if cursor.eat("T") => sets.ascii_posix_digits = value,
                Some(b'a') if cursor.eat("W") => sets.ascii_words = value,
                Some(b'a') if cursor.eat("S") => sets.ascii_space = value,
                Some(b'a') if cursor.eat("P") => {
                    [sets.ascii_posix, sets.ascii_posix_digits] = [value; 2]
                }
                Some(b'a') => {
                    [sets.ascii_words, sets.ascii_space, sets.ascii_posix] = [value; 3];
                    [sets.ascii_digits, sets.ascii_posix_digits] = [value; 2];
                }
                Some(b'-') if value => value = false,
                Some(b')' | b':') => return Ok((flags, folds)),
                _ => {
                    return Err(Error::unplaced_syntax(
                        "`(?` starts neither a known group nor known flags",
                    )
                    .with_hint("the flags are a, i, m, s, x, n, J and U, as in (?i) or (?-s:…)"));
                }
            }
        }
    }
}
