//! A stream gives what one search does, wherever its text is cut, and keeps little of the text.

use std::sync::atomic::Ordering::Relaxed;

use fastrand::Rng;

use super::runs::{Found, Runs, collect, text};
use crate::search::Tail;

fn streamed<'a>(tail: &mut Tail, mut chunks: impl Iterator<Item = &'a [u8]>) -> Vec<Found> {
    collect(|sink| {
        chunks.try_for_each(|chunk| tail.write(chunk, sink))?;
        tail.finish(sink)
    })
}

#[test]
fn a_short_text_may_be_cut_at_any_two_places() {
    let text = b"aaaaaaa-aaa.a-a.aaaaaa";
    for runs in Runs::all() {
        let (mut tail, expected) = (Tail::new(runs.searcher(1)), runs.matches(text));
        for second in 0..=text.len() {
            for first in 0..=second {
                let chunks = [&text[..first], &text[first..second], &text[second..]];
                assert_eq!(streamed(&mut tail, chunks.into_iter()), expected, "{chunks:?}");
                tail.reset();
            }
        }
    }
}

#[test]
fn chunks_that_are_searched_in_place_may_begin_deep_inside_a_match() {
    let mut rng = Rng::with_seed(1);
    for longest in [4, 300, 1500] {
        let text = text(&mut rng, 20_000, longest, 3);
        for runs in Runs::all() {
            let mut rest = &text[..];
            let chunks = std::iter::from_fn(|| {
                let most = rng.choice([3, 1100, 5000]).unwrap();
                let length = rng.usize(most / 2..=most).min(rest.len());
                rest.split_off(..length).filter(|chunk| !chunk.is_empty())
            });
            assert_eq!(streamed(&mut Tail::new(runs.searcher(1)), chunks), runs.matches(&text));
        }
    }
}

#[test]
fn a_match_comes_with_the_write_that_decides_it() {
    let mut tail = Tail::new(Runs::new(None, true).searcher(1));
    assert_eq!(collect(|sink| tail.write(b"a.aa", sink)), [(0, 1, 0)]);
    assert_eq!(collect(|sink| tail.write(b"a", sink)), []);
    assert_eq!(collect(|sink| tail.write(b".", sink)), [(2, 5, 0), (2, 4, 1)]);
}

#[test]
fn the_tail_does_not_grow_with_the_text() {
    let text = text(&mut Rng::with_seed(2), 50_000, 20, 3);
    for (runs, size) in Runs::all().iter().flat_map(|runs| [(runs, 7), (runs, 4000)]) {
        let mut tail = Tail::new(runs.searcher(1));
        for chunk in text.chunks_exact(size) {
            collect(|sink| tail.write(chunk, sink));
            assert!(tail.held() < 100, "{} bytes after a chunk of {size}", tail.held());
        }
    }
}

#[test]
fn a_long_undecided_match_is_not_searched_again_for_every_byte() {
    let (runs, length) = (Runs::new(None, true), 20_000);
    let mut tail = Tail::new(runs.searcher(1));
    for _ in 0..length {
        assert_eq!(collect(|sink| tail.write(b"a", sink)), []);
    }
    assert!(runs.searched.load(Relaxed) < 20 * length);
}
