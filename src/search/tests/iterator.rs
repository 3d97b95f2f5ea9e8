//! The iterator gives what one search does, and searches little ahead of its caller.

use std::sync::atomic::Ordering::Relaxed;

use fastrand::Rng;

use super::runs::{Runs, summary, text};
use crate::pattern::{Error, ErrorKind};
use crate::search::MatchIterator;

#[test]
fn it_gives_every_match_of_dense_and_of_sparse_texts() {
    for (longest, apart) in [(40, 2), (3, 5000)] {
        let text = text(&mut Rng::with_seed(1), 30_000, longest, apart);
        for runs in Runs::all() {
            let found = MatchIterator::new(&*runs, Ok(runs.whole(&text)));
            let found: Vec<_> = found.map(|found| summary(&found.unwrap())).collect();
            assert_eq!(found, runs.matches(&text));
        }
    }
}

#[test]
fn it_searches_about_twice_as_far_as_the_first_match() {
    let (runs, mut text) = (Runs::new(None, false), vec![b'.'; 100_000]);
    text[10_000] = b'a';
    let first = MatchIterator::new(&*runs, Ok(runs.whole(&text))).next().unwrap().unwrap();
    assert_eq!(summary(&first), (10_000, 10_001, 0));
    assert!(runs.searched.load(Relaxed) <= 20_000);
}

#[test]
fn an_error_follows_the_matches_before_it_and_is_the_last_item() {
    let runs = Runs::new(None, false);
    let items = |input| -> Vec<_> {
        let items = MatchIterator::new(&*runs, input);
        items.map(|item| item.map(|found| found.start()).map_err(|error| error.kind())).collect()
    };
    assert_eq!(items(Ok(runs.whole(b"a.a!a"))), [Ok(0), Ok(2), Err(ErrorKind::Limit)]);
    assert_eq!(items(Err(Error::limit("no input"))), [Err(ErrorKind::Limit)]);
}
