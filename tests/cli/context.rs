//! The symbols around a match in raw reading.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::{Folder, search};

#[test]
fn the_match_stands_in_brackets_among_its_context() {
    let run = |options: &[&str]| {
        search(&[options, &["--hex", "03 {x}"]].concat(), [1, 2, 3, 4, 5]).found()
    };
    assert_eq!(run(&["-A1"]), "2:[03 04] 05\tx=04\n");
    assert_eq!(run(&["-B1"]), "2:02 [03 04]\tx=04\n");
    assert_eq!(run(&["-C9", "-A0"]), "2:01 02 [03 04]\tx=04\n");
    assert_eq!(run(&["-C", &usize::MAX.to_string()]), "2:01 02 [03 04] 05\tx=04\n");
    assert_eq!(run(&["-C1", "-c"]), "1\n");
}

#[test]
fn json_has_the_context_as_numbers() {
    let object = json!({
        "path": "(standard input)", "start": 0, "end": 2, "values": {}, "before": [], "after": [0x0304], "text": "0102",
    });
    let run = search(&["--unit=u16be", "--hex", "--json", "-C2", "0102"], [1, 2, 3, 4]);
    assert_eq!(run.objects(), [object]);
}

#[test]
fn context_and_decoding_have_their_own_lengths() {
    let out = search(&["--key=add", "-B1", "--decode=2", "bdf"], "xyzceg012").found();
    assert_eq!(out, "3:7a [63 65 67]\tadd 01\txybdf/0\n");
}

#[test]
fn context_is_whole_across_reads_of_files_and_pipes() {
    let mut rng = Rng::with_seed(1);
    let mut data: Vec<u8> = (0..400_000).map(|_| rng.u8(..200)).collect();
    let starts = [1, (128 << 10) - 9, (128 << 10) - 1, (128 << 10) + 4, (256 << 10) - 4, 399_995];
    starts.iter().for_each(|&start| data[start..start + 2].fill(0xff));
    let folder = Folder::new().with("data", &data);
    for (before, after) in [(3, 5), (70_000, 0), (0, 70_000)] {
        let symbols = |bytes: &[u8]| -> Value {
            bytes.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair)).collect()
        };
        let expected = starts.map(|start| {
            let first = start - 2 * (start / 2).min(before);
            let end = data.len().min(start + 2 + 2 * after);
            [symbols(&data[first..start]), symbols(&data[start + 2..end])]
        });
        let command =
            format!("varmatch --json --unit u16le --any-alignment --hex -B{before} -A{after} ffff");
        for script in [format!("{command} data"), format!("dd if=data bs=999 | {command}")] {
            let objects = folder.shell(&script).objects();
            let found =
                objects.iter().map(|object| ["before", "after"].map(|side| object[side].clone()));
            assert!(found.eq(expected.clone()), "{script}");
        }
    }
}

#[test]
fn a_match_of_varying_length_has_context_from_its_end() {
    let data = [&[1][..], &[7; 300_000], &[2, 3, 4]].concat();
    let run = search(&["--unit=u8", "--json", "-C2", "--non-overlapping", r"\x07+"], data);
    let object = &run.objects()[0];
    assert_eq!([&object["before"], &object["after"]], [&json!([1]), &json!([2, 3])]);
}
