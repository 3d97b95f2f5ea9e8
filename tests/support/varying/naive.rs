//! The definition of a match of varying length: plain backtracking, tried at every start. It calls
//! nothing in the library.
//!
//! Inside a budget it tries each symbol kept and then excused. Where the fewest mismatches are wanted, it tries every
//! choice of none, then every choice of one, and so on.

use std::ops::Range;
use std::thread;

use varmatch::{Assertion, Image, Mode, Syntax};

use super::model::{Anchor, Bounds, Case, Greed, Model, Node, Variable};
use crate::support::model::{Found, Rules};
use crate::support::naive::{cases, covers, ends_line, fold, holds, is_word, lower};
use crate::support::related::{image_of, is_base, letter, stands_for, value_of};
use crate::support::settings::Settings;

/// Backtracking can take any time, so the matcher gives up after this many steps at one start.
const STEPS_AT_A_START: usize = 100_000;

/// It also gives up if the starts so far have taken that many, and this many more for each.
const STEPS_ON_AVERAGE: usize = 150;

/// In a text of up to so many symbols it also tries to excuse those that pass their tests, which can never help.
const SHORT_TEXT: usize = 40;

const LINE_FEED: u64 = b'\n' as u64;

/// What a plain occurrence of a variable covers.
const SAME: Image = Image::Xor(0);

/// Every match of every pattern, overlapping ones too, by start and then by pattern. `None` if that
/// takes too long, or a call would never end. A chained pattern has only those matches that the rules report.
pub fn overlapping(case: &Case) -> Option<Vec<Found>> {
    overlapping_under(case, Settings::default())
}

/// The same for one search.
pub fn overlapping_under(case: &Case, settings: Settings) -> Option<Vec<Found>> {
    // Each step of a match may be a call deeper.
    let deep = thread::Builder::new().stack_size(STEPS_AT_A_START * 2048);
    thread::scope(|scope| {
        deep.spawn_scoped(scope, || search(case, settings)).unwrap().join().unwrap()
    })
}

fn search(case: &Case, settings: Settings) -> Option<Vec<Found>> {
    let (rules, mut all) = (&case.rules, Vec::new());
    let text = &rules.decode(&case.text)[..];
    let offsets = rules.offsets(text);
    for (pattern, model) in case.models.iter().enumerate() {
        let (order, nodes) = (model.order(), model.nodes(&model.root));
        let bound = vec![None; model.variables.len()];
        let images = vec![SAME; model.variables.len()];
        // What an atomic group keeps depends on the mismatches that are left.
        let is_atomic =
            |node: &&Node| matches!(node, Node::Atomic(_) | Node::Repeat(.., Greed::Possessive));
        let tries_all = text.len() <= SHORT_TEXT && !nodes.iter().any(is_atomic);
        let mut matcher = Matcher {
            rules,
            settings,
            model,
            nodes,
            text,
            bound,
            images,
            steps: 0,
            budgets: Budgets::default(),
            tries_all,
            calls: Vec::new(),
            began: offsets.partition_point(|&offset| offset < settings.from),
            kept: 0,
            skipped_to: None,
        };
        let (mut allowance, mut next, is_chained) = (4 * STEPS_AT_A_START, 0, model.is_chained());
        for start in (0..=text.len()).filter(|&start| settings.takes_start(offsets[start])) {
            if start < next {
                continue;
            }
            (matcher.steps, matcher.kept) = (0, start);
            let takes =
                |start, end| settings.takes_end(offsets[start], offsets[end], offsets[text.len()]);
            let end = matcher.match_at(start, &takes);
            allowance = (allowance + STEPS_ON_AVERAGE).checked_sub(matcher.steps)?;
            if matcher.steps > STEPS_AT_A_START {
                return None;
            }
            next = matcher.skipped_to.take().unwrap_or(0);
            let (start, Some(end)) = (matcher.kept, end) else { continue };
            if is_chained {
                next = if rules.non_overlapping { end.max(start + 1) } else { start + 1 };
                matcher.began = next;
            }
            let (mut values, mut spans) = (Vec::new(), Vec::new());
            for &id in &order {
                let span = matcher.bound[id].take();
                let first = span.clone().and_then(|span| text[span].first());
                values
                    .push(first.map_or(0, |&it| value_of(rules, matcher.images[id], it).unwrap()));
                spans.push(span.map(|span| (offsets[span.start], offsets[span.end])));
            }
            let excused = std::mem::take(&mut matcher.budgets)
                .excused
                .iter()
                .map(|&at| offsets[at])
                .collect();
            all.push(Found {
                start: offsets[start],
                pattern,
                end: offsets[end],
                values,
                spans,
                excused,
            });
        }
    }
    all.sort();
    Some(all)
}

