//! Cases in which matches and near misses really occur.
//!
//! A pattern is cut from a window of the text, so it matches there. Copies of the window then go
//! back into the text, with the variables renamed and often with one symbol wrong.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

use varmatch::{Assertion, ByteOrder, Mode, Unit};

use super::dice::Dice;
use super::model::{Case, Member, Piece, Rules, Set, length};
use super::{naive, texts};

pub const UNITS: &[Unit] =
    &[Unit::U8, Unit::U8, Unit::Utf8, Unit::Utf8, Unit::U16, Unit::U32, Unit::U64];

const ASSERTIONS: [Assertion; 4] =
    [Assertion::LineStart, Assertion::LineEnd, Assertion::WordBoundary, Assertion::NotWordBoundary];

/// The kind of case to make. Lengths count symbols.
#[derive(Clone, Debug)]
pub struct Recipe {
    pub units: &'static [Unit],
    pub alphabet: RangeInclusive<usize>,
    pub text: RangeInclusive<usize>,
    /// Whether most of the text is periodic, instead of most being random.
    pub periodic: bool,
    pub pattern: RangeInclusive<usize>,
    pub patterns: RangeInclusive<usize>,
    pub ranges_in_a_set: RangeInclusive<usize>,
    /// What a pattern's symbols become; each pattern draws a few of these.
    pub roles: &'static [Role],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Constant,
    Variable,
    Restricted,
    Any,
    Set,
}

impl Default for Recipe {
    fn default() -> Self {
        use Role::*;
        Self {
            units: UNITS,
            alphabet: 2..=12,
            text: 0..=300,
            periodic: false,
            pattern: 1..=12,
            patterns: 1..=1,
            ranges_in_a_set: 1..=4,
            roles: &[Variable, Variable, Variable, Constant, Constant, Restricted, Any, Set],
        }
    }
}

impl Recipe {
    pub fn case(&self, dice: &mut Dice) -> Case {
        let rules = self.rules(dice);
        let size = dice.size(self.alphabet.clone());
        let alphabet = texts::alphabet(dice, &rules, size);
        let length = dice.size(self.text.clone());
        let text = texts::text(dice, &alphabet, length, self.periodic);
        self.case_in(dice, rules, &alphabet, text)
    }

    pub fn rules(&self, dice: &mut Dice) -> Rules {
        Rules {
            mismatches: 0,
            unit: dice.pick(self.units),
            byte_order: dice.pick(&[ByteOrder::Native, ByteOrder::Little, ByteOrder::Big]),
            mode: dice.pick(&[Mode::Injective, Mode::Injective, Mode::Function, Mode::Exclusive]),
            lines: dice.one_in(4),
            line_by_line: false,
            ignore_case: dice.one_in(4),
            dna: false,
            non_overlapping: dice.one_in(4),
            whole_word: dice.one_in(16),
            whole_line: dice.one_in(24),
            domain: None,
        }
    }

    /// A case whose patterns are cut from the given text.
    pub fn case_in(
        &self,
        dice: &mut Dice,
        mut rules: Rules,
        alphabet: &[u64],
        mut text: Vec<u64>,
    ) -> Case {
        if dice.one_in(6) {
            let member = dice.pick(alphabet);
            rules.domain = Some(self.set(dice, &rules, alphabet, member));
        }
        let cutter = Cutter { recipe: self, rules: &rules, alphabet };
        let count = dice.size(self.patterns.clone());
        let patterns = (0..count).map(|_| cutter.cut_and_plant(dice, &mut text)).collect();
        Case { text: rules.encode(&text), rules, patterns }
    }

    /// A set that holds `member`, with its bounds on and beside the alphabet's symbols.
    pub fn set(&self, dice: &mut Dice, rules: &Rules, alphabet: &[u64], member: u64) -> Set {
        let largest = rules.largest_symbol();
        let count = dice.size(self.ranges_in_a_set.clone());
        let mut members = Vec::new();
        for _ in 0..count {
            let near = dice.pick(alphabet).saturating_add(dice.up_to(count as u64 / 2));
            let near = near.saturating_sub(dice.up_to(1)).min(largest);
            let kind = if dice.one_in(count.div_ceil(4).pow(2)) { dice.below(8) } else { 7 };
            let other = match kind {
                0 => {
                    members.push(dice.pick(&[Member::Digit, Member::Word, Member::Space]));
                    continue;
                }
                1 => dice.pick(&[0, largest]),
                2 | 3 => dice.pick(alphabet),
                4 => near.saturating_add(dice.up_to(30)).min(largest),
                _ => near,
            };
            members.push(Member::Range(near.min(other), near.max(other)));
        }
        let mut set = Set { members, negated: false };
        let any_line = Rules { lines: false, domain: None, ..*rules };
        if !naive::covers(&any_line, Some(&set), member) {
            match dice.one_in(2) {
                true => set.negated = true,
                false => set.members.push(Member::Range(member, member)),
            }
        }
        set
    }
}

struct Cutter<'a> {
    recipe: &'a Recipe,
    rules: &'a Rules,
    alphabet: &'a [u64],
}

