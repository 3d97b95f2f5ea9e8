//! The options that are grep's, against GNU grep itself on patterns that both accept.

use fastrand::Rng;

use crate::support::{Folder, Run, saved_forms, search};
use crate::walks::{GLOBS, NAMES};

/// Each pattern, and the same for `grep -E`.
const PATTERNS: [(&str, &str); 17] = [
    ("ab", "ab"),
    ("aa", "aa"),
    ("aba", "aba"),
    ("a", "a"),
    ("^b.", "^b."),
    ("[ab]c$", "[ab]c$"),
    (r"\ba\w", r"\ba\w"),
    ("[^a ]{3}", "[^a ]{3}"),
    (r"b\.", r"b\."),
    ("zebra", "zebra"),
    ("a+", "a+"),
    ("b[ab]*", "b[ab]*"),
    ("(c|B)a?", "(c|B)a?"),
    ("[ab]{2,4}", "[ab]{2,4}"),
    ("c.*_", "c.*_"),
    ("{x}{x}", r"(.)\1"),
    ("{x}{y}{y}{x}", r"(.)(.)\2\1"),
];

/// The patterns from here on have variables, whose colours are not grep's.
const FIRST_WITH_VARIABLES: usize = 15;

/// Regexes for both commands' -P.
const REGEXES: [&str; 25] = [
    "a+",
    "a*",
    "",
    "^$",
    "b*$",
    r"\b",
    "a|ab|abc",
    "a.*?b",
    "(?<=a)b+",
    r"(?<![ab])\w++(?!\.)",
    r"\A.|.\z",
    r"c\Z",
    r"b\s*\n?a",
    r"c(?:\n|$)",
    "[^a]+",
    "(?i:A)B?",
    r"a+\K[bc]+",
    r" \K\w+(?=\.)",
    r"a.(*SKIP)(*F)|b",
    r"(?(?=a)a.|c)",
    r"a(?R)?b",
    r"(\w+) \1",
    r"(a)?(?(1)b|c)",
    r"(?|(a)|(b))\1(?1)",
    r"(?<x>.)(?!\k<x>)(.)\2\1",
];

/// The regexes from here on have groups, whose colours are not grep's.
const FIRST_WITH_GROUPS: usize = 21;

const OPTIONS: [&str; 28] = [
    "-i",
    "-w",
    "-x",
    "-v",
    "-n",
    "-n",
    "-b",
    "-o",
    "-o",
    "-c",
    "-l",
    "-L",
    "-q",
    "-m1",
    "-m3",
    "-H",
    "-h",
    "-A1",
    "-A3",
    "-B1",
    "-B4",
    "-C2",
    "-C0",
    "-2",
    "-Z",
    "-s",
    "--no-group-separator",
    "--color=always",
];

/// The name of a file that is searched with `--as-is`.
const WITH_CR: &str = "with-cr";

fn has_gnu_grep() -> bool {
    let version = Folder::new().program("grep").arg("--version").output();
    let found = version.is_ok_and(|version| version.stdout.starts_with(b"grep (GNU grep) 3"));
    assert!(found || std::env::var_os("VARMATCH_REQUIRE_GREP").is_none(), "GNU grep 3 is missing");
    found
}

pub fn random_text(rng: &mut Rng, lines: usize, longest: usize) -> String {
    let line = |_| {
        let length = if rng.bool() { rng.usize(..4) } else { rng.usize(..longest) };
        (0..length).map(|_| char::from(*rng.choice(b"aaabbcAB _.").unwrap())).collect::<String>()
    };
    (0..lines).map(line).collect::<Vec<_>>().join("\n") + if rng.bool() { "\n" } else { "" }
}

fn has_perl_regexes() -> bool {
    has_gnu_grep() && Folder::new().shell("echo a | grep -P a").status == 0
}

