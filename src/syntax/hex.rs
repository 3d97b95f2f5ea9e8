//! The hex syntax: YARA's hex strings of fixed length, plus variables.

use super::builder::{Builder, empty_source};
use super::cursor::{Cursor, hex_value};
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::numbering::KnownClasses;
use crate::pattern::ranges::{self, Ranges};
use crate::pattern::{Class, ClassTable, Error, MaskTest, Options, Result, Tree, Unit};

struct Parser<'a> {
    cursor: Cursor<'a>,
    builder: Builder<'a, &'a str>,
    sets: KnownClasses<MaskTest>,
    /// The hex digits of one symbol.
    digits: usize,
}

pub(super) fn parse(source: &[u8], options: &Options) -> Result<Tree> {
    if options.unit == Unit::Utf8 {
        return Err(Error::argument("the hex syntax describes bytes or integers, not utf8")
            .with_hint(
                r"choose the unit u8, or write code points in the text syntax as \x{20ac}",
            ));
    }
    let mut parser = Parser {
        cursor: Cursor::new(source),
        builder: Builder::new(options, source.len() / 2)?,
        sets: KnownClasses::default(),
        digits: 2 * options.unit.bytes(),
    };
    parser.all()?;
    parser.builder.finish(empty_source)
}

fn is_nibble(byte: &u8) -> bool {
    byte.is_ascii_hexdigit() || *byte == b'?'
}

/// Skips white space and comments.
fn skip_blanks(cursor: &mut Cursor) -> Result<()> {
    loop {
        cursor.eat_while(u8::is_ascii_whitespace);
        let start = cursor.offset;
        if cursor.eat("//") {
            cursor.eat_while(|byte| !b"\n\r".contains(byte));
        } else if cursor.eat("/*") {
            let length =
                cursor.rest().windows(2).position(|pair| pair == b"*/").ok_or_else(|| {
                    Error::syntax(start, "`/*` is not closed").with_hint("end the comment with */")
                })?;
            cursor.offset += length + 2;
        } else if !cursor.eat("\u{a0}") {
            // That is the no-break space, which comes along with a signature from a web page.
            return Ok(());
        }
    }
}

