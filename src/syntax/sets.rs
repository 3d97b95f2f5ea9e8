//! The sets of the text syntax and of regexes. Each spelling of a set is built into a class once.

use std::sync::Arc;

use super::cursor::{Character, Cursor};
use super::escapes::{Escape, escape, literal};
use super::flags::SetFlags;
use super::named_sets;
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::numbering::KnownClasses;
use crate::pattern::ranges::{self, Ranges};
use crate::pattern::{
    Assertions, Class, ClassTable, Error, Options, Remedy, Result, SymbolRange, SymbolSet, Syntax,
    Unit, dna,
};

/// Looking a property or a POSIX class up takes about as long as handling this many ranges.
const LOOKUP_COST: usize = 1000;

pub(super) struct Set {
    /// The wildcard has none.
    pub(super) class: Option<u32>,
    /// Whether it holds all cases of its letters because case is ignored.
    pub(super) folds: bool,
}

/// Reads sets, and builds each spelling once.
pub(super) struct SetReader<'a> {
    options: &'a Options,
    /// By spelling, by whether case is ignored, and by the other flags.
    known: KnownClasses<(&'a [u8], bool, SetFlags)>,
}

impl<'a> SetReader<'a> {
    pub(super) fn new(options: &'a Options) -> Self {
        Self { options, known: KnownClasses::default() }
    }

    /// Whether a set comes next.
    pub(super) fn is_next(&self, cursor: &Cursor) -> bool {
        matches!(cursor.peek(), Some(b'.' | b'['))
            || named_sets::is_next(cursor, self.options.syntax == Syntax::Regex)
    }

    /// Reads the set that comes next.
    pub(super) fn read(
        &mut self,
        cursor: &mut Cursor<'a>,
        classes: &mut ClassTable,
        (ignore_case, mut flags): (bool, SetFlags),
    ) -> Result<Set> {
        if !self.is_next(cursor) {
            return Err(Error::syntax(cursor.offset, "a set is needed here")
                .with_hint(r"write one as in [a-z], [^0-9] or \d"));
        }
        let (start, options) = (*cursor, self.options);
        if options.unit != Unit::Utf8 {
            flags = SetFlags { extended: flags.extended, ..SetFlags::default() };
        }
        match cursor.rest()[0] {
            b'.' => cursor.offset += 1,
            b'[' => skip_brackets(cursor, options, flags.extended)?,
            _ => named_sets::skip(cursor, options.syntax == Syntax::Regex)?,
        }
        let spelling = cursor.since(start.offset);
        // In a regex, ignoring case does not change what a property covers.
        let has_property = || spelling.windows(2).any(named_sets::is_property);
        // Nor does it give a set of ASCII the Kelvin sign.
        let has_ascii = || {
            spelling.windows(2).any(|pair| {
                (pair == b"[:" || pair[0] == b'\\') && named_sets::is_ascii(pair, flags)
            })
        };
        let folds =
            ignore_case && !(options.syntax == Syntax::Regex && has_property()) && !has_ascii();
        if spelling == b"." {
            return Ok(Set { class: None, folds });
        }
        let add = || {
            let mut reader =
                Brackets { cursor: start, classes, options, ignore_case, flags, quoting: false };
            let ranges =
                if spelling[0] == b'[' { reader.all()? } else { reader.named(spelling)? };
            classes.add(Class::new(ranges)?)
        };
        Ok(Set { class: Some(self.known.get_or_add((spelling, ignore_case, flags), add)?), folds })
    }
}

/// Moves past a POSIX class such as `[:alpha:]`, if one comes next. In the text syntax its name has only
/// letters, since `[[:^a:]]` has always been a few members and a `]` there.
fn skip_posix_class(cursor: &mut Cursor, options: &Options) -> bool {
    let length = match (cursor.rest(), options.syntax) {
        ([b'[', mark @ (b':' | b'.' | b'='), rest @ ..], Syntax::Regex) => {
            let ends =
                |pair: &[u8]| pair[0] == b']' || pair == [*mark, b']'] || pair == [b'[', *mark];
            rest.windows(2).position(ends).filter(|&length| rest[length] == *mark)
        }
        ([b'[', b':', rest @ ..], _) => {
            let length = rest.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
            (length > 0 && rest[length..].starts_with(b":]")).then_some(length)
        }
        _ => None,
    };
    length.inspect(|length| cursor.offset += length + "[::]".len()).is_some()
}

/// Moves past `[` and any `^`, and tells whether there was one.
fn skip_opening(cursor: &mut Cursor, is_extended: bool) -> bool {
    let skip_empty_quotes = |cursor: &mut Cursor| {
        while cursor.eat(r"\E") || cursor.eat(r"\Q\E") || is_extended && eat_blank(cursor) {}
    };
    cursor.offset += 1;
    skip_empty_quotes(cursor);
    let negated = cursor.eat("^");
    skip_empty_quotes(cursor);
    negated
}

fn eat_blank(cursor: &mut Cursor) -> bool {
    cursor.eat(" ") || cursor.eat("\t")
}