#[track_caller]
fn compare(folder: &Folder, options: &[&str], patterns: &[(&str, &str)], paths: &[&str]) {
    let mut ours = folder.command(&["--mode=function"]);
    let mut theirs = folder.program("grep");
    theirs.args((!options.iter().any(|it| ["-P", "-F"].contains(it))).then_some("-E"));
    ours.args(paths.contains(&WITH_CR).then_some("--as-is"));
    for (pattern, regex) in patterns {
        ours.args(["-e", pattern]);
        theirs.args(["-e", regex]);
    }
    let [ours, theirs] = [ours, theirs].map(|mut command| {
        let run = Run::from(command.args(options).args(paths).output().unwrap());
        (run.status, run.out, run.err.is_empty())
    });
    let first_difference = ours.1.lines().zip(theirs.1.lines()).find(|(a, b)| a != b);
    assert!(
        ours == theirs,
        "{options:?} {patterns:?} {paths:?}: {first_difference:?}\n{:.600}\n{:.600}",
        format!("{ours:?}"),
        format!("{theirs:?}")
    );
}

fn compare_at_random(folder: &Folder, rng: &mut Rng, paths: &[&str]) {
    let options: Vec<_> = (0..rng.usize(..5)).map(|_| rng.choice(OPTIONS).unwrap()).collect();
    let count = rng.choice([1, 1, 2, 3]).unwrap();
    // With these three, grep 3.8 takes the line's end for a part of the match, and prints it twice.
    if ["-o", "-w", "-x"].iter().all(|option| options.contains(option)) && paths.contains(&WITH_CR)
    {
        return;
    }
    // Back-references are compared one pattern at a time, so that their numbers are plain.
    let is_simple = options.contains(&"--color=always") || count > 1;
    let pool = &PATTERNS[..if is_simple { FIRST_WITH_VARIABLES } else { PATTERNS.len() }];
    let patterns: Vec<_> = (0..count).map(|_| *rng.choice(pool).unwrap()).collect();
    compare(folder, &options, &patterns, paths);
}

#[test]
fn small_files_give_greps_output_and_status() {
    if !has_gnu_grep() {
        return;
    }
    let mut rng = Rng::with_seed(1);
    for _ in 0..20 {
        let folder = Folder::new().with("one", random_text(&mut rng, 25, 12));
        let folder = folder.with("two", random_text(&mut rng, 6, 5)).with("empty", "");
        for _ in 0..30 {
            let paths: [&[&str]; 5] = [
                &["one"],
                &["two"],
                &["one", "two"],
                &["empty", "two", "one"],
                &["one", "missing"],
            ];
            let paths = rng.choice(paths).unwrap();
            compare_at_random(&folder, &mut rng, paths);
        }
    }
}

#[test]
fn lines_and_context_cross_the_edges_of_reads() {
    if !has_gnu_grep() {
        return;
    }
    let mut rng = Rng::with_seed(2);
    let far_apart = (0..4).map(|_| random_text(&mut rng, 9000, 40)).collect::<Vec<_>>();
    let long_lines = format!("{0}\nzebra {0}\n{0} zebra\nb\n{0}", "ab c".repeat(300_000));
    let folder = Folder::new().with("many", far_apart.join("zebra")).with("long", long_lines);
    let options: [&[&str]; 9] = [
        &[],
        &["-nb"],
        &["-c"],
        &["-cv"],
        &["-cm2"],
        &["-nv", "-A1"],
        &["-n", "-C3"],
        &["-n", "-B7000"],
        &["-nm1", "-A20000"],
    ];
    for options in options {
        for patterns in [&PATTERNS[9..10], &PATTERNS[..1], &PATTERNS[8..10], &PATTERNS[2..4]] {
            compare(&folder, options, patterns, &["many", "long"]);
        }
    }
}

