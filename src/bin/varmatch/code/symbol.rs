//! The number that stands for a token. Its highest bits are the token's class, so a class is one range of a set.

use std::ops::RangeInclusive;

pub type Symbol = u32;

const ID_BITS: u32 = 29;
pub const MAX_ID: u32 = (1 << ID_BITS) - 1;
const HEIGHT_BITS: u32 = 24;
const MAX_HEIGHT: u32 = (1 << HEIGHT_BITS) - 1;

pub const SEMICOLON: Symbol = operator(b";");
pub const COMMA: Symbol = operator(b",");
pub const COLON: Symbol = operator(b":");

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Operator,
    Open,
    Close,
    Keyword,
    /// A number, a string, or a keyword such as `null` that can be an operand.
    Literal,
    Name,
    /// A name after `.` or `->`.
    Member,
    /// A token that is like no other.
    Excluded,
}

/// A bracket's symbol also has its *height*: 1 for a pair with no other inside, and otherwise one more than the highest
/// pair inside. So its partner is the next closing bracket of that height, which a pattern can find without recursion.
/// Unlike the depth, the height is the same wherever the same code stands. A bracket without a partner has 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    Round,
    Square,
    Curly,
    /// This and the next are not written. It stands around an indented block.
    Indent,
    /// It stands around a string with code in it, or an element of JSX.
    Markup,
}

impl Class {
    pub fn of(symbol: Symbol) -> Self {
        use Class::*;
        [Operator, Open, Close, Keyword, Literal, Name, Member, Excluded]
            [(symbol >> ID_BITS) as usize]
    }

    pub const fn with(self, id: u32) -> Symbol {
        (self as u32) << ID_BITS | id
    }

    pub fn all(self) -> RangeInclusive<Symbol> {
        self.with(0)..=self.with(MAX_ID)
    }

    pub fn is_name(self) -> bool {
        matches!(self, Self::Name | Self::Member)
    }

    /// Whether its tokens have their spelling among the words.
    pub fn is_word(self) -> bool {
        (Self::Keyword..=Self::Member).contains(&self)
    }
}

impl Bracket {
    pub const ALL: [Self; 5] = [Self::Round, Self::Square, Self::Curly, Self::Indent, Self::Markup];

    pub fn of(symbol: Symbol) -> Option<Self> {
        let is_bracket = matches!(Class::of(symbol), Class::Open | Class::Close);
        is_bracket.then(|| Self::ALL[(id(symbol) >> HEIGHT_BITS) as usize])
    }

    /// `side` is `Open` or `Close`.
    pub const fn symbol(self, side: Class, height: u32) -> Symbol {
        side.with(
            (self as u32) << HEIGHT_BITS | if height < MAX_HEIGHT { height } else { MAX_HEIGHT },
        )
    }

    pub fn all(self, side: Class) -> RangeInclusive<Symbol> {
        self.symbol(side, 0)..=self.symbol(side, MAX_HEIGHT)
    }

    /// Whether statements can stand in it.
    pub fn is_block(self) -> bool {
        matches!(self, Self::Curly | Self::Indent)
    }
}

pub fn id(symbol: Symbol) -> u32 {
    symbol & MAX_ID
}

/// An operator has up to four characters of ASCII.
pub const fn operator(mut spelling: &[u8]) -> Symbol {
    let mut id = 0;
    while let [first, rest @ ..] = spelling {
        (id, spelling) = (id << 7 | *first as u32, rest);
    }
    Class::Operator.with(id)
}

/// The same without any height.
pub fn flat(symbol: Symbol) -> Symbol {
    let is_bracket = (Class::Open.with(0)..Class::Keyword.with(0)).contains(&symbol);
    if is_bracket { symbol & !MAX_HEIGHT } else { symbol }
}