struct Matcher<'a> {
    /// The rules of the whole pattern. Those that are passed down differ inside `(?i:…)`.
    rules: &'a Rules,
    settings: Settings,
    model: &'a Model,
    nodes: Vec<&'a Node>,
    text: &'a [u64],
    /// What each variable covers. A method that fails leaves this as it found it.
    bound: Vec<Option<Range<usize>>>,
    /// For each bound variable, which image of its value that is.
    images: Vec<Image>,
    steps: usize,
    /// A method that fails leaves these as it found them too.
    budgets: Budgets,
    tries_all: bool,
    /// What is being called, and from where on.
    calls: Vec<(Option<usize>, usize)>,
    /// Where `\G` holds, and where the match is to start.
    began: usize,
    kept: usize,
    /// Once this is set, nothing matches any more in this attempt.
    skipped_to: Option<usize>,
}

#[derive(Clone, Default)]
struct Budgets {
    excused: Vec<usize>,
    open: Open,
    /// The unbound variables that have been passed, each with the symbol that `{!x}` has covered, if that was it.
    passed: Vec<(usize, Option<u64>)>,
}

#[derive(Clone, Copy, Default)]
struct Open {
    /// The most symbols that may have been excused here.
    limit: Option<usize>,
    /// If there is a budget, whether the innermost one's part has a fixed length.
    is_fixed: Option<bool>,
    counts_up: bool,
}

/// The rest of the pattern: whether it matches from a position on.
type Rest<'r, 'a> = &'r mut dyn FnMut(&mut Matcher<'a>, usize) -> bool;

impl<'a> Matcher<'a> {
    fn match_at(&mut self, start: usize, takes: &dyn Fn(usize, usize) -> bool) -> Option<usize> {
        let (rules, text, settings) = (self.rules, self.text, self.settings);
        let is_edge = |at, outside: Option<&u64>, anchor| {
            !(rules.whole_word && is_word(rules, outside))
                && (!rules.whole_line || holds_under(settings, rules, anchor, text, at))
        };
        if !is_edge(start, text[..start].last(), Assertion::LineStart) {
            return None;
        }
        let is_end =
            |start, end| takes(start, end) && is_edge(end, text.get(end), Assertion::LineEnd);
        let (model, mut end) = (self.model, start);
        let whole = match rules.mismatches {
            0 => &model.root,
            most => &Node::Budget(most, Box::new(model.root.clone())),
        };
        let rest = &mut |it: &mut Self, next| {
            end = next;
            it.skipped_to.is_none() && is_end(it.kept, next)
        };
        let has_budget =
            rules.mismatches > 0 || self.nodes.iter().any(|node| matches!(node, Node::Budget(..)));
        let matches = match has_budget && model.takes_fewest(whole) {
            true => self.fewest(whole, self.most_mismatches(whole), rules, start, rest),
            false => self.run(whole, rules, start, rest),
        };
        matches.then_some(end)
    }

