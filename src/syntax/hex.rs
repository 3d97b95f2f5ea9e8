//! The hex syntax: YARA's hex strings, the spellings that other tools use for them, and variables.

use super::builder::{Builder, Group, empty_source};
use super::cursor::{Cursor, hex_value};
use super::hex_mask::Mask;
use super::hex_symbols::{
    bit_tests, bits, jump_length, masked_class, refuse_two_readings, skip_blanks, symbol,
};
use super::{budgets, images, warnings};
use crate::pattern::fallible::Grow;
use crate::pattern::numbering::KnownClasses;
use crate::pattern::{Error, MAX_GROUP_DEPTH, MaskTest, Node, Options, Remedy, Result, Tree, Unit};

struct Parser<'a> {
    source: &'a [u8],
    cursor: Cursor<'a>,
    builder: Builder<'a, &'a str>,
    sets: KnownClasses<MaskTest>,
    /// The open groups, each with the offset at which it opens, and the variable that it defines.
    groups: Vec<(Group, usize, Option<u32>)>,
    unit: Unit,
    /// The error for the first `\x2A`, which has only one reading if a mask follows.
    unless_masked: Option<Error>,
}

pub(super) fn parse(source: &[u8], options: &Options) -> Result<Tree> {
    if options.unit == Unit::Utf8 {
        return Err(Error::argument("the hex syntax describes bytes or integers, not utf8")
            .with_hint(
                Remedy::Unit(Unit::U8)
                    .between("", r", or write code points in the text syntax as \x{20ac}"),
            ));
    }
    if options.dna {
        return Err(Error::argument("the hex syntax describes bytes or integers, not DNA")
            .with_hint("write the bases in the text syntax"));
    }
    let mut parser = Parser {
        source,
        cursor: Cursor::new(source),
        builder: Builder::new(options, source.len() / 2)?,
        sets: KnownClasses::default(),
        groups: Vec::new(),
        unit: options.unit,
        unless_masked: None,
    };
    let outcome = parser.all();
    parser.unless_masked.map_or(outcome, Err)?;
    parser.builder.finish(Some(empty_source))
}

