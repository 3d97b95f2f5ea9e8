//! Input that is slow, endless or shrinking, and output that nobody reads.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::support::{ABBA, Folder, Run};

fn start(folder: &Folder, args: &[&str]) -> Child {
    let mut command = folder.command(args);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Fails, where a wrong command would make the test wait for ever.
fn eventually<T: Send + 'static>(wait: impl FnOnce() -> T + Send + 'static) -> T {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(wait()));
    receiver.recv_timeout(Duration::from_secs(60)).expect("the command waits for more input")
}

fn first_line(child: &mut Child) -> String {
    let stdout = child.stdout.take().unwrap();
    eventually(|| BufReader::new(stdout).lines().next().unwrap().unwrap())
}

#[test]
fn a_match_is_printed_before_more_input_is_waited_for() {
    let cases: [(&[&str], &str, &str); 11] = [
        (&["-n"], "noon\n", "1:noon"),
        (&["-z"], "noon\r", "noon"),
        (
            &["--json"],
            "noon\n",
            r#"{"path":"(standard input)","start":0,"end":4,"values":{"x":110,"y":111},"text":"noon"}"#,
        ),
        (&["--unit=u8"], "noon", "0:6e 6f 6f 6e\tx=6e y=6f"),
        (&["--unit=u8", "-B2"], "xnoon", "1:78 [6e 6f 6f 6e]\tx=6e y=6f"),
        (&["--unit=u8", "-A2"], "noonxy", "0:[6e 6f 6f 6e] 78 79\tx=6e y=6f"),
        (&["--fasta"], ">a\nAC\nCA\n", "a:0:ACCA\tx=A y=C"),
        (&["--fasta"], "@a\nACCA\n+\nIIII\n", "a:0:ACCA\tx=A y=C"),
        (&["--records"], "@a\nACCA\n+\nIIII\n", "@a"),
        (&["--records"], ">a\nACCA\n>b", ">a"),
        (&["--like", "--decode", "-e", "abba", "-e"], "noon\n", "noon\ta=n b=o\t#0\tabba"),
    ];
    let folder = Folder::new();
    for (options, input, expected) in cases {
        let mut child = start(&folder, &[options, &[ABBA]].concat());
        child.stdin.as_ref().unwrap().write_all(input.as_bytes()).unwrap();
        assert_eq!(first_line(&mut child), expected);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_search_that_has_enough_does_not_wait_for_the_end() {
    let folder = Folder::new();
    for options in [&["-q"][..], &["-l"], &["-m1"], &["-m1", "--json"], &["-m1", "--unit=u8"]] {
        let mut child = start(&folder, &[options, &[ABBA]].concat());
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(b"noon\n").unwrap();
        assert!(eventually(move || child.wait().unwrap()).success(), "{options:?}");
    }
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = Folder::new().with("big", "noon\n".repeat(400_000));
    for args in [&[ABBA, "big"][..], &["-h", "-j3", ABBA, "big", "big", "big"]] {
        let mut child = start(&folder, args);
        assert_eq!(first_line(&mut child), "noon");
        assert_eq!(Run::from(child.wait_with_output().unwrap()).found(), "");
    }
}

#[test]
fn a_file_that_shrinks_just_ends_early() {
    let folder = Folder::new().with("big", "noon\n".repeat(2_000_000));
    let mut child = start(&folder, &[ABBA, "big"]);
    // The command has begun, and cannot get far while its output is not read.
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 5]).unwrap();
    File::create(folder.path("big")).unwrap();
    let out = Run::from(child.wait_with_output().unwrap()).found();
    assert!(out.starts_with("noon\n") && out.len() < 5_000_000);
}

#[cfg(target_os = "linux")]
fn peak_mebibytes(child: &Child) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    peak.trim_end_matches("kB").trim().parse::<u64>().unwrap() >> 10
}

#[test]
#[cfg(target_os = "linux")]
fn input_without_a_newline_takes_bounded_memory() {
    const MEBIBYTES: usize = 40;
    let cases: [(&[&str], &str, String); 7] = [
        (&["-c"], "", "1".into()),
        (&["-l"], "", "(standard input)".into()),
        (&["--count-matches"], "", "1".into()),
        (&["--unit=u8"], "", format!("{}:6e 6f 6f 6e\tx=6e y=6f", MEBIBYTES << 20)),
        (&["--unit=u16", "--any-alignment", "-c"], "", "0".into()),
        (&["--fasta", "-c"], ">a\n", "1".into()),
        (&[], "\0\0", "".into()),
    ];
    let (folder, block) = (Folder::new(), "abcdefgh".repeat(128 << 10));
    for (options, head, expected) in cases {
        let child = start(&folder, &[options, &[ABBA]].concat());
        let send = |text: &str| child.stdin.as_ref().unwrap().write_all(text.as_bytes()).unwrap();
        send(head);
        (0..MEBIBYTES).for_each(|_| send(&block));
        assert!(peak_mebibytes(&child) < 24, "{options:?}");
        send("noon");
        assert_eq!(Run::from(child.wait_with_output().unwrap()).out.trim_end(), expected);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn patterns_of_varying_length_take_bounded_memory() {
    let cases: [&[&str]; 4] =
        [&["-c"], &["--count-matches"], &["--fasta", "-c"], &["--unit=u8", "-c"]];
    let (folder, block) = (Folder::new(), "abcdefgn".repeat(128 << 10));
    for options in cases {
        let child = start(&folder, &[options, &["-P", r"(n)o+\1"]].concat());
        let send = |text: &str| child.stdin.as_ref().unwrap().write_all(text.as_bytes()).unwrap();
        send(">a\n");
        (0..40).for_each(|_| send(&block));
        assert!(peak_mebibytes(&child) < 24, "{options:?}");
        send("oon");
        assert_eq!(Run::from(child.wait_with_output().unwrap()).found(), "1\n");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn output_that_waits_for_an_earlier_file_takes_bounded_memory() {
    let line = format!("noon {}\n", "x".repeat(995));
    let folder = Folder::new().with("file", line.repeat(500));
    let mut child = start(&folder, &[&["-j4", "-h", "noon", "-"][..], &["file"; 120]].concat());
    thread::sleep(Duration::from_secs(1));
    assert!(peak_mebibytes(&child) < 32);
    drop(child.stdin.take());
    let printed = std::io::copy(child.stdout.as_mut().unwrap(), &mut std::io::sink()).unwrap();
    assert_eq!(printed, 120 * 500 * line.len() as u64);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_stream_is_an_error_once_it_is_used() {
    let folder = Folder::new().with("text", "noon\n");
    for rest in
        ["noon text >&-", "-c a text >&- <&-", "noon text 1</dev/null", "-V >&-", "noon <&-"]
    {
        let message = folder.shell(&format!("varmatch {rest}")).refused();
        assert!(message.ends_with(": Bad file descriptor\n"), "{rest}: {message}");
    }
    for rest in ["-q noon text >&-", "noon text 1<>/dev/null", "noon text >/dev/null <&- 2>&-"] {
        assert_eq!(folder.shell(&format!("varmatch {rest}")).found(), "");
    }
    assert_eq!(folder.shell("varmatch zebra text >&-").status, 1);
}