    /// A bound for a node of fixed length.
    fn most_mismatches(&self, node: &Node) -> usize {
        let inside = || node.children().iter().map(|it| self.most_mismatches(it)).sum::<usize>();
        match node {
            Node::Budget(most, _) => *most,
            Node::Repeat(_, (least, _), _) => least * inside(),
            Node::Variable(id) => self.model.body(*id).map_or(0, |body| self.most_mismatches(body)),
            _ => inside(),
        }
    }

    /// Runs `part` with other budgets open than those that hold again after it.
    fn with_open(
        &mut self,
        open: Open,
        rest: Rest<'_, 'a>,
        part: impl FnOnce(&mut Self, Rest<'_, 'a>) -> bool,
    ) -> bool {
        let around = std::mem::replace(&mut self.budgets.open, open);
        let matches = part(self, &mut |it, next| {
            it.budgets.open = around;
            let matches = rest(it, next);
            it.budgets.open = open;
            matches
        });
        self.budgets.open = around;
        matches
    }

    fn limit_for(&self, most: usize) -> usize {
        (self.budgets.excused.len() + most).min(self.budgets.open.limit.unwrap_or(usize::MAX))
    }

    fn fewest(
        &mut self,
        node: &Node,
        most: usize,
        rules: &Rules,
        at: usize,
        rest: Rest<'_, 'a>,
    ) -> bool {
        (self.budgets.excused.len()..=self.limit_for(most)).any(|limit| {
            let open = Open { limit: Some(limit), counts_up: true, ..self.budgets.open };
            let rest =
                &mut |it: &mut Self, next| it.budgets.excused.len() == limit && rest(it, next);
            self.with_open(open, rest, |it, rest| it.run(node, rules, at, rest))
        })
    }

    fn budget(
        &mut self,
        body: &Node,
        most: usize,
        rules: &Rules,
        at: usize,
        rest: Rest<'_, 'a>,
    ) -> bool {
        let ((shortest, longest), counts_up) =
            (self.model.lengths(body), self.budgets.open.counts_up);
        let open = Open {
            limit: Some(self.limit_for(most)),
            is_fixed: Some(longest == Some(shortest)),
            counts_up,
        };
        self.with_open(open, rest, |it, rest| match !counts_up && it.model.takes_fewest(body) {
            true => it.fewest(body, most, rules, at, rest),
            false => it.run(body, rules, at, rest),
        })
    }

    fn excuse(&mut self, at: usize, rest: Rest<'_, 'a>) -> bool {
        let is_coverable = self.text.get(at).is_some_and(|&it| covers(self.rules, None, it));
        if !is_coverable || self.limit_for(1) == self.budgets.excused.len() {
            return false;
        }
        self.budgets.excused.push(at);
        rest(self, at + 1) || self.budgets.excused.pop().is_none()
    }

    /// Notes a variable that stays unbound.
    fn pass(&mut self, note: (usize, Option<u64>), at: usize, rest: Rest<'_, 'a>) -> bool {
        self.budgets.passed.push(note);
        rest(self, at) || self.budgets.passed.pop().is_none()
    }

    /// Covers or excuses a symbol for each of `wanted`.
    fn near_copy(
        &mut self,
        wanted: &[Option<u64>],
        rules: &Rules,
        at: usize,
        rest: Rest<'_, 'a>,
    ) -> bool {
        let Some((first, others)) = wanted.split_first() else { return rest(self, at) };
        let rest = &mut |it: &mut Self, next| it.near_copy(others, rules, next, rest);
        let fits = self
            .text
            .get(at)
            .is_some_and(|&it| first.map(|it| fold(rules, it)) == Some(fold(rules, it)));
        self.steps += 1;
        self.steps <= STEPS_AT_A_START
            && (fits && rest(self, at + 1) || (!fits || self.tries_all) && self.excuse(at, rest))
    }

