//! Buffers and streams past 4 GiB. The buffers are untouched zero pages, which take no memory.

use std::ops::ControlFlow::Continue;

use varmatch::{Match, Options, Pattern, PatternSet, Unit};

use crate::child::{each_in_a_process, peak_memory};
use crate::support::fence::Fence;

const EDGE: usize = 1 << 32;
const SIZE: usize = EDGE + (1 << 22);
const STARTS: [usize; 4] = [5, EDGE - 2, EDGE + 4093, SIZE - 4];
const SHAPE: &str = "{x}{y}{y}{x}";

fn in_bounded_memory(parts: Vec<Options>, work: impl Fn(&Options, &mut [u8])) {
    let named = parts.into_iter().enumerate().map(|(index, part)| (format!("part {index}"), part));
    each_in_a_process(named, |options| {
        work(&options, &mut Fence::new(SIZE).bytes()[..SIZE]);
        assert!(peak_memory() < 128 << 20, "{} bytes with {options:?}", peak_memory());
    });
}

fn ways_to_read() -> Vec<Options> {
    vec![Options::new(), Options::new().unit(Unit::Utf8), Options::new().threads(2)]
}

fn plant(text: &mut [u8]) {
    STARTS.iter().for_each(|&start| text[start..start + 4].copy_from_slice(b"abba"));
}

#[test]
#[ignore = "heavy: run by .ci/run limits"]
fn a_buffer_gives_right_offsets() {
    in_bounded_memory(ways_to_read(), |options, text| {
        plant(text);
        let pattern = Pattern::compile(SHAPE, options).unwrap();
        let ranges: Vec<_> = pattern.find_iter(text).map(|found| found.unwrap().range()).collect();
        assert_eq!(ranges, STARTS.map(|start| start..start + 4));
        for skipped in [0, 2] {
            let mut starts = [0; 5];
            let written = pattern.find_all(text, STARTS[skipped] - 1, &mut starts).unwrap();
            assert_eq!(starts[..written], STARTS[skipped..]);
        }
        assert_eq!(pattern.match_at(text, STARTS[2]).unwrap().unwrap().values(), [97, 98]);
    });
}

#[test]
#[ignore = "heavy: run by .ci/run limits"]
fn a_set_and_its_stream_give_right_offsets() {
    in_bounded_memory(ways_to_read(), |options, text| {
        plant(text);
        let set = PatternSet::compile([SHAPE, "abba"], options).unwrap();
        let mut found = Vec::new();
        let mut note = |it: &Match| {
            found.push((it.start() as usize, it.pattern_index()));
            Continue(())
        };
        assert_eq!(set.scan(text, &mut note), Ok(Continue(())));
        let mut stream = set.stream().unwrap();
        for chunk in text.chunks(1 << 16) {
            assert_eq!(stream.write(chunk, &mut note), Ok(Continue(())));
        }
        assert_eq!(stream.finish(&mut note), Ok(Continue(())));
        assert_eq!(found, STARTS.map(|start| [(start, 0), (start, 1)]).concat().repeat(2));
    });
}

#[test]
#[ignore = "heavy: run by .ci/run limits"]
fn every_position_matches() {
    in_bounded_memory(ways_to_read(), |options, text| {
        let pattern = Pattern::compile("{x}{x}", options).unwrap();
        assert_eq!(pattern.count(text), Ok(SIZE - 1));
        let mut starts = [0; 100];
        assert_eq!(pattern.find_all(text, EDGE - 50, &mut starts), Ok(100));
        assert!(starts.into_iter().eq(EDGE - 50..EDGE + 50));

        // The stream counts up to the last 64 MiB, and reports each of their matches.
        let (counted, reported) = text.split_at(SIZE - (64 << 20));
        let mut stream = pattern.stream().unwrap();
        let mut next = counted.chunks(99_999).map(|chunk| stream.write_count(chunk).unwrap()).sum();
        let flow = stream.write(reported, |found| {
            assert_eq!(found.start(), next);
            next += 1;
            Continue(())
        });
        assert_eq!((flow, next), (Ok(Continue(())), SIZE as u64 - 1));
        assert_eq!(pattern.scan(reported, |_| Continue(())), Ok(Continue(())));
    });
}
