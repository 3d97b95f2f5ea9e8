//! Writes a model in the text or the regex syntax, in spellings that its seed chooses.

use varmatch::{Image, Syntax};

use super::hex;
use super::model::{Anchor, Bounds, Greed, Model, Node, Variable};
use crate::support::compile::{set_source, symbol_source};
use crate::support::dice::Dice;
use crate::support::model::Rules;

pub fn source(model: &Model, rules: &Rules) -> String {
    if model.syntax == Syntax::Hex {
        return hex::source(model, rules);
    }
    let mut speller = Speller::new(model);
    let is_regex = model.syntax == Syntax::Regex;
    let [dot_all, multiline, named] = [3, 3, 5].map(|odds| is_regex && speller.one_in(odds));
    let extended = speller.one_in(8);
    let flags = [("s", dot_all), ("m", multiline), ("x", extended)];
    let flags: String = flags.iter().filter(|flag| flag.1).map(|flag| flag.0).collect();
    let (order, written) = (model.order(), Vec::new());
    // The lines flag makes every anchor a line's, which `(?-m:…)` would undo.
    let multiline = multiline && !rules.lines;
    let mut writer = Writer { model, speller, order, written, dot_all, multiline, named, extended };
    let body = writer.alternatives(&model.root);
    if flags.is_empty() { body } else { format!("(?{flags}){body}") }
}

/// Chooses among spellings. For a model whose seed is zero it always takes the first.
pub struct Speller(Option<Dice<'static>>);

impl Speller {
    pub fn new(model: &Model) -> Self {
        Self((model.spelling != 0).then(|| Dice::new(model.spelling, &[])))
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.0.as_mut().is_some_and(|dice| dice.one_in(count))
    }

    pub fn pick<T: Clone>(&mut self, spellings: &[T]) -> T {
        self.0.as_mut().map_or(spellings[0].clone(), |dice| dice.pick(spellings))
    }

    pub fn image(&mut self, id: usize, image: Image) -> String {
        let (sign, number) = match image {
            Image::Add(number) => ('+', number),
            Image::Subtract(number) => ('-', number),
            Image::Xor(number) => ('^', number),
            _ => return format!("{{~v{id}}}"),
        };
        self.pick(&[format!("{{v{id}{sign}{number}}}"), format!("{{v{id}{sign}{number:#x}}}")])
    }
}

struct Writer<'a> {
    model: &'a Model,
    speller: Speller,
    order: Vec<usize>,
    /// The variables that the source has had so far.
    written: Vec<usize>,
    dot_all: bool,
    multiline: bool,
    /// Whether the groups have names.
    named: bool,
    extended: bool,
}