    /// Where the first match of a node ends, of those whose end is acceptable.
    fn first_end(
        &mut self,
        node: &Node,
        rules: &Rules,
        at: usize,
        accepts: &dyn Fn(usize) -> bool,
    ) -> Option<usize> {
        let mut end = at;
        let mut note = |it: &mut Self, next| {
            end = next;
            it.skipped_to.is_none() && accepts(next)
        };
        self.run(node, rules, at, &mut note).then_some(end)
    }

    /// Whether the node matches at `at` in some way after which the rest matches too.
    fn run(&mut self, node: &Node, rules: &Rules, at: usize, rest: Rest<'_, 'a>) -> bool {
        self.steps += 1;
        if self.steps > STEPS_AT_A_START || self.skipped_to.is_some() {
            return false;
        }
        let Some(is_fixed) = self.budgets.open.is_fixed else {
            return self.keep(node, rules, at, rest);
        };
        let unbound = match *node {
            Node::Variable(id) | Node::Image(id, _) | Node::Other(id)
                if self.model.body(id).is_none() =>
            {
                self.bound[id].is_none().then_some(id)
            }
            Node::Constant(_)
            | Node::Any
            | Node::NotLineFeed
            | Node::Set(_)
            | Node::Masked { .. } => None,
            _ => return self.keep(node, rules, at, rest),
        };
        // The restriction of a variable is no test of its own, so there is no budget for it.
        let mut fits = false;
        let is_kept = self.with_open(Open::default(), rest, |it, rest| {
            it.keep(node, rules, at, &mut |it, next| {
                fits = true;
                rest(it, next)
            })
        });
        is_kept
            || match unbound {
                Some(_) if matches!(node, Node::Other(_)) => self.excuse(at, rest),
                Some(id) => {
                    is_fixed && self.excuse(at, &mut |it, next| it.pass((id, None), next, rest))
                }
                None => (!fits || self.tries_all) && self.excuse(at, rest),
            }
    }

