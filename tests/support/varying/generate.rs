//! Random patterns of varying length, and whole cases made of them.

use std::ops::RangeInclusive;

use varmatch::{Image, Mode, Syntax, Unit};

use super::model::{Anchor, Bounds, Case, Greed, Model, Node, Variable};
use super::{budgets, idioms, texts};
use crate::support::dice::Dice;
use crate::support::generate::{self as fixed, UNITS};
use crate::support::model::{Member, Rules, Set};
use crate::support::texts as fixed_texts;

/// How a case's patterns are made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    /// Every form, nested at random.
    Nested,
    /// A row of symbols, runs and copies, as most real patterns are.
    Flat,
    /// Of fixed length, though with lookaround, alternatives and copies of strings.
    Fixed,
    /// One of the [`idioms`], in a text of words.
    Idiom,
    /// A string of many possible lengths and its copies, and perhaps more.
    Loop,
    /// A string, and copies of it after gaps, with all forms around them.
    Distant,
    /// A long row of constants, sets and one-symbol variables.
    Row,
    /// As `Nested`, with calls, and in a regex the rarer conditions and groups that share a number.
    Calls,
    /// The same with `\K`, `\G` and `(*SKIP)`, which only a regex has.
    Chained,
}

/// What the patterns of a case may ask beyond equality.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Related {
    Nothing,
    Images,
    /// Images too, in a text of bases and a few other letters.
    Dna,
}

/// The kind of case to make. Lengths count symbols.
#[derive(Clone, Debug)]
pub struct Recipe {
    pub syntaxes: &'static [Syntax],
    /// Each pattern has one of these.
    pub styles: &'static [Style],
    pub units: &'static [Unit],
    pub alphabet: RangeInclusive<usize>,
    pub text: RangeInclusive<usize>,
    pub patterns: RangeInclusive<usize>,
    pub related: Related,
    /// The greatest budget of mismatches. With 0 there is none.
    pub mismatches: usize,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            syntaxes: &[Syntax::Text, Syntax::Text, Syntax::Regex, Syntax::Regex, Syntax::Hex],
            styles: &[Style::Nested, Style::Flat],
            units: UNITS,
            alphabet: 2..=8,
            text: 4..=120,
            patterns: 1..=1,
            related: Related::Nothing,
            mismatches: 0,
        }
    }
}

impl Recipe {
    pub fn case(&self, dice: &mut Dice) -> Case {
        let rules = self.rules(dice);
        let alphabet = self.alphabet(dice, &rules);
        self.case_in(dice, rules, &alphabet)
    }

    pub fn rules(&self, dice: &mut Dice) -> Rules {
        let rules = fixed::Recipe { units: self.units, ..Default::default() }.rules(dice);
        let line_by_line = rules.lines && dice.one_in(3);
        let dna = self.related == Related::Dna;
        Rules { line_by_line, dna, non_overlapping: dice.one_in(2), ..rules }
    }

    pub fn alphabet(&self, dice: &mut Dice, rules: &Rules) -> Vec<u64> {
        let size = dice.size(self.alphabet.clone());
        if rules.dna || self.related == Related::Images && dice.one_in(4) {
            let rare = (0..size / 2).map(|_| dice.pick(b"acgtUuNNnRy-\n"));
            return b"ACGT".iter().copied().chain(rare).map(u64::from).collect();
        }
        match self.styles.contains(&Style::Idiom) || dice.one_in(4) {
            true => texts::letters(dice, rules, size),
            false => fixed_texts::alphabet(dice, rules, size),
        }
    }

