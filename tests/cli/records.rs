//! FASTQ, and whole records as output.

use crate::support::{Folder, gzip, saved_forms, search, utf16};

/// The scores hold the pattern `GAC` too, and some start as other lines do.
const READS: [&str; 4] = [
    "@r1 é GAC\nTTGACA\n+r1 é GAC\n@IIIII\n",
    "@r2\nCCGTCC\n+\n+GACII\n",
    "@r3\n\n+\n\n",
    "@r4\nAAG\nACA\n+\nIII\n@II\n",
];
const GENES: [&str; 3] = [">a first\nTTG\n;note\nAC\n\n", ">b\n", ">c\nCCGT\nCC\n"];

#[test]
fn only_the_sequences_of_fastq_are_searched_however_it_was_saved() {
    let clean = READS.concat();
    let mut forms = saved_forms(&clean);
    forms.extend([
        ("gzip", gzip(&clean)),
        ("blank lines", format!("\n{}\n\n", READS.join("\n")).into()),
    ]);
    for (form, stored) in forms {
        let out = search(&["-z", "--both-strands", "GAC"], stored).found();
        assert_eq!(out, "r1:2:+:GAC\nr2:2:-:GAC\nr4:2:+:GAC\n", "{form}");
    }
    let run = search(&["--fasta", "--json", "GAC"], &clean);
    let first = clean.find("GACA").unwrap() as u64;
    let last = clean.find("G\nAC").unwrap() as u64;
    assert_eq!([run.numbers("start"), run.numbers("end")], [[first, last], [first + 3, last + 4]]);
}

#[test]
fn records_are_printed_as_they_are_written() {
    let cases: [(&[&str], &[&str], &[usize]); 8] = [
        (&READS, &["--records"], &[0, 3]),
        (&READS, &["--records", "-v"], &[1, 2]),
        (&READS, &["--records", "--both-strands"], &[0, 1, 3]),
        (&READS, &["--both-strands", "-v"], &[2]),
        (&READS, &["--records", "-m1"], &[0]),
        (&GENES, &["--records"], &[0]),
        (&GENES, &["--fasta", "-v"], &[1, 2]),
        (&GENES, &["--records", "--both-strands", "--color=always"], &[0, 2]),
    ];
    for (records, options, selected) in cases {
        let expected: String = selected.iter().map(|&index| records[index]).collect();
        for line_end in ["\n", "\r\n", "\r"] {
            let (args, stored) =
                ([options, &["GAC"]].concat(), records.concat().replace('\n', line_end));
            assert_eq!(
                search(&args, &stored).found(),
                expected.replace('\n', line_end),
                "{args:?}"
            );
            let count = search(&[&args[..], &["-c"]].concat(), &stored).found();
            assert_eq!(count, format!("{}\n", selected.len()), "{args:?}");
        }
    }
}

#[test]
fn the_records_of_several_files_make_one_file() {
    let folder = Folder::new().with("a", ">x\nAC").with("b", ">y\nGG\n >z\nCAC\n >w\n");
    assert_eq!(folder.run(&["--records", "AC", "a", "b"]).found(), ">x\nAC\n>z\nCAC\n");
    assert_eq!(folder.run(&["--fasta", "-vl", "AC", "a", "b"]).found(), "b\n");
    assert_eq!(folder.run(&["--fasta", "-v", "AC", "a"]).status, 1);
}

#[test]
fn records_are_whole_across_reads() {
    let long = "ACCT".repeat(100_000);
    let fasta = [format!(">a\nGAC\n{long}\n"), format!(">b\n{long}\n"), format!(">c\n{long}GAC\n")];
    let read = |bases: &str| format!("@r\n{bases}\n+\n{}\n", "@".repeat(bases.len()));
    let fastq = [read("TGACT").repeat(20_000), read(&long), read(&format!("{long}GAC"))];
    for [first, other, last] in [fasta, fastq] {
        let stored = [&first[..], &other, &last].concat();
        assert!(search(&["--records", "GAC"], &stored).found() == first + &last);
        assert!(search(&["--records", "-v", "GAC"], &stored).found() == other);
    }
}

#[test]
fn a_record_that_is_cut_short_is_named_and_not_printed() {
    let (whole, next) = ("@r1\nGAC\n+\nIII\n", "@r2 more\nGACT\n+\nIIII");
    for length in "@r2".len()..next.len() {
        for after in ["", "\n@r3\nGAC\n+\nIII\n"] {
            let run = search(&["--records", "GAC"], [whole, &next[..length], after].concat());
            assert_eq!((run.status, &run.out[..]), (2, whole), "{length} {after:?}");
            assert!(run.err.contains("record 2 (`r2`): it is cut short"), "{length}: {}", run.err);
        }
    }
}