    /// The same, where a node that is one symbol is not excused.
    fn keep(&mut self, node: &Node, rules: &Rules, at: usize, rest: Rest<'_, 'a>) -> bool {
        let has_one_way = |it: &Self| {
            let is_choice = |node: &&Node| match node {
                Node::Repeat(_, (least, most), _) => *most != Some(*least),
                _ => matches!(node, Node::Choice(_)),
            };
            (it.rules.mismatches > 0 || it.model.has_budget(&it.model.root))
                && !it.model.nodes(node).iter().any(is_choice)
        };
        match node {
            Node::Budget(most, body) => self.budget(body, *most, rules, at, rest),
            // The choice of what is excused is no way that an atomic group keeps.
            Node::Atomic(body) if has_one_way(self) => self.run(body, rules, at, rest),
            Node::Repeat(body, bounds, Greed::Possessive) if has_one_way(self) => {
                self.repeat(body, *bounds, Greed::Greedy, rules, at, rest)
            }
            Node::Other(id) if self.bound[*id].is_none() => {
                let is_met = self.budgets.passed.iter().any(|it| it.0 == *id);
                is_met
                    && self
                        .known_symbol(at)
                        .is_some_and(|it| self.pass((*id, Some(it)), at + 1, rest))
            }
            Node::Assert(anchor) => self.holds(*anchor, at) && rest(self, at),
            Node::Sequence(items) => self.sequence(items, rules, at, rest),
            Node::Choice(items) => items.iter().any(|item| self.run(item, rules, at, rest)),
            Node::Repeat(body, bounds, Greed::Possessive) => {
                let greedy = Node::Repeat(body.clone(), *bounds, Greed::Greedy);
                self.once(rest, |it| it.first_end(&greedy, rules, at, &|_| true))
            }
            Node::Repeat(body, bounds, greed) => {
                self.repeat(body, *bounds, *greed, rules, at, rest)
            }
            Node::Atomic(body) => self.once(rest, |it| it.first_end(body, rules, at, &|_| true)),
            Node::Look { behind, negated, body } => {
                self.with_open(Open::default(), rest, |it, rest| {
                    it.once(rest, |it| {
                        (it.sees(body, *behind, rules, at) != *negated).then_some(at)
                    })
                })
            }
            Node::IgnoreCase(ignore_case, body) => {
                self.run(body, &Rules { ignore_case: *ignore_case, ..rules.clone() }, at, rest)
            }
            Node::Condition(id, branches) => {
                self.run(&branches[usize::from(self.bound[*id].is_none())], rules, at, rest)
            }
            Node::Reference(id) => self.copy(*id, rules, at, rest),
            Node::Call(id) => self.call(*id, at, rest),
            Node::IfCalled(id, branches) => {
                let holds = self.calls.last().is_some_and(|call| id.is_none() || call.0 == *id);
                self.run(&branches[usize::from(!holds)], rules, at, rest)
            }
            Node::IfSeen(parts) => {
                let Node::Look { behind, negated, body } = &parts[0] else { unreachable!() };
                let (before, open) = (self.bound.clone(), std::mem::take(&mut self.budgets.open));
                let holds = self.sees(body, *behind, rules, at) != *negated;
                self.budgets.open = open;
                let matches = self.run(&parts[2 - usize::from(holds)], rules, at, rest);
                if !matches {
                    self.bound = before;
                }
                matches
            }
            Node::Define(_) => rest(self, at),
            Node::Reset(all) => {
                let Node::Variable(id) = all[0] else { unreachable!() };
                self.run(&all[0], rules, at, rest)
                    || all[1..].iter().any(|body| {
                        self.run(body, rules, at, &mut |it, end| it.bind(id, at..end, rest))
                    })
            }
            Node::Keep => {
                let before = std::mem::replace(&mut self.kept, at);
                let matches = rest(self, at);
                if !matches {
                    self.kept = before;
                }
                matches
            }
            Node::Skip => {
                let matches = rest(self, at);
                self.skipped_to = self.skipped_to.or((!matches).then_some(at));
                matches
            }
            Node::Image(id, _) if self.model.body(*id).is_some() => self.reversed(*id, at, rest),
            Node::Image(id, image) => self.image(*id, *image, at, rest),
            Node::Variable(id) => match &self.model.variables[*id] {
                Variable::Group(body) => {
                    let needs_bases = rules.dna && self.nodes.contains(&&Node::Reference(*id));
                    self.run(body, rules, at, &mut |it, end| {
                        (!needs_bases || it.text[at..end].iter().all(|&symbol| is_base(symbol)))
                            && it.bind(*id, at..end, rest)
                    })
                }
                Variable::Symbol(_) if self.has_image(*id) => self.image(*id, SAME, at, rest),
                _ if self.bound[*id].is_some() => self.copy(*id, rules, at, rest),
                Variable::String(body) => self.run(body, rules, at, &mut |it, end| {
                    it.may_bind(at..end) && it.bind(*id, at..end, rest)
                }),
                Variable::Symbol(restriction) => self.run(
                    restriction.as_ref().unwrap_or(&Node::Any),
                    rules,
                    at,
                    &mut |it, end| {
                        !(rules.mode == Mode::Exclusive && it.is_a_constant(it.text[at]))
                            && it.may_bind(at..end)
                            && it.bind(*id, at..end, rest)
                    },
                ),
            },
            Node::Other(id) => {
                let value = self.value(*id);
                value.is_some()
                    && self.known_symbol(at).is_some_and(|symbol| value != Some(vec![symbol]))
                    && rest(self, at + 1)
            }
            _ => self.text.get(at).is_some_and(|&it| fits(rules, node, it)) && rest(self, at + 1),
        }
    }

