//! Patterns that are large in one way each, with a text that they match.

use std::ops::ControlFlow;

use varmatch::{
    Element, Match, Mode, Options, Pattern, PatternSet, Result, SymbolSet, Syntax, Unit,
};

use crate::support::model::Rules;

enum Input {
    Source(String),
    Elements(Vec<Element>),
    Example(Vec<u32>),
    /// A source, and the symbols of its domain.
    Domain(String, Vec<u64>),
    Sources(Vec<String>),
}

pub struct Large {
    input: Input,
    pub options: Options,
    text: Vec<u8>,
}

/// Makes a pattern of a given size.
pub type Kind = fn(u64) -> Large;

pub const KINDS: &[(&str, Kind)] = &[
    ("constants", |n| {
        let text: String = (0..n).map(|i| char::from(b'a' + (scatter(i) % 26) as u8)).collect();
        Large::new(Input::Source(text.clone()), Unit::U8, text.bytes().map(u64::from))
    }),
    ("a repeat", |n| {
        let source = format!("({{x}}{{y}}){{{}}}", n / 2);
        Large::new(Input::Source(source), Unit::Utf8, (0..n + 99).map(|i| 0x430 + i % 2))
    }),
    ("a shape", |n| {
        let letters = (0..n).map(|i| b"ABCDa"[scatter(i) as usize % 5]);
        let source = letters.clone().map(char::from).collect();
        Large::new(Input::Source(source), Unit::U16, letters.map(u64::from)).syntax(Syntax::Shape)
    }),
    ("a signature", |n| {
        let source = "48 {r} ?? 4? ~00 ".repeat(n as usize / 5);
        Large::new(Input::Source(source), Unit::U8, (0..n).map(|_| 0x48)).syntax(Syntax::Hex)
    }),
    ("distinct variables", |n| {
        Large::new(Input::Source(each(n, |i| format!("{{v{i}}}"))), Unit::U32, 0..n + 999)
    }),
    ("distinct variables in an example", |n| {
        let example = (0..n as u32).chain(0..n as u32 / 2).collect();
        Large::new(Input::Example(example), Unit::U32, (7..n + 7).chain(7..n + 7))
    }),
    ("distinct characters in an example", |n| {
        let source = ('\u{100}'..).take(n as usize).collect();
        Large::new(Input::Source(source), Unit::U64, (0..n).map(scatter)).syntax(Syntax::Like)
    }),
    ("distinct constants and variables, kept apart", |n| {
        let element = |i| if i % 2 == 0 { Element::Constant(i) } else { Element::Variable(i) };
        let large = Large::new(Input::Elements((0..n).map(element).collect()), Unit::U64, 0..n);
        Large { options: large.options.clone().mode(Mode::Exclusive), ..large }
    }),
    ("distinct sets", |n| {
        let source = each(n, |i| format!(r"[\x{{{i:x}}}-\x{{{:x}}}]", i + 5));
        Large::new(Input::Source(source), Unit::U32, 0..n + 99)
    }),
    ("assertions", |n| {
        let source = r"\b{x}".repeat(n as usize / 2) + &r"\B.".repeat(n as usize / 2);
        let source = source.replace(r"\b{x}\b{x}", r"\b{x}\b{y}");
        let text = (0..n).map(|i| if i % 2 == 0 && i < n / 2 { b'a' } else { b' ' }.into());
        Large::new(Input::Source(source), Unit::U8, text)
    }),
    ("ranges in a set", |n| {
        let ranges = each(n, |i| format!(r"\x{{{:x}}}", (n - i) * 3));
        let source = format!("[{ranges}]{{1000}}{{x:[^{ranges}]}}");
        Large::new(Input::Source(source), Unit::U32, (1..9000).map(|i| i % 1001 * 3))
    }),
    ("ranges in the domain of many variables", |n| {
        let source = each(n / 10, |i| format!(r"{{v{i}:[^\x{:02x}]}}", 1 + i % 2));
        let domain = (0..n).map(|i| i * 3).collect();
        Large::new(Input::Domain(source, domain), Unit::U32, (0..n / 5).map(|i| i * 3))
    }),
    ("patterns with a run of constants", |n| {
        let sources = (0..n / 10).map(|i| format!("{{x}}{:08x}{{x}}", scatter(i) >> 32));
        let text = each(20, |i| format!("-{:08x}-", scatter(i) >> 32));
        Large::new(Input::Sources(sources.collect()), Unit::U8, text.bytes().map(u64::from))
    }),
    ("patterns without one", |n| {
        let sources = (0..n / 10).map(|i| format!(r"{{x}}{{y}}\x{{{i:x}}}{{y}}{{x}}"));
        let text = (0..200).map(|i| [1, 2, i, 2, 1][i as usize % 5]);
        Large::new(Input::Sources(sources.collect()), Unit::U32, text)
    }),
];

/// Different numbers in no order.
fn scatter(index: u64) -> u64 {
    let spread = index.wrapping_mul(0x9E37_79B9_7F4A_7C15);
    spread ^ spread >> 29
}

fn each(count: u64, part: impl Fn(u64) -> String) -> String {
    (0..count).map(part).collect()
}

pub enum Compiled {
    One(Pattern),
    Set(PatternSet),
}

impl Large {
    fn new(input: Input, unit: Unit, symbols: impl Iterator<Item = u64>) -> Self {
        let text = Rules { unit, ..Rules::default() }.encode(&symbols.collect::<Vec<_>>());
        Self { input, options: Options::new().unit(unit), text }
    }

    fn syntax(self, syntax: Syntax) -> Self {
        Self { options: self.options.syntax(syntax), ..self }
    }

    pub fn compile(&self) -> Result<Compiled> {
        let options = &self.options;
        Ok(Compiled::One(match &self.input {
            Input::Source(source) => Pattern::compile(source, options)?,
            Input::Elements(elements) => Pattern::from_elements(elements, options)?,
            Input::Example(example) => Pattern::from_example(example, options)?,
            Input::Domain(source, symbols) => {
                let domain = SymbolSet::new(symbols.iter().map(|&symbol| symbol..=symbol))?;
                Pattern::compile(source, &options.clone().domain(domain))?
            }
            Input::Sources(all) => return PatternSet::compile(all, options).map(Compiled::Set),
        }))
    }

    /// Compiles, and checks that a scan, a count and a stream agree that there are matches.
    pub fn search(&self) -> Result<()> {
        let (text, stop) = (&self.text, |_: &Match| ControlFlow::Break(()));
        let (flow, count, mut stream) = match self.compile()? {
            Compiled::One(one) => (one.scan(text, stop)?, one.count(text)?, one.stream()?),
            Compiled::Set(set) => (set.scan(text, stop)?, set.count(text)?, set.stream()?),
        };
        let written: Result<u64> = text.chunks(1 << 16).map(|it| stream.write_count(it)).sum();
        assert_eq!(written? + stream.finish_count()?, count as u64);
        assert!(flow.is_break() && count > 0);
        Ok(())
    }
}