/// Moves past the `]` that closes the `[` which is next.
fn skip_brackets(cursor: &mut Cursor, options: &Options, is_extended: bool) -> Result<()> {
    let start = cursor.offset;
    if options.syntax == Syntax::Regex && skip_posix_class(&mut { *cursor }, options) {
        return Err(Error::syntax(start, "a POSIX class can only be a member of a set")
            .with_hint("put it in another pair of brackets, as in [[:alpha:]]"));
    }
    skip_opening(cursor, is_extended);
    // A `]` in the first place is a member.
    cursor.eat("]");
    loop {
        cursor.eat_while(|byte| !br"\[]".contains(byte));
        if cursor.eat("]") {
            return Ok(());
        }
        if cursor.eat(r"\Q") {
            let length = cursor.rest().windows(2).position(|pair| pair == br"\E");
            cursor.offset += length.unwrap_or(cursor.rest().len());
        } else if !skip_posix_class(cursor, options) && !cursor.eat("[") {
            let is_escape = cursor.eat(r"\c") || cursor.eat(r"\");
            if !is_escape || cursor.character().is_none() {
                return Err(not_closed(start));
            }
        }
    }
}

fn not_closed(offset: usize) -> Error {
    Error::syntax(offset, "`[` is not closed")
        .with_hint(r"end the set with ], or write \[ for the bracket itself")
}

/// Reads the members of one set.
struct Brackets<'a, 'c> {
    cursor: Cursor<'a>,
    classes: &'c mut ClassTable,
    options: &'a Options,
    ignore_case: bool,
    flags: SetFlags,
    /// Whether the cursor stands between `\Q` and `\E`.
    quoting: bool,
}

enum Member<'a> {
    Symbols(SymbolRange),
    /// A set with a name, by its spelling.
    Named(&'a [u8]),
}

impl<'a> Brackets<'a, '_> {
    /// The members of the bracketed set that comes next.
    fn all(&mut self) -> Result<Ranges> {
        let (unit, negated) =
            (self.options.unit, skip_opening(&mut self.cursor, self.flags.extended));
        let first_place = self.cursor.offset;
        let (mut ranges, mut names, mut named) = (Vec::new(), Vec::new(), Vec::new());
        while self.cursor.offset == first_place || !self.is_next("]") {
            let start = self.cursor.offset;
            self.classes.spend(1)?;
            match self.range()? {
                Member::Symbols(range) => {
                    if self.options.dna && range.0 == range.1 {
                        dna::is_ambiguous(range.0).map_err(|error| error.at(start))?;
                    }
                    ranges.try_push(range)?;
                }
                Member::Named(spelling) if names.contains(&spelling) => {}
                Member::Named(spelling) => {
                    let set = self.named(spelling).map_err(|error| error.at(start))?;
                    self.classes.spend(set.len())?;
                    names.try_push(spelling)?;
                    named.try_extend(&set)?;
                }
            }
        }
        if self.options.dna
            && negated
            && b"Nn".iter().any(|&n| ranges.contains(&(n.into(), n.into())))
        {
            return Err(Error::unplaced_syntax("N stands for every base, so this set leaves none")
                .with_hint("write [ACGT] for a base that is known"));
        }
        self.classes.normalize(&mut ranges, self.ignore_case.then(|| self.options.cases()))?;
        ranges.try_extend(&named)?;
        ranges::normalize(&mut ranges);
        if !negated {
            return Ok(Ranges::Owned(ranges));
        }
        self.for_dna(Ranges::Owned(ranges::complement(&ranges, unit)?))
    }

    /// In DNA, a set that does not name `N` covers no letter but the bases.
    fn for_dna(&self, members: Ranges) -> Result<Ranges> {
        if self.options.dna {
            dna::without_other_letters(&members).map(Ranges::Owned)
        } else {
            Ok(members)
        }
    }

    /// The members of a set with a name.
    fn named(&mut self, spelling: &[u8]) -> Result<Ranges> {
        let (unit, spelling) = (self.options.unit, named_sets::meaning(spelling, self.flags));
        if spelling.len() > 2 {
            self.classes.spend(LOOKUP_COST)?;
        }
        let is_ascii = named_sets::is_ascii(spelling, self.flags);
        let (mut members, negated) = named_sets::members(
            spelling,
            if is_ascii { Unit::U8 } else { unit },
            self.ignore_case,
        )?;
        let is_left_alone =
            is_ascii || self.options.syntax == Syntax::Regex && named_sets::is_property(spelling);
        if self.ignore_case && spelling.len() > 2 && !is_left_alone {
            let mut all_cases = collected(members.iter().copied())?;
            self.classes.normalize(&mut all_cases, Some(self.options.cases()))?;
            members = Ranges::Owned(all_cases);
        }
        if negated {
            members = Ranges::Owned(ranges::complement(&members, unit)?);
        }
        // That is what `.` is in a regex.
        if spelling == br"\N" { Ok(members) } else { self.for_dna(members) }
    }

    /// Moves past any `\Q` and `\E`, and tells whether `sign` comes next outside such quotes.
    fn is_next(&mut self, sign: &str) -> bool {
        loop {
            if self.cursor.eat(r"\E") {
                self.quoting = false;
            } else if !self.quoting && self.cursor.eat(r"\Q") {
                self.quoting = true;
            } else if self.quoting || !self.flags.extended || !eat_blank(&mut self.cursor) {
                return !self.quoting && self.cursor.rest().starts_with(sign.as_bytes());
            }
        }
    }

    /// Reads one member, or two with `-` between them.
    fn range(&mut self) -> Result<Member<'a>> {
        self.is_next("");
        let start = self.cursor.offset;
        let first = self.member()?;
        if !self.is_next("-") {
            return Ok(first);
        }
        let hyphen = self.cursor;
        self.cursor.offset += 1;
        if self.is_next("]") {
            self.cursor = hyphen;
            return Ok(first);
        }
        match (first, self.member()?) {
            (Member::Symbols((first, _)), Member::Symbols((_, last))) if first <= last => {
                Ok(Member::Symbols((first, last)))
            }
            (Member::Symbols(_), Member::Symbols(_)) => {
                Err(Error::syntax(start, "this range runs backwards")
                    .with_hint("write its lowest symbol first, as in [a-z]"))
            }
            _ => Err(Error::syntax(start, "a set cannot be the end of a range")
                .with_hint(r"write \- for the hyphen itself")),
        }
    }

    fn member(&mut self) -> Result<Member<'a>> {
        let (start, options, cursor) = (self.cursor.offset, self.options, &mut self.cursor);
        if !self.quoting && skip_posix_class(cursor, options) {
            return match cursor.since(start) {
                spelling @ [_, b':', ..] => Ok(Member::Named(spelling)),
                _ => Err(Error::syntax(start, "POSIX's collating elements are not supported")
                    .with_hint(r"write \[ for the bracket itself")),
            };
        }
        let is_regex = options.syntax == Syntax::Regex;
        let is_named = !self.quoting && named_sets::is_next(cursor, is_regex);
        if is_named && is_regex && cursor.rest().starts_with(br"\N") {
            named_sets::skip(&mut { *cursor }, true)?;
            return Err(Error::syntax(start, r"`\N` cannot be a member of a set")
                .with_hint(r"write [^\n] in its place"));
        }
        if is_named {
            return named_sets::skip(cursor, is_regex).map(|()| Member::Named(cursor.since(start)));
        }
        let read = match cursor.peek() {
            Some(b'\\') if !self.quoting => escape(cursor, options)?,
            _ => Escape::Character(literal(cursor, options).ok_or_else(|| not_closed(start))?),
        };
        let symbol = match read {
            Escape::Symbol(symbol) => symbol,
            Escape::Character(character) => only_symbol(character, options, start)?,
            Escape::Assertion(Assertions::WORD_BOUNDARY) if options.syntax == Syntax::Regex => 0x08,
            Escape::Assertion(_) => {
                let cause = "a word boundary or another assertion cannot be a member of a set";
                return Err(Error::syntax(start, cause)
                    .with_hint(r"move it out of the brackets, or write \x08 for a backspace"));
            }
        };
        Ok(Member::Symbols((symbol, symbol)))
    }
}

