//! `--which`, `--at` and `--hex-offsets`.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::support::{Folder, search};

const NAMED: &str = "dos = \"MZ\"\nelf = 7f \"ELF\"\nzeros = 00 00\n";

fn programs() -> Folder {
    Folder::new()
        .with("named", NAMED)
        .with("a", "MZ\0\0\0\0MZ")
        .with("b", "\x7fELF MZ")
        .with("c", "")
}

#[test]
fn each_pattern_is_named_once_for_each_file() {
    let run = |more: &[&str]| {
        programs()
            .run(&[&["--hex", "--which", "--named-patterns=named", "a", "b", "c"], more].concat())
    };
    assert_eq!(run(&[]).found(), "a:dos\na:zeros\nb:dos\nb:elf\n");
    assert_eq!(run(&["--at=0"]).found(), "a:dos\nb:elf\n");
    assert_eq!(run(&["--at=99"]).status, 1);
    assert_eq!(run(&["--json"]).numbers("pattern"), [0, 2, 0, 1]);
    assert_eq!(
        search(&["--which", "-e", "x+", "-e", "{a}{a}", "-e", "b$"], "aab\n").found(),
        "{a}{a}\nb$\n"
    );
}

#[test]
fn offsets_are_given_and_printed_in_hex_too() {
    let run = |more: &[&str]| programs().run(&[&["--hex", "00", "a"], more].concat());
    assert_eq!(run(&["--at=0x3"]).found(), "3:00\n");
    assert_eq!(run(&["--at=0..3,5"]).found(), "2:00\n5:00\n");
    assert_eq!(run(&["--at", "4..", "--at", "..3", "-c"]).found(), "3\n");
    assert!(run(&["--at=3..2"]).refused().contains("--at"));
    assert_eq!(search(&["--hex-offsets", "b"], "0123456789\nb\n").found(), "0xb:b\n");
    assert_eq!(search(&["--at=2", "-n", "a"], "a\na\na\n").found(), "2:a\n");
}

#[test]
fn both_agree_with_the_list_of_all_matches_in_a_file_of_many_parts() {
    let mut rng = Rng::with_seed(1);
    let text = Vec::from_iter((0..5_000_000).map(|_| rng.u8(..16)));
    let mut signature = |index| {
        let bytes = Vec::from_iter((0..5 + index % 3).map(|_| format!("{:02x}", rng.u8(..16))));
        format!("p{index} = {}\n", bytes.join(if index % 8 == 0 { " [0-1] " } else { " " }))
    };
    let folder = Folder::new()
        .with("text", text)
        .with("named", String::from_iter((0..200).map(&mut signature)));
    let run = |more: &[&str]| {
        folder.run(&[&["--hex", "--json", "--named-patterns=named", "text"], more].concat())
    };
    let all = run(&[]);
    let pairs = Vec::from_iter(all.numbers("start").into_iter().zip(all.numbers("pattern")));
    for (option, starts) in [
        ("-j1", 0..u64::MAX),
        ("-j2", 0..u64::MAX),
        ("--at=1000000..0x300000", 1_000_000..0x30_0000),
    ] {
        let kept = Vec::from_iter(pairs.iter().filter(|it| starts.contains(&it.0)));
        let patterns = Vec::from_iter(BTreeSet::from_iter(kept.iter().map(|it| it.1)));
        assert!((30..190).contains(&patterns.len()), "{}", patterns.len());
        assert_eq!(run(&["--which", option]).numbers("pattern"), patterns, "{option}");
        assert_eq!(
            run(&[option]).numbers("start"),
            Vec::from_iter(kept.iter().map(|it| it.0)),
            "{option}"
        );
    }
}
