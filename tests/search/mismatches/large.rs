//! Budgets and texts that are too large for the naive matcher, each against a simple search for that kind of pattern.

use std::ops::ControlFlow;

use fastrand::Rng;
use varmatch::{Match, Options, Pattern};

fn all(pattern: &Pattern, text: &[u8]) -> Vec<(usize, usize, usize)> {
    let plain = |it: Match| (it.range().start, it.range().end, it.mismatches());
    pattern.find_iter(text).map(|it| plain(it.unwrap())).collect()
}

fn bases(rng: &mut Rng, length: usize) -> Vec<u8> {
    (0..length).map(|_| b"ACGT"[rng.usize(..4)]).collect()
}

fn distance(one: &[u8], other: &[u8]) -> usize {
    one.iter().zip(other).filter(|(one, other)| one != other).count()
}

#[test]
fn constants_with_counters_of_every_size() {
    let mut rng = Rng::with_seed(1);
    let mut text = bases(&mut rng, 9000);
    for most in [1, 2, 3, 4, 7, 8, 30, 255, 256] {
        let probe = bases(&mut rng, 2 * most + 8);
        for (at, wrong) in [(0, most), (2040, most + 1), (9000 - probe.len(), most - 1)] {
            text[at..at + probe.len()].copy_from_slice(&probe);
            text[at..].iter_mut().step_by(2).take(wrong).for_each(|base| *base = b'N');
        }
        let windows = text
            .windows(probe.len())
            .enumerate()
            .map(|(at, it)| (at, at + it.len(), distance(it, &probe)));
        let right = Vec::from_iter(windows.filter(|it| it.2 <= most));
        assert!(right.len() >= 2);
        assert_eq!(
            all(&Pattern::compile(&probe, &Options::new().mismatches(most)).unwrap(), &text),
            right
        );
    }
}

/// With so many offers, the heaviest matching takes several rounds to break its ties.
#[test]
fn the_distance_in_injective_mode_is_that_of_the_best_permutation() {
    fn permutations(count: usize) -> Vec<Vec<u8>> {
        let Some(last) = count.checked_sub(1) else { return vec![Vec::new()] };
        let longer = |own: Vec<u8>| {
            (0..count).map(move |at| [&own[..at], &[last as u8], &own[at..]].concat())
        };
        permutations(last).into_iter().flat_map(longer).collect()
    }
    let (mut rng, permutations) = (Rng::with_seed(2), permutations(7));
    for _ in 0..40 {
        let length = rng.usize(20..120);
        let [shape, text] = [(); 2].map(|()| Vec::from_iter((0..length).map(|_| rng.u8(..7))));
        let excused = |values: &Vec<u8>| {
            Vec::from_iter((0..length).filter(|&at| values[usize::from(shape[at])] != text[at]))
        };
        let right = permutations
            .iter()
            .map(excused)
            .min_by(|one, other| one.len().cmp(&other.len()).then(other.cmp(one)))
            .unwrap();
        let find = |most| {
            Pattern::from_example(&shape, &Options::new().mismatches(most))
                .unwrap()
                .find(&text)
                .unwrap()
        };
        assert!(
            find(right.len())
                .unwrap()
                .excused()
                .iter()
                .map(|&at| at as usize)
                .eq(right.iter().copied())
        );
        assert_eq!(find(right.len() - 1), None);
    }
}

/// Without their filters and the index, these would take many times the work limit.
#[test]
fn distant_copies_and_hairpins_stay_within_a_low_work_limit() {
    let reversed = |word: &[u8]| {
        Vec::from_iter(
            word.iter()
                .rev()
                .map(|base| b"TGCA"[b"ACGT".iter().position(|it| it == base).unwrap()]),
        )
    };
    let mut rng = Rng::with_seed(3);
    let mut text = bases(&mut rng, 6000);
    for turn in 0..24 {
        let (from, gap) = (200 * turn, [10, 100, 900][turn % 3]);
        let word = text[from..from + 30].to_vec();
        let mut copy = if turn % 2 == 0 { word } else { reversed(&word) };
        (0..turn / 6).for_each(|_| copy[rng.usize(..30)] ^= 6);
        copy.iter_mut().filter(|base| !b"ACGT".contains(base)).for_each(|base| *base = b'A');
        text[from + 30 + gap..][..30].copy_from_slice(&copy);
    }
    for (gap, most) in [("{0,20}?", 20), ("{0,1000}", 1000), ("*?", 6000)] {
        for copy in ["{w}", "{~w}"] {
            let end_at = |(at, word): (usize, &[u8])| {
                let word = if copy == "{w}" { word.to_vec() } else { reversed(word) };
                let later = text[at + 30..].windows(30).take(most + 1).enumerate();
                let is_near = |it: &[u8]| {
                    it.iter().zip(&word).filter(|(one, other)| one != other).nth(2).is_none()
                };
                let mut near = later
                    .filter(|it| is_near(it.1))
                    .map(|(gap, it)| (at, at + gap + 60, distance(it, &word)));
                if gap.ends_with('?') { near.next() } else { near.next_back() }
            };
            let right = Vec::from_iter(text.windows(30).enumerate().filter_map(end_at));
            assert!(right.len() > 3, "{gap}{copy}");
            let options = Options::new().work_limit(4_000_000).dna(true);
            let pattern =
                Pattern::compile(format!("{{w:.{{30}}}}.{gap}({copy}){{s<=2}}"), &options).unwrap();
            assert_eq!(all(&pattern, &text), right, "{gap}{copy}");
            let (mut stream, mut count) = (pattern.stream().unwrap(), 0);
            let mut add = |_: &Match| {
                count += 1;
                ControlFlow::Continue(())
            };
            text.chunks(700)
                .for_each(|chunk| assert!(stream.write(chunk, &mut add).unwrap().is_continue()));
            assert!(stream.finish(add).unwrap().is_continue());
            assert_eq!(count, right.len(), "{gap}{copy}");
        }
    }
}