fn only_symbol(character: Character, options: &Options, offset: usize) -> Result<u64> {
    match character.symbols(options.unit, offset)? {
        (symbols, 1) => Ok(symbols[0].into()),
        (_, count) => {
            let (shown, unit) = (character.quoted(), options.unit.name());
            let cause = format!("{shown} is {count} symbols in {unit}, and a set covers one");
            Err(Error::syntax(offset, cause).with_hint(Remedy::Unit(Unit::Utf8)))
        }
    }
}

impl SymbolSet {
    /// Reads one set of the text syntax, such as `[a-z]` or `\d`, for the unit of `options`
    /// and their flags for case and DNA.
    ///
    /// ```
    /// use varmatch::{Options, SymbolSet};
    ///
    /// let set = SymbolSet::parse(r"[\da-f]", &Options::new())?;
    /// assert!(set.ranges().eq([0x30..=0x39, 0x61..=0x66]));
    /// # Ok::<(), varmatch::Error>(())
    /// ```
    pub fn parse(source: impl AsRef<[u8]>, options: &Options) -> Result<Self> {
        let (mut cursor, options) =
            (Cursor::new(source.as_ref()), options.clone().syntax(Syntax::Text));
        let mut classes = ClassTable::default();
        let class = SetReader::new(&options).read(
            &mut cursor,
            &mut classes,
            (options.ignores_case(), SetFlags::default()),
        );
        let class = class.map_err(|error| error.at(0))?.class;
        if cursor.peek().is_some() {
            return Err(Error::syntax(cursor.offset, "there is more after the set")
                .with_hint("put all members in one pair of brackets, as in [a-z0-9]"));
        }
        let everything = [(0, options.unit.max_symbol())];
        let ranges = class.and_then(|class| classes.get(class).as_ranges()).unwrap_or(&everything);
        Ok(Self { ranges: Arc::new(collected(ranges.iter().copied())?) })
    }
}
