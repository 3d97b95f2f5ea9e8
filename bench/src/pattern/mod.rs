//! Patterns as the benchmark knows them. It shares no code with the library, so that equal counts mean something.

pub mod parse;
pub mod periodic;
pub mod random;
pub mod regex;

use anyhow::{Result, bail};

/// An enum whose variants count up as in varmatch.h, with their names in cases.tsv and on the command line.
macro_rules! named_enum {
    ($name:ident { $($variant:ident = $text:literal),+ }) => {
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub enum $name { $($variant),+ }

        #[allow(dead_code, reason = "not every enum is both read and printed")]
        impl $name {
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $text),+ }
            }

            pub fn named(name: &str) -> Result<Self> {
                match name {
                    $($text => Ok(Self::$variant),)+
                    _ => bail!("`{name}` is not one of {:?}", [$($text),+]),
                }
            }
        }
    };
}

named_enum!(Syntax { Text = "text", Shape = "shape", Hex = "hex", Like = "like", Regex = "regex" });
named_enum!(Mode { Injective = "injective", Function = "function", Exclusive = "exclusive" });
named_enum!(Unit { U8 = "u8", U16 = "u16", U32 = "u32", U64 = "u64", Utf8 = "utf8" });
named_enum!(Engine { Auto = "auto", Simd = "simd", Kmp = "kmp", Fft = "fft" });
named_enum!(Unify { None = "none", One = "one", Two = "two" });

impl Unit {
    /// Bytes per step of an offset.
    pub fn bytes(self) -> usize {
        match self {
            Self::U8 | Self::Utf8 => 1,
            Self::U16 => 2,
            Self::U32 => 4,
            Self::U64 => 8,
        }
    }

    pub fn symbols(self, text: &[u8]) -> Vec<u64> {
        match self {
            Self::U8 => text.iter().map(|&byte| byte.into()).collect(),
            Self::U16 => {
                text.as_chunks().0.iter().map(|&bytes| u16::from_ne_bytes(bytes).into()).collect()
            }
            Self::U32 => {
                text.as_chunks().0.iter().map(|&bytes| u32::from_ne_bytes(bytes).into()).collect()
            }
            Self::U64 => {
                text.as_chunks().0.iter().map(|&bytes| u64::from_ne_bytes(bytes)).collect()
            }
            Self::Utf8 => String::from_utf8_lossy(text).chars().map(u64::from).collect(),
        }
    }

    /// The first offset at or after `offset` that is not inside a character.
    pub fn boundary(self, text: &[u8], mut offset: usize) -> usize {
        while self == Self::Utf8 && text.get(offset).is_some_and(|byte| byte & 0xc0 == 0x80) {
            offset += 1;
        }
        offset
    }

    /// About `length` units from `start` on, or as many as there are, in whole symbols.
    pub fn slice(self, text: &[u8], start: usize, length: usize) -> &[u8] {
        let byte = |offset: usize| {
            self.boundary(text, offset.min(text.len() / self.bytes())) * self.bytes()
        };
        &text[byte(start)..byte(start.saturating_add(length))]
    }
}

/// The 64-bit symbol for a 32-bit id. Both halves vary and order is kept, so that ranges stay ranges.
pub fn widen(id: u64) -> u64 {
    id << 32 | id
}

/// An example of 32-bit ids, which is unified with the text.
#[derive(Clone)]
pub struct Unifying {
    pub example: Vec<u32>,
    /// Sorted ranges, laid out as `varmatch_range`.
    pub parameters: Vec<[u64; 2]>,
    pub unify: Unify,
}

impl Unifying {
    pub fn is_parameter(&self, id: u32) -> bool {
        let next = self.parameters.partition_point(|range| range[1] < id.into());
        self.parameters.get(next).is_some_and(|range| range[0] <= id.into())
    }
}

/// What varmatch is asked to compile.
#[derive(Clone)]
pub struct Query {
    pub source: String,
    pub syntax: Syntax,
    pub mode: Mode,
    pub unit: Unit,
    pub engine: Engine,
    pub threads: u32,
    pub non_overlapping: bool,
    pub dna: bool,
    pub ignores_case: bool,
    /// The pattern stands under a XOR key of up to this many symbols; 0 is for no key.
    pub longest_key: u16,
    pub mismatches: u64,
    /// It takes the place of the source.
    pub unifying: Option<Unifying>,
}

impl Query {
    pub fn new(source: &str, syntax: Syntax, mode: Mode, unit: Unit) -> Self {
        let (engine, source) = (Engine::Auto, source.into());
        Self {
            source,
            syntax,
            mode,
            unit,
            engine,
            threads: 0,
            non_overlapping: false,
            dna: false,
            ignores_case: false,
            longest_key: 0,
            mismatches: 0,
            unifying: None,
        }
    }

    /// The start of the source, with what else it takes to tell what it means.
    pub fn label(&self) -> String {
        let mut source: String = self.source.chars().take(38).collect();
        if source.len() < self.source.len() {
            source.push('…');
        }
        let like = if self.syntax == Syntax::Like { "like " } else { "" };
        match self.mode {
            Mode::Injective => format!("{like}`{source}`"),
            mode => format!("{like}`{source}` {}", mode.name()),
        }
    }
}

#[derive(Clone, PartialEq, Hash)]
pub enum Element {
    Constant(u64),
    Set(Set),
    /// Numbered by first occurrence, and restricted at that occurrence alone.
    Variable(usize, Set),
}

#[derive(Clone, PartialEq, Hash)]
pub struct Set {
    pub negated: bool,
    pub ranges: Vec<(u64, u64)>,
}

impl Set {
    pub const ANY: Self = Self { negated: true, ranges: Vec::new() };

    pub fn range(first: u64, last: u64) -> Self {
        Self { negated: false, ranges: vec![(first, last)] }
    }

    pub fn of(symbols: impl IntoIterator<Item = u64>, negated: bool) -> Self {
        Self { negated, ranges: symbols.into_iter().map(|symbol| (symbol, symbol)).collect() }
    }

    /// The set as both PCRE2 and the text syntax write it, each symbol passed through `map`.
    pub fn source(&self, map: fn(u64) -> u64) -> String {
        if *self == Self::ANY {
            return ".".into();
        }
        let range = |&(first, last): &(u64, u64)| match first == last {
            true => escaped(map(first)),
            false => format!("{}-{}", escaped(map(first)), escaped(map(last))),
        };
        format!(
            "[{}{}]",
            if self.negated { "^" } else { "" },
            self.ranges.iter().map(range).collect::<String>()
        )
    }
}

/// A constant as both PCRE2 and the text syntax write it.
pub fn escaped(symbol: u64) -> String {
    match u8::try_from(symbol) {
        Ok(byte) if byte.is_ascii_alphanumeric() => char::from(byte).into(),
        _ => format!("\\x{{{symbol:x}}}"),
    }
}

/// The position of `key` in `seen`, to which it is added if new.
fn number<T: PartialEq>(seen: &mut Vec<T>, key: T) -> usize {
    seen.iter().position(|other| *other == key).unwrap_or_else(|| {
        seen.push(key);
        seen.len() - 1
    })
}