    fn call(&mut self, id: Option<usize>, at: usize, rest: Rest<'_, 'a>) -> bool {
        if self.calls.contains(&(id, at)) {
            self.steps = STEPS_AT_A_START + 1;
            return false;
        }
        let (model, rules) = (self.model, self.rules);
        let (body, outside) =
            (model.called(id).unwrap(), (self.bound.clone(), self.images.clone()));
        if model.syntax != Syntax::Regex {
            let later = model
                .order()
                .into_iter()
                .skip_while(|&it| id.is_some_and(|id| it != id))
                .skip(id.iter().len());
            for own in later {
                if model.has(
                    body,
                    |node| matches!(node, Node::Variable(it) | Node::Image(it, _) if *it == own),
                ) {
                    self.bound[own] = None;
                }
            }
        }
        self.steps += 20;
        self.calls.push((id, at));
        let matches = self.run(body, rules, at, &mut |it, end| {
            let inside = (it.bound.clone(), it.images.clone(), it.calls.clone());
            (it.bound, it.images) = outside.clone();
            it.calls.pop();
            let matches = rest(it, end);
            if !matches {
                (it.bound, it.images, it.calls) = inside;
            }
            matches
        });
        if !matches {
            (self.bound, self.images) = outside;
            self.calls.pop();
        }
        matches
    }

