//! The patterns that people write most, with their sets and counts varied. The library has special
//! filters for such shapes, which patterns nested at random seldom reach.

use varmatch::Syntax;

use super::model::Greed::{Greedy, Lazy};
use super::model::{Anchor, Node, Variable};
use crate::support::dice::Dice;
use crate::support::model::{Member, Set};

/// A pattern's root and its variables, in the text or the regex syntax.
pub fn idiom(dice: &mut Dice, syntax: Syntax, alphabet: &[u64]) -> (Node, Vec<Variable>) {
    let mut parts = Parts { dice, is_regex: syntax == Syntax::Regex, variables: Vec::new() };
    let root = Node::sequence(parts.idiom(alphabet));
    (root, parts.variables)
}

const EDGE: Node = Node::Assert(Anchor::Boundary);
const LINE_START: Node = Node::Assert(Anchor::Caret(true));
const LINE_END: Node = Node::Assert(Anchor::Dollar(true));

fn class(members: &[Member], negated: bool) -> Node {
    Node::Set(Set { members: members.to_vec(), negated })
}

fn one_of(symbols: &str, negated: bool) -> Node {
    let members = symbols.bytes().map(|byte| Member::Range(byte.into(), byte.into())).collect();
    Node::Set(Set { members, negated })
}

fn literal(symbols: &str) -> Node {
    Node::sequence(symbols.bytes().map(|byte| Node::Constant(byte.into())))
}

fn at_least(least: usize, node: Node) -> Node {
    node.repeat(least, None, Greedy)
}

struct Parts<'a, 'd> {
    dice: &'a mut Dice<'d>,
    is_regex: bool,
    variables: Vec<Variable>,
}

impl Parts<'_, '_> {
    /// The next variable's first occurrence.
    fn bind(&mut self, body: Node) -> Node {
        self.variables.push(match body {
            _ if self.is_regex => Variable::Group(body),
            Node::Any => Variable::Symbol(None),
            Node::Set(_) => Variable::Symbol(Some(body)),
            _ => Variable::String(body),
        });
        Node::Variable(self.variables.len() - 1)
    }

    fn copy(&self, id: usize) -> Node {
        if self.is_regex { Node::Reference(id) } else { Node::Variable(id) }
    }

    /// The next variable, as a symbol that differs from the earlier ones.
    fn fresh(&mut self, dot: &Node) -> Node {
        let earlier = (0..self.variables.len()).filter(|_| self.is_regex);
        let mut items: Vec<Node> = earlier.map(|id| self.not(id)).collect();
        items.push(self.bind(dot.clone()));
        Node::sequence(items)
    }

    fn not(&self, id: usize) -> Node {
        Node::Look { behind: false, negated: true, body: Box::new(self.copy(id)) }
    }

