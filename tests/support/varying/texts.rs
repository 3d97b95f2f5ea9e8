//! Texts in which a model's matches and near misses really occur.

use varmatch::{Image, Unit};

use super::model::{Anchor, Model, Node, Variable};
use super::naive::fits;
use crate::support::dice::Dice;
use crate::support::generate::place;
use crate::support::model::{Rules, STRAY_BYTE};
use crate::support::naive::{cases, lower};
use crate::support::related::{image_of, value_of};

/// What stands between words, the commonest most often.
const SEPARATORS: &[u8] = b"                \n\n\n\n\t\r,.-/=`\"\"'\\<>";

/// A sample stops repeating at this length.
const LONGEST_SAMPLE: usize = 1500;
/// It leaves out the calls after so many.
const MOST_CALLS: usize = 12;

/// An alphabet of mostly letters, with a digit and white space, and sometimes more than ASCII.
pub fn letters(dice: &mut Dice, rules: &Rules, size: usize) -> Vec<u64> {
    let mut symbols: Vec<u64> = ('a'..='z').chain('A'..='Z').take(size).map(u64::from).collect();
    symbols.extend(b"1 \nA".map(u64::from).iter().take(dice.within(0..=4)));
    let foreign = match rules.unit {
        Unit::Utf8 => {
            let mut foreign: Vec<u64> = "éÉяЯ\u{212a}漢\u{a0}€🙂".chars().map(u64::from).collect();
            foreign.extend([STRAY_BYTE + 0x80, STRAY_BYTE + 0xe2]);
            foreign
        }
        _ => vec![0, 0xe9, rules.largest_symbol(), rules.largest_symbol() & !0x9e],
    };
    symbols.extend((0..dice.pick(&[0, 0, 1, 4])).map(|_| dice.pick(&foreign)));
    symbols
}

/// Words from a vocabulary, in lines, with punctuation and now and then a long run.
pub fn words(dice: &mut Dice, alphabet: &[u64], length: usize) -> Vec<u64> {
    let (size, separators) = (dice.size(4..=300), dice.pick(&[20, 24, SEPARATORS.len()]));
    let dice = &mut dice.fork();
    let word = |_| (0..dice.size(1..=12)).map(|_| dice.pick(alphabet)).collect();
    let vocabulary: Vec<Vec<u64>> = (0..size).map(word).collect();
    let mut text = Vec::new();
    while text.len() < length {
        let word = &vocabulary[dice.below(size)];
        let run = if dice.one_in(300) { dice.size(2..=200) } else { word.len() };
        text.extend(word.iter().take(dice.pick(&[1, 12, 12, 12, 12, 12])).cycle().take(run));
        text.push(dice.pick(&SEPARATORS[..separators]).into());
    }
    text.truncate(length);
    text
}

/// Writes samples of the models over a text: some whole, some cut short or with one symbol wrong.
pub fn plant(
    dice: &mut Dice,
    rules: &Rules,
    alphabet: &[u64],
    models: &[Model],
    mut text: Vec<u64>,
) -> Vec<u64> {
    let count = dice.size(1..=(text.len() / 16).clamp(3, 400));
    let dice = &mut dice.fork();
    for model in models.iter().cycle().take(count.max(models.len())) {
        let values = vec![None; model.variables.len()];
        let mut sampler = Sampler {
            dice,
            rules,
            alphabet,
            model,
            values,
            sample: Vec::new(),
            calls_left: MOST_CALLS,
        };
        sampler.with_mismatches(&model.root, rules.mismatches);
        let mut sample = sampler.sample;
        match dice.below(8) {
            _ if sample.is_empty() => {}
            0 => drop(sample.remove(place(dice, sample.len() - 1))),
            1 => {
                let at = place(dice, sample.len() - 1);
                sample[at] = dice.pick(alphabet);
            }
            _ => {}
        }
        if rules.whole_line || rules.whole_word {
            sample = [&[b'\n'.into()], &sample[..], &[b'\n'.into()]].concat();
        }
        if sample.len() > text.len() {
            text.clone_from(&sample);
        }
        let start = place(dice, text.len() - sample.len());
        text[start..start + sample.len()].copy_from_slice(&sample);
    }
    text
}

/// Takes one random way through a model. What it writes is likely to match, but need not.
struct Sampler<'a> {
    dice: &'a mut Dice<'static>,
    rules: &'a Rules,
    alphabet: &'a [u64],
    model: &'a Model,
    values: Vec<Option<Vec<u64>>>,
    sample: Vec<u64>,
    calls_left: usize,
}