    pub fn case_in(&self, dice: &mut Dice, mut rules: Rules, alphabet: &[u64]) -> Case {
        let syntax = match dice.pick(self.syntaxes) {
            Syntax::Hex if rules.unit == Unit::Utf8 || rules.dna => Syntax::Text,
            syntax => syntax,
        };
        if dice.one_in(8) {
            rules.domain = Some(set(dice, &rules, alphabet));
        }
        if self.mismatches > 0 && (syntax == Syntax::Regex || dice.one_in(2)) {
            rules.mismatches = dice.size(1..=self.mismatches);
        }
        let model = |_| {
            let style = dice.pick(self.styles);
            let model =
                model(dice, &rules, alphabet, (syntax, style), self.related != Related::Nothing);
            let has_parts = self.mismatches > 0
                && syntax != Syntax::Regex
                && (rules.mismatches == 0 || dice.one_in(3));
            if has_parts { budgets::added(dice, model, self.mismatches) } else { model }
        };
        let models: Vec<Model> = (0..*self.patterns.end()).map(model).collect();
        let models = models[..dice.size(self.patterns.clone())].to_vec();
        let length = dice.size(self.text.clone());
        let filler = match self.styles.contains(&Style::Idiom) {
            true => texts::words(dice, alphabet, length),
            false => fixed_texts::text(dice, alphabet, length, false),
        };
        let text = texts::plant(dice, &rules, alphabet, &models, filler);
        Case { text: rules.encode(&text), rules, models }
    }
}

fn model(
    dice: &mut Dice,
    rules: &Rules,
    alphabet: &[u64],
    (syntax, style): (Syntax, Style),
    has_images: bool,
) -> Model {
    loop {
        let spelling = if dice.one_in(3) { 0 } else { dice.up_to(0xffff) };
        let (root, variables) = match style {
            Style::Idiom if syntax != Syntax::Hex => idioms::idiom(dice, syntax, alphabet),
            _ => {
                let (variables, complete) = (Vec::new(), Vec::new());
                let is_bounded = false;
                let mut author = Author {
                    dice,
                    rules,
                    alphabet,
                    syntax,
                    style,
                    variables,
                    complete,
                    is_bounded,
                    has_images: has_images && syntax != Syntax::Regex,
                };
                let depth = if author.is_nested() { author.dice.within(1..=3) } else { 1 };
                let root = author.pattern(depth);
                (root, author.variables)
            }
        };
        let model = Model { syntax, root, variables, spelling };
        let is_call =
            |node: &Node| matches!(node, Node::Call(_) | Node::IfSeen(_) | Node::Reset(_));
        let has_style = match style {
            Style::Calls => model.has(&model.root, is_call),
            Style::Chained => model.is_chained(),
            _ => true,
        };
        let refuses_budget =
            |node: &Node| rules.mismatches > 0 && matches!(node, Node::Call(_) | Node::Skip);
        if model.is_sound() && has_style && !model.has(&model.root, refuses_budget) {
            return model;
        }
    }
}

/// A set that holds some of the alphabet.
fn set(dice: &mut Dice, rules: &Rules, alphabet: &[u64]) -> Set {
    let (member, negated) = (dice.pick(alphabet), dice.one_in(3));
    match dice.below(4) {
        0 => {
            let class = dice.pick(&[Member::Word, Member::Word, Member::Space, Member::Digit]);
            Set { members: vec![class], negated }
        }
        _ if rules.dna => {
            let codes = if negated { &b"ACGTuRy-"[..] } else { b"ACGTuRySWKMBDHVN-\n" };
            let codes = (0..dice.within(1..=3)).map(|_| u64::from(dice.pick(codes)));
            Set { members: codes.map(|code| Member::Range(code, code)).collect(), negated }
        }
        1 => Set { members: vec![Member::Range(member, member)], negated: true },
        _ => fixed::Recipe::default().set(dice, rules, alphabet, member),
    }
}

struct Author<'a, 'd> {
    dice: &'a mut Dice<'d>,
    rules: &'a Rules,
    alphabet: &'a [u64],
    syntax: Syntax,
    style: Style,
    variables: Vec<Variable>,
    /// The variables whose first occurrences have ended.
    complete: Vec<usize>,
    /// Whether this is inside a lookbehind.
    is_bounded: bool,
    has_images: bool,
}

impl Author<'_, '_> {
    fn is_nested(&self) -> bool {
        matches!(self.style, Style::Nested | Style::Calls | Style::Chained)
    }

