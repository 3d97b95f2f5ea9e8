//! A scratch folder to run the command in.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::Value;
use tempfile::TempDir;

pub const COMMAND: &str = env!("CARGO_BIN_EXE_varmatch");

pub const ABBA: &str = "{x}{y}{y}{x}";

pub struct Folder(TempDir);

/// What a command left behind.
#[derive(Debug, PartialEq)]
pub struct Run {
    pub status: i32,
    pub bytes: Vec<u8>,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn with(self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) -> Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    /// `program` in this folder, with `varmatch` on its path and a plain environment.
    pub fn program(&self, program: &str) -> Command {
        let ours = Path::new(COMMAND).parent().unwrap().display();
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).stdin(Stdio::null());
        command.env("PATH", format!("{ours}:{}", std::env::var("PATH").unwrap()));
        command.env("TERM", "xterm").env("LC_ALL", "C");
        command.env_remove("NO_COLOR").env_remove("GREP_COLORS").env_remove("GREP_COLOR");
        command
    }

    pub fn command(&self, args: &[impl AsRef<OsStr>]) -> Command {
        let mut command = self.program(COMMAND);
        command.args(args);
        command
    }

    pub fn run(&self, args: &[impl AsRef<OsStr>]) -> Run {
        self.command(args).output().unwrap().into()
    }

    pub fn shell(&self, script: &str) -> Run {
        self.program("sh").args(["-c", script]).output().unwrap().into()
    }
}

/// Runs the command with `input` as its standard input.
pub fn search(args: &[impl AsRef<OsStr>], input: impl AsRef<[u8]>) -> Run {
    let folder = Folder::new().with("input", input);
    folder.command(args).stdin(File::open(folder.path("input")).unwrap()).output().unwrap().into()
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            status: output.status.code().expect("a signal ended the command"),
            out: String::from_utf8_lossy(&output.stdout).into(),
            err: String::from_utf8_lossy(&output.stderr).into(),
            bytes: output.stdout,
        }
    }
}

impl Run {
    /// The output of a search that found something and had nothing to complain of.
    #[track_caller]
    pub fn found(self) -> String {
        assert_eq!((self.status, &self.err[..]), (0, ""), "{}", self.out);
        self.out
    }

    /// The message of a command that failed and printed nothing.
    #[track_caller]
    pub fn refused(self) -> String {
        assert_eq!((self.status, &self.out[..]), (2, ""), "{}", self.err);
        self.err
    }

    pub fn objects(&self) -> Vec<Value> {
        let lines = str::from_utf8(&self.bytes).unwrap().lines();
        lines.map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// One numeric member of every JSON object.
    pub fn numbers(&self, member: &str) -> Vec<u64> {
        self.objects().iter().map(|object| object[member].as_u64().unwrap()).collect()
    }
}

pub fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(content.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// `clean`, which has LF line ends and the letter é, as people also save it.
pub fn saved_forms(clean: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{clean}");
    let utf32 = || marked.chars().map(u32::from);
    vec![
        ("mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked)),
        ("UTF-16LE without a mark", utf16(clean)),
        ("UTF-16BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-32LE", utf32().flat_map(u32::to_le_bytes).collect()),
        ("UTF-32BE", utf32().flat_map(u32::to_be_bytes).collect()),
        ("CRLF", clean.replace('\n', "\r\n").into()),
        ("CR", clean.replace('\n', "\r").into()),
        ("mixed line ends", clean.replacen('\n', "\r\n", 1).into()),
        ("no final newline", clean.trim_end().into()),
        ("decomposed", clean.replace('é', "e\u{301}").into()),
        ("all at once", utf16(&marked.trim_end().replace('\n', "\r\n").replace('é', "e\u{301}"))),
    ]
}
