//! The examples with which `--help` and the man page end.

use crate::support::{Folder, gzip};

/// A folder with the files that the examples name. Each file also holds something that must not be found.
fn with_the_files() -> Folder {
    let genome = ">chr1\nTTGAAT\nTCGCAGCAGCAGCAGCATT\n";
    let hidden = b"..This program cannot be run".iter().zip([1, 2].repeat(14)).map(|(a, b)| a ^ b);
    Folder::new()
        .with("draft.txt", "at noon\nthe theatre is is open\nafternoon\n")
        .with("words.txt", "settee\nseller\n")
        .with("program.bin", b"\x8b\x45\x08\x89\x46\x8b\x45\x08\x89\x45")
        .with("dump.bin", Vec::from_iter(hidden))
        .with("program.c", "z = x; x = y; y = z;\nf(); z = x; x = y; y = x;\nx == x;\nx == x.y;\n")
        .with("buffers.c", include_str!("../../examples/samples/buffers.c"))
        .with("terms.txt", "f(a,Y)\nf(a,c)\n")
        .with(
            "notes.txt",
            "1: pay the rent by Friday\n2: pay the bill\n3) pay the rent by Friday!\n",
        )
        .with("genome.fa", genome)
        .with("genome.fa.gz", gzip(genome))
        .with("reads.fq", "@a\nAGATCGGAAGAGC\n+\nIIIIIIIIIIIII\n@b\nACGT\n+\nIIII\n")
}

/// What each example prints.
const PRINTED: [&str; 14] = [
    "at noon\n",
    "2:is is\n",
    "2:is is\n",
    "seller\n",
    "5:8b 45 08 89 45\tr=45\n",
    "2:55 6a 68 71 21 72 73 6d 66 70 60 6f 21 61 60 6c 6f 6d 75 22 63 67 21 70 74 6c\txor 01 02\n",
    "z = x; x = y; y = z;\n",
    "3:x == x;\n",
    "2 copies of 9 lines, 84 tokens\n  buffers.c:8-16\n  \
     buffers.c:18-27\tpush=append list=text all=to item=byte .count=.length .room=.size and 1 more\n\
     1 group of copies in 2 files: 10 of 37 lines duplicated (27.0%)\n",
    "f(a,Y)\tX=a\n",
    "2 copies of 23 characters:  pay the rent by Friday\n  notes.txt:1-1\n  notes.txt:3-3\n",
    "chr1:8:GCAGCAGCAGCAGCA\tu=GCA\n",
    "chr1\t2\t8\tGAATTC\t0\t+\nchr1\t2\t8\tGAATTC\t0\t-\n",
    "@b\nACGT\n+\nIIII\n",
];

fn commands_in_the_help(folder: &Folder) -> Vec<String> {
    // The help is wrapped to this width, which must leave each command on one line.
    let help = folder.shell("COLUMNS=80 varmatch --help").found();
    let (_, examples) = help.split_once("\nExamples:\n").unwrap();
    let lines = examples.lines().map(str::trim);
    lines.filter(|line| !line.is_empty() && !line.starts_with('#')).map(String::from).collect()
}

#[test]
fn the_help_ends_with_examples_that_work() {
    let folder = with_the_files();
    let commands = commands_in_the_help(&folder);
    let printed: Vec<_> = commands.iter().map(|command| folder.shell(command).found()).collect();
    assert_eq!(printed, PRINTED);
}

#[test]
fn the_man_page_ends_with_the_same_examples() {
    let folder = Folder::new();
    let page = folder.run(&["--generate", "man"]).found();
    let last_section = page.rsplit("\n.SH ").next().unwrap();
    assert!(last_section.starts_with("EXAMPLES\n"), "{last_section}");
    let commands = last_section.lines().filter_map(|line| line.strip_prefix(".B "));
    let plain = |line: &str| line.replace(r"\-", "-").replace(r"\(aq", "'").replace(r"\e", r"\");
    assert_eq!(Vec::from_iter(commands.map(plain)), commands_in_the_help(&folder));
}