impl Parser<'_> {
    fn all(&mut self) -> Result<()> {
        skip_blanks(&mut self.cursor)?;
        let opening = self.cursor.offset;
        let enclosed = self.enclosing_brace_is_next() && self.cursor.eat("{");
        loop {
            skip_blanks(&mut self.cursor)?;
            let start = self.cursor.offset;
            if self.groups.is_empty() && !enclosed && self.ends_in_mask()? {
                return Ok(());
            }
            match (self.cursor.peek(), self.groups.last()) {
                (None, Some(&(_, offset, None))) => {
                    return Err(Error::syntax(offset, "`(` is not closed")
                        .with_hint("end the alternatives with )"));
                }
                (None, Some(&(_, offset, _))) => {
                    return Err(Error::syntax(offset, "`{` is not closed")
                        .with_hint("end the variable with }, as in {d:[4]}"));
                }
                (None, None) if enclosed => {
                    return Err(Error::syntax(opening, "`{` is not closed")
                        .with_hint("end the pattern with }, or leave out both braces"));
                }
                (None, None) => return Ok(()),
                (Some(b'}'), None) if enclosed => break,
                (Some(next), _) => self.piece(next).map_err(|error| error.at(start))?,
            }
        }
        self.cursor.offset += 1;
        skip_blanks(&mut self.cursor)?;
        if self.cursor.peek().is_none() || self.ends_in_mask()? {
            return Ok(());
        }
        Err(Error::syntax(self.cursor.offset, "there is more after the enclosing braces")
            .with_hint("move it inside them; a variable has no white space, as in {r}"))
    }

    /// Applies the mask that comes next, if one does.
    #[inline]
    fn ends_in_mask(&mut self) -> Result<bool> {
        let may_begin = self.cursor.peek().is_some_and(|next| b"\"'xX?.".contains(&next));
        let Some(mask) = may_begin.then(|| Mask::next(self.cursor)).flatten() else {
            return Ok(false);
        };
        let is_applied = mask.apply(self.source, &mut self.builder.tree)?;
        self.unless_masked.take_if(|_| is_applied);
        Ok(is_applied)
    }

    /// `{ab}` and `{~ab}` could be variables, but as the whole source they are taken for digits.
    fn enclosing_brace_is_next(&self) -> bool {
        let mut ahead = self.cursor;
        if !ahead.eat("{") {
            return false;
        }
        ahead.eat("~");
        let Some(name) = ahead.name() else { return true };
        if !ahead.eat("}") {
            return !ahead.eat(":") && !images::suffix_is_next(&ahead);
        }
        name.len() % (2 * self.unit.bytes()) == 0
            && name.bytes().all(|byte| byte.is_ascii_hexdigit())
            && skip_blanks(&mut ahead).is_ok()
            && ahead.peek().is_none()
    }

    fn piece(&mut self, next: u8) -> Result<()> {
        let start = self.cursor.offset;
        if self.unit == Unit::U8 {
            warnings::of_hex_piece(self.source, start, &mut self.builder.tree.warnings);
        }
        match (next, self.groups.last_mut()) {
            (b'{', _) if budgets::is_next(&self.cursor) => {
                return Err(budgets::without_part(start));
            }
            (b'{', _) => return self.variable(),
            (b'[', _) => return self.brackets(),
            (b'"' | b'\'', _) => return self.string(next),
            (b'(', _) => self.open(start, None)?,
            (b'|', Some((group, ..))) => self.builder.end_branch(group)?,
            (b')', Some((.., None))) | (b'}', Some((.., Some(_)))) => return self.close(),
            (b'|' | b')', _) => {
                return Err(Error::syntax(start, "alternatives stand in parentheses")
                    .with_hint("write them as in ( 74 | 0f 84 )"));
            }
            (b'\\', _) if self.unit == Unit::U8 => return self.escape(),
            _ => return symbol(&mut self.cursor, self.unit).and_then(|test| self.add(test)),
        }
        self.cursor.offset += 1;
        Ok(())
    }

    /// Reads a byte that begins with `\x`.
    fn escape(&mut self) -> Result<()> {
        let Err(error) = refuse_two_readings(&self.cursor) else {
            return symbol(&mut self.cursor, self.unit).and_then(|test| self.add(test));
        };
        self.unless_masked.get_or_insert(error);
        self.cursor.offset += r"\x2A".len();
        self.builder.constant(0x2A)
    }

    fn add(&mut self, test: MaskTest) -> Result<()> {
        if test.mask == self.unit.max_symbol() && !test.negated {
            return self.builder.constant(test.value);
        }
        let class = self.class(test)?;
        self.builder.set(class)
    }

    fn open(&mut self, offset: usize, variable: Option<u32>) -> Result<()> {
        if self.groups.len() == MAX_GROUP_DEPTH {
            return Err(Error::limit(format!("groups nest more than {MAX_GROUP_DEPTH} deep"))
                .with_hint("write the alternatives side by side"));
        }
        self.groups.try_push((self.builder.open_group(variable), offset, variable))
    }

    /// Reads the end of a group, and any budget after it.
    fn close(&mut self) -> Result<()> {
        self.cursor.offset += 1;
        let (group, _, variable) = self.groups.pop().expect("a group is open");
        let start = self.builder.close_group(group, Node::Choice)?;
        variable.map_or(Ok(()), |variable| self.builder.close_definition(variable, &start))?;
        skip_blanks(&mut self.cursor)?;
        if budgets::is_next(&self.cursor) {
            let offset = self.cursor.offset;
            self.builder.budget(&start, budgets::read(&mut self.cursor)?, offset)?;
        }
        Ok(())
    }

    /// Reads a variable, or opens the definition of a string.
    fn variable(&mut self) -> Result<()> {
        let start = self.cursor.offset;
        self.cursor.offset += 1;
        let prefix = images::prefix(&mut self.cursor);
        let name = self.cursor.name().ok_or_else(|| {
            Error::syntax(start, "`{` is not followed by a variable's name")
                .with_hint("write a variable as {r} or {r:4?}, and four wildcards as [4]")
        })?;
        let (related, mut class) = (images::or_suffix(prefix, &mut self.cursor)?, None);
        if self.cursor.eat(":") {
            let mut ahead = self.cursor;
            let test = match bits(&mut ahead) {
                Some(bits) => bit_tests(bits, self.unit)
                    .ok()
                    .and_then(|mut all| all.next().filter(|_| all.next().is_none())),
                None => symbol(&mut ahead, self.unit).ok(),
            };
            let Some(test) = test.filter(|_| matches!(ahead.peek(), Some(b'}') | None)) else {
                let variable = self.builder.open_definition(name)?;
                return self.open(start, Some(variable));
            };
            self.builder.check_restrictable(&name)?;
            (self.cursor, class) = (ahead, self.class(test)?);
        }
        self.cursor.close_variable(start)?;
        match related {
            Some(related) => related.add_to(&mut self.builder, name, start),
            None => self.builder.variable(name, class),
        }
    }

    /// Reads a jump, or bits.
    fn brackets(&mut self) -> Result<()> {
        let start = self.cursor.offset;
        if let Some(bits) = bits(&mut self.cursor) {
            return self.add_bits(bits);
        }
        self.cursor.offset += 1;
        let least = jump_length(&mut self.cursor);
        let is_range = self.cursor.eat("-");
        let most = if is_range { jump_length(&mut self.cursor) } else { least };
        let cause = match (least, most, self.cursor.eat("]")) {
            (Some(least), Some(most), true) if most < least => "this jump runs backwards",
            (_, _, true) if least.is_some() || is_range => {
                return self.builder.jump(least.unwrap_or(0), most);
            }
            _ => "a jump is one or two hex, octal or decimal numbers in brackets",
        };
        Err(Error::syntax(start, cause).with_hint("write it as in [4], [2-6], [4-] or [0x10]"))
    }

    fn add_bits(&mut self, bits: &[u8]) -> Result<()> {
        bit_tests(bits, self.unit)?.try_for_each(|test| self.add(test))
    }

    /// Reads text in quotes, with the escapes of C.
    fn string(&mut self, quote: u8) -> Result<()> {
        let start = self.cursor.offset;
        self.cursor.offset += 1;
        while self.cursor.peek() != Some(quote) {
            let offset = self.cursor.offset;
            let (symbol, length) = match *self.cursor.rest() {
                [b'\\', b'x', high, low, ..]
                    if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() =>
                {
                    if let Err(error) = refuse_two_readings(&self.cursor) {
                        let hint = "leave out the quotes, and write ?? or 2A";
                        self.unless_masked.get_or_insert(error.with_hint(hint));
                    }
                    (hex_value(&[high, low]), 4)
                }
                [b'\\', b'n', ..] => (0x0A, 2),
                [b'\\', b'r', ..] => (0x0D, 2),
                [b'\\', b't', ..] => (0x09, 2),
                [b'\\', sign @ (b'\\' | b'"' | b'\''), ..] => (sign.into(), 2),
                [b'\\', ..] => {
                    return Err(Error::syntax(offset, "this is no escape of a string")
                        .with_hint(r#"write \xHH, \n, \r, \t, \" or \\"#));
                }
                _ => {
                    let character = self.cursor.character().ok_or_else(|| {
                        Error::syntax(start, "this string is not closed")
                            .with_hint("end it with the quote that it begins with")
                    })?;
                    character.add_to(&mut self.builder, offset)?;
                    continue;
                }
            };
            self.cursor.offset += length;
            self.builder.constant(symbol)?;
        }
        self.cursor.offset += 1;
        Ok(())
    }

    /// The wildcard has no class.
    fn class(&mut self, test: MaskTest) -> Result<Option<u32>> {
        if test.mask == 0 {
            return Ok(None);
        }
        let (classes, options) = (&mut self.builder.tree.classes, self.builder.options);
        let add = || masked_class(test, classes, options).and_then(|class| classes.add(class));
        self.sets.get_or_add(test, add).map(Some)
    }
}
