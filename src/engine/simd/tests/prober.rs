//! The answers to each probe, for every instruction set and width.

use fastrand::Rng;

use super::naive;
use crate::engine::fixtures::{Text, compile};
use crate::engine::simd::Plan;
use crate::engine::simd::kernel::{self, WidthKernel};
use crate::engine::simd::prober::Prober;
use crate::engine::simd::test::Probe;
use crate::pattern::{Options, Unit};
use crate::vector::{Isa, Prefetch, Vector, low_bits};

/// Its classes have one range, a few, and too many for vectors. Its assertion gives the plan contexts.
const CLASSES: &str = r"[a-b][\n_b\x{100}-\x{10000}][acegikmoqsuwyACEGIKMO]\b";
const PROBES: [Probe; 11] = [
    Probe::Gap(1),
    Probe::Gap(70),
    Probe::Equals(0),
    Probe::Equals(0x61),
    // A narrow text must not take this for its low byte.
    Probe::Equals(0x1_0000_0061),
    Probe::In(0),
    Probe::In(1),
    Probe::In(2),
    Probe::InLine,
    Probe::WordSymbol,
    Probe::WordBoundary,
];

struct CheckAnswers<'a>(&'a Text);

impl WidthKernel for CheckAnswers<'_> {
    type Output = ();

    fn run<V: Vector, const W: usize>(self, prober: &Prober<'_, V, W>) {
        let stream = |probe, at, words: &mut [u64]| {
            let mut prefetch = Prefetch::NONE;
            prober.stream(probe, at, words, &mut prefetch);
        };
        let word = |probe, at, count| prober.word_apart(probe, at, count);
        let expected = |probe, at| naive::answer(prober.problem, self.0, probe, at);
        let name =
            format!("{:?} on {} symbols of {W} bytes", prober.plan.isa, self.0.symbols.len());
        check(&name, self.0.symbols.len(), &expected, &word, &stream);
    }
}

fn check(
    name: &str,
    length: usize,
    answer: &dyn Fn(Probe, isize) -> bool,
    word: &dyn Fn(Probe, isize, usize) -> u64,
    stream: &dyn Fn(Probe, usize, &mut [u64]),
) {
    for probe in PROBES {
        let expected = |at, count| naive::word(count, |bit| answer(probe, at + bit as isize));
        let first = if matches!(probe, Probe::Gap(_) | Probe::Equals(_)) { 0 } else { -1 };
        for at in (first..=length as isize).filter(|at| *at < 4 || length as isize - at < 140) {
            for count in [1, 17, 64] {
                let found = word(probe, at, count) & low_bits(count);
                assert_eq!(found, expected(at, count), "{probe:?} at {at}, {name}");
            }
        }
        for at in [0, 1, length / 2] {
            let mut words = [0x5555; 20];
            stream(probe, at, &mut words);
            let wanted = std::array::from_fn(|index| expected((at + 64 * index) as isize, 64));
            assert_eq!(words, wanted, "a stream of {probe:?} from {at}, {name}");
        }
    }
}

#[test]
fn answers_are_right_up_to_both_ends_of_a_text() {
    let (problem, mut rng) = (compile(CLASSES, &Options::new().unit(Unit::U64)), Rng::with_seed(1));
    for widest in [0xE1, 0x6161, 0x1_0061, 0x1_0000_0061] {
        for length in [1, 7, 33, 100, 1100] {
            let letters = [0, 0x0A, 0x20, 0x5F, 0x61, 0x61, 0x62, widest];
            let symbols = (1..length).map(|_| rng.choice(letters).unwrap());
            let text = Text::new(symbols.chain([widest]).collect());
            for isa in Isa::all() {
                let plan = Plan::new(&problem, isa).unwrap();
                kernel::run(&plan, &problem, text.view(), CheckAnswers(&text));
            }
        }
    }
}
