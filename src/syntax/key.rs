//! What tells one variable from another in each syntax, and the name that it gives the variable.

use std::hash::Hash;

use crate::pattern::{Names, Result};

pub(super) trait Key: Copy + Eq + Hash {
    fn push_name(self, names: &mut Names) -> Result<()>;
}

impl Key for &str {
    fn push_name(self, names: &mut Names) -> Result<()> {
        names.push(self)
    }
}

impl Key for char {
    fn push_name(self, names: &mut Names) -> Result<()> {
        names.push(self.encode_utf8(&mut [0; 4]))
    }
}

impl Key for u64 {
    fn push_name(self, names: &mut Names) -> Result<()> {
        names.push_number(format_args!("{self}"))
    }
}

/// A variable of the text syntax, or a group of a regex.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Name<'a> {
    Word(&'a str),
    Number(u32),
}

/// A group as the source names it, or `None` if it names none.
pub(super) type Reference<'a> = Option<Name<'a>>;

impl Key for Name<'_> {
    fn push_name(self, names: &mut Names) -> Result<()> {
        match self {
            Self::Word(word) => word.push_name(names),
            Self::Number(number) => u64::from(number).push_name(names),
        }
    }
}
