//! From the tests' model of a pattern to the library's: as options, elements and sources.

use varmatch::{Assertion, Element, Options, Pattern, Result, SymbolSet, Syntax, Unit};

use super::model::{Member, Piece, Rules, Set};

/// The ways to hand a pattern to the library.
#[derive(Clone, Copy, Debug)]
pub enum Form {
    Elements,
    /// As a source in this syntax if it can say the pattern, or else in the text syntax.
    Source(Syntax),
}

pub fn options(rules: &Rules) -> Result<Options> {
    let options = Options::new()
        .unit(rules.unit)
        .byte_order(rules.byte_order)
        .mode(rules.mode)
        .lines(rules.lines && !rules.line_by_line)
        .line_by_line(rules.line_by_line)
        .ignore_case(rules.ignore_case)
        .dna(rules.dna)
        .mismatches(rules.mismatches)
        .non_overlapping(rules.non_overlapping)
        .whole_word(rules.whole_word)
        .whole_line(rules.whole_line);
    let Some(domain) = &rules.domain else { return Ok(options) };
    let domain = symbol_set(domain, &options)?;
    Ok(options.domain(domain))
}

pub fn pattern(pieces: &[Piece], rules: &Rules, options: &Options, form: Form) -> Result<Pattern> {
    let Form::Source(syntax) = form else {
        let elements: Result<Vec<_>> = pieces.iter().map(|piece| element(piece, options)).collect();
        return Pattern::from_elements(&elements?, options);
    };
    let source = match syntax {
        Syntax::Shape => pieces.iter().map(shape).collect(),
        Syntax::Hex if rules.unit != Unit::Utf8 => pieces.iter().map(|p| hex(p, rules)).collect(),
        Syntax::Like => pieces.iter().map(like).collect(),
        _ => None::<String>,
    };
    match source {
        Some(source) => Pattern::compile(source, &options.clone().syntax(syntax)),
        None => Pattern::compile(text_source(pieces), options),
    }
}

fn symbol_set(set: &Set, options: &Options) -> Result<SymbolSet> {
    let range = |member: &Member| match *member {
        Member::Range(first, last) if !set.negated => Some(first..=last),
        _ => None,
    };
    match set.members.iter().map(range).collect::<Option<Vec<_>>>() {
        Some(ranges) => SymbolSet::new(ranges),
        None => SymbolSet::parse(set_source(set), options),
    }
}

fn element(piece: &Piece, options: &Options) -> Result<Element> {
    Ok(match piece {
        Piece::Constant(symbol) => Element::Constant(*symbol),
        Piece::Any => Element::Any,
        Piece::Set(set) => Element::Set(symbol_set(set, options)?),
        // Ids may be any numbers, in any order.
        Piece::Variable(id, None) => Element::Variable(!*id as u64),
        Piece::Variable(id, Some(set)) => {
            Element::Restricted(!*id as u64, symbol_set(set, options)?)
        }
        Piece::Assert(assertion) => Element::Assert(*assertion),
    })
}

/// The pattern in the text syntax, with its repeats written as such.
pub fn text_source(mut pieces: &[Piece]) -> String {
    let mut source = String::new();
    while !pieces.is_empty() {
        let repeats = |period: usize| {
            let first = pieces.get(..period).filter(|p| !matches!(p[0], Piece::Assert(_)));
            pieces.chunks(period).take_while(|chunk| Some(*chunk) == first).count()
        };
        let (period, count) = (1..=8).map(|p| (p, repeats(p))).find(|r| r.1 > 2).unwrap_or((1, 1));
        let once: String = pieces[..period].iter().map(piece_source).collect();
        source += &match (period, count) {
            (1, 1) => once,
            (1, _) => format!("{once}{{{count}}}"),
            _ => format!("({once}){{{count}}}"),
        };
        pieces = &pieces[period * count..];
    }
    source
}

fn piece_source(piece: &Piece) -> String {
    match piece {
        Piece::Constant(symbol) => symbol_source(*symbol),
        Piece::Any => ".".into(),
        Piece::Set(set) => set_source(set),
        Piece::Variable(id, None) => format!("{{v{id}}}"),
        Piece::Variable(id, Some(set)) => format!("{{v{id}:{}}}", set_source(set)),
        Piece::Assert(Assertion::LineStart) => "^".into(),
        Piece::Assert(Assertion::LineEnd) => "$".into(),
        Piece::Assert(Assertion::WordBoundary) => r"\b".into(),
        Piece::Assert(_) => r"\B".into(),
    }
}

pub fn set_source(set: &Set) -> String {
    let member_source = |member: &Member| match *member {
        Member::Range(first, last) if first == last => symbol_source(first),
        Member::Range(first, last) => format!("{}-{}", symbol_source(first), symbol_source(last)),
        Member::Digit => r"\d".into(),
        Member::Word => r"\w".into(),
        Member::Space => r"\s".into(),
    };
    let members: String = set.members.iter().map(member_source).collect();
    match (&set.members[..], set.negated) {
        ([Member::Digit | Member::Word | Member::Space], false) => members,
        ([Member::Digit | Member::Word | Member::Space], true) => members.to_uppercase(),
        (_, false) => format!("[{members}]"),
        (_, true) => format!("[^{members}]"),
    }
}

pub fn symbol_source(symbol: u64) -> String {
    match ascii(symbol) {
        Some(c) if c.is_ascii_alphanumeric() => c.into(),
        Some(c) if c.is_ascii_punctuation() => format!(r"\{c}"),
        Some('\n') => r"\n".into(),
        Some('\r') => r"\r".into(),
        Some('\t') => r"\t".into(),
        _ if symbol <= 0xff => format!(r"\x{symbol:02x}"),
        _ => format!(r"\x{{{symbol:x}}}"),
    }
}

fn ascii(symbol: u64) -> Option<char> {
    (symbol < 0x80).then_some(symbol as u8 as char)
}

fn shape(piece: &Piece) -> Option<String> {
    match *piece {
        Piece::Variable(id, None) => ('A'..='Z').nth(id).map(String::from),
        Piece::Constant(symbol) => ascii(symbol).map(|c| match c {
            'A'..='Z' | '\\' => format!(r"\{c}"),
            _ => c.into(),
        }),
        _ => None,
    }
}

fn hex(piece: &Piece, rules: &Rules) -> Option<String> {
    let digits = 2 * rules.width();
    match piece {
        Piece::Constant(symbol) => Some(format!("{symbol:0digits$x} ")),
        Piece::Any => Some("?".repeat(digits) + " "),
        Piece::Variable(id, None) => Some(format!("{{v{id}}} ")),
        Piece::Set(set) => match set.members[..] {
            [Member::Range(first, last)] if set.negated && first == last => {
                Some(format!("~{first:0digits$X} "))
            }
            _ => None,
        },
        _ => None,
    }
}

fn like(piece: &Piece) -> Option<String> {
    let Piece::Variable(id, None) = *piece else { return None };
    ('\u{4e00}'..='\u{9fff}').nth(id).map(String::from)
}
