//! What the parser of the text syntax and of regexes knows while it reads, and the parts of a source
//! that mean nothing: comments, the marks of quotes, and white space under the `x` flag.

use super::builder::{Builder, Group};
use super::cursor::Cursor;
use super::escapes::literal;
use super::flags::Flags;
use super::group_names::GroupNames;
use super::key::{Name, Reference};
use super::sets::{Set, SetReader};
use super::warnings::{LineEnds, Suspects};
use crate::pattern::{Error, Names, Node, Options, Result, Sequence, Syntax};

/// What a group becomes when it closes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind<'a> {
    /// The whole pattern.
    Root,
    Plain,
    Atomic,
    Look {
        behind: bool,
        negated: bool,
    },
    Capture(u32),
    /// The definition of a string variable, which `}` closes.
    Variable(u32),
    /// `(?|…)`, with the number of the groups before it, and the most that one of its branches has reached.
    Reset {
        before: u32,
        most: u32,
    },
    /// `(?(DEFINE)…)`
    Define,
    /// A condition on whether a group has captured, or with `of_call` on whether the innermost call is of it.
    Condition {
        group: Reference<'a>,
        of_call: bool,
    },
    /// A condition on a lookaround. Once that has been read, this is its opposite, with its size.
    Unless(Option<(Node, usize)>),
}

impl Kind<'_> {
    pub(super) fn is_condition(self) -> bool {
        matches!(self, Self::Condition { .. } | Self::Unless(_))
    }
}

pub(super) struct OpenGroup<'a> {
    pub(super) group: Group,
    pub(super) kind: Kind<'a>,
    /// Where it opens in the source.
    pub(super) offset: usize,
    /// The flags outside it, and whether case is ignored there.
    pub(super) outside: (Flags, bool),
    /// Those of its branches that have ended, and of the one at hand.
    pub(super) line_ends: (Option<LineEnds>, LineEnds),
}

impl OpenGroup<'_> {
    /// Begins the next branch, and returns the line ends that all so far need.
    pub(super) fn end_line_ends(&mut self) -> LineEnds {
        let (earlier, last) = std::mem::take(&mut self.line_ends);
        *self.line_ends.0.insert(earlier.map_or(last, |earlier| earlier.or(last)))
    }
}

pub(super) struct Parser<'a> {
    pub(super) cursor: Cursor<'a>,
    pub(super) builder: Builder<'a, Name<'a>>,
    pub(super) sets: SetReader<'a>,
    /// The open groups, the whole pattern first.
    pub(super) groups: Vec<OpenGroup<'a>>,
    pub(super) flags: Flags,
    pub(super) is_regex: bool,
    /// Whether the cursor stands between `\Q` and `\E`.
    pub(super) quoting: bool,
    pub(super) group_names: GroupNames<'a>,
    /// The number of the last group that has been opened.
    pub(super) opened: u32,
    /// The names of all variables or groups, if the source is being read for the second time.
    pub(super) known: Option<&'a Names>,
    /// Whether it must be, since it refers to one by name or ahead of its place.
    pub(super) is_draft: bool,
    /// The lookbehinds, each with its offset, and the offset of the first call.
    pub(super) lookbehinds: Vec<(Sequence, usize)>,
    pub(super) first_call: Option<usize>,
    pub(super) suspects: Suspects<'a>,
    /// Those of the element at hand.
    pub(super) line_ends: LineEnds,
}

impl<'a> Parser<'a> {
    pub(super) fn new(
        source: &'a [u8],
        options: &'a Options,
        known: Option<&'a Names>,
    ) -> Result<Self> {
        let is_regex = options.syntax == Syntax::Regex;
        let flags = Flags {
            multiline: !is_regex || options.keeps_lines(),
            dot_all: !is_regex,
            ..Flags::default()
        };
        let (cursor, sets) = (Cursor::new(source), SetReader::new(options));
        let (builder, (groups, group_names, suspects, line_ends)) =
            (Builder::new(options, source.len())?, Default::default());
        Ok(Self {
            cursor,
            builder,
            sets,
            groups,
            flags,
            is_regex,
            quoting: false,
            group_names,
            opened: 0,
            known,
            is_draft: false,
            lookbehinds: Vec::new(),
            first_call: None,
            suspects,
            line_ends,
        })
    }

    /// Reads the set that comes next.
    pub(super) fn set(&mut self) -> Result<Set> {
        let (classes, flags) =
            (&mut self.builder.tree.classes, (self.builder.folds, self.flags.of_sets));
        if !self.flags.dot_all && self.cursor.eat(".") {
            return self.sets.read(&mut Cursor::new(br"\N"), classes, flags);
        }
        let offset = self.cursor.offset;
        let set = self.sets.read(&mut self.cursor, classes, flags)?;
        let ranges = set.class.and_then(|class| classes.get(class).as_ranges());
        self.line_ends = LineEnds::of(ranges.unwrap_or_default(), offset);
        self.note_spelling(offset);
        Ok(set)
    }

    /// Looks for another reading of the set or the escape that has been read from `offset` on.
    pub(super) fn note_spelling(&mut self, offset: usize) {
        let (spelling, builder) = (self.cursor.since(offset), &mut self.builder);
        let flags = (builder.options, builder.folds);
        self.suspects.note((spelling, offset), flags, &mut builder.tree.warnings);
    }

    /// Moves past all that means nothing.
    #[inline]
    pub(super) fn skip_ignored(&mut self) -> Result<()> {
        while (self.flags.extended || matches!(self.cursor.peek(), Some(b'\\' | b'(')))
            && self.skip_one()?
        {}
        Ok(())
    }

    fn skip_one(&mut self) -> Result<bool> {
        let (start, cursor) = (self.cursor.offset, &mut self.cursor);
        if cursor.eat(r"\E") {
            self.quoting = false;
        } else if self.quoting {
            return Ok(false);
        } else if cursor.eat(r"\Q") {
            self.quoting = true;
        } else if cursor.eat("(?#") {
            cursor.eat_while(|&byte| byte != b')');
            if !cursor.eat(")") {
                return Err(
                    Error::syntax(start, "`(?#` is not closed").with_hint("end the comment with )")
                );
            }
        } else if self.flags.extended && cursor.eat("#") {
            cursor.eat_while(|&byte| byte != b'\n');
        } else if self.flags.extended {
            let mut ahead = *cursor;
            let next = literal(&mut ahead, self.builder.options).map(|next| next.code_point());
            // 0xDC85 is the byte 0x85, which is a character of its own in a regex for bytes.
            if matches!(
                next,
                Some(0x09..=0x0D | 0x20 | 0x85 | 0xDC85 | 0x200E | 0x200F | 0x2028 | 0x2029)
            ) {
                *cursor = ahead;
            }
        }
        Ok(cursor.offset > start)
    }
}
