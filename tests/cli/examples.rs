//! Examples with parameters, and the warning for those that say too little.

use crate::support::{Folder, search};

#[test]
fn only_the_parameters_of_an_example_are_renamed() {
    let code = "x = y + x;\nx = y - x;\nx = 1 + x;\n";
    let args = ["--like", "--parameters=[a-z]", "--values", "a = b + a;"];
    assert_eq!(search(&args, code).found(), "x = y + x;\ta=x b=y\n");
    let args = ["--like", "--parameters=[a-z]", "--decode", "a = b + a;"];
    assert_eq!(search(&args, "(x = y + x; z)\n").found(), "x = y + x;\ta=x b=y\t(a = b + a; .)\n");
}

#[test]
fn an_example_in_a_file_has_parameters_too() {
    let tokens = |ids: &[u16]| Vec::from_iter(ids.iter().flat_map(|id| id.to_le_bytes()));
    let folder = Folder::new()
        .with("example", tokens(&[300, 1, 301, 2, 300]))
        .with("program", tokens(&[400, 2, 401, 1, 400, 1, 402, 2, 400]));
    let args =
        ["--unit=u16le", r"--parameters=[\x{100}-\x{ffff}]", "--like-file=example", "program"];
    assert_eq!(folder.run(&args).found(), "8:0190 0001 0192 0002 0190\t300=0190 301=0192\n");
}

#[test]
fn parameters_need_an_example_and_a_valid_set() {
    assert!(search(&["--parameters=[a-z]", "a"], "").refused().contains("add --like"));
    assert!(
        search(&["--like", "--parameters=[a-z]", "--key=xor", "ab"], "")
            .refused()
            .contains("--key")
    );
    let message = search(&["--like", "--parameters=[a-", "a"], "").refused();
    assert!(message.starts_with("varmatch: --parameters: "), "{message}");
}

#[test]
fn an_example_with_few_repeats_gets_one_warning() {
    let folder = Folder::new().with("a", "password\n").with("b", "password\n");
    for args in [&["--like", "-e", "password", "-e", "secret"][..], &["--like-file=a"]] {
        let run = folder.run(&[args, &["-c", "a", "b"]].concat());
        assert_eq!((run.status, &run.out[..], run.err.lines().count()), (0, "a:1\nb:1\n", 1));
        for part in ["only one repeat", "nearly anywhere", "--key", "--parameters"] {
            assert!(run.err.contains(part), "{}", run.err);
        }
    }
    for option in ["-s", "-w", "-x", "--key=xor", "--parameters=[a-z]", "--domain=[a-z]"] {
        assert_eq!(folder.run(&["--like", option, "-c", "password", "a"]).found(), "1\n");
    }
    assert!(search(&["--like", "banana"], "rococo\n").err.contains("only 3 repeats"));
    for example in ["hello there", "abcdefghijklmnopqrstuvwxyz"] {
        assert_eq!(search(&["--like", "-c", example], example).found(), "1\n");
    }
}