    fn has_image(&self, id: usize) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::Image(known, _) if *known == id))
    }

    /// The symbol at `at` in lower case, if an image or `{!x}` may cover it.
    fn known_symbol(&self, at: usize) -> Option<u64> {
        let (rules, &symbol) = (self.rules, self.text.get(at)?);
        let is_unknown = rules.dna && letter(symbol).is_some() && !is_base(symbol);
        (covers(rules, None, symbol) && !is_unknown).then(|| lower(rules, symbol))
    }

    /// The value of a bound variable, as it follows from the text in lower case.
    fn value(&self, id: usize) -> Option<Vec<u64>> {
        let symbols = self.text[self.bound[id].clone()?].iter();
        symbols.map(|&it| value_of(self.rules, self.images[id], lower(self.rules, it))).collect()
    }

    fn image(&mut self, id: usize, image: Image, at: usize, rest: Rest<'_, 'a>) -> bool {
        let rules = self.rules;
        let Some(value) = self.known_symbol(at).and_then(|it| value_of(rules, image, it)) else {
            return false;
        };
        if let Some(known) = self.value(id) {
            return known == [value] && rest(self, at + 1);
        }
        // The value need not stand in the text, so it may be a line end, or no symbol at all.
        let anywhere = Rules { lines: false, line_by_line: false, ..rules.clone() };
        let member = value.min(rules.largest_symbol());
        let Variable::Symbol(restriction) = &self.model.variables[id] else { unreachable!() };
        let is_allowed = restriction.iter().all(|set| fits(&anywhere, set, member))
            && rules.domain.iter().all(|set| covers(&anywhere, Some(set), member))
            && (!rules.dna || is_base(value))
            && !(rules.mode == Mode::Exclusive && self.is_a_constant(value));
        if !is_allowed || !self.is_new(vec![value]) {
            return false;
        }
        self.images[id] = image;
        self.bind(id, at..at + 1, rest)
    }

    fn reversed(&mut self, id: usize, at: usize, rest: Rest<'_, 'a>) -> bool {
        let Some(value) = self.value(id) else { return false };
        if self.budgets.open.is_fixed.is_some() {
            let wanted =
                value.iter().rev().map(|&base| image_of(self.rules, Image::Complement, base));
            return self.near_copy(&Vec::from_iter(wanted), self.rules, at, rest);
        }
        let is_complement = |(index, &base): (usize, &u64)| {
            let wanted = image_of(self.rules, Image::Complement, base);
            wanted.is_some() && wanted == self.known_symbol(at + index)
        };
        let fits = value.iter().rev().enumerate().all(is_complement);
        self.steps += value.len() / 4;
        fits && rest(self, at + value.len())
    }

    fn sequence(&mut self, items: &[Node], rules: &Rules, at: usize, rest: Rest<'_, 'a>) -> bool {
        let Some((first, others)) = items.split_first() else { return rest(self, at) };
        self.run(first, rules, at, &mut |it, next| it.sequence(others, rules, next, rest))
    }

    fn repeat(
        &mut self,
        body: &Node,
        (least, most): Bounds,
        greed: Greed,
        rules: &Rules,
        at: usize,
        rest: Rest<'_, 'a>,
    ) -> bool {
        let one_more = |it: &mut Self, rest: Rest<'_, 'a>| {
            most != Some(0)
                && it.run(body, rules, at, &mut |it, next| {
                    // A copy that covers nothing ends an unbounded repeat, once it has enough.
                    if next == at && most.is_none() && least <= 1 {
                        return rest(it, next);
                    }
                    let fewer = (least.saturating_sub(1), most.map(|most| most - 1));
                    it.repeat(body, fewer, greed, rules, next, rest)
                })
        };
        match greed {
            _ if least > 0 => one_more(self, rest),
            Greed::Lazy => rest(self, at) || one_more(self, rest),
            _ => one_more(self, rest) || rest(self, at),
        }
    }

    /// Goes on from the one end that `part` finds, and never asks it for another.
    fn once(&mut self, rest: Rest<'_, 'a>, part: impl FnOnce(&mut Self) -> Option<usize>) -> bool {
        let before = (self.bound.clone(), self.budgets.clone(), self.kept);
        let matches = part(self).is_some_and(|end| rest(self, end));
        if !matches {
            (self.bound, self.budgets, self.kept) = before;
        }
        matches
    }

    /// Whether the body of a lookaround matches.
    fn sees(&mut self, body: &Node, behind: bool, rules: &Rules, at: usize) -> bool {
        if !behind {
            return self.first_end(body, rules, at, &|_| true).is_some();
        }
        body.alternatives().iter().any(|alternative| {
            let farthest = at.saturating_sub(self.model.lengths(alternative).1.unwrap());
            (farthest..=at)
                .any(|from| self.first_end(alternative, rules, from, &|end| end == at).is_some())
        })
    }

    fn bind(&mut self, id: usize, span: Range<usize>, rest: Rest<'_, 'a>) -> bool {
        let before = self.bound[id].replace(span.clone());
        let is_refuted = |it: &(usize, Option<u64>)| {
            it.0 == id && it.1.is_some_and(|it| self.value(id) == Some(vec![it]))
        };
        let matches = !self.budgets.passed.iter().any(is_refuted) && rest(self, span.end);
        if !matches {
            self.bound[id] = before;
        }
        matches
    }

    /// Whether the domain and the injective rule allow a value.
    fn may_bind(&mut self, span: Range<usize>) -> bool {
        let rules = self.rules;
        if let Some(domain) = &rules.domain {
            self.steps += span.len();
            // A string may have a line end from a constant.
            let anywhere = Rules { lines: false, domain: None, ..*rules };
            if !self.text[span.clone()].iter().all(|&it| covers(&anywhere, Some(domain), it)) {
                return false;
            }
        }
        if rules.dna && !self.text[span.clone()].iter().all(|&symbol| is_base(symbol)) {
            return false;
        }
        let is_as_long = |other: &Range<usize>| other.len() == span.len();
        !self.bound.iter().flatten().any(is_as_long)
            || self.is_new(self.text[span].iter().map(|&symbol| lower(rules, symbol)).collect())
    }

    /// Whether the injective rule allows a value.
    fn is_new(&self, value: Vec<u64>) -> bool {
        let is_same = |id: usize| {
            self.bound[id].as_ref().is_some_and(|span| span.len() == value.len())
                && self.value(id).as_ref() == Some(&value)
        };
        self.rules.mode == Mode::Function || !(0..self.bound.len()).any(is_same)
    }

    fn is_a_constant(&self, symbol: u64) -> bool {
        let same = |constant| fold(self.rules, constant) == fold(self.rules, symbol);
        self.nodes.iter().any(|node| matches!(node, Node::Constant(constant) if same(*constant)))
    }

    fn copy(&mut self, id: usize, rules: &Rules, at: usize, rest: Rest<'_, 'a>) -> bool {
        let Some(value) = self.bound[id].clone() else { return false };
        if self.budgets.open.is_fixed.is_some() {
            return self.near_copy(
                &Vec::from_iter(self.text[value].iter().copied().map(Some)),
                rules,
                at,
                rest,
            );
        }
        let end = at + value.len();
        self.steps += value.len() / 8;
        self.equal(rules, value, at..end) && rest(self, end)
    }

    /// Whether two parts of the text are the same string. The second may run past the text's end.
    fn equal(&self, rules: &Rules, one: Range<usize>, other: Range<usize>) -> bool {
        let same = |(a, b): (usize, usize)| fold(rules, self.text[a]) == fold(rules, self.text[b]);
        one.len() == other.len() && other.end <= self.text.len() && one.zip(other).all(same)
    }

    fn holds(&self, anchor: Anchor, at: usize) -> bool {
        let (rules, text) = (self.rules, self.text);
        let is = |assertion| holds_under(self.settings, rules, assertion, text, at);
        let is_regex = self.model.syntax == Syntax::Regex;
        let at_last_line_end = matches!(text[at..], [] | [LINE_FEED]);
        match anchor {
            Anchor::SearchStart if at > self.began => rules.line_by_line && ends_line(text[at - 1]),
            Anchor::SearchStart => at == self.began,
            Anchor::Boundary => is(Assertion::WordBoundary),
            Anchor::NoBoundary => is(Assertion::NotWordBoundary),
            Anchor::TextStart if rules.line_by_line => self.holds(Anchor::Caret(true), at),
            Anchor::TextEnd | Anchor::LastLineEnd if rules.line_by_line => is(Assertion::LineEnd),
            Anchor::TextStart => at == 0,
            Anchor::TextEnd => at == text.len(),
            Anchor::LastLineEnd => at_last_line_end,
            Anchor::Caret(_) if !is_regex || rules.line_by_line => is(Assertion::LineStart),
            Anchor::Caret(_) if at == 0 || at == text.len() => at == 0 && !self.settings.not_bol,
            Anchor::Caret(_) if rules.lines => is(Assertion::LineStart),
            Anchor::Caret(multiline) => multiline && text[at - 1] == LINE_FEED,
            Anchor::Dollar(_) if !is_regex || rules.lines => is(Assertion::LineEnd),
            Anchor::Dollar(true) if at < text.len() => text[at] == LINE_FEED,
            Anchor::Dollar(_) => at_last_line_end && !self.settings.not_eol,
        }
    }
}