    fn pattern(&mut self, depth: usize) -> Node {
        if self.style == Style::Loop {
            return self.string_and_copies();
        }
        if self.style == Style::Row {
            let (length, constants) =
                (self.dice.size(4..=70), self.dice.pick(&[1, 1, 2, 100, 100]));
            let one = |it: &mut Self| match it.dice.one_in(constants) {
                true => Node::Constant(it.dice.pick(it.alphabet)),
                false
                    if it.syntax == Syntax::Regex
                        || it.complete.is_empty()
                        || it.dice.one_in(2) =>
                {
                    it.leaf()
                }
                false => Node::Variable(it.dice.pick(&it.complete)),
            };
            // `{!x}` would send nearly every such pattern to the backtracker.
            let items = (0..length).map(|_| one(self)).filter(|it| !matches!(it, Node::Other(_)));
            return Node::sequence(Vec::from_iter(items));
        }
        if self.style == Style::Distant {
            let branches = (0..self.dice.pick(&[1, 1, 1, 1, 2])).map(|_| self.distant_copies());
            let branches = Vec::from_iter(branches);
            return if branches.len() > 1 {
                Node::Choice(branches)
            } else {
                Node::sequence(branches)
            };
        }
        if self.is_nested() && self.dice.one_in(6) {
            return self.choice(depth);
        }
        let count = self.dice.within(1..=if self.is_nested() { 4 } else { 6 });
        Node::sequence((0..count).map(|_| self.item(depth)))
    }

    fn string_and_copies(&mut self) -> Node {
        let is_regex = self.syntax == Syntax::Regex;
        let mut items = Vec::from_iter(self.dice.one_in(6).then(|| self.anchor()));
        items.push(self.declare(|it| {
            let least = it.dice.size(1..=24);
            let most = least + it.dice.size(16..=90);
            let symbol = if it.dice.one_in(4) { it.set() } else { Node::Any };
            let body =
                symbol.repeat(least, Some(most), it.dice.pick(&[Greed::Greedy, Greed::Lazy]));
            if is_regex { Variable::Group(body) } else { Variable::String(body) }
        }));
        let copy = if is_regex { Node::Reference(0) } else { Node::Variable(0) };
        items.push(match self.dice.below(4) {
            0 => copy,
            least => copy.repeat(least, self.dice.pick(&[None, Some(least + 1)]), Greed::Greedy),
        });
        items.extend(self.dice.one_in(4).then(|| self.leaf()));
        Node::sequence(items)
    }

    fn distant_copies(&mut self) -> Node {
        let mut items = Vec::from_iter(self.dice.one_in(3).then(|| self.item(1)));
        let margins = [(); 2].map(|()| {
            let count = self.dice.pick(&[0, 0, 0, 1, 3]);
            Node::sequence((0..count).map(|_| Node::Constant(self.dice.pick(self.alphabet))))
        });
        let framed = |node| Node::sequence([margins[0].clone(), node, margins[1].clone()]);
        let id = self.variables.len();
        items.push(framed(self.declare(|it| {
            let least = it.dice.pick(&[0, 1, 2, 4, 4, 5, 6, 8, 12, 70]);
            let most = it.dice.pick(&[Some(least.max(2)), Some(least + 2), Some(least + 9), None]);
            let symbol = if it.dice.one_in(5) { it.set() } else { Node::Any };
            let body = symbol.repeat(least, most, it.dice.pick(&[Greed::Greedy, Greed::Lazy]));
            match it.syntax {
                Syntax::Regex => Variable::Group(body),
                _ if it.dice.one_in(10) => Variable::Symbol(None),
                _ => Variable::String(body),
            }
        })));
        for _ in 0..self.dice.pick(&[1, 1, 1, 2]) {
            let mut later = vec![self.gap()];
            later.extend(self.dice.one_in(4).then(|| self.item(1)));
            later.push(framed(self.copy_of(id)));
            let later = Node::sequence(later);
            items.push(match self.dice.below(12) {
                0 | 1 => later.repeat(self.dice.within(0..=2), None, Greed::Greedy),
                2 | 3 => {
                    let negated = self.dice.one_in(3);
                    Node::Look { behind: false, negated, body: Box::new(later) }
                }
                4 => Node::Atomic(Box::new(later)),
                _ => later,
            });
        }
        items.extend(self.dice.one_in(4).then(|| self.leaf()));
        Node::sequence(items)
    }

