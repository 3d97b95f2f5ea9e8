//! `--duplicates`, in each way of reading.

use serde_json::json;

use crate::support::{Folder, gzip, saved_forms, search};

fn duplicates(folder: &Folder, arguments: &str) -> crate::support::Run {
    folder.shell(&format!("varmatch --duplicates {arguments}"))
}

#[test]
fn repeats_across_files_come_longest_first() {
    let folder = Folder::new()
        .with("a.txt", "one\nred fish\nblue fish.\nold cat 1")
        .with("empty.txt", "")
        .with("more/b.txt", "old cat 2, red fish\nblue fish!\n")
        .with("more/c.txt", "?old cat 3");
    let first = "2 copies of 18 characters: red fish\\nblue fish\n  a.txt:2-3\n  more/b.txt:1-2\n";
    let second =
        "3 copies of 8 characters: old cat \n  a.txt:4-4\n  more/b.txt:1-1\n  more/c.txt:1-1\n";
    let run = |arguments| duplicates(&folder, &format!("-r --min-length 8 {arguments}"));
    assert_eq!(run("").found(), [first, second].concat());
    assert_eq!(run("-m 1").found(), first);
    assert!(run("-m 1 -hb").found().ends_with("\n  2-3:4-22\n  1-2:11-29\n"));
    assert_eq!((run("-c").found(), run("-q").found()), ("2\n".into(), String::new()));
    assert_eq!(
        (run("-m 0").status, run("-c a.txt").status, run("-c a.txt").out),
        (1, 1, "0\n".into())
    );
}

#[test]
fn a_greatest_count_keeps_the_first_of_the_whole_list() {
    let mut rng = fastrand::Rng::with_seed(1);
    let text = Vec::from_iter((0..3000).map(|_| rng.u8(b'a'..b'e')));
    let list =
        |count| search(&["--duplicates", "--min-length=6", "--json", "-m", count], &text).objects();
    assert!(list("-1").len() > 500 && list("7") == list("-1")[..7]);
}

#[test]
fn no_repeat_crosses_the_end_of_a_file() {
    let folder = Folder::new().with("a", "1abc").with("b", "def2abcdef").with("c", "3abc\n");
    let run = duplicates(&folder, "--min-length 4 a b c");
    assert_eq!((run.status, &run.out[..], &run.err[..]), (1, "", ""));
}

#[test]
fn the_default_length_is_50_and_a_heading_is_cut() {
    let passage = String::from_iter('0'..='z');
    let twice = |length| search(&["--duplicates"], format!("{0} {0}", &passage[..length]));
    assert_eq!((twice(49).status, twice(50).status), (1, 0));
    let heading = format!("2 copies of 61 characters: {}...\n", &passage[..60]);
    assert!(twice(61).found().starts_with(&heading));
}

#[test]
fn every_saved_form_has_the_same_repeats_at_its_own_offsets() {
    let clean = "x\nle café\nest bon, 1\nle café\nest bon.\n";
    for (name, form) in saved_forms(clean) {
        let run = search(&["--duplicates", "--min-length=9", "--json"], &form);
        let [repeat] = &run.objects()[..] else { panic!("{name}: {run:?}") };
        assert_eq!((&repeat["length"], &run.err[..]), (&json!(16), ""), "{name}");
        let members =
            |member| [0, 1].map(|at| repeat["places"][at][member].as_u64().unwrap() as usize);
        assert_eq!((members("line"), members("end_line")), ([1, 3], [3, 5]), "{name}");
        // What is stored between the repeat's two places is `, 1`, and the second is followed by a full stop.
        let (starts, ends) = (members("start"), members("end"));
        let plain = |bytes: &[u8]| Vec::from_iter(bytes.iter().copied().filter(|&it| it != 0));
        assert_eq!(plain(&form[ends[0]..starts[1]]), b", 1", "{name}");
        assert_eq!(plain(&form[ends[1]..])[0], b'.', "{name}");
    }
}

