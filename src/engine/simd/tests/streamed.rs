//! Streamed passes, for every width and each instruction set that has them.

use fastrand::Rng;

use super::naive;
use crate::analysis::Problem;
use crate::engine::budget::Budget;
use crate::engine::fixtures::{Text, compile};
use crate::engine::output::Output;
use crate::engine::simd::kernel::{self, WidthKernel};
use crate::engine::simd::op::{Setting, has_stream_pass};
use crate::engine::simd::prober::Prober;
use crate::engine::simd::streamed::Streamed;
use crate::engine::simd::test::Test;
use crate::engine::simd::tile::Tile;
use crate::engine::simd::{Plan, Search, Tuning};
use crate::pattern::{Interrupt, Mode, Options, Unit};
use crate::vector::{Isa, Vector, ones};

/// A pattern that is cut from a text of a few symbols. The text has it again here and there, at times with a change.
fn case(rng: &mut Rng, length: usize) -> (Problem, Text) {
    let (base, letters) = (rng.choice([0, 1 << 8, 1 << 16, 1 << 32]).unwrap(), rng.u64(2..7));
    let mut symbols: Vec<u64> = (0..length).map(|_| base + rng.u64(..letters)).collect();
    let (cut, has_variables) = (symbols[..rng.usize(20..100)].to_vec(), rng.bool());
    for _ in 0..length / 2000 {
        let at = rng.usize(..=length - cut.len());
        symbols[at..][..cut.len()].copy_from_slice(&cut);
        symbols[at + rng.usize(..cut.len())] ^= rng.u64(..2);
    }
    let element =
        |it: &u64| if has_variables { format!("{{v{it}}}") } else { format!(r"\x{{{it:x}}}") };
    let mode = if rng.bool() { Mode::Injective } else { Mode::Function };
    let options = Options::new().mode(mode).unit(Unit::U64);
    (compile(&cut.iter().map(element).collect::<String>(), &options), Text::new(symbols))
}

/// Compares a pass of some random checks with what those checks mean. It returns how many starts have passed.
struct RandomPass<'a>(&'a Text, &'a mut Rng);

impl WidthKernel for RandomPass<'_> {
    type Output = usize;

    fn run<V: Vector, const W: usize>(self, prober: &Prober<'_, V, W>) -> usize {
        let (Self(text, rng), setting) = (self, Setting::of(prober));
        let offer = Streamed::best(&setting, rng.u8(..prober.plan.leading as u8), rng.u32(1..80));
        let Some((streamed, _)) = offer.filter(|_| has_stream_pass::<V>()) else { return 0 };
        let (mut next, mut tile, mut passed) = (rng.usize(1..100), Tile::new(), Vec::new());
        let (first, last) = (next, text.starts(prober.problem).end);
        while let room @ 1.. = streamed.room(prober, next).min(last - next) {
            let (end, size) = (next + room.min(rng.usize(1..9000)), 512 << rng.u8(..4));
            next = streamed.apply(prober, (next..end, size), &mut tile);
            for word in ones(tile.live_words) {
                passed.extend(ones(tile.live.0[word]).map(|bit| tile.first + 64 * word + bit));
            }
        }
        let test = prober.plan.tests[usize::from(streamed.test)];
        let test = Test { yes: test.yes & streamed.checks, no: test.no & streamed.checks, ..test };
        let expected =
            (first..next).filter(|&start| naive::passes(prober.problem, text, &test, start));
        assert!(expected.eq(passed.iter().copied()), "{streamed:?}, {:?}", prober.plan.isa);
        passed.len()
    }
}

#[test]
fn a_pass_keeps_the_starts_that_meet_its_checks() {
    let (mut rng, mut passed) = (Rng::with_seed(5), 0);
    for _ in 0..100 {
        let (problem, text) = case(&mut rng, 12_000);
        for isa in Isa::all() {
            let plan = Plan::new(&problem, isa).unwrap();
            passed += kernel::run(&plan, &problem, text.view(), RandomPass(&text, &mut rng));
        }
    }
    assert_eq!(passed > 1000, Isa::all().any(|isa| isa.register_bytes() >= 32));
}

#[test]
fn a_search_that_comes_to_a_pass_finds_what_the_portable_code_finds() {
    let (mut rng, mut streamed) = (Rng::with_seed(6), 0);
    for _ in 0..40 {
        let (problem, text) = case(&mut rng, 60_000);
        let starts = Isa::all().map(|isa| {
            let (plan, mut tuning) = (Plan::new(&problem, isa).unwrap(), Tuning::NEW);
            let (mut found, mut budget) = (Vec::<usize>::new(), Budget::UNLIMITED);
            let mut take = |starts: &[usize]| {
                found.extend(starts);
                Ok(())
            };
            let search = Search::new(&plan, &problem, text.view(), &mut tuning, Interrupt::never());
            let output = &mut Output::Starts(&mut take);
            search.unwrap().find(text.starts(&problem), &mut budget, output).unwrap();
            streamed += usize::from(tuning.opening.streamed.is_some());
            found
        });
        let starts: Vec<_> = starts.collect();
        assert!(starts[0].len() > 3 && starts.iter().all(|found| *found == starts[0]));
    }
    assert_eq!(streamed > 10, Isa::all().any(|isa| isa.register_bytes() >= 32), "{streamed}");
}