    fn gap(&mut self) -> Node {
        let least = self.dice.pick(&[0, 0, 1, 3, 30]);
        let most = (!self.dice.one_in(3)).then(|| least + self.dice.size(1..=300));
        let symbol = match self.dice.below(6) {
            0 => self.set(),
            1 if self.syntax == Syntax::Regex => Node::NotLineFeed,
            _ => Node::Any,
        };
        symbol.repeat(least, most, self.dice.pick(&[Greed::Greedy, Greed::Lazy]))
    }

    fn copy_of(&mut self, id: usize) -> Node {
        let is_regex = self.syntax == Syntax::Regex;
        let same = if is_regex { Node::Reference(id) } else { Node::Variable(id) };
        match self.dice.below(8) {
            0 if is_regex && !self.rules.dna => Node::IgnoreCase(true, Box::new(same)),
            1 => Node::Choice(vec![same.clone(), Node::sequence([self.symbol(), same])]),
            2 if self.has_images => Node::Choice(vec![same, Node::Image(id, Image::Complement)]),
            3..6 if self.has_images => Node::Image(id, Image::Complement),
            _ => same,
        }
    }

    /// What stands in a group.
    fn body(&mut self, depth: usize) -> Node {
        if self.dice.one_in(4) {
            return self.choice(depth);
        }
        let count = self.dice.pick(&[1, 1, 1, 2, 2, 3]);
        Node::sequence((0..count).map(|_| self.item(depth)))
    }

    fn choice(&mut self, depth: usize) -> Node {
        let (mut alternatives, usual) = (Vec::new(), self.dice.within(1..=2));
        for _ in 0..self.dice.pick(&[2, 2, 2, 3, 4]) {
            let is_fixed = self.style == Style::Fixed;
            let count = if is_fixed { usual } else { self.dice.pick(&[1, 1, 1, 1, 2, 2, 3, 0]) };
            let item = |_| if is_fixed { self.symbol() } else { self.item(depth) };
            alternatives.extend_from_slice(Node::sequence((0..count).map(item)).alternatives());
        }
        Node::Choice(alternatives)
    }

    fn item(&mut self, depth: usize) -> Node {
        if self.syntax == Syntax::Hex {
            return match self.dice.below(if depth == 0 { 6 } else { 8 }) {
                0 | 1 => Node::Repeat(Box::new(Node::Any), self.bounds(), Greed::Lazy),
                2..6 => self.leaf(),
                6 => self.choice(depth - 1),
                _ => self.capture(depth - 1),
            };
        }
        let item = match self.dice.below(if depth == 0 { 11 } else { 22 }) {
            _ if self.style == Style::Chained && self.dice.one_in(4) => return self.steering(),
            _ if self.style == Style::Chained && self.dice.one_in(10) => self.call_or_kin(depth),
            _ if self.style == Style::Calls && self.dice.one_in(4) => self.call_or_kin(depth),
            0 => return self.anchor(),
            1..11 => self.leaf(),
            11..16 => self.capture(depth - 1),
            16..18 => self.body(depth - 1),
            18 | 19 => return self.look(depth - 1),
            _ => self.rarity(depth - 1),
        };
        let is_flat = self.style == Style::Flat && !item.children().is_empty();
        if self.dice.below(if is_flat { 10 } else { 5 }) >= 2 {
            return item;
        }
        let greeds = [Greed::Greedy, Greed::Greedy, Greed::Greedy, Greed::Lazy, Greed::Lazy];
        let greed = if self.dice.one_in(8) { Greed::Possessive } else { self.dice.pick(&greeds) };
        Node::Repeat(Box::new(item), self.bounds(), greed)
    }

    fn steering(&mut self) -> Node {
        let fail =
            Node::Look { behind: false, negated: true, body: Box::new(Node::Sequence(Vec::new())) };
        match self.dice.below(8) {
            0..3 => Node::Keep,
            3 | 4 => Node::Skip,
            5 => Node::Choice(vec![
                Node::sequence([self.symbol(), self.leaf(), Node::Skip, fail]),
                self.symbol(),
            ]),
            _ => Node::Assert(Anchor::SearchStart),
        }
    }