impl Cutter<'_> {
    fn cut_and_plant(&self, dice: &mut Dice, text: &mut [u64]) -> Vec<Piece> {
        let mut length = dice.size(self.recipe.pattern.clone());
        if length > text.len() && !text.is_empty() && !dice.one_in(8) {
            length = text.len();
        }
        if length > text.len() {
            let longer: Vec<u64> = text.iter().chain(self.alphabet).copied().collect();
            let longer: Vec<u64> = longer.into_iter().cycle().take(length).collect();
            return self.cut(dice, &longer, 0, length);
        }
        let start = place(dice, text.len() - length);
        let pattern = self.cut(dice, text, start, length);
        let window = text[start..start + length].to_vec();
        let room = text.len() / length / self.recipe.patterns.end() / 2;
        let (copies, mut dice) = (dice.size(0..=room.min(60)), dice.fork());
        for _ in 0..copies {
            let start = place(&mut dice, text.len() - length);
            let copy = self.copy(&mut dice, &pattern, &window);
            text[start..start + length].copy_from_slice(&copy);
        }
        pattern
    }

    /// A pattern that matches at `start`. Equal symbols become equal pieces, but for some noise, so
    /// that a periodic window gives a periodic pattern.
    fn cut(&self, dice: &mut Dice, text: &[u64], start: usize, length: usize) -> Vec<Piece> {
        let roles: Vec<Role> = (0..=dice.below(4)).map(|_| dice.pick(self.recipe.roles)).collect();
        let noise = dice.pick(&[usize::MAX, usize::MAX, length, 4]);
        let assertions = dice.pick(&[0, 0, 0, 0, 1, 2, length]);
        let (mut usual, mut sets, mut pattern) = (HashMap::new(), Vec::new(), Vec::new());
        for &symbol in &text[start..start + length] {
            let (folded, known) = (naive::fold(self.rules, symbol), usual.len());
            let (id, piece) = usual.entry(folded).or_insert_with(|| {
                let role = dice.pick(&roles);
                (known, self.piece(dice, role, symbol, known, &mut sets))
            });
            if noise != usize::MAX && dice.one_in(noise) {
                let twin = self.rules.mode == Mode::Function && dice.one_in(2);
                let id = if twin { self.alphabet.len() + dice.below(12) } else { *id };
                let role = dice.pick(self.recipe.roles);
                pattern.push(self.piece(dice, role, symbol, id, &mut sets));
            } else {
                pattern.push(piece.clone());
            }
        }
        let mut places: Vec<usize> = (0..assertions.min(70)).map(|_| place(dice, length)).collect();
        places.sort_unstable();
        for &at in places.iter().rev() {
            let holds = |assertion: &_| naive::holds(self.rules, *assertion, text, start + at);
            let true_ones: Vec<Assertion> = ASSERTIONS.into_iter().filter(holds).collect();
            pattern.insert(at, Piece::Assert(dice.pick(&true_ones)));
        }
        pattern
    }

    fn piece(
        &self,
        dice: &mut Dice,
        role: Role,
        symbol: u64,
        id: usize,
        sets: &mut Vec<Rc<Set>>,
    ) -> Piece {
        let covers = |set: Option<&Set>| naive::covers(self.rules, set, symbol);
        let mut set = || {
            let reused = sets.iter().find(|set| covers(Some(set))).filter(|_| !dice.one_in(4));
            reused.cloned().unwrap_or_else(|| {
                sets.push(Rc::new(self.recipe.set(dice, self.rules, self.alphabet, symbol)));
                sets[sets.len() - 1].clone()
            })
        };
        let in_domain = covers(self.rules.domain.as_ref());
        match role {
            Role::Variable if in_domain => Piece::Variable(id, None),
            Role::Restricted if in_domain => Piece::Variable(id, Some(set())),
            Role::Any if covers(None) => Piece::Any,
            Role::Set if covers(None) => Piece::Set(set()),
            _ => Piece::Constant(symbol),
        }
    }

    /// Another match, or something close to one.
    fn copy(&self, dice: &mut Dice, pattern: &[Piece], window: &[u64]) -> Vec<u64> {
        let mut copy = window.to_vec();
        let (one, other) = (window[place(dice, length(pattern) - 1)], dice.pick(self.alphabet));
        let change = dice.below(5);
        let pieces = pattern.iter().filter(|piece| !matches!(piece, Piece::Assert(_)));
        for (symbol, piece) in copy.iter_mut().zip(pieces) {
            match (change, piece) {
                // Two variables trade values, or one takes the value of the other.
                (0 | 1, Piece::Variable(..)) if *symbol == one => *symbol = other,
                (0, Piece::Variable(..)) if *symbol == other => *symbol = one,
                (_, Piece::Any) => *symbol = dice.pick(self.alphabet),
                _ => {}
            }
            if let cases @ [_, ..] = naive::cases(self.rules, *symbol) {
                *symbol = dice.pick(cases);
            }
        }
        if change == 2 || change == 3 {
            copy[place(dice, window.len() - 1)] = other;
        }
        copy
    }
}

/// A position up to `last`: an end, just before an edge of a word, tile or block, or anywhere.
pub fn place(dice: &mut Dice, last: usize) -> usize {
    let anywhere = dice.within(0..=last);
    match dice.below(8) {
        0 => 0,
        1 => last,
        2..5 => {
            let edge = 1 << dice.within(4..=last.max(16).ilog2() as usize);
            (anywhere / edge * edge).saturating_sub(dice.size(0..=16))
        }
        _ => anywhere,
    }
}
