//! One large file on several threads: all that is printed, and the status, must be as on one thread.

use std::fs::File;
use std::io::Read;
use std::process::Stdio;

use fastrand::Rng;

use crate::support::{ABBA, Folder, Run};

/// The command cuts a file at or shortly before each multiple of this.
const PART: usize = 2 << 20;

/// Lines of three parts and a bit. A line with `noon` stands at every cut, and at many other places.
fn text(line_end: &str) -> Vec<u8> {
    let mut rng = Rng::with_seed(5);
    let mut line = || {
        let word = if rng.u8(..) < 8 { "noon" } else { "word" };
        format!("{} {word} {}{line_end}", "abcdefg".repeat(rng.usize(..20)), rng.u8(..10))
    };
    let mut text = (0..999).map(|_| line()).collect::<String>().repeat(100).into_bytes();
    text.truncate(3 * PART + 70_001);
    for cut in [PART, 2 * PART] {
        text[cut - 8..cut + 8].copy_from_slice(b"noon\n noon anna\n");
    }
    text
}

/// Runs the command on one thread and on three, with both of its outputs in one, and returns what both runs gave.
#[track_caller]
fn alike(folder: &Folder, arguments: &str) -> Run {
    let [one, three] =
        [1, 3].map(|threads| folder.shell(&format!("varmatch -j {threads} {arguments} file 2>&1")));
    let mut lines = one.out.lines().zip(three.out.lines());
    assert_eq!(lines.find(|(one, three)| one != three), None, "{arguments}");
    assert!(one == three, "{arguments}: {} and {} bytes", one.bytes.len(), three.bytes.len());
    one
}

#[test]
fn lines_have_the_same_numbers_and_offsets() {
    for line_end in ["\n", "\r\n"] {
        let folder = Folder::new().with("file", [b"\xef\xbb\xbf", &text(line_end)[3..]].concat());
        for options in [
            "-nb",
            "-no --color=always",
            "--json -n",
            "-c",
            "-vc",
            "--count-matches",
            "-nH -A1",
            "-m 2000",
        ] {
            assert!(!alike(&folder, &format!("{options} '{ABBA}'")).found().is_empty());
        }
        assert!(!alike(&folder, "--count-matches -P '^x*$|$'").found().is_empty());
        assert!(alike(&folder, "-nv noon").out.len() > 2 * PART);
        assert_eq!(alike(&folder, "-l anna").out, "file\n");
        assert_eq!(alike(&folder, "-L absent").out, "file\n");
        assert_eq!(alike(&folder, "-q anna").status, 0);
        assert_eq!(alike(&folder, r"-cP '^ (\w)(\w)\2\1 a|\A\z'").out, "2\n");
    }
}

#[test]
fn a_line_longer_than_a_part_is_not_cut() {
    let mut text = text("\n");
    text[PART / 2..2 * PART + 100]
        .iter_mut()
        .filter(|byte| **byte == b'\n')
        .for_each(|byte| *byte = b' ');
    let folder = Folder::new().with("file", text);
    assert_eq!(alike(&folder, "-c anna").out, "1\n");
    assert!(alike(&folder, "-n noon").out.len() > PART);
}

#[test]
fn a_nul_stops_the_lines_at_the_same_place() {
    for place in [10, PART - 20, PART - 2, PART + 1, 2 * PART + 500_000] {
        let mut text = text("\n");
        text[place] = 0;
        let folder = Folder::new().with("file", text);
        assert!(alike(&folder, "-n noon").out.ends_with("or -a to print the lines\n"));
        assert_eq!(alike(&folder, "-c anna").out, "2\n");
        assert_eq!(alike(&folder, "-Ic noon").out, "0\n");
        assert!(alike(&folder, "-an noon").out.lines().count() > 1000);
    }
}

#[test]
fn a_warning_comes_once_and_names_the_first_place() {
    let mut text = text("\n");
    for place in [2 * PART - 300_000, 2 * PART + 100, 3 * PART] {
        text[place] = 0xff;
    }
    let out = alike(&Folder::new().with("file", text), &format!("-n '{ABBA}'")).out;
    assert_eq!(out.matches("warning").count(), 1);
    assert!(out.contains(&format!("at byte {},", 2 * PART - 300_000)));
}

#[test]
fn a_limit_ends_the_output_at_the_same_line() {
    let mut text = text("\n");
    for place in [PART + 900_000, 2 * PART + 1000] {
        // An odd number of them is no match, but looks like one to every filter.
        text[place..][..3001].fill(b'z');
        text[place + 3001..][..2].copy_from_slice(b" x");
    }
    let arguments = r"-n --work-limit 100000 -P 'noon|(z+)(z+)(z+)\3\2\1 x'";
    let run = alike(&Folder::new().with("file", text), arguments);
    assert_eq!((run.status, run.out.matches("stopped at offset").count()), (2, 1));
}

#[test]
fn a_raw_match_at_a_cut_is_found_once() {
    let folder = Folder::new().with("file", text("\n"));
    for options in ["-c", "-C 3", "--json", "-c --non-overlapping"] {
        for pattern in ["'{a} {b} {b} {a}'", "'6e [1-9] 6e' -e '20 6e 6f'"] {
            assert!(!alike(&folder, &format!("{options} --hex -e {pattern}")).found().is_empty());
        }
    }
    assert_eq!(alike(&folder, "--unit u8 -c 'noon anna'").out, "2\n");
    assert_eq!(alike(&folder, "--unit u8 -l anna").out, "file\n");
    assert_eq!(alike(&folder, "--unit u16le --any-alignment --hex -c '6f6e 6e6f 6120'").out, "2\n");
    assert_eq!(alike(&folder, "--unit u32le -c --shape ABA").out.matches("ends inside").count(), 1);
}

#[test]
fn a_file_that_shrinks_ends_early() {
    let text = text("\n").repeat(4);
    let folder = Folder::new().with("file", &text);
    let mut child = folder
        .command(&["-j", "2", "-v", "absent", "file"])
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    // The command cannot get far while nobody reads its output.
    let (mut out, mut printed) = (child.stdout.take().unwrap(), vec![0]);
    out.read_exact(&mut printed).unwrap();
    File::options().write(true).open(folder.path("file")).unwrap().set_len(PART as u64).unwrap();
    out.read_to_end(&mut printed).unwrap();
    assert!(child.wait().unwrap().success());
    assert!(printed.starts_with(&text[..PART - 3]) && printed.len() < 3 * PART);
}