    /// A call, or one of the forms that come with calls.
    fn call_or_kin(&mut self, depth: usize) -> Node {
        let id = (!self.dice.one_in(4)).then(|| self.dice.below(self.variables.len() + 1));
        let (inner, kinds) =
            (depth.saturating_sub(1), if self.syntax == Syntax::Regex { 11 } else { 7 });
        match self.dice.below(if depth == 0 { 6 } else { kinds }) {
            0 | 1 => Node::Call(id),
            // Recursion that covers something first, and can end.
            2..6 => {
                let call = Node::sequence([self.symbol(), Node::Call(id)]);
                if self.dice.one_in(2) {
                    call.repeat(0, Some(1), Greed::Greedy)
                } else {
                    Node::Choice(vec![call, self.symbol()])
                }
            }
            6 => Node::Define(Box::new(self.capture(inner))),
            7 => Node::IfCalled(id, Box::new([self.item(inner), self.item(inner)])),
            8 | 9 => Node::IfSeen(Box::new([self.look(inner), self.item(inner), self.item(inner)])),
            _ => Node::Reset(vec![self.capture(0), self.body(0)]),
        }
    }

    fn bounds(&mut self) -> Bounds {
        let least = self.dice.pick(&[0, 0, 0, 1, 1, 1, 2, 3]);
        match self.dice.below(24) {
            _ if self.style == Style::Fixed => (least + 2, Some(least + 2)),
            // In DNA a backreference restricts its group, unless it is repeated no times.
            0 if self.syntax == Syntax::Regex && !self.rules.dna => (least, Some(least)),
            0 | 1 => (least + 2, Some(least + 2)),
            2 if !self.is_bounded => (least, Some(self.dice.size(4..=140))),
            3 if !self.is_bounded => (self.dice.size(4..=70), None),
            10.. if !self.is_bounded => (least, None),
            _ => (least, Some(least + self.dice.pick(&[1, 1, 2, 3]))),
        }
    }

    /// One symbol, or an occurrence of a variable that needs no definition.
    fn leaf(&mut self) -> Node {
        let known = (!self.complete.is_empty()).then(|| self.dice.pick(&self.complete));
        if self.has_images && self.dice.below(5) < 2 {
            return self.image(known);
        }
        match (self.dice.below(10), known) {
            (0..4, Some(id)) if self.syntax == Syntax::Regex => self.reference(id),
            (0, Some(id)) if self.syntax == Syntax::Text => match self.variables[id] {
                Variable::Symbol(_) => Node::Other(id),
                _ => Node::Variable(id),
            },
            (0..4, Some(id)) => Node::Variable(id),
            (2..5, _) if self.syntax == Syntax::Regex => {
                let symbol = if self.dice.one_in(2) { Node::Any } else { self.symbol() };
                self.declare(|_| Variable::Group(symbol))
            }
            (2..5, _) => self.declare(|it| Variable::Symbol(it.dice.one_in(3).then(|| it.set()))),
            _ => self.symbol(),
        }
    }

    /// An image of a known variable, or of a new one.
    fn image(&mut self, known: Option<usize>) -> Node {
        let id = known.filter(|_| !self.dice.one_in(4)).unwrap_or_else(|| {
            self.declare(|_| Variable::Symbol(None));
            self.variables.len() - 1
        });
        // Most numbers lead from one symbol of the alphabet to another.
        let [from, to] = [(); 2].map(|()| self.dice.pick(self.alphabet));
        let odd = self.dice.pick(&[0, 0, 0, 0, 0, 1, 0x20, 0x100, 0x1_0000, u64::MAX]);
        let is_string = matches!(self.variables[id], Variable::String(_));
        let has_bases = self.alphabet.starts_with(&b"ACGT".map(u64::from));
        let image = match self.dice.below(if has_bases { 16 } else { 3 }) {
            _ if is_string && !has_bases && !self.dice.one_in(8) => return Node::Variable(id),
            0 if !is_string => Image::Add(to.wrapping_sub(from).wrapping_add(odd)),
            1 if !is_string => Image::Subtract(from.wrapping_sub(to).wrapping_add(odd)),
            2 if !is_string => Image::Xor(from ^ to ^ odd),
            _ => Image::Complement,
        };
        Node::Image(id, image)
    }

