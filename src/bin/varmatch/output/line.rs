//! A line as the printer takes it.

use std::ops::Range;

use super::found::Kept;
use super::printer::{Place, Printer};
use crate::input::Input;

/// Why a line is printed.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Selected,
    Context,
}

pub struct Line<'a> {
    /// They end with its LF.
    pub positions: Range<u64>,
    pub number: Option<u64>,
    pub role: Role,
    /// The matches to show, unless a search of the line alone finds them. They may reach beyond it.
    pub matches: Option<&'a [Kept]>,
}

impl Line<'_> {
    /// The positions without its LF.
    pub(super) fn text(&self) -> Range<u64> {
        self.positions.start..self.positions.end - 1
    }
}

impl Printer<'_> {
    /// Begins a line of output with this number, which shows `line` from a position on.
    pub(super) fn line_prefix(
        &mut self,
        input: &impl Input,
        line: &Line<'_>,
        number: Option<u64>,
        position: u64,
    ) {
        let offset = self.settings.args.byte_offset.then(|| input.offset(position));
        self.prefix(
            Place { site: None, line: number, offset },
            if line.role == Role::Selected { b":" } else { b"-" },
        );
    }
}
