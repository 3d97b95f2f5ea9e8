//! What reaches a terminal: colours, escapes and progress.

use std::fs::File;
use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use rustix::fs::{Mode, OFlags};
use rustix::io::{FdFlags, fcntl_setfd};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::support::{ABBA, Folder, search};

/// Starts `command` with both its outputs on a new pseudo-terminal, and returns the screen's side.
fn on_terminal(mut command: Command) -> (Child, File) {
    let screen = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    fcntl_setfd(&screen, FdFlags::CLOEXEC).unwrap();
    grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    let line = rustix::fs::open(ptsname(&screen, []).unwrap(), flags, Mode::empty()).unwrap();
    command.stdout(line.try_clone().unwrap()).stderr(line);
    (command.spawn().unwrap(), screen.into())
}

fn rest_of((mut child, mut screen): (Child, File)) -> String {
    let mut bytes = Vec::new();
    // Linux ends a terminal's output with an error.
    let _ = screen.read_to_end(&mut bytes);
    child.wait().unwrap();
    String::from_utf8(bytes).unwrap().replace("\r\n", "\n")
}

/// What `command` shows. A busy machine must not add progress to it.
fn shown(mut command: Command) -> String {
    command.arg("--no-progress");
    rest_of(on_terminal(command))
}

fn painted(color: &str, text: &str) -> String {
    format!("\x1b[01;{color}m\x1b[K{text}\x1b[m\x1b[K")
}

#[test]
fn each_variable_has_its_own_colour() {
    let folder = Folder::new().with("text", "at noon!\n");
    let (x, y) = (painted("32", "n"), painted("33", "oo"));
    let expected = format!("at {x}{y}{x}{}\n", painted("31", "!"));
    assert_eq!(shown(folder.command(&["{x}{y}{y}{x}!", "text"])), expected);
    let (x, y) = (painted("32", "6e"), painted("33", "6f"));
    assert!(
        shown(folder.command(&["--unit=u8", ABBA, "text"])).contains(&format!("{x} {y} {y} {x}\t"))
    );

    let letters: String = ('а'..='я').chain('a'..='z').collect();
    let out = search(&["--color=always", "--like", &letters], &letters).found();
    let colors: std::collections::HashSet<_> =
        out.split("\x1b[01;").skip(1).map(|rest| rest.split('m').next()).collect();
    assert_eq!(colors.len(), letters.chars().count());
}

#[test]
fn colours_can_be_refused() {
    let folder = Folder::new().with("text", "noon\n");
    for (option, name, value) in
        [("--color=never", "A", ""), ("--color", "NO_COLOR", "1"), ("-h", "TERM", "dumb")]
    {
        let mut command = folder.command(&[option, ABBA, "text"]);
        command.env(name, value);
        assert_eq!(shown(command), "noon\n");
    }
}

#[test]
fn control_bytes_reach_a_pipe_but_not_a_terminal() {
    let (name, content) = ("a\x1b]0;\x07\n", b">r\x1b[2J\nnoon\t\x1b[2J\x08\xc2\x9b\x9b\x7f\n");
    let folder = Folder::new().with(name, content);
    let show = |args: &[&str]| shown(folder.command(&[&["--color=never", "-H"], args].concat()));
    assert_eq!(
        show(&["noon", name]),
        "a\\x1b]0;\\x07\\x0a:noon\t\\x1b[2J\\x08\\xc2\\x9b\\x9b\\x7f\n"
    );
    let others: [&[&str]; 9] = [
        &["-l", "noon", name],
        &["-c", "noon", name],
        &["-o", "--values", "{x}.{y}", name],
        &["--json", "--like", "\x1b\u{9b}", name],
        &["--like", "--decode", "\x1bb", name],
        &["--fasta", "{x}", name],
        &["--explain", "--like", "\x1b\x07"],
        &["noon", "missing\x1b[2J"],
        &["noon", "--\x1b[2J\x07\u{9b}"],
    ];
    for args in others {
        let text = show(args);
        let is_raw = |character: char| character.is_control() && !"\n\t".contains(character);
        assert!(!text.is_empty() && !text.contains(is_raw), "{args:?}: {text:?}");
    }
    assert_eq!(folder.run(&["noon", name]).bytes, content[7..]);
}

#[test]
fn a_long_search_shows_progress_and_removes_it() {
    let folder = Folder::new();
    let mut command = folder.command(&["-c", ABBA]);
    command.stdin(Stdio::piped());
    let (mut child, mut screen) = on_terminal(command);
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(&[b'\n'; 2048]).unwrap();
    let expected = "\rsearched 2.0 KiB\x1b[K\r";
    let mut status = vec![0; expected.len()];
    screen.read_exact(&mut status).unwrap();
    assert_eq!(status, expected.as_bytes());
    drop(stdin);
    assert_eq!(rest_of((child, screen)), "\x1b[K0\n");
}

#[test]
fn progress_stays_off_a_pipe() {
    let folder = Folder::new();
    let mut command = folder.command(&[ABBA]);
    let child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.as_ref().unwrap().write_all(b"text\n").unwrap();
    thread::sleep(Duration::from_secs(1));
    assert_eq!(child.wait_with_output().unwrap().stderr, b"");
}