    fn reference(&mut self, id: usize) -> Node {
        match self.dice.below(10) {
            // The group may be open here, or stand further on, which would leave a lookbehind unbounded.
            0 if !self.is_bounded => Node::Reference(self.dice.below(self.variables.len() + 1)),
            1 | 2 => {
                let body = Box::new(Node::Reference(id));
                Node::sequence([Node::Look { behind: false, negated: true, body }, self.leaf()])
            }
            _ => Node::Reference(id),
        }
    }

    fn symbol(&mut self) -> Node {
        match self.dice.below(8) {
            0 if self.syntax == Syntax::Regex => Node::NotLineFeed,
            0 | 1 => Node::Any,
            2 | 3 => self.set(),
            _ => Node::Constant(self.dice.pick(self.alphabet)),
        }
    }

    fn set(&mut self) -> Node {
        if self.syntax != Syntax::Hex {
            return Node::Set(set(self.dice, self.rules, self.alphabet));
        }
        // Wide masks with many holes are many ranges, of which a pattern may have only so many.
        let all = self.rules.largest_symbol();
        let (mask, negated) = match self.dice.below(4) {
            0 => (all & !self.dice.pick(&[0x0f, 0xf0, 0]), true),
            1 => (all & !(self.dice.up_to(0x7f) | 1), false),
            _ => (all & !self.dice.pick(&[0x0f, 0xf0]), false),
        };
        Node::Masked { value: self.dice.pick(self.alphabet) & mask, mask, negated }
    }

    fn anchor(&mut self) -> Node {
        let (is_regex, multiline) = (self.syntax == Syntax::Regex, !self.dice.one_in(3));
        Node::Assert(match self.dice.below(12) {
            0 => Anchor::TextStart,
            1 if is_regex => Anchor::LastLineEnd,
            1 | 2 => Anchor::TextEnd,
            3 | 4 => Anchor::Caret(multiline),
            5 | 6 => Anchor::Dollar(multiline),
            7 | 8 => Anchor::NoBoundary,
            _ => Anchor::Boundary,
        })
    }

    fn declare(&mut self, define: impl FnOnce(&mut Self) -> Variable) -> Node {
        let id = self.variables.len();
        self.variables.push(Variable::Symbol(None));
        self.variables[id] = define(self);
        self.complete.push(id);
        Node::Variable(id)
    }

    /// A group or a string variable.
    fn capture(&mut self, depth: usize) -> Node {
        self.declare(|it| {
            let mut body = it.body(depth);
            if body.children().is_empty() && (it.syntax != Syntax::Regex || it.dice.one_in(2)) {
                body = match it.syntax {
                    Syntax::Hex => Node::sequence([body, it.symbol()]),
                    _ => Node::Repeat(Box::new(body), it.bounds(), Greed::Greedy),
                };
            }
            if it.syntax == Syntax::Regex { Variable::Group(body) } else { Variable::String(body) }
        })
    }

    fn look(&mut self, depth: usize) -> Node {
        let (behind, negated, outside) =
            (self.dice.one_in(2), self.dice.one_in(2), self.is_bounded);
        self.is_bounded = behind;
        let body = Box::new(self.body(depth));
        self.is_bounded = outside;
        Node::Look { behind, negated, body }
    }

    /// An atomic group, a change of case or a condition.
    fn rarity(&mut self, depth: usize) -> Node {
        let is_regex = self.syntax == Syntax::Regex;
        match self.dice.below(3) {
            0 if is_regex && !self.rules.dna => {
                Node::IgnoreCase(!self.dice.one_in(3), Box::new(self.body(depth)))
            }
            0 if self.rules.mode != Mode::Exclusive => {
                Node::IgnoreCase(true, Box::new(Node::sequence([self.symbol(), self.symbol()])))
            }
            1 if is_regex && !self.variables.is_empty() => {
                let (id, yes) = (self.dice.below(self.variables.len()), self.item(depth));
                let no = Node::sequence(self.dice.one_in(2).then(|| self.item(depth)));
                Node::Condition(id, Box::new([yes, no]))
            }
            _ => Node::Atomic(Box::new(self.body(depth))),
        }
    }
}
