//! Each method on its own against a naive unifier, on texts in which many windows match or nearly do.

use fastrand::Rng;

use super::fallback::Method;
use super::*;
use crate::pattern::{Mode, SymbolSet, Unit};
use crate::syntax::from_example;
use crate::text::Width;

/// The symbols from this one on are variables.
const FIRST_VARIABLE: u16 = 4;

#[derive(Debug)]
struct Case {
    unify: Unify,
    mode: Mode,
    example: Vec<u16>,
    text: Vec<u16>,
}

impl Case {
    fn new(rng: &mut Rng, example: Vec<u16>, text: Vec<u16>) -> Self {
        let unify = [Unify::One, Unify::Two, Unify::Two][rng.usize(..3)];
        Self { unify, mode: [Mode::Injective, Mode::Function][rng.usize(..2)], example, text }
    }

    fn unifier(&self, options: Options) -> Unifier {
        let parameters = SymbolSet::new([FIRST_VARIABLE.into()..=0xffff]).unwrap();
        let options =
            options.unit(Unit::U16).mode(self.mode).parameters(parameters).unify(self.unify);
        let tree = from_example(self.example.iter().map(|&it| it.into()), &options).unwrap();
        Unifier::new(tree, self.unify, &options, Isa::best(None).unwrap()).unwrap().0
    }

    fn symbols(&self) -> Symbols<'_> {
        Symbols::new(bytemuck::cast_slice(&self.text), Width::Two)
    }

    /// Gives each term a label, and relabels a whole component at each join.
    fn unifies(&self, window: &[u16]) -> bool {
        let side = if self.unify == Unify::One { 1 } else { 2 };
        let term = |symbol: u16, side: u8| (side * u8::from(symbol >= FIRST_VARIABLE), symbol);
        let mut labels = std::collections::BTreeMap::new();
        for (index, (&own, &other)) in self.example.iter().zip(window).enumerate() {
            let [one, other] =
                [term(own, 1), term(other, side)].map(|term| *labels.entry(term).or_insert(index));
            labels.values_mut().filter(|it| one != other && **it == one).for_each(|it| *it = other);
        }
        let mut seen = std::collections::HashSet::new();
        let is_limited = |kind: u8| kind == 0 || self.mode == Mode::Injective;
        labels.iter().all(|(&(kind, _), &label)| !is_limited(kind) || seen.insert((kind, label)))
    }

    /// Holds a method to the naive answer, and returns the numbers of windows that fail and that match.
    fn check(&self, unifier: &Unifier, method: Method) -> [usize; 2] {
        let (UnifyScratch { graph, fallback, .. }, mut counts) =
            (&mut UnifyScratch::default(), [0; 2]);
        let matches = unifier.fallbacks.run(
            method,
            &unifier.example,
            graph,
            (fallback, Interrupt::never()),
            self.symbols(),
        );
        let matches = matches.unwrap();
        for (start, window) in self.text.windows(self.example.len()).enumerate() {
            let found = matches[start / 64] >> (start % 64) & 1 != 0;
            assert_eq!(found, self.unifies(window), "at {start} in {self:?}");
            counts[usize::from(found)] += 1;
        }
        counts
    }
}

/// A period of a few symbols. Each turn renames its variables by a permutation, and some are new each time.
fn periodic(rng: &mut Rng, period: usize, length: usize) -> Vec<u16> {
    let (first, letters) = ([0, 2, FIRST_VARIABLE][rng.usize(..3)], rng.u16(5..12));
    let mut string: Vec<u16> = (0..period).map(|_| rng.u16(first..letters)).collect();
    let mut renamed: Vec<u16> = (0..letters).collect();
    if rng.bool() {
        rng.shuffle(&mut renamed[FIRST_VARIABLE.into()..]);
    }
    if rng.u8(..3) == 0 {
        renamed[usize::from(letters) - 1] = letters;
    }
    while string.len() < length {
        let old = string[string.len() - period];
        string.push(renamed.get(usize::from(old)).copied().unwrap_or(old + 1));
    }
    string
}

/// A text that goes on as the example does, or in another way, with a few symbols changed.
fn related_pair(rng: &mut Rng, length: usize, extra: usize) -> (Vec<u16>, Vec<u16>) {
    let period = rng.usize(1..=length / 20);
    let whole = periodic(rng, period, length + extra);
    let mut text =
        if rng.u8(..3) == 0 { periodic(rng, period, whole.len()) } else { whole.clone() };
    let (old, new) = (rng.u16(..8), rng.u16(..12));
    text.iter_mut().filter(|it| **it == old && rng.bool()).for_each(|it| *it = new);
    for _ in 0..rng.usize(..4) {
        text[rng.usize(..whole.len())] = rng.u16(..12);
    }
    (whole[..length].to_vec(), text)
}