#[test]
fn other_damage_is_named_too() {
    let mut cut = gzip(format!(">a\nCC\n>b\n{}", "GAC\n".repeat(100_000)));
    cut.truncate(cut.len() - 20);
    let cases: [(&[u8], &str); 6] = [
        (b"@a\x1b\nAC\n+\nIII\n", "record 1 (`a\\u{1b}`): it has 3 quality scores for 2 letters"),
        (b"@a\nAC\n+\nII\n>b\nAC\n", "after record 1 (`a`): the next line is not"),
        (b"@HD\tVN:1.6\n@SQ\tSN:x\n", "cut short before its `+` line"),
        (b"\xfd7zXZ\0\0\x04", "the xz data is cut short"),
        (&[b">", &[b'n'; 70_000][..]].concat(), "longer than 64 KiB"),
        (&cut, "record 2 (`b`): the gzip data is cut short"),
    ];
    for (stored, cause) in cases {
        let message = search(&["-z", "--records", "GAC"], stored).refused();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn options_that_would_change_a_record_are_refused() {
    for option in ["--json", "--bed", "--count-matches", "-o", "--values", "-n", "-b", "-H", "-A"] {
        let argument = if option == "-A" { "-A1" } else { option };
        for selector in ["--records", "-v"] {
            let message = search(&["--fasta", selector, argument, "AC"], GENES.concat()).refused();
            assert!(message.contains(option), "{selector} {option}: {message}");
        }
    }
}

#[test]
fn files_that_were_joined_with_cat_keep_their_records() {
    let fasta = [">a\nCC\nCC", ">b two\nGAC\n"];
    let fastq = ["@a\nCCCC\n+\nI@I@", "@b two\nGAC\n+\nIII\n"];
    for [first, second] in [fasta, fastq] {
        for seam in ["", "\u{feff}", "\n\u{feff}", "\r\n\u{feff}\u{feff}"] {
            let joined = format!("\u{feff}{first}{seam}{second}");
            for stored in [joined.clone().into(), utf16(&joined)] {
                assert_eq!(search(&["--fasta", "GAC"], &stored).found(), "b:0:GAC\n", "{joined:?}");
                assert_eq!(search(&["--fasta", "C$"], &stored).found(), "a:3:C\nb:2:C\n");
                let line_end = if seam.starts_with('\r') { "\r\n" } else { "\n" };
                let records = search(&["--records", "C"], &stored).found();
                assert_eq!(records, format!("{first}{line_end}{second}"));
            }
            let offset = joined.find("GAC").unwrap() as u64;
            assert_eq!(search(&["--fasta", "--json", "GAC"], &joined).numbers("start"), [offset]);
        }
    }
}

#[test]
fn files_of_different_kinds_that_were_joined_are_an_error() {
    let seconds =
        [(b"@b\nGAC\n+\nIII\n".to_vec(), "FASTQ"), (utf16("\u{feff}>b\nGAC\n"), "UTF-16")];
    for (second, kind) in seconds {
        let run = search(&["--fasta", "GAC"], [&b">a\nTGAC\n"[..], &second].concat());
        assert_eq!((run.status, &run.out[..]), (2, "a:1:GAC\n"));
        assert!(run.err.contains("record 1 (`a`)") && run.err.contains(kind), "{}", run.err);
    }
}

#[test]
fn scores_may_be_wrapped_under_a_sequence_of_one_line() {
    for scores in ["II\nII\nII", "@I\n@I\n@I", "IIIII\n@", "I\n+\n@r\nII", "@\nAC\nIII"] {
        let read = format!("@r\nTTGACA\n+\n{scores}\n");
        for (form, stored) in saved_forms(&read.repeat(2)) {
            let out = search(&["--fasta", "GAC"], stored).found();
            assert_eq!(out, "r:2:GAC\nr:2:GAC\n", "{scores:?}, {form}");
        }
        assert_eq!(search(&["--records", "GAC"], read.repeat(2)).found(), read.repeat(2));
    }
}

#[test]
fn the_next_record_does_not_pass_for_the_missing_scores() {
    for missing in 1..20 {
        let (bases, scores) = ("T".repeat(20), "I".repeat(20 - missing));
        let stored = format!("@a\n{bases}\n+\n{scores}\n@b\nGAC\n+\n@II\n@c\nGAC\n+\nIII\n");
        let message = search(&["--fasta", "GAC"], stored).refused();
        let cause = format!("record 1 (`a`): it is cut short, with {} quality", scores.len());
        assert!(message.contains(&cause), "{message}");
    }
}
