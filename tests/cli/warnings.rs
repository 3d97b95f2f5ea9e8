//! Patterns that may not mean what their writer thinks: the warning comes once, and only where it matters.

use crate::support::{Folder, gzip, search};

const DNA: &str = ">r\nTTGAATTCAGGANTCNN\n";
const PROTEIN: &str = ">p\nMKNPSTLLVWEEQ\n";

#[track_caller]
fn assert_warns(args: &[&str], input: impl AsRef<[u8]>, ways_out: &[&str]) {
    let run = search(args, &input);
    let warnings: Vec<_> = run.err.lines().filter(|line| line.contains(ways_out[0])).collect();
    assert!(run.status < 2 && warnings.len() == 1, "{args:?}: {}", run.err);
    assert!(ways_out.iter().all(|way| warnings[0].contains(way)), "{args:?}: {}", run.err);
    let silenced = search(&[&["-s"], args].concat(), input);
    assert!(!silenced.err.contains("warning") && silenced.bytes == run.bytes, "{args:?}");
}

#[track_caller]
fn assert_quiet(args: &[&str], input: impl AsRef<[u8]>) {
    assert_eq!(search(args, input).err, "", "{args:?}");
}

#[test]
fn each_kind_names_the_commands_own_way_out() {
    let cases: [(&[&str], &str); 13] = [
        (&["--hex", "E8 {a} {b} {c} {d}"], "--mode function"),
        (&[r"{k:\w+}={v:\w+}"], "--mode function"),
        (&["{x}[^{x}]{x}"], "{!x}"),
        (&["-P", r"(.)[^\1]"], r"(?!\1)"),
        (&["-P", "{x}{x}"], "leave out -P"),
        (&["[:digit:]"], "[[:digit:]]"),
        (&["--hex", "01001000"], "48 for the byte"),
        (&["48 ?? 05"], "add --hex"),
        (&["-P", "48 ?? 05"], "--hex in place of -P"),
        (&["--shape", "abba"], "ABBA"),
        (&["--unit=u8", "{x}{x^0x100}"], "--unit"),
        (&["-i", "{x}{x^0x20}"], "leave out -i"),
        (&["--like", "hello there\nall the bells"], "--like-file"),
    ];
    for (args, way_out) in cases {
        assert_warns(args, "text\n", &[way_out, "warning"]);
    }
}

#[test]
fn a_kind_comes_once_and_names_its_pattern() {
    assert_warns(&["-e", "a", "-e", "{x}[^{x}]", "-e", "{y}[^{y}]"], "", &["{!", "pattern 1: "]);
    let folder = Folder::new().with("list", "90\ne8 {a} {b}\ne9 {a} {b}\n");
    let run = folder.run(&["--hex", "-f", "list"]);
    assert!(run.err.starts_with("varmatch: list:2: warning") && run.err.lines().count() == 1);
}

#[test]
fn any_chosen_mode_ends_the_warning_about_distinct_variables() {
    for (mode, count) in [("--mode=function", "1\n"), ("--mode=injective", "0\n")] {
        let run = search(&["-c", "--hex", mode, "E8 {a} {b} {c} {d}"], b"\xe8\x10\0\0\0");
        assert_eq!((&run.out[..], &run.err[..]), (count, ""));
    }
}

#[test]
fn a_byte_escape_is_pointed_out_where_bytes_may_be_meant() {
    let ways_out = ["--hex", "--unit u8"];
    for report in ["-h", "-c", "-l", "-L", "-q", "--json", "-a"] {
        assert_warns(&[report, r"\x48\x83\xEC"], b"\0\x48\x83\xec\x20", &ways_out);
        assert_warns(&[report, "-P", r"\xe8\xff"], b"\xe8\xff", &ways_out);
        assert_warns(&[report, r"\xe9"], "\0é\n", &ways_out);
    }
    assert_warns(&[r"caf\xc3\xa9"], "café\n", &ways_out);
    assert_warns(&["-e", r"\xe9", "-e", r"\xc3\xa9"], b"\0\xff", &ways_out);
    assert_warns(&[r"[\x80-\xff]"], "да\n", &ways_out);

    assert_quiet(&[r"[\x80-\xff]"], "plain\n");
    assert_quiet(&[r"caf\xe9"], "café\n");
    assert_quiet(&[r"[\xe0-\xff]\xa0"], "café\n");
    assert_quiet(&["-I", r"\xe9"], b"\0\xff");
    assert_quiet(&["-c", r"\x{e9}"], b"\0");
    for choice in ["--unit=u8", "--unit=utf8", "--encoding=cp1252"] {
        assert_quiet(&["-c", choice, r"\xc3\xa9"], "\0é");
    }

    let folder = Folder::new().with("a", b"\0").with("b", b"\0").with("c", "text");
    assert_eq!(folder.run(&["-rc", r"\xe9"]).err.lines().count(), 1);
    assert!(folder.shell(r"cat a | varmatch -q '\xe9'").err.contains("--hex"));
}

#[test]
fn letters_of_a_sequence_are_pointed_out_only_in_sequences() {
    assert_warns(&["--fasta", "--shape", "GAATTC"], DNA, &["--dna"]);
    assert_warns(&["--dna", "--shape", "GAATTC"], "GAATTC\n", &["--dna without --shape"]);
    assert_warns(&["--fasta", "N{P}[ST]"], PROTEIN, &["[^P]"]);
    assert_quiet(&["--shape", "GAATTC"], "letter\n");
    assert_quiet(&["N{P}[ST]"], "NOT\n");
}