fn assert_both_outcomes(counts: impl Iterator<Item = [usize; 2]>) {
    let mixed = counts.filter(|counts| counts.iter().all(|&count| count > 0)).count();
    assert!(mixed >= 20, "only {mixed} cases have windows of both kinds");
}

#[test]
fn sliding_agrees_with_the_naive_unifier() {
    let rng = &mut Rng::with_seed(1);
    assert_both_outcomes((0..200).filter_map(|_| {
        let (length, extra) = (rng.usize(20..130), rng.usize(..300));
        let (example, text) = related_pair(rng, length, extra);
        let case = Case::new(rng, example, text);
        let unifier = case.unifier(Options::new());
        unifier.fallbacks.sliding.is_some().then(|| case.check(&unifier, Method::Sliding))
    }));
}

#[test]
fn sums_agree_with_the_naive_unifier() {
    let rng = &mut Rng::with_seed(2);
    assert_both_outcomes((0..150).filter_map(|_| {
        let (length, extra) = (rng.usize(60..130), rng.usize(..300));
        let (mut example, text) = related_pair(rng, length, extra);
        for _ in 0..rng.usize(..3) {
            example[rng.usize(..length)] = rng.u16(..20);
        }
        let case = Case::new(rng, example, text);
        let mut unifier = case.unifier(Options::new());
        let sums = unifier.fallbacks.sums.take()?;
        unifier.fallbacks.sums = Some(sums.with_limb_bits([1, 2, 14][rng.usize(..3)]));
        Some(case.check(&unifier, Method::Sums))
    }));
}

#[test]
fn a_period_may_rename_the_variables_of_two_substitutions_only() {
    let period = |unify, example: Vec<u16>| {
        let unifier =
            Case { unify, mode: Mode::Injective, example, text: vec![] }.unifier(Options::new());
        unifier.fallbacks.sliding.map(|sliding| sliding.period())
    };
    assert_eq!(period(Unify::Two, (4..100).collect()), Some(1));
    assert_eq!(period(Unify::One, (4..100).collect()), None);
    assert_eq!(period(Unify::Two, [0, 4, 0, 5].repeat(25)), Some(2));
    assert_eq!(period(Unify::One, [0, 4, 0, 5].repeat(25)), Some(4));
}

/// The fallback that takes over the first block, if one does.
fn chosen(case: &Case, options: Options) -> Option<Method> {
    let (unifier, output) = (case.unifier(options), &mut Output::Count(&mut 0));
    let block = 0..unifier.fallbacks.block_starts();
    let outcome = unifier.verify(
        case.symbols(),
        block,
        (&mut UnifyScratch::default(), Interrupt::never()),
        output,
    );
    outcome.unwrap().map(|(choice, _)| choice.method)
}

#[test]
fn only_a_hard_block_goes_to_a_fallback_that_fits() {
    let rng = &mut Rng::with_seed(3);
    let case = |example, text| Case { unify: Unify::Two, mode: Mode::Injective, example, text };
    let mixed: Vec<u16> = (0..1000).map(|_| rng.u16(3..=4)).collect();
    let easy = case(mixed.clone(), (0..20_000).map(|_| rng.u16(..9)).collect());
    assert_eq!(chosen(&easy, Options::new()), None);
    let hard = case(mixed, vec![9; 20_000]);
    assert_eq!(chosen(&hard, Options::new()), Some(Method::Sums));
    assert_eq!(chosen(&hard, Options::new().table_limit(10_000)), None);
    let distinct = case((4..1004).collect(), (4..20_000).collect());
    assert_eq!(chosen(&distinct, Options::new()), Some(Method::Sliding));
}

#[test]
fn the_filter_leaves_few_starts_of_a_random_text_in_any_problem() {
    let rng = &mut Rng::with_seed(4);
    for _ in 0..12 {
        let text: Vec<u16> = (0..5000).map(|_| rng.u16(..8)).collect();
        let case = Case::new(rng, text[100..124].to_vec(), text);
        let (unifier, mut alive) = (case.unifier(Options::new()), [0; TILE_WORDS]);
        let codes = &mut Codes::default();
        unifier.filter.apply(&unifier.example, case.symbols(), 0..4096, codes, &mut alive);
        assert!(alive[1] >> 36 & 1 == 1 && crate::vector::ones_in(&alive) < 40, "{case:?}");
    }
}
