//! DNA motifs, the reverse strand and BED.

use fastrand::Rng;
use serde_json::json;

use crate::support::{Folder, gzip, search, utf16};

const GENES: &str = ">one first\nTTGAC\nCAggt\ncN\n>two\nGAATTC\n";

fn reverse_complement(bases: &[u8]) -> Vec<u8> {
    let complement = |base: &u8| b"TGCAN"[b"ACGTN".iter().position(|one| one == base).unwrap()];
    bases.iter().rev().map(complement).collect()
}

#[test]
fn dna_has_iupac_codes_and_no_case() {
    let found = |pattern: &str| search(&["--fasta", "--dna", pattern], GENES).found();
    assert_eq!(found("RRUC"), "one:7:ggtc\n");
    assert_eq!(found("TCN"), "one:9:tcN\n");
    assert_eq!(found("{x}{y}AT{~y}{~x}"), "two:0:GAATTC\tx=G y=A\n");
    assert!(search(&["--dna", "ACGE"], "").refused().contains("no IUPAC code"));
}

#[test]
fn positions_are_on_the_forward_strand_and_text_is_as_its_strand_reads() {
    let args = ["--both-strands", "-i", "GAC{x}"];
    assert_eq!(search(&args, GENES).found(), "one:2:+:GACC\tx=C\none:7:-:gacc\tx=c\n");
    assert_eq!(
        search(&[&args[..], &["--bed"]].concat(), GENES).found(),
        "one\t2\t6\tGACC\t0\t+\none\t7\t11\tgacc\t0\t-\n"
    );
    assert_eq!(
        search(&["--bed", "--values", "GAA{x}"], GENES).found(),
        "two\t0\t4\tGAAT\t0\t+\tx=T\n"
    );
    assert_eq!(search(&["--both-strands", "-b", "gacc"], GENES).found(), "one:7:-:19:gacc\n");
}

#[test]
fn json_has_the_strand_and_offsets_in_the_file() {
    let object = json!({
        "path": "(standard input)", "start": 19, "end": 24, "values": {"w": 97, "e": 0},
        "spans": {"w": [20, 22], "e": [19, 19]}, "record": "one", "position": 7, "strand": "-",
        "text": "gacc", "strings": {"w": "ac", "e": ""},
    });
    let run = search(&["--both-strands", "--json", "-P", "g(?<w>ac)c(?<e>)"], GENES);
    assert_eq!(run.objects(), [object]);
    let run = search(&["--both-strands", "--json", "gacc"], utf16(&format!("\u{feff}{GENES}")));
    assert_eq!([run.numbers("start"), run.numbers("end")], [[2 + 2 * 19], [2 + 2 * 24]]);
}

#[test]
fn a_palindrome_is_a_site_on_each_strand() {
    let run = |option: &str| search(&["--dna", "--both-strands", option, "RAATTY"], GENES).found();
    assert_eq!(run("--bed"), "two\t0\t6\tGAATTC\t0\t+\ntwo\t0\t6\tGAATTC\t0\t-\n");
    assert_eq!([run("--count-matches"), run("-c"), run("-m1")], ["2\n", "1\n", "two:0:+:GAATTC\n"]);
}

#[test]
fn codes_are_complemented_and_rna_stays_rna() {
    let reverse = |text: &str| {
        let out = search(&["--both-strands", "^.+$"], format!(">a\n{text}\n")).found();
        out.split_once("a:0:-:").unwrap().1.trim_end().to_owned()
    };
    assert_eq!(reverse("ACGTRYKMBVDHSWN-acgtry"), "ryacgt-NWSDHBVKMRYACGT");
    assert_eq!(reverse("AAcgU"), "AcgUU");
    assert_eq!(reverse(&"AACGtgca".repeat(20)), "tgcaCGTT".repeat(20));
    assert_eq!(reverse(&format!("U{}", "AAC".repeat(40))), format!("{}A", "GUU".repeat(40)));
}

