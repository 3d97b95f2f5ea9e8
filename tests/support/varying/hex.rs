//! Writes a model in the hex syntax: as YARA would have it, or in the spellings of other tools.

use super::model::{Model, Node, Variable};
use super::source::Speller;
use crate::support::model::Rules;

pub fn source(model: &Model, rules: &Rules) -> String {
    let (speller, digits) = (Speller::new(model), 2 * rules.width());
    let mut writer = Writer { model, speller, digits, written: Vec::new() };
    let body = writer.node(&model.root);
    if writer.speller.one_in(6) { format!("{{ {body} }}") } else { body }
}

struct Writer<'a> {
    model: &'a Model,
    speller: Speller,
    /// How many digits a symbol has.
    digits: usize,
    /// The variables that the source has had so far.
    written: Vec<usize>,
}

impl Writer<'_> {
    fn node(&mut self, node: &Node) -> String {
        match node {
            Node::Constant(symbol) => self.constant(*symbol),
            Node::Any => self.masked(0, 0),
            Node::Masked { value, mask, negated: false } => self.masked(*value, *mask),
            Node::Masked { value, mask, .. } => format!("~{}", self.nibbles(*value, *mask, '?')),
            Node::Sequence(items) => self.list(items, " "),
            Node::Choice(items) => format!("( {} )", self.list(items, " | ")),
            Node::Budget(most, body) => {
                format!("( {} ){{s<={most}}}", self.list(body.alternatives(), " | "))
            }
            Node::Repeat(_, (0, None), _) => self.speller.pick(&["[-]", "[0-]"]).into(),
            Node::Repeat(_, (least, None), _) => format!("[{least}-]"),
            Node::Repeat(_, (least, Some(most)), _) if least == most => format!("[{least}]"),
            Node::Repeat(_, (least, Some(most)), _) => format!("[{least}-{most}]"),
            Node::Variable(id) if self.written.contains(id) => format!("{{v{id}}}"),
            Node::Variable(id) => {
                self.written.push(*id);
                match &self.model.variables[*id] {
                    Variable::Symbol(Some(body)) | Variable::String(body) => {
                        format!("{{v{id}:{}}}", self.node(body))
                    }
                    _ => format!("{{v{id}}}"),
                }
            }
            Node::Image(id, image) => self.speller.image(*id, *image),
            _ => panic!("the hex syntax has no {node:?}"),
        }
    }

    fn list(&mut self, items: &[Node], separator: &str) -> String {
        items.iter().map(|item| self.node(item)).collect::<Vec<_>>().join(separator)
    }

    fn constant(&mut self, symbol: u64) -> String {
        let plain = format!("{symbol:0digits$x}", digits = self.digits);
        if !self.speller.one_in(3) {
            return plain;
        }
        let mut spellings = vec![plain.to_uppercase(), format!("0x{plain}")];
        if self.digits == 2 && symbol != 0x2a {
            spellings.push(format!(r"\x{plain}"));
        }
        if self.digits == 2 && (symbol as u8).is_ascii_alphanumeric() {
            spellings.push(format!("\"{}\"", symbol as u8 as char));
        }
        self.speller.pick(&spellings)
    }

    fn masked(&mut self, value: u64, mask: u64) -> String {
        let mut spellings = Vec::new();
        if (0..self.digits).all(|digit| matches!(mask >> (4 * digit) & 15, 0 | 15)) {
            spellings.push(self.nibbles(value, mask, '?'));
            spellings.extend((self.digits == 2).then(|| self.nibbles(value, mask, '.')));
        }
        if mask != 0 {
            spellings.push(format!("{value:0digits$X}&{mask:0digits$X}", digits = self.digits));
        }
        if self.digits == 2 && mask != 0xff {
            let bit = |bit: u32| match (mask >> bit & 1, value >> bit & 1) {
                (0, _) => '.',
                (_, 0) => '0',
                _ => '1',
            };
            let bits: String = (0..8).rev().map(bit).collect();
            spellings.push(format!("[{} {}]", &bits[..4], &bits[4..]));
        }
        self.speller.pick(&spellings)
    }

    fn nibbles(&self, value: u64, mask: u64, wildcard: char) -> String {
        let nibble = |digit: usize| match mask >> (4 * digit) & 15 {
            0 => wildcard,
            _ => char::from_digit((value >> (4 * digit) & 15) as u32, 16).unwrap(),
        };
        (0..self.digits).rev().map(nibble).collect()
    }
}