impl Writer<'_> {
    fn is_regex(&self) -> bool {
        self.model.syntax == Syntax::Regex
    }

    /// A node where a `|` needs no parentheses.
    fn alternatives(&mut self, node: &Node) -> String {
        node.alternatives().iter().map(|item| self.node(item)).collect::<Vec<_>>().join("|")
    }

    fn group(&mut self, node: &Node) -> String {
        let open = if self.is_regex() { "(?:" } else { self.speller.pick(&["(", "(", "(?:"]) };
        format!("{open}{})", self.alternatives(node))
    }

    fn node(&mut self, node: &Node) -> String {
        match node {
            Node::Constant(symbol) => self.constant(*symbol),
            Node::Any if self.is_regex() && !self.dot_all => "(?s:.)".into(),
            Node::NotLineFeed if self.dot_all => "(?-s:.)".into(),
            Node::Any | Node::NotLineFeed => ".".into(),
            Node::Set(set) => set_source(set),
            Node::Masked { .. } => panic!("only the hex syntax has masks"),
            Node::Assert(anchor) => self.anchor(*anchor),
            Node::Sequence(items) => self.sequence(items),
            Node::Choice(_) => self.group(node),
            Node::Budget(most, body) => format!("{}{{s<={most}}}", self.group(body)),
            Node::Repeat(body, bounds, greed) => self.repeat(body, *bounds, *greed),
            Node::Atomic(body) => format!("(?>{})", self.alternatives(body)),
            Node::Look { behind: false, negated: true, body }
                if self.is_regex() && **body == Node::Sequence(Vec::new()) =>
            {
                "(*F)".into()
            }
            Node::Look { behind, negated, body } => {
                let direction = if *behind { "<" } else { "" };
                let sign = if *negated { '!' } else { '=' };
                format!("(?{direction}{sign}{})", self.alternatives(body))
            }
            Node::IgnoreCase(on, body) => {
                let (flag, body) = (if *on { "i" } else { "-i" }, self.alternatives(body));
                self.speller.pick(&[format!("(?{flag}:{body})"), format!("(?:(?{flag}){body})")])
            }
            Node::Variable(id) => self.variable(*id),
            Node::Other(id) => format!("{{!v{id}}}"),
            Node::Image(id, image) => self.speller.image(*id, *image),
            Node::Reference(id) => self.reference(*id),
            Node::Condition(id, branches) => {
                let name =
                    if self.named { format!("<v{id}>") } else { self.number(*id).to_string() };
                self.condition(format!("({name})"), &branches[..])
            }
            Node::IfCalled(id, branches) => {
                let name =
                    |id| if self.named { format!("&v{id}") } else { self.number(id).to_string() };
                self.condition(format!("(R{})", id.map(name).unwrap_or_default()), &branches[..])
            }
            Node::IfSeen(parts) => {
                let look = self.alternatives(&parts[0]);
                self.condition(if look == "(*F)" { "(?!)".into() } else { look }, &parts[1..])
            }
            Node::Define(body) => format!("(?(DEFINE){})", self.node(body)),
            Node::Reset(all) => {
                let first = self.node(&all[0]);
                let others: String =
                    all[1..].iter().map(|it| format!("|({})", self.alternatives(it))).collect();
                format!("(?|{first}{others})")
            }
            Node::Call(id) => self.call(*id),
            Node::Keep => r"\K".into(),
            Node::Skip => "(*SKIP)".into(),
        }
    }

    fn condition(&mut self, test: String, branches: &[Node]) -> String {
        let (yes, no) = (self.node(&branches[0]), self.node(&branches[1]));
        format!("(?{test}{yes}{}{no})", if no.is_empty() { "" } else { "|" })
    }

    fn call(&mut self, id: Option<usize>) -> String {
        let number = id.map_or(0, |id| self.number(id));
        let mut spellings = vec![format!("(?{number})")];
        match id {
            None => spellings.push("(?R)".into()),
            Some(id) if self.named || !self.is_regex() => spellings.push(format!("(?&v{id})")),
            Some(_) if number <= self.written.len() => {
                spellings.push(format!("(?-{})", self.written.len() + 1 - number))
            }
            Some(_) => spellings.push(format!("(?+{})", number - self.written.len())),
        }
        spellings.extend(self.is_regex().then(|| format!(r"\g<{number}>")));
        self.speller.pick(&spellings)
    }

    fn constant(&mut self, symbol: u64) -> String {
        match u8::try_from(symbol) {
            Ok(byte @ b'!'..=b'Z') if self.speller.one_in(12) => format!(r"\Q{}\E", byte as char),
            Ok(_) if self.speller.one_in(12) => format!(r"\x{{{symbol:X}}}"),
            _ => symbol_source(symbol),
        }
    }

    fn anchor(&self, anchor: Anchor) -> String {
        let line = |sign: &str, multiline: bool| match multiline {
            _ if !self.is_regex() || multiline == self.multiline => sign.into(),
            true => format!("(?m:{sign})"),
            false => format!("(?-m:{sign})"),
        };
        match anchor {
            Anchor::TextStart => r"\A".into(),
            Anchor::TextEnd => r"\z".into(),
            Anchor::LastLineEnd => r"\Z".into(),
            Anchor::Caret(multiline) => line("^", multiline),
            Anchor::Dollar(multiline) => line("$", multiline),
            Anchor::Boundary => r"\b".into(),
            Anchor::NoBoundary => r"\B".into(),
            Anchor::SearchStart => r"\G".into(),
        }
    }

    fn sequence(&mut self, items: &[Node]) -> String {
        let mut source = String::new();
        for item in items {
            let item = self.node(item);
            // A digit would become part of a reference before it.
            let joins = matches!(source.as_bytes(), [.., b'\\', b'1'..=b'9'])
                && item.starts_with(|first: char| first.is_ascii_digit());
            if joins || self.speller.one_in(40) {
                source += "(?#-)";
            } else if self.extended {
                source += self.speller.pick(&["", " ", "\n\t", " # a comment (\n"]);
            }
            source += &item;
        }
        source
    }

    fn repeat(&mut self, body: &Node, bounds: Bounds, greed: Greed) -> String {
        let body = match body {
            Node::Sequence(_)
            | Node::Repeat(..)
            | Node::Assert(_)
            | Node::Look { .. }
            | Node::Keep
            | Node::Skip => self.group(body),
            _ => self.node(body),
        };
        let short = !self.speller.one_in(8);
        let count = match bounds {
            (0, None) if short => "*".into(),
            (1, None) if short => "+".into(),
            (0, Some(1)) if short => "?".into(),
            (least, Some(most)) if least == most && short => format!("{{{least}}}"),
            (least, Some(most)) => format!("{{{least},{most}}}"),
            (least, None) => format!("{{{least},}}"),
        };
        let suffix = match greed {
            Greed::Greedy => "",
            Greed::Lazy => "?",
            Greed::Possessive => "+",
        };
        body + &count + suffix
    }

    fn variable(&mut self, id: usize) -> String {
        let is_first = !self.written.contains(&id);
        self.written.extend(is_first.then_some(id));
        match &self.model.variables[id] {
            Variable::Group(body) => {
                let names = [format!("?<v{id}>"), format!("?P<v{id}>"), format!("?'v{id}'")];
                let name = if self.named { self.speller.pick(&names) } else { String::new() };
                format!("({name}{})", self.alternatives(body))
            }
            Variable::String(body) if is_first => format!("{{v{id}:{}}}", self.alternatives(body)),
            Variable::Symbol(Some(set)) if is_first || self.speller.one_in(8) => {
                format!("{{v{id}:{}}}", self.node(set))
            }
            _ => format!("{{v{id}}}"),
        }
    }

    fn number(&self, id: usize) -> usize {
        1 + self.order.iter().position(|&known| known == id).expect("the group exists")
    }

    fn reference(&mut self, id: usize) -> String {
        let number = self.number(id);
        let mut spellings = vec![format!(r"\{number}"); if number < 10 { 4 } else { 0 }];
        spellings.push(format!(r"\g{{{number}}}"));
        if number <= self.written.len() {
            spellings.push(format!(r"\g{{-{}}}", self.written.len() + 1 - number));
        }
        if self.named {
            let forms = [r"\k<@>", r"\k'@'", r"\k{@}", r"\g{@}", "(?P=@)"];
            spellings.extend(forms.map(|form| form.replace('@', &format!("v{id}"))));
        }
        self.speller.pick(&spellings)
    }
}