#[test]
fn case_and_parameters_apply() {
    let text = "t=a;a=b;b=t;\n1 K=X;X=Y;Y=K;";
    let run = |options: &[&str]| {
        search(&[&["--duplicates", "--min-length=9", "-h"], options].concat(), text)
    };
    assert_eq!((run(&[]).status, run(&["--parameters=[a-z]"]).status), (1, 1));
    let both = "2 copies of 12 characters: t=a;a=b;b=t;\n  1-1\n  2-2\n";
    assert_eq!(run(&["--parameters=[a-z]", "-i"]).found(), both);
}

#[test]
fn raw_reading_gives_offsets_and_keeps_each_file_aligned() {
    let folder = Folder::new()
        .with("a", b"\x09\0\x01\0\x02\0\x03\0\x07")
        .with("b", b"\x01\0\x02\0\x03\0\x07\0");
    let run = |arguments| duplicates(&folder, &format!("--min-length 3 {arguments} a b"));
    assert_eq!(
        run("--unit u16le").found(),
        "2 copies of 3 symbols: 0001 0002 0003\n  a:2-8\n  b:0-6\n"
    );
    let places = json!([{"path": "a", "start": 2, "end": 9}, {"path": "b", "start": 0, "end": 7}]);
    assert_eq!(run("--unit u8 --json").objects(), [json!({"length": 7, "places": places})]);
    assert!(run("").err.contains("a: warning: binary data was read as UTF-8 text"));
    assert_eq!((run("-I").status, run("-I").err), (1, String::new()));
}

#[test]
fn records_are_read_across_their_lines() {
    let genome = ">one x\nTTGATT\nACAGNNNNNNNN\n>two\ngattacaCNNNNNNNN\n";
    let folder = Folder::new().with("g.fa", genome).with("g.fa.gz", gzip(genome));
    let run = |arguments| duplicates(&folder, &format!("--min-length 4 --dna {arguments}"));
    let listed = "2 copies of 7 letters: GATTACA\n  g.fa:one:2-9\n  g.fa:two:0-7\n";
    assert_eq!(run("--fasta g.fa").found(), listed);
    let rows = "one\t2\t9\trepeat1\t0\t+\ntwo\t0\t7\trepeat1\t0\t+\n";
    assert_eq!(run("--bed -z g.fa.gz").found(), rows);
    let places = json!([
        {"path": "g.fa", "start": 9, "end": 17, "record": "one", "position": 2},
        {"path": "g.fa", "start": 32, "end": 39, "record": "two", "position": 0},
    ]);
    assert_eq!(run("--fasta --json g.fa").objects(), [json!({"length": 7, "places": places})]);
    assert!(run("g.fa").err.contains("add --fasta"));
    assert!(run("--fasta g.fa.gz").refused().contains("add -z"));
}

#[test]
fn a_file_that_fails_leaves_the_repeats_of_the_others() {
    let folder = Folder::new().with("a", "\x1b[2Jabc-\x1b[2Jabc").with("sub/b", "");
    let run = duplicates(&folder, "--min-length 4 missing a sub");
    assert_eq!(
        (run.status, &run.out[..]),
        (2, "2 copies of 7 characters: \\x1b[2Jabc\n  a:1-1\n  a:1-1\n")
    );
    assert!(run.err.contains("missing: No such file") && run.err.contains("sub: Is a directory"));
}

#[test]
fn what_needs_a_pattern_or_does_not_fit_is_refused() {
    for (arguments, cause) in [
        (&["--duplicates", "-v"][..], "--invert-match"),
        (&["--duplicates", "-e", "a"], "--regexp"),
        (&["--duplicates", "--both-strands"], "--both-strands"),
        (&["--duplicates", "--min-length=0"], "give 1 or more"),
        (&["--min-length=3", "a"], "is for --duplicates"),
        (&["--duplicates", "--table-limit=10"], "raise --table-limit"),
    ] {
        let message = search(arguments, "abcabc").refused();
        assert!(message.contains(cause), "{message}");
    }
}
