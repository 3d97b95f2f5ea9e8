//! A full recording stops between two starts, and the search can go on from there.

use super::runs::{Runs, collect};
use crate::search::recording::{Detail, Recording};
use crate::strategy::{Sink, State};

const TEXT: &[u8] = b"aaaaaaa.aa-aaa.a";

#[test]
fn recordings_of_any_size_add_up_to_one_search() {
    for runs in Runs::all() {
        for limit in [1, 4, 10, 1000] {
            let (mut input, mut state, mut recording) =
                (runs.whole(TEXT), State::default(), Recording::default());
            let mut recordings = 0;
            let found = collect(|sink| {
                while !input.starts.is_empty() {
                    let wanted = (Detail::Matches, limit);
                    input.starts.start = recording.record(&*runs, &input, &mut state, wanted)?;
                    recording.replay(sink)?;
                    recordings += 1;
                }
                Ok(())
            });
            assert_eq!(found, runs.matches(TEXT));
            assert_eq!(recordings == 1, limit == 1000);
        }
    }
}

#[test]
fn the_matches_of_one_start_stay_together() {
    let (runs, mut recording) = (Runs::new(None, false), Recording::default());
    let reached =
        recording.record(&*runs, &runs.whole(TEXT), &mut State::default(), (Detail::Starts, 1));
    let mut starts = Vec::new();
    let mut take = |found: &[usize]| {
        starts.extend_from_slice(found);
        Ok(())
    };
    recording.replay(&mut Sink::Starts(&mut take)).unwrap();
    assert_eq!((reached, starts), (Ok(1), vec![0, 0]));
}

#[test]
fn a_count_is_never_full() {
    let (runs, mut recording, mut count) = (Runs::new(None, false), Recording::default(), 100);
    let reached =
        recording.record(&*runs, &runs.whole(TEXT), &mut State::default(), (Detail::Count, 1));
    recording.replay(&mut Sink::Count(&mut count)).unwrap();
    assert_eq!((reached, count), (Ok(TEXT.len() + 1), 100 + runs.matches(TEXT).len() as u64));
}