#[test]
fn regexes_give_the_output_of_grep_p() {
    if !has_perl_regexes() {
        return;
    }
    let mut rng = Rng::with_seed(3);
    for _ in 0..15 {
        let folder = Folder::new().with("one", random_text(&mut rng, 25, 12));
        let folder = folder.with("two", random_text(&mut rng, 6, 5)).with("empty", "");
        for _ in 0..40 {
            let mut options: Vec<_> =
                (0..rng.usize(..5)).map(|_| rng.choice(OPTIONS).unwrap()).collect();
            options.push("-P");
            let has_colors = options.contains(&"--color=always");
            let pool = &REGEXES[..if has_colors { FIRST_WITH_GROUPS } else { REGEXES.len() }];
            let regex = *rng.choice(pool).unwrap();
            compare(&folder, &options, &[(regex, regex)], &["one", "empty", "two"]);
        }
    }
}

#[test]
fn extended_regexes_and_plain_strings_give_greps_output() {
    if !has_gnu_grep() {
        return;
    }
    let mut rng = Rng::with_seed(5);
    let extended = ["a{2,}|c", "^$", r"[]a.]+", r"[[:upper:]]+\w?", "b{,2}c", r"\.|ab*", "[^ ]*$"];
    let plain = ["a.", ".", "aa", "ab a", "a", "", "{x}", r"\E.", "a*"];
    for _ in 0..10 {
        let text = random_text(&mut rng, 25, 12) + "\n{x} \\E. a*\n";
        let folder = Folder::new().with("one", text);
        for _ in 0..30 {
            let mut options =
                Vec::from_iter((0..rng.usize(..4)).map(|_| rng.choice(OPTIONS).unwrap()));
            let (option, pool) =
                if rng.bool() { ("-E", &extended[..]) } else { ("-F", &plain[..]) };
            options.push(option);
            let pattern = *rng.choice(pool).unwrap();
            compare(&folder, &options, &[(pattern, pattern)], &["one"]);
        }
    }
}

#[test]
fn extended_regexes_are_refused_where_grep_reads_them_otherwise() {
    for pattern in [r"\<a", r"\d", "a*?", "a++", r"[\w]", "(?i)a", r"(a)\10", "a{,}"] {
        let message = search(&["-E", pattern], "a\n").refused();
        assert!(message.contains("grep -E reads this in another way"), "{pattern}: {message}");
    }
    // Which match is chosen matters only where its end is shown.
    assert_eq!(search(&["-E", "a|ab"], "ab\n").found(), "ab\n");
    assert!(search(&["-oE", "a|ab"], "ab\n").refused().contains("only a part of `ab`"));
    assert_eq!(search(&["-oE", "ab|a"], "ab\n").found(), "ab\n");
    assert_eq!(search(&["-owE", "a|ab"], "ab\n").found(), "ab\n");
}

#[test]
fn a_file_of_globs_excludes_files_however_it_was_saved() {
    let tree = ["d/a.log", "d/b.txt", "d/café", "d/x"];
    for (form, globs) in saved_forms("*.log\n\ncafé\n")
        .into_iter()
        .filter(|it| !["decomposed", "all at once"].contains(&it.0))
    {
        let folder =
            tree.iter().fold(Folder::new(), |all, name| all.with(name, "a\n")).with("globs", globs);
        let run = folder.run(&["-rl", "--exclude-from=globs", "--exclude=x", "a", "d"]);
        assert_eq!(run.found(), "d/b.txt\n", "{form}");
    }
    assert!(search(&["--exclude-from=missing", "a"], "a\n").refused().contains("missing"));
}

#[test]
fn regexes_cross_the_edges_of_reads_and_take_long_lines() {
    if !has_perl_regexes() {
        return;
    }
    let many = random_text(&mut Rng::with_seed(4), 40_000, 40);
    let long = format!("{0}\n\n{0}c\nb\n{0}", "a".repeat(1_300_000));
    let folder = Folder::new().with("many", many).with("long", long);
    for options in ["-Pc", "-Pcv", "-Pob", "-PnC1"] {
        for regex in ["^$", "c*", "a+", "(?<=a)c$", r"^(.)\1+$"] {
            // grep takes most of a minute to step over the empty matches of a long line.
            let is_slow = (options, regex) == ("-Pob", "c*");
            let files: &[&str] = if is_slow { &["many"] } else { &["many", "long"] };
            compare(&folder, &["-P", options], &[(regex, regex)], files);
        }
    }
}