impl Sampler<'_> {
    fn add(&mut self, node: &Node) {
        match node {
            Node::Assert(Anchor::Caret(_) | Anchor::Dollar(_)) => self.sample.push(b'\n'.into()),
            Node::Assert(Anchor::Boundary) if !self.dice.one_in(3) => self.sample.push(b' '.into()),
            Node::Look { negated, body, .. } if self.dice.one_in(if *negated { 6 } else { 2 }) => {
                self.add(body);
            }
            Node::Assert(_) | Node::Look { .. } | Node::Define(_) | Node::Keep | Node::Skip => {}
            Node::Call(id) => {
                let (model, values) = (self.model, self.values.clone());
                if let Some(left) = self.calls_left.checked_sub(1) {
                    self.calls_left = left;
                    self.add(model.called(*id).unwrap());
                }
                self.values = values;
            }
            Node::IfCalled(..) | Node::IfSeen(_) | Node::Reset(_) => {
                let index = self.dice.below(node.children().len());
                self.add(&node.children()[index]);
            }
            Node::Sequence(_) | Node::Atomic(_) | Node::IgnoreCase(..) => {
                node.children().iter().for_each(|child| self.add(child));
            }
            Node::Budget(most, body) => self.with_mismatches(body, *most),
            Node::Choice(items) => {
                let index = self.dice.below(items.len());
                self.add(&items[index]);
            }
            Node::Condition(id, branches) => {
                self.add(&branches[usize::from(self.values[*id].is_none())]);
            }
            Node::Repeat(body, (least, most), _) => {
                // One more than the most is a near miss.
                let most = most.map_or(least + 200, |most| most + 1);
                let count = match self.dice.below(16) {
                    0 => self.dice.size(*least..=most),
                    1 if most < 100 => most - self.dice.below(2),
                    _ => (least + self.dice.below(4)).min(most - 1),
                };
                for _ in 0..count {
                    if self.sample.len() < LONGEST_SAMPLE {
                        self.add(body);
                    }
                }
            }
            Node::Reference(id) => self.copy(*id),
            Node::Variable(id) => self.variable(*id),
            Node::Image(id, image) => self.image(*id, *image),
            Node::Other(_) => self.symbol(&Node::Any),
            Node::Constant(symbol) => self.push(*symbol),
            _ => self.symbol(node),
        }
    }

    /// Changes up to `most` symbols of what it adds, or now and then one more.
    fn with_mismatches(&mut self, node: &Node, most: usize) {
        let start = self.sample.len();
        self.add(node);
        if most > 0 && self.sample.len() > start {
            for _ in 0..self.dice.pick(&[0, 1, most, most, most + 1]) {
                let at = start + place(self.dice, self.sample.len() - start - 1);
                self.sample[at] = self.dice.pick(self.alphabet);
            }
        }
    }

    fn variable(&mut self, id: usize) {
        let start = self.sample.len();
        match &self.model.variables[id] {
            Variable::Group(body) => self.add(body),
            _ if self.values[id].is_some() => return self.copy(id),
            Variable::String(body) => self.add(body),
            Variable::Symbol(restriction) => self.add(restriction.as_ref().unwrap_or(&Node::Any)),
        }
        self.values[id] = Some(self.sample[start..].to_vec());
    }

    fn image(&mut self, id: usize, image: Image) {
        let (rules, start) = (self.rules, self.sample.len());
        let Some(value) = self.values[id].clone() else {
            self.symbol(&Node::Any);
            let value =
                self.sample.get(start).and_then(|&it| value_of(rules, image, lower(rules, it)));
            self.values[id] = value.map(|value| vec![value]);
            return;
        };
        let images = value.into_iter().rev().map(|it| image_of(rules, image, lower(rules, it)));
        images.flatten().for_each(|symbol| self.push(symbol));
    }

    fn copy(&mut self, id: usize) {
        self.values[id].clone().into_iter().flatten().for_each(|symbol| self.push(symbol));
    }

    fn symbol(&mut self, node: &Node) {
        let some: Vec<u64> = (0..6).map(|_| self.dice.pick(self.alphabet)).collect();
        let first = self.dice.below(128) as u64;
        let ascii = (first..128).chain(0..first);
        let symbol = some.into_iter().chain(ascii).find(|&it| fits(self.rules, node, it));
        self.sample.extend(symbol);
    }

    fn push(&mut self, symbol: u64) {
        // An image may be no character, and its low bits are then a near miss.
        let is_symbol = self.rules.unit != Unit::Utf8
            || char::from_u32(symbol as u32).is_some()
            || symbol & !0x7f == STRAY_BYTE + 0x80;
        let symbol = if is_symbol { symbol } else { symbol & 0x7ff };
        let cases = cases(self.rules, symbol);
        self.sample.push(if cases.is_empty() { symbol } else { self.dice.pick(cases) });
    }
}
