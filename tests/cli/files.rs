//! Many files, directories, and files that go wrong.

use std::os::unix::fs::symlink;

use crate::support::{ABBA, Folder, gzip, search};

#[test]
fn output_keeps_the_order_of_the_files_on_any_number_of_threads() {
    let (mut folder, mut expected) = (Folder::new(), Vec::new());
    for index in 0..120 {
        // The output of the large files is more than a thread may gather.
        let lines = if index % 40 == 3 { 120_000 } else { index % 3 };
        let name = format!("tree/{}/{index:03}", index / 50);
        expected.extend((lines > 0).then(|| format!("{name}:noon\n").repeat(lines)));
        folder = folder.with(name, "noon\n".repeat(lines));
    }
    for threads in ["-j1", "-j2", "-j7"] {
        assert!(folder.run(&["-r", threads, ABBA, "tree"]).found() == expected.concat());
        assert!(folder.run(&["-rA1", threads, ABBA]).found() == expected.join("--\n"));
    }
}

#[test]
fn an_unreadable_file_is_reported_in_its_place_and_the_others_are_searched() {
    let folder = Folder::new().with("a", "noon\n").with("b", "deed\n").with("sub/c", "toot\n");
    let run = folder.shell("varmatch -j4 --shape ABBA a missing sub b 2>&1");
    let expected = "a:noon\nvarmatch: missing: No such file or directory\n\
        varmatch: sub: Is a directory; add -r to search the files in it\nb:deed\n";
    assert_eq!((run.status, &run.out[..]), (2, expected));
}

#[test]
fn a_walk_skips_pipes_and_follows_links_only_on_request() {
    let folder = Folder::new().with("tree/.hidden", "noon\n").with("outside", "deed\n");
    symlink("../outside", folder.path("tree/link")).unwrap();
    symlink(".", folder.path("tree/loop")).unwrap();
    folder.shell("mkfifo tree/pipe").found();
    assert_eq!(folder.run(&["-r", ABBA, "tree"]).found(), "tree/.hidden:noon\n");
    assert_eq!(folder.run(&["-Rhs", ABBA, "tree"]).found(), "noon\ndeed\n");
    assert_eq!(folder.run(&["-r", ABBA, "tree/link"]).found(), "deed\n");
}

#[test]
fn the_output_file_is_not_searched() {
    let run = Folder::new().with("a", "noon\n").shell("varmatch -r noon > out; cat out");
    assert_eq!(
        (&run.out[..], &run.err[..]),
        ("a:noon\n", "varmatch: out: input file is also the output\n")
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let message = Folder::new().shell("echo noon | varmatch noon > /dev/full").refused();
    assert_eq!(message, "varmatch: write error: No space left on device\n");
}

#[test]
fn max_count_leaves_standard_input_after_the_last_selected_line() {
    let folder = Folder::new().with("text", "x\r\nnoon\r\ny\r\ndeed\r\nrest");
    let run =
        folder.shell("{ varmatch -m1 --shape ABBA; varmatch -nm1 --shape ABBA; cat; } < text");
    assert_eq!(run.found(), "noon\n2:deed\nrest");
    assert_eq!(
        search(&["-c", "noon", "-", "-"], "noon\n").found(),
        "(standard input):1\n(standard input):0\n"
    );
}

#[test]
fn gzip_files_are_searched_on_request() {
    let packed = gzip("first\nnoon\n");
    let folder = Folder::new().with("a.gz", &packed).with("b", "deed\n");
    assert_eq!(folder.run(&["-zb", ABBA, "a.gz", "b"]).found(), "a.gz:6:noon\nb:0:deed\n");
    assert_eq!(search(&["-z", "--hex", "6f 6f"], &packed).found(), "7:6f 6f\n");
    assert!(folder.run(&["zebra", "a.gz"]).err.contains("add -z"));

    let run = search(&["-z", ABBA], &packed[..packed.len() - 3]);
    assert_eq!((run.status, &run.out[..]), (2, "noon\n"));
    assert!(run.err.contains("cut short"));
}