#[test]
fn anchors_and_repeats_go_along_the_reverse_strand() {
    let run = search(&["--both-strands", "--bed", "--non-overlapping", "^G+|TT"], ">a\nAAACC\n");
    assert_eq!(run.found(), "a\t3\t5\tGG\t0\t-\na\t1\t3\tTT\t0\t-\n");
    assert_eq!(search(&["--bed", "-P", "$"], ">\nAC\n").found(), ".\t2\t2\t.\t0\t+\n");
}

#[test]
fn long_records_have_the_sites_of_a_plain_search() {
    let mut rng = Rng::with_seed(1);
    let (mut stored, mut expected) = (Vec::new(), String::new());
    let fits = |site: &[u8]| matches!(site, [b'A' | b'G', b'A', _, b'C', b'C' | b'T']);
    for (name, length) in [("a", 300_000), ("b", 0), ("c", 131_072), ("d", 70)] {
        let bases: Vec<u8> = (0..length).map(|_| b"ACGTACGTN"[rng.usize(..9)]).collect();
        stored.extend(format!(">{name}\r\n").bytes());
        bases.chunks(60).for_each(|line| stored.extend([line, b"\r\n"].concat()));
        for (strand, bases) in [('+', bases.clone()), ('-', reverse_complement(&bases))] {
            for (at, site) in bases.windows(5).enumerate().filter(|(_, site)| fits(site)) {
                let start = if strand == '+' { at } else { length - at - 5 };
                let site = str::from_utf8(site).unwrap();
                expected += &format!("{name}\t{start}\t{}\t{site}\t0\t{strand}\n", start + 5);
            }
        }
    }
    let run =
        |report: &str| search(&["-z", "--dna", "--both-strands", report, "RANCY"], gzip(&stored));
    assert!(run("--bed").found() == expected);
    assert_eq!(run("--count-matches").found(), format!("{}\n", expected.lines().count()));
}

#[test]
fn bed_has_no_file_names() {
    let folder = Folder::new().with("a", ">x\nAC\n").with("b", ">y\nCAC\n");
    assert_eq!(
        folder.run(&["--bed", "AC", "a", "b"]).found(),
        "x\t0\t2\tAC\t0\t+\ny\t1\t3\tAC\t0\t+\n"
    );
}

#[test]
fn an_answer_that_a_missing_option_spoils_gets_a_warning() {
    for text in [GENES, "@a\nGAATTC\n+\nIIIIII\n"] {
        let run = search(&["--dna", "RAATTY"], text);
        assert_eq!((&run.out[..], run.err.lines().count()), ("GAATTC\n", 1));
        assert!(run.err.contains("add --fasta"), "{}", run.err);
        let run = search(&["--bed", "RAATTY"], text);
        assert!(run.status == 1 && run.err.contains("add --dna"), "{}", run.err);
    }
    assert_eq!(search(&["--dna", "RAATTY"], "gaattc\n").found(), "gaattc\n");
    let protein = ">p\nMKVLEEPQRSF\n";
    assert_eq!(search(&["--fasta", "RKD"], protein).err, "");
    assert!(search(&["--both-strands", "RKD"], protein).err.contains("do not look like DNA"));
}

#[test]
fn options_that_do_not_fit_strands_or_bed_are_named() {
    for (options, named) in [
        (["--bed", "--json"], "--json"),
        (["--bed", "-v"], "--bed"),
        (["--bed", "-n"], "-n"),
        (["--bed", "-b"], "--byte-offset"),
        (["--bed", "-H"], "--with-filename"),
        (["--bed", "-C1"], "--bed"),
        (["--both-strands", "--unit=u16"], "--both-strands"),
        (["--both-strands", "--like-file=a"], "--like-file"),
        (["--dna", "--hex"], "--hex"),
    ] {
        let message = search(&[&options[..], &["AC"]].concat(), GENES).refused();
        assert!(message.contains(named), "{options:?}: {message}");
    }
}
