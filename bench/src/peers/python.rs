//! YARA-X, pytrf, pydivsufsort and Sassy, through their Python packages. bench/peers/scan.py runs them and times the scan alone.
//!
//! The count of each timing is the hash of the matches.

use std::ffi::OsStr;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use crate::answer::{self, Found};
use crate::measure::Timing;
use crate::options::{Options, in_checkout};
use crate::scratch::Scratch;

const RUNS: usize = 3;
const WAY_OUT: &str =
    "install bench/requirements.txt with pip, and name that interpreter with --python";

/// Times YARA-X finding `string` with its `xor` modifier.
pub fn yara_x(options: &Options, string: &str, text: &[u8]) -> Result<Timing> {
    scan(options, "yara-x", &[string.into()], text)
}

/// Times pytrf's `STRFinder`, given the least number of copies for units of 1 to 6 bases.
pub fn pytrf(options: &Options, copies: [usize; 6], sequence: &[u8]) -> Result<Timing> {
    scan(options, "pytrf", &copies.map(|number| number.to_string()), sequence)
}

/// Times pydivsufsort building a suffix array with its LCP array. The repeats are read off those afterwards.
pub fn suffix_array(options: &Options, least: usize, text: &[u32]) -> Result<Timing> {
    let bytes: Vec<u8> = text.iter().flat_map(|id| id.to_ne_bytes()).collect();
    scan(options, "pydivsufsort", &[least.to_string()], &bytes)
}

/// Times Sassy finding `probe` with up to `most` edits. Of its matches, only the exact ones are compared.
pub fn sassy(options: &Options, probe: &str, most: u64, sequence: &[u8]) -> Result<Timing> {
    scan(options, "sassy", &[probe.into(), most.to_string()], sequence)
}

/// The lines of one of the files that bench/peers/collect.py writes. It is run if the file is missing.
pub fn collection(options: &Options, name: &str) -> Result<Vec<String>> {
    let folder = options.corpora().join("collections");
    if !folder.join(name).exists() {
        run(options, [in_checkout("bench/peers/collect.py"), folder.clone()])?;
    }
    Ok(std::fs::read_to_string(folder.join(name))?.lines().map(String::from).collect())
}

pub fn version(options: &Options, package: &str) -> Result<String> {
    let script = "import importlib.metadata as m, sys; print(m.version(sys.argv[1]))";
    Ok(run(options, ["-c", script, package])?.trim().into())
}

fn scan(options: &Options, peer: &str, arguments: &[String], text: &[u8]) -> Result<Timing> {
    let (script, input) = (in_checkout("bench/peers/scan.py"), Scratch::with("text", text)?);
    let runs = options.size(RUNS, 1).to_string();
    let first = [script.as_os_str(), peer.as_ref(), runs.as_ref(), input.0.as_os_str()];
    let printed = run(options, first.into_iter().chain(arguments.iter().map(OsStr::new)))?;
    let mut lines = printed.lines();
    let seconds = lines.next().with_context(|| format!("{peer} prints no time"))?.parse()?;
    let found = lines.map(read_match).collect::<Result<Vec<_>>>()?;
    Ok(Timing { seconds, count: answer::hash(&found) })
}

fn read_match(line: &str) -> Result<Found> {
    let numbers = line.split(' ').map(str::parse).collect::<Result<Vec<u64>, _>>()?;
    let [start, end, ref key @ ..] = numbers[..] else { bail!("`{line}` is not a match") };
    Ok(Found { start, end, key: key.into() })
}

fn run(options: &Options, arguments: impl IntoIterator<Item: AsRef<OsStr>>) -> Result<String> {
    let python = options.python.display();
    let output = Command::new(&options.python).args(arguments).env("OMP_NUM_THREADS", "1").output();
    let output = output.with_context(|| format!("cannot run {python}; {WAY_OUT}"))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{python} fails; {WAY_OUT}\n{complaint}");
    Ok(String::from_utf8(output.stdout)?)
}
