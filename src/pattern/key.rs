//! The unknown key under which a pattern may stand in the text.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use super::{Error, Image, Names, Result};

/// Each length that no longer one is a multiple of takes a pass over the text.
const MAX_LENGTH: usize = 256;

/// How a key's symbol is combined with the pattern's to give the text's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KeyOperation {
    /// Exclusive or.
    Xor,
    /// Addition that wraps at the unit's width, which is 32 bits for [`Unit::Utf8`](crate::Unit::Utf8).
    Add,
}

/// The kind of repeating key that [`Options::key`](crate::Options::key) looks for.
///
/// ```
/// use varmatch::{Key, KeyOperation};
///
/// assert_eq!("xor:1-8".parse::<Key>()?, Key::new(KeyOperation::Xor, 1..=8)?);
/// assert_eq!("add".parse::<Key>()?.lengths(), 1..=1);
/// # Ok::<(), varmatch::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    operation: KeyOperation,
    shortest: usize,
    longest: usize,
}

impl Key {
    /// A key of any of these numbers of symbols, which lie between 1 and 256.
    pub fn new(operation: KeyOperation, lengths: RangeInclusive<usize>) -> Result<Self> {
        let (shortest, longest) = lengths.into_inner();
        if shortest > longest {
            let cause = format!("the key's lengths from {shortest} to {longest} run backwards");
            return Err(Error::argument(cause).with_hint("give the shortest first"));
        }
        if shortest == 0 || longest > MAX_LENGTH {
            let cause = format!("a key has 1 to {MAX_LENGTH} symbols");
            return Err(Error::argument(cause).with_hint("give lengths within those"));
        }
        Ok(Self { operation, shortest, longest })
    }

    /// How the key is applied.
    pub fn operation(self) -> KeyOperation {
        self.operation
    }

    /// The numbers of symbols that the key may have.
    pub fn lengths(self) -> RangeInclusive<usize> {
        self.shortest..=self.longest
    }

    /// Those of its symbols.
    pub(crate) fn names(self) -> Result<Names> {
        let mut names = Names::with_capacity(self.longest)?;
        (0..self.longest).try_for_each(|index| names.push_number(format_args!("k{index}")))?;
        Ok(names)
    }

    /// The lengths that need a search. A key that is written out several times is a longer key, so these are the
    /// ones without a multiple among the others: 5, 6, 7 and 8 serve for all from 1 to 8.
    pub(crate) fn searched_lengths(self) -> RangeInclusive<usize> {
        self.shortest.max(self.longest / 2 + 1)..=self.longest
    }

    /// Refuses a pattern that any text would fit. Only those of its `cells` that it `asks` something of count.
    pub(crate) fn check_testable<T>(self, cells: &[T], asks: impl Fn(&T) -> bool) -> Result<()> {
        let has_pair = |length: usize, index: usize| {
            cells.iter().skip(index).step_by(length).filter(|cell| asks(cell)).nth(1).is_some()
        };
        let is_idle = |&length: &usize| !(0..length).any(|index| has_pair(length, index));
        let Some(length) = self.lengths().find(is_idle) else { return Ok(()) };
        let cause = format!(
            "a key of length {length} leaves nothing to test, since no two constants of the pattern \
             lie under the same symbol of it"
        );
        Err(Error::argument(cause).with_hint("give a longer pattern, or a shorter key"))
    }

    /// What the text holds for a `constant` of the pattern, as an image of the key's symbol.
    pub(crate) fn image(self, constant: u64) -> Image {
        match self.operation {
            KeyOperation::Add if constant != 0 => Image::Add(constant),
            _ => Image::Xor(constant),
        }
    }
}

/// Reads `xor` or `add`, followed by nothing, by a length as in `xor:4`, or by lengths as in `xor:1-8`.
impl FromStr for Key {
    type Err = Error;

    fn from_str(source: &str) -> Result<Self> {
        let unknown = || {
            Error::argument(format!("`{}` is no kind of key", source.escape_debug()))
                .with_hint("write xor or add, and any lengths as in xor:4 or xor:1-8")
        };
        let (name, lengths) = source.split_once(':').unwrap_or((source, "1"));
        let operation = match name {
            "xor" => KeyOperation::Xor,
            "add" => KeyOperation::Add,
            _ => return Err(unknown()),
        };
        let length = |digits: &str| {
            let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
            is_number.then(|| digits.parse().unwrap_or(usize::MAX)).ok_or_else(unknown)
        };
        let (shortest, longest) = lengths.split_once('-').unwrap_or((lengths, lengths));
        Self::new(operation, length(shortest)?..=length(longest)?)
    }
}

/// In the form that it is read from.
impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.operation == KeyOperation::Xor { "xor" } else { "add" })?;
        match (self.shortest, self.longest) {
            (1, 1) => Ok(()),
            (shortest, longest) if shortest == longest => write!(f, ":{longest}"),
            (shortest, longest) => write!(f, ":{shortest}-{longest}"),
        }
    }
}