#[test]
fn edge_cases_are_greps() {
    if !has_gnu_grep() {
        return;
    }
    let folder = Folder::new().with("text", "aaaaa\nb\nabab\n").with("none", "");
    let folder =
        folder.with("binary", "ab\0\nc\n").with("in/only/deep", "ab\n").with("in/x.c", "c\n");
    let options: [&[&str]; 14] = [
        &["-m0"],
        &["-m0", "-L"],
        &["-m", "-1"],
        &["-c"],
        &["-I"],
        &["-Ic"],
        &["-IL"],
        &["-a"],
        &["-v"],
        &["-i", "--no-ignore-case"],
        &["--include=t*"],
        &["--exclude=t*"],
        &["-A1", "-C3"],
        &[],
    ];
    for options in options {
        compare(&folder, options, &PATTERNS[..1], &["text", "binary"]);
    }
    for options in [&["-sfnone"][..], &["-fnone", "-v"], &["-sfnone", "-L"], &["-e", "b\naa", "-o"]]
    {
        compare(&folder, options, &[], &["text"]);
    }
    for options in
        [&["-r"][..], &["-rh"], &["-r", "--exclude-dir=only/"], &["-rc", "--include=*.c"], &[]]
    {
        compare(&folder, options, &PATTERNS[..1], &["in"]);
        compare(&folder, options, &PATTERNS[..1], &["in/only/deep"]);
    }
    compare(&folder, &["-r", "--include=deep"], &PATTERNS[..1], &[]);
    compare(&folder, &["-q"], &PATTERNS[..1], &["missing", "text"]);
}

#[test]
fn globs_choose_the_files_that_grep_does() {
    if !has_gnu_grep() {
        return;
    }
    let folder = NAMES.iter().fold(Folder::new(), |folder, name| folder.with(name, "ab\n"));
    let paths = NAMES.map(|name| format!("./{name}"));
    for (glob, names) in GLOBS {
        let run = Run::from(
            folder.program("grep").args(["-rl", "ab", "--include", glob]).output().unwrap(),
        );
        let mut theirs: Vec<_> = run.out.lines().collect();
        theirs.sort_unstable();
        assert_eq!(theirs.join(" "), names, "{glob}");
        compare(
            &folder,
            &["--exclude", glob],
            &PATTERNS[..1],
            &paths.each_ref().map(String::as_str),
        );
    }
}

#[test]
fn as_is_gives_the_output_of_grep_whatever_the_line_ends() {
    if !has_perl_regexes() {
        return;
    }
    let mut rng = Rng::with_seed(5);
    for _ in 0..15 {
        let text = random_text(&mut rng, 25, 12).replace('B', "\r").replace("c\n", "\r\n");
        let folder = Folder::new().with(WITH_CR, text).with("last", "ab\r");
        for _ in 0..20 {
            compare_at_random(&folder, &mut rng, &[WITH_CR, "last"]);
            let regexes = [r"\r$", r"a\r?$", r"[\r]\S", r"a\R", "a|a\r.*", ".*?"];
            let regex = *rng.choice(&[&REGEXES[..], &regexes].concat()).unwrap();
            let option = rng.choice(["-n", "-ob", "-x", "-xo", "-vc", "-w", "-m2"]).unwrap();
            // For an empty pattern with -v, grep reads no file, and so prints no count.
            if (regex, option) != ("", "-vc") {
                compare(&folder, &["-P", option], &[(regex, regex)], &[WITH_CR, "last"]);
            }
        }
    }
}