impl Parser<'_> {
    fn all(&mut self) -> Result<()> {
        skip_blanks(&mut self.cursor)?;
        let opening = self.cursor.offset;
        let enclosed = self.enclosing_brace_is_next() && self.cursor.eat("{");
        loop {
            skip_blanks(&mut self.cursor)?;
            let start = self.cursor.offset;
            match self.cursor.peek() {
                None if enclosed => {
                    return Err(Error::syntax(opening, "`{` is not closed")
                        .with_hint("end the pattern with }, or leave out both braces"));
                }
                None => return Ok(()),
                Some(b'}') if enclosed => break,
                Some(next) => self.piece(next).map_err(|error| error.at(start))?,
            }
        }
        self.cursor.offset += 1;
        skip_blanks(&mut self.cursor)?;
        self.cursor.peek().map_or(Ok(()), |_| {
            Err(Error::syntax(self.cursor.offset, "there is more after the enclosing braces")
                .with_hint("move it inside them; a variable has no white space, as in {r}"))
        })
    }

    /// `{ab}` could be a variable, but as the whole source it is taken for digits.
    fn enclosing_brace_is_next(&self) -> bool {
        let mut ahead = self.cursor;
        if !ahead.eat("{") {
            return false;
        }
        let Some(name) = ahead.name() else { return true };
        if !ahead.eat("}") {
            return !ahead.eat(":");
        }
        name.len() % self.digits == 0
            && name.bytes().all(|byte| byte.is_ascii_hexdigit())
            && skip_blanks(&mut ahead).is_ok()
            && ahead.peek().is_none()
    }

    fn piece(&mut self, next: u8) -> Result<()> {
        match next {
            b'{' => self.variable(),
            b'[' => self.jump(),
            _ => {
                let test = self.symbol()?;
                if test.mask == self.builder.options.unit.max_symbol() && !test.negated {
                    return self.builder.constant(test.value);
                }
                let class = self.class(test)?;
                self.builder.set(class)
            }
        }
    }

    fn variable(&mut self) -> Result<()> {
        let start = self.cursor.offset;
        self.cursor.offset += 1;
        let name = self.cursor.name().ok_or_else(|| {
            Error::syntax(start, "`{` is not followed by a variable's name")
                .with_hint("write a variable as {r} or {r:4?}, and four wildcards as [4]")
        })?;
        let mut class = None;
        if self.cursor.eat(":") {
            let test = self.symbol()?;
            class = self.class(test)?;
        }
        self.cursor.close_variable(start)?;
        self.builder.variable(name, class)
    }

    fn jump(&mut self) -> Result<()> {
        let start = self.cursor.offset;
        self.cursor.offset += 1;
        let least = self.spaced_count();
        let most = if self.cursor.eat("-") { self.spaced_count() } else { least };
        let cause = match (least, self.cursor.eat("]")) {
            (Some(0), true) if least == most => return Ok(()),
            (Some(count), true) if least == most => {
                let from = self.builder.mark();
                self.builder.set(None)?;
                return self.builder.repeat(&from, count);
            }
            (_, true) if self.cursor.since(start).contains(&b'-') => {
                "this jump has a varying length, and a pattern has a fixed length"
            }
            _ => "a jump is a decimal number in brackets",
        };
        Err(Error::syntax(start, cause)
            .with_hint("write one length, as in [4], and a pattern for each length"))
    }

    fn spaced_count(&mut self) -> Option<usize> {
        self.cursor.eat_while(u8::is_ascii_whitespace);
        let count = self.cursor.count();
        self.cursor.eat_while(u8::is_ascii_whitespace);
        count
    }

    /// Reads the digits and question marks of one symbol, and a `~` in front of them.
    fn symbol(&mut self) -> Result<MaskTest> {
        let start = self.cursor.offset;
        let negated = self.cursor.eat("~");
        let word = self.word()?;
        let nibbles = word.iter().map(|&digit| if digit == b'?' { 0 } else { 0xF });
        let mask = nibbles.fold(0, |mask, nibble| mask << 4 | nibble);
        if negated && mask == 0 {
            return Err(Error::syntax(start, "`~` in front of a wildcard leaves no symbol")
                .with_hint("put it in front of a value, as in ~00"));
        }
        Ok(MaskTest { mask, value: hex_value(word), negated })
    }

    fn word(&mut self) -> Result<&[u8]> {
        let mut ahead = self.cursor;
        let start = ahead.offset;
        // Bytes may run together, but a wide symbol is a word of its own.
        let reach = if self.digits == 2 { 2 } else { self.digits + 1 };
        let length = ahead.rest().iter().take(reach).take_while(|byte| is_nibble(byte)).count();
        ahead.offset += length;
        let word = ahead.since(start);
        let stands_alone = !self.cursor.since(start.saturating_sub(1)).iter().any(is_nibble);
        if word.len() == self.digits || stands_alone && matches!(word, b"?" | b"??") {
            self.cursor = ahead;
            return Ok(word);
        }
        Err(self.not_a_word(ahead, word.is_empty()))
    }

    /// The error for digits that stop short or run on, up to `ahead`.
    fn not_a_word(&self, mut ahead: Cursor, no_digits: bool) -> Error {
        let (start, offset) = (self.cursor.offset, ahead.offset);
        let next = ahead.peek().unwrap_or(b' ');
        if no_digits && b"(|)".contains(&next) {
            return Error::syntax(offset, "a pattern has no alternatives")
                .with_hint("write a nibble set, as in 4?, or a pattern for each");
        }
        if (no_digits || next.is_ascii_alphabetic() && !is_nibble(&next))
            && let Some(character) = ahead.character()
        {
            return Error::syntax(offset, format!("{} is not a hex digit", character.quoted()))
                .with_hint("write digits without a prefix, as in 48 8b, and variables as {r}");
        }
        let (unit, digits) = (self.builder.options.unit.name(), self.digits);
        Error::syntax(start, format!("a symbol of the unit {unit} has {digits} hex digits"))
            .with_hint("add leading zeros, or put white space between the symbols")
    }

    /// The wildcard has no class.
    fn class(&mut self, test: MaskTest) -> Result<Option<u32>> {
        if test.mask == 0 {
            return Ok(None);
        }
        let Builder { classes, options, .. } = &mut self.builder;
        let add = || nibble_class(test, classes, options).and_then(|class| classes.add(class));
        self.sets.get_or_add(test, add).map(Some)
    }
}

fn nibble_class(test: MaskTest, classes: &mut ClassTable, options: &Options) -> Result<Class> {
    let max = options.unit.max_symbol();
    let free = !test.mask & max;
    let is_one_range = free & free.wrapping_add(1) == 0;
    let mut ranges = Vec::new();
    if is_one_range {
        ranges.try_push((test.value, test.value | free))?;
    } else if test.value < 256 {
        // Counts through the values of the free bits in the low byte.
        let next = |&bits: &u64| Some(bits.wrapping_sub(free) & free & 0xFF).filter(|&b| b != 0);
        let members = std::iter::successors(Some(0), next).map(|bits| test.value | bits);
        ranges = collected(members.map(|symbol| (symbol, symbol)))?;
    }
    classes.normalize(&mut ranges, options)?;
    if test.negated {
        ranges = ranges::complement(&ranges, options.unit)?;
    }
    if is_one_range || max < 256 {
        return Class::new(Ranges::Owned(ranges));
    }
    ranges.try_push((256, max))?;
    ranges::normalize(&mut ranges);
    Class::masked(Ranges::Owned(ranges), collected([test])?)
}