fn holds_under(
    settings: Settings,
    rules: &Rules,
    assertion: Assertion,
    text: &[u64],
    at: usize,
) -> bool {
    match assertion {
        Assertion::LineStart if settings.not_bol && at == 0 => false,
        Assertion::LineEnd if settings.not_eol && at == text.len() => false,
        _ => holds(rules, assertion, text, at),
    }
}

/// Whether a node that stands for one symbol, and is no variable, covers this one.
pub fn fits(rules: &Rules, node: &Node, symbol: u64) -> bool {
    match node {
        Node::Constant(constant) => {
            let is_same = fold(rules, symbol) == fold(rules, *constant);
            (if rules.dna { stands_for(*constant, symbol) } else { is_same })
                && !(rules.line_by_line && ends_line(symbol))
        }
        Node::Any => covers(rules, None, symbol),
        Node::NotLineFeed => covers(rules, None, symbol) && symbol != LINE_FEED,
        Node::Set(set) => covers(rules, Some(set), symbol),
        Node::Masked { value, mask, negated } => {
            let listed = |symbol: &u64| symbol & mask == *value;
            covers(rules, None, symbol)
                && (listed(&symbol) || cases(rules, symbol).iter().any(listed)) != *negated
        }
        _ => panic!("{node:?} is not one symbol"),
    }
}
