//! Threads give what one search does, in its order, also when their guesses are wrong.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;

use fastrand::Rng;

use super::runs::{Runs, collect, text, try_collect};
use crate::pattern::Stop;
use crate::strategy::{Input, Sink, Strategy};

/// Eight shares.
const LENGTH: usize = 2 << 20;

fn sparse_text() -> Vec<u8> {
    text(&mut Rng::with_seed(1), LENGTH, 12, 2000)
}

/// Compares the matches, the starts and the count with those of one thread.
fn check(runs: &std::sync::Arc<Runs>, text: &[u8]) {
    let (expected, searcher, input) = (runs.matches(text), runs.searcher(3), runs.whole(text));
    assert!(collect(|sink| searcher.search_once(&input, sink).map(drop)) == expected);

    let mut starts = Vec::new();
    let mut take = |found: &[usize]| {
        starts.extend(found.iter().map(|&start| start as u64));
        Ok(())
    };
    assert_eq!(searcher.search_once(&input, &mut Sink::Starts(&mut take)), Ok(input.starts.end));
    assert!(starts.into_iter().eq(expected.iter().map(|found| found.0)));

    let mut count = 0;
    assert_eq!(searcher.search_once(&input, &mut Sink::Count(&mut count)), Ok(input.starts.end));
    assert_eq!(count, expected.len() as u64);
}

#[test]
fn matches_come_in_order_and_helpers_find_some() {
    let (text, all) = (sparse_text(), Runs::all());
    all.iter().for_each(|runs| check(runs, &text));
    // Which thread takes a share is up to the system, so this may take a few searches.
    let is_helped = |_| {
        all[0].searcher(3).search_once(&all[0].whole(&text), &mut Sink::Count(&mut 0)).unwrap();
        all[0].searched_by_helpers.load(Relaxed) > 0
    };
    assert!((0..1000).any(is_helped));
}

#[test]
fn a_share_with_too_many_matches_to_record_is_finished_by_the_caller() {
    check(&Runs::new(Some(5), false), &text(&mut Rng::with_seed(2), LENGTH / 2, 3, 4));
}

#[test]
fn a_wrong_guess_at_where_a_share_resumes_is_put_right() {
    // Inside one long run, a search that begins at another place never falls into step.
    for dots in [1, 2] {
        let mut text = vec![b'a'; LENGTH / 2];
        text[..dots].fill(b'.');
        check(&Runs::new(Some(5), true), &text);
    }
}

#[test]
fn a_guess_is_nearly_always_right_on_ordinary_text() {
    let (runs, text) = (Runs::new(None, true), sparse_text());
    collect(|sink| runs.searcher(3).search_once(&runs.whole(&text), sink).map(drop));
    assert!(runs.searched.load(Relaxed) < text.len() + text.len() / 50);
}

#[test]
fn an_incomplete_text_is_searched_up_to_its_first_undecided_start() {
    let (runs, mut text) = (Runs::new(None, true), sparse_text());
    // The last run covers more than a share, and more of it may follow.
    let undecided = text.len() - 300_000;
    text[undecided - 1] = b'.';
    text[undecided..].fill(b'a');
    let input = Input { is_complete: false, starts: 0..text.len(), ..runs.whole(&text) };
    let found = collect(|sink| {
        assert_eq!(runs.searcher(3).search_once(&input, sink), Ok(undecided));
        Ok(())
    });
    assert!(found == runs.matches(&text[..undecided]));
}

#[test]
fn an_error_comes_at_its_place_among_the_matches() {
    let (runs, mut text) = (Runs::new(Some(5), true), sparse_text());
    text[LENGTH * 3 / 4] = b'!';
    let alone = try_collect(|sink| runs.search_once(&runs.whole(&text), sink).map(drop));
    assert!(matches!(alone.1, Err(Stop::Failed(_))));
    assert!(
        try_collect(|sink| runs.searcher(3).search_once(&runs.whole(&text), sink).map(drop))
            == alone
    );
}

#[test]
fn no_match_follows_the_one_at_which_the_caller_stops() {
    let (runs, text, mut late) = (Runs::new(Some(5), false), sparse_text(), 0);
    let mut on_match = |found: &crate::Match| {
        late += usize::from(found.start() > LENGTH as u64 / 2);
        if late > 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let flow = runs.searcher(3).search_once(&runs.whole(&text), &mut Sink::Matches(&mut on_match));
    assert_eq!((flow, late), (Err(Stop::Enough), 1));
}