#[test]
fn iupac_codes_need_dna_even_if_something_matches() {
    let cases: [&[&str]; 9] = [
        &["RAATTY"],
        &["-c", "RAATTY"],
        &["-v", "RAATTY"],
        &["-q", "GANTC"],
        &["--both-strands", "GANTC"],
        &["-e", "RAATTY", "-e", "TTG"],
        &["-P", "(?i)(?<site>raatty)"],
        &["NNNNNN"],
        &["CN"],
    ];
    for args in cases {
        assert_warns(&[&["--fasta"], args].concat(), DNA, &["--dna"]);
    }
    assert_warns(&["--fasta", "RY"], "@r\nAC\n+\nII\n", &["--dna"]);
    for args in [&["N+"][..], &["[^ACGT]"], &["[RYN]"], &["--dna", "RAATTY"], &["GGGG"]] {
        assert_quiet(&[&["--fasta"], args].concat(), DNA);
    }
    assert_quiet(&["--fasta", "RAATTY"], PROTEIN);
    let folder = Folder::new().with("a", DNA).with("b", DNA);
    assert_eq!(folder.run(&["--fasta", "RAATTY", "a", "b"]).err.lines().count(), 1);
}

#[test]
fn bases_in_another_case_or_with_u_for_t_need_dna() {
    for (motif, text) in
        [("gaattc", DNA), ("GAAUUC", DNA), ("GAATTC", ">r\ngaattc\n"), ("ATT", ">r\nGAAUUC\n")]
    {
        assert_warns(&["--fasta", motif], text, &["--dna"]);
        assert_eq!(search(&["--fasta", "--dna", "-c", motif], text).found(), "1\n");
    }
    assert_quiet(&["--fasta", "-i", "gggg"], DNA);
}

#[test]
fn prosites_dashes_and_wildcard_are_pointed_out() {
    for motif in ["N-{P}-[ST]", "C-x(2,4)-C", "N-x-[ST]"] {
        assert_warns(&["--fasta", motif], PROTEIN, &["leave out the dashes"]);
    }
    for motif in ["K-L", "[K-N]P", "{x}-{x}", "K-{3}L"] {
        assert_quiet(&["--fasta", motif], PROTEIN);
    }
}

#[test]
fn other_spellings_of_a_line_end_are_pointed_out() {
    for regex in [r"[\r]$", r"a[\r\n]+", r"[\x0d]", r"a\015", r"a\R", "\r$"] {
        assert_warns(&["-P", regex], "a\r\n", &["--unit u8"]);
    }
    for regex in [r"[\r\n]*$", r"[^\r\n]", r"[\r ]", r"a|[\r]", r"a\R?", r"[\t]"] {
        assert_quiet(&["-P", regex], "a\r\n");
    }
}

#[test]
fn a_pattern_file_with_two_readings_needs_its_encoding() {
    // These bytes are 模 in GBK, and ģ in UTF-8.
    let folder =
        Folder::new().with("list", b"plain\n\xc4\xa3\n").with("text", b"\xc4\xa3\xca\xbd\n");
    let run =
        |more: &[&str]| folder.run(&[&["--encoding=gbk", "-f", "list", "text"], more].concat());
    let unsure = run(&[]);
    assert!(
        unsure.err.contains("list:2: warning") && unsure.err.contains("--pattern-encoding gbk")
    );
    assert_eq!(run(&["--pattern-encoding=gbk"]).found(), "模式\n");
    let chosen = run(&["--pattern-encoding=utf-8"]);
    assert_eq!((unsure.status, chosen.status, &chosen.err[..]), (1, 1, ""));

    for list in ["plain\n模\n", "\u{feff}é\n模\n"] {
        let folder = Folder::new().with("list", list).with("text", b"\xc4\xa3\n");
        assert_eq!(folder.run(&["--encoding=gbk", "-f", "list", "text"]).found(), "模\n");
    }
    let folder = folder.with("modern", "模式\n");
    assert_eq!(folder.run(&["--pattern-encoding=gbk", "-f", "list", "modern"]).found(), "模式\n");
    assert!(folder.run(&["--encoding=cp1251", "-f", "list", "text"]).err.contains("list:2"));
    assert!(search(&["--pattern-encoding=gbk", "a"], "").refused().contains("-f"));
}

#[test]
fn a_search_that_is_meant_to_cross_lines_gets_a_warning() {
    for regex in [r"a\s+b", r"a[\s\S]*?b", r"a(.|\n)*b", "a[^b]*b", "(?s)a.*b"] {
        assert_warns(&["-Pzo", regex], "a\nb\n", &["-U", "--unit u8"]);
        assert_eq!(search(&["-Pc", "--unit=u8", regex], "a\nb\n").found(), "1\n");
    }
    for regex in ["(?s)a.b", "(?is:a.b)"] {
        assert_warns(&["-P", regex], "a\nb\n", &["(?s)", "--unit u8"]);
    }
    for regex in [r"(?s)a\.b", "(?i-s)a.b", r"\(?s.", "(?<s>a).", r"a\\s"] {
        assert_quiet(&["-Pzo", regex], "a\nb\n");
    }
    let folder = Folder::new().with("log", "a b\n").with("log.gz", gzip("a b\n"));
    assert_eq!(folder.run(&["-Pzoh", r"a\sb", "log", "log.gz"]).found(), "a b\na b\n");
}

#[test]
fn an_option_that_replaces_an_earlier_one_says_so() {
    let twice = ["--key", "xor", "--key=add", "password"];
    assert_warns(&twice, "", &["--key add replaces --key xor", "one search for each"]);
    assert_warns(&["--unit=u16le", "--unit=u16be", "a"], "", &["replaces --unit u16le"]);
    assert_warns(&["--domain=[a]", "--domain=[b]", "{x}"], "", &["--domain [a]", "one set"]);
    assert_quiet(&["--unit=u8", "--unit=u8", "-m1", "-m2", "-e", "--unit=u16"], "");
}