    fn idiom(&mut self, alphabet: &[u64]) -> Vec<Node> {
        let dot = if self.is_regex && !self.dice.one_in(3) { Node::NotLineFeed } else { Node::Any };
        let in_line = if self.is_regex { Node::NotLineFeed } else { one_of("\n", true) };
        let letter = class(&[Member::Range(b'a'.into(), b'z'.into())], false);
        let [word, space, digit] =
            [Member::Word, Member::Space, Member::Digit].map(|it| class(&[it], false));
        let word = self.dice.pick(&[&word, &word, &word, &letter]).clone();
        let some = self.dice.pick(&[&dot, &dot, &word, &letter]).clone();
        let [a, b, c] = [(); 3].map(|()| Node::Constant(self.dice.pick(alphabet)));
        let (few, many) = (self.dice.within(1..=4), self.dice.size(5..=80));
        let (greed, same) = (self.dice.pick(&[Greedy, Lazy]), self.copy(0));
        let other = match self.is_regex {
            true => Node::sequence([self.not(0), dot.clone()]),
            false => Node::Other(0),
        };
        let anything = dot.clone().repeat(0, None, Lazy);
        match self.dice.below(25) {
            // \b(\w+)\s+\1\b
            0 => vec![EDGE, self.bind(at_least(1, word)), at_least(1, space), same, EDGE],
            // ([a-z])\1{2,}
            1 => vec![self.bind(some), at_least(self.dice.pick(&[few, few, 7, many]), same)],
            // \b(\w)\w*\1\b
            2 => vec![EDGE, self.bind(word.clone()), at_least(0, word), same, EDGE],
            // (\w{3,})\1
            3 => vec![self.bind(word.repeat(few, None, greed)), same],
            // \b(\w{5,})\b.{1,40}\b\1\b
            4 => {
                let gap = dot.repeat(1, Some(many), greed);
                vec![EDGE, self.bind(at_least(few + 1, word)), EDGE, gap, EDGE, same, EDGE]
            }
            // (?m)^(.+)\n\1$
            5 => vec![LINE_START, self.bind(at_least(1, in_line)), literal("\n"), same, LINE_END],
            // \d+([-/.])\d+\1\d+
            6 => {
                let number = at_least(1, digit);
                vec![number.clone(), self.bind(one_of("-/.", false)), number.clone(), same, number]
            }
            // (.{2,6}?)\1{3,}
            7 => {
                let longest = self.dice.pick(&[few + 1, 6, 6, many]);
                let copies = at_least(self.dice.within(1..=4), same);
                vec![self.bind(some.repeat(few, Some(longest), greed)), copies]
            }
            // (.{10}).{0,20}\1
            8 => {
                let length = self.dice.within(2..=12);
                let first = self.bind(some.repeat(length, Some(length), Greedy));
                vec![first, dot.repeat(0, Some(many), greed), same]
            }
            // (.{4})\1{7,}
            9 => {
                let copies = at_least(self.dice.within(1..=8), same);
                vec![self.bind(dot.repeat(few + 1, Some(few + 1), Greedy)), copies]
            }
            // \x48\x8b(.).{2,12}?\x48\x89\1
            10 => {
                let gap = dot.clone().repeat(few, Some(many), greed);
                vec![a.clone(), b, self.bind(dot), gap, a, c, same]
            }
            // (["'])(?:\\.|(?!\1).)*\1
            11 | 12 => {
                let step = Node::Choice(vec![Node::sequence([literal("\\"), dot]), other]);
                vec![self.bind(one_of("\"'", false)), step.repeat(0, None, greed), same]
            }
            // ([^\w\s]).*?\1
            13 => {
                let inside = self.dice.pick(&[anything, at_least(0, other)]);
                vec![self.bind(class(&[Member::Word, Member::Space], true)), inside, same]
            }
            // (={3,}|`{3,}).*?\1
            14 => {
                let fences = ["=", "`"].map(|fence| at_least(3, literal(fence)));
                vec![self.bind(Node::Choice(fences.into())), anything, same]
            }
            // \b(\w+) *= *\1\b
            15 => {
                let (name, gap) = (self.bind(at_least(1, word)), at_least(0, literal(" ")));
                vec![EDGE, name, gap.clone(), literal("="), gap, same, EDGE]
            }
            // (?m)^([ \t]+)\S.*(?:\n\1.+)+
            16 => {
                let indent = self.bind(at_least(1, one_of(" \t", false)));
                let next = Node::sequence([literal("\n"), same, at_least(1, in_line.clone())]);
                let first = class(&[Member::Space], true);
                vec![LINE_START, indent, first, at_least(0, in_line), at_least(1, next)]
            }
            // <(\w+)[^>]*>.*?</\1>
            17 => {
                let (name, rest) = (self.bind(at_least(1, word)), at_least(0, one_of(">", true)));
                vec![
                    literal("<"),
                    name,
                    rest,
                    literal(">"),
                    anything,
                    literal("</"),
                    same,
                    literal(">"),
                ]
            }
            // (.)(?!\1)(.)\2\1
            18 => {
                let mut items: Vec<Node> = (0..=few).map(|_| self.fresh(&some)).collect();
                items.extend((0..=few).rev().map(|id| self.copy(id)));
                items
            }
            // "[^"]*"
            19 => vec![literal("\""), one_of("\"", true).repeat(0, None, greed), literal("\"")],
            // (\w+\s?)+$
            20 => {
                let step = [word.repeat(few, None, Greedy), space.repeat(0, Some(1), Greedy)];
                vec![Node::sequence(step).repeat(1, Some(3), Greedy), LINE_END]
            }
            // (?:(.)\1){2,}
            21 => vec![at_least(2, Node::sequence([self.bind(some), same]))],
            // \b(\w+)\b(?=.*\b\1\b)
            22 => {
                let again = Node::sequence([in_line.repeat(0, None, greed), EDGE, same, EDGE]);
                let negated = self.dice.one_in(3);
                let look = Node::Look { behind: false, negated, body: Box::new(again) };
                vec![EDGE, self.bind(at_least(1, word)), EDGE, look]
            }
            // (\w+)=(\w+),\2=\1
            23 => {
                let [one, two] = [(); 2].map(|()| self.bind(at_least(1, word.clone())));
                vec![one, literal("="), two, literal(","), self.copy(1), literal("="), same]
            }
            // \w+@abc
            _ => vec![some.repeat(few, self.dice.pick(&[None, Some(many)]), greed), a, b, c],
        }
    }
}
