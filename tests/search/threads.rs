//! Texts long enough for several rounds of threads, against the same search on one.

use std::ops::ControlFlow;

use varmatch::{Match, Options, Pattern, PatternSet, Unit};

/// Few matches, but for stretches in which every position has one, too many for a share to hold.
fn text() -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(5);
    let mut text: Vec<u8> = (0..16 << 20).map(|_| rng.u8(b'a'..=b'p')).collect();
    for _ in 0..6 {
        let at = rng.usize(..text.len() - 100_000);
        text[at..at + 100_000].chunks_mut(2).for_each(|pair| pair.copy_from_slice("я".as_bytes()));
    }
    text
}

/// The library's threads, where the system lists them.
fn workers_are_running() -> bool {
    let Ok(tasks) = std::fs::read_dir("/proc/self/task") else { return true };
    let mut names =
        tasks.flatten().flat_map(|task| std::fs::read_to_string(task.path().join("comm")));
    names.any(|name| name.starts_with("varmatch-"))
}

/// The first `most` matches, and whether threads were seen.
fn collect(
    most: usize,
    scan: impl FnOnce(&mut dyn FnMut(&Match) -> ControlFlow<()>) -> varmatch::Result<ControlFlow<()>>,
) -> (Vec<(u64, u64, usize)>, bool) {
    let (mut all, mut threaded) = (Vec::new(), false);
    let flow = scan(&mut |found| {
        threaded = threaded || all.len() % 1000 == 0 && workers_are_running();
        all.push((found.start(), found.end(), found.pattern_index()));
        if all.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    assert_eq!(flow.unwrap().is_break(), all.len() == most);
    (all, threaded)
}

#[test]
fn threads_give_the_matches_of_one_in_order() {
    let text = text();
    let sources = ["{x}{y}{x}{y}", "{x}{y}{y}{x}"];
    for (unit, non_overlapping, threads) in
        [(Unit::U8, false, 2), (Unit::Utf8, true, 3), (Unit::Utf8, false, 5)]
    {
        let alone = Options::new()
            .unit(unit)
            .non_overlapping(non_overlapping)
            .mode(varmatch::Mode::Function);
        let both = [alone.clone(), alone.threads(threads)];

        let [one, many] =
            both.each_ref().map(|options| Pattern::compile(sources[0], options).unwrap());
        let (expected, _) = collect(usize::MAX, |take| one.scan(&text, take));
        assert!(expected.len() > 100_000);
        assert_eq!(many.count(&text).unwrap(), expected.len());
        for most in [usize::MAX, expected.len() * 3 / 4] {
            let (found, threaded) = collect(most, |take| many.scan(&text, take));
            assert!(threaded && found == expected[..most.min(expected.len())]);
        }

        let [one, many] =
            both.each_ref().map(|options| PatternSet::compile(sources, options).unwrap());
        let (expected, _) = collect(usize::MAX, |take| one.scan(&text, take));
        let (found, threaded) = collect(usize::MAX, |take| many.scan(&text, take));
        assert!(threaded && found == expected);
        assert_eq!(many.count(&text).unwrap(), expected.len());
    }
}
