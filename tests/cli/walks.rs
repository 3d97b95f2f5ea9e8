//! Which files a search of directories takes: globs, links and ignore files.

use std::os::unix::fs::symlink;

use crate::support::Folder;

pub const NAMES: [&str; 11] =
    ["*", "-", ".c", "1.c", "[a", "]", "^.c", "a.c", "ab.c", "b.c", "{a,b}"];

/// Each glob, and the names that it matches in grep.
pub const GLOBS: [(&str, &str); 17] = [
    ("[^a].c", "1.c ^.c b.c"),
    ("[!a].c", "1.c ^.c b.c"),
    ("[a^].c", "^.c a.c"),
    ("[[:digit:]]*", "1.c"),
    ("[![:alpha:][:digit:]]", "* - ]"),
    (r"\*", "*"),
    (r"\a.?", "a.c"),
    ("**.c", ".c 1.c ^.c a.c ab.c b.c"),
    ("a**c", "a.c ab.c"),
    ("*b*.*", "ab.c b.c"),
    ("[a-b].c", "a.c b.c"),
    ("[]-]", "- ]"),
    (r"[\]]", "]"),
    ("[[.a.][=b=]].c", "a.c b.c"),
    ("[a", "[a"),
    ("{a,b}", "{a,b}"),
    ("[b-a].c", ""),
];

fn listed(folder: &Folder, args: &[&str]) -> String {
    let run = folder.run(&[&["-l", "x"], args].concat());
    assert_eq!(run.err, "", "{args:?}");
    run.out.lines().collect::<Vec<_>>().join(" ")
}

fn with_files(names: &[&str]) -> Folder {
    names.iter().fold(Folder::new(), |folder, name| folder.with(name, "x\n"))
}

#[test]
fn globs_are_greps() {
    let folder = with_files(&NAMES);
    for (glob, names) in GLOBS {
        assert_eq!(listed(&folder, &["-r", &format!("--include={glob}")]), names, "{glob}");
    }
    assert!(folder.run(&["-r", "--include=[[:digits:]]", "x"]).refused().contains("no class"));
}

#[test]
fn a_glob_with_a_slash_is_for_operands() {
    let folder = with_files(&["t/d1/a.c", "t/é.c"]);
    assert_eq!(listed(&folder, &["-r", "--exclude-dir=d[[:digit:]]/"]), "t/é.c");
    assert_eq!(listed(&folder, &["-r", "--include=**/?.c"]), "t/d1/a.c t/é.c");
    assert_eq!(listed(&folder, &["--include=d1/*.c", "t/d1/a.c", "t/é.c"]), "t/d1/a.c");
    assert_eq!(listed(&folder, &["-r", "--exclude-dir=t/d1", "t/d1/", "t/é.c"]), "t/é.c");
    let run = folder.run(&["-r", "--include=d1/*.c", "x"]);
    assert!(run.status == 1 && run.err.contains("`d1/*.c` matches nothing"), "{}", run.err);
}

#[test]
fn a_dangling_link_fails_unless_it_is_excluded() {
    let folder = with_files(&["a.c"]);
    symlink("nowhere", folder.path("b.o")).unwrap();
    symlink("c.o", folder.path("c.o")).unwrap();
    assert_eq!(listed(&folder, &["-R", "--exclude=*.o"]), "a.c");
    assert_eq!(listed(&folder, &["-R", "--include=*.c"]), "a.c");
    let run = folder.run(&["-R", "--exclude-dir=*.o", "x"]);
    assert_eq!((run.status, &run.out[..], run.err.lines().count()), (2, "a.c:x\n", 2));
}

#[test]
fn a_loop_of_links_is_a_warning() {
    let folder = with_files(&["d/a.c"]);
    symlink("..", folder.path("d/up")).unwrap();
    let run = folder.run(&["-R", "--include=*.c", "x"]);
    let warning = "varmatch: d/up: warning: recursive directory loop\n";
    assert_eq!((run.status, &run.out[..], &run.err[..]), (0, "d/a.c:x\n", warning));
    for option in ["-s", "--exclude-dir=up"] {
        assert_eq!(listed(&folder, &["-R", option]), "d/a.c");
    }
}

#[test]
fn ignore_files_are_obeyed_on_request() {
    let names =
        [".hidden/a", "a.log", "built/a", "keep.log", "src/.a", "src/a.c", "src/b.log", "src/c"];
    let folder = with_files(&names).with(".gitignore", "*.log\r\n!keep.log\r\n/built/\r\n");
    let folder = folder.with("src/.ignore", "c\n");
    assert_eq!(listed(&folder, &["-r"]), names.join(" "));
    assert_eq!(listed(&folder, &["-r", "--skip-ignored"]), "keep.log src/a.c");
    assert_eq!(listed(&folder, &["-r", "--skip-ignored", "src"]), "src/a.c");
    assert_eq!(listed(&folder, &["-r", "--skip-ignored", "--include=*.log"]), "keep.log");
    assert_eq!(listed(&folder, &["-r", "--skip-ignored", "a.log", ".hidden"]), "a.log .hidden/a");

    // The rules from above a repository's top do not reach into it.
    let folder = folder.with("src/.git/info/exclude", "a.c\n");
    assert_eq!(listed(&folder, &["-r", "--skip-ignored", "src"]), "src/b.log");

    let run =
        with_files(&["a", "b"]).with(".ignore", "[z-a]\nb\n").run(&["-rl", "--skip-ignored", "x"]);
    assert!(run.err.contains(".ignore") && run.err.contains("line 1"), "{}", run.err);
    assert_eq!((run.status, &run.out[..]), (0, "a\n"));
}

#[test]
fn a_directory_that_is_typed_with_a_slash_is_searched_as_in_grep() {
    let folder = with_files(&["d/a", "d/d/b"]);
    for (path, found) in
        [("d", ""), ("./d", ""), ("d/", "d/a"), ("./d/", "./d/a"), ("d/.", "d/./a")]
    {
        for glob in ["--exclude-dir=d", "--exclude-dir=d/"] {
            assert_eq!(listed(&folder, &["-r", glob, path]), found, "{glob} {path}");
        }
    }
}
